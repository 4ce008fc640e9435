//! Where a curve passes through a coordinate plane.

use nalgebra::Point;

use crate::NurbsCurve;
use crate::control::noise;

impl<const D: usize> NurbsCurve<D> {
    /// The rising parameters at which coordinate `axis` passes through any of `values`, which
    /// rise too. A touch may count, and a span that stays at a value gives both its ends. An axis
    /// that the curve does not have gives none.
    pub fn crossings(&self, axis: usize, values: &[f64]) -> Vec<f64> {
        if values.is_empty() || axis >= D {
            return Vec::new();
        }
        let (noise, mut found) = (noise(self.points()), Vec::new());
        for piece in self.knots().spans().map(|span| self.bezier(span)) {
            let coordinates = || piece.hull().map(|point| point[axis]);
            let low = coordinates().fold(f64::INFINITY, f64::min);
            let high = coordinates().fold(f64::NEG_INFINITY, f64::max);
            let reached = values[values.partition_point(|&value| value < low - noise)..].iter();
            for &value in reached.take_while(|&&value| value <= high + noise) {
                if high - low <= noise {
                    found.extend([piece.domain.0, piece.domain.1]);
                } else {
                    found.extend(piece.roots(&piece.numerator(axis, &Point::from([value; D]))));
                }
            }
        }
        found.sort_by(f64::total_cmp);
        found.dedup();
        found
    }
}
