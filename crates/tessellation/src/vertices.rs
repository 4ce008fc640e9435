//! The mesh's vertex arrays: one position for each vertex, with normals and UVs split as needed.

use std::sync::Arc;

use batten_mesh::{Attribute, Faces, Mesh, zeroed};
use nalgebra::{Point2, Point3, Vector3};

use crate::Result;

/// Unit normals closer than this differ only by rounding.
const SAME_NORMAL: f64 = 1e-7;
const NONE: u32 = u32::MAX;

/// The normal and texture coordinate that one face has at a vertex.
#[derive(Clone, Copy)]
pub(crate) struct Wedge {
    pub face: usize,
    pub normal: Vector3<f64>,
    pub texture: Point2<f64>,
}

/// The vertices that blocks or faces share, which come first in the mesh. A vertex's first wedge
/// has the vertex's index; further wedges follow all the vertices.
pub(crate) struct SharedVertices {
    arrays: VertexArrays,
    /// For each wedge, those after the vertices following on: its face, and the next at its vertex.
    slots: Vec<[u32; 2]>,
}

impl SharedVertices {
    /// `inner` more vertices will follow the shared ones, and no more than `wedges` will be added.
    pub fn new(shared: &[Point3<f64>], inner: usize, wedges: usize) -> Self {
        let (count, total) = (shared.len(), shared.len() + inner);
        let mut positions = zeroed(total);
        positions[..count].copy_from_slice(shared);
        // Pages that are never written take no memory.
        let (normals, textures) = (zeroed(total + wedges), zeroed(total + wedges));
        let mut slots = Vec::with_capacity(count + wedges);
        slots.resize(count, [NONE; 2]);
        Self { arrays: VertexArrays { shared: count, positions, normals, textures }, slots }
    }

    pub fn len(&self) -> usize {
        self.arrays.shared
    }

    /// The index of this wedge among the normals and UVs.
    pub fn add(&mut self, vertex: u32, Wedge { face, normal, texture }: Wedge) -> u32 {
        let VertexArrays { shared, positions, normals, textures } = &mut self.arrays;
        let (mut slot, face) = (vertex as usize, face as u32);
        loop {
            let index = if slot < *shared { slot } else { slot - *shared + positions.len() };
            let [known, next] = self.slots[slot];
            if known == NONE {
                (self.slots[slot][0], normals[index], textures[index]) = (face, normal, texture);
                return index as u32;
            }
            if known == face
                && textures[index] == texture
                && (normals[index] - normal).norm_squared() <= SAME_NORMAL * SAME_NORMAL
            {
                return index as u32;
            }
            if next == NONE {
                self.slots[slot][1] = self.slots.len() as u32;
                self.slots.push([NONE; 2]);
            }
            slot = self.slots[slot][1] as usize;
        }
    }

    /// The full arrays, with the inner vertices still to be filled in.
    pub fn into_arrays(mut self) -> VertexArrays {
        let wedges = self.arrays.positions.len() + self.slots.len() - self.len();
        self.arrays.normals.truncate(wedges);
        self.arrays.textures.truncate(wedges);
        self.arrays.normals.shrink_to_fit();
        self.arrays.textures.shrink_to_fit();
        self.arrays
    }
}

pub(crate) struct VertexArrays {
    shared: usize,
    positions: Vec<Point3<f64>>,
    normals: Vec<Vector3<f64>>,
    textures: Vec<Point2<f64>>,
}

/// A range of the inner vertices, for one task to fill.
pub(crate) struct VertexSlice<'a> {
    pub positions: &'a mut [Point3<f64>],
    pub normals: &'a mut [Vector3<f64>],
    pub textures: &'a mut [Point2<f64>],
}

/// Takes the first `count` items off a slice.
pub(crate) fn take<'a, T>(slice: &mut &'a mut [T], count: usize) -> &'a mut [T] {
    let (front, rest) = std::mem::take(slice).split_at_mut(count);
    *slice = rest;
    front
}

impl VertexSlice<'_> {
    pub fn take(&mut self, count: usize) -> Self {
        Self {
            positions: take(&mut self.positions, count),
            normals: take(&mut self.normals, count),
            textures: take(&mut self.textures, count),
        }
    }
}

impl VertexArrays {
    pub fn inner(&mut self) -> VertexSlice<'_> {
        VertexSlice {
            positions: &mut self.positions[self.shared..],
            normals: &mut self.normals[self.shared..],
            textures: &mut self.textures[self.shared..],
        }
    }

    /// Whether some vertex has several wedges.
    pub fn has_seams(&self) -> bool {
        self.normals.len() > self.positions.len()
    }

    /// The mesh, given the wedge at each corner of the faces if it has seams.
    pub fn into_mesh(self, faces: Faces, wedges: Vec<u32>) -> Result<Mesh> {
        let (normals, textures) = if !self.has_seams() {
            (Attribute::per_vertex(self.normals), Attribute::per_vertex(self.textures))
        } else {
            let wedges = Arc::new(wedges);
            (
                Attribute::per_corner(self.normals, wedges.clone()),
                Attribute::per_corner(self.textures, wedges),
            )
        };
        Ok(Mesh::from_valid(self.positions, faces).with_normals(normals)?.with_uvs(textures)?)
    }
}
