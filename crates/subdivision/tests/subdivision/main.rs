//! Subdivision through its public interface.

mod limit;
mod nurbs;
mod polylines;
mod properties;
mod reference;
mod repair;
mod solids;
mod tolerance;
mod values;

use std::path::{Path, PathBuf};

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

/// The files in `tests/cages`.
const AWKWARD: [&str; 10] = [
    "single-quad",
    "unused-vertices",
    "valence-2",
    "valence-300",
    "n-gons",
    "several-parts",
    "borders",
    "sharp-creases",
    "semi-sharp-creases",
    "corners",
];

fn test_file(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests").join(name)
}

fn awkward(name: &str) -> Mesh {
    batten_io::read(test_file(&format!("cages/{name}.obj"))).unwrap().into_mesh().unwrap()
}

fn awkward_for(scheme: Scheme, name: &str) -> Mesh {
    if scheme.needs_triangles() { awkward(name).triangulated().unwrap() } else { awkward(name) }
}

fn awkward_cages(scheme: Scheme) -> impl Iterator<Item = (&'static str, Mesh)> {
    // Triangles would give the two quads of "valence-2" the same diagonal.
    let suited = move |name: &&str| !scheme.needs_triangles() || *name != "valence-2";
    AWKWARD.into_iter().filter(suited).map(move |name| (name, awkward_for(scheme, name)))
}

#[track_caller]
fn assert_has(mesh: &Mesh, point: [f64; 3]) {
    let gap =
        mesh.positions().iter().map(|p| (p - Point3::from(point)).norm()).fold(f64::MAX, f64::min);
    assert!(gap < 1e-14, "{point:?} is missed by {gap}");
}
