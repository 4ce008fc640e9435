//! Faces and edges know their kinds, however they were made.

use batten_curves::NurbsCurve;
use batten_surfaces::{
    AnalyticCurve, AnalyticSurface, Axis, Direction, Shell, Transform, cone, cuboid, cylinder,
    extrude, frustum, ruled, sphere, torus,
};
use nalgebra::{Point3, Vector3};
use proptest::prelude::*;

use crate::{circle, p};

/// The kinds of the faces and then of the edges, each once.
fn kinds(shell: &Shell) -> String {
    let faces = shell.faces().iter().map(|face| face.analytic().map_or("free", |kind| kind.name()));
    let edges = shell.edges().iter().map(|edge| edge.analytic().map_or("free", |kind| kind.name()));
    let [faces, edges]: [std::collections::BTreeSet<_>; 2] = [faces.collect(), edges.collect()];
    format!("{} / {}", Vec::from_iter(faces).join(" "), Vec::from_iter(edges).join(" "))
}

/// The lengths and angles that a curved face has, whatever its pose.
fn sizes(surface: &AnalyticSurface) -> Vec<f64> {
    match *surface {
        AnalyticSurface::Plane { .. } => vec![],
        AnalyticSurface::Cylinder { radius, .. } | AnalyticSurface::Sphere { radius, .. } => {
            vec![radius]
        }
        AnalyticSurface::Cone { half_angle, .. } => vec![half_angle.abs()],
        AnalyticSurface::Torus { major_radius, minor_radius, .. } => {
            vec![major_radius, minor_radius]
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, rng_seed: proptest::test_runner::RngSeed::Fixed(7), failure_persistence: None, ..Default::default() })]

    #[test]
    fn primitives_are_known_in_any_pose(
        [a, b] in [0.2..20.0, 0.2..20.0_f64],
        [x, y, angle] in [-1.0..1.0, -1.0..1.0, 0.0..6.0_f64],
    ) {
        let axis = Axis::new(p(30.0 * y, 5.0, -40.0 * x), Vector3::new(x, y, 0.4)).unwrap();
        for (solid, expected, lengths) in [
            (cuboid(Vector3::new(a, b, 1.0)), "plane / line", vec![]),
            (cylinder(a, b), "cylinder plane / circle line", vec![a]),
            (cone(a, b), "cone plane / circle line", vec![a.atan2(b)]),
            (frustum(b, a + b, b), "cone plane / circle line", vec![a.atan2(b)]),
            (sphere(a), "sphere / circle", vec![a]),
            (torus(a + b, b), "torus / circle", vec![a + b, b]),
        ] {
            let posed = solid.unwrap().rotated(axis, angle).unwrap().mirrored(Axis::X).unwrap();
            prop_assert_eq!(kinds(&posed), expected);
            let found: Vec<_> = posed.faces().iter().flat_map(|face| sizes(face.analytic().unwrap())).collect();
            prop_assert_eq!(found.len(), lengths.len());
            prop_assert!(found.iter().zip(&lengths).all(|(a, b)| (a / b - 1.0).abs() < 1e-8), "{found:?}");
        }
    }
}

#[test]
fn the_kind_does_not_depend_on_the_parametrisation() {
    let raised = circle([0.0, 0.0, 2.0], 3.0).elevated(2).unwrap();
    let wall = ruled(&circle([0.0; 3], 3.0), &raised).unwrap().transposed();
    let part = wall.segment(Direction::V, 0.1, 0.3).unwrap();
    assert!(
        matches!(AnalyticSurface::of(&part), Some(AnalyticSurface::Cylinder { radius, .. }) if (radius - 3.0).abs() < 1e-9)
    );
}

#[test]
fn a_stretched_or_leaning_cylinder_is_none() {
    let can = cylinder(2.0, 3.0).unwrap();
    assert_eq!(kinds(&can), "cylinder plane / circle line");
    for factor in [2.0, 1.000_001] {
        let oval = can.stretched(Vector3::new(factor, 1.0, 1.0)).unwrap();
        assert_eq!(kinds(&oval), "free plane / ellipse line");
    }
    let leaning = extrude(&circle([0.0; 3], 2.0), Vector3::new(1.0, 0.0, 3.0)).unwrap();
    assert_eq!(kinds(&leaning), "free / circle line");
}

#[test]
fn an_arc_of_an_ellipse_gives_its_axes_and_range() {
    let (long, short) = (Vector3::new(3.0, 4.0, 0.0), Vector3::z() * 2.0);
    let arc = NurbsCurve::elliptical_arc(Point3::origin(), long, short, 0.3, 4.0).unwrap();
    let ellipse = AnalyticCurve::of(&arc).unwrap();
    let AnalyticCurve::Ellipse { radii: [a, b], .. } = ellipse else { panic!("{ellipse:?}") };
    let (from, to) = ellipse.range(&arc);
    assert!((a - 5.0).hypot(b - 2.0).hypot(to - from - 4.0) < 1e-9);
    assert!((ellipse.point(from) - arc.start()).norm() < 1e-9);
}

#[test]
fn a_slot_is_cut_into_planes_and_cylinders() {
    use std::f64::consts::PI;
    let ends = [(3.0, -PI / 2.0), (0.0, PI / 2.0)]
        .map(|(x, start)| NurbsCurve::arc(p(x, 0.0, 0.0), 1.0, start, PI).unwrap());
    let side = |k: usize| NurbsCurve::line(ends[k].end(), ends[1 - k].start()).unwrap();
    let outline =
        NurbsCurve::join(&[ends[0].clone(), side(0), ends[1].clone(), side(1)], 1e-9).unwrap();
    let face = batten_surfaces::Face::planar(&outline, &[]).unwrap();
    let (solid, sheet) = (extrude(&face, Vector3::z()).unwrap(), Shell::sew([face]).unwrap());
    let (solid, sheet) = (
        solid.split_at_analytic_joints().unwrap().shell,
        sheet.split_at_analytic_joints().unwrap().shell,
    );
    assert_eq!((kinds(&solid).as_str(), solid.faces().len()), ("cylinder plane / circle line", 6));
    assert_eq!((kinds(&sheet).as_str(), sheet.edges().len()), ("plane / circle line", 4));
    crate::assert_volume(&solid, 6.0 + PI, 1e-9);

    // In a turned pose the flat sides have a curvature of rounding errors.
    let wall = extrude(&outline, Vector3::z()).unwrap();
    let axis = Axis::new(p(9.0, 4.0, 1.0), Vector3::new(3.0, -1.0, 1.0)).unwrap();
    for k in 0..300 {
        assert_eq!(kinds(&wall.rotated(axis, f64::from(k)).unwrap()), "free / free line");
    }
}
