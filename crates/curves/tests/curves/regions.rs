//! Regions, trimmed offsets and round corners, against areas in closed form.

use std::f64::consts::{PI, TAU};

use batten_curves::{CurveError, FillRule, NurbsCurve, Region};
use nalgebra::Point2;
use proptest::prelude::*;

use crate::{across, bezier, near, points};

fn rectangle([x, y]: [f64; 2], [width, height]: [f64; 2]) -> NurbsCurve<2> {
    let corners = [[x, y], [x + width, y], [x + width, y + height], [x, y + height], [x, y]];
    NurbsCurve::polyline(&points(&corners)).unwrap()
}

fn circle(x: f64, radius: f64) -> NurbsCurve<2> {
    NurbsCurve::circle(point![x, 0.0], radius).unwrap()
}

fn area(regions: &[Region]) -> f64 {
    regions.iter().map(Region::area).sum()
}

#[test]
fn an_offset_loses_its_loops() {
    let sharp = rectangle([0.0, 0.0], [20.0, 10.0]);
    for curve in [sharp.clone(), sharp.rounded(1.0).unwrap(), sharp.rounded(2.0).unwrap()] {
        near([curve.offset(2.0, 1e-6).unwrap().area()], [96.0], 1e-9);
        near([curve.reversed().offset(-2.0, 1e-6).unwrap().area()], [-96.0], 1e-9);
    }
    near([sharp.rounded(3.0).unwrap().offset(2.0, 1e-6).unwrap().area()], [92.0 + PI], 1e-9);
    let bend = NurbsCurve::polyline(&points(&[[0, 0], [10, 0], [10, 10]])).unwrap();
    near([bend.offset(2.0, 1e-6).unwrap().length()], [16.0], 1e-9);

    let ellipse =
        NurbsCurve::ellipse(point![0.0, 0.0], vector![10.0, 0.0], vector![0.0, 4.0]).unwrap();
    for curve in [ellipse, bezier(&[[9, 0], [0, 20], [-9, 0]])] {
        let offset = curve.offset(if curve.is_closed() { 2.5 } else { 5.0 }, 1e-5).unwrap();
        let distances =
            across(&offset, 200).map(|t| curve.closest_point(offset.point(t)).unwrap().distance());
        distances
            .for_each(|found| near([found], [if curve.is_closed() { 2.5 } else { 5.0 }], 1e-5));
    }
}

#[test]
fn an_offset_that_leaves_nothing_or_several_is_an_error() {
    let sharp = rectangle([0.0, 0.0], [20.0, 10.0]);
    let arc = NurbsCurve::arc(point![0.0, 0.0], 1.0, 0.0, 2.0).unwrap();
    for (curve, distance) in [
        (&sharp, 5.0),
        (&sharp, 6.0),
        (&sharp, 30.0),
        (&circle(0.0, 1.0), 1.0),
        (&circle(0.0, 1.0), 2.0),
        (&arc, 2.0),
    ] {
        assert!(
            curve.offset(distance, 1e-6).unwrap_err().to_string().contains("nothing"),
            "{distance}"
        );
    }
    let dumbbell = Region::enclosed(
        &[circle(-5.0, 3.0), circle(5.0, 3.0), rectangle([-5.0, -0.1], [10.0, 0.2])],
        FillRule::NonZero,
    )
    .unwrap();
    assert!(dumbbell[0].outer().offset(1.0, 1e-6).unwrap_err().to_string().contains("several"));
    let weights = Region::offset(&dumbbell, -1.0, 1e-6).unwrap();
    assert_eq!(weights.len(), 2);
    near([area(&weights)], [8.0 * PI], 1e-3);
}

#[test]
fn holes_shrink_and_close() {
    let plate = Region::enclosed(
        &[rectangle([-10.0, -10.0], [20.0, 20.0]), circle(0.0, 3.0)],
        FillRule::EvenOdd,
    )
    .unwrap();
    for (distance, hole) in [(1.0, 2.0), (3.0, 0.0), (7.0, 0.0)] {
        let grown = Region::offset(&plate, distance, 1e-6).unwrap();
        near(
            [area(&grown)],
            [400.0 + 80.0 * distance + PI * (distance * distance - hole * hole)],
            1e-8,
        );
    }
}

#[test]
fn the_rules_differ_where_curves_overlap() {
    let (pair, lens) = ([circle(0.0, 1.0), circle(1.0, 1.0)], TAU / 3.0 - 0.75f64.sqrt());
    near([area(&Region::enclosed(&pair, FillRule::NonZero).unwrap())], [TAU - lens], 1e-9);
    let crescents = Region::enclosed(&pair, FillRule::EvenOdd).unwrap();
    assert_eq!(crescents.len(), 2);
    near([area(&crescents)], [TAU - 2.0 * lens], 1e-9);
}

