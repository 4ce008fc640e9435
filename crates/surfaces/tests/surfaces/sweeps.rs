//! Sweeps and helices against closed forms.

use std::f64::consts::{PI, TAU};

use batten_curves::{Interpolation, NurbsCurve};
use batten_surfaces::*;
use nalgebra::{Point3, Vector3};

use crate::{assert_volume, bezier, circle, p, polyline, refusal, square, unit_lattice};

fn fine() -> Sweep {
    Sweep::tolerance(1e-7)
}

fn trefoil() -> NurbsCurve<3> {
    let point = |a: f64| {
        p(a.sin() + 2.0 * (2.0 * a).sin(), a.cos() - 2.0 * (2.0 * a).cos(), -(3.0 * a).sin())
    };
    let points: Vec<_> = (0..18).map(|k| point(TAU * f64::from(k) / 18.0)).collect();
    NurbsCurve::interpolate(&points, Interpolation::cubic().with_closed(true)).unwrap()
}

#[test]
fn a_circle_round_a_circle_is_the_exact_torus_in_every_frame() -> Result<(), SurfaceError> {
    for frame in [SweepFrame::RotationMinimising, SweepFrame::Frenet, SweepFrame::Up(Vector3::z())]
    {
        let ring = sweep(
            &circle([0.0; 3], 0.5),
            &circle([1.0; 3], 3.0),
            Sweep::tolerance(0.1).with_frame(frame),
        )?;
        assert_volume(&ring, 1.5 * PI * PI, 1e-10);
        assert_eq!(ring.faces()[0].surface().points().len(), 81);
    }
    Ok(())
}

#[test]
fn a_helix_keeps_its_tolerance() -> Result<(), SurfaceError> {
    for (turns, tolerance) in [(0.1, 1e-2), (3.3, 1e-6), (-2.0, 1e-10)] {
        let curve = helix(2.0, 0.5, turns, tolerance)?;
        for t in (0..=1000).map(|k| f64::from(k) / 1000.0) {
            let (sin, cos) = (TAU * turns * t).sin_cos();
            assert!(
                (curve.point(t) - p(2.0 * cos, 2.0 * sin, 0.5 * turns.abs() * t)).norm()
                    <= tolerance
            );
        }
    }
    Ok(())
}

#[test]
fn the_rotation_minimising_frame_of_a_helix_lags_by_its_torsion() -> Result<(), SurfaceError> {
    let (path, blade) = (helix(1.0, TAU, 1.0, 1e-11)?, polyline(&[[0.0; 3], [0.3, 0.0, 0.0]]));
    for tolerance in [1e-2, 1e-5, 1e-7] {
        let ribbon = sweep(&blade, &path, Sweep::tolerance(tolerance))?;
        for v in (0..=300).map(|k| f64::from(k) / 300.0) {
            let ((sin, cos), lag) = ((TAU * v).sin_cos(), TAU * v / 2f64.sqrt());
            let (normal, binormal) =
                (-Vector3::new(cos, sin, 0.0), Vector3::new(sin, -cos, 1.0) / 2f64.sqrt());
            let edge = p(cos, sin, TAU * v) + (normal * lag.cos() - binormal * lag.sin()) * 0.3;
            assert!((ribbon.faces()[0].surface().point(1.0, v) - edge).norm() <= tolerance);
        }
    }
    Ok(())
}

#[test]
fn twist_and_scale_keep_the_tolerance() -> Result<(), SurfaceError> {
    let (path, blade) =
        (polyline(&[[0.0; 3], [0.0, 0.0, 4.0]]), polyline(&[[0.0; 3], [1.0, 0.0, 0.0]]));
    for tolerance in [1e-1, 1e-4, 1e-9] {
        let screw = sweep(
            &blade,
            &path,
            Sweep::tolerance(tolerance).with_twist(20.0).with_scale([2.0, 1.0]),
        )?;
        for (u, v) in unit_lattice() {
            let ((sin, cos), radius) = ((20.0 * v).sin_cos(), u * (2.0 - v));
            let exact = p(radius * cos, radius * sin, 4.0 * v);
            assert!((screw.faces()[0].surface().point(u, v) - exact).norm() <= tolerance);
        }
    }
    let tile = Face::planar(&square(1.0, 0.0), &[])?;
    assert_volume(&sweep(&tile, &path, fine().with_scale([1.0, 0.0]))?, 16.0 / 3.0, 1e-10);
    assert_volume(&sweep(&tile, &path, fine().with_scale([0.0, 1.0, 0.0]))?, 128.0 / 15.0, 1e-7);
    Ok(())
}

