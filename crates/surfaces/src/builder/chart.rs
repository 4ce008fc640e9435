//! Coordinates on a surface that run on past its seams, and the NURBS over any range of them.
//!
//! On a NURBS they are its own (u, v). On an analytic surface they are the parameters of the NURBS
//! that it will become: an angle is measured along rational quarter circles, so that it is exact at
//! each right angle and between them runs as that NURBS does.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2, FRAC_PI_4, FRAC_PI_8, TAU};

use batten_curves::{Bounds, KnotVector, NurbsCurve};
use nalgebra::{Point2, Point3, Vector2, Vector3};

use super::outline::Carrier;
use crate::analytic::Meridian;
use crate::measure::Locator;
use crate::shell::ends;
use crate::{AnalyticSurface, Direction, NurbsSurface, Placement, Side, SurfaceError};

/// An edge that ends within this share of its face's size from a pole ends there.
const POLE_REACH: f64 = 1e-4;
/// Opposite sides meet if they are this share of the distance to the middle from each other, and a
/// side is a pole if it is this share of the middle's size.
const CLOSED: f64 = 1e-3;
/// A sphere's poles are put at least this share of its radius from the edges that do not end there.
const POLE_CLEARANCE: f64 = 0.1;
/// A face that winds further than this many turns is a fault in the input.
const MOST_TURNS: f64 = 1e4;
/// So is one whose further turns would take more control points than this.
const MOST_UNROLLED: f64 = 1e6;
/// A range of this share of a period is rounding.
const HAIRLINE: f64 = 1e-9;

pub(super) struct Chart<'a> {
    shape: Shape<'a>,
    /// After how much each coordinate comes back to the same points, if it does.
    pub periods: [Option<f64>; 2],
    /// The range of each, or its first period.
    pub limits: [(f64, f64); 2],
    pub poles: Vec<Pole>,
}

enum Shape<'a> {
    Plane(Placement),
    /// `phase` is the meridian's own angle at v = 0.
    Revolved {
        surface: AnalyticSurface,
        meridian: Meridian,
        phase: f64,
    },
    Spline(Locator<'a>),
}

/// A point with its coordinates, and the vectors whose products with an offset from there add to
/// u and v.
type AffineMap = (Point3<f64>, Point2<f64>, [Vector3<f64>; 2]);

/// A side of the chart that is one point in space.
#[derive(Clone, Copy)]
pub(super) struct Pole {
    pub side: Side,
    pub level: f64,
    pub point: Point3<f64>,
    /// Within this distance, an edge's end is on it.
    pub reach: f64,
}

impl Pole {
    pub fn along(&self) -> usize {
        self.side.along() as usize
    }

    /// The sign of the coordinate's change on a walk along it that has the surface on its left.
    pub fn sense(&self) -> f64 {
        if matches!(self.side, Side::Bottom | Side::Right) { 1.0 } else { -1.0 }
    }

    pub fn place(&self, at: f64) -> Point2<f64> {
        let mut place = Point2::from([self.level; 2]);
        place[self.along()] = at;
        place
    }
}

impl<'a> Chart<'a> {
    /// The chart that suits a face with these edges.
    pub fn new(
        carrier: &'a Carrier,
        edges: &[&NurbsCurve<3>],
        resolution: f64,
    ) -> Result<Self, SurfaceError> {
        let size = Bounds::of(edges.iter().flat_map(|edge| edge.points())).diagonal();
        let reach = (POLE_REACH * size).max(resolution);
        let mut chart = match carrier {
            Carrier::Spline(surface) => Self::of_spline(surface, reach)?,
            Carrier::Analytic(surface) => Self::of_analytic(surface, edges, reach, resolution)?,
        };
        // A tip that an edge of its own cuts off is no part of the face.
        chart.poles.retain(|pole| {
            !edges
                .iter()
                .any(|edge| edge.points().iter().all(|p| (p - pole.point).norm() <= pole.reach))
        });
        Ok(chart)
    }

