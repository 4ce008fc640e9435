use batten_subdivision::{Boundary, LimitSurface, Subdivision, subdivide};

use super::*;

#[test]
fn limit_normals_are_those_of_ever_finer_faces() {
    let tent = graph(|x, y| (x * 0.4).cos() + 0.05 * x * y + 0.03 * y * y);
    let corner = mesh(
        &[
            [0., 0., 0.],
            [1., 0., 0.2],
            [1., 1., 0.],
            [0.4, 1., 0.3],
            [-0.3, 1., 0.],
            [-0.6, 0.9, 0.2],
            [-1., 0.7, 0.],
            [-1., 0., 0.1],
        ],
        &[&[0, 1, 2, 3], &[0, 3, 4, 5], &[0, 5, 6, 7]],
    );
    let prism =
        cages::extrude_faces(&cages::prism(1.0, 2.0, 5).unwrap(), &[0], Vector3::new(1., 1., 0.3))
            .unwrap();
    for scheme in [Scheme::CatmullClark, Scheme::Loop] {
        for cage in [&tent, &corner, &prism] {
            let cage =
                if scheme == Scheme::Loop { cage.triangulated().unwrap() } else { cage.clone() };
            let [coarse, fine] = [1, 3].map(|levels| {
                subdivide(&cage, Subdivision::new(scheme, levels).with_limit(true)).unwrap()
            });
            let [m, n] = [&coarse, &fine].map(|mesh| mesh.normals().unwrap().values());
            // Only true eigenvectors give a vertex the same normal at every level.
            assert!(m.iter().zip(n).all(|(m, n)| (m - n).norm() < 1e-9), "{scheme}");
            assert!(
                fine.faces().iter().enumerate().all(|(f, face)| fine
                    .face_normal(f)
                    .unwrap()
                    .dot(&n[face[0] as usize])
                    > 0.5)
            );
        }
    }
    let bowl = subdivide(
        &graph(|x, y| x * x + x * y),
        Subdivision::new(Scheme::DooSabin, 2).with_limit(true),
    )
    .unwrap();
    for (p, n) in bowl.positions().iter().zip(bowl.normals().unwrap().values()) {
        let exact = Vector3::new(-2.0 * p.x - p.y, -p.x, 1.0).normalize();
        assert!(if p.xy().coords.amax() < 3.0 { (n - exact).norm() < 1e-12 } else { n.z > 0.0 });
    }
}

#[test]
fn the_surface_is_evaluated_anywhere() {
    let surface = LimitSurface::new(&graph(|x, y| x * x * y), Boundary::EdgeOnly).unwrap();
    let point = surface.evaluate(36, 0.3, 0.8).unwrap();
    assert!((point.position - Point3::new(0.3, 0.8, (0.09 + 1. / 3.) * 0.8)).norm() < 1e-14);
    assert!((point.normal - Vector3::new(-0.48, -0.09 - 1. / 3., 1.0).normalize()).norm() < 1e-14);
    for cage in [cages::prism(1.0, 2.0, 5).unwrap(), warped_quad(), cube().creased(1.0).unwrap()] {
        let surface = LimitSurface::new(&cage, Boundary::EdgeOnly).unwrap();
        let fine =
            subdivide(&cage, Subdivision::new(Scheme::CatmullClark, 3).with_limit(true)).unwrap();
        for (u, v) in [(0.0, 0.0), (0.25, 0.0), (0.5, 0.75), (1.0, 1.0)] {
            assert_has(
                &fine,
                surface.evaluate_corner(cage.faces().len() - 1, 1, u, v).unwrap().position.into(),
            );
        }
    }
}
