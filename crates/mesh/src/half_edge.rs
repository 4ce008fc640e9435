//! The half-edge mesh, laid out for parallel loops.
//!
//! A half-edge is numbered as the corner that it starts from, so its face, its origin and its
//! neighbours in that face follow from the polygons, and only twins are stored. This is the layout
//! of Campagna, Kobbelt and Seidel, "Directed edges" (1998), for any polygons.

use std::hint::select_unpredictable;
use std::iter::successors;

use rayon::prelude::*;

use crate::edges::{EdgeTable, NONE, run_alike};
use crate::error::{MeshError, Result};
use crate::faces::repeated;
use crate::mesh::BLOCK;
use crate::{FaceId, Faces, HalfEdgeId, Mesh, VertexId, zeroed};

/// The connectivity of an oriented manifold mesh, perhaps with borders and unused vertices.
///
/// Positions stay in the [`Mesh`], under the same indices. A half-edge on a border has no twin.
/// Every step from one element to a neighbour takes constant time.
#[derive(Clone, Debug)]
pub struct HalfEdgeMesh {
    faces: Faces,
    twins: Vec<u32>,
    /// One half-edge out of each vertex: on a border the one with no twin, else the lowest. Sums
    /// round a vertex start from it, so a mesh gives the same bits however it was made.
    outgoing: Vec<u32>,
    /// The sides of every face if they are all triangles or all quads, else 0.
    sides: u32,
    /// The face of each half-edge, where `sides` is 0.
    face_of: Vec<u32>,
}

impl HalfEdgeMesh {
    /// Connects a mesh's faces, or names the edge or vertex that prevents it.
    pub fn new(mesh: &Mesh) -> Result<Self> {
        let (faces, count) = (mesh.faces(), mesh.positions().len());
        if let Some((face, vertex)) =
            faces.iter().enumerate().find_map(|(i, face)| Some((i, repeated(face)?)))
        {
            return Err(MeshError::RepeatedVertex { face, vertex });
        }
        let mut twins = vec![NONE; faces.corners().len()];
        for (edge, sides) in EdgeTable::new(faces, count).iter() {
            match *sides {
                [_] => {}
                [a, b] if run_alike(faces, a, b) => return Err(MeshError::FlippedEdge { edge }),
                [a, b] => {
                    (twins[a.corner as usize], twins[b.corner as usize]) = (b.corner, a.corner)
                }
                _ => return Err(MeshError::NonManifoldEdge { edge, faces: sides.len() }),
            }
        }
        let mut corners_at = vec![0_u32; count];
        faces.corners().iter().for_each(|&vertex| corners_at[vertex as usize] += 1);
        let outgoing = first_outgoing(faces, &twins, count);
        let mesh = Self::unchecked(faces.clone(), twins, outgoing);
        match mesh.vertices().find(|&v| mesh.outgoing(v).count() != corners_at[v] as usize) {
            Some(VertexId(vertex)) => Err(MeshError::NonManifoldVertex { vertex }),
            None => Ok(mesh),
        }
    }

    /// For an algorithm that knows each half-edge's twin, and each vertex's
    /// [`leaving`](Self::leaving) half-edge. In both, `u32::MAX` stands for none.
    #[doc(hidden)]
    pub fn from_valid(faces: Faces, twins: Vec<u32>, outgoing: Vec<u32>) -> Self {
        let mesh = Self::unchecked(faces, twins, outgoing);
        debug_assert_eq!(mesh.check_invariants(), Ok(()));
        mesh
    }

    /// As [`from_valid`](Self::from_valid), for one that knows the twins alone.
    #[doc(hidden)]
    pub fn from_twins(faces: Faces, twins: Vec<u32>, vertices: usize) -> Self {
        let outgoing = first_outgoing(&faces, &twins, vertices);
        Self::from_valid(faces, twins, outgoing)
    }

    /// Polygons of the sizes of `shapes`, joined across `twins`, with a vertex for each fan that
    /// results.
    #[doc(hidden)]
    pub fn glued(shapes: Faces, twins: Vec<u32>) -> Self {
        let mut mesh = Self::unchecked(shapes, twins, Vec::new());
        let (mut vertex_at, mut outgoing) = (vec![NONE; mesh.twins.len()], Vec::new());
        let on_border = mesh.half_edges().filter(|&h| mesh.twin(h).is_none());
        for first in on_border.chain(mesh.half_edges()) {
            if vertex_at[first] == NONE {
                mesh.fan(first).for_each(|h| vertex_at[h] = outgoing.len() as u32);
                outgoing.push(first.0);
            }
        }
        (mesh.faces, mesh.outgoing) = (mesh.faces.with_corners(vertex_at), outgoing);
        mesh
    }

