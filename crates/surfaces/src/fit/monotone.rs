//! Smooth changes of parameter that never turn back.

use batten_curves::{CurveError, NurbsCurve};
use nalgebra::{Point1, Point3, Vector1};

use super::Blend;

/// A change of parameter that slows a curve to this share of its mean speed has all but stopped it.
const LEAST_SPEED: f64 = 0.05;
/// Places in each span at which that is checked.
const PROBES: usize = 8;

/// The C¹ cubic that takes the rising `from` to `to`, which never falls. If `closed`, it has the
/// same slope at both ends. Its slopes are harmonic means of those of the chords, which keeps it
/// monotone (Fritsch and Butland, 1984).
pub(crate) fn monotone_map(
    from: &[f64],
    to: &[f64],
    closed: bool,
) -> Result<NurbsCurve<1>, CurveError> {
    let last = from.len() - 1;
    let chord = |k: usize| (to[k + 1] - to[k]) / (from[k + 1] - from[k]);
    let slope = |k: usize| {
        let [before, after] = match closed {
            true => [(k + last - 1) % last, k % last],
            false => [k.max(1) - 1, k.min(last - 1)],
        };
        Vector1::new(2.0 / (chord(before).abs().recip() + chord(after).abs().recip()))
    };
    let points: Vec<_> = to.iter().map(|&t| Point1::new(t)).collect();
    NurbsCurve::ferguson(from, &points, &(0..=last).map(slope).collect::<Vec<_>>())
}

/// The C² spline that does the same if it keeps moving, and otherwise [`monotone_map`].
pub(crate) fn smooth_map(
    from: &[f64],
    to: &[f64],
    closed: bool,
) -> Result<NurbsCurve<1>, CurveError> {
    let last = from.len() - 1;
    let speed = (to[last] - to[0]) / (from[last] - from[0]);
    let even = |u: f64| to[0] + speed * (u - from[0]);
    // Only the lead over an even advance is periodic.
    let leads: Vec<_> = (0..=last - usize::from(closed))
        .map(|k| Point3::new(to[k] - even(from[k]), 0.0, 0.0))
        .collect();
    let lead = Blend::cubic(from.to_vec(), closed).curve(&leads, [None; 2])?;
    let moves = |u: f64| speed + lead.derivative(u).x > LEAST_SPEED * speed;
    if !lead.knots().steps(PROBES).into_iter().all(moves) {
        return monotone_map(from, to, closed);
    }
    let (degree, knots) = (lead.degree(), lead.knots().knots());
    let greville = knots[1..].windows(degree).map(|run| run.iter().sum::<f64>() / degree as f64);
    let points = lead.points().iter().zip(greville).map(|(lead, u)| Point1::new(lead.x + even(u)));
    NurbsCurve::new(lead.knots().clone(), points.collect())
}

/// The parameter that `map` takes to `value`, by bisection.
pub(crate) fn preimage(map: &NurbsCurve<1>, value: f64) -> f64 {
    let (mut low, mut high) = map.domain();
    for _ in 0..f64::MANTISSA_DIGITS {
        let middle = low.midpoint(high);
        *(if map.point(middle).x < value { &mut low } else { &mut high }) = middle;
    }
    high
}