#[test]
fn a_knot_closes_despite_its_holonomy_at_any_scale_and_place() -> Result<(), SurfaceError> {
    let kite = polyline(&[[0.2, 0.0, 0.0], [-0.1, 0.1, 0.0], [-0.1, -0.1, 0.0], [0.2, 0.0, 0.0]]);
    for scale in [1e-6, 1e6] {
        let path = trefoil().translated(Vector3::repeat(1e5))?.scaled(scale)?;
        let knot = sweep(&kite.scaled(scale)?, &path, Sweep::tolerance(1e-6 * scale))?;
        assert_volume(&knot, 0.03 * trefoil().length() * scale.powi(3), 1e-5);
    }
    let twisted = sweep(&square(0.1, 0.0), &trefoil(), fine().with_twist(PI / 2.0))?;
    assert_volume(&twisted, 0.04 * trefoil().length(), 1e-5);
    Ok(())
}

#[test]
fn corners_are_mitred() -> Result<(), SurfaceError> {
    let pipe = Face::planar(&circle([0.0; 3], 0.5), &[square(0.25, 0.0)])?;
    let corners = [[0.0; 3], [3.0, 0.0, 0.0], [3.0, 4.0, 0.0], [3.0, 4.0, 12.0], [0.0; 3]];
    let area = (PI - 1.0) / 4.0;
    assert_volume(&sweep(&pipe, &polyline(&corners[..4]), fine())?, 19.0 * area, 1e-10);
    assert_volume(&sweep(&pipe, &square(2.0, 0.0), fine())?, 16.0 * area, 1e-10);
    assert_volume(&sweep(&pipe, &polyline(&corners), fine())?, 32.0 * area, 1e-6);
    Ok(())
}

#[test]
fn a_profile_may_stand_in_place() -> Result<(), SurfaceError> {
    let section = NurbsCurve::ellipse(p(4.0, 0.0, 0.0), Vector3::x(), Vector3::z())?;
    let bend = NurbsCurve::arc(Point3::origin(), 3.0, 0.0, 2.0)?;
    assert_volume(&sweep(&section, &bend, fine().with_in_place(true))?.capped()?, 8.0 * PI, 1e-10);
    refusal(sweep(&section, &bend, fine()), "xy plane");
    Ok(())
}

#[test]
fn what_would_pinch_or_tear_is_refused() {
    let (rim, ring, tile) = (circle([0.0; 3], 1.0), circle([0.0; 3], 3.0), square(0.2, 0.0));
    let (up, frenet) =
        (fine().with_frame(SweepFrame::Up(Vector3::x())), fine().with_frame(SweepFrame::Frenet));
    let wave = bezier(&[p(0.0, 0.0, 0.0), p(4.0, 4.0, 0.0), p(9.0, -3.0, 0.0), p(12.0, 0.0, 0.0)]);
    let cusp = bezier(&[p(0.0, 0.0, 0.0), p(9.0, 0.0, 0.0), p(2.0, 0.0, 0.0)]);
    let cases = [
        (sweep(&rim, &circle([0.0; 3], 0.99), fine()), "bend of radius 9.9"),
        (sweep(&rim, &square(0.9, 0.0), fine()), "mitre"),
        (sweep(&rim, &polyline(&[[0.0; 3], [9.0, 0.0, 0.0], [1.0, 0.0, 0.0]]), fine()), "mitre"),
        (sweep(&rim, &cusp, fine()), "bend of radius 0"),
        (sweep(&tile, &ring, fine().with_twist(1.0)), "does not meet itself"),
        (sweep(&tile, &ring, fine().with_scale([1.0, 2.0])), "does not meet itself"),
        (sweep(&tile, &ring, up), "up direction"),
        (sweep(&tile, &wave, frenet), "changes the side"),
        (sweep(&tile, &polyline(&[[1.0; 3]; 2]), fine()), "no length"),
        (sweep(&tile, &wave, fine().with_scale([])), "at least 2"),
        (sweep(&tile, &wave, fine().with_scale([1.0, 0.0, 1.0])), "scale factor"),
        (sweep(&tile, &wave, fine().with_twist(1e9)), "twist"),
        (sweep(&tile, &wave, Sweep::tolerance(1e-30)), "too fine"),
        (sweep(&tile, &wave, Sweep::tolerance(f64::NAN)), "tolerance"),
    ];
    for (result, message) in cases {
        refusal(result, message);
    }
    refusal(helix(1.0, 1.0, 1e9, 0.1), "turns");
}

#[test]
fn the_tightest_bend_is_found_at_any_tolerance() {
    // y = x², whose radius is ½ at the vertex.
    let path = bezier(&[p(-3.0, 9.0, 0.0), p(2.0, -21.0, 0.0), p(7.0, 49.0, 0.0)]);
    let tube = |radius| sweep(&circle([0.0; 3], radius), &path, Sweep::tolerance(10.0));
    refusal(tube(0.505), "radius 5.0000e-1");
    assert!(tube(0.495).is_ok());
}

#[test]
fn a_ring_that_comes_back_turned_is_not_sewn_to_itself() -> Result<(), SurfaceError> {
    let ring = sweep(&circle([0.0; 3], 0.5), &circle([0.0; 3], 3.0), fine().with_twist(1.0))?;
    assert_eq!(ring.faces().len(), 2);
    assert_volume(&ring, 1.5 * PI * PI, 1e-6);
    Ok(())
}