    fn of_spline(surface: &'a NurbsSurface, reach: f64) -> Result<Self, SurfaceError> {
        let limits = Direction::BOTH.map(|way| surface.domain(way));
        let (mut periods, mut poles) = ([None; 2], Vec::new());
        for [low, high] in [[Side::Bottom, Side::Top], [Side::Left, Side::Right]] {
            if surface.plane_axes().is_some() {
                break;
            }
            let (across, curves) =
                (low.along().other(), [low.curve(surface)?, high.curve(surface)?]);
            let (from, to) = surface.domain(across);
            let middle = surface.iso_curve(across, from + (to - from) * FRAC_1_SQRT_2)?.clamped();
            let apart = |other: &NurbsCurve<3>| {
                let pairs = curves[0].points().iter().zip(other.points());
                pairs.map(|(a, b)| (a - b).norm()).fold(0.0, f64::max)
            };
            let sizes = curves.each_ref().map(|curve| Bounds::of(curve.points()).diagonal());
            let is_pole = |size: f64| size <= CLOSED * Bounds::of(middle.points()).diagonal();
            for k in (0..2).filter(|&k| is_pole(sizes[k])) {
                let (side, point) = ([low, high][k], curves[k].points()[0]);
                poles.push(Pole {
                    side,
                    level: side.level(surface),
                    point,
                    reach: reach + sizes[k],
                });
            }
            if !is_pole(sizes[0]) && apart(&curves[1]) < CLOSED * apart(&middle) {
                periods[across as usize] = Some(to - from);
            }
        }
        Ok(Self { shape: Shape::Spline(Locator::new(surface, periods)), periods, limits, poles })
    }

    fn of_analytic(
        surface: &AnalyticSurface,
        edges: &[&NurbsCurve<3>],
        reach: f64,
        resolution: f64,
    ) -> Result<Self, SurfaceError> {
        surface.check()?;
        let endless = (f64::NEG_INFINITY, f64::INFINITY);
        let mut surface = aimed(surface, edges, reach);
        // A tube that misses the axis by the rounding of its radii touches it.
        if let AnalyticSurface::Torus { major_radius, minor_radius, .. } = &mut surface
            && (*major_radius - *minor_radius).abs() <= resolution
        {
            *major_radius = *minor_radius;
        }
        let Some(meridian) = surface.meridian() else {
            let shape = Shape::Plane(*surface.placement());
            return Ok(Self { shape, periods: [None; 2], limits: [endless; 2], poles: Vec::new() });
        };
        let (is_circle, (low, high)) =
            (matches!(meridian, Meridian::Circle { .. }), meridian.limits());
        let is_ring = is_circle && (low, high) == endless;
        let first = edges.first().filter(|_| is_ring);
        let phase = first.map_or(0.0, |edge| surface.parameters(&edge.points()[0]).1);
        let level = |v: f64| if is_circle { arc_parameter(v) } else { v };
        let poles =
            [(Side::Bottom, low), (Side::Top, high)].into_iter().filter(|(_, v)| v.is_finite());
        let poles = poles.map(|(side, v)| {
            let point = surface.placement().point(0.0, 0.0, meridian.point(v).y);
            Pole { side, level: level(v), point, reach }
        });
        Ok(Self {
            periods: [Some(TAU), is_ring.then_some(TAU)],
            limits: [(0.0, TAU), if is_ring { (0.0, TAU) } else { (level(low), level(high)) }],
            poles: poles.collect(),
            shape: Shape::Revolved { surface, meridian, phase },
        })
    }

    /// The places at which edges run through a pole, where they need a vertex.
    pub fn passes_through_poles<'b>(
        &self,
        edges: impl Iterator<Item = (usize, &'b NurbsCurve<3>)>,
    ) -> Vec<(usize, f64)> {
        let mut cuts = Vec::new();
        for (edge, curve) in edges.filter(|_| !self.poles.is_empty()) {
            for pole in &self.poles {
                let near = nearest_between_ends(curve, &pole.point, pole.reach, pole.reach);
                cuts.extend(near.map(|t| (edge, t)));
            }
        }
        cuts
    }

