//! The parameters of points that lie on a NURBS surface, or very near it.
//!
//! Along an edge each point is close to the last, so Gauss–Newton from there is enough. Where that
//! ends too far away, the spans whose boxes are near are sampled for better starts.

use batten_curves::BoxTree;
use nalgebra::{Point2, Point3, Vector2, Vector3};

use crate::lazy::Lazy;
use crate::{Direction, NurbsSurface};

/// Gauss–Newton converges in a few steps at a regular point, and halves the error beside a pole.
const MOST_STEPS: usize = 40;
/// A step that is this share of the distance changes the distance by its square.
const SETTLED: f64 = 1e-4;
/// A longer step than this share of the domain would lose count of its turns on a closed surface.
const LONGEST_STEP: f64 = 0.25;
/// The share of the diagonal that is added to the normal equations, for singular points.
const DAMPING: f64 = 1e-12;

pub(crate) struct Locator<'a> {
    pub surface: &'a NurbsSurface,
    periods: [Option<f64>; 2],
    spans: Lazy<(Vec<[usize; 2]>, BoxTree<3>)>,
}

impl<'a> Locator<'a> {
    pub fn new(surface: &'a NurbsSurface, periods: [Option<f64>; 2]) -> Self {
        Self { surface, periods, spans: Lazy::default() }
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
        let (mut best, offset, _) = self.descend(target, start);
        let distance = offset.norm();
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
            let (at, offset, _) = self.descend(target, self.nearest_sample(spans[span], target));
            if offset.norm() < within {
                (best, within) = (at, offset.norm());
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

    /// A locally closest place, the offset from there to the target, and the tangents there.
    pub fn descend(
        &self,
        target: &Point3<f64>,
        mut at: Point2<f64>,
    ) -> (Point2<f64>, Vector3<f64>, [Vector3<f64>; 2]) {
        let frame = |at: Point2<f64>| {
            let [u, v] = self.wrapped(at);
            let (point, tangents) = self.surface.point_and_tangents(u, v);
            (target - point, tangents)
        };
        let limits = Direction::BOTH.map(|way| self.surface.domain(way));
        let ((mut offset, mut tangents), mut reach) = (frame(at), LONGEST_STEP);
        let widths = Vector2::from(limits.map(|(low, high)| high - low));
        for _ in 0..MOST_STEPS {
            let room = [0, 1].map(|k| {
                let ((low, high), most) = (limits[k], reach * widths[k]);
                match self.periods[k] {
                    Some(_) => (-most, most),
                    None => ((low - at[k]).clamp(-most, 0.0), (high - at[k]).clamp(0.0, most)),
                }
            });
            let step = best_step(&offset, &tangents, room);
            let length = (tangents[0] * step.x + tangents[1] * step.y).norm();
            if length.is_nan() || length <= SETTLED * offset.norm() + self.surface.bounds.rounding()
            {
                break;
            }
            let mut next = at + step;
            for k in (0..2).filter(|&k| self.periods[k].is_none()) {
                next[k] = next[k].max(limits[k].0).min(limits[k].1);
            }
            match frame(next) {
                closer if closer.0.norm_squared() < offset.norm_squared() => {
                    (at, (offset, tangents)) = (next, closer);
                    reach = (2.0 * reach).min(LONGEST_STEP);
                }
                _ => reach = step.component_div(&widths).amax() / 4.0,
            }
        }
        (at, offset, tangents)
    }
}

/// The step, within the `room` of each parameter, that comes closest to `offset` along the tangents.
///
/// At a pole one tangent is rounding, and the step that it asks for is vast. Bounding each
/// parameter by itself leaves the other one free to lead away from there.
fn best_step(
    offset: &Vector3<f64>,
    [du, dv]: &[Vector3<f64>; 2],
    room: [(f64, f64); 2],
) -> Vector2<f64> {
    let slope = Vector2::new(offset.dot(du), offset.dot(dv));
    let squares @ [uu, vv] =
        [du, dv].map(|d| d.norm_squared() * (1.0 + DAMPING) + f64::MIN_POSITIVE);
    let uv = du.dot(dv);
    let free = Vector2::new(vv * slope.x - uv * slope.y, uu * slope.y - uv * slope.x)
        / (uu * vv - uv * uv);
    if (0..2).all(|k| (room[k].0..=room[k].1).contains(&free[k])) {
        return free;
    }
    // Otherwise it is on a side of the room.
    let on_side = |(k, end): (usize, f64)| {
        let mut step = Vector2::repeat(end);
        step[1 - k] =
            ((slope[1 - k] - uv * end) / squares[1 - k]).max(room[1 - k].0).min(room[1 - k].1);
        ((du * step.x + dv * step.y - offset).norm_squared(), step)
    };
    let sides = [0, 1].into_iter().flat_map(|k| [(k, room[k].0), (k, room[k].1)]).map(on_side);
    sides.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(Vector2::zeros(), |(_, step)| step)
}
