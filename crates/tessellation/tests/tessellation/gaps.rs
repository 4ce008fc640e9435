//! Faces that do not quite meet, and faces that cannot be meshed at all.

use batten_surfaces::{NurbsSurface, Shell, ShellBuilder, Transform, cuboid};
use batten_tessellation::{Grid, TessellationError, Tessellator, Tolerance, WarningKind};
use nalgebra::Vector3;

use crate::oracle::{border_loops, surfaces_near_mesh};
use crate::outlines::polygon;
use crate::shapes::sphere;

/// A box of side 100 whose first face has moved by `shift`.
fn box_with_a_face_off(shift: Vector3<f64>) -> Vec<NurbsSurface> {
    let block = cuboid(Vector3::repeat(100.0)).unwrap();
    let mut sides: Vec<_> = block.faces().iter().map(|face| face.surface().clone()).collect();
    sides[0] = sides[0].translated(shift).unwrap();
    sides
}

#[test]
fn a_box_with_one_face_off_is_closed_and_warns_of_the_gap() {
    for shift in [Vector3::x(), Vector3::y(), Vector3::z(), Vector3::new(-0.6, 0.0, 0.8)] {
        let shell = Shell::sew_within(box_with_a_face_off(shift * 0.05), 0.1).unwrap();
        for tolerance in [Tolerance::for_size(173.0), Tolerance::distance(1e-4)] {
            let (mesh, warnings) = Tessellator::from(tolerance).mesh_with_warnings(&shell).unwrap();
            assert_eq!(border_loops(&mesh), 0);
            assert!((mesh.volume() - 1e6).abs() <= 0.05 * 1e4 * 1.001, "{}", mesh.volume());
            let [warning] = warnings[..] else { panic!("{warnings:?}") };
            let WarningKind::Gap { width, .. } = warning.kind() else { panic!("{warning}") };
            assert!((0.024..0.051).contains(&width), "{warning}");
        }
    }
}

#[test]
fn the_tolerance_holds_away_from_a_wide_gap() {
    use batten_surfaces::Direction::{U, V};
    let sides = box_with_a_face_off(Vector3::new(0.03, 0.03, 0.03));
    let shell = Shell::sew_within(sides.clone(), 0.1).unwrap();
    let mesh = Tessellator::from(Tolerance::distance(1e-3)).mesh(&shell).unwrap();
    let middle = |side: &NurbsSurface| {
        [U, V].into_iter().fold(side.clone(), |side, way| {
            let (low, high) = side.domain(way);
            side.segment(way, low + 0.01 * (high - low), high - 0.01 * (high - low)).unwrap()
        })
    };
    assert!(surfaces_near_mesh(&sides.iter().map(middle).collect::<Vec<_>>(), &mesh, 1e-3));
    assert!(surfaces_near_mesh(&sides, &mesh, 1e-3 + 0.052));
}

#[test]
fn a_narrow_gap_is_taken_off_the_tolerance_in_silence() {
    let (low, high) = sphere().domain(batten_surfaces::Direction::V);
    let (south, north) = sphere().split(batten_surfaces::Direction::V, low.midpoint(high)).unwrap();
    let halves = [south, north.translated(Vector3::z() * 0.004).unwrap()];
    let shell = Shell::sew_within(halves.clone(), 0.005).unwrap();
    let (mesh, warnings) =
        Tessellator::from(Tolerance::distance(0.01)).mesh_with_warnings(&shell).unwrap();
    assert_eq!((warnings, border_loops(&mesh)), (vec![], 0));
    assert!(surfaces_near_mesh(&halves, &mesh, 0.01));
}

/// Adds a plane face at some height, whose one loop runs through itself.
fn add_bow_tie(builder: &mut ShellBuilder, z: f64) {
    let outline = polygon(builder, &[&[[0.0, 0.0], [4.0, 2.0], [4.0, 0.0], [0.0, 3.0]]], z);
    builder.face(outline);
}

#[test]
fn bad_faces_are_named_or_skipped_with_a_warning_each() {
    let block = cuboid(Vector3::repeat(2.0)).unwrap().translated(Vector3::x() * 9.0).unwrap();
    let mut builder = ShellBuilder::from(block);
    [0.0, 5.0].into_iter().for_each(|z| add_bow_tie(&mut builder, z));
    let shell = builder.build().unwrap();
    for strict in [Tessellator::from(Tolerance::distance(0.01)), Grid::new(32).into()] {
        let refusal = strict.mesh(&shell).unwrap_err();
        assert!(matches!(refusal, TessellationError::Degenerate { face: 6, .. }), "{refusal}");

        let lenient = strict.with_skip_bad_faces(true);
        let (mesh, warnings) = lenient.mesh_with_warnings(&shell).unwrap();
        assert!(border_loops(&mesh) == 0 && (mesh.volume() - 8.0).abs() < 1e-9);
        let words = warnings.iter().map(|warning| warning.to_string()[..20].to_owned());
        assert_eq!(words.collect::<Vec<_>>(), ["face 6 is degenerate", "face 7 is degenerate"]);

        let alone = shell.subset(&[7]).unwrap();
        let (mesh, warnings) = lenient.mesh_with_warnings(&alone).unwrap();
        assert_eq!((mesh.faces().len(), warnings.len()), (0, 1));
    }
}
