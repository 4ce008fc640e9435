//! What single precision would do to a mesh.

use std::hash::BuildHasher;

use batten_mesh::Mesh;
use hashbrown::DefaultHashBuilder;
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
    let positions = mesh.positions();
    let key = |point: &Point3<f64>| float_key([point.x as f32, point.y as f32, point.z as f32]);
    // Few vertices or none merge, and a bit for each hash finds them far sooner than a table of all.
    let (hasher, words) =
        (DefaultHashBuilder::default(), (positions.len() / 2).next_power_of_two());
    let hash = |point: &Point3<f64>| hasher.hash_one(key(point)) as u32;
    let hashes: Vec<u32> = positions.par_iter().map(hash).collect();
    let bit = |hash: &u32| ((hash / 64) as usize & (words - 1), 1_u64 << (hash % 64));
    let mut sets = vec![[0; 2]; words];
    for (word, bit) in hashes.iter().map(bit) {
        let [seen, repeated] = &mut sets[word];
        (*seen, *repeated) = (*seen | bit, *repeated | *seen & bit);
    }
    let suspects = positions.iter().zip(hashes.iter().map(bit));
    let suspects = suspects.filter(|(_, (word, bit))| sets[*word][1] & bit != 0);
    let suspects: Vec<&Point3<f64>> = suspects.map(|(point, _)| point).collect();
    let rounded = Numbering::new(suspects.iter().map(|point| key(point)), suspects.len());
    let exact =
        Numbering::new(suspects.iter().map(|&&point| double_key(point.into())), suspects.len());
    exact.keys.len() - rounded.keys.len()
}

/// The accuracy that a mesh is taken to have: its tolerance, or else a thousandth of its size.
pub(crate) fn accuracy(mesh: &Mesh, tolerance: Option<f64>) -> f64 {
    const SHARE_OF_SIZE: f64 = 1e-3;
    tolerance.unwrap_or_else(|| {
        mesh.bounds().map_or(0.0, |[low, high]| SHARE_OF_SIZE * (high - low).norm())
    })
}
