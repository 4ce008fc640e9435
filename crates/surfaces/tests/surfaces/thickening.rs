//! Walls against closed forms.

use std::f64::consts::{PI, TAU};

use batten_curves::{Interpolation, NurbsCurve};
use batten_surfaces::*;
use nalgebra::{Point2, Vector3};

use crate::{assert_volume, circle, p, polyline, refusal, square, unit_lattice};

fn hemisphere() -> Shell {
    let arc =
        NurbsCurve::elliptical_arc(p(0.0, 0.0, 0.0), Vector3::x(), Vector3::z(), 0.0, PI / 2.0);
    revolve(&arc.unwrap(), Axis::Z).unwrap()
}

/// z = x y over a square.
fn saddle() -> NurbsSurface {
    NurbsSurface::bezier(
        2,
        vec![p(-1.0, -1.0, 1.0), p(1.0, -1.0, -1.0), p(-1.0, 1.0, -1.0), p(1.0, 1.0, 1.0)],
    )
    .unwrap()
}

#[test]
fn balls_and_plates_thicken_exactly_on_either_side() -> Result<(), SurfaceError> {
    let plate = Shell::sew([Face::planar(&square(2.0, 0.0), &[circle([0.0; 3], 1.0)])?])?;
    for thickness in [0.25, -0.5_f64] {
        let volume = 2.0 * PI / 3.0 * ((1.0 + thickness).powi(3) - 1.0).abs();
        assert_volume(&thicken(&hemisphere(), thickness, 0.1)?, volume, 1e-10);
        assert_volume(&thicken(&hemisphere().mirrored(Axis::Z)?, thickness, 0.1)?, volume, 1e-10);
        assert_volume(&thicken(&sphere(1.0)?, thickness, 0.1)?, 2.0 * volume, 1e-10);
        assert_volume(&thicken(&plate, thickness, 0.1)?, (16.0 - PI) * thickness.abs(), 1e-10);
        for scale in [1e-6, 1e6] {
            let far = hemisphere().translated(Vector3::repeat(1e5))?.scaled(scale)?;
            assert_volume(
                &thicken(&far, thickness * scale, 1e-4 * scale)?,
                volume * scale.powi(3),
                1e-7,
            );
        }
    }
    Ok(())
}

#[test]
fn an_offset_keeps_its_tolerance() -> Result<(), SurfaceError> {
    for tolerance in [1e-2, 1e-5, 1e-8] {
        let wall = thicken(&Shell::sew([saddle()])?, 0.4, tolerance)?;
        for (u, v) in unit_lattice() {
            let (x, y) = (2.0 * u - 1.0, 2.0 * v - 1.0);
            let exact = p(x, y, x * y) + Vector3::new(-y, -x, 1.0).normalize() * 0.4;
            assert!((wall.faces()[1].surface().point(u, v) - exact).norm() <= tolerance);
        }
    }
    Ok(())
}

#[test]
fn faces_that_meet_in_a_t_or_fill_a_hole_make_the_same_wall() -> Result<(), SurfaceError> {
    let whole = thicken(&Shell::sew([saddle()])?, 0.3, 1e-8)?.volume()?;
    let (left, right) = saddle().split(Direction::U, 0.4)?;
    let (near, far) = right.split(Direction::V, 0.7)?;
    assert_volume(&thicken(&Shell::sew([left, near.transposed(), far])?, 0.3, 1e-2)?, whole, 1e-5);

    let ring = || TrimLoop::new(vec![NurbsCurve::circle(Point2::new(0.4, 0.5), 0.2)?]);
    let parts = [
        Face::trimmed(saddle(), None, vec![ring()?])?,
        Face::trimmed(saddle(), Some(ring()?), vec![])?,
    ];
    let volume = |face: &Face| thicken(&Shell::sew([face.clone()])?, 0.3, 1e-6)?.volume();
    assert!((volume(&parts[0])? + volume(&parts[1])? - whole).abs() < 1e-5);
    Ok(())
}

