//! Integrals over the part of its domain that a face keeps.

use batten_curves::quadrature::integrate;

use super::lift::smooth_ranges;
use crate::{Direction, Face};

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
            spans
                .map(|span| {
                    integrate(&|s| f(s, v), (span[0].0, span[1].0.min(u)), tolerance, MOST_DEPTH)
                })
                .sum()
        };
        let mut total = 0.0;
        for curve in self.loops.iter().flat_map(|ring| ring.curves()) {
            let flux = |t: f64| {
                let (at, rise) = (curve.point(t), curve.derivative(t).y);
                if rise == 0.0 { 0.0 } else { along_u(at.x, at.y) * rise }
            };
            for range in smooth_ranges(&self.surface, curve).windows(2) {
                total += integrate(&flux, (range[0], range[1]), tolerance, MOST_DEPTH);
            }
        }
        total
    }
}
