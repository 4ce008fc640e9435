//! The boundary representation: faces, and the edges and vertices that they share.
//!
//! [`Shell`] teaches the structure. All shells are made in one way: a [`Draft`] is filled by the
//! builder, by sewing or by an operation that knows its topology; it is edited by splitting and
//! merging edges; and finishing it turns the faces outward ([`orient`]) and, in builds with debug
//! assertions, runs the one invariant checker ([`check`]).

mod agreement;
mod bodies;
mod check;
mod draft;
mod edge;
mod index;
mod merge;
mod openings;
mod orient;
mod same_parameter;
mod select;
mod split;
mod untrim;

use std::sync::Arc;

use batten_curves::{Bounds, NurbsCurve};
use nalgebra::Point3;
use rayon::prelude::*;

pub(crate) use self::agreement::Agreement;
pub use self::bodies::Body;
pub(crate) use self::draft::Draft;
pub use self::edge::{Coedge, Edge};
pub(crate) use self::edge::{Pcurve, ends};
pub use self::merge::DisjointSets;
pub(crate) use self::merge::Merges;
pub use self::openings::Opening;
pub use self::select::{EdgeKind, FaceKind};
pub use self::split::SplitShell;
use crate::lazy::Lazy;
use crate::{Face, SurfaceError};

/// Faces or curves that are worth handing to another thread.
pub(crate) const BATCH: usize = 256;

/// Faces joined along the edges that they share, and oriented alike: a solid if it is closed, and
/// otherwise a sheet.
///
/// Make one with a modelling operation, with a [`ShellBuilder`](crate::ShellBuilder) if you know
/// which faces share which edges, or with [`Shell::sew`] if you do not.
///
/// # The boundary representation
///
/// A shell keeps its *topology*, which says what touches what, apart from its *geometry*, which
/// says where. The structure is the usual one of CAD kernels, with edge uses as in Weiler's
/// *Topological Structures for Geometric Modeling* (1986) and entities as in ISO 10303-42.
///
/// | Topology | Its geometry | Bounded by |
/// |---|---|---|
/// | [`Face`] | A surface | Loops of coedges |
/// | [`Coedge`], one face's use of an edge | A *pcurve*, in that surface's (u, v) plane | Two vertices |
/// | [`Edge`] | A curve in space | Two vertices |
/// | Vertex | A point | |
///
/// Every loop is closed in (u, v), and has its face on the left. On a surface that closes on
/// itself or comes to a point, that takes two special kinds of coedge. Here is the side of a cone:
///
/// ```text
///        in space                 in (u, v)
///           a                 a ◄─── pole ──── a      A pole has a length in (u, v)
///          /|\                │                ▲      but none in space, and so no edge.
///         / | \             seam              seam
///        /  |  \              ▼                │      A seam is one edge that the
///       (___b___)             b ──── rim ────► b      same face uses twice.
/// ```
///
/// So a face can be meshed or integrated as a plain region of the plane. Two faces fit together
/// because they name the same edge, not because their surfaces meet exactly, which in real files
/// they seldom do. How far they miss is the *gap* of that edge or vertex, and concerns no other.
/// The [`resolution`](Self::resolution) is another number: the length below which two points of
/// this shell are not told apart.
///
/// A shell may be in several pieces. A closed piece inside another is a cavity and faces inward,
/// and one inside a cavity is solid again: see [`bodies`](Self::bodies).
#[derive(Clone, Debug)]
pub struct Shell {
    pub(crate) faces: Vec<Face>,
    pub(crate) boundaries: Vec<Vec<Coedge>>,
    pub(crate) edges: Vec<Edge>,
    pub(crate) vertices: Vec<Point3<f64>>,
    pub(crate) resolution: f64,
    pub(crate) closed: bool,
    /// What follows from the rest, each part worked out when it is first needed.
    derived: Arc<Derived>,
}

#[derive(Debug, Default)]
struct Derived {
    vertex_gaps: Lazy<Vec<f64>>,
    widest_gap: Lazy<f64>,
    pieces: Lazy<bodies::Pieces>,
    index: Lazy<index::Index>,
}