    fn unchecked(faces: Faces, twins: Vec<u32>, outgoing: Vec<u32>) -> Self {
        let sides = faces.sides().filter(|&sides| sides <= 4).unwrap_or(0) as u32;
        let face_of = if sides == 0 { faces_of_corners(&faces) } else { Vec::new() };
        Self { faces, twins, outgoing, sides, face_of }
    }

    /// The vertices of each face.
    #[inline(always)]
    pub fn polygons(&self) -> &Faces {
        &self.faces
    }

    /// Gives up the vertices of each face.
    pub fn into_polygons(self) -> Faces {
        self.faces
    }

    /// The twin of each half-edge as [`from_valid`](Self::from_valid) takes them, for a loop over
    /// all that is to vectorise.
    #[doc(hidden)]
    #[inline(always)]
    pub fn twins(&self) -> &[u32] {
        &self.twins
    }

    /// All vertices.
    #[inline(always)]
    pub fn vertices(&self) -> impl ExactSizeIterator<Item = VertexId> + use<> {
        (0..self.outgoing.len() as u32).map(VertexId)
    }

    /// All faces.
    #[inline(always)]
    pub fn faces(&self) -> impl ExactSizeIterator<Item = FaceId> + use<> {
        (0..self.faces.len() as u32).map(FaceId)
    }

    /// All half-edges.
    #[inline(always)]
    pub fn half_edges(&self) -> impl ExactSizeIterator<Item = HalfEdgeId> + use<> {
        (0..self.twins.len() as u32).map(HalfEdgeId)
    }

    /// The vertex at which a half-edge starts.
    #[inline(always)]
    pub fn origin(&self, h: HalfEdgeId) -> VertexId {
        VertexId(self.faces.corners()[h])
    }

    /// The vertex at which a half-edge ends.
    #[inline(always)]
    pub fn target(&self, h: HalfEdgeId) -> VertexId {
        self.origin(self.next(h))
    }

    /// The face on the left of a half-edge.
    #[inline(always)]
    pub fn face(&self, h: HalfEdgeId) -> FaceId {
        FaceId(match self.sides {
            4 => h.0 / 4,
            3 => h.0 / 3,
            _ => self.face_of[h],
        })
    }

    /// The following side of the same face.
    #[inline(always)]
    pub fn next(&self, h: HalfEdgeId) -> HalfEdgeId {
        HalfEdgeId(match self.sides {
            4 => h.0 & !3 | (h.0 + 1) & 3,
            3 => select_unpredictable(h.0 % 3 == 2, h.0.wrapping_sub(2), h.0 + 1),
            _ => {
                let range = self.faces.range(self.face_of[h] as usize);
                if h.index() + 1 == range.end { range.start as u32 } else { h.0 + 1 }
            }
        })
    }

    /// The preceding side of the same face.
    #[inline(always)]
    pub fn previous(&self, h: HalfEdgeId) -> HalfEdgeId {
        HalfEdgeId(match self.sides {
            4 => h.0 & !3 | h.0.wrapping_sub(1) & 3,
            3 => select_unpredictable(h.0.is_multiple_of(3), h.0 + 2, h.0.wrapping_sub(1)),
            _ => {
                let range = self.faces.range(self.face_of[h] as usize);
                (if h.index() == range.start { range.end as u32 } else { h.0 }) - 1
            }
        })
    }

    /// The same edge seen from the face on its other side, or `None` on a border.
    #[inline(always)]
    pub fn twin(&self, h: HalfEdgeId) -> Option<HalfEdgeId> {
        present(self.twins[h])
    }

    /// The sides of a face, in order.
    #[inline(always)]
    pub fn sides(&self, face: FaceId) -> impl ExactSizeIterator<Item = HalfEdgeId> + Clone + use<> {
        self.faces.range(face.index()).map(HalfEdgeId::new)
    }

    /// The first of the [`outgoing`](Self::outgoing) half-edges, or `None` if no face uses the vertex.
    #[inline(always)]
    pub fn leaving(&self, vertex: VertexId) -> Option<HalfEdgeId> {
        present(self.outgoing[vertex])
    }

