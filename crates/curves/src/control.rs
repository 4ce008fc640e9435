//! Weighted control points, and the small geometry that bounds are made of.

use nalgebra::Point;
use smallvec::SmallVec;

use crate::Bounds;
use crate::rounding::ROUNDING;

/// Working space for one span, on the stack at usual degrees.
pub(crate) type Scratch<T> = SmallVec<[T; 8]>;

/// Points closer than this share of a curve's size count as one.
const COINCIDENT: f64 = 1e-9;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Control<const D: usize> {
    pub point: Point<f64, D>,
    pub weight: f64,
}

impl<const D: usize> Control<D> {
    /// Linear interpolation of the homogeneous points. It is done in Cartesian form so that ends
    /// and coincident points, such as poles, stay exact.
    #[inline]
    pub fn mix(self, other: Self, t: f64) -> Self {
        if t == 0.0 {
            return self;
        } else if t == 1.0 {
            return other;
        }
        let (weight, share) = if self.weight == other.weight {
            (self.weight, t)
        } else {
            let weight = (1.0 - t) * self.weight + t * other.weight;
            (weight, t * other.weight / weight)
        };
        Self { point: self.point + (other.point - self.point) * share, weight }
    }
}

/// The length that rounding alone can account for among these points.
pub(crate) fn noise<const D: usize>(points: &[Point<f64, D>]) -> f64 {
    ROUNDING * points.iter().map(|p| p.coords.amax()).fold(0.0, f64::max)
}

/// The distance within which two of these points count as one.
pub(crate) fn coincidence<const D: usize>(points: &[Point<f64, D>]) -> f64 {
    let bounds = Bounds::of(points);
    COINCIDENT * bounds.diagonal() + bounds.rounding()
}

pub(crate) fn distance_to_segment<const D: usize>(
    p: &Point<f64, D>,
    a: &Point<f64, D>,
    b: &Point<f64, D>,
) -> f64 {
    let (chord, offset) = (b - a, p - a);
    let along = offset.dot(&chord);
    let t = if along > 0.0 { (along / chord.norm_squared()).min(1.0) } else { 0.0 };
    (offset - chord * t).norm()
}