impl Shell {
    /// The solid with no faces and no volume, which is what a Boolean leaves if nothing is left.
    pub fn empty() -> Self {
        let (faces, boundaries, edges, vertices, derived) = Default::default();
        Self { faces, boundaries, edges, vertices, resolution: 0.0, closed: true, derived }
    }

    /// Whether it has no faces.
    pub fn is_empty(&self) -> bool {
        self.faces.is_empty()
    }

    /// The faces, edges and vertices of several shells in a row, with nothing sewn or turned.
    #[doc(hidden)]
    pub fn side_by_side(shells: &[&Self]) -> Result<Self, SurfaceError> {
        let resolution = shells.iter().map(|shell| shell.resolution).fold(f64::MAX, f64::min);
        let mut draft = Draft { resolution, ..Draft::default() };
        shells.iter().for_each(|&shell| draft.append(shell.clone().into()));
        Ok(draft.into_shell()?.with_closure())
    }

    /// The faces, in the order given.
    pub fn faces(&self) -> &[Face] {
        &self.faces
    }

    /// The boundary of each face: side by side as in [`Side::ALL`](crate::Side::ALL), rising along
    /// each side; or on a trimmed face, along its loops.
    pub fn boundaries(&self) -> &[Vec<Coedge>] {
        &self.boundaries
    }

    /// A face's coedges as closed walks, the outer first, with the face on their left in the
    /// (u, v) plane. Seen from the outside of a reversed face, it is on their right.
    ///
    /// # Panics
    /// If there is no such face.
    pub fn loops(&self, face: usize) -> Vec<Vec<&Coedge>> {
        let rings = self.boundaries[face].chunk_by(|a, b| a.pcurve.ring() == b.pcurve.ring());
        let walks = rings.map(|coedges| {
            let mut walk: Vec<&Coedge> = coedges.iter().collect();
            let sides = walk.chunk_by_mut(|a, b| a.side() == b.side());
            sides.filter(|side| !side[0].pcurve.ascends()).for_each(<[_]>::reverse);
            walk
        });
        walks.collect()
    }

    /// The (u, v) curve of one of a face's coedges, over its range, in the direction of the walk
    /// of [`Shell::loops`].
    ///
    /// # Panics
    /// If the face has no such coedge.
    pub fn pcurve(&self, face: usize, coedge: &Coedge) -> Result<NurbsCurve<2>, SurfaceError> {
        let (face, (from, to)) = (&self.faces[face], coedge.range);
        Ok(match coedge.pcurve {
            Pcurve::Trim { ring, curve } => match &face.loops[ring].curves()[curve] {
                whole if whole.domain() == coedge.range => whole.clone(),
                whole => whole.segment(from, to)?,
            },
            Pcurve::Side(side) => {
                let ends = if coedge.pcurve.ascends() { [from, to] } else { [to, from] };
                let [start, end] = ends.map(|at| side.place(&face.surface, at));
                NurbsCurve::line(start, end)?.with_domain(from, to)?
            }
        })
    }

    /// The (u, v) of one of a face's coedges where its edge has the parameter `t`.
    pub(crate) fn place_on_edge(
        &self,
        face: usize,
        coedge: &Coedge,
        t: f64,
    ) -> nalgebra::Point2<f64> {
        coedge.pcurve.place(&self.faces[face], self.own_parameter(coedge, t))
    }

    /// The same as [`Shell::pcurve`].
    #[deprecated(note = "use `pcurve`")]
    pub fn trace(&self, face: usize, coedge: &Coedge) -> Result<NurbsCurve<2>, SurfaceError> {
        self.pcurve(face, coedge)
    }

    /// The edges, shared and free.
    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    /// For each edge, the faces that border it, each with its coedge. A free edge has one.
    pub fn edge_uses(&self) -> Vec<Vec<(usize, &Coedge)>> {
        let mut uses = vec![Vec::new(); self.edges.len()];
        for (edge, face, coedge) in uses_in(&self.boundaries) {
            uses[edge].push((face, coedge));
        }
        uses
    }

    /// The ends of edges, and the poles.
    pub fn vertices(&self) -> &[Point3<f64>] {
        &self.vertices
    }

