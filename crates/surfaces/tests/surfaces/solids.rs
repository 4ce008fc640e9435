//! Transforms, extrusions, revolutions and primitives.

use std::f64::consts::{PI, TAU};

use batten_curves::NurbsCurve;
use batten_surfaces::*;
use nalgebra::{Point3, Vector3};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{assert_volume, bezier, circle, p, polyline, refusal, square};

/// A polyline of (radius, height) in the xz plane.
fn profile(points: &[[f64; 2]]) -> NurbsCurve<3> {
    polyline(&points.iter().map(|&[x, z]| [x, 0.0, z]).collect::<Vec<_>>())
}

fn plate() -> Face {
    Face::planar(&square(4.0, 0.0), &[circle([2.0, 2.0, 0.0], 1.0), square(0.5, 0.0)]).unwrap()
}

#[test]
fn primitives_have_their_volumes_and_areas() -> Result<(), SurfaceError> {
    for (solid, volume, area) in [
        (sphere(2.0)?, 32.0 * PI / 3.0, 16.0 * PI),
        (torus(3.0, 0.5)?, 1.5 * PI * PI, 6.0 * PI * PI),
        (cylinder(2.0, 3.0)?, 12.0 * PI, 20.0 * PI),
        (cone(3.0, 4.0)?, 12.0 * PI, 24.0 * PI),
        (frustum(0.0, 3.0, 4.0)?, 12.0 * PI, 24.0 * PI),
        (frustum(4.0, 1.0, 4.0)?, 28.0 * PI, 42.0 * PI),
        (cuboid(Vector3::new(1.0, 2.0, 3.0))?, 6.0, 22.0),
    ] {
        assert_volume(&solid, volume, 1e-10);
        assert!((solid.area() / area - 1.0).abs() < 1e-10);
    }
    Ok(())
}

#[test]
fn a_plate_with_holes_is_extruded_any_way() -> Result<(), SurfaceError> {
    for offset in [Vector3::z() * 2.0, Vector3::new(1.0, 5.0, -2.0)] {
        assert_volume(&extrude(&plate(), offset)?, 2.0 * (63.0 - PI), 1e-10);
    }
    Ok(())
}

#[test]
fn walls_face_out_whichever_way_the_curve_runs() -> Result<(), SurfaceError> {
    let (rim, side) = (circle([0.0; 3], 1.0), profile(&[[1.0, 0.0], [1.0, 1.0]]));
    for tube in [
        extrude(&rim, -Vector3::z())?,
        extrude(&rim.reversed(), Vector3::z())?,
        revolve(&side.reversed(), Axis::Z)?,
        revolve_by(&side, Axis::Z, -2.0)?,
        loft([&rim.translated(Vector3::z())?, &rim], Loft::cubic())?,
    ] {
        let (face, at) = (&tube.faces()[0], tube.faces()[0].surface().point(0.3, 0.4));
        let normal = face.surface().normal(0.3, 0.4).unwrap();
        assert!(!face.is_reversed() && (normal.xy() - at.coords.xy()).norm() < 1e-12);
    }
    Ok(())
}

#[test]
fn a_profile_may_touch_the_axis_or_lie_along_it() -> Result<(), SurfaceError> {
    let can = profile(&[
        [0.0, 1.0],
        [0.0, 0.0],
        [1.0, 0.0],
        [1.0, 0.0],
        [1.0, 2.0],
        [1e-9, 2.0],
        [0.0, 1.0],
    ]);
    assert_eq!(revolve(&can, Axis::Z)?.faces().len(), 3);
    let beads = profile(&[[0.0, 0.0], [1.0, 1.0], [0.0, 2.0], [0.0, 3.0], [1.0, 4.0], [0.0, 5.0]]);
    let horn = NurbsCurve::elliptical_arc(p(1.0, 0.0, 0.0), Vector3::x(), Vector3::z(), 0.4, TAU)?;
    for (curve, volume) in [(&can, TAU), (&beads, 4.0 * PI / 3.0), (&horn, 2.0 * PI * PI)] {
        assert_volume(&revolve(curve, Axis::Z)?, volume, 1e-8);
    }
    let face =
        Face::planar(&profile(&[[0.0, 0.0], [1.0, 0.0], [1.0, 2.0], [0.0, 2.0], [0.0, 0.0]]), &[])?;
    for angle in [0.01, PI / 2.0, PI, -4.0, TAU] {
        assert_volume(&revolve_by(&face, Axis::Z, angle)?, angle.abs(), 1e-10);
        assert_volume(&revolve_by(&can, Axis::Z, angle)?.capped()?, angle.abs(), 1e-8);
    }
    Ok(())
}

