//! Subdivision through its public interface.

mod limit;
mod polylines;
mod properties;
mod values;

use batten_mesh::{Faces, Mesh};
use batten_subdivision::{Scheme, cages};
use nalgebra::{Point3, Vector3};

const SCHEMES: [Scheme; 6] = [
    Scheme::DooSabin,
    Scheme::CatmullClark,
    Scheme::Loop,
    Scheme::Sqrt3,
    Scheme::Butterfly,
    Scheme::Kobbelt,
];

fn mesh(points: &[[f64; 3]], faces: &[&[u32]]) -> Mesh {
    Mesh::new(points.iter().map(|&p| p.into()).collect(), Faces::from_lists(faces).unwrap())
        .unwrap()
}

fn cube() -> Mesh {
    cages::cuboid(Vector3::repeat(2.0)).unwrap()
}

fn warped_quad() -> Mesh {
    mesh(&[[0., 0., 0.], [1., 0., 0.], [1., 1., 1.], [0., 1., 0.]], &[&[0, 1, 2, 3]])
}

/// 8 × 8 unit squares lifted to the graph of `height`.
fn graph(height: impl Fn(f64, f64) -> f64) -> Mesh {
    let flat = cages::grid(8.0, 8.0, 8, 8).unwrap();
    let points = flat.positions().iter().map(|p| Point3::new(p.x, p.y, height(p.x, p.y)));
    Mesh::new(points.collect(), flat.faces().clone()).unwrap()
}

fn awkward_cages(scheme: Scheme) -> Vec<(&'static str, Mesh)> {
    let rim: Vec<_> =
        (0..300).map(|i| f64::from(i) / 48.0).map(|a| Point3::new(a.cos(), a.sin(), 0.0)).collect();
    let fan = Faces::from_lists((0..300).map(|i| [i, (i + 1) % 300, 300])).unwrap();
    let points =
        [[0., 0., 0.], [1., 0., 0.], [1., 1., 1.], [0., 1., 0.], [2., -1., 0.], [7., 7., 7.]];
    let mut all = vec![
        ("single face", warped_quad()),
        ("single triangle and unused vertices", mesh(&points, &[&[0, 1, 2]])),
        ("valence 300", Mesh::new([rim, vec![Point3::new(0., 0., 1.)]].concat(), fan).unwrap()),
        ("pentagonal prism", cages::prism(1.0, 2.0, 5).unwrap()),
        (
            "two pieces",
            Mesh::merge([&cages::torus(2.0, 1.0, 3, 4).unwrap(), &warped_quad()]).unwrap(),
        ),
        ("extruded", cages::extrude_faces(&cube(), &[1, 5], Vector3::new(1., 0., 1.)).unwrap()),
    ];
    if scheme.needs_triangles() {
        all.iter_mut().for_each(|(_, cage)| *cage = cage.triangulated().unwrap());
    } else {
        all.push(("valence 2", mesh(&points[..5], &[&[0, 1, 2, 3], &[2, 1, 0, 4]])));
    }
    all
}

#[track_caller]
fn assert_has(mesh: &Mesh, point: [f64; 3]) {
    let gap =
        mesh.positions().iter().map(|p| (p - Point3::from(point)).norm()).fold(f64::MAX, f64::min);
    assert!(gap < 1e-14, "{point:?} is missed by {gap}");
}
