//! Lines, circles and ellipses, and telling them from a NURBS.

use std::f64::consts::{FRAC_PI_3, PI, TAU};

use batten_curves::rounding::ROUNDING;
use batten_curves::{Bounds, NurbsCurve};
use nalgebra::{Point3, Vector2, Vector3};

use super::Placement;
use crate::check::check_positive;
use crate::{Axis, SurfaceError};

/// Ends whose angles are this close, in radians, are one point.
const SAME_ANGLE: f64 = 1e-9;
/// Newton's method on an ellipse starts at a point that is exact for a target on it.
const NEWTON_STEPS: usize = 4;

/// A line, or a conic in the xy plane of its placement. The parameter is the distance along a line,
/// and on a conic the angle from x.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum AnalyticCurve {
    /// An endless straight line.
    Line {
        /// Its origin and direction.
        axis: Axis,
    },
    /// A circle.
    Circle {
        /// Its frame.
        placement: Placement,
        /// Its radius.
        radius: f64,
    },
    /// An ellipse.
    Ellipse {
        /// Its frame.
        placement: Placement,
        /// Its half-axes along x and y.
        radii: [f64; 2],
    },
}

/// A quick test that rules out most free-form curves: whether some control point is far from the
/// plane of three that are well spread.
fn leaves_its_plane(points: &[Point3<f64>], tolerance: f64) -> bool {
    /// Control points may lie farther from a plane than their curve does, but not this many times.
    const LEVERAGE: f64 = 1e3;
    let farthest = |measure: &dyn Fn(Vector3<f64>) -> f64| {
        let offsets = points.iter().map(|point| point - points[0]);
        offsets.max_by(|&a, &b| measure(a).total_cmp(&measure(b))).unwrap_or_default()
    };
    let first = farthest(&|offset| offset.norm_squared());
    let normal = first.cross(&farthest(&|offset| offset.cross(&first).norm_squared()));
    let height = |offset: Vector3<f64>| offset.dot(&normal).abs();
    height(farthest(&height)) > LEVERAGE * tolerance * normal.norm()
}

impl AnalyticCurve {
    /// What a curve lies on to a billionth of its size, however it is parametrised, if it runs one
    /// way and at most once round. The result runs the same way. A line or a circle starts where
    /// the curve does, and an ellipse has its long axis along x.
    pub fn of(curve: &NurbsCurve<3>) -> Option<Self> {
        let tolerance = Bounds::of(curve.points()).accuracy();
        let (start, chord) = (curve.start(), curve.end() - curve.start());
        if let Some(axis) = Axis::new(start, chord).ok().filter(|_| chord.norm() > tolerance) {
            let places = || curve.points().iter().map(|point| axis.resolve(point));
            if places().all(|(_, aside)| aside.norm() <= tolerance) {
                let in_order = places().is_sorted_by(|a, b| a.0 <= b.0 + tolerance);
                return in_order.then_some(Self::Line { axis });
            }
        }
        if curve.degree() == 1 || leaves_its_plane(curve.points(), tolerance) {
            return None;
        }
        // On one span, the equation of a conic is a polynomial of twice the degree.
        let samples = curve.knots().steps(2 * curve.degree() + 1);
        let [from, to] = [samples[0], first_turn(curve, &samples)?];
        let fits = |conic: &Self| {
            // Beside a vast radius, rounding would hide any distance.
            conic.conic().is_ok_and(|(_, [long, _])| ROUNDING * long <= tolerance)
                && samples.iter().all(|&t| conic.distance(&curve.point(t)) <= tolerance)
                && {
                    let angles = conic.along(curve, &samples);
                    angles.is_sorted() && angles[angles.len() - 1] - angles[0] <= TAU + SAME_ANGLE
                }
        };
        let circle = circle_through([from, from.midpoint(to), to].map(|t| curve.point(t)));
        circle.filter(fits).or_else(|| ellipse_along(curve, from, to).filter(fits))
    }

