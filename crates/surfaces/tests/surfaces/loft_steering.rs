//! How lofts pass from section to section: swings, end tangents and guides.

use std::f64::consts::{FRAC_PI_2, PI};

use batten_curves::{KnotPlacement, NurbsCurve, Parameters};
use batten_surfaces::*;
use nalgebra::{Point3, Vector3};
use proptest::prelude::*;

use crate::loft_matching::{assert_smooth, assert_symmetric, config, raised, rounded};
use crate::{
    assert_holds, assert_volume, bezier, circle, p, polyline, refusal, square, unit_lattice,
};

fn rings(rows: &[[f64; 2]]) -> Vec<NurbsCurve<3>> {
    rows.iter().map(|&[radius, z]| circle([0.0, 0.0, z], radius)).collect()
}

/// The least and the greatest radius of a skin about z, negative where it has crossed the axis.
fn radii(surface: &NurbsSurface) -> [f64; 2] {
    let outward = surface.point(0.0, 0.0).coords.xy().normalize();
    let radii =
        (0..=400).map(|k| surface.point(0.0, f64::from(k) / 400.0).coords.xy().dot(&outward));
    radii.fold([f64::INFINITY, 0.0], |[least, most], r| [least.min(r), most.max(r)])
}

#[test]
fn uneven_sections_neither_bulge_nor_pass_through_the_axis() -> Result<(), SurfaceError> {
    let bulge = rings(&[[10.0, 0.0], [10.0, 100.0], [14.0, 110.0], [20.0, 115.0]]);
    let [least, most] = radii(loft(&bulge, Loft::cubic())?.faces()[0].surface());
    assert!(least > 8.0 && most < 20.0 + 1e-9, "{least} to {most}");
    let asked = loft(&bulge, Loft::cubic().with_parameters(Parameters::Chord))?;
    assert!(radii(asked.faces()[0].surface())[1] > 28.0);

    let step = rings(&[[10.0, 0.0], [10.0, 20.0], [4.0, 21.0], [4.0, 40.0]]);
    let [least, most] = radii(loft(&step, Loft::cubic())?.faces()[0].surface());
    assert!(least > 2.0 && most < 12.0, "{least} to {most}");
    Ok(())
}

#[test]
fn uneven_rows_of_a_cylinder_stay_near_it() -> Result<(), SurfaceError> {
    let xs = [100.0, 88.3, 10.5, 8.7, 7.0, -62.9, -75.5, -97.0, -100.0];
    let ys = [0.0, 46.9, 99.5, 99.6, 99.8, 77.7, 65.6, 24.2, 0.0];
    let rows: [_; 9] = std::array::from_fn(|k| [0.0, 50.0].map(|z| p(xs[k], ys[k], z)));
    let error = |surface: &NurbsSurface| {
        unit_lattice()
            .map(|(u, v)| (surface.point(u, v).coords.xy().norm() - 100.0).abs())
            .fold(0.0, f64::max)
    };
    assert!(error(&NurbsSurface::interpolate(&rows, GridFit::cubic())?) < 1.0);
    let lines = rows.map(|[a, b]| NurbsCurve::line(a, b).unwrap());
    assert!(error(loft(&lines, Loft::cubic())?.faces()[0].surface()) < 1.0);
    let averaged = GridFit::cubic().with_knot_placement(Direction::V, KnotPlacement::Averaged);
    assert!(error(&NurbsSurface::interpolate(&rows, averaged)?) > 12.0);
    Ok(())
}

#[test]
fn end_tangents_make_a_hermite_blend() -> Result<(), SurfaceError> {
    let options =
        Loft::cubic().with_start_tangent(Vector3::z() * 50.0).with_end_tangent(LoftTangent::Normal);
    // An offset pipe: every level holds the same circle.
    let jog = loft([circle([0.0; 3], 2.0), circle([3.0, 0.0, 10.0], 2.0)], options.clone())?;
    assert_volume(&jog.capped()?, 40.0 * PI, 1e-10);
    let duct = loft([rounded(40.0, 20.0, 3.0), circle([0.0, 0.0, 40.0], 12.0)], options)?;
    assert_smooth(&duct);
    for (u, v) in unit_lattice().filter(|&(_, v)| v == 0.0 || v == 1.0) {
        assert!(duct.faces()[0].surface().normal(u, v).unwrap().z.abs() < 1e-9);
    }
    Ok(())
}