    /// For each vertex, how far it is from the farthest of the edges and faces that meet there.
    pub fn vertex_gaps(&self) -> &[f64] {
        self.derived.vertex_gaps.get_or_init(|| {
            let mut gaps = vec![0.0; self.vertices.len()];
            let mut reach = |vertex: usize, point: Point3<f64>| {
                gaps[vertex] = (point - self.vertices[vertex]).norm().max(gaps[vertex]);
            };
            for edge in &self.edges {
                edge.vertices
                    .into_iter()
                    .zip(ends(&edge.curve, true))
                    .for_each(|(v, p)| reach(v, p));
            }
            let faces = self.faces.par_iter().zip(&self.boundaries).with_min_len(BATCH / 8);
            let corners = faces.flat_map_iter(|(face, boundary)| {
                boundary.iter().flat_map(|coedge| {
                    let (from, to) = coedge.range;
                    let start = if coedge.pcurve.ascends() { from } else { to };
                    let round_pole = coedge.edge.is_none().then(|| from.midpoint(to));
                    round_pole.into_iter().chain([start]).map(|s| {
                        let at = coedge.pcurve.place(face, s);
                        (coedge.walked_vertices()[0], face.surface.point(at.x, at.y))
                    })
                })
            });
            corners
                .collect::<Vec<_>>()
                .into_iter()
                .for_each(|(vertex, point)| reach(vertex, point));
            gaps
        })
    }

    /// The widest gap of any edge or vertex.
    pub fn widest_gap(&self) -> f64 {
        *self.derived.widest_gap.get_or_init(|| {
            let gaps = self.edges.iter().map(Edge::gap).chain(self.vertex_gaps().iter().copied());
            gaps.fold(0.0, f64::max)
        })
    }

    /// The length below which two points of this shell count as one: a millionth of its size,
    /// unless it was made more finely. Gaps do not change it.
    pub fn resolution(&self) -> f64 {
        self.resolution
    }

    /// A distance within which all the faces meet: the widest gap, plus the resolution.
    pub fn tolerance(&self) -> f64 {
        self.widest_gap() + self.resolution
    }

    /// Whether every edge has two faces that agree on the outside, so that there is an inside.
    pub fn is_closed(&self) -> bool {
        self.closed
    }

    /// The lowest and highest corner of the box of all control points.
    pub fn control_bounds(&self) -> [Point3<f64>; 2] {
        control_bounds(&self.faces).corners()
    }

    /// The own parameter of `coedge` at the point where its edge has the parameter `t`.
    /// A pole has no edge, so `t` is returned.
    pub fn own_parameter(&self, coedge: &Coedge, t: f64) -> f64 {
        coedge.edge.map_or(t, |edge| coedge.own_parameter(&self.edges[edge], t, self.resolution))
    }

    /// The inverse of [`Shell::own_parameter`].
    pub fn edge_parameter(&self, coedge: &Coedge, s: f64) -> f64 {
        coedge.edge.map_or(s, |edge| coedge.edge_parameter(&self.edges[edge], s, self.resolution))
    }

    /// The same shell with the other side of some faces out.
    #[doc(hidden)]
    pub fn with_faces_flipped(&self, chosen: impl Fn(usize) -> bool) -> Self {
        let mut shell = Self { derived: Arc::default(), ..self.clone() };
        shell.faces.iter_mut().enumerate().for_each(|(k, face)| face.reversed ^= chosen(k));
        shell.with_closure()
    }

    /// The same shell, with each face given the colour that `colour` returns for its index, if any.
    pub fn with_face_colours(mut self, colour: impl Fn(usize) -> Option<[f64; 3]>) -> Self {
        for (index, face) in self.faces.iter_mut().enumerate() {
            face.colour = colour(index).map(crate::face::clamped_colour).or(face.colour);
        }
        self
    }
}

pub(crate) fn control_bounds(faces: &[Face]) -> Bounds<3> {
    faces.iter().map(|face| face.surface.bounds).collect()
}

/// Each use of an edge: the edge, the face and the coedge.
pub(crate) fn uses_in(boundaries: &[Vec<Coedge>]) -> impl Iterator<Item = (usize, usize, &Coedge)> {
    boundaries.iter().enumerate().flat_map(|(face, boundary)| {
        boundary.iter().filter_map(move |coedge| Some((coedge.edge?, face, coedge)))
    })
}
