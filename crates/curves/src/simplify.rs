//! Fewer knots or a lower degree, within a tolerance.

use std::iter::repeat_n;

use nalgebra::{Point, Point1};

use crate::error::{CurveError, Result, check_enough, check_positive};
use crate::fit::Problem;
use crate::{KnotVector, NurbsCurve, compatible};

impl<const D: usize> NurbsCurve<D> {
    /// The curve, clamped, with the inner knot `t` occurring `times` fewer times. It is refused unless
    /// a bound shows that no point moves more than `tolerance`. The ends stay.
    pub fn remove_knot(&self, t: f64, times: usize, tolerance: f64) -> Result<Self> {
        let (start, end) = self.domain();
        let mut inner = self.knots().between(start, end).to_vec();
        check_enough(
            "inner knots of that value",
            times,
            inner.iter().filter(|&&knot| knot == t).count(),
        )?;
        let first = inner.partition_point(|&knot| knot < t);
        inner.drain(first..first + times);
        self.refit(KnotVector::clamped_on(self.degree(), (start, end), inner)?, tolerance)
    }

    /// The curve, clamped, on the same spans with its degree lowered `by` steps. It is refused unless
    /// a bound shows that no point moves more than `tolerance`. The ends stay.
    pub fn reduced(&self, by: usize, tolerance: f64) -> Result<Self> {
        let (start, end) = self.domain();
        let runs = self.knots().between(start, end).chunk_by(|a, b| a == b);
        let inner = runs.flat_map(|run| repeat_n(run[0], run.len().saturating_sub(by).max(1)));
        self.refit(
            KnotVector::clamped_on(self.degree().saturating_sub(by), (start, end), inner)?,
            tolerance,
        )
    }

    /// `count` parameters in each span, at Chebyshev's nodes, which keep the greatest error low.
    fn inner_parameters(&self, count: usize) -> Vec<f64> {
        let share =
            |i: usize| 0.5 - 0.5 * (std::f64::consts::PI * (i as f64 + 0.5) / count as f64).cos();
        let t = self.knots().knots();
        self.knots()
            .spans()
            .flat_map(|s| (0..count).map(move |i| t[s] + share(i) * (t[s + 1] - t[s])))
            .collect()
    }

    /// Least squares on the homogeneous curve.
    fn refit(&self, knots: KnotVector, tolerance: f64) -> Result<Self> {
        check_positive("the tolerance", tolerance)?;
        let ((start, end), origin) = (self.domain(), self.start());
        let t = [&[start][..], &self.inner_parameters(self.degree() + 2), &[end]].concat();
        let weight = |t: f64| Point1::new(self.blossom(self.knots().span(t), |_| t).weight);
        let weights: Vec<_> = t.iter().map(|&t| weight(t)).collect();
        let points: Vec<Point<f64, D>> =
            t.iter().zip(&weights).map(|(&t, w)| ((self.point(t) - origin) * w.x).into()).collect();
        let weights: Vec<_> =
            Problem::plain(&weights).solve(&knots, &t)?.points().iter().map(|w| w.x).collect();
        if weights.iter().any(|&w| w <= 0.0) {
            return Err(CurveError::Tolerance { tolerance, error: f64::INFINITY });
        }
        let numerator = Problem::plain(&points).solve(&knots, &t)?;
        let points =
            numerator.points().iter().zip(&weights).map(|(p, &w)| origin + p.coords / w).collect();
        let curve = if self.is_rational() {
            Self::rational(knots, points, weights)?
        } else {
            Self::new(knots, points)?
        };
        match self.distance_bound(&curve)? {
            error if error <= tolerance => Ok(curve),
            error => Err(CurveError::Tolerance { tolerance, error }),
        }
    }

    /// A bound on the distance between points of equal parameter, from control points on common knots.
    fn distance_bound(&self, other: &Self) -> Result<f64> {
        let both = compatible(&[self.refined(&self.inner_parameters(4))?, other.clone()])?;
        let piece = |(a, b): (crate::Bezier<D>, crate::Bezier<D>)| {
            let [low, high] = b.control_box().corners();
            let lightest = a.controls.iter().map(|c| c.weight).fold(f64::INFINITY, f64::min);
            let pairs = a.controls.iter().zip(&b.controls);
            let moved = pairs.map(|(a, b)| {
                a.weight * (a.point - b.point).norm()
                    + (a.weight - b.weight).abs() * (high - low).norm()
            });
            moved.fold(0.0, f64::max) / lightest
        };
        Ok(both[0].beziers().into_iter().zip(both[1].beziers()).map(piece).fold(0.0, f64::max))
    }
}
