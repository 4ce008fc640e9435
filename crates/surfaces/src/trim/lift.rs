//! A curve of the parameter plane as a curve in space.

use batten_curves::{Interpolation, KnotVector, NurbsCurve, Parameters};
use nalgebra::Point3;

use crate::{Direction, NurbsSurface, SurfaceError};

/// The share of the surface's coincidence distance to which a lifted curve is fitted.
const ACCURACY: f64 = 0.01;
/// Chebyshev–Lobatto nodes on [0, 1], for quintic pieces.
const NODES: [f64; 6] = [
    0.0,
    0.095_491_502_812_526_3,
    0.345_491_502_812_526_3,
    0.654_508_497_187_473_7,
    0.904_508_497_187_473_7,
    1.0,
];
/// Halvings of a piece. Each gains six bits where the surface is smooth.
const MOST_DEPTH: usize = 12;
/// A piece shorter than this share of the curve's domain comes from rounding in a crossing.
const HAIRLINE: f64 = 1e-9;

impl NurbsSurface {
    /// The surface along a curve of its (u, v) plane, with the same parameter. It is exact on a
    /// plane and along a parameter line, and otherwise within an estimated hundred-millionth of the
    /// surface's size.
    pub fn curve_along(&self, trace: &NurbsCurve<2>) -> Result<NurbsCurve<3>, SurfaceError> {
        lift(self, trace)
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
    let mut pieces = Vec::new();
    for range in smooth_ranges(surface, trim).windows(2) {
        let point = |t: f64| {
            let uv = trim.point(t);
            surface.point(uv.x, uv.y)
        };
        fit(&point, (range[0], range[1]), ACCURACY * surface.noise, MOST_DEPTH, &mut pieces)?;
    }
    let (start, end) = trim.domain();
    Ok(NurbsCurve::join(&pieces, surface.noise)?.with_domain(start, end)?)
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
    let [from, to] = [a, b].map(|end| inside(fixed.other(), end[fixed.other() as usize]));
    let line = surface.iso_curve(fixed, inside(fixed, a[fixed as usize]))?;
    let line = if from < to { line.segment(from, to)? } else { line.segment(to, from)?.reversed() };
    let (start, end) = trim.domain();
    Ok(Some(line.with_domain(start, end)?))
}

/// The ends of the stretches in which `trim` is one polynomial and stays in one patch.
pub(super) fn smooth_ranges(surface: &NurbsSurface, trim: &NurbsCurve<2>) -> Vec<f64> {
    let mut cuts: Vec<f64> = trim.knots().breaks().into_iter().map(|(t, _)| t).collect();
    for direction in Direction::BOTH {
        let knots: Vec<f64> =
            surface.knots(direction).breaks().into_iter().map(|(t, _)| t).collect();
        cuts.extend(trim.crossings(direction as usize, &knots[1..knots.len() - 1]));
    }
    let (start, end) = trim.domain();
    let least = HAIRLINE * (end - start);
    cuts.sort_by(f64::total_cmp);
    cuts.retain(|&t| t < end - least);
    cuts.dedup_by(|next, kept| *next - *kept < least);
    cuts.push(end);
    cuts
}

fn fit(
    point: &impl Fn(f64) -> Point3<f64>,
    (from, to): (f64, f64),
    tolerance: f64,
    depth: usize,
    pieces: &mut Vec<NurbsCurve<3>>,
) -> Result<(), SurfaceError> {
    let at = |share: f64| point(from + (to - from) * share);
    let options = Interpolation::knots(KnotVector::bezier(NODES.len() - 1)?)
        .with_parameters(Parameters::Given(NODES.to_vec()));
    let piece = NurbsCurve::interpolate(&NODES.map(at), options)?;
    let mut between = NODES.windows(2).map(|pair| pair[0].midpoint(pair[1]));
    if depth == 0 || between.all(|share| (piece.point(share) - at(share)).norm() <= tolerance) {
        pieces.push(piece.with_domain(from, to)?);
        return Ok(());
    }
    let middle = from.midpoint(to);
    fit(point, (from, middle), tolerance, depth - 1, pieces)?;
    fit(point, (middle, to), tolerance, depth - 1, pieces)
}
