use batten_curves::{KnotVector, NurbsCurve};
use batten_surfaces::Direction::{U, V};
use batten_surfaces::{NurbsSurface, SurfaceError};
use nalgebra::Vector3;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::{lattice, p, revolved, sphere};

#[test]
fn a_bezier_patch_has_the_partials_of_its_polynomial() {
    // (u, v, u² v)
    let rows = [0.0, 1.0].map(|v| [p(0.0, v, 0.0), p(0.5, v, 0.0), p(1.0, v, v)]);
    let partials = NurbsSurface::bezier(3, rows.concat()).unwrap().partials(0.3, 0.7, 2);
    for (order, expected) in [
        ((0, 0), [0.3, 0.7, 0.063]),
        ((1, 0), [1.0, 0.0, 0.42]),
        ((0, 1), [0.0, 1.0, 0.09]),
        ((1, 1), [0.0, 0.0, 0.6]),
        ((2, 0), [0.0, 0.0, 1.4]),
        ((2, 1), [0.0, 0.0, 2.0]),
        ((0, 2), [0.0; 3]),
    ] {
        assert!(
            (partials.get(order.0, order.1).unwrap() - Vector3::from(expected)).norm() < 1e-14,
            "{order:?}"
        );
    }
    assert_eq!(partials.get(3, 0), None);
}

#[test]
fn a_sphere_has_radial_normals_at_its_poles_too() {
    let sphere = sphere();
    for (u, v) in lattice(&sphere) {
        let point = sphere.point(u, v).coords;
        assert!((point.norm() - 1.0).abs() < 1e-14);
        assert!((sphere.normal(u, v).unwrap() - point).norm() < 1e-12, "({u}, {v})");
        // |S|² = 1, differentiated once by each parameter.
        let d = |a, b| sphere.partials(u, v, 1).get(a, b).unwrap();
        assert!((d(1, 1).dot(&point) + d(1, 0).dot(&d(0, 1))).abs() < 1e-12);
    }
}

#[test]
fn the_normal_at_a_cone_tip_is_that_of_its_ruling() {
    let cone = revolved(&NurbsCurve::line(p(1.0, 0.0, 0.0), p(0.0, 0.0, 1.0)).unwrap());
    let normal = cone.normal(0.0, cone.domain(V).1).unwrap();
    assert!((normal - Vector3::new(1.0, 0.0, 1.0).normalize()).norm() < 1e-12);
    assert_eq!(NurbsSurface::bezier(2, vec![p(1.0, 2.0, 3.0); 4]).unwrap().normal(0.5, 0.5), None);
}

#[test]
fn bad_nets_are_refused_by_index() {
    let knots = || KnotVector::bezier(1).unwrap();
    let mut points = vec![p(0.0, 0.0, 0.0); 4];
    let weighted =
        NurbsSurface::rational(knots(), knots(), points.clone(), vec![1.0, 1.0, 0.0, 1.0]);
    assert!(matches!(weighted, Err(SurfaceError::Weight { index: 2, .. })));
    let short = NurbsSurface::new(knots(), knots(), points[..3].to_vec());
    assert!(matches!(short, Err(SurfaceError::PointCount { found: 3, .. })));
    points[1].y = f64::NAN;
    assert!(matches!(NurbsSurface::bezier(2, points), Err(SurfaceError::Point { index: 1, .. })));
}

prop_compose! {
    /// Unclamped and uneven, of degrees 3 and 2.
    fn surfaces()(
        steps in prop::collection::vec(0.1..1.0f64, 16),
        net in prop::collection::vec((prop::array::uniform3(-1.0..1.0f64), 0.3..3.0f64), 20),
    ) -> NurbsSurface {
        let knots: Vec<f64> = (0..16).map(|k| steps[..k].iter().sum()).collect();
        let (points, weights) = net.into_iter().map(|([x, y, z], w)| (p(x, y, z), w)).unzip();
        let (u, v) = (KnotVector::new(3, knots[..9].to_vec()), KnotVector::new(2, knots[9..].to_vec()));
        NurbsSurface::rational(u.unwrap(), v.unwrap(), points, weights).unwrap()
    }
}

proptest! {
    #![proptest_config(Config { cases: 48, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn edits_keep_the_shape(surface in surfaces(), share in 0.05..0.95f64) {
        for direction in [U, V] {
            let (low, high) = surface.domain(direction);
            let t = low + share * (high - low);
            let (before, after) = surface.split(direction, t).unwrap();
            prop_assert_eq!((before.domain(direction), after.domain(direction)), ((low, t), (t, high)));
            let (inserted, elevated) = (surface.insert_knot(direction, t, 2).unwrap(), surface.elevated(direction, 2).unwrap());
            prop_assert_eq!(inserted.knots(direction).multiplicity(t), 2);
            prop_assert_eq!(elevated.degree(direction), surface.degree(direction) + 2);
            for edited in [before, after, inserted, elevated] {
                for (u, v) in lattice(&edited) {
                    prop_assert!((edited.point(u, v) - surface.point(u, v)).norm() < 1e-11);
                }
            }
        }
    }

    #[test]
    fn every_way_to_a_point_agrees(surface in surfaces()) {
        let ((low, high), reversed) = (surface.domain(U), surface.reversed(U).unwrap());
        for (u, v) in lattice(&surface) {
            let (point, normal) = (surface.point(u, v), surface.normal(u, v).unwrap());
            let mut others = vec![
                surface.iso_curve(U, u).unwrap().point(v),
                surface.iso_curve(V, v).unwrap().point(u),
                surface.transposed().point(v, u),
                reversed.point(low + high - u, v),
            ];
            surface.grid(&[u]).row(v, |_, on_grid, grid_normal| {
                others.push(on_grid);
                assert!((grid_normal.unwrap() - normal).norm() < 1e-9);
            });
            prop_assert_eq!(others.len(), 5);
            prop_assert!(others.iter().all(|other| (other - point).norm() < 1e-12));
        }
    }
}
