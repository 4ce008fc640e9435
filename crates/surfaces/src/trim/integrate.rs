//! Integrals over the part of its domain that a face keeps.

use super::lift::smooth_ranges;
use crate::{Direction, Face};

/// Five-point Gauss–Legendre nodes and weights on [−1, 1], exact to degree 9.
pub(crate) const GAUSS: [(f64, f64); 5] = [
    (-0.906179845938664, 0.236926885056189),
    (-0.538469310105683, 0.478628670499366),
    (0.0, 128.0 / 225.0),
    (0.538469310105683, 0.478628670499366),
    (0.906179845938664, 0.236926885056189),
];
/// Halvings of one span.
const MOST_DEPTH: usize = 24;

impl Face {
    /// The integral of `f` over the inside of the face's loops, with an estimated error of about
    /// `tolerance` for each span.
    ///
    /// By Green's theorem it is the integral of F dv round the loops, where F is that of f along u.
    pub(crate) fn integrate(&self, tolerance: f64, f: impl Fn(f64, f64) -> f64) -> f64 {
        let knots = self.surface.knots(Direction::U).breaks();
        let (bottom, top) = self.surface.domain(Direction::V);
        let along_u = |u: f64, v: f64| -> f64 {
            let spans = knots.windows(2).take_while(|span| span[0].0 < u);
            let tolerance = tolerance / (top - bottom);
            spans.map(|span| adaptive(&|s| f(s, v), span[0].0, span[1].0.min(u), tolerance)).sum()
        };
        let mut total = 0.0;
        for curve in self.loops.iter().flat_map(|ring| ring.curves()) {
            let flux = |t: f64| {
                let (at, rise) = (curve.point(t), curve.derivative(t).y);
                if rise == 0.0 { 0.0 } else { along_u(at.x, at.y) * rise }
            };
            for range in smooth_ranges(&self.surface, curve).windows(2) {
                total += adaptive(&flux, range[0], range[1], tolerance);
            }
        }
        total
    }
}

fn adaptive(f: &impl Fn(f64) -> f64, from: f64, to: f64, tolerance: f64) -> f64 {
    let rule = |a: f64, b: f64| -> f64 {
        let half = 0.5 * (b - a);
        GAUSS.iter().map(|(x, weight)| half * weight * f(a + half * (1.0 + x))).sum()
    };
    let (mut total, mut pending) = (0.0, vec![(from, to, rule(from, to), 0)]);
    while let Some((a, b, whole, depth)) = pending.pop() {
        let middle = a.midpoint(b);
        let (first, second) = (rule(a, middle), rule(middle, b));
        if depth < MOST_DEPTH && (first + second - whole).abs() > tolerance {
            pending.extend([(a, middle, first, depth + 1), (middle, b, second, depth + 1)]);
        } else {
            total += first + second;
        }
    }
    total
}
