//! Whether the sections' own parameters may serve as positions along them.
//!
//! A polynomial spline with a continuous derivative has only one such parametrisation, up to
//! scale, so its parameter belongs to its shape as much as its length does. Matching by it is as
//! good as matching by length if it runs at an even speed, or if all sections are drawn alike.

use batten_curves::{CurveError, NurbsCurve};

use super::contour::Contour;
use super::joints::{is_straight, spans};
use super::strips::{SAME_KNOT, same_knots};
use crate::ruled::proportional_weights;

/// A parameter runs evenly if its share and that of the length differ by no more than this.
const EVEN: f64 = 0.03;
/// Chords for each span, by which that is judged.
const CHORDS: usize = 4;

/// Whether the sections have the same spans, and a continuous derivative between corners.
pub(super) fn are_drawn_alike(contours: &[Contour]) -> Result<bool, CurveError> {
    let first = &contours[0].curve;
    let is_copy = |curve| same_knots(curve, first) && proportional_weights(curve, first, false);
    if contours.iter().all(|contour| is_copy(&contour.curve) && is_regular(contour)) {
        // A whole ellipse may be drawn from any of its points, each time with another parameter.
        let has_ends =
            |c: &Contour| !c.closed || c.joints.iter().any(|(_, joint)| joint.is_corner());
        return Ok(contours.iter().all(|c| is_polynomial(&c.curve) || has_ends(c)));
    }
    if !contours.iter().all(|contour| is_regular(contour) && is_polynomial(&contour.curve)) {
        return Ok(false);
    }
    let widths = contours.iter().map(span_widths).collect::<Result<Vec<_>, _>>()?;
    Ok(widths.iter().all(|own| {
        own.len() == widths[0].len()
            && own.iter().zip(&widths[0]).all(|(a, b)| (a - b).abs() <= SAME_KNOT)
    }))
}

/// Whether all are polynomial curves that run at an even speed, with nothing but corners to match.
pub(super) fn run_evenly(contours: &[Contour]) -> Result<bool, CurveError> {
    for contour in contours {
        let mut curved = contour.sides()?;
        curved.retain(|side| !is_straight(side));
        let is_plain = contour.joints.iter().all(|(_, j)| j.is_corner() || j.feature.is_none());
        // A polygon is matched to a curve better after stretching.
        let is_polygon = contour.closed && curved.is_empty();
        if is_polygon
            || !(is_plain && is_regular(contour) && is_polynomial(&contour.curve))
            || !curved.iter().all(is_even)
        {
            return Ok(false);
        }
    }
    Ok(true)
}

fn is_regular(contour: &Contour) -> bool {
    contour.joints.iter().all(|(_, joint)| joint.is_corner() || joint.order > 0)
}

fn is_polynomial(curve: &NurbsCurve<3>) -> bool {
    curve.weights().is_none_or(|weights| weights.iter().all(|&weight| weight == weights[0]))
}

fn is_even(side: &NurbsCurve<3>) -> bool {
    let ((from, to), mut length, mut marks) = (side.domain(), 0.0, Vec::new());
    for span in spans(side) {
        let (a, b) = span.domain();
        let at = |k: usize| a + (b - a) * k as f64 / CHORDS as f64;
        for k in 0..CHORDS {
            length += (span.point(at(k + 1)) - span.point(at(k))).norm();
            marks.push((at(k + 1), length));
        }
    }
    let leads = marks.iter().map(|(t, along)| along / length - (t - from) / (to - from));
    let (least, most) = leads.fold((0.0_f64, 0.0_f64), |(a, b), lead| (a.min(lead), b.max(lead)));
    most - least <= 2.0 * EVEN
}

/// The share of its side that each span between true joints has, on curved sides, in rising order.
fn span_widths(contour: &Contour) -> Result<Vec<f64>, CurveError> {
    let mut widths = Vec::new();
    for side in contour.sides()?.iter().filter(|side| !is_straight(side)) {
        let (from, to) = side.domain();
        let joints = contour.joints.iter().map(|(_, joint)| joint.t);
        let mut stops: Vec<f64> = joints.filter(|t| (from..to).contains(t)).collect();
        match stops.first() {
            Some(&first) if contour.closed => stops.push(first + (to - from)),
            _ => stops = [vec![from], stops, vec![to]].concat(),
        }
        stops.dedup();
        widths.extend(stops.windows(2).map(|pair| (pair[1] - pair[0]) / (to - from)));
    }
    widths.sort_by(f64::total_cmp);
    Ok(widths)
}