    /// The pole that a point in space is on. A horn torus has two at one point, so a place `beside`
    /// it tells which.
    pub fn pole_at(&self, point: &Point3<f64>, beside: Option<Point2<f64>>) -> Option<Pole> {
        let apart =
            |pole: &Pole| beside.map_or(0.0, |at| (at[1 - pole.along()] - pole.level).abs());
        let poles =
            self.poles.iter().copied().filter(|pole| (point - pole.point).norm() <= pole.reach);
        poles.min_by(|a, b| apart(a).total_cmp(&apart(b)))
    }

    /// Whether the surface has no border, as a sphere or a torus.
    pub fn is_closed(&self) -> bool {
        let round = self.poles.iter().filter(|pole| self.periods[pole.along()].is_some());
        round.count() >= 2 || !self.periods.contains(&None)
    }

    /// Whether it is a torus that touches its axis, and so has both its poles at one point.
    pub fn is_horn(&self) -> bool {
        matches!(self.shape, Shape::Revolved { meridian: Meridian::Circle { major, minor }, .. } if major == minor)
    }

    /// The surface, if it is given as a NURBS.
    pub fn spline(&self) -> Option<&NurbsSurface> {
        match &self.shape {
            Shape::Spline(locator) => Some(locator.surface),
            _ => None,
        }
    }

    /// The map to the chart, if that is an affine image of a plane.
    pub fn affine(&self) -> Option<AffineMap> {
        if let Shape::Plane(frame) = &self.shape {
            return Some((frame.origin(), Point2::origin(), [frame.x(), frame.y()]));
        }
        let ([du, dv], corner) = (self.spline()?.plane_axes()?, self.limits.map(|(low, _)| low));
        let normal = du.cross(&dv) / du.cross(&dv).norm_squared();
        let duals = [dv.cross(&normal), normal.cross(&du)];
        normal.sum().is_finite().then(|| (self.point(corner.into()), corner.into(), duals))
    }

    pub fn point(&self, at: Point2<f64>) -> Point3<f64> {
        match &self.shape {
            Shape::Plane(frame) => frame.point(at.x, at.y, 0.0),
            Shape::Revolved { surface, meridian: Meridian::Line { .. }, .. } => {
                surface.point(arc_angle(at.x), at.y)
            }
            Shape::Revolved { surface, phase, .. } => {
                surface.point(arc_angle(at.x), phase + arc_angle(at.y))
            }
            Shape::Spline(locator) => locator.point(at),
        }
    }

    /// The coordinates of the closest point, in the period nearest to `near`. On a NURBS, one that
    /// is found from there is taken if it is within `expected`.
    pub fn locate(
        &self,
        point: &Point3<f64>,
        near: Option<Point2<f64>>,
        expected: f64,
    ) -> Point2<f64> {
        let at = match &self.shape {
            Shape::Plane(frame) => frame.coordinates(point).xy().into(),
            Shape::Revolved { surface, meridian, phase } => {
                let (u, v) = surface.parameters(point);
                let is_line = matches!(meridian, Meridian::Line { .. });
                Point2::new(arc_parameter(u), if is_line { v } else { arc_parameter(v - phase) })
            }
            Shape::Spline(locator) => locator.locate(point, near, expected),
        };
        near.map_or(at, |near| at + self.whole_periods(near - at))
    }

    /// The whole periods that come nearest to an offset.
    pub fn whole_periods(&self, offset: Vector2<f64>) -> Vector2<f64> {
        let whole =
            |k: usize| self.periods[k].map_or(0.0, |period| (offset[k] / period).round() * period);
        Vector2::new(whole(0), whole(1))
    }

