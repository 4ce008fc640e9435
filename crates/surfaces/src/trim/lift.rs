//! A curve of the parameter plane as a curve in space.

use batten_curves::NurbsCurve;
use nalgebra::Point3;

use super::{distinct, quintics};
use crate::{Direction, NurbsSurface, SurfaceError};

/// The share of the surface's coincidence distance to which a lifted curve is fitted.
const ACCURACY: f64 = 0.01;
/// Halvings of a piece. Each gains six bits where the surface is smooth.
const MOST_DEPTH: usize = 12;

impl NurbsSurface {
    /// The surface along a curve of its (u, v) plane, with the same parameter. It is exact on a
    /// plane and along a parameter line, and otherwise within an estimated hundred-millionth of the
    /// surface's size.
    pub fn curve_along(&self, pcurve: &NurbsCurve<2>) -> Result<NurbsCurve<3>, SurfaceError> {
        lift(self, pcurve)
    }
}

fn lift(surface: &NurbsSurface, trim: &NurbsCurve<2>) -> Result<NurbsCurve<3>, SurfaceError> {
    if let Some([along_u, along_v]) = surface.plane_axes() {
        let [(u, _), (v, _)] = Direction::BOTH.map(|direction| surface.domain(direction));
        let origin = surface.point(u, v);
        return Ok(trim.mapped(|p| origin + along_u * (p.x - u) + along_v * (p.y - v))?);
    }
    if let Some(line) = along_parameter_line(surface, trim)? {
        return Ok(line);
    }
    let mut point = |t: f64| {
        let uv = trim.point(t);
        surface.point(uv.x, uv.y)
    };
    let close = |_, a: &Point3<f64>, b: &Point3<f64>| (a - b).norm() <= ACCURACY * surface.noise;
    quintics(&smooth_ranges(surface, trim), MOST_DEPTH, &mut point, &close)
}

fn along_parameter_line(
    surface: &NurbsSurface,
    trim: &NurbsCurve<2>,
) -> Result<Option<NurbsCurve<3>>, SurfaceError> {
    let (&[a, b], true) = (trim.points(), trim.weight(0) == trim.weight(1)) else {
        return Ok(None);
    };
    let Some(fixed) = Direction::BOTH.into_iter().find(|&d| a[d as usize] == b[d as usize]) else {
        return Ok(None);
    };
    let inside = |direction: Direction, t: f64| {
        let (low, high) = surface.domain(direction);
        t.clamp(low, high)
    };
    let along = |t: f64| surface.knots(fixed.other()).snapped(inside(fixed.other(), t));
    let [from, to] = [a, b].map(|end| along(end[fixed.other() as usize]));
    if from == to {
        return Ok(None);
    }
    let line = surface.iso_curve(fixed, inside(fixed, a[fixed as usize]))?;
    let line = if from < to { line.segment(from, to)? } else { line.segment(to, from)?.reversed() };
    let (start, end) = trim.domain();
    Ok(Some(line.with_domain(start, end)?))
}

/// The ends of the ranges in which `trim` is one polynomial and stays in one patch.
pub(super) fn smooth_ranges(surface: &NurbsSurface, trim: &NurbsCurve<2>) -> Vec<f64> {
    let mut cuts: Vec<f64> = trim.knots().breaks().into_iter().map(|(t, _)| t).collect();
    for direction in Direction::BOTH {
        let knots: Vec<f64> =
            surface.knots(direction).breaks().into_iter().map(|(t, _)| t).collect();
        cuts.extend(trim.crossings(direction as usize, &knots[1..knots.len() - 1]));
    }
    distinct(cuts, trim.domain())
}
