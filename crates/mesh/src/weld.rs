use std::collections::HashMap;

use nalgebra::Point3;
use rayon::prelude::*;

use crate::Mesh;
use crate::edges::NONE;
use crate::error::{MeshError, Result};

/// The most grid cells across the model, so that cell numbers stay exact.
const MAX_CELLS: f64 = 1e12;

impl Mesh {
    /// Joins each vertex to the first kept vertex within `tolerance`; 0 joins equal positions.
    ///
    /// No vertex moves farther than the tolerance. Attributes keep their seams, and faces left
    /// with fewer than three corners are dropped.
    pub fn welded(&self, tolerance: f64) -> Result<Self> {
        if !(tolerance.is_finite() && tolerance >= 0.0) {
            return Err(MeshError::InvalidMeasure { what: "welding tolerance", value: tolerance });
        }
        let mut target = match self.bounds() {
            Some(bounds) if tolerance > 0.0 => first_near(&self.positions, bounds, tolerance),
            _ => first_equal(&self.positions),
        };
        let mut kept = Vec::new();
        for vertex in 0..target.len() {
            target[vertex] = if target[vertex] as usize == vertex {
                kept.push(vertex as u32);
                kept.len() as u32 - 1
            } else {
                target[target[vertex] as usize]
            };
        }
        let corners = self.faces.corners().par_iter().map(|&v| target[v as usize]).collect();
        let mut mesh = self.revertexed(&kept, corners);
        mesh.creases.copy_from(&self.creases, |v| target[v as usize]);
        mesh.without_repeated_corners()
    }

    /// The mesh without any corner that has the same vertex as the next one of its face, so that a
    /// triangle written as a quad is a triangle. Faces left with under three corners are dropped.
    pub fn without_repeated_corners(&self) -> Result<Self> {
        let mut corners = Vec::new();
        self.refaced(|face, out| {
            let (vertices, first) = (self.faces.face(face), self.faces.range(face).start);
            let moves_on = |&i: &usize| vertices[i] != vertices[(i + 1) % vertices.len()];
            corners.clear();
            corners.extend((0..vertices.len()).filter(moves_on).map(|i| (first + i) as u32));
            if corners.len() >= 3 {
                out.push(&corners);
            }
        })
    }
}

fn first_equal(positions: &[Point3<f64>]) -> Vec<u32> {
    // Adding zero turns -0 into 0.
    let key = |p: &Point3<f64>| [p.x, p.y, p.z].map(|x| (x + 0.0).to_bits());
    let mut order: Vec<_> =
        positions.par_iter().enumerate().map(|(v, p)| (key(p), v as u32)).collect();
    order.par_sort_unstable();
    let mut first = vec![NONE; positions.len()];
    for equal in order.chunk_by(|a, b| a.0 == b.0) {
        equal.iter().for_each(|&(_, vertex)| first[vertex as usize] = equal[0].1);
    }
    first
}

fn first_near(
    positions: &[Point3<f64>],
    [low, high]: [Point3<f64>; 2],
    tolerance: f64,
) -> Vec<u32> {
    let size = (4.0 * tolerance).max((high - low).amax() / MAX_CELLS);
    let cell = |p: &Point3<f64>, shift: f64| (p - low).map(|x| ((x + shift) / size).floor() as i64);
    let mut cells: HashMap<[i64; 3], Vec<u32>> = HashMap::new();
    let mut first = Vec::with_capacity(positions.len());
    for (p, vertex) in positions.iter().zip(0..) {
        let (from, to) = (cell(p, -tolerance), cell(p, tolerance));
        let near = (from.x..=to.x)
            .flat_map(|x| {
                (from.y..=to.y).flat_map(move |y| (from.z..=to.z).map(move |z| [x, y, z]))
            })
            .filter_map(|key| cells.get(&key))
            .flatten()
            .filter(|&&other| (positions[other as usize] - p).norm() <= tolerance)
            .min()
            .copied();
        if near.is_none() {
            cells.entry(cell(p, 0.0).into()).or_default().push(vertex);
        }
        first.push(near.unwrap_or(vertex));
    }
    first
}
