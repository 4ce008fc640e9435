//! One level of refinement: a half-edge mesh, with its edges numbered and their sharpness.

use std::ops::Deref;
use std::sync::OnceLock;

use batten_mesh::{Creases, FaceId, Faces, HalfEdgeId, HalfEdgeMesh, Mesh, VertexId};
use nalgebra::SVector;

use crate::edges::Edges;
use crate::error::{Result, SubdivisionError};
use crate::quads::opposite;
use crate::{Boundary, Scheme, Subdivision};

/// A position, a UV or a colour.
pub(crate) type Value<const N: usize> = SVector<f64, N>;

/// Marks a missing index.
pub(crate) const NONE: u32 = u32::MAX;
pub(crate) const SHARP: f32 = Creases::SHARP as f32;

#[derive(Clone, Debug)]
pub(crate) struct Level {
    mesh: HalfEdgeMesh,
    edges: OnceLock<Edges>,
    /// By half-edge; empty if all are smooth.
    pub edge_sharpness: Vec<f32>,
    /// By vertex; empty if all are smooth.
    pub vertex_sharpness: Vec<f32>,
    /// Where each run of vertices ends that the splits so far have made alike, but for the last.
    pub generations: Vec<usize>,
}

impl Deref for Level {
    type Target = HalfEdgeMesh;

    #[inline(always)]
    fn deref(&self) -> &HalfEdgeMesh {
        &self.mesh
    }
}

impl Level {
    /// With everything smooth.
    pub fn new(mesh: HalfEdgeMesh) -> Self {
        let (edges, edge_sharpness, vertex_sharpness, generations) = Default::default();
        Self { mesh, edges, edge_sharpness, vertex_sharpness, generations }
    }

    /// Level 0, once it is clear that the options suit the cage.
    pub fn of_cage(cage: &Mesh, options: &Subdivision) -> Result<Self> {
        let Subdivision { scheme, boundary, .. } = *options;
        if cage.faces().is_empty() {
            return Err(SubdivisionError::NoFaces);
        }
        let supported = match boundary {
            Boundary::EdgeOnly => true,
            Boundary::EdgeAndCorner => !matches!(scheme, Scheme::DooSabin | Scheme::Sqrt3),
            Boundary::Drop => scheme == Scheme::DooSabin,
        };
        if !supported {
            return Err(SubdivisionError::UnsupportedBoundary { scheme, boundary });
        }
        if scheme.needs_triangles()
            && let Some(face) = cage.faces().iter().position(|face| face.len() != 3)
        {
            return Err(SubdivisionError::NotTriangles {
                scheme,
                face,
                sides: cage.faces().face(face).len(),
            });
        }
        let mut level = Self::new(HalfEdgeMesh::new(cage)?);
        let shrinks = boundary == Boundary::Drop && level.twins().contains(&NONE);
        if options.limit && (shrinks || !scheme.has_limit()) {
            return Err(SubdivisionError::NoLimit);
        }
        let creases = cage.creases();
        if scheme.honours_creases() && !creases.is_empty() {
            let edge = |h| creases.edge(level.origin(h).into(), level.target(h).into()) as f32;
            level.edge_sharpness = level.half_edges().map(edge).collect();
            level.vertex_sharpness =
                level.vertices().map(|v| creases.corner(v.into()) as f32).collect();
        }
        if boundary == Boundary::EdgeAndCorner {
            level.pin(|level, v| level.outgoing(v).count() == 1);
        }
        Ok(level)
    }

    /// Makes the chosen vertices infinitely sharp corners.
    pub fn pin(&mut self, chosen: impl Fn(&Self, VertexId) -> bool) {
        let sharpness = |v| if chosen(self, v) { SHARP } else { self.corner_sharpness(v) };
        self.vertex_sharpness = self.vertices().map(sharpness).collect();
    }

    /// A mesh that was cut from this level, with the sharpness that it had here. `source` gives
    /// the half-edge that each of its own was. Returns such a half-edge for each vertex too.
    pub fn excerpt(
        &self,
        mesh: HalfEdgeMesh,
        source: impl Fn(HalfEdgeId) -> HalfEdgeId,
    ) -> (Self, Vec<HalfEdgeId>) {
        let sources: Vec<_> =
            mesh.vertices().filter_map(|v| mesh.leaving(v)).map(&source).collect();
        let mut level = Self::new(mesh);
        if !self.edge_sharpness.is_empty() {
            level.edge_sharpness =
                level.half_edges().map(|h| self.edge_sharpness[source(h)]).collect();
        }
        level.vertex_sharpness =
            sources.iter().map(|&h| self.corner_sharpness(self.origin(h))).collect();
        (level, sources)
    }

