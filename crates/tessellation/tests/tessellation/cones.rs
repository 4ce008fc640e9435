//! Cylinders and cones, which have a proof of their own.

use std::f64::consts::{PI, TAU};

use batten_curves::NurbsCurve;
use batten_surfaces::{Model, ModelPart, Transform, cone, cylinder, frustum, ruled, torus};
use batten_tessellation::{Tolerance, tessellate};
use nalgebra::{Point3, Vector3};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::shapes::p;
use crate::{tolerance, trimmed};

/// Part of an ellipse about a point, with half-axes `radius` and `stretch` times that.
fn rim(centre: Point3<f64>, radius: f64, stretch: f64, sweep: f64) -> NurbsCurve<3> {
    let arc = NurbsCurve::arc(p(0.0, 0.0, 0.0), radius, 0.4, sweep).unwrap();
    arc.mapped(|at| centre + Vector3::new(at.x, at.y * stretch, 0.0)).unwrap()
}

proptest! {
    #![proptest_config(Config { cases: 24, rng_seed: RngSeed::Fixed(1), failure_persistence: None, max_shrink_iters: 0, ..Config::default() })]

    /// The flange gives the cone's narrow rim other marks than its wide one.
    #[test]
    fn the_distance_holds_on_a_slanted_cone_with_a_flange(
        (narrow, stretch, sweep) in (0.05..1.0f64, 0.85..1.2f64, 0.3..6.0f64),
        (slant, height, flange) in (-2.0..2.0f64, 0.05..20.0f64, 1.5..6.0f64),
        power in -3.0..-1.0f64,
    ) {
        let rims = [(p(0.0, 0.0, 0.0), 1.0), (p(slant, 0.0, height), narrow), (p(slant, 0.0, height + 1.0), flange)];
        let [wide, narrow, outer] = rims.map(|(centre, radius)| rim(centre, radius, stretch, sweep));
        let walls = [ruled(&wide, &narrow).unwrap(), ruled(&narrow, &outer).unwrap()];
        tolerance::checked(&walls, 10f64.powf(power), 1);
    }

    #[test]
    fn the_distance_holds_on_a_slanted_cylinder_with_holes(
        (stretch, sweep) in (0.85..1.2f64, 0.3..6.0f64),
        (slant, height) in (-2.0..2.0f64, 0.2..20.0f64),
        (x, radius) in (0.3..0.5f64, 0.03..0.2f64),
        power in -3.0..-1.3f64,
    ) {
        let [low, high] = [p(0.0, 0.0, 0.0), p(slant, 0.0, height)].map(|at| rim(at, 1.0, stretch, sweep));
        let holes = [[x, 0.4, radius], [0.8, 0.7, 0.08]];
        trimmed::checked(&ruled(&low, &high).unwrap(), None, &holes, 10f64.powf(power), 3);
    }
}

#[test]
fn a_round_solid_has_few_more_segments_than_its_circle_needs_and_keeps_its_box() {
    let solids = [(cylinder(3.0, 50.0), 2), (frustum(3.0, 1.0, 2.0), 2), (cone(3.0, 4.0), 1)];
    for (solid, rims) in solids.map(|(solid, rims)| (solid.unwrap(), rims)) {
        for distance in [1e-2, 1e-3, 1e-5] {
            let mesh = tessellate(&solid, Tolerance::distance(distance)).unwrap();
            let needed = PI / (1.0 - distance / 3.0_f64).acos();
            let segments = (mesh.positions().len() / rims) as f64;
            assert!((needed..1.11 * needed + 5.0).contains(&segments), "{segments} for {needed}");
            for side in [0.0, 0.25, 0.5, 0.75].map(|turn: f64| (TAU * turn).sin_cos()) {
                let reaches = mesh.positions().iter().map(|at| at.x * side.1 + at.y * side.0);
                assert!((reaches.fold(0.0, f64::max) - 3.0).abs() < 1e-9);
            }
        }
    }
}

#[test]
fn shells_meshed_side_by_side_get_the_meshes_that_they_get_alone() {
    let solid = |k: usize| {
        let shape = if k.is_multiple_of(2) {
            cylinder(1.0 + k as f64, 2.0)
        } else {
            torus(3.0, 0.01 * k as f64)
        };
        shape.unwrap().translated(Vector3::z() * k as f64).unwrap()
    };
    let (solids, tolerance) = ((0..70).map(solid).collect::<Vec<_>>(), Tolerance::distance(0.03));
    let model = Model::new(solids.iter().map(|it| ModelPart::new("", it.clone())).collect());
    let alone =
        solids.iter().flat_map(|it| tessellate(it, tolerance).unwrap().positions().to_vec());
    assert!(alone.eq(tessellate(&model, tolerance).unwrap().positions().iter().copied()));
}
