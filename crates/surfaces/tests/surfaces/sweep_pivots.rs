//! Sweeps along lines and arcs against Pappus's theorem, down to a bend that the profile touches.

use std::f64::consts::{FRAC_PI_2, PI};

use batten_curves::NurbsCurve;
use batten_surfaces::*;
use nalgebra::Vector3;
use proptest::prelude::*;

use crate::loft_matching::{config, rounded};
use crate::{assert_volume, circle, p, polyline, refusal, square};

fn fine() -> Sweep {
    Sweep::tolerance(1e-7)
}

/// Along x, left round a bend, and on.
fn elbow(radius: f64, angle: f64) -> NurbsCurve<3> {
    let bend = NurbsCurve::arc(p(0.0, radius, 0.0), radius, -FRAC_PI_2, angle).unwrap();
    let end = bend.end() + Vector3::new(angle.cos(), angle.sin(), 0.0) * 3.0;
    let out = NurbsCurve::line(bend.end(), end).unwrap();
    NurbsCurve::join(&[polyline(&[[-2.0, 0.0, 0.0], [0.0; 3]]), bend, out], 1e-9).unwrap()
}

#[test]
fn a_tray_has_one_radius_at_its_corners_and_its_foot() -> Result<(), SurfaceError> {
    let foot = NurbsCurve::arc(p(-5.0, 5.0, 0.0), 5.0, -FRAC_PI_2, FRAC_PI_2)?;
    let wall = NurbsCurve::join(&[foot, polyline(&[[0.0, 5.0, 0.0], [0.0, 20.0, 0.0]])], 1e-9)?;
    let upright = fine().with_frame(SweepFrame::Up(Vector3::z()));
    let tray = sweep(&wall, &rounded(60.0, 40.0, 5.0).reversed(), upright)?.capped()?;
    // Above the foot it is a prism. The foot is a slab, quarter cylinders and half a ball.
    let foot = 50.0 * 30.0 * 5.0 + 160.0 * 25.0 * PI / 4.0 + 250.0 * PI / 3.0;
    assert_volume(&tray, 15.0 * (2400.0 - (4.0 - PI) * 25.0) + foot, 1e-9);
    Ok(())
}

#[test]
fn a_bend_may_start_the_path_or_be_all_of_it() -> Result<(), SurfaceError> {
    let tile = Face::planar(&square(1.0, 0.0), &[])?;
    let bend = NurbsCurve::arc(p(0.0, 1.0, 0.0), 1.0, -FRAC_PI_2, 1.0)?;
    assert_volume(&sweep(&tile, &bend, fine())?, 4.0, 1e-9);
    assert_volume(&sweep(&tile, &elbow(1.0, 1.0).reversed(), fine())?, 24.0, 1e-9);
    assert_volume(&sweep(&tile, &circle([0.0; 3], 1.0), fine())?, 8.0 * PI, 1e-9);
    let (_, hook) = elbow(1.0, 1.0).split(elbow(1.0, 1.0).knots().breaks()[1].0)?;
    assert_volume(&sweep(&tile, &hook, fine())?, 16.0, 1e-9);
    refusal(sweep(&tile, &elbow(0.9999, 1.0), fine()), "bend of radius");
    refusal(sweep(&tile, &elbow(1.0, 1.0), fine().with_twist(0.1)), "bend of radius");
    Ok(())
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 32, ..config() })]

    #[test]
    fn an_elbow_has_the_area_times_the_way_of_the_centroid(
        kind in 0..4_usize,
        turn in 0.0..PI,
        shift in -0.5..0.5_f64,
        room in prop_oneof![Just(0.0), 0.1..3.0_f64],
        angle in 0.2..2.5_f64,
        solid in any::<bool>(),
    ) {
        // Each reaches 1 from its centre towards the bend.
        let (profile, area) = match kind {
            0 => (circle([0.0; 3], 1.0).rotated(Axis::Z, turn).unwrap(), PI),
            1 => (square(1.0, 0.0), 4.0),
            2 => (square(0.5_f64.sqrt(), 0.0).rotated(Axis::Z, PI / 4.0).unwrap(), 2.0),
            _ => (rounded(2.0, 3.0, 0.5), 6.0 - (4.0 - PI) / 4.0),
        };
        let profile = profile.translated(Vector3::x() * shift).unwrap();
        let path = elbow(1.0 + shift + room, angle).translated(Vector3::new(30.0, -7.0, 11.0)).unwrap();
        let pipe = match solid {
            true => sweep(&Face::planar(&profile, &[]).unwrap(), &path, fine()),
            false => sweep(&profile, &path, fine()).unwrap().capped(),
        };
        assert_volume(&pipe.unwrap(), area * (5.0 + angle * (1.0 + room)), 1e-8);
    }
}
