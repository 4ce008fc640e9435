//! Tight bounds and closest points.

use nalgebra::Point;

use crate::control::{bounds, distance_to_segment};
use crate::error::{Result, check_points};
use crate::{Bezier, NurbsCurve};

/// The point of a curve that is closest to another point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Projection<const D: usize> {
    parameter: f64,
    point: Point<f64, D>,
    distance: f64,
}

impl<const D: usize> Projection<D> {
    fn new(parameter: f64, point: Point<f64, D>, target: &Point<f64, D>) -> Self {
        Self { parameter, point, distance: (point - target).norm() }
    }

    /// Its parameter.
    pub fn parameter(&self) -> f64 {
        self.parameter
    }

    /// The point on the curve.
    pub fn point(&self) -> Point<f64, D> {
        self.point
    }

    /// How far the other point is.
    pub fn distance(&self) -> f64 {
        self.distance
    }
}

/// A curve's pieces under a binary tree of boxes, for many searches.
pub(crate) struct Projector<const D: usize> {
    pub(super) pieces: Vec<Bezier<D>>,
    /// Node `i` has the children `2i` and `2i + 1`. The root is 1, and the second half are the pieces.
    pub(super) boxes: Vec<(Point<f64, D>, Point<f64, D>)>,
}

impl<const D: usize> Projector<D> {
    pub fn new(curve: &NurbsCurve<D>) -> Self {
        let pieces = curve.beziers();
        let mut boxes: Vec<_> = pieces.iter().map(|piece| bounds(piece.hull())).collect();
        boxes.extend_from_within(..);
        for i in (1..pieces.len()).rev() {
            let (a, b) = (boxes[2 * i], boxes[2 * i + 1]);
            boxes[i] = (a.0.inf(&b.0), a.1.sup(&b.1));
        }
        Self { pieces, boxes }
    }

    pub fn closest(&self, target: &Point<f64, D>) -> Projection<D> {
        let mut best = Projection::new(self.pieces[0].domain.0, self.pieces[0].start(), target);
        self.search(1, target, &mut best);
        best
    }

    /// The distance to the curve, which is known to be at most `distance`.
    pub fn distance_within(&self, target: &Point<f64, D>, distance: f64) -> f64 {
        let mut best = Projection { parameter: 0.0, point: *target, distance };
        self.search(1, target, &mut best);
        best.distance
    }

    fn search(&self, node: usize, target: &Point<f64, D>, best: &mut Projection<D>) {
        let Some(piece) = node.checked_sub(self.pieces.len()).map(|i| &self.pieces[i]) else {
            let gap = |i: usize| {
                ((target.sup(&self.boxes[i].0).inf(&self.boxes[i].1) - target).norm(), i)
            };
            let (a, b) = (gap(2 * node), gap(2 * node + 1));
            for (gap, child) in if a <= b { [a, b] } else { [b, a] } {
                if gap < best.distance {
                    self.search(child, target, best);
                }
            }
            return;
        };
        if distance_to_segment(target, &piece.start(), &piece.end()) - piece.flatness()
            >= best.distance
        {
            return;
        }
        // The distance is least at an end, or where the offset is square to the curve.
        let slope = (0..D)
            .map(|axis| &piece.numerator(axis, target) * &piece.heading(axis))
            .reduce(|a, b| a + b);
        for t in slope
            .iter()
            .flat_map(|slope| piece.roots(slope))
            .chain([piece.domain.0, piece.domain.1])
        {
            let candidate = Projection::new(t, piece.point(t), target);
            if candidate.distance < best.distance {
                *best = candidate;
            }
        }
    }
}

impl<const D: usize> NurbsCurve<D> {
    /// The least and greatest coordinates of the curve itself, not of its control polygon.
    pub fn bounds(&self) -> (Point<f64, D>, Point<f64, D>) {
        let mut extremes = vec![self.start()];
        for piece in self.beziers() {
            extremes.extend(
                (0..D).flat_map(|axis| piece.roots(&piece.heading(axis))).map(|t| piece.point(t)),
            );
            extremes.push(piece.end());
        }
        bounds(extremes)
    }

    /// The closest point of the whole curve, from all the roots of each span that could hold it.
    pub fn closest_point(&self, target: Point<f64, D>) -> Result<Projection<D>> {
        Ok(self.closest_points(&[target])?[0])
    }

    /// The closest point to each target. After a linear start, each takes about logarithmic time.
    pub fn closest_points(&self, targets: &[Point<f64, D>]) -> Result<Vec<Projection<D>>> {
        check_points("point", targets)?;
        let projector = Projector::new(self);
        Ok(targets.iter().map(|target| projector.closest(target)).collect())
    }

    /// A nearby closest point, by Newton's method from `t`. It is never farther than the point at `t`.
    pub(crate) fn descend(&self, target: &Point<f64, D>, t: f64) -> Projection<D> {
        const STEPS: usize = 12;
        /// A step this small, relative to the distance, changes the distance by its square.
        const SETTLED: f64 = 1e-6;
        let (start, end) = self.domain();
        let mut jet = self.jet::<3>(t);
        let mut best = Projection::new(t, jet[0].into(), target);
        let mut reach = 1.0;
        for _ in 0..STEPS {
            let (offset, speed) = (best.point - target, jet[1].norm_squared());
            let step =
                reach * offset.dot(&jet[1]) / (speed + offset.dot(&jet[2])).max(0.25 * speed);
            let t = (best.parameter - step).clamp(start, end);
            if !step.is_finite()
                || (t - best.parameter).abs() * speed.sqrt() <= SETTLED * best.distance
            {
                break;
            }
            let next = self.jet(t);
            match Projection::new(t, next[0].into(), target) {
                closer if closer.distance < best.distance => (best, jet) = (closer, next),
                _ => reach *= 0.25,
            }
        }
        best
    }
}