#[test]
fn a_tip_is_rounded_off() -> Result<(), SurfaceError> {
    let options =
        Loft::cubic().with_start_tangent(LoftTangent::Normal).with_end_tangent(LoftTangent::Normal);
    let dome = loft([Section::from(circle([0.0; 3], 1.0)), p(0.0, 0.0, 1.0).into()], options)?;
    assert_volume(&dome.capped()?, 2.0 * PI / 3.0, 0.1);
    assert!(thicken(&dome, -0.05, 1e-3)?.is_closed());
    Ok(())
}

#[test]
fn a_winglet_continues_its_wing() -> Result<(), SurfaceError> {
    let foil = |chord: f64| {
        NurbsCurve::ellipse(Point3::origin(), Vector3::x() * chord, Vector3::y() * chord / 8.0)
    };
    let (root, tip) = (foil(60.0)?, foil(30.0)?.translated(Vector3::new(40.0, 0.0, 400.0))?);
    let top = foil(15.0)?.rotated(Axis::X, -1.3)?.translated(Vector3::new(60.0, 50.0, 440.0))?;
    let wing = loft([&root, &tip], Loft::cubic())?;
    let winglet = loft([&tip, &top], Loft::cubic().with_start_tangent(root))?;
    let [wing, winglet] = [&wing, &winglet].map(|shell| shell.faces()[0].surface());
    for u in (0..20).map(|k| f64::from(k) / 20.0) {
        assert!((wing.point(u, 1.0) - winglet.point(u, 0.0)).norm() < 1e-9);
        assert!((wing.normal(u, 1.0).unwrap() - winglet.normal(u, 0.0).unwrap()).norm() < 1e-9);
    }
    Ok(())
}

#[test]
fn guides_swell_circles_and_squares_into_barrels() -> Result<(), SurfaceError> {
    // The scale is 1 + 2t(1 − t), whose square has the mean 1 + 2/3 + 4/30.
    let mean = 1.8;
    let guides = |from: Point3<f64>| {
        let guide = bezier(&[from, from * 2.0 + Vector3::z() * 5.0, from + Vector3::z() * 10.0]);
        [
            guide.reversed(),
            guide.rotated(Axis::Z, FRAC_PI_2).unwrap(),
            guide.rotated(Axis::Z, PI).unwrap(),
        ]
    };
    for (section, area, from) in [
        (circle([0.0; 3], 5.0), 25.0 * PI, p(3.0, 4.0, 0.0)),
        (square(2.0, 0.0), 16.0, p(2.0, 2.0, 0.0)),
    ] {
        let barrel = loft(
            [section.clone(), raised(&section, 10.0)],
            Loft::cubic().with_guides(guides(from)),
        )?;
        guides(from).iter().for_each(|guide| assert_holds(&barrel, guide, 1e-7));
        assert_holds(&barrel, &section, 1e-7);
        assert_symmetric(&barrel, Axis::X.reflection());
        assert_volume(&barrel.capped()?, 10.0 * area * mean, 1e-7);
    }
    Ok(())
}

#[test]
fn a_hull_follows_its_keel_and_sheers_to_its_ends() -> Result<(), SurfaceError> {
    let rib = |x: f64| {
        NurbsCurve::elliptical_arc(p(x, 0.0, 0.0), Vector3::y() * 3.0, -Vector3::z() * 2.0, 0.0, PI)
    };
    let (bow, stern) = (p(-20.0, 0.0, 0.0), p(20.0, 0.0, 0.0));
    let guides = [p(0.0, 3.0, 0.0), p(0.0, 0.0, -2.0), p(0.0, -3.0, 0.0)]
        .map(|middle| NurbsCurve::arc_through(bow, middle, stern).unwrap());
    let hull = loft(
        [Section::from(bow), rib(0.0)?.into(), stern.into()],
        Loft::cubic().with_guides(guides.clone()),
    )?;
    guides.iter().for_each(|guide| assert_holds(&hull, guide, 1e-7));
    assert_symmetric(&hull, Axis::Y.reflection());
    Ok(())
}