#[test]
fn a_revolved_face_obeys_pappus_and_keeps_its_cavities_in_a_mirror() -> Result<(), SurfaceError> {
    let axis = Axis::new(p(-10.0, 0.0, 0.0), Vector3::y() * 3.0)?;
    for angle in [1.0, TAU] {
        let volume = angle * (630.0 - 12.0 * PI);
        let ring = revolve_by(&plate(), axis, angle)?;
        assert_volume(&ring, volume, 1e-10);
        assert_volume(&ring.mirrored(Axis::X)?, volume, 1e-10);
    }
    Ok(())
}

#[test]
fn a_skew_line_turns_into_a_hyperboloid() -> Result<(), SurfaceError> {
    let tower = revolve(&polyline(&[[1.0, -1.0, -1.0], [1.0, 1.0, 1.0]]), Axis::Z)?;
    assert_volume(&tower.capped()?, 8.0 * PI / 3.0, 1e-10);
    Ok(())
}

#[test]
fn a_mirror_keeps_the_normal_of_a_surface_and_the_name_of_a_part() -> Result<(), SurfaceError> {
    let ball = sphere(1.0)?;
    let image = ball.faces()[0].surface().mirrored(Axis::Y)?;
    assert!((image.normal(0.1, 0.3).unwrap() - image.point(0.1, 0.3).coords).norm() < 1e-12);
    let part = ModelPart::new("ball", ball).with_colour([1.0, 0.0, 0.0]);
    let model =
        Model::new(vec![part]).translated(Vector3::x() * 5.0)?.rotated(Axis::Z, PI / 2.0)?;
    let part = &model.parts()[0];
    assert_eq!((part.name(), part.colour()), ("ball", Some([1.0, 0.0, 0.0])));
    assert_eq!(part.shell().control_bounds(), [p(-1.0, 4.0, -1.0), p(1.0, 6.0, 1.0)]);
    Ok(())
}

#[test]
fn bad_profiles_and_numbers_are_refused() {
    let (rim, ball) = (circle([3.0, 0.0, 0.0], 1.0), sphere(1.0).unwrap());
    let wave = bezier(&[p(0.0, 0.0, 0.0), p(3.0, 0.0, 1.0), p(-0.5, 0.0, 2.0), p(0.0, 0.0, 3.0)]);
    let through = polyline(&[[1.0, 1.0, 0.0], [1.0, 0.0, 1.0], [-1.0, 0.0, 2.0]]);
    let cases = [
        (revolve(&profile(&[[-1.0, 0.0], [1.0, 2.0]]), Axis::Z), "crosses the axis at (0, 0, 1)"),
        (revolve(&wave, Axis::Z), "crosses the axis"),
        (revolve(&through, Axis::Z), "crosses the axis at (0, 0, 1.5)"),
        (revolve(&profile(&[[0.0, 0.0], [0.0, 2.0]]), Axis::Z), "along the axis"),
        (revolve(&rim, Axis::Z), "edge on"),
        (revolve_by(&rim, Axis::Y, 7.0), "full turn"),
        (revolve_by(&rim, Axis::Y, f64::NAN), "NaN"),
        (extrude(&rim, Vector3::x()), "edge on"),
        (extrude(&rim, Vector3::zeros()), "length"),
        (extrude(&rim, Vector3::z() * 1e-9), "thinner"),
        (extrude(&rim, Vector3::z() * 1e9), "thinner"),
        (extrude(&polyline(&[[1.0; 3]; 2]), Vector3::z()), "no length"),
        (extrude(&ball.faces()[0], Vector3::z()), "planar"),
        (torus(1.0, 1.0), "minor radius"),
        (sphere(-1.0), "radius"),
        (ball.scaled(0.0), "scale factor"),
        (ball.translated(Vector3::x() * f64::INFINITY), "finite"),
        (ball.translated(Vector3::x() * 1e18), "thinner"),
    ];
    for (result, message) in cases {
        refusal(result, message);
    }
    assert!(Axis::new(Point3::origin(), Vector3::zeros()).is_err());
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 24, rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn volume_follows_the_determinant_at_any_scale_and_place(
        factors in prop::array::uniform3(prop_oneof![-3.0..-0.3, 0.3..3.0]),
        direction in prop::array::uniform3(0.1..1.0), angle in -7.0..7.0, power in -9..9,
    ) {
        let (scale, factors) = (10f64.powi(power), Vector3::from(factors));
        let axis = Axis::new(p(1e5, -3e5, 2e5) * scale, direction.into())?;
        let solid = frustum(2.0, 1.0, 3.0)?.stretched(factors * scale)?.rotated(axis, angle)?;
        assert_volume(&solid, 7.0 * PI * factors.product().abs() * scale.powi(3), 1e-8);

        let drawn = profile(&[[0.0, 0.0], [2.0, 0.0], [1.0, 3.0], [0.0, 3.0]]).scaled(scale)?;
        let turn = axis.rotation(angle);
        let spindle = Axis::new(turn * Point3::origin(), turn * Vector3::z())?;
        assert_volume(&revolve(&drawn.rotated(axis, angle)?, spindle)?, 7.0 * PI * scale.powi(3), 1e-8);
    }
}
