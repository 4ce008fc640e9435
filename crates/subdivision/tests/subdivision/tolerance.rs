//! The level chosen for a tolerance, against distances to a much finer mesh.

use batten_subdivision::{Subdivision, Weights, level_for_tolerance, subdivide};
use rayon::prelude::*;
use rstar::{AABB, PointDistance, RTree, RTreeObject};

use super::*;

struct Triangle([Vector3<f64>; 3]);

impl RTreeObject for Triangle {
    type Envelope = AABB<[f64; 3]>;

    fn envelope(&self) -> Self::Envelope {
        AABB::from_points(&self.0.map(Into::into))
    }
}

impl PointDistance for Triangle {
    fn distance_2(&self, point: &[f64; 3]) -> f64 {
        let [a, b, c] = self.0.map(|corner| corner - Vector3::from(*point));
        let (sides, normal) = ([(a, b), (b, c), (c, a)], (b - a).cross(&(c - a)));
        if sides.iter().all(|(p, q)| p.cross(q).dot(&normal) > 0.0) {
            return a.dot(&normal).powi(2) / normal.norm_squared();
        }
        let to_side = |(p, q): (Vector3<f64>, Vector3<f64>)| {
            p.lerp(&q, (p.dot(&(p - q)) / (p - q).norm_squared()).clamp(0.0, 1.0)).norm_squared()
        };
        sides.into_iter().map(to_side).fold(f64::MAX, f64::min)
    }
}

fn triangles(mesh: &Mesh) -> RTree<Triangle> {
    let mesh = mesh.triangulated().unwrap();
    let corners = |face: &[u32]| [0, 1, 2].map(|k| mesh.positions()[face[k] as usize].coords);
    RTree::bulk_load(mesh.faces().iter().map(corners).map(Triangle).collect())
}

fn farthest(points: &[Vector3<f64>], surface: &RTree<Triangle>) -> f64 {
    let squares = points
        .par_iter()
        .map(|&point| surface.nearest_neighbor(point.into()).unwrap().distance_2(&point.into()));
    squares.reduce(|| 0.0, f64::max).sqrt()
}

#[test]
fn the_chosen_level_is_within_tolerance_and_not_far_within() {
    let rules = [
        (Scheme::CatmullClark, Weights::Classic),
        (Scheme::Loop, Weights::Classic),
        (Scheme::DooSabin, Weights::Classic),
        (Scheme::DooSabin, Weights::Centroid),
    ];
    for (scheme, weights) in rules {
        for (name, cage) in awkward_cages(scheme).filter(|(name, _)| *name != "valence-300") {
            let options = Subdivision::new(scheme, 5).with_weights(weights);
            let limit = subdivide(&cage, options.clone().with_limit(true)).unwrap();
            let on_limit = limit.faces().corners().iter().step_by(5);
            let on_limit: Vec<_> =
                on_limit.map(|&v| limit.positions()[v as usize].coords).collect();
            let limit = triangles(&limit);
            for (level, moved) in (1..=3).flat_map(|level| [(level, false), (level, true)]) {
                let options = options.clone().with_levels(level).with_limit(moved);
                let mesh = triangles(&subdivide(&cage, options.clone()).unwrap());
                let samples = |&Triangle([a, b, c]): &Triangle| {
                    [a, (a + b) / 2.0, (b + c) / 2.0, (c + a) / 2.0, (a + b + c) / 3.0]
                };
                let on_mesh: Vec<_> = mesh.iter().flat_map(samples).collect();
                let distance = farthest(&on_limit, &mesh).max(farthest(&on_mesh, &limit));
                let chosen = |share| level_for_tolerance(&cage, options.clone(), share * distance);
                let case = format!("{scheme} ({weights:?}) on {name}, level {level}, {moved}");
                assert!(chosen(1.0).unwrap() > level, "{case} is {distance} away");
                assert!(chosen(5.0).unwrap() <= level, "{case} is only {distance} away");
            }
        }
    }
}
