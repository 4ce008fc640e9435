//! Axis-aligned boxes.

use nalgebra::{Point, SVector};

use crate::rounding::{GATHERED_ROUNDING, ROUNDING};

/// Points closer than this share of a shape's size are one point: files often keep six digits.
const RESOLUTION: f64 = 1e-6;

/// An axis-aligned box. Collect points, or other boxes, to get the least one that holds them.
///
/// ```
/// # use batten_curves::Bounds;
/// # use nalgebra::Point2;
/// let bounds = Bounds::of(&[Point2::new(0.0, 4.0), Point2::new(3.0, 0.0)]);
/// assert_eq!(bounds.diagonal(), 5.0);
/// assert_eq!(bounds.distance(&Point2::new(5.0, 1.0)), 2.0);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds<const D: usize> {
    /// The least coordinates.
    pub low: Point<f64, D>,
    /// The greatest coordinates.
    pub high: Point<f64, D>,
}

impl<const D: usize> Bounds<D> {
    /// The box of no points. It has no size, and is infinitely far from everything.
    #[inline]
    pub fn empty() -> Self {
        Self { low: Point::from([f64::INFINITY; D]), high: Point::from([f64::NEG_INFINITY; D]) }
    }

    /// The least box that holds the points.
    #[inline]
    pub fn of<'a>(points: impl IntoIterator<Item = &'a Point<f64, D>>) -> Self {
        points.into_iter().copied().collect()
    }

    /// Whether it holds no point.
    #[inline]
    pub fn is_empty(&self) -> bool {
        (0..D).any(|k| self.low[k] > self.high[k])
    }

    /// The lowest and the highest corner.
    #[inline]
    pub fn corners(&self) -> [Point<f64, D>; 2] {
        [self.low, self.high]
    }

    /// The least box that holds both.
    #[inline]
    pub fn union(mut self, other: Self) -> Self {
        for k in 0..D {
            self.low[k] = self.low[k].min(other.low[k]);
            self.high[k] = self.high[k].max(other.high[k]);
        }
        self
    }

    /// The box with every side moved out by `margin`.
    #[inline]
    pub fn grown(self, margin: f64) -> Self {
        Self { low: self.low.map(|x| x - margin), high: self.high.map(|x| x + margin) }
    }

    /// The middle.
    #[inline]
    pub fn centre(&self) -> Point<f64, D> {
        nalgebra::center(&self.low, &self.high)
    }

    /// The length of each side.
    #[inline]
    pub fn size(&self) -> SVector<f64, D> {
        (self.high - self.low).map(|side| side.max(0.0))
    }

    /// The distance between opposite corners.
    #[inline]
    pub fn diagonal(&self) -> f64 {
        self.size().norm()
    }

    /// Whether the point is inside, or on the border.
    #[inline]
    pub fn contains(&self, point: &Point<f64, D>) -> bool {
        (0..D).all(|k| self.low[k] <= point[k] && point[k] <= self.high[k])
    }

    /// Whether the two have a point in common.
    #[inline]
    pub fn overlaps(&self, other: &Self) -> bool {
        (0..D).all(|k| self.low[k] <= other.high[k] && other.low[k] <= self.high[k])
    }

    /// How far the point is from the box; 0 inside.
    #[inline]
    pub fn distance(&self, point: &Point<f64, D>) -> f64 {
        let outside = |k: usize| (self.low[k] - point[k]).max(point[k] - self.high[k]).max(0.0);
        (0..D).map(|k| outside(k) * outside(k)).sum::<f64>().sqrt()
    }

    /// The largest magnitude of a coordinate.
    #[inline]
    #[doc(hidden)]
    pub fn reach(&self) -> f64 {
        (0..D).fold(0.0, |most: f64, k| most.max(-self.low[k]).max(self.high[k]))
    }

    /// The length that the rounding of one operation can account for in this box.
    #[inline]
    #[doc(hidden)]
    pub fn rounding(&self) -> f64 {
        ROUNDING * self.reach()
    }

    /// The distance within which two points of a shape with this box count as one: a millionth of
    /// its size, plus the rounding that its coordinates gather.
    #[inline]
    pub fn resolution(&self) -> f64 {
        RESOLUTION * self.diagonal() + GATHERED_ROUNDING * self.reach()
    }

    /// The accuracy of a fit that stands in for exact geometry in this box: a thousandth of the
    /// [`resolution`](Self::resolution), but above rounding.
    #[inline]
    #[doc(hidden)]
    pub fn accuracy(&self) -> f64 {
        1e-3 * self.resolution() + 2.0 * GATHERED_ROUNDING * self.reach()
    }
}

impl<const D: usize> From<Point<f64, D>> for Bounds<D> {
    #[inline]
    fn from(point: Point<f64, D>) -> Self {
        Self { low: point, high: point }
    }
}

impl<const D: usize> From<[Point<f64, D>; 2]> for Bounds<D> {
    /// From the lowest and the highest corner.
    #[inline]
    fn from([low, high]: [Point<f64, D>; 2]) -> Self {
        Self { low, high }
    }
}

impl<const D: usize, T: Into<Self>> FromIterator<T> for Bounds<D> {
    #[inline]
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        items.into_iter().fold(Self::empty(), |bounds, item| bounds.union(item.into()))
    }
}
