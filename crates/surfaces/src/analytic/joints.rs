//! Where one curve or surface passes smoothly from one analytic shape to another, as the outline of
//! a rounded rectangle does from a line to an arc. That can be only at a knot of full multiplicity.

use batten_curves::{Bounds, KnotVector, NurbsCurve};

use super::{AnalyticCurve, AnalyticSurface};
use crate::{Direction, NurbsSurface};

/// The ends of the domain, and between them the knots at which the formula may change.
fn stops(knots: &KnotVector) -> Vec<f64> {
    let ((from, to), breaks) = (knots.domain(), knots.breaks());
    let is_stop = |&(t, repeats): &(f64, usize)| repeats >= knots.degree() || t == from || t == to;
    breaks.into_iter().filter(is_stop).map(|(t, _)| t).collect()
}

/// The rising parameters at which a line, circle or ellipse begins or ends.
pub(crate) fn of_curve(curve: &NurbsCurve<3>) -> Vec<f64> {
    let stops = stops(curve.knots());
    if stops.len() == 2 || AnalyticCurve::of(curve).is_some() {
        return Vec::new();
    }
    let is_analytic = |from: f64, to: f64| {
        curve.segment(from, to).is_ok_and(|part| AnalyticCurve::of(&part).is_some())
    };
    let pieces: Vec<_> = stops.windows(2).map(|piece| is_analytic(piece[0], piece[1])).collect();
    let is_joint =
        |&k: &usize| (pieces[k - 1] || pieces[k]) && !is_analytic(stops[k - 1], stops[k + 1]);
    (1..pieces.len()).filter(is_joint).map(|k| stops[k]).collect()
}

/// The rising values of the parameter `across` at which a band of planes, cylinders, cones, spheres
/// and tori begins or ends.
pub(crate) fn of_surface(surface: &NurbsSurface, across: Direction) -> Vec<f64> {
    let [stops, along] = [across, across.other()].map(|way| stops(surface.knots(way)));
    if stops.len() == 2 {
        return Vec::new();
    }
    let tolerance = Bounds::of(surface.points()).accuracy();
    // The cells of a band with what they lie on, if they all lie on something.
    let band = |range: &[f64]| -> Option<Vec<_>> {
        let strip = surface.segment(across, range[0], range[1]).ok()?;
        let cell = |range: &[f64]| {
            let cell = strip.segment(across.other(), range[0], range[1]).ok()?;
            Some((AnalyticSurface::of(&cell)?, cell))
        };
        along.windows(2).map(cell).collect()
    };
    let goes_on = |((shape, _), (_, next)): (&(AnalyticSurface, _), &(_, NurbsSurface))| {
        let [us, vs] = Direction::BOTH.map(|way| next.knots(way).steps(next.degree(way) + 1));
        vs.iter().all(|&v| us.iter().all(|&u| shape.distance(&next.point(u, v)) <= tolerance))
    };
    let bands: Vec<_> = stops.windows(2).map(band).collect();
    let is_joint = |&k: &usize| match (&bands[k - 1], &bands[k]) {
        (Some(before), Some(after)) => !before.iter().zip(after).all(goes_on),
        (before, after) => before.is_some() || after.is_some(),
    };
    (1..bands.len()).filter(is_joint).map(|k| stops[k]).collect()
}
