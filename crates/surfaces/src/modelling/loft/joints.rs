//! Where the spans of a section meet, and how smoothly.

use batten_curves::{Bounds, NurbsCurve};
use nalgebra::Vector3;

/// A joint that turns by less than this, in radians, was meant to be smooth,
const SLIGHT_TURN: f64 = 1e-3;
/// unless it is between straight sides. By less than this it does not turn at all.
const NO_TURN: f64 = 1e-6;
/// A jump in curvature shows if it is this share of the larger one, and one over the section's size.
const CURVATURE_JUMP: f64 = 0.5;
/// Derivatives that agree to this share of the speed are continuous.
const SAME_DERIVATIVE: f64 = 1e-9;

/// What the eye sees at a joint.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Feature {
    /// The tangent jumps.
    Corner,
    /// The curvature jumps up, as from a line into an arc.
    Tightens,
    /// It jumps down.
    Eases,
    /// It jumps to the other side.
    Reverses,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Joint {
    /// The parameter at which the later span starts.
    pub t: f64,
    /// How many derivatives by the parameter are continuous. A knot that could be removed is no joint.
    pub order: usize,
    /// Whether the tangent is continuous.
    pub is_smooth: bool,
    pub feature: Option<Feature>,
    /// The axis about which the section turns there.
    pub axis: Vector3<f64>,
}

impl Joint {
    pub fn is_corner(&self) -> bool {
        self.feature == Some(Feature::Corner)
    }

    /// How many derivatives by arc length are continuous, at least.
    pub fn order_by_length(&self) -> usize {
        if self.is_smooth { self.order.max(1) } else { 0 }
    }
}

/// The spans of `curve` that have some length.
pub(super) fn spans(curve: &NurbsCurve<3>) -> Vec<NurbsCurve<3>> {
    let least = Bounds::of(curve.points()).accuracy();
    let spans = curve.beziers().into_iter().map(NurbsCurve::from);
    spans.filter(|span| Bounds::of(span.points()).diagonal() > least).collect()
}

/// Whether `curve` runs along the line between its ends.
pub(super) fn is_straight(curve: &NurbsCurve<3>) -> bool {
    let (start, chord) = (curve.start(), curve.end() - curve.start());
    let slack = Bounds::of(curve.points()).accuracy() * chord.norm();
    curve.points().iter().all(|point| (point - start).cross(&chord).norm() < slack)
}

/// The joints in order, that at the seam of a closed curve first.
pub(super) fn joints(curve: &NurbsCurve<3>, closed: bool) -> Vec<Joint> {
    let (bounds, mut spans) = (Bounds::of(curve.points()), spans(curve));
    // A span too short to have a curvature of its own is part of a joint.
    spans.retain(|span| Bounds::of(span.points()).diagonal() > bounds.resolution());
    let before = |k: usize| &spans[(k + spans.len() - 1) % spans.len()];
    (usize::from(!closed)..spans.len())
        .filter_map(|k| joint(before(k), &spans[k], &bounds))
        .collect()
}

fn joint(before: &NurbsCurve<3>, after: &NurbsCurve<3>, bounds: &Bounds<3>) -> Option<Joint> {
    let ((from, s), (t, to), degree) = (before.domain(), after.domain(), after.degree());
    let (a, b, step) =
        (before.derivatives(s, degree), after.derivatives(t, degree), (s - from).min(to - t));
    let order = (0..degree).find(|&k| {
        let noise = bounds.rounding() * (4.0 * degree as f64).powi(k as i32 + 1);
        (a[k + 1] - b[k + 1]).norm() * step.powi(k as i32 + 1)
            > SAME_DERIVATIVE * a[1].norm() * step + noise
    })?;

    let (arriving, leaving) = (before.tangent(s)?, after.tangent(t)?);
    let turn = (leaving - arriving).norm();
    let is_smooth = turn <= NO_TURN;
    if turn > SLIGHT_TURN || (!is_smooth && is_straight(before) && is_straight(after)) {
        let axis = arriving.cross(&leaving);
        return Some(Joint { t, order: 0, is_smooth, feature: Some(Feature::Corner), axis });
    }
    let [a, b] =
        [before.curvature_vector(s), after.curvature_vector(t)].map(Option::unwrap_or_default);
    let (tighter, looser) = if a.norm() > b.norm() { (a, b) } else { (b, a) };
    let least = (CURVATURE_JUMP * tighter.norm()).max(bounds.diagonal().recip());
    let feature = ((b - a).norm() > least).then(|| match () {
        _ if -tighter.dot(&looser) > CURVATURE_JUMP * tighter.norm_squared() => Feature::Reverses,
        _ if tighter == b => Feature::Tightens,
        _ => Feature::Eases,
    });
    let bend = if feature == Some(Feature::Reverses) { b } else { tighter };
    Some(Joint { t, order, is_smooth, feature, axis: leaving.cross(&bend) })
}