    /// The knot line nearest to the line on which coordinate `fixed` is `level`, if that moves its
    /// part between `from` and `to` by no more than `slack`; else the level itself.
    pub fn settled(&self, fixed: usize, level: f64, (from, to): (f64, f64), slack: f64) -> f64 {
        let (low, high) = self.limits[fixed];
        let nearest = |knots: &[f64], level: f64| {
            let after = knots.partition_point(|&knot| knot < level).clamp(1, knots.len() - 1);
            knots[after - usize::from(level < knots[after - 1].midpoint(knots[after]))]
        };
        let knot = match &self.shape {
            Shape::Plane(_) => return level,
            Shape::Revolved { meridian: Meridian::Line { .. }, .. } if fixed == 1 => {
                return level.clamp(low, high);
            }
            Shape::Revolved { .. } => (level / FRAC_PI_2).round() * FRAC_PI_2,
            Shape::Spline(locator) => {
                let knots = locator.surface.knots(Direction::BOTH[fixed]);
                let knots = &knots.knots()[knots.degree()..=knots.point_count()];
                // The ends of the domain stay exact, and so are not taken into another period.
                let is_beyond =
                    |period: &f64| (level - level.clamp(low, high)).abs() > CLOSED * period;
                let period = self.periods[fixed].filter(is_beyond);
                let turns = period.map_or(0.0, |period| period * ((level - low) / period).floor());
                nearest(knots, level - turns) + turns
            }
        };
        let stays = |share: f64| {
            let [mut a, mut b] = [Point2::from([from + (to - from) * share; 2]); 2];
            (a[fixed], b[fixed]) = (level, knot);
            (self.point(a) - self.point(b)).norm() <= slack
        };
        let is_near =
            self.periods[fixed].is_none_or(|period| (knot - level).abs() <= CLOSED * period);
        let level = if is_near && [0.0, 0.4, 1.0].into_iter().all(stays) { knot } else { level };
        if self.periods[fixed].is_some() { level } else { level.clamp(low, high) }
    }

    /// A NURBS with the chart's coordinates that covers `range`, and what it is known to lie on.
    pub fn surface(
        &self,
        range: Bounds<2>,
    ) -> Result<(NurbsSurface, Option<AnalyticSurface>), SurfaceError> {
        let [us, vs] = [0, 1].map(|k| (range.low[k], range.high[k]));
        let turns =
            |k: usize| self.periods[k].map_or(1.0, |period| (range.size()[k] / period).max(1.0));
        let (turns, points) =
            (turns(0) * turns(1), self.spline().map_or(0, |it| it.points().len()));
        if turns > MOST_TURNS || (turns - 2.0) * points as f64 > MOST_UNROLLED {
            return Err(SurfaceError::Undefined("the face winds round its surface too often"));
        }
        let line = |(from, to): (f64, f64)| KnotVector::new(1, vec![from, from, to, to]);
        match &self.shape {
            &Shape::Plane(placement) => {
                let corners = [(us.0, vs.0), (us.1, vs.0), (us.0, vs.1), (us.1, vs.1)];
                let corners = corners.map(|(x, y)| placement.point(x, y, 0.0)).to_vec();
                let plane = AnalyticSurface::Plane { placement };
                Ok((NurbsSurface::new(line(us)?, line(vs)?, corners)?, Some(plane)))
            }
            &Shape::Revolved { surface, meridian, phase } => {
                let profile = match meridian {
                    Meridian::Line { .. } => {
                        let ends = [vs.0, vs.1].map(|v| Point2::from(meridian.point(v)));
                        NurbsCurve::new(line(vs)?, ends.to_vec())?
                    }
                    Meridian::Circle { major, minor } => {
                        let turn = nalgebra::Rotation2::new(phase);
                        unit_arc(vs)?.mapped(|p| turn * p * minor + Vector2::new(major, 0.0))?
                    }
                };
                Ok((self.revolved(surface.placement(), &unit_arc(us)?, &profile)?, Some(surface)))
            }
            Shape::Spline(locator) => {
                let mut surface = locator.surface.clone();
                for (way, (from, to)) in Direction::BOTH.into_iter().zip([us, vs]) {
                    let (low, high) = surface.domain(way);
                    if self.periods[way as usize].is_some() && (from < low || high < to) {
                        let rows = surface.rows(way)?;
                        let rows = rows.iter().map(|row| unrolled(row, from, to));
                        let rows = rows.collect::<Result<Vec<_>, _>>()?;
                        surface = NurbsSurface::from_rows(
                            way,
                            &rows,
                            surface.knots(way.other()).clone(),
                        )?;
                    }
                }
                Ok((surface, None))
            }
        }
    }