#[test]
fn a_vase_with_a_round_bottom_obeys_pappus() -> Result<(), SurfaceError> {
    let points = [[0.0, 0.0], [1.0, 0.4], [1.3, 1.5], [0.7, 3.0], [1.0, 4.0]].map(Point2::from);
    let outline = NurbsCurve::interpolate(
        &points,
        Interpolation::cubic().with_start_tangent([5.0, 0.0].into()),
    )?;
    let vase = revolve(&outline.mapped(|at| p(at.x, 0.0, at.y))?, Axis::Z)?;
    let (wall, steps) = (-0.1, 20_000);
    let slice = |k: u32| {
        let t = (f64::from(k) + 0.5) / f64::from(steps);
        let (r, way, bend) =
            (outline.point(t).x, outline.derivative(t), outline.signed_curvature(t).unwrap());
        let out = way.y / way.norm();
        way.norm()
            * (r * wall + (out + r * bend) * wall * wall / 2.0 + out * bend * wall.powi(3) / 3.0)
    };
    let volume = -TAU * (0..steps).map(slice).sum::<f64>() / f64::from(steps);
    assert_volume(&thicken(&vase, wall, 1e-7)?, volume, 1e-6);
    Ok(())
}

#[test]
fn fitted_poles_and_seams_thicken() -> Result<(), SurfaceError> {
    let dome = |u: f64, v: f64| p(v.cos() * u.cos(), v.cos() * u.sin(), v.sin());
    let dome = NurbsSurface::from_function(dome, (0.0, TAU), (0.0, PI / 2.0), 1e-4)?;
    assert_volume(&thicken(&Shell::sew([dome])?, -0.1, 1e-3)?, 2.0 * PI / 3.0 * 0.271, 1e-3);
    let path = helix(2.0, 2.0, 1.0, 1e-6)?;
    let hose = sweep(&circle([0.0; 3], 0.5), &path, Sweep::tolerance(1e-5))?;
    assert_volume(&thicken(&hose, 0.1, 1e-4)?, 0.11 * PI * path.length(), 1e-4);
    Ok(())
}

#[test]
fn creases_corners_and_tips_are_joined_sharply() -> Result<(), SurfaceError> {
    let cube = cuboid(Vector3::new(10.0, 8.0, 6.0))?;
    assert_volume(&thicken(&cube, 1.0, 1e-6)?, 960.0 - 480.0, 1e-9);
    assert_volume(&thicken(&cube, -1.0, 1e-6)?, 480.0 - 192.0, 1e-9);

    // A tube with a flange, as two faces and as one with a crease in it.
    let side = polyline(&[[1.0, 0.0, 0.0], [1.0, 0.0, 1.0], [2.0, 0.0, 1.0]]);
    let flange = (1.21 - 1.0) * 0.9 + (4.0 - 1.0) * 0.1;
    assert_volume(&thicken(&revolve(&side, Axis::Z)?, 0.1, 0.01)?, PI * flange, 1e-9);
    let sector = Shell::sew([NurbsSurface::revolution(&side, Axis::Z, 1.0)?])?;
    assert_volume(&thicken(&sector, 0.1, 0.01)?, flange / 2.0, 1e-9);

    // A cone's offsets are similar to it about the centre of its inscribed ball, of radius 1.5.
    for thickness in [0.5, -0.5_f64] {
        let share = ((1.0 + thickness / 1.5).powi(3) - 1.0).abs();
        assert_volume(&thicken(&cone(3.0, 4.0)?, thickness, 1e-6)?, 12.0 * PI * share, 1e-9);
    }

    // A funnel's wall is a wider cone and the frustum of its rim, less the funnel.
    let funnel = revolve(&polyline(&[[0.0; 3], [1.0, 0.0, 1.0]]), Axis::Z)?;
    let wide = 1.0 + 0.1 / 2f64.sqrt();
    assert_volume(&thicken(&funnel, 0.1, 0.01)?, 2.0 * PI / 3.0 * (wide.powi(3) - 1.0), 1e-8);

    // A bend that is tighter than the wall becomes a corner.
    let bend = polyline(&[[0.0, 5.0, 0.0], [0.0; 3], [5.0, 0.0, 0.0]]).rounded(0.5)?;
    let bracket = thicken(&extrude(&bend, Vector3::z())?, -1.0, 1e-6)?;
    assert_volume(&bracket, 9.0 - 0.25 * (1.0 - PI / 4.0), 1e-9);
    Ok(())
}

#[test]
fn folds_are_refused() -> Result<(), SurfaceError> {
    refusal(thicken(&hemisphere(), -1.0, 0.01), "radius of curvature, which is 1.0");
    refusal(thicken(&Shell::sew([saddle()])?, 1.001, 1.0), "radius of curvature");
    refusal(thicken(&hemisphere(), 0.0, 0.01), "thickness");
    refusal(thicken(&hemisphere(), 1e-9, 0.01), "thinner");
    refusal(thicken(&hemisphere(), 0.1, 1e-30), "too fine");
    Ok(())
}
