//! Tight bounds and closest points.

use nalgebra::Point;

use crate::control::distance_to_segment;
use crate::error::{Result, check_points};
use crate::{Bezier, Bounds, BoxTree, NurbsCurve};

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

/// A curve made ready for many searches for its closest point.
#[derive(Clone, Debug)]
pub struct Projector<const D: usize> {
    pub(super) pieces: Vec<Bezier<D>>,
    pub(super) boxes: BoxTree<D>,
}

impl<const D: usize> Projector<D> {
    /// Cuts the curve into Bézier pieces, and indexes them.
    pub fn new(curve: &NurbsCurve<D>) -> Self {
        let pieces = curve.beziers();
        Self { boxes: BoxTree::new(pieces.iter().map(Bezier::control_box)), pieces }
    }

    /// The closest point of the whole curve to a finite `target`, in about logarithmic time.
    pub fn closest(&self, target: &Point<f64, D>) -> Projection<D> {
        let start = Projection::new(self.pieces[0].domain.0, self.pieces[0].start(), target);
        self.improve(start, target)
    }

    /// The closest point, if it is nearer than `distance`. A small distance makes this quick.
    pub fn closest_within(&self, target: &Point<f64, D>, distance: f64) -> Option<Projection<D>> {
        let found = self.improve(Projection { parameter: 0.0, point: *target, distance }, target);
        (found.distance < distance).then_some(found)
    }

    /// The distance to the curve, which is known to be at most `distance`.
    pub(crate) fn distance_within(&self, target: &Point<f64, D>, distance: f64) -> f64 {
        self.closest_within(target, distance).map_or(distance, |found| found.distance)
    }

    fn improve(&self, mut best: Projection<D>, target: &Point<f64, D>) -> Projection<D> {
        self.boxes.nearest(target, best.distance, |piece| {
            Self::search(&self.pieces[piece], target, &mut best);
            best.distance
        });
        best
    }

    fn search(piece: &Bezier<D>, target: &Point<f64, D>, best: &mut Projection<D>) {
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
        Bounds::of(&extremes).corners().into()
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

    /// A locally closest point, by Newton's method from `t`. It is never farther than the point
    /// at `t`, but another part of the curve may be nearer.
    pub fn closest_from(&self, target: &Point<f64, D>, t: f64) -> Projection<D> {
        const STEPS: usize = 12;
        /// A step this small, relative to the distance, changes the distance by its square.
        const SETTLED: f64 = 1e-6;
        let (start, end) = self.domain();
        let mut jet = self.jet::<3>(t);
        let mut best = Projection::new(t, jet[0].into(), target);
        let (mut reach, rounding) = (1.0, Bounds::from(*target).rounding());
        for _ in 0..STEPS {
            let (offset, speed) = (best.point - target, jet[1].norm_squared());
            let step =
                reach * offset.dot(&jet[1]) / (speed + offset.dot(&jet[2])).max(0.25 * speed);
            let t = (best.parameter - step).clamp(start, end);
            if !step.is_finite()
                || (t - best.parameter).abs() * speed.sqrt() <= SETTLED * best.distance + rounding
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
