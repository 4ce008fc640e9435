//! The parameters of points that lie on a NURBS surface, or very near it.
//!
//! Along an edge each point is close to the last, so Gauss–Newton from there is enough. Where that
//! ends too far away, the spans whose boxes are near are sampled for better starts.

use std::cell::OnceCell;

use batten_curves::BoxTree;
use nalgebra::{Point2, Point3, Vector2};

use crate::{Direction, NurbsSurface};

/// Gauss–Newton converges in a few steps at a regular point, and halves the error beside a pole.
const MOST_STEPS: usize = 40;
/// A step that is this share of the distance changes the distance by its square.
const SETTLED: f64 = 1e-4;
/// The share of the diagonal that is added to the normal equations, for singular points.
const DAMPING: f64 = 1e-12;

pub(super) struct Locator<'a> {
    pub surface: &'a NurbsSurface,
    periods: [Option<f64>; 2],
    spans: OnceCell<(Vec<[usize; 2]>, BoxTree<3>)>,
}

impl<'a> Locator<'a> {
    pub fn new(surface: &'a NurbsSurface, periods: [Option<f64>; 2]) -> Self {
        Self { surface, periods, spans: OnceCell::new() }
    }

    pub fn point(&self, at: Point2<f64>) -> Point3<f64> {
        let [u, v] = self.wrapped(at);
        self.surface.point(u, v)
    }

    /// The same place in the first period.
    fn wrapped(&self, at: Point2<f64>) -> [f64; 2] {
        [0, 1].map(|k| match (self.periods[k], self.surface.domain(Direction::BOTH[k])) {
            (Some(period), (low, high)) if at[k] < low || high < at[k] => {
                low + (at[k] - low).rem_euclid(period)
            }
            _ => at[k],
        })
    }

    /// The closest place. One found from `near` is taken if it is within `expected`, or if no other
    /// is much closer: so an edge stays on one sheet of a surface that overlaps itself.
    pub fn locate(
        &self,
        target: &Point3<f64>,
        near: Option<Point2<f64>>,
        expected: f64,
    ) -> Point2<f64> {
        let start =
            near.unwrap_or_else(|| Direction::BOTH.map(|way| self.surface.domain(way).0).into());
        let (mut best, distance) = self.descend(target, start);
        if distance <= expected {
            return best;
        }
        let (spans, boxes) = self.spans.get_or_init(|| {
            let spans = self.surface.spans();
            let boxes = BoxTree::new(spans.iter().map(|&first| self.surface.span_bounds(first)));
            (spans, boxes)
        });
        let mut within = if near.is_some() { distance / 2.0 } else { distance };
        boxes.nearest(target, within, |span| {
            let (at, distance) = self.descend(target, self.nearest_sample(spans[span], target));
            if distance < within {
                (best, within) = (at, distance);
            }
            if within <= expected { 0.0 } else { within }
        });
        best
    }

    fn nearest_sample(&self, first: [usize; 2], target: &Point3<f64>) -> Point2<f64> {
        let ranges = self.surface.ranges(first);
        let [us, vs] = [0, 1].map(|k| {
            let ((from, to), count) = (ranges[k], self.surface.degree(Direction::BOTH[k]) + 1);
            (0..count).map(move |i| from + (to - from) * (i as f64 + 0.5) / count as f64)
        });
        let samples = vs.flat_map(|v| us.clone().map(move |u| Point2::new(u, v)));
        let samples = samples.map(|at| ((self.point(at) - target).norm_squared(), at));
        samples.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(Point2::origin(), |(_, at)| at)
    }

    /// A locally closest place, and its distance.
    fn descend(&self, target: &Point3<f64>, mut at: Point2<f64>) -> (Point2<f64>, f64) {
        let frame = |at: Point2<f64>| {
            let [u, v] = self.wrapped(at);
            let (point, tangents) = self.surface.point_and_tangents(u, v);
            (target - point, tangents)
        };
        let limits = Direction::BOTH.map(|way| self.surface.domain(way));
        let inside = |at: Point2<f64>| {
            let kept = |k: usize| match self.periods[k] {
                Some(_) => at[k],
                None => at[k].clamp(limits[k].0, limits[k].1),
            };
            Point2::new(kept(0), kept(1))
        };
        let ((mut offset, mut tangents), mut reach) = (frame(at), 1.0);
        for _ in 0..MOST_STEPS {
            let [du, dv] = tangents;
            let slope = Vector2::new(offset.dot(&du), offset.dot(&dv));
            let [uu, vv] = [du, dv].map(|d| d.norm_squared() * (1.0 + DAMPING) + f64::MIN_POSITIVE);
            let uv = du.dot(&dv);
            let mut step = Vector2::new(vv * slope.x - uv * slope.y, uu * slope.y - uv * slope.x)
                / (uu * vv - uv * uv);
            // At a border that the step would cross, only the other parameter is free.
            let blocked =
                |k: usize| !step[k].is_finite() || inside(at + step)[k] == at[k] && step[k] != 0.0;
            if blocked(0) || blocked(1) {
                let alone = Vector2::new(slope.x / uu, slope.y / vv);
                let moved = inside(at + alone) - at;
                let k = usize::from(moved.y * slope.y > moved.x * slope.x);
                step = Vector2::ith(k, alone[k]);
            }
            // A long step on a closed surface would lose count of its turns.
            let widths = (0..2).map(|k| 4.0 * step[k].abs() / (limits[k].1 - limits[k].0));
            let next = inside(at + step * (reach / widths.fold(1.0, f64::max)));
            let length = (du * (next.x - at.x) + dv * (next.y - at.y)).norm();
            if length.is_nan() || length <= SETTLED * offset.norm() + self.surface.bounds.rounding()
            {
                break;
            }
            match frame(next) {
                closer if closer.0.norm_squared() < offset.norm_squared() => {
                    (at, (offset, tangents), reach) = (next, closer, (2.0 * reach).min(1.0));
                }
                _ => reach /= 4.0,
            }
        }
        (at, offset.norm())
    }
}