    fn revolved(
        &self,
        frame: &Placement,
        arc: &NurbsCurve<2>,
        profile: &NurbsCurve<2>,
    ) -> Result<NurbsSurface, SurfaceError> {
        let (mut points, mut weights, last) = (Vec::new(), Vec::new(), profile.points().len() - 1);
        let ends = [(0, profile.domain().0), (last, profile.domain().1)];
        for (j, at) in profile.points().iter().enumerate() {
            let on_axis = self.poles.iter().any(|pole| ends.contains(&(j, pole.level)));
            let radius = if on_axis { 0.0 } else { at.x };
            points
                .extend(arc.points().iter().map(|p| frame.point(radius * p.x, radius * p.y, at.y)));
            weights.extend((0..arc.points().len()).map(|i| arc.weight(i) * profile.weight(j)));
        }
        NurbsSurface::rational(arc.knots().clone(), profile.knots().clone(), points, weights)
    }
}

/// The same surface in the frame that suits a face: angles start at a vertex, a cone is described
/// by the face's nappe, and a sphere's poles are either vertices or well clear of the edges.
fn aimed(surface: &AnalyticSurface, edges: &[&NurbsCurve<3>], reach: f64) -> AnalyticSurface {
    let mut frame = *surface.placement();
    if let AnalyticSurface::Sphere { radius, .. } = *surface {
        let is_clear = |axis: &Vector3<f64>| {
            let poles = [-radius, radius].map(|height| frame.origin() + axis * height);
            let near = |edge| {
                poles
                    .iter()
                    .find_map(|p| nearest_between_ends(edge, p, reach, POLE_CLEARANCE * radius))
            };
            !edges.iter().any(|&edge| near(edge).is_some())
        };
        let ways = [[0, 0, 1], [1, 0, 0], [0, 1, 0], [1, 1, 1], [1, -1, 1], [-1, 1, 1], [1, 1, -1]];
        let axes = ways.map(|[x, y, z]| {
            (frame.point(x.into(), y.into(), z.into()) - frame.origin()).normalize()
        });
        let axis = std::iter::once(frame.z()).chain(axes.into_iter().skip(1)).find(is_clear);
        frame =
            axis.and_then(|z| Placement::new(frame.origin(), z, frame.x()).ok()).unwrap_or(frame);
    }
    let from_axis = |point: &Point3<f64>| frame.coordinates(point).xy().norm();
    let middles = edges.iter().map(|edge| edge.point(edge.domain().0.midpoint(edge.domain().1)));
    let Some(widest) = middles.max_by(|a, b| from_axis(a).total_cmp(&from_axis(b))) else {
        return *surface;
    };
    if surface.meridian().is_none() {
        return *surface;
    }
    let first = edges.iter().flat_map(|edge| ends(edge, true)).find(|end| from_axis(end) > reach);
    surface.placed(frame.facing(&first.unwrap_or(widest)), 1.0).nappe_at(&widest)
}

/// The parameter at which a curve comes within `distance` of a point, unless an end is within `reach`.
fn nearest_between_ends(
    curve: &NurbsCurve<3>,
    point: &Point3<f64>,
    reach: f64,
    distance: f64,
) -> Option<f64> {
    let ends_there = ends(curve, true).iter().any(|end| (end - point).norm() <= reach);
    if ends_there || Bounds::of(curve.points()).distance(point) > distance {
        return None;
    }
    let nearest = curve.closest_point(*point).ok()?;
    (nearest.distance() <= distance).then(|| nearest.parameter())
}

