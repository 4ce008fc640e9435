//! Weighted control points, and the small geometry that bounds are made of.

use nalgebra::{Point, SVector};
use smallvec::SmallVec;

/// Working space for one span, on the stack at usual degrees.
pub(crate) type Scratch<T> = SmallVec<[T; 8]>;

/// Points closer than this share of a curve's size count as one.
const COINCIDENT: f64 = 1e-9;

/// The relative error that a chain of corner cuts may leave in a coordinate.
const ROUNDING: f64 = 16.0 * f64::EPSILON;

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

/// The least and greatest coordinates.
pub(crate) fn bounds<const D: usize>(
    points: impl IntoIterator<Item = Point<f64, D>>,
) -> (Point<f64, D>, Point<f64, D>) {
    let far = Point::from(SVector::repeat(f64::INFINITY));
    points.into_iter().fold((far, -far), |(low, high), p| (low.inf(&p), high.sup(&p)))
}

/// The length that rounding alone can account for among these points.
pub(crate) fn noise<const D: usize>(points: &[Point<f64, D>]) -> f64 {
    ROUNDING * points.iter().map(|p| p.coords.amax()).fold(0.0, f64::max)
}

/// The distance within which two of these points count as one.
pub(crate) fn coincidence<const D: usize>(points: &[Point<f64, D>]) -> f64 {
    let (low, high) = bounds(points.iter().copied());
    COINCIDENT * (high - low).norm() + noise(&[low, high])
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
