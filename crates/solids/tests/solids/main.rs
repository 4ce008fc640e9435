//! Booleans, sections, fillets and walls against closed forms, and against each other.

mod blends;
mod cases;
mod meshes;
mod random;
mod sections;
mod topology;
mod walls;

use std::f64::consts::{PI, TAU};

use batten_curves::{Bounds, NurbsCurve};
use batten_mesh::Mesh;
use batten_solids::*;
use batten_surfaces::*;
use batten_tessellation::{Tolerance, tessellate};
use nalgebra::{Affine3, Isometry3, Point3, Vector3};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

type Outcome = Result<(), Box<dyn std::error::Error>>;

fn v(x: f64, y: f64, z: f64) -> Vector3<f64> {
    Vector3::new(x, y, z)
}

fn p(x: f64, y: f64, z: f64) -> Point3<f64> {
    Point3::new(x, y, z)
}

/// The box between two corners.
fn block(low: [f64; 3], high: [f64; 3]) -> Shell {
    cuboid(Point3::from(high) - Point3::from(low)).unwrap().translated(low.into()).unwrap()
}

fn config(cases: u32) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(1);
    let (failure_persistence, max_shrink_iters) = (None, 0);
    ProptestConfig { cases, rng_seed, failure_persistence, max_shrink_iters, ..Default::default() }
}

fn pose(reach: f64) -> impl Strategy<Value = Affine3<f64>> {
    let numbers = |most: f64| prop::array::uniform3(-most..most).prop_map(Vector3::from);
    (numbers(reach), numbers(PI))
        .prop_map(|(shift, turn)| nalgebra::convert(Isometry3::new(shift, turn)))
}

/// A solid's mesh, which must be closed and of its volume.
fn meshed(shell: &Shell) -> Result<Mesh, String> {
    let distance = 1e-3 * Bounds::from(shell.control_bounds()).diagonal();
    let mesh = tessellate(shell, Tolerance::distance(distance)).map_err(|it| it.to_string())?;
    let (report, volume) = (mesh.check(), shell.volume().map_err(|it| it.to_string())?);
    if !report.is_closed() || !report.degenerate_faces().is_empty() {
        return Err(format!("the mesh is unsound: {report:?}"));
    }
    if (mesh.volume() - volume).abs() > distance * mesh.area() {
        return Err(format!("the mesh has the volume {}, not {volume}", mesh.volume()));
    }
    Ok(mesh)
}

#[track_caller]
fn assert_near(found: f64, expected: f64) {
    assert!((found - expected).abs() <= 1e-7 * expected.abs(), "{found}, not {expected}");
}

#[track_caller]
fn assert_volume(shell: &Shell, expected: f64) {
    assert_near(shell.volume().unwrap(), expected);
    meshed(shell).unwrap();
}
