//! The topology of one level, in bare indices. A half-edge is numbered as its first corner.

use std::sync::OnceLock;

use batten_mesh::{Creases, Faces, HalfEdgeMesh, Mesh, zeroed};
use nalgebra::SVector;

use crate::edges::Edges;
use crate::error::{Result, SubdivisionError};
use crate::fill::fill_runs;
use crate::{Boundary, Scheme, Subdivision};

/// A position, a UV or a colour.
pub(crate) type Value<const N: usize> = SVector<f64, N>;

/// Marks a missing index.
pub(crate) const NONE: u32 = u32::MAX;
pub(crate) const SHARP: f32 = Creases::SHARP as f32;

/// A half-edge mesh that is valid by construction, laid out for parallel loops.
#[derive(Clone, Debug)]
pub(crate) struct Level {
    pub faces: Faces,
    pub twins: Vec<u32>,
    /// One half-edge out of each vertex: on a border the one with no twin, else the lowest. Sums
    /// start from it, so a level gives the same bits however it was reached.
    pub outgoing: Vec<u32>,
    /// The sides of every face if they are all triangles or all quads, else 0.
    sides: usize,
    /// The face of each half-edge, where `sides` is 0.
    face_of: Vec<u32>,
    edges: OnceLock<Edges>,
    /// By half-edge; empty if all are smooth.
    pub edge_sharpness: Vec<f32>,
    /// By vertex; empty if all are smooth.
    pub vertex_sharpness: Vec<f32>,
}

impl Level {
    pub fn new(faces: Faces, twins: Vec<u32>, vertices: usize) -> Self {
        let mut outgoing = vec![NONE; vertices];
        for ((&vertex, &twin), h) in faces.corners().iter().zip(&twins).zip(0..) {
            let slot = &mut outgoing[vertex as usize];
            *slot = if twin == NONE { h } else { h.min(*slot) };
        }
        Self::with_outgoing(faces, twins, outgoing)
    }

    /// For a step that knows each vertex's half-edge without a search.
    pub fn with_outgoing(faces: Faces, twins: Vec<u32>, outgoing: Vec<u32>) -> Self {
        let sides = faces.sides().filter(|&sides| sides <= 4).unwrap_or(0);
        let mut face_of = Vec::new();
        if sides == 0 {
            face_of = zeroed(twins.len());
            fill_runs(&mut face_of, faces.len(), first_corner(&faces), |face, out| {
                out.fill(face as u32)
            });
        }
        let (edges, edge_sharpness, vertex_sharpness) = Default::default();
        Self { faces, twins, outgoing, sides, face_of, edges, edge_sharpness, vertex_sharpness }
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
        let mesh = HalfEdgeMesh::new(cage)?;
        let twins = mesh.half_edges().map(|h| mesh.twin(h).map_or(NONE, |t| t.index() as u32));
        let mut level = Self::new(cage.faces().clone(), twins.collect(), cage.positions().len());
        let has_limit = match scheme {
            Scheme::DooSabin => boundary != Boundary::Drop || !level.twins.contains(&NONE),
            _ => scheme.honours_creases(),
        };
        if options.limit && !has_limit {
            return Err(SubdivisionError::NoLimit);
        }
        let creases = cage.creases();
        if scheme.honours_creases() && !creases.is_empty() {
            let edge = |h| creases.edge(level.origin(h) as u32, level.target(h) as u32) as f32;
            level.edge_sharpness = (0..level.half_edges()).map(edge).collect();
            level.vertex_sharpness =
                (0..level.vertices()).map(|v| creases.corner(v as u32) as f32).collect();
        }
        if boundary == Boundary::EdgeAndCorner {
            level.pin(|level, v| level.around(v).count() == 1);
        }
        Ok(level)
    }

    /// Makes the chosen vertices corners for ever.
    pub fn pin(&mut self, chosen: impl Fn(&Self, usize) -> bool) {
        let sharpness = |v| if chosen(self, v) { SHARP } else { self.corner_sharpness(v) };
        self.vertex_sharpness = (0..self.vertices()).map(sharpness).collect();
    }

    /// The same faces joined only across `twins`, with a vertex for each fan that results.
    /// Returns a corner at each new vertex too. `corners` gives each new corner's old one.
    pub fn rejoined(
        &self,
        faces: &Faces,
        twins: Vec<u32>,
        corners: &[usize],
    ) -> Result<(Self, Vec<usize>)> {
        let loose = Self::new(
            faces.clone(),
            twins,
            faces.corners().iter().max().map_or(0, |&v| v as usize + 1),
        );
        let (mut vertex_at, mut sources) = (vec![NONE; corners.len()], Vec::new());
        let on_border = (0..corners.len()).filter(|&h| loose.twin(h).is_none());
        for first in on_border.chain(0..corners.len()) {
            if vertex_at[first] == NONE {
                loose.fan_from(Some(first)).for_each(|h| vertex_at[h] = sources.len() as u32);
                sources.push(corners[first]);
            }
        }
        let offsets =
            (0..faces.len()).map(|f| faces.range(f).start as u32).chain([corners.len() as u32]);
        let mut level =
            Self::new(Faces::polygons(offsets.collect(), vertex_at)?, loose.twins, sources.len());
        if !self.edge_sharpness.is_empty() {
            level.edge_sharpness = corners.iter().map(|&h| self.edge_sharpness[h]).collect();
        }
        level.vertex_sharpness =
            sources.iter().map(|&h| self.corner_sharpness(self.origin(h))).collect();
        Ok((level, sources))
    }

    pub fn vertices(&self) -> usize {
        self.outgoing.len()
    }

    pub fn half_edges(&self) -> usize {
        self.twins.len()
    }

