//! The curve that a moving point traces.

use batten_curves::{Bounds, NurbsCurve};
use nalgebra::{Point3, Vector3};

use crate::fit::{Stations, fit_curves};
use crate::trim::quintics;
use crate::{AnalyticCurve, SurfaceError};

/// Halvings of a span. Each gains six bits, and at a knot of a surface at least one.
pub(super) const MOST_DEPTH: usize = 10;
/// A conic is within rounding of its quintics after fewer.
const CONIC_DEPTH: usize = 6;

/// The path of a point over some rising `breaks`, between which it is smooth: exactly if that is a
/// line, a circle or an ellipse, and otherwise to an estimated `accuracy`. `None` if it stays
/// within that of its start.
pub fn traced(
    breaks: &[f64],
    accuracy: f64,
    point: &dyn Fn(f64) -> Point3<f64>,
) -> Result<Option<NurbsCurve<3>>, SurfaceError> {
    let fit = |depth: usize, within: f64| {
        quintics(breaks, depth, &mut |t| point(t), &|_, a, b| (a - b).norm() <= within)
    };
    let curve = fit(MOST_DEPTH, accuracy)?;
    let (points, bounds) = (curve.points(), Bounds::of(curve.points()));
    if bounds.diagonal() <= accuracy {
        return Ok(None);
    }
    let arms = || points.iter().map(|point| point - points[0]);
    let normal: Vector3<f64> = arms().zip(arms().skip(1)).map(|(a, b)| a.cross(&b)).sum();
    let exact = match AnalyticCurve::of(&curve) {
        None if arms().all(|arm| arm.dot(&normal).abs() <= bounds.accuracy() * normal.norm()) => {
            AnalyticCurve::of(&fit(CONIC_DEPTH, bounds.accuracy() / 8.0)?)
        }
        known => known,
    };
    let is_closed = (curve.end() - curve.start()).norm() <= accuracy;
    let end = if is_closed { curve.start() } else { curve.end() };
    Ok(Some(exact.map_or(Ok(curve.clone()), |it| it.between(&curve.start(), &end, true))?))
}

/// The paths of several points from 0 to 1, on the same knots, to an estimated `accuracy`. They are
/// smooth but at the `joints`, so a surface through them has no kinks, and can be offset in its turn.
pub fn traced_together(
    joints: &[f64],
    accuracy: f64,
    points: &(dyn Fn(f64) -> Result<Vec<Point3<f64>>, SurfaceError> + Sync),
) -> Result<Vec<NurbsCurve<3>>, SurfaceError> {
    let stations = Stations::jointed(joints.iter().map(|&at| (at, 0)).collect());
    fit_curves(stations, accuracy, |share| Ok((1.0, points(share)?)))
}