#[test]
fn corners_are_rounded_while_there_is_room() {
    let square = rectangle([0.0, 0.0], [2.0, 2.0]);
    near([square.rounded(1.0).unwrap().area()], [PI], 1e-9);
    assert!(matches!(square.rounded(1.01), Err(CurveError::NoRoom { .. })));
    let bent =
        NurbsCurve::polyline(&points(&[[0, 0, 0], [5, 0, 0], [5, 5, 0], [5, 5, 5]])).unwrap();
    near([bent.rounded(2.0).unwrap().length()], [7.0 + TAU], 1e-9);

    // The centres are 4 from the middle of a half disc of 5, and 1 above its chord.
    let half = [
        NurbsCurve::arc(point![0.0, 0.0], 5.0, 0.0, PI).unwrap(),
        NurbsCurve::line(point![-5.0, 0.0], point![5.0, 0.0]).unwrap(),
    ];
    let (round, angle) =
        (NurbsCurve::join(&half, 1e-9).unwrap().rounded(1.0).unwrap(), 0.25f64.asin());
    near(
        [round.length()],
        [2.0 * 15f64.sqrt() + 5.0 * (PI - 2.0 * angle) + PI + 2.0 * angle],
        1e-9,
    );
    assert!(round.corners().is_empty() && round.is_closed());
}

#[test]
fn loose_curves_are_chained() {
    let line = |a: [i32; 2], b: [i32; 2]| bezier(&[a, b]);
    let loose = [
        line([0, 0], [4, 0]),
        line([7, 7], [8, 7]),
        line([0, 0], [0, 3]),
        line([4, 0], [0, 3]),
        line([7, 7], [7, 5]),
    ];
    let chains = NurbsCurve::chained(&loose, 1e-9).unwrap();
    assert_eq!(Vec::from_iter(chains.iter().map(NurbsCurve::is_closed)), [true, false]);
    near([chains[0].area(), chains[1].length()], [6.0, 3.0], 1e-12);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::with_cases(60) })]

    /// On a grid they share sides and corners, and their cells can be counted.
    #[test]
    fn rectangles_enclose_their_cells(boxes in prop::collection::vec(prop::array::uniform4(1..5), 1..7), angle in 0.0..TAU) {
        let turn = nalgebra::Rotation2::new(angle);
        let curve = |[x, y, w, h]: [f64; 4]| rectangle([x, y], [w, h]).mapped(|it| turn * it).unwrap();
        let curves: Vec<_> = boxes.iter().map(|it| curve(it.map(f64::from))).collect();
        let depth = |i, j| boxes.iter().filter(|[x, y, w, h]| (*x..x + w).contains(&i) && (*y..y + h).contains(&j)).count();
        let depths: Vec<usize> = (0..81).map(|k| depth(k / 9, k % 9)).collect();
        near([area(&Region::enclosed(&curves, FillRule::NonZero)?)], [depths.iter().filter(|&&it| it > 0).count() as f64], 1e-9);
        near([area(&Region::enclosed(&curves, FillRule::EvenOdd)?)], [depths.iter().filter(|&&it| it % 2 == 1).count() as f64], 1e-9);
    }

    #[test]
    fn a_stars_offset_keeps_its_distance(radii in prop::collection::vec(2.0..9.0, 5..14), distance in -1.5..3.0f64) {
        let corner = |k: usize| Point2::from(nalgebra::Rotation2::new(TAU * k as f64 / radii.len() as f64) * vector![radii[k], 0.0]);
        let star = NurbsCurve::polyline(&Vec::from_iter((0..radii.len()).chain([0]).map(corner)))?;
        let moved = Region::offset(&Region::enclosed(std::slice::from_ref(&star), FillRule::NonZero)?, distance, 1e-7)?;
        assert!((area(&moved) - star.area()) * distance >= 0.0 && !moved.is_empty());
        for curve in moved.iter().flat_map(Region::loops) {
            across(curve, 60).for_each(|t| near([star.closest_point(curve.point(t)).unwrap().distance()], [distance.abs()], 1e-6));
        }
    }
}

#[test]
fn the_slivers_of_conics_and_cubics_have_their_classical_areas() {
    for sweep in [0.01, 0.25, 0.3, 1.0, 3.0, 6.0_f64] {
        let arc = NurbsCurve::arc(point![5.0, -1.0], 2.0, 0.7, sweep).unwrap();
        let ellipse = arc.mapped(|p| point![p.x + 0.5 * p.y, 3.0 * p.y]).unwrap();
        near([ellipse.area() / (sweep - sweep.sin())], [6.0], 1e-8);
    }
    // Archimedes: a parabola has two thirds of its triangle.
    let parabola = bezier(&[[0, 0], [3, -2], [4, 0]]);
    near([parabola.area(), parabola.elevated(1).unwrap().area()], [8.0 / 3.0; 2], 1e-14);
    near([bezier(&[[1, 0], [1, 1], [0, 1], [0, 0]]).area()], [0.6], 1e-14);
}
