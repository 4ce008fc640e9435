//! A curve through a function's values, as quintic pieces.

use batten_curves::{KnotVector, NurbsCurve};
use nalgebra::{Point, SVector};

use crate::SurfaceError;

/// Chebyshev–Lobatto nodes on [0, 1].
const NODES: [f64; 6] = [
    0.0,
    0.095_491_502_812_526_3,
    0.345_491_502_812_526_3,
    0.654_508_497_187_473_7,
    0.904_508_497_187_473_7,
    1.0,
];
/// The inner Bézier control points of the quintic that starts at 0 and has given values at the
/// other nodes: rows of the inverse of the Bernstein–Vandermonde matrix.
const TO_BEZIER: [[f64; 5]; 4] = [
    [4.188854381999831, -1.157770876399965, 0.611145618000168, -0.442229123600033, 0.2],
    [-5.294427190999914, 5.849968943799845, -3.505572809000082, 2.630031056200151, -1.2],
    [2.630031056200151, -3.505572809000083, 5.849968943799849, -5.294427190999916, 2.52],
    [-0.442229123600033, 0.611145618000168, -1.157770876399966, 4.188854381999831, -2.4],
];
/// A piece shorter than this share of a curve's domain comes from rounding in its ends.
const HAIRLINE: f64 = 1e-9;

/// Whether a fitted point is close enough to the function's, given its parameter first.
type Close<'a, const D: usize> = &'a dyn Fn(f64, &Point<f64, D>, &Point<f64, D>) -> bool;

/// Interpolates `point` between each pair of rising `breaks`, with the same parameter. A piece is
/// halved, at most `depth` times, until it is `close` between its nodes.
pub fn quintics<const D: usize>(
    breaks: &[f64],
    depth: usize,
    point: &mut dyn FnMut(f64) -> Point<f64, D>,
    close: Close<D>,
) -> Result<NurbsCurve<D>, SurfaceError> {
    let (mut knots, mut points) = (vec![breaks[0]; 6], vec![point(breaks[0])]);
    let mut pending: Vec<_> = breaks[1..].iter().rev().map(|&to| (to, point(to), depth)).collect();
    while let Some((to, end, depth)) = pending.pop() {
        let (from, start) = (knots[knots.len() - 1], points[points.len() - 1]);
        let at = |share: f64| from + (to - from) * share;
        let arms = [1, 2, 3, 4, 5].map(|k| if k == 5 { end } else { point(at(NODES[k])) } - start);
        let control =
            |row: [f64; 5]| start + (0..5).fold(SVector::zeros(), |sum, k| sum + arms[k] * row[k]);
        let [a, b, c, d] = TO_BEZIER.map(control);
        let net = [start, a, b, c, d, end];
        let middle = from.midpoint(to);
        let fits = |pair: &[f64]| {
            let share = pair[0].midpoint(pair[1]);
            close(at(share), &de_casteljau(net, share), &point(at(share)))
        };
        if depth == 0 || middle <= from || to <= middle || NODES.windows(2).all(fits) {
            points.extend(&net[1..]);
            knots.extend([to; 5]);
        } else {
            pending.extend([(to, end, depth - 1), (middle, point(middle), depth - 1)]);
        }
    }
    knots.push(breaks[breaks.len() - 1]);
    Ok(NurbsCurve::new(KnotVector::new(5, knots)?, points)?)
}

fn de_casteljau<const D: usize>(mut net: [Point<f64, D>; 6], share: f64) -> Point<f64, D> {
    for width in (1..net.len()).rev() {
        for k in 0..width {
            net[k] += (net[k + 1] - net[k]) * share;
        }
    }
    net[0]
}

/// The ends of a domain, and between them those `cuts` that differ by more than rounding, rising.
pub(crate) fn distinct(mut cuts: Vec<f64>, (start, end): (f64, f64)) -> Vec<f64> {
    let least = HAIRLINE * (end - start);
    cuts.retain(|&t| start < t && t < end - least);
    cuts.push(start);
    cuts.sort_by(f64::total_cmp);
    cuts.dedup_by(|next, kept| *next - *kept < least);
    cuts.push(end);
    cuts
}
