//! What single precision would do to a mesh.

use batten_mesh::Mesh;
use nalgebra::Point3;
use rayon::prelude::*;

use crate::numbering::{Numbering, double_key, float_key};

/// Rounding that uses more than this share of a mesh's accuracy earns a warning.
pub(crate) const TOLERABLE_SHIFT: f64 = 0.01;

/// The farthest that rounding to `f32` moves a vertex; infinite if a coordinate overflows.
pub(crate) fn largest_shift(mesh: &Mesh) -> f64 {
    let shift = |point: &Point3<f64>| (point.map(|x| f64::from(x as f32)) - point).norm_squared();
    mesh.positions().par_iter().map(shift).reduce(|| 0.0, f64::max).sqrt()
}

/// How many fewer distinct positions there are after rounding to `f32`.
pub(crate) fn merged_vertices(mesh: &Mesh) -> usize {
    let (positions, count) = (mesh.positions(), mesh.positions().len());
    let rounded = positions.iter().map(|point| float_key(point.map(|x| x as f32).into()));
    match Numbering::new(rounded, count).keys.len() {
        distinct if distinct == count => 0,
        distinct => {
            let exact = positions.iter().map(|&point| double_key(point.into()));
            Numbering::new(exact, count).keys.len() - distinct
        }
    }
}

/// The accuracy that a mesh is taken to have: its tolerance, or else a thousandth of its size.
pub(crate) fn accuracy(mesh: &Mesh, tolerance: Option<f64>) -> f64 {
    const SHARE_OF_SIZE: f64 = 1e-3;
    tolerance.unwrap_or_else(|| {
        mesh.bounds().map_or(0.0, |[low, high]| SHARE_OF_SIZE * (high - low).norm())
    })
}
