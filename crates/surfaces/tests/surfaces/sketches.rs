//! Outlines, regions, fills, and the measures by which faces and edges are chosen.

use std::f64::consts::{PI, TAU};

use batten_curves::NurbsCurve;
use batten_surfaces::*;
use nalgebra::Vector3;

use crate::{assert_holds, bezier, circle, p, polyline, refusal};

#[track_caller]
fn assert_near(found: f64, expected: f64, within: f64) {
    assert!((found - expected).abs() <= within, "{found}, not {expected}");
}

fn area(faces: &[Face]) -> f64 {
    faces.iter().map(Face::area).sum()
}

#[test]
fn outlines_have_their_areas() -> Result<(), SurfaceError> {
    for (outline, expected) in [
        (rectangle(6.0, 4.0, 1.0)?, 20.0 + PI),
        (slot(10.0, 2.0)?, 24.0 + 4.0 * PI),
        (polygon(6, 2.0)?, 6.0 * 3f64.sqrt()),
    ] {
        assert_near(Face::planar(&outline, &[])?.area(), expected, 1e-9);
    }
    refusal(rectangle(6.0, 4.0, 2.1), "radius");
    refusal(polygon(2, 1.0), "sides");
    refusal(slot(3.0, 2.0), "length");
    let shadow =
        onto_plane(&circle([0.0, 0.0, 5.0], 1.0), p(0.0, 0.0, 0.0), Vector3::new(0.0, 3.0, 4.0))?;
    assert_near(Face::planar(&shadow, &[])?.area(), 0.8 * PI, 1e-9);
    Ok(())
}

#[test]
fn regions_nest_and_grow_in_any_plane() -> Result<(), SurfaceError> {
    let rings = [5.0, 4.0, 1.0]
        .map(|radius| circle([0.0, 0.0, 2.0], radius).rotated(Axis::X, 1.0).unwrap());
    let faces = regions(&rings)?;
    assert_near(area(&faces), 10.0 * PI, 1e-8);
    assert_near(
        area(&offset_regions(&faces, 0.5, 1e-6)?),
        PI * (5.5 * 5.5 - 3.5 * 3.5 + 1.5 * 1.5),
        1e-8,
    );
    assert_near(area(&offset_regions(&faces, 2.0, 1e-6)?), 49.0 * PI, 1e-8);
    assert!(offset_regions(&faces, -1.5, 1e-6)?.is_empty());
    refusal(regions(&[polyline(&[[0.0; 3], [1.0, 0.0, 0.0], [1.0, 1.0, 0.0]])]), "do not close");
    Ok(())
}

#[test]
fn a_fill_follows_any_number_of_sides_and_can_be_thickened() -> Result<(), SurfaceError> {
    for count in [3, 5, 6] {
        let corner = |k: usize| {
            nalgebra::Rotation3::new(Vector3::z() * TAU * k as f64 / count as f64)
                * p(10.0, 0.0, 0.0)
        };
        let arch = |k: usize| {
            bezier(&[
                corner(k),
                nalgebra::center(&corner(k), &corner(k + 1)) + Vector3::z() * 2.0,
                corner(k + 1),
            ])
        };
        let mut sides: Vec<_> = (0..count).map(arch).collect();
        sides[1] = sides[1].reversed();
        let sheet = fill(&sides, &[], 2e-4)?;
        assert!(sheet.widest_gap() <= 3e-4 && sheet.edges().len() == count);
        sides.iter().for_each(|side| assert_holds(&sheet, side, 3e-4));
        let over = |k: usize| {
            sheet.closest_point(corner(k) / 2.0 + Vector3::z() * 9.0).unwrap().distance()
        };
        assert_near(over(0), over(1), 0.05);
        assert_near(thicken(&sheet, 0.1, 1e-3)?.volume()? / sheet.area(), 0.1, 0.005);
    }
    refusal(
        fill(&[polyline(&[[0.0; 3], [1.0, 0.0, 0.0], [1.0, 1.0, 0.0]])], &[], 1e-3),
        "do not close",
    );
    Ok(())
}

/// A thin plate that is clamped all round at one slope is a paraboloid.
#[test]
fn a_fill_is_tangent_to_its_neighbours() -> Result<(), SurfaceError> {
    let funnel = revolve(&polyline(&[[8.0, 0.0, -2.0], [4.0, 0.0, 0.0]]), Axis::Z)?;
    let cap = fill(&[circle([0.0; 3], 4.0)], &[&funnel], 1e-4)?;
    assert_near(cap.bounds().unwrap()[1].z, 1.0, 0.02);
    let whole = Shell::joined([funnel, cap], None)?;
    assert_eq!(whole.select_edges(|_, _| true).len(), 1, "only the outer border is not smooth");
    refusal(fill(&[circle([0.0, 0.0, 9.0], 4.0)], &[&whole], 1e-4), "no side lies on");
    Ok(())
}

#[test]
fn bounds_are_tight() -> Result<(), SurfaceError> {
    let egg = sphere(1.0)?.stretched(Vector3::new(3.0, 2.0, 1.0))?.rotated(Axis::Z, 0.5)?;
    let ring = torus(3.0, 1.0)?.rotated(Axis::X, 0.5)?;
    let (sin, cos) = 0.5f64.sin_cos();
    for (solid, reach) in [
        (egg, p((3.0 * cos).hypot(2.0 * sin), (3.0 * sin).hypot(2.0 * cos), 1.0)),
        (ring, p(4.0, 3.0 * cos + 1.0, 3.0 * sin + 1.0)),
    ] {
        let [low, high] = solid.bounds().unwrap();
        assert_near((high - reach).norm() + (low + reach.coords).coords.norm(), 0.0, 1e-8);
    }
    assert_eq!(Shell::empty().bounds(), None);
    Ok(())
}

#[test]
fn faces_and_edges_are_chosen_by_place_and_kind() -> Result<(), SurfaceError> {
    let (solid, mut seen) = (cone(3.0, 4.0)?, Vec::new());
    let side = solid.select_faces(|centre, normal| {
        seen.push((centre.z, normal.z));
        normal.z > 0.0
    });
    assert_eq!(side, solid.faces_of_kind(FaceKind::Cone));
    assert_near((seen[side[0]].0 - 4.0 / 3.0).abs() + (seen[side[0]].1 - 0.6).abs(), 0.0, 1e-6);
    // The seam is not offered.
    assert_eq!(solid.select_edges(|_, _| true), solid.edges_of_kind(EdgeKind::Circle));
    assert_eq!(solid.edges_of_kind(EdgeKind::Convex).len(), 1);
    let uneven = NurbsCurve::new(
        batten_curves::KnotVector::bezier(2)?,
        vec![p(0.0, 0.0, 0.0), p(1.0, 0.0, 0.0), p(8.0, 0.0, 0.0)],
    )?;
    assert_eq!(
        extrude(&uneven, Vector3::z())?
            .select_edges(|middle, _| (middle.x - 4.0).abs() < 1e-9)
            .len(),
        2
    );
    Ok(())
}
