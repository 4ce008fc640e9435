//! Lofts against the solids that they should make.

use std::f64::consts::{PI, TAU};

use batten_curves::{Interpolation, NurbsCurve};
use batten_surfaces::*;
use nalgebra::Vector3;

use crate::{assert_holds, assert_volume, bezier, circle, p, polyline, refusal, square};

#[test]
fn circles_make_a_frustum_whatever_their_seams_and_directions() -> Result<(), SurfaceError> {
    let ring = |z: f64, start, sweep| NurbsCurve::arc(p(0.0, 0.0, z), 2.0 - z / 3.0, start, sweep);
    let rings = [
        ring(0.0, 0.0, TAU)?,
        ring(1.0, 2.3, -TAU)?,
        ring(2.5, -0.7, TAU)?.elevated(1)?,
        ring(3.0, PI, TAU)?,
    ];
    for degree in [1, 3] {
        assert_volume(&loft(&rings, Loft::degree(degree))?.capped()?, 7.0 * PI, 1e-8);
    }
    let far = rings.map(|ring| ring.translated(Vector3::repeat(1e6)).unwrap());
    assert_volume(&loft(far, Loft::cubic())?.capped()?, 7.0 * PI, 1e-6);
    Ok(())
}

#[test]
fn corners_are_joined_to_corners() -> Result<(), SurfaceError> {
    let oblong = polyline(&[
        [0.0, 1.0, 3.0],
        [3.0, 1.0, 3.0],
        [3.0, -1.0, 3.0],
        [-3.0, -1.0, 3.0],
        [-3.0, 1.0, 3.0],
        [0.0, 1.0, 3.0],
    ]);
    let wedge = loft([square(1.0, 0.0), oblong], Loft::cubic())?;
    assert_eq!(wedge.faces().len(), 4);
    assert_volume(&wedge.capped()?, 24.0, 1e-10);
    Ok(())
}

#[test]
fn the_caller_may_twist_a_loft() -> Result<(), SurfaceError> {
    let sections = [square(1.0, 0.0), square(1.0, 3.0).with_seam(0.25)?];
    assert_volume(&loft(&sections, Loft::cubic())?.capped()?, 12.0, 1e-10);
    // Halfway up, a quarter turn leaves half the area; Simpson's rule is exact.
    assert_volume(&loft(&sections, Loft::cubic().with_aligned(false))?.capped()?, 8.0, 1e-10);
    Ok(())
}

#[test]
fn points_make_tips() -> Result<(), SurfaceError> {
    let sections =
        [p(0.0, 0.0, -1.0).into(), square(1.0, 0.0).into(), Section::Point(p(0.3, 0.0, 2.0))];
    assert_volume(&loft(sections, Loft::degree(1))?, 4.0, 1e-10);
    let cone =
        loft([Section::Point(p(0.0, 0.0, 3.0)), circle([0.0; 3], 1.0).into()], Loft::cubic())?;
    assert_volume(&cone.capped()?, PI, 1e-10);
    Ok(())
}

#[test]
fn unlike_sections_lie_in_the_skin() -> Result<(), SurfaceError> {
    let blob = [p(1.0, 0.3, 2.0), p(0.0, -1.0, 2.0), p(-1.2, 0.0, 2.0), p(0.0, 1.4, 2.0)];
    let sections = [
        circle([0.0; 3], 1.0),
        square(1.0, 1.0),
        NurbsCurve::interpolate(&blob, Interpolation::cubic().with_closed(true))?,
        NurbsCurve::ellipse(
            p(0.0, 0.0, 3.0),
            Vector3::new(1.0, 1.0, 0.0),
            Vector3::new(-0.5, 0.5, 0.0),
        )?,
        polyline(&[[1.0, 0.0, 4.0], [-1.0, 1.0, 4.0], [-1.0, -1.0, 4.0], [1.0, 0.0, 4.0]]),
    ];
    let skin = loft(&sections, Loft::cubic())?;
    sections.iter().for_each(|section| assert_holds(&skin, section, 1e-8));
    assert!(skin.capped()?.is_closed());
    Ok(())
}

#[test]
fn open_sections_are_turned_to_run_alike() -> Result<(), SurfaceError> {
    let back = bezier(&[p(2.0, 1.0, 0.0), p(0.5, 1.0, 0.0), p(0.0, 1.0, 0.0)]);
    let sheet = loft([polyline(&[[0.0; 3], [2.0, 0.0, 0.0]]), back], Loft::cubic())?;
    assert!((sheet.area() - 2.0).abs() < 1e-10);
    Ok(())
}

