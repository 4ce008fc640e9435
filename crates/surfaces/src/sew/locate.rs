//! Parameters of points that lie on a curve.

use batten_curves::{Bounds, NurbsCurve};
use nalgebra::Point3;

/// Gauss–Newton converges in a few steps at a regular point, and halves the error at a cusp.
const MOST_STEPS: usize = 60;
/// A step this share of the range long changes nothing but rounding.
const SETTLED: f64 = 1e-14;

/// Each span's parameter range, and the box of its control points.
pub(super) fn spans(curve: &NurbsCurve<3>) -> impl Iterator<Item = ((f64, f64), [Point3<f64>; 2])> {
    let ranges = curve.knots().knots()[curve.degree()..].windows(2).map(|pair| (pair[0], pair[1]));
    ranges
        .zip(curve.points().windows(curve.degree() + 1))
        .filter(|((from, to), _)| from < to)
        .map(|(range, points)| (range, Bounds::of(points).corners()))
}

/// Descends from `t` to a locally nearest point within `range`: its parameter and distance.
fn descend(
    curve: &NurbsCurve<3>,
    point: &Point3<f64>,
    mut t: f64,
    range: (f64, f64),
) -> (f64, f64) {
    let mut gap = point - curve.point(t);
    let mut damping = 1.0;
    for _ in 0..MOST_STEPS {
        let tangent = curve.derivative(t);
        let step = damping * gap.dot(&tangent) / tangent.norm_squared();
        let next = (t + step).clamp(range.0, range.1);
        if next.is_nan() || (next - t).abs() <= SETTLED * (range.1 - range.0) {
            break;
        }
        let next_gap = point - curve.point(next);
        if next_gap.norm_squared() < gap.norm_squared() {
            (t, gap, damping) = (next, next_gap, 1.0);
        } else {
            damping *= 0.5 * ((next - t) / step).abs();
        }
    }
    (t, gap.norm())
}

/// The parameter and distance of the point nearest to `point` within one span.
pub(super) fn in_span(curve: &NurbsCurve<3>, point: &Point3<f64>, range: (f64, f64)) -> (f64, f64) {
    let count = 4 * curve.degree();
    let samples: Vec<(f64, f64)> = (0..count)
        .map(|k| range.0 + (range.1 - range.0) * (k as f64 + 0.5) / count as f64)
        .map(|t| (t, (point - curve.point(t)).norm()))
        .collect();
    let dips = (0..count).filter(|&k| {
        samples[k].1 <= samples[k.saturating_sub(1)].1
            && samples[k].1 <= samples[(k + 1).min(count - 1)].1
    });
    let found = dips.map(|k| descend(curve, point, samples[k].0, range));
    found.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or(samples[0])
}

/// A parameter at which the curve is within `tolerance` of `point`, sought first from `guess`.
pub(super) fn find(
    curve: &NurbsCurve<3>,
    point: &Point3<f64>,
    guess: f64,
    tolerance: f64,
) -> Option<f64> {
    let (low, high) = curve.domain();
    let (t, distance) = descend(curve, point, guess, (low, high));
    if distance <= tolerance && low < t && t < high {
        return Some(t);
    }
    spans(curve)
        .filter(|(_, [low, high])| (point.sup(low).inf(high) - point).norm() <= tolerance)
        .map(|(range, _)| in_span(curve, point, range))
        .filter(|(_, distance)| *distance <= tolerance)
        .min_by(|a, b| a.1.total_cmp(&b.1))
        .map(|(t, _)| t)
}

/// As [`find`], for a point known to lie by the curve; failing that, the nearest point found.
pub(crate) fn nearest_to_guess(
    curve: &NurbsCurve<3>,
    point: &Point3<f64>,
    guess: f64,
    tolerance: f64,
) -> f64 {
    find(curve, point, guess, tolerance)
        .unwrap_or_else(|| descend(curve, point, guess, curve.domain()).0)
}
