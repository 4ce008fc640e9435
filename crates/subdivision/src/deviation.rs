//! An estimate of how far a level is from the limit surface.

use batten_mesh::{FaceId, HalfEdgeId, VertexId};
use nalgebra::Vector3;
use rayon::prelude::*;

use crate::Subdivision;
use crate::level::{Level, SHARP};
use crate::limit::{limit_normals, limit_values};
use crate::schemes::approximating::Rule;

type Vector = Vector3<f64>;

/// The middle of a triangle strays up to 4/3 as far as the middles of its sides.
const MIDDLE: f64 = 4.0 / 3.0;
/// For errors across and along the surface that add up, and for terms beyond the cubic. The tests
/// find the estimate short by up to a quarter without it.
const MARGIN: f64 = 1.4;

/// From the cubic that limit points and normals span over each side and diagonal, from the bend of
/// creases and borders, and from the rounding that semi-sharp features have yet to undergo.
pub(crate) fn deviation(level: &Level, options: &Subdivision, points: &[Vector]) -> f64 {
    let limit = limit_values(level, options, points);
    let normals = limit_normals(level, options, points);
    let indices = normals.corner_indices(level.polygons());
    let normal = |h: HalfEdgeId| normals.values()[indices[h] as usize];
    let placed = if options.limit { &limit } else { points };
    let chord = |a, b| {
        let end = |h, other| {
            let (v, w) = (level.origin(h), level.origin(other));
            // A sharp corner has no normal to go by.
            let slope =
                (Rule::of(level, v) != Rule::Corner).then(|| normal(h).dot(&(limit[v] - limit[w])));
            (normal(h).dot(&(placed[v] - limit[v])), slope)
        };
        let [(height_a, slope_a), (height_b, slope_b)] = [end(a, b), end(b, a)];
        let slopes = [slope_a.or(slope_b), slope_b.or(slope_a)].map(Option::unwrap_or_default);
        let middle = (height_a + height_b) / 2.0 - (slopes[0] + slopes[1]) / 8.0;
        let inner = MIDDLE * (middle.abs() + (slopes[0] - slopes[1]).abs() / 8.0);
        inner.max(height_a.abs()).max(height_b.abs())
    };
    let faces = (0..level.faces().len()).into_par_iter().map(|face| {
        let corners = level.sides(FaceId::new(face));
        corners
            .clone()
            .flat_map(|a| corners.clone().filter(move |&b| b > a).map(move |b| chord(a, b)))
            .fold(0.0, f64::max)
    });
    let vertices = || (0..level.vertices().len()).into_par_iter().map(VertexId::new);
    let creases = vertices().map(|v| match Rule::of(level, v) {
        Rule::Crease(neighbours) => bend(points, v, neighbours) * MIDDLE / 8.0,
        _ => 0.0,
    });
    let roundings = vertices().map(|v| rounding(level, points, v, normal));
    MARGIN * faces.chain(creases).reduce(|| 0.0, f64::max).max(roundings.reduce(|| 0.0, f64::max))
}

/// The second difference of a crease at `v`, less the part that slides along it.
fn bend(points: &[Vector], v: VertexId, [a, b]: [VertexId; 2]) -> f64 {
    let bend = points[a] + points[b] - points[v] * 2.0;
    let along = (points[b] - points[a]).try_normalize(0.0).unwrap_or_default();
    (bend - along * along.dot(&bend)).norm()
}

/// How far a vertex will move when its sharpness has run out.
fn rounding(
    level: &Level,
    points: &[Vector],
    v: VertexId,
    normal: impl Fn(HalfEdgeId) -> Vector,
) -> f64 {
    let now = Rule::of(level, v);
    let last = if now == Rule::Smooth { now } else { Rule::at_limit(level, v) };
    if now == last {
        return 0.0;
    }
    let at_once = match last {
        Rule::Crease(neighbours) => bend(points, v, neighbours) / 6.0,
        _ => {
            let spokes = level.spokes(v).map(|(_, far)| points[far] - points[v]);
            let mean = spokes.clone().sum::<Vector>() / spokes.count() as f64;
            let outward = level.outgoing(v).map(normal).sum::<Vector>().try_normalize(0.0);
            outward.map_or(mean.norm(), |outward| outward.dot(&mean).abs())
        }
    };
    // While it stays sharp, its neighbours close in: by half beside a crease, more slowly at a tip.
    let closing: f64 = if now == Rule::Corner { 2.0 / 3.0 } else { 0.5 };
    let all = level.spokes(v).map(|(sharpness, _)| sharpness).chain([level.corner_sharpness(v)]);
    let soonest = all.filter(|&sharpness| sharpness > 0.0).fold(SHARP, f32::min);
    at_once * closing.powf(soonest.into())
}
