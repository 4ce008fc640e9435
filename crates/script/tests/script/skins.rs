//! Lofts, sweeps and fits in scripts, and the meshes of random ones.

use std::f64::consts::{PI, TAU};

use batten_io::WriteOptions;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{assert_errors, assert_values, run};

/// Sections about the origin that are symmetric about both axes.
const SECTIONS: &str = "
    fn section(kind, a, b) {
        let round = || {
            let centres = [[a - 3, b - 3], [3 - a, b - 3], [3 - a, 3 - b], [a - 3, 3 - b]];
            let arcs = centres.map(|centre, k| arc(centre, 3, k * PI / 2, PI / 2));
            let pieces = [];
            for (own, k) in arcs { pieces += [own, line(own.end(), arcs[(k + 1) % 4].start())]; }
            join(pieces)
        };
        let corners = |n| linspace(0, TAU, n + 1).map(|t| [a * cos(t), b * sin(t)]);
        switch kind {
            0 => ellipse([0, 0], X * a, Y * b),
            1 => round.call(),
            2 => periodic(3, corners.call(6).extract(1)),
            _ => polyline(corners.call(2 * kind - 2)),
        }
    }
";

/// The volume of a script's solid, once its mesh is seen to be closed and not to cross itself.
#[track_caller]
fn sound_volume(code: &str) -> f64 {
    let outcome = run(&format!("{SECTIONS} {code}")).unwrap_or_else(|error| panic!("{error}"));
    let exact = outcome.into_content().unwrap();
    let volume = exact.model().unwrap().parts()[0].shell().volume().unwrap();
    let meshed = exact.tessellated(&WriteOptions::new()).unwrap();
    let mesh = meshed.mesh().unwrap();
    assert!(mesh.check().is_closed(), "{code}");
    assert_eq!(mesh.self_intersections().first(), None, "{code}");
    volume
}

#[test]
fn lofts_take_tangents_and_guides() {
    let pipe = |options: &str| {
        format!(
            "volume(loft([circle([0, 0], 5), circle([0, 0, 10], 5)], #{{ {options} }}).capped())"
        )
    };
    let guides =
        "guides: [X, Y, -X].map(|way| bezier([way * 5, way * 10 + Z * 5, way * 5 + Z * 10]))";
    let tangents = "start_tangent: circle([0, 0, -4], 5), end_tangent: \"normal\"";
    assert_values(1e-7, &[(&pipe(guides), 450.0 * PI), (&pipe(tangents), 250.0 * PI)]);
    assert_errors(&[
        (&pipe("end_tangent: -Z"), "points backwards"),
        (&pipe("start_tangent: 3"), "a vector, \"normal\" or a curve"),
        (&pipe("guides: [line([6, 0], [5, 0, 10])]"), "guide 0 misses section 0"),
    ]);
}

#[test]
fn a_point_serves_as_a_border_curve() {
    let hull = "let rails = [Y, Z, -Y].map(|way| interpolate([-X, way, X]));
        gordon(rails, [-X, interpolate([Y, Z, -Y]), X]).capped()";
    // Each section is a parabolic segment of area 4/3 (1 − x²)².
    assert!((sound_volume(hull) - 64.0 / 45.0).abs() < 1e-6);
    assert_values(1e-9, &[("area(ruled(circle([0, 0], 3), [0, 0, 4]))", 15.0 * PI)]);
}

#[test]
fn a_curve_that_swings_gets_a_warning() {
    let warnings = |options: &str| {
        let code = format!("interpolate([[10, 0], [10, 20], [4, 21], [4, 80]], #{{ {options} }})");
        run(&code).unwrap().warnings().len()
    };
    assert_eq!([warnings(""), warnings("degree: 1")], [1, 0]);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 10,
        rng_seed: RngSeed::Fixed(7),
        failure_persistence: None,
        ..Default::default()
    })]

    #[test]
    fn a_loft_does_not_run_into_itself(
        sections in prop::collection::vec((0..5, 5.0..30.0, 5.0..30.0, 3.0..60.0, -0.3..0.3), 2..5),
    ) {
        let mut z = 0.0_f64;
        let listed = sections.iter().map(|(kind, a, b, step, turn): &(i32, f64, f64, f64, f64)| {
            z += step;
            format!("section({kind}, {a:?}, {b:?}).rotated(Z, {turn:?}).translated(Z * {z:?})")
        });
        let code = format!("loft([{}]).capped()", listed.collect::<Vec<_>>().join(", "));
        prop_assert!(sound_volume(&code) > 0.0);
    }

    #[test]
    fn a_coil_has_its_area_times_its_length(
        (a, b) in (4.0..8.0_f64, 4.0..8.0_f64),
        oval in any::<bool>(),
        (radius, pitch, turns) in (15.0..40.0_f64, 20.0..60.0_f64, 0.2..1.5_f64),
        twist in -2.0..2.0_f64,
    ) {
        let (kind, area) = if oval { (0, PI * a * b) } else { (3, 2.0 * a * b) };
        let volume = sound_volume(&format!(
            "sweep(section({kind}, {a:?}, {b:?}), helix({radius:?}, {pitch:?}, {turns:?}), \
             #{{ twist: {twist:?} }}).capped()"
        ));
        prop_assert!((volume / (area * turns * (TAU * radius).hypot(pitch)) - 1.0).abs() < 1e-3);
    }
}
