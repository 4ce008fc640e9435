//! Positions worked out from the published rules.

use batten_mesh::{Creases, MeshError};
use batten_subdivision::{Boundary, Subdivision, SubdivisionError, Weights, subdivide};

use super::*;

fn once(cage: &Mesh, scheme: Scheme) -> Mesh {
    subdivide(cage, Subdivision::new(scheme, 1)).unwrap()
}

#[test]
fn doo_sabin_weights_and_borders() {
    for (weights, z) in [(Weights::Classic, 0.0625), (Weights::Centroid, 0.125)] {
        let options = Subdivision::new(Scheme::DooSabin, 1).with_weights(weights);
        let cut = subdivide(&cube(), options.clone()).unwrap();
        assert_eq!((cut.positions().len(), cut.check().edges(), cut.faces().len()), (24, 48, 26));
        assert_has(&cut, [0.5, 0.5, 1.0]);
        let dropped = subdivide(&warped_quad(), options.with_boundary(Boundary::Drop)).unwrap();
        assert_eq!(dropped.faces().len(), 1);
        assert_has(&dropped, [0.25, 0.25, z]);
    }
    assert_has(&once(&warped_quad(), Scheme::DooSabin), [1.0, 0.25, 0.25]);
    let triangle = mesh(&[[1., 0., 0.], [0., 1., 0.], [0., 0., 1.]], &[&[0, 1, 2]]);
    assert_has(&once(&triangle, Scheme::DooSabin), [2. / 3., 1. / 6., 1. / 6.]);
}

#[test]
fn catmull_clark_cube_and_corners() {
    assert_has(&once(&cube(), Scheme::CatmullClark), [5. / 9.; 3]);
    let options = Subdivision::new(Scheme::CatmullClark, 0);
    assert_has(&subdivide(&cube(), options.clone().with_limit(true)).unwrap(), [0.5; 3]);
    assert_has(&once(&warped_quad(), Scheme::CatmullClark), [0.125, 0.125, 0.0]);
    let pinned = options.with_levels(3).with_boundary(Boundary::EdgeAndCorner);
    assert_has(&subdivide(&warped_quad(), pinned).unwrap(), [1.0; 3]);
}

#[test]
fn triangle_schemes_on_a_tetrahedron() {
    let points = [[1., 1., 1.], [1., -1., -1.], [-1., 1., -1.], [-1., -1., 1.]];
    let cage = mesh(&points, &[&[0, 1, 2], &[0, 2, 3], &[0, 3, 1], &[1, 3, 2]]);
    assert_has(&once(&cage, Scheme::Loop), [0.25; 3]);
    assert_has(&once(&cage, Scheme::Loop), [0.5, 0.0, 0.0]);
    assert_has(&once(&cage, Scheme::Sqrt3), [7. / 27.; 3]);
    assert_has(&once(&cage, Scheme::Butterfly), [4. / 3., 0.0, 0.0]);
}

#[test]
fn semi_sharp_creases_blend_and_carry_over() {
    let creased = |sharpness| {
        let mut creases = Creases::new();
        [(4, 5), (5, 7), (7, 6), (6, 4)]
            .iter()
            .for_each(|&(a, b)| creases.set_edge(a, b, sharpness));
        cube().with_creases(creases).unwrap()
    };
    let half = once(&creased(0.5), Scheme::CatmullClark);
    assert_has(&half, [0.875, 0.0, 0.875]);
    assert_has(&half, [47. / 72., 47. / 72., 7. / 9.]);
    let twice = once(&once(&creased(1.5), Scheme::CatmullClark), Scheme::CatmullClark);
    assert_eq!(twice, subdivide(&creased(1.5), Subdivision::new(Scheme::CatmullClark, 2)).unwrap());
    let sharp = subdivide(
        &cube().creased(1.0).unwrap(),
        Subdivision::new(Scheme::CatmullClark, 2).with_limit(true),
    )
    .unwrap();
    assert!((sharp.volume() - 8.0).abs() < 1e-13);
    assert!(sharp.normals().unwrap().values().iter().all(|n| (n.amax() - 1.0).abs() < 1e-13));
}

#[test]
fn regular_grids_give_the_known_polynomials() {
    // The B-spline of degree d over samples of x² is x² + (d + 1)/12.
    let cage = graph(|x, y| x * x * y * y);
    let cases = [(Scheme::DooSabin, 0.25), (Scheme::CatmullClark, 1. / 3.), (Scheme::Kobbelt, 0.0)];
    for (scheme, shift) in cases {
        let fine = subdivide(&cage, Subdivision::new(scheme, 3).with_limit(shift > 0.0)).unwrap();
        let inner: Vec<_> =
            fine.positions().iter().filter(|p| p.xy().coords.amax() < 1.0).collect();
        assert!(inner.len() > 200);
        assert!(
            inner.iter().all(|p| (p.z - (p.x * p.x + shift) * (p.y * p.y + shift)).abs() < 1e-12),
            "{scheme}"
        );
    }
    let cubic = once(&graph(|x, y| x * x * y).triangulated().unwrap(), Scheme::Butterfly);
    assert_has(&cubic, [0.5, 0.5, 0.125]);
}

#[test]
fn extruding_and_scaling_a_face_adds_a_frustum() {
    let tall = cages::extrude_faces(&cube(), &[5], Vector3::new(0.0, 0.0, 3.0)).unwrap();
    let tapered = cages::scale_faces(&tall, &[5], 0.5).unwrap();
    assert!(tapered.check().is_closed());
    assert!((tapered.volume() - (8.0 + 4.0 + 2.0 + 1.0)).abs() < 1e-13);
}

#[test]
fn refusals_name_the_cause() {
    let error = |cage: &Mesh, scheme, levels| {
        subdivide(cage, Subdivision::new(scheme, levels)).unwrap_err()
    };
    let fin = mesh(&[[0.0; 3]; 5], &[&[0, 1, 2], &[1, 0, 3], &[0, 1, 4]]);
    assert!(matches!(
        error(&fin, Scheme::DooSabin, 1),
        SubdivisionError::Mesh(MeshError::NonManifoldEdge { edge: [0, 1], faces: 3 })
    ));
    assert!(matches!(
        error(&cube(), Scheme::Loop, 1),
        SubdivisionError::NotTriangles { face: 0, sides: 4, .. }
    ));
    let large = error(&cube(), Scheme::CatmullClark, 20);
    assert!(
        matches!(large, SubdivisionError::TooLarge { count, highest: 11, .. } if count == 6 << 40)
    );
}
