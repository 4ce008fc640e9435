//! Curvature, closest points, area and volume.

use std::f64::consts::{PI, TAU};

use batten_curves::{Bezier, KnotVector, NurbsCurve};
use batten_surfaces::*;
use nalgebra::{Point2, Point3, Vector3};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{assert_volume, circle, lattice, p, polyline, refusal, square, unit_lattice};

fn surface_of(shell: &Shell) -> &NurbsSurface {
    shell.faces()[0].surface()
}

#[test]
fn a_torus_and_an_ellipsoid_have_their_curvatures_at_poles_too() -> Result<(), SurfaceError> {
    let ring = torus(3.0, 0.5)?;
    for (u, v) in lattice(surface_of(&ring)) {
        let (at, curvature) =
            (surface_of(&ring).point(u, v), surface_of(&ring).curvature(u, v).unwrap());
        let (radius, [most, least]) = (at.coords.xy().norm(), curvature.principal());
        assert!(
            (most - 2.0).abs() < 1e-12 && (least - (radius - 3.0) / (0.5 * radius)).abs() < 1e-12
        );
        assert!(curvature.directions()[1].cross(&Vector3::new(-at.y, at.x, 0.0)).norm() < 1e-12);
    }
    let axes = Vector3::new(1.0, 2.0, 3.0);
    let egg = surface_of(&sphere(1.0)?).stretched(axes)?;
    for (u, v) in lattice(&egg).into_iter().chain([(0.3, 1e-7), (0.3, 1.0 - 1e-4)]) {
        let (at, curvature) = (egg.point(u, v).coords, egg.curvature(u, v).unwrap());
        let support = at.component_div(&axes).component_div(&axes).norm().recip();
        assert!((curvature.gaussian() - support.powi(4) / 36.0).abs() < 1e-6, "({u}, {v})");
        assert!(
            (curvature.mean() - support.powi(3) * (14.0 - at.norm_squared()) / 72.0).abs() < 1e-6
        );
    }
    assert_eq!(surface_of(&cone(1.0, 1.0)?).curvature(0.2, 1.0), None);
    Ok(())
}

#[test]
fn wild_weights_do_not_change_area_or_volume() -> Result<(), SurfaceError> {
    for ratio in [1e-5, 30.0, 1e5] {
        let quarter = Bezier::rational(
            &[p(1.0, 0.0, 0.0), p(1.0, 0.0, 1.0), p(0.0, 0.0, 1.0)],
            &[1.0, 0.5f64.sqrt(), 1.0],
        )?;
        let dome = revolve(&NurbsCurve::from(quarter.reparametrised(ratio)?), Axis::Z)?;
        assert!((dome.area() / TAU - 1.0).abs() < 1e-9, "{ratio}");
        assert_volume(&dome.capped()?, TAU / 3.0, 1e-9);

        let half = [[0.0, 0.0], [0.5, 0.0], [0.5, 1.0], [0.0, 1.0], [0.0, 0.0]].map(Point2::from);
        let outer = TrimLoop::new(vec![NurbsCurve::polyline(&half)?])?;
        let face = Face::trimmed(surface_of(&dome).clone(), Some(outer), vec![])?;
        assert!((face.area() / PI - 1.0).abs() < 1e-9, "{ratio}");
    }
    refusal(extrude(&square(1.0, 0.0), Vector3::z())?.volume(), "open");
    Ok(())
}

#[test]
fn the_closest_point_of_a_torus_is_found_from_anywhere() -> Result<(), SurfaceError> {
    let ring = torus(3.0, 1.0)?;
    for target in [
        p(0.0, 0.0, 0.0),
        p(0.0, 0.0, 2.0),
        p(0.0, 3.0, 0.0),
        p(2.4, 3.2, 0.0),
        p(1.0, -2.0, 0.3),
        p(1e7, 3e6, 2e6),
    ] {
        let exact = ((target.coords.xy().norm() - 3.0).hypot(target.z) - 1.0).abs();
        assert!(
            (ring.closest_point(target)?.distance() - exact).abs() <= 1e-12 * (1.0 + exact),
            "{target}"
        );
    }
    let (ball, target) = (sphere(1.0)?, p(0.3, -2.0, 1.1));
    assert!((ball.closest_point(Point3::origin())?.distance() - 1.0).abs() < 1e-12);
    assert!(
        (ball.closest_point(target)?.point().coords - target.coords.normalize()).norm() < 1e-12
    );
    assert!((ball.closest_point(p(0.0, 0.0, 3.0))?.distance() - 2.0).abs() < 1e-12);
    refusal(ball.closest_point(p(f64::NAN, 0.0, 0.0)), "target");
    Ok(())
}

#[test]
fn the_closest_point_respects_trims_and_creases() -> Result<(), SurfaceError> {
    let plate = Shell::sew([Face::planar(&square(9.0, 0.0), &[circle([0.0; 3], 4.0)])?])?;
    for (target, distance) in [
        (p(0.0, 0.0, 3.0), 5.0),
        (p(0.6, 0.8, 4.0), 5.0),
        (p(5.0, 5.0, 2.0), 2.0),
        (p(12.0, 13.0, 0.0), 5.0),
    ] {
        assert!((plate.closest_point(target)?.distance() - distance).abs() < 1e-12);
    }
    let ridge = NurbsSurface::revolution(
        &polyline(&[[1.0, 0.0, -1.0], [2.0, 0.0, 0.0], [1.0, 0.0, 1.0]]),
        Axis::Z,
        2.0,
    )?;
    assert!((ridge.closest_point(p(3.0, 4.0, 0.5))?.point() - p(1.2, 1.6, 0.0)).norm() < 1e-12);
    Ok(())
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 48, rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn no_sample_of_a_tangled_surface_is_closer(
        net in prop::collection::vec(prop::array::uniform4(-1.0..1.0f64), 20),
        target in prop::array::uniform3(-1.5..1.5f64),
    ) {
        let (points, weights) = net.iter().map(|&[x, y, z, w]| (p(x, y, z), 30f64.powf(w))).unzip();
        let surface = NurbsSurface::rational(KnotVector::clamped(3, 5)?, KnotVector::uniform(2, 4)?, points, weights)?;
        let (target, on) = (Point3::from(target), surface.point(0.31, 0.77));
        let found = surface.closest_point(target)?.distance();
        prop_assert!(unit_lattice().all(|(u, v)| (surface.point(u, v) - target).norm() >= found - 1e-12));
        prop_assert!(surface.closest_point(on)?.distance() < 1e-12);
    }
}

#[test]
fn slivers_of_spans_change_no_measure() -> Result<(), SurfaceError> {
    let slivers = [0.3, 0.3 + 1e-14, 0.3 + 1e-12, 1.0 - 1e-13];
    let ball = Shell::sew([surface_of(&sphere(1.0)?).refined(Direction::V, &slivers)?])?;
    assert_volume(&ball, 4.0 * PI / 3.0, 1e-10);
    assert!((ball.closest_point(p(0.0, 3.0, 4.0))?.distance() - 4.0).abs() < 1e-12);
    Ok(())
}
