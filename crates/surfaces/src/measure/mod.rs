//! Curvature, closest points, area and volume.

mod closest;
mod curvature;
mod extent;
mod integrals;
mod locate;

pub use closest::SurfacePoint;
pub(crate) use closest::closest_in_spans;
pub use curvature::Curvature;
pub(crate) use locate::Locator;

use batten_curves::{Bounds, KnotVector};
use nalgebra::Point3;

use crate::{Direction, NurbsSurface};

impl NurbsSurface {
    /// Each pair of spans that are not empty, as the indices of their first control points.
    pub(crate) fn spans(&self) -> Vec<[usize; 2]> {
        let [along_u, along_v] = Direction::BOTH.map(|direction| {
            let knots = self.knots(direction);
            let breaks = knots.breaks();
            let starts = breaks[..breaks.len() - 1].iter();
            starts.map(|&(t, _)| knots.span(t) - knots.degree()).collect::<Vec<_>>()
        });
        along_v.iter().flat_map(|&j| along_u.iter().map(move |&i| [i, j])).collect()
    }

    /// The places in the net of the control points that act on a pair of spans.
    pub(crate) fn acting(&self, [i, j]: [usize; 2]) -> impl Iterator<Item = usize> + Clone {
        let row = move |j| {
            (i..=i + self.degree(Direction::U)).map(move |i| self.index(Direction::U, i, j))
        };
        (j..=j + self.degree(Direction::V)).flat_map(row)
    }

    /// The box of those control points.
    pub(crate) fn span_bounds(&self, first: [usize; 2]) -> Bounds<3> {
        self.acting(first).map(|k| self.points()[k]).collect()
    }

    /// The parameter ranges of a pair of spans.
    pub(crate) fn ranges(&self, first: [usize; 2]) -> [(f64, f64); 2] {
        Direction::BOTH.map(|direction| {
            let span = first[direction as usize] + self.degree(direction);
            (self.knots(direction).knots()[span], self.knots(direction).knots()[span + 1])
        })
    }

    /// The surface over one pair of spans, as seen from `origin`. Its parameters start at 0, where
    /// even the narrowest span has all its digits.
    fn patch(&self, first: [usize; 2], origin: &Point3<f64>) -> Option<Self> {
        let [u, v] = Direction::BOTH.map(|direction| {
            let p = self.degree(direction);
            let knots = &self.knots(direction).knots()[first[direction as usize]..][..2 * p + 2];
            KnotVector::new(p, knots.iter().map(|t| t - knots[p]).collect()).ok()
        });
        let points = self.acting(first).map(|k| self.points()[k] - origin.coords).collect();
        let weights =
            self.weights().map(|weights| self.acting(first).map(|k| weights[k]).collect());
        Self::checked([u?, v?], points, weights).ok()
    }
}
