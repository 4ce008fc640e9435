//! How far a level is from the limit surface.

use nalgebra::Vector3;
use rayon::prelude::*;

use crate::Subdivision;
use crate::level::Level;
use crate::limit::{limit_normals, limit_values};
use crate::schemes::approximating::Rule;

/// The middle of a triangle strays up to 4/3 as far as the middles of its sides.
const MARGIN: f64 = 4.0 / 3.0;

/// An estimate, from the cubic that limit points and normals span over each side and diagonal,
/// and from the bend of creases and borders.
pub(crate) fn deviation(level: &Level, options: &Subdivision, points: &[Vector3<f64>]) -> f64 {
    let limit = limit_values(level, options, points);
    let normals = limit_normals(level, options, points);
    let (indices, placed) =
        (normals.corner_indices(&level.faces), if options.limit { &limit } else { points });
    let chord = |a: usize, b: usize| {
        let [(m, p), (n, q)] =
            [a, b].map(|h| (normals.values()[indices[h] as usize], level.origin(h)));
        let heights = [m.dot(&(placed[p] - limit[p])), n.dot(&(placed[q] - limit[q]))];
        let slopes = [m.dot(&(limit[p] - limit[q])), n.dot(&(limit[q] - limit[p]))];
        let middle = (heights[0] + heights[1]) / 2.0 - (slopes[0] + slopes[1]) / 8.0;
        heights[0].abs().max(MARGIN * (middle.abs() + (slopes[0] - slopes[1]).abs() / 8.0))
    };
    let faces = (0..level.faces.len()).into_par_iter().map(|face| {
        let corners = level.faces.range(face);
        corners.clone().flat_map(|a| corners.clone().map(move |b| chord(a, b))).fold(0.0, f64::max)
    });
    let creases = (0..level.vertices()).into_par_iter().map(|v| match Rule::of(level, v) {
        Rule::Crease([a, b]) => {
            let bend = points[a] + points[b] - points[v] * 2.0;
            let along = (points[b] - points[a]).try_normalize(0.0).unwrap_or_default();
            (bend - along * along.dot(&bend)).norm() * MARGIN / 8.0
        }
        _ => 0.0,
    });
    faces.chain(creases).reduce(|| 0.0, f64::max)
}