#[test]
fn bad_tangents_and_guides_are_named() {
    let sections = rings(&[[1.0, 0.0], [1.0, 1.0], [1.0, 2.0]]);
    let refuses = |options: Loft, message| refusal(loft(&sections, options), message);
    let line = |a: [f64; 3], b: [f64; 3]| polyline(&[a, b]);
    refuses(Loft::cubic().with_start_tangent(Vector3::zeros()), "length of a tangent");
    refuses(Loft::cubic().with_end_tangent(-Vector3::z()), "points backwards");
    refuses(Loft::degree(1).with_end_tangent(Vector3::z()), "degree of 2");
    refuses(Loft::cubic().with_closed(true).with_end_tangent(Vector3::z()), "closed loft");
    refuses(Loft::cubic().with_start_tangent(sections[0].clone()), "must differ");
    refuses(
        Loft::cubic().with_guides([line([1.0, 0.0, 0.0], [1.0, 0.0, 1.5])]),
        "guide 0 misses section 2 by 5.000e-1",
    );
    let straight = line([1.0, 0.0, 0.0], [1.0, 0.0, 2.0]);
    refuses(Loft::cubic().with_guides([straight.clone(), straight]), "coincide");
    let back = polyline(&[[1.0, 0.0, 0.0], [3.0, 0.0, 1.0], [1.0, 0.0, 2.0], [1.0, 0.0, 1.0]]);
    refuses(Loft::cubic().with_guides([back]), "out of order");
}

#[test]
fn long_operations_report_their_progress_and_stop() {
    let sections = [square(1.0, 0.0), circle([0.0, 0.0, 2.0], 1.0)];
    let path = polyline(&[[0.0; 3], [9.0, 0.0, 0.0], [9.0, 9.0, 0.0]]);
    let along_x = [0.0, 1.0].map(|y| polyline(&[[0.0, y, 0.0], [1.0, y, 0.0]]));
    let along_y = [0.0, 1.0].map(|x| polyline(&[[x, 0.0, 0.0], [x, 1.0, 0.0]]));
    let hill = |x: f64, y: f64| nalgebra::Point3::new(x, y, (x * y).sin());
    let rows = [0.0, 1.0, 2.0, 3.0, 4.0].map(|y| [0.0, 1.0, 2.0, 3.0, 4.0].map(|x| hill(x, y)));
    let run = |operation: usize, modeller: &Modeller| match operation {
        0 => modeller.loft(&sections, Loft::cubic()).err(),
        1 => modeller.sweep(&sections[0], &path, Sweep::tolerance(1e-3)).err(),
        2 => modeller.gordon(&along_x, &along_y, 1e-6).err(),
        3 => modeller.fill(&sections[1..], &[], 1e-3).err(),
        4 => modeller.interpolate_surface(&rows, GridFit::default()).err(),
        5 => modeller.approximate_surface(&rows, [4, 4], GridFit::default()).err(),
        _ => modeller.fit_function(|u, v| Ok(hill(u, v)), (0.0, 1.0), (0.0, 1.0), 1e-3).err(),
    };
    for operation in 0..7 {
        let progress = batten_mesh::Progress::new();
        let modeller = Modeller::new().with_progress(progress.clone());
        assert!(run(operation, &modeller).is_none());
        assert_eq!(progress.fraction(), 1.0);
        progress.cancel();
        assert!(matches!(run(operation, &modeller), Some(SurfaceError::Cancelled(_))));
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, ..config() })]

    #[test]
    fn circles_at_any_steps_give_a_tame_skin(rows in prop::collection::vec((1.0..20.0_f64, -1.0..2.0_f64), 3..8)) {
        let mut z = 0.0;
        let rows: Vec<_> = rows.iter().map(|&(radius, step)| { z += 10_f64.powf(step); [radius, z] }).collect();
        let skin = loft(rings(&rows), Loft::cubic()).unwrap();
        let [least, most] = radii(skin.faces()[0].surface());
        let widest = rows.iter().map(|row| row[0]).fold(0.0, f64::max);
        prop_assert!(least > 0.0 && most < 1.5 * widest, "{least} to {most}");
        prop_assert!(skin.capped().unwrap().is_closed());
    }
}
