use batten_curves::{KnotVector, NurbsCurve};
use batten_surfaces::{SurfaceError, coons, ruled};
use nalgebra::Point3;

use crate::{bezier, lattice, p};

fn unit(curve: &NurbsCurve<3>, t: f64) -> Point3<f64> {
    let (low, high) = curve.domain();
    curve.point(low + t * (high - low))
}

/// A side of the unit square with the height 4t(1 − t) times `height`.
fn arch(from: [f64; 2], to: [f64; 2], height: f64) -> NurbsCurve<3> {
    let middle = p((from[0] + to[0]) / 2.0, (from[1] + to[1]) / 2.0, 2.0 * height);
    bezier(&[p(from[0], from[1], 0.0), middle, p(to[0], to[1], 0.0)])
}

fn arches(heights: [f64; 4]) -> [NurbsCurve<3>; 4] {
    let corners = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
    [0, 1, 2, 3].map(|k| arch(corners[k], corners[(k + 1) % 4], heights[k]))
}

/// Bottom, right, top and left, each running with its parameter, and no two alike.
fn unlike_sides() -> [NurbsCurve<3>; 4] {
    let [a, b, c, d] = [p(0.0, 0.0, 0.0), p(2.0, 0.0, 0.3), p(2.2, 2.0, 0.0), p(0.0, 1.8, -0.4)];
    let knots = KnotVector::new(2, vec![1.0, 1.0, 1.0, 1.6, 3.0, 3.0, 3.0]).unwrap();
    [
        NurbsCurve::arc_through(a, p(1.0, -0.8, 0.9), b).unwrap(),
        NurbsCurve::rational(
            knots.clone(),
            vec![b, p(2.5, 0.6, 1.0), p(1.9, 1.2, -1.0), c],
            vec![2.0, 0.5, 3.0, 1.0],
        )
        .unwrap(),
        NurbsCurve::rational(
            knots,
            vec![d, p(0.5, 2.6, 1.0), p(1.5, 2.2, 0.0), c],
            vec![1.0, 4.0, 0.7, 1.5],
        )
        .unwrap(),
        bezier(&[a, p(-0.3, 0.5, 0.5), p(0.2, 1.0, 0.1), p(0.0, 1.4, 0.8), d]),
    ]
}

#[test]
fn a_ruled_surface_blends_cartesian_points_of_unlike_curves() {
    let sides = unlike_sides();
    for (a, b) in [(0, 2), (1, 3), (3, 3), (1, 1)].map(|(a, b)| (&sides[a], &sides[b])) {
        let surface = ruled(a, b).unwrap();
        for (u, v) in lattice(&surface) {
            assert!((surface.point(u, v) - unit(a, v).lerp(&unit(b, v), u)).norm() < 1e-13);
        }
    }
}

#[test]
fn coons_patches_of_arches_have_their_closed_forms() {
    let vault = coons(arches([1.0, 0.0, 1.0, 0.0]).each_ref()).unwrap();
    for (u, v) in lattice(&vault) {
        assert!((vault.point(u, v) - p(u, v, 4.0 * u * (1.0 - u))).norm() < 1e-14);
    }
    assert!((coons(arches([1.0; 4]).each_ref()).unwrap().point(0.5, 0.5).z - 2.0).abs() < 1e-14);
}

#[test]
fn a_coons_patch_is_the_cartesian_formula_whichever_way_its_sides_run() {
    let sides = unlike_sides();
    let [bottom, right, top, left] = &sides;
    for turned in 0..16 {
        let given = [0, 1, 2, 3]
            .map(|k| if turned >> k & 1 == 1 { sides[k].reversed() } else { sides[k].clone() });
        let surface = coons(given.each_ref()).unwrap();
        for (u, v) in lattice(&surface) {
            let corners =
                bottom.start().lerp(&bottom.end(), u).lerp(&top.start().lerp(&top.end(), u), v);
            let expected = unit(bottom, u).lerp(&unit(top, u), v)
                + (unit(left, v).lerp(&unit(right, v), u) - corners);
            assert!((surface.point(u, v) - expected).norm() < 1e-12, "{turned} ({u}, {v})");
        }
    }
}

#[test]
fn a_gap_names_its_corner_and_size() {
    let mut sides = arches([0.0; 4]);
    sides[1] = arch([1.0, 0.0], [1.0, 0.75], 0.0);
    let error = coons(sides.each_ref()).unwrap_err();
    assert!(
        matches!(error, SurfaceError::CornerGap { corner: "(1, 1)", sides: [1, 2], gap: 0.25, .. }),
        "{error}"
    );
}