    /// `line`, `circle` or `ellipse`.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Line { .. } => "line",
            Self::Circle { .. } => "circle",
            Self::Ellipse { .. } => "ellipse",
        }
    }

    /// The point at a parameter.
    pub fn point(&self, t: f64) -> Point3<f64> {
        match self.conic() {
            Ok((frame, [a, b])) => frame.point(a * t.cos(), b * t.sin(), 0.0),
            Err(axis) => axis.origin() + axis.direction() * t,
        }
    }

    /// The parameter of the point closest to one that lies near the curve; on a conic, from −π to π.
    pub fn parameter(&self, point: &Point3<f64>) -> f64 {
        let (frame, [a, b]) = match self.conic() {
            Ok(conic) => conic,
            Err(axis) => return axis.resolve(point).0,
        };
        let at = frame.coordinates(point).xy();
        let mut angle = (a * at.y).atan2(b * at.x);
        for _ in 0..if a == b { 0 } else { NEWTON_STEPS } {
            let (sin, cos) = angle.sin_cos();
            let tangent = Vector2::new(-a * sin, b * cos);
            angle += (at - Vector2::new(a * cos, b * sin)).dot(&tangent) / tangent.norm_squared();
        }
        angle
    }

    /// The part from the point closest to `start` to the one closest to `end`, exactly. A conic is
    /// followed with its parameter if `forward`, and all the way round if the two are the same.
    pub fn between(
        &self,
        start: &Point3<f64>,
        end: &Point3<f64>,
        forward: bool,
    ) -> Result<NurbsCurve<3>, SurfaceError> {
        let (from, to) = (self.parameter(start), self.parameter(end));
        let Ok((frame, radii)) = self.conic() else {
            return Ok(NurbsCurve::line(self.point(from), self.point(to))?);
        };
        radii.into_iter().try_for_each(|radius| check_positive("the radius", radius))?;
        let sign = if forward { 1.0 } else { -1.0 };
        let sweep = Some((sign * (to - from)).rem_euclid(TAU)).filter(|&sweep| sweep > SAME_ANGLE);
        let [x, y] = [frame.x() * radii[0], frame.y() * radii[1]];
        Ok(NurbsCurve::elliptical_arc(frame.origin(), x, y, from, sign * sweep.unwrap_or(TAU))?)
    }

    /// The rising parameters at the ends of a curve that this is [`of`](Self::of).
    pub fn range(&self, curve: &NurbsCurve<3>) -> (f64, f64) {
        let ends = self.along(curve, &<[f64; 2]>::from(curve.domain()));
        (ends[0], ends[1])
    }

    /// The parameters at rising parameters of a curve that lies on this one, without a jump.
    pub(crate) fn along(&self, curve: &NurbsCurve<3>, at: &[f64]) -> Vec<f64> {
        let parameter = |t: f64| self.parameter(&curve.point(t));
        if self.conic().is_err() {
            return at.iter().map(|&t| parameter(t)).collect();
        }
        let mut between = curve.knots().steps(2 * curve.degree()).into_iter().peekable();
        let mut angle = parameter(curve.domain().0);
        let mut advance = |t: f64| {
            angle += (parameter(t) - angle + PI).rem_euclid(TAU) - PI;
            angle
        };
        let reach = |&t: &f64| {
            std::iter::from_fn(|| between.next_if(|&s| s < t)).for_each(|s| _ = advance(s));
            advance(t)
        };
        at.iter().map(reach).collect()
    }

    pub(crate) fn distance(&self, point: &Point3<f64>) -> f64 {
        (self.point(self.parameter(point)) - point).norm()
    }

    /// The frame and half-axes of a conic, or else the line.
    fn conic(&self) -> Result<(&Placement, [f64; 2]), &Axis> {
        match self {
            Self::Line { axis } => Err(axis),
            Self::Circle { placement, radius } => Ok((placement, [*radius; 2])),
            Self::Ellipse { placement, radii } => Ok((placement, *radii)),
        }
    }
}

/// The first of the rising `samples` by which the tangent has turned well, or else the last.
fn first_turn(curve: &NurbsCurve<3>, samples: &[f64]) -> Option<f64> {
    let first = curve.tangent(samples[0])?;
    let turned = |&t: &f64| curve.tangent(t).is_some_and(|now| now.angle(&first) > FRAC_PI_3);
    samples.iter().copied().find(turned).or(samples.last().copied())
}

/// The circle that starts at the first point and passes through the others in order.
pub(super) fn circle_through([a, b, c]: [Point3<f64>; 3]) -> Option<AnalyticCurve> {
    let (u, v) = (b - a, c - a);
    let normal = u.cross(&v);
    let inward = (v * u.norm_squared() - u * v.norm_squared()).cross(&normal)
        / (2.0 * normal.norm_squared());
    let placement = Placement::new(a + inward, normal, -inward).ok()?;
    Some(AnalyticCurve::Circle { placement, radius: inward.norm() })
}

/// The ellipse with the curve's points and tangents at two parameters, and its point between.
///
/// That arc is a rational quadratic whose middle control point is where the tangents meet, and
/// whose weight follows from the barycentric coordinates of the third point.
fn ellipse_along(curve: &NurbsCurve<3>, from: f64, to: f64) -> Option<AnalyticCurve> {
    let (start, chord) = (curve.point(from), curve.point(to) - curve.point(from));
    let (leaving, arriving) = (curve.tangent(from)?, curve.tangent(to)?);
    let normal = leaving.cross(&arriving);
    let area = |a: &Vector3<f64>, b: &Vector3<f64>| a.cross(b).dot(&normal);
    let apex = leaving * (area(&chord, &arriving) / area(&leaving, &arriving));
    let third = curve.point(from.midpoint(to)) - start;
    let [middle, last] =
        [area(&third, &chord), area(&apex, &third)].map(|a| a / area(&apex, &chord));
    let squared = middle * middle / (4.0 * last * (1.0 - middle - last));

    let centre = (chord / 2.0 - apex * squared) / (1.0 - squared);
    let shoulder = (chord / 2.0 + apex * squared.sqrt()) / (1.0 + squared.sqrt());
    let (a, b) = (shoulder - centre, chord / (2.0 * (1.0 - squared).sqrt()));
    // Those are conjugate half-diameters; the axes are the pair that are at right angles.
    let (sin, cos) = ((2.0 * a.dot(&b)).atan2(a.norm_squared() - b.norm_squared()) / 2.0).sin_cos();
    let (long, short) = (a * cos + b * sin, b * cos - a * sin);
    let placement = Placement::new(start + centre, normal, long).ok()?;
    Some(AnalyticCurve::Ellipse { placement, radii: [long.norm(), short.norm()] })
}