#[test]
fn a_closed_loft_goes_round() -> Result<(), SurfaceError> {
    let round = |section: &NurbsCurve<3>, count: usize| -> Vec<NurbsCurve<3>> {
        let placed = |k: usize| {
            let own = section.with_seam(0.25 * (k % 4) as f64).unwrap();
            let own = if k % 2 == 1 { own.reversed() } else { own };
            own.translated(Vector3::x() * 5.0)
                .unwrap()
                .rotated(Axis::Y, TAU * k as f64 / count as f64)
                .unwrap()
        };
        (0..count).map(placed).collect()
    };
    for count in [3, 4, 7] {
        let frame = loft(round(&square(1.0, 0.0), count), Loft::degree(1).with_closed(true))?;
        assert_volume(&frame, 20.0 * count as f64 * (TAU / count as f64).sin(), 1e-10);
    }
    let ring = loft(round(&circle([0.0; 3], 1.0), 24), Loft::cubic().with_closed(true))?;
    assert_volume(&ring, 10.0 * PI * PI, 1e-4);
    Ok(())
}

#[test]
fn bad_sections_are_named() {
    let (rim, line) = (circle([0.0; 3], 1.0), polyline(&[[0.0, 0.0, 1.0], [1.0; 3]]));
    refusal(loft([&rim], Loft::cubic()), "at least 2 sections");
    refusal(loft([&rim, &line], Loft::cubic()), "section 1 is open");
    refusal(loft([&rim, &rim], Loft::cubic()), "sections 0 and 1 coincide");
    refusal(loft([&rim, &square(1.0, 1.0)], Loft::degree(0)), "degree");
    refusal(loft([&rim, &square(1.0, 1.0)], Loft::cubic().with_closed(true)), "at least 3");
    let pinched = [Section::from(&rim), p(0.0, 0.0, 1.0).into(), square(1.0, 2.0).into()];
    refusal(loft(pinched, Loft::cubic()), "section 1 is a point");
}

#[test]
fn copies_of_a_section_share_their_knots_and_can_be_thickened() -> Result<(), SurfaceError> {
    let station = |k: u32| {
        let (beam, x) = (1.0 + 0.1 * f64::from(k * (5 - k)), 7.0 * f64::from(k));
        let angles = (0..9).map(|i| 0.04 * f64::from(i * i));
        let points: Vec<_> = angles.map(|a| p(x, 1e3 + beam * a.cos(), -beam * a.sin())).collect();
        NurbsCurve::interpolate(&points, Interpolation::cubic()).unwrap()
    };
    let hull = loft((0..6).map(station), Loft::cubic())?;
    assert_eq!(hull.faces()[0].surface().points().len(), 9 * 6);
    assert_volume(&thicken(&hull, 0.01, 1e-4)?, 0.01 * hull.area(), 0.01);
    Ok(())
}

#[test]
fn open_sections_may_go_round_too() -> Result<(), SurfaceError> {
    let spoke = polyline(&[[1.0, 0.0, 0.0], [2.0, 0.0, 0.0]]).rotated(Axis::Z, 0.3)?;
    let spokes = (0..=4).map(|k| spoke.rotated(Axis::Z, PI / 2.0 * f64::from(k)).unwrap());
    assert!((loft(spokes, Loft::degree(1).with_closed(true))?.area() - 6.0).abs() < 1e-10);
    Ok(())
}

#[test]
fn a_skin_does_not_leave_a_tip_inside_out() {
    let oval = |z: f64, x: f64, y: f64| {
        NurbsCurve::elliptical_arc(p(0.0, 0.0, z), Vector3::x() * x, Vector3::y() * y, 0.0, TAU)
    };
    for width in (0..40).map(|k| 6.0 + 0.5 * f64::from(k)) {
        let ovals = [oval(30.0, 30.0, 10.0), oval(60.0, width, 20.0)].map(|it| it.unwrap().into());
        let [first, last] = [0.0, 90.0].map(|z| Section::Point(p(0.0, 0.0, z)));
        let shell = loft([first].into_iter().chain(ovals).chain([last]), Loft::cubic()).unwrap();
        // Each line from tip to tip stays in its own quadrant.
        let surface = shell.faces()[0].surface();
        let [(left, right), (bottom, top)] = Direction::BOTH.map(|way| surface.domain(way));
        let at = |v: f64| surface.point(left + 0.1 * (right - left), bottom + v * (top - bottom));
        for v in (1..200).map(|k| f64::from(k) / 200.0) {
            assert!(at(v).x * at(0.5).x > 0.0 && at(v).y * at(0.5).y > 0.0, "{width}, {v}");
        }
    }
}