/// The parameter of [`unit_arc`] at an angle.
fn arc_parameter(angle: f64) -> f64 {
    let middle = (angle / FRAC_PI_2).floor() * FRAC_PI_2 + FRAC_PI_4;
    if angle.is_finite() {
        middle + FRAC_PI_4 * ((angle - middle) / 2.0).tan() / FRAC_PI_8.tan()
    } else {
        angle
    }
}

/// The inverse of [`arc_parameter`].
fn arc_angle(parameter: f64) -> f64 {
    let middle = (parameter / FRAC_PI_2).floor() * FRAC_PI_2 + FRAC_PI_4;
    middle + 2.0 * ((parameter - middle) / FRAC_PI_4 * FRAC_PI_8.tan()).atan()
}

/// Part of the unit circle, traced as often as need be, with a knot at each right angle.
///
/// A knot beside an end would leave a span too thin to mesh, so the next span goes on past it.
fn unit_arc((from, to): (f64, f64)) -> Result<NurbsCurve<2>, SurfaceError> {
    /// That far on, the span's parameter is out of step by less than 1e-7 radians.
    const THIN: f64 = 5e-4;
    const OCTAGON: [[f64; 2]; 8] =
        [[1., 0.], [1., 1.], [0., 1.], [-1., 1.], [-1., 0.], [-1., -1.], [0., -1.], [1., -1.]];
    let knot = |quarter: i64| quarter as f64 * FRAC_PI_2;
    let inner = ((from / FRAC_PI_2) as i64 - 1..=(to / FRAC_PI_2) as i64 + 1).map(knot);
    let inner = inner.filter(|&knot| from + THIN < knot && knot < to - THIN);
    let breaks: Vec<f64> = [from].into_iter().chain(inner).chain([to]).collect();
    let mut controls = Vec::with_capacity(2 * breaks.len());
    for span in breaks.windows(2) {
        let quarter = (span[0].midpoint(span[1]) / FRAC_PI_2).floor() as i64;
        let [a, b, c] = [(0, 1.0), (1, FRAC_1_SQRT_2), (2, 1.0)].map(|(k, weight)| {
            Vector2::from(OCTAGON[(2 * quarter + k).rem_euclid(8) as usize]).push(1.0) * weight
        });
        let [s, t] =
            [span[0], span[1]].map(|at| (at - knot(quarter)) / (knot(quarter + 1) - knot(quarter)));
        let blossom = |s: f64, t: f64| a.lerp(&b, s).lerp(&b.lerp(&c, s), t);
        controls.extend(controls.is_empty().then(|| blossom(s, s)));
        controls.extend([blossom(s, t), blossom(t, t)]);
    }
    let knots = [from].into_iter().chain(breaks.iter().flat_map(|&at| [at, at])).chain([to]);
    let (points, weights) = controls.iter().map(|h| (Point2::from(h.xy() / h.z), h.z)).unzip();
    Ok(NurbsCurve::rational(KnotVector::new(2, knots.collect())?, points, weights)?)
}

/// A closed curve between two parameters that may lie in other periods than its own.
fn unrolled(curve: &NurbsCurve<3>, from: f64, to: f64) -> Result<NurbsCurve<3>, SurfaceError> {
    let ((low, high), mut pieces) = (curve.domain(), Vec::new());
    let period = high - low;
    for turn in ((from - low) / period).floor() as i64..((to - low) / period).ceil() as i64 {
        let [start, end] = [from, to].map(|t| (t - turn as f64 * period).clamp(low, high));
        if end - start > HAIRLINE * period {
            pieces.push(curve.segment(start, end)?);
        }
    }
    Ok(NurbsCurve::join(&pieces, f64::MAX)?.with_domain(from, to)?)
}
