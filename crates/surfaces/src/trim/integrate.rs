//! Integrals over the part of its domain that a face keeps.

use batten_curves::Bounds;
use batten_curves::quadrature::integrate;

use super::lift::smooth_ranges;
use crate::{Direction, Face};

/// Halvings of one span.
const MOST_DEPTH: usize = 24;

impl Face {
    /// The integral of `f` over the inside of the face's loops, with an estimated error of about
    /// `tolerance` for each span; or with none, by one Gauss rule for each.
    ///
    /// By Green's theorem it is the integral of F dv round the loops, where F is that of f along u.
    pub(crate) fn integrate(&self, tolerance: Option<f64>, f: &dyn Fn(f64, f64) -> f64) -> f64 {
        let (tolerance, depth) = tolerance.map_or((0.0, 0), |tolerance| (tolerance, MOST_DEPTH));
        let knots = self.surface.knots(Direction::U).breaks();
        let (bottom, top) = self.surface.domain(Direction::V);
        let curves = || self.loops.iter().flat_map(|ring| ring.curves());
        let least = Bounds::of(curves().flat_map(|curve| curve.points())).low.x;
        let along_u = |u: f64, v: f64| -> f64 {
            let spans = knots.windows(2).map(|span| (span[0].0.max(least), span[1].0.min(u)));
            let of_span = |span| integrate(&|s| f(s, v), span, tolerance / (top - bottom), depth);
            spans.filter(|(from, to)| from < to).map(of_span).sum()
        };
        let mut total = 0.0;
        for curve in curves().filter(|curve| Bounds::of(curve.points()).size().y > 0.0) {
            let flux = |t: f64| {
                let at = curve.point(t);
                along_u(at.x, at.y) * curve.derivative(t).y
            };
            for range in smooth_ranges(&self.surface, curve).windows(2) {
                total += integrate(&flux, (range[0], range[1]), tolerance, depth);
            }
        }
        total
    }
}
