//! A gap belongs to its edge or vertex.

use batten_surfaces::{Axis, Face, Shell, Transform, cuboid, extrude};
use nalgebra::Vector3;

use crate::{assert_volume, circle, polyline};

/// The faces of a solid, with the one that is farthest along `-way` moved on by 0.05.
fn with_a_face_off(solid: &Shell, way: Vector3<f64>) -> Vec<Face> {
    let reach = |face: &Face| {
        face.surface().points().iter().map(|point| point.coords.dot(&way)).fold(f64::MIN, f64::max)
    };
    let mut faces = solid.faces().to_vec();
    let last = faces.iter_mut().min_by(|a, b| reach(a).total_cmp(&reach(b))).unwrap();
    *last = last.translated(-0.05 * way).unwrap();
    faces
}

#[test]
fn one_wide_gap_leaves_the_other_edges_tight() {
    let faces = with_a_face_off(&cuboid(Vector3::repeat(100.0)).unwrap(), Vector3::x());
    let sewn = Shell::sew_within(faces, 0.1).unwrap();
    let turned = sewn.rotated(Axis::Y, 1.0).unwrap().scaled(2.0).unwrap();
    for (shell, gap) in [(sewn, 0.05), (turned, 0.1)] {
        assert!(shell.is_closed() && shell.resolution() < 1e-3);
        assert!((shell.widest_gap() - gap).abs() < 1e-9, "{}", shell.widest_gap());
        assert_eq!(shell.edges().iter().filter(|edge| edge.gap() < 1e-9).count(), 8);
        assert_eq!(shell.vertex_gaps().iter().filter(|&&gap| gap < 1e-9).count(), 4);
    }
}

#[test]
fn loose_sewing_spares_a_narrow_chamfer() {
    let cut = 100.0 - 0.07 / 2.0_f64.sqrt();
    let corners = [[0.0, 0.0], [100.0, 0.0], [100.0, cut], [cut, 100.0], [0.0, 100.0], [0.0, 0.0]];
    let outline = Face::planar(&polyline(&corners.map(|[x, y]| [x, y, 0.0])), &[]).unwrap();
    let block = extrude(&outline, Vector3::z() * 100.0).unwrap();
    for faces in [block.faces().to_vec(), with_a_face_off(&block, Vector3::x())] {
        let sewn = Shell::sew_within(faces, 0.1).unwrap();
        assert!(sewn.is_closed());
        assert_eq!((sewn.faces().len(), sewn.edges().len(), sewn.vertices().len()), (7, 15, 10));
        assert_volume(&sewn, 1e6, 1e-3);
    }
}

#[test]
fn an_opening_has_its_place_and_gap() {
    let tube = extrude(&circle([0.0; 3], 5.0), Vector3::z() * 10.0).unwrap();
    assert!(matches!(&tube.openings()[..], [a, b] if !a.is_crack() && !b.is_crack()));
    assert!(tube.capped().unwrap().openings().is_empty());

    let lids = [0.0, 10.001].map(|z| Face::planar(&circle([0.0, 0.0, z], 5.0), &[]).unwrap());
    let can = Shell::sew(tube.faces().iter().cloned().chain(lids)).unwrap();
    assert!(!can.openings().is_empty());
    for opening in can.openings() {
        assert!(opening.is_crack() && (opening.gap() - 0.001).abs() < 1e-9);
        assert!((opening.point().z - 10.0).abs() < 0.002);
    }
    assert!(can.sewn(0.01).unwrap().is_closed());
}
