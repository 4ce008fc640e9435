//! The knots of splines as CAD programs write them, made valid without changing the shape.

use batten_curves::{Bounds, KnotVector};
use nalgebra::Point3;

use crate::error::Result;

/// Knots that differ by less than this share of their range are one knot, rounded in two ways.
const SAME_KNOT: f64 = 1e-12;
/// Pieces that were written apart meet if they are within this share of the spline's size.
const SAME_POINT: f64 = 1e-4;

/// Valid knots for one direction of a spline, and which of the file's control points go with them.
pub(crate) struct MendedKnots {
    pub knots: KnotVector,
    /// The file's index of each control point.
    pub kept: Vec<usize>,
}

impl MendedKnots {
    /// Takes all the knots for `count` control points. A knot may be repeated so often that a
    /// control point has no effect, which is then dropped. A closed spline may be given by one
    /// period of its knots and points.
    pub fn new(degree: usize, mut knots: Vec<f64>, count: usize) -> Result<Self> {
        let range = knots.last().zip(knots.first()).map_or(0.0, |(last, first)| last - first);
        for i in 1..knots.len() {
            if (knots[i] - knots[i - 1]).abs() <= SAME_KNOT * range {
                knots[i] = knots[i - 1];
            }
        }
        let mut kept: Vec<usize> = (0..count).collect();
        let repeats = knots.iter().take_while(|&&knot| knot == knots[0]).count();
        if (1..=degree).contains(&repeats) && knots.len() == count + repeats && count > 0 {
            let (period, lead) = (&knots[..count], (degree + 1 - repeats) as isize);
            let length = count as isize;
            let unrolled = |i: isize| {
                period[i.rem_euclid(length) as usize] + range * i.div_euclid(length) as f64
            };
            kept = (0..count + lead as usize).map(|i| i % count).collect();
            knots = (-lead..length + degree as isize + 1).map(unrolled).collect();
        } else if knots.len() == count + degree + 1 {
            kept.retain(|&i| knots[i] != knots[i + degree + 1]);
            knots = kept.iter().copied().chain(count..knots.len()).map(|i| knots[i]).collect();
        } else {
            let (what, expected, found) = ("knots", count + degree + 1, knots.len());
            return Err(batten_curves::CurveError::Count { what, expected, found }.into());
        }
        Ok(Self { knots: KnotVector::new(degree, knots)?, kept })
    }

    /// Closes the tears that rounding leaves at knots of full multiplicity. In `points`, steps in
    /// this direction are `stride` apart.
    pub fn close_tears(&self, points: &mut [Point3<f64>], stride: usize) {
        let (knots, degree) = (self.knots.knots(), self.knots.degree());
        let is_torn = |i: usize| i > 0 && knots[i] == knots[i + degree];
        if !(0..self.kept.len()).any(is_torn) {
            return;
        }
        let allowed = SAME_POINT * Bounds::of(&*points).diagonal();
        for i in (0..points.len()).filter(|i| is_torn(i / stride % self.kept.len())) {
            if (points[i] - points[i - stride]).norm() <= allowed {
                points[i] = points[i - stride];
            }
        }
    }
}