    pub fn into_polygons(self) -> Faces {
        self.mesh.into_polygons()
    }

    /// Call this before a parallel loop, not inside it.
    pub fn edges(&self) -> &Edges {
        self.edges.get_or_init(|| Edges::new(self, true))
    }

    /// The number of a half-edge's edge, as a function to call in a parallel loop.
    pub fn edge_of(&self) -> impl Fn(HalfEdgeId) -> u32 + Copy {
        let edges = self.edges();
        move |h| edges.of(self, h)
    }

    /// The vertex before the origin in the half-edge's face.
    #[inline(always)]
    pub fn behind(&self, h: HalfEdgeId) -> VertexId {
        self.origin(self.previous(h))
    }

    /// The border half-edge out of a vertex, if it has one.
    #[inline(always)]
    pub fn border_from(&self, vertex: VertexId) -> Option<HalfEdgeId> {
        self.leaving(vertex).filter(|&h| self.twin(h).is_none())
    }

    /// The vertices before and after a vertex along the border, if it is on one.
    pub fn border_neighbours(&self, vertex: VertexId) -> Option<[VertexId; 2]> {
        let first = self.border_from(vertex)?;
        Some([self.behind(self.outgoing(vertex).last()?), self.target(first)])
    }

    /// Borders count as infinitely sharp.
    #[inline(always)]
    pub fn sharpness(&self, h: HalfEdgeId) -> f32 {
        self.twin(h).map_or(SHARP, |_| self.edge_sharpness.get(h.index()).copied().unwrap_or(0.0))
    }

    /// Whether an edge is a border, or a crease that never softens.
    #[inline(always)]
    pub fn is_infinitely_sharp(&self, h: HalfEdgeId) -> bool {
        self.sharpness(h) >= SHARP
    }

    #[inline(always)]
    pub fn corner_sharpness(&self, vertex: VertexId) -> f32 {
        self.vertex_sharpness.get(vertex.index()).copied().unwrap_or(0.0)
    }

    /// Whether a vertex is inside the mesh, with no sharpness of its own or at any edge.
    #[inline]
    pub fn is_plain(&self, vertex: VertexId) -> bool {
        self.corner_sharpness(vertex) == 0.0
            && self.leaving(vertex).is_some_and(|h| self.twin(h).is_some())
            && (self.edge_sharpness.is_empty()
                || self.outgoing(vertex).all(|h| self.sharpness(h) == 0.0))
    }

    /// The sharpness and the far vertex of each edge at a vertex.
    pub fn spokes(&self, vertex: VertexId) -> impl Iterator<Item = (f32, VertexId)> + Clone {
        let last = self.border_neighbours(vertex).map(|[before, _]| (SHARP, before));
        self.outgoing(vertex).map(|h| (self.sharpness(h), self.target(h))).chain(last)
    }

    #[inline(always)]
    pub fn centroid<const N: usize>(&self, face: FaceId, values: &[Value<N>]) -> Value<N> {
        let face = self.polygons().face(face.index());
        if let &[a, b, c, d] = face {
            let at = |v: u32| values[v as usize];
            return (at(a) + at(b) + at(c) + at(d)) * 0.25;
        }
        face.iter().fold(Value::zeros(), |sum, &v| sum + values[v as usize])
            * (1.0 / face.len() as f64)
    }

    /// The corner opposite the origin of `h` in a quad; in another polygon, the point that would
    /// give a quad the same centroid.
    #[inline]
    pub fn diagonal<const N: usize>(&self, h: HalfEdgeId, values: &[Value<N>]) -> Value<N> {
        if self.polygons().sides() == Some(4) {
            return values[self.origin(opposite(h))];
        }
        let near = values[self.origin(h)] + values[self.target(h)] + values[self.behind(h)];
        self.centroid(self.face(h), values) * 4.0 - near
    }
}

/// Where each face's corners start, and after the last face where they end.
pub(crate) fn first_corner(faces: &Faces) -> impl Fn(usize) -> usize + Copy {
    let count = faces.len();
    move |face| if face < count { faces.range(face).start } else { faces.corners().len() }
}
