//! Meshes through their public interface.

mod intersections;

use batten_mesh::{Attribute, Faces, HalfEdgeMesh, Mesh, MeshError};
use nalgebra::{Affine3, Matrix4, Point2, Point3, Vector3};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const CUBE: [[u32; 4]; 6] =
    [[0, 4, 6, 2], [1, 3, 7, 5], [0, 1, 5, 4], [2, 6, 7, 3], [0, 2, 3, 1], [4, 5, 7, 6]];

/// Faces on the corners of a cube of side 2, far from the origin.
fn on_cube(faces: impl IntoIterator<Item = impl AsRef<[u32]>>) -> Mesh {
    let corner = |i: usize| Vector3::from_fn(|axis, _| 1e9 + 2.0 * (i >> axis & 1) as f64).into();
    Mesh::new((0..8).map(corner).collect(), Faces::from_lists(faces).unwrap()).unwrap()
}

#[test]
fn a_cube_is_measured_and_stays_outward_in_a_mirror() {
    let mirror =
        Affine3::from_matrix_unchecked(Matrix4::new_nonuniform_scaling(&Vector3::new(-1., 1., 1.)));
    for cube in [on_cube(CUBE), on_cube(CUBE).transformed(&mirror).unwrap()] {
        let report = cube.check();
        assert_eq!((cube.area(), cube.volume()), (24.0, 8.0));
        assert!(report.is_closed());
        assert_eq!(
            (report.edges(), report.euler_characteristic(), report.components()),
            (12, 2, 1)
        );
    }
}

#[test]
fn circulators_go_round_vertices_and_borders() {
    let tube = on_cube(&CUBE[..4]);
    let mesh = HalfEdgeMesh::new(&tube).unwrap();
    mesh.check_invariants().unwrap();
    assert_eq!(mesh.borders().iter().map(Vec::len).collect::<Vec<_>>(), [4, 4]);
    assert_eq!(tube.check().border_loops(), 2);
    let around = mesh.neighbours(mesh.vertices().next().unwrap()).map(|v| v.index());
    assert_eq!(around.collect::<Vec<_>>(), [1, 4, 2]);
}

#[test]
fn faults_are_named_and_repaired() {
    let mut faces = CUBE;
    faces[0].reverse();
    assert_eq!(on_cube(faces).check().flipped_edges(), [[0, 2], [0, 4], [2, 6], [4, 6]]);
    let (cube, turned) = on_cube(faces).oriented().unwrap();
    assert_eq!((cube.volume(), turned), (8.0, 1));
    let bow_tie = on_cube([[0, 1, 2], [0, 4, 5]]);
    assert_eq!(bow_tie.check().non_manifold_vertices(), [0]);
    assert_eq!(
        HalfEdgeMesh::new(&bow_tie).unwrap_err(),
        MeshError::NonManifoldVertex { vertex: 0 }
    );
    assert_eq!(on_cube([[0, 1, 2], [1, 0, 4], [0, 1, 6]]).check().non_manifold_edges(), [[0, 1]]);
    assert_eq!(on_cube([[0, 1, 2], [3, 3, 4]]).check().degenerate_faces(), [1]);
    assert!(Mesh::new(vec![Point3::origin(); 2], Faces::from_lists([[0, 1, 2]]).unwrap()).is_err());
    assert!(Mesh::new(vec![Point3::new(f64::NAN, 0., 0.)], Faces::default()).is_err());
}

#[test]
fn welding_closes_loose_faces_and_keeps_seams() {
    for (gap, tolerance) in [(0.0, 0.0), (1e-4, 1e-2)] {
        let corners = CUBE.as_flattened().iter().zip(0..);
        let points = corners.map(|(&v, i)| {
            on_cube(CUBE).positions()[v as usize] + Vector3::repeat(gap * f64::from(i))
        });
        let loose =
            Mesh::new(points.collect(), Faces::uniform(4, (0..24).collect()).unwrap()).unwrap();
        let uvs = Attribute::per_vertex((0..24).map(|i| Point2::new(f64::from(i), 0.0)).collect());
        let welded = loose.with_uvs(uvs).unwrap().welded(tolerance).unwrap();
        assert!(welded.check().is_closed() && welded.positions().len() == 8);
        assert_eq!(welded.uvs().unwrap().indices().unwrap(), (0..24).collect::<Vec<_>>());
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn triangles_cover_concave_polygons(radii in prop::collection::vec(0.1..1.0, 4..40)) {
        let (n, step) = (radii.len(), std::f64::consts::TAU / radii.len() as f64);
        let point = |i: usize| Point3::new((step * i as f64).sin(), 0.0, (step * i as f64).cos()) * radii[i];
        let star = Mesh::new((0..n).map(point).collect(), Faces::uniform(n, (0..n as u32).collect()).unwrap()).unwrap();
        let area: f64 = (0..n).map(|i| radii[i] * radii[(i + 1) % n] * step.sin() / 2.0).sum();
        prop_assert!((star.area() - area).abs() < 1e-12);
        prop_assert!((star.triangulated().unwrap().area() - area).abs() < 1e-12);
    }

    #[test]
    fn any_soup_splits_into_a_manifold(faces in prop::collection::vec(prop::collection::vec(0..8u32, 3..5), 1..12)) {
        let split = on_cube(&faces).oriented().unwrap().0.split_non_manifold().unwrap();
        prop_assert_eq!(split.faces().len(), faces.len());
        prop_assert_eq!(HalfEdgeMesh::new(&split).and_then(|mesh| mesh.check_invariants()), Ok(()));
    }
}
