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
    positions: Vec<Point3<f64>>,
    total: usize,
    /// Each wedge, with the slot of the next at its vertex.
    slots: Vec<Option<(Wedge, u32)>>,
}

impl SharedVertices {
    /// `inner` more vertices will follow the shared ones.
    pub fn new(positions: Vec<Point3<f64>>, inner: usize) -> Self {
        Self { total: positions.len() + inner, slots: vec![None; positions.len()], positions }
    }

    pub fn len(&self) -> usize {
        self.positions.len()
    }

    /// The index of this wedge among the normals and UVs.
    pub fn add(&mut self, vertex: u32, wedge: Wedge) -> u32 {
        let mut slot = vertex as usize;
        loop {
            let count = self.slots.len();
            let (known, next) = self.slots[slot].get_or_insert((wedge, NONE));
            let alike = (known.normal - wedge.normal).norm_squared() <= SAME_NORMAL * SAME_NORMAL;
            if known.face == wedge.face && known.texture == wedge.texture && alike {
                return if slot < self.len() { slot } else { slot - self.len() + self.total }
                    as u32;
            }
            if *next == NONE {
                *next = count as u32;
                self.slots.push(None);
                slot = count;
            } else {
                slot = *next as usize;
            }
        }
    }

    /// The full arrays, with the inner vertices still to be filled in.
    pub fn into_arrays(self) -> VertexArrays {
        let shared = self.len();
        let wedges = self.total + self.slots.len() - shared;
        let mut arrays = VertexArrays {
            shared,
            positions: zeroed(self.total),
            normals: zeroed(wedges),
            textures: zeroed(wedges),
        };
        arrays.positions[..shared].copy_from_slice(&self.positions);
        for (index, slot) in (0..shared).chain(self.total..).zip(self.slots) {
            if let Some((wedge, _)) = slot {
                (arrays.normals[index], arrays.textures[index]) = (wedge.normal, wedge.texture);
            }
        }
        arrays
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