    /// The half-edges out of a vertex, one for each face, anticlockwise and from the border if any.
    #[inline(always)]
    pub fn outgoing(&self, vertex: VertexId) -> impl Iterator<Item = HalfEdgeId> + Clone {
        let first = self.outgoing[vertex];
        Fan { mesh: self, first, coming: first }
    }

    /// The half-edges out of the origin of `first`, anticlockwise from it until a border or a full turn.
    #[inline(always)]
    pub fn fan(&self, first: HalfEdgeId) -> impl Iterator<Item = HalfEdgeId> + Clone {
        Fan { mesh: self, first: first.0, coming: first.0 }
    }

    /// The vertices one edge away, anticlockwise.
    pub fn neighbours(&self, vertex: VertexId) -> impl Iterator<Item = VertexId> {
        let last = self.outgoing(vertex).last().filter(|_| self.is_on_border(vertex));
        self.outgoing(vertex)
            .map(|h| self.target(h))
            .chain(last.map(|h| self.origin(self.previous(h))))
    }

    /// Whether a border passes through a vertex.
    #[inline(always)]
    pub fn is_on_border(&self, vertex: VertexId) -> bool {
        self.leaving(vertex).is_some_and(|h| self.twin(h).is_none())
    }

    /// The half-edges of each border loop, in order, with the surface on their left.
    pub fn borders(&self) -> Vec<Vec<HalfEdgeId>> {
        let mut seen = vec![false; self.twins.len()];
        let onward = |&h: &HalfEdgeId| self.leaving(self.target(h));
        let loops = self.half_edges().filter(|&h| self.twin(h).is_none()).map(|first| {
            let unseen = |h: &HalfEdgeId| !std::mem::replace(&mut seen[*h], true);
            successors(Some(first), onward).take_while(unseen).collect::<Vec<_>>()
        });
        loops.filter(|border| !border.is_empty()).collect()
    }

    /// Verifies the rules on which the circulators rely.
    pub fn check_invariants(&self) -> Result<()> {
        let broken =
            |h: HalfEdgeId, rule| Err(MeshError::BrokenInvariant { half_edge: h.index(), rule });
        let mut reached = vec![false; self.twins.len()];
        for h in self.half_edges() {
            if self
                .twin(h)
                .is_some_and(|t| self.twin(t) != Some(h) || self.origin(t) != self.target(h))
            {
                return broken(h, "twins are mutual and opposite");
            }
        }
        for vertex in self.vertices() {
            self.outgoing(vertex).for_each(|h| reached[h] = self.origin(h) == vertex);
        }
        match self.half_edges().find(|&h| !reached[h]) {
            Some(h) => broken(h, "circling a vertex reaches every half-edge out of it"),
            None => Ok(()),
        }
    }
}

/// The walk round a vertex. It is written out so that it is always inlined into its loop.
#[derive(Clone)]
struct Fan<'a> {
    mesh: &'a HalfEdgeMesh,
    first: u32,
    coming: u32,
}

impl Iterator for Fan<'_> {
    type Item = HalfEdgeId;

    #[inline(always)]
    fn next(&mut self) -> Option<HalfEdgeId> {
        let h = present(self.coming)?;
        let onward = self.mesh.twins[self.mesh.previous(h)];
        self.coming = if onward == self.first { NONE } else { onward };
        Some(h)
    }
}

fn first_outgoing(faces: &Faces, twins: &[u32], vertices: usize) -> Vec<u32> {
    let mut outgoing = vec![NONE; vertices];
    for ((&vertex, &twin), h) in faces.corners().iter().zip(twins).zip(0..) {
        let slot = &mut outgoing[vertex as usize];
        *slot = if twin == NONE { h } else { h.min(*slot) };
    }
    outgoing
}

fn faces_of_corners(faces: &Faces) -> Vec<u32> {
    let mut face_of = zeroed(faces.corners().len());
    face_of.par_chunks_mut(BLOCK).enumerate().for_each(|(block, out)| {
        let mut face = faces.face_of(block * BLOCK);
        let mut end = faces.range(face).end;
        for (slot, corner) in out.iter_mut().zip(block * BLOCK..) {
            if corner == end {
                face += 1;
                end = faces.range(face).end;
            }
            *slot = face as u32;
        }
    });
    face_of
}

#[inline(always)]
fn present(index: u32) -> Option<HalfEdgeId> {
    (index != NONE).then_some(HalfEdgeId(index))
}
