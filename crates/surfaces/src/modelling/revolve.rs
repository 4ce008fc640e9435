//! Turning a profile about an axis.

use std::f64::consts::TAU;

use batten_curves::NurbsCurve;
use nalgebra::{Affine3, Point1, Point2, Point3, Vector3};

use super::profile::{check_broadside, polygon, resolution, smooth_pieces};
use super::walls::Walls;
use crate::check::check_value;
use crate::{Axis, Direction, NurbsSurface, Profile, Shell, SurfaceError};

/// An angle this near a full turn leaves a gap too narrow to resolve.
const FULL: f64 = 1e-6;
/// Parts of a span that are each searched for one touch of the axis.
const PARTS: usize = 4;

/// What `profile` covers in a full turn about `axis`, exactly. See [`revolve_by`].
pub fn revolve(profile: &impl Profile, axis: Axis) -> Result<Shell, SurfaceError> {
    revolve_by(profile, axis, TAU)
}

/// What `profile` covers as it turns about `axis` by `angle`, which may be negative and is at
/// most a full turn: the walls of a curve, or the solid of a planar face.
///
/// A point on the axis becomes a pole, a part along it makes no face, and a profile that
/// crosses it is refused. In each wall u runs round the axis and v along the profile. Walls face
/// away from what they enclose, whichever way the curve runs.
pub fn revolve_by(profile: &impl Profile, axis: Axis, angle: f64) -> Result<Shell, SurfaceError> {
    let fits = angle.abs() > FULL && angle.abs() <= TAU + FULL;
    check_value("the angle of a revolution", "at most a full turn and not zero", angle, fits)?;
    let full = angle.abs() >= TAU - FULL;
    let angle = if full { TAU.copysign(angle) } else { angle };
    let outline = profile.outline()?;
    let walls = outline.curves.iter().map(|curve| walls(curve, axis, angle));
    let ends = [Affine3::identity(), axis.rotation(angle)];
    outline.shell(walls.collect::<Result<_, _>>()?, ends.map(|end| (!full).then_some(end)))
}

impl NurbsSurface {
    /// The one surface that `profile` covers as it turns about `axis`: u runs from 0 to 1 through
    /// `angle`, and v is the profile's parameter. Unlike [`revolve`] it keeps corners as creases,
    /// and takes the profile as it comes.
    pub fn revolution(
        profile: &NurbsCurve<3>,
        axis: Axis,
        angle: f64,
    ) -> Result<Self, SurfaceError> {
        let arc = NurbsCurve::arc(Point2::origin(), 1.0, 0.0, angle)?;
        let (mut points, mut weights) = (Vec::new(), Vec::new());
        for (j, point) in profile.points().iter().enumerate() {
            let (_, outward) = axis.resolve(point);
            let (centre, onward) = (point - outward, axis.direction().cross(&outward));
            points.extend(arc.points().iter().map(|at| centre + (outward * at.x + onward * at.y)));
            weights.extend((0..arc.points().len()).map(|i| arc.weight(i) * profile.weight(j)));
        }
        Self::rational(arc.knots().clone(), profile.knots().clone(), points, weights)
    }
}

fn walls(curve: &NurbsCurve<3>, axis: Axis, angle: f64) -> Result<Walls, SurfaceError> {
    let resolution = resolution(curve);
    let on_axis = |point: &Point3<f64>| axis.resolve(point).1.norm() <= resolution;
    if curve.points().iter().all(on_axis) {
        return Err(SurfaceError::Undefined("the profile lies along the axis"));
    }
    let meridian = |point: &Point3<f64>| {
        let (height, outward) = axis.resolve(point);
        Point2::new(outward.norm(), height)
    };
    let outline: Vec<_> = polygon(curve).iter().map(meridian).collect();
    let rise = |pair: &[Point2<f64>]| {
        let (a, b, height) = (pair[0].x, pair[1].x, pair[1].y - pair[0].y);
        (a * a + a * b + b * b) * height
    };
    let widest = outline.iter().fold(0.0, |widest: f64, point| widest.max(point.x));
    let volume = outline.windows(2).map(rise).sum::<f64>() * angle.signum();
    let inward = volume < -resolution * widest * widest;
    let curve = if inward { &curve.reversed() } else { curve };

    let cuts = touches(curve, axis, resolution)?;
    check_broadside(curve, meridian)?;
    let wall = |piece: NurbsCurve<3>| {
        check_broadside(&piece, meridian)?;
        let snap = |p: &Point3<f64>| if on_axis(p) { p - axis.resolve(p).1 } else { *p };
        NurbsSurface::revolution(&piece.mapped(snap)?, axis, angle)
    };
    let surfaces =
        smooth_pieces(curve, &cuts, |span| span.iter().all(on_axis))?.into_iter().map(wall);
    Ok(Walls::of_one_leg(surfaces.collect::<Result<_, _>>()?, Direction::V))
}

/// The parameters at which `curve`, not all of which is on the axis, touches it without crossing.
fn touches(curve: &NurbsCurve<3>, axis: Axis, resolution: f64) -> Result<Vec<f64>, SurfaceError> {
    let plan = curve.mapped(|point| Point3::from(axis.resolve(point).1))?;
    let widest =
        plan.points().iter().map(|p| p.coords).max_by(|a, b| a.norm().total_cmp(&b.norm()));
    let side = widest.map_or_else(Vector3::zeros, |widest| widest.normalize());
    let in_one_plane = plan.points().iter().all(|p| p.coords.cross(&side).norm() <= resolution);

    let mut touches = Vec::new();
    for span in plan.beziers() {
        if span.points().iter().all(|point| point.coords.dot(&side) > resolution) {
            continue;
        }
        let ((from, to), span) = (span.domain(), NurbsCurve::from(span));
        let at = |k: usize| (from + (to - from) * k as f64 / PARTS as f64).min(to);
        for part in (0..PARTS).filter(|&k| at(k) < at(k + 1)) {
            let nearest = span.segment(at(part), at(part + 1))?.closest_point(Point3::origin())?;
            touches.extend((nearest.distance() <= resolution).then_some(nearest.parameter()));
        }
    }
    let inside = |t: &&f64| {
        [curve.start(), curve.end()].iter().all(|end| (curve.point(**t) - end).norm() > resolution)
    };
    let inner = touches.iter().find(inside);
    let crosses = if in_one_plane {
        let (low, high) = plan.mapped(|p| Point1::new(p.coords.dot(&side)))?.bounds();
        low.x < -resolution && high.x > resolution
    } else {
        inner.is_some()
    };
    match inner.or(touches.first()) {
        Some(&t) if crosses => Err(SurfaceError::CrossesAxis { point: curve.point(t) }),
        _ => Ok(touches),
    }
}