    /// Call this before a parallel loop, not inside it.
    pub fn edges(&self) -> &Edges {
        self.edges.get_or_init(|| Edges::new(&self.twins, true))
    }

    /// The number of a half-edge's edge, as a function to call in a parallel loop.
    pub fn edge_of(&self) -> impl Fn(usize) -> u32 + Copy {
        let edges = self.edges();
        move |h| edges.of(h, self.twins[h])
    }

    #[inline(always)]
    pub fn face(&self, h: usize) -> usize {
        match self.sides {
            4 => h / 4,
            3 => h / 3,
            _ => self.face_of[h] as usize,
        }
    }

    #[inline(always)]
    pub fn next(&self, h: usize) -> usize {
        match self.sides {
            4 => side_of(h, 1),
            3 => {
                if h % 3 == 2 {
                    h - 2
                } else {
                    h + 1
                }
            }
            _ => {
                let range = self.faces.range(self.face(h));
                if h + 1 == range.end { range.start } else { h + 1 }
            }
        }
    }

    #[inline(always)]
    pub fn previous(&self, h: usize) -> usize {
        match self.sides {
            4 => side_of(h, 3),
            3 => {
                if h.is_multiple_of(3) {
                    h + 2
                } else {
                    h - 1
                }
            }
            _ => {
                let range = self.faces.range(self.face(h));
                if h == range.start { range.end - 1 } else { h - 1 }
            }
        }
    }

    #[inline(always)]
    pub fn twin(&self, h: usize) -> Option<usize> {
        present(self.twins[h])
    }

    #[inline(always)]
    pub fn origin(&self, h: usize) -> usize {
        self.faces.corners()[h] as usize
    }

    #[inline(always)]
    pub fn target(&self, h: usize) -> usize {
        self.origin(self.next(h))
    }

    /// The vertex before the origin in the half-edge's face.
    #[inline(always)]
    pub fn behind(&self, h: usize) -> usize {
        self.origin(self.previous(h))
    }

    /// The half-edges out of a vertex, anticlockwise and from the border if any.
    #[inline(always)]
    pub fn around(&self, vertex: usize) -> impl Iterator<Item = usize> + Clone {
        self.fan_from(present(self.outgoing[vertex]))
    }

    /// The half-edges out of the origin of `first`, anticlockwise until a border or a full turn.
    #[inline(always)]
    pub fn fan_from(&self, first: Option<usize>) -> impl Iterator<Item = usize> + Clone {
        let first = first.map_or(NONE, |h| h as u32);
        Fan { level: self, first, coming: first }
    }

    /// The border half-edge out of a vertex, if it has one.
    #[inline(always)]
    pub fn border_from(&self, vertex: usize) -> Option<usize> {
        present(self.outgoing[vertex]).filter(|&h| self.twins[h] == NONE)
    }

    /// The vertices before and after a vertex along the border, if it is on one.
    pub fn border_neighbours(&self, vertex: usize) -> Option<[usize; 2]> {
        let first = self.border_from(vertex)?;
        Some([self.behind(self.around(vertex).last()?), self.target(first)])
    }

    /// Borders count as sharp.
    #[inline(always)]
    pub fn sharpness(&self, h: usize) -> f32 {
        if self.twins[h] == NONE {
            SHARP
        } else {
            self.edge_sharpness.get(h).copied().unwrap_or(0.0)
        }
    }

    /// Whether an edge is a border, or a crease that never softens.
    #[inline(always)]
    pub fn stays_sharp(&self, h: usize) -> bool {
        self.sharpness(h) >= SHARP
    }

    #[inline(always)]
    pub fn corner_sharpness(&self, vertex: usize) -> f32 {
        self.vertex_sharpness.get(vertex).copied().unwrap_or(0.0)
    }

    /// The sharpness and the far vertex of each edge at a vertex.
    pub fn spokes(&self, vertex: usize) -> impl Iterator<Item = (f32, usize)> + Clone {
        let last = self.border_neighbours(vertex).map(|[before, _]| (SHARP, before));
        self.around(vertex).map(|h| (self.sharpness(h), self.target(h))).chain(last)
    }

    #[inline(always)]
    pub fn centroid<const N: usize>(&self, face: usize, values: &[Value<N>]) -> Value<N> {
        let face = self.faces.face(face);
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
    pub fn diagonal<const N: usize>(&self, h: usize, values: &[Value<N>]) -> Value<N> {
        if self.sides == 4 {
            return values[self.origin(h ^ 2)];
        }
        let near = values[self.origin(h)] + values[self.target(h)] + values[self.behind(h)];
        self.centroid(self.face(h), values) * 4.0 - near
    }
}

/// The walk around a vertex. It is written out so that it is always inlined into the vertex rules.
#[derive(Clone)]
struct Fan<'a> {
    level: &'a Level,
    first: u32,
    coming: u32,
}

impl Iterator for Fan<'_> {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        let h = present(self.coming)?;
        let onward = self.level.twins[self.level.previous(h)];
        self.coming = if onward == self.first { NONE } else { onward };
        Some(h)
    }
}

/// Among quads, the half-edge that comes `steps` after `h` in its face.
#[inline(always)]
pub(crate) fn side_of(h: usize, steps: usize) -> usize {
    h & !3 | (h + steps) & 3
}

/// Where each face's corners start, and after the last face where they end.
pub(crate) fn first_corner(faces: &Faces) -> impl Fn(usize) -> usize + Copy {
    let count = faces.len();
    move |face| if face < count { faces.range(face).start } else { faces.corners().len() }
}

#[inline(always)]
fn present(index: u32) -> Option<usize> {
    (index != NONE).then_some(index as usize)
}
