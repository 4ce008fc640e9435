//! Two shells drawn on each other: every vertex and edge that they have in common, found once and
//! shared by index.
//!
//! The work goes upward in dimension, so that each step can rest on the one before:
//!
//! 1. **Vertices.** Each edge is intersected with the other shell's faces. Points that coincide
//!    become one vertex (`vertices`).
//! 2. **Edges.** They are cut at those vertices. Two pieces that coincide become one, and a piece
//!    that lies within a face of the other shell is drawn on it (`pieces`).
//! 3. **Faces.** What two faces have in common besides is a set of new curves between those
//!    vertices (`branches`).
//! 4. Each face then falls into regions, along all that is drawn on it (`regions`).
//!
//! Seams and poles are edges and vertices like any other.

mod branches;
mod pieces;
mod regions;
mod vertices;

use std::borrow::Cow;
use std::ops::Range;

use batten_curves::{Bounds, BoxTree, NurbsCurve};
use batten_mesh::Progress;
use batten_surfaces::Shell;
use batten_surfaces::kernel::Lazy;
use nalgebra::Point3;

pub(crate) use self::regions::{Region, Step};
use crate::error::Result;
use batten_surfaces::kernel::IndexedFace;

pub(crate) struct Vertex {
    pub point: Point3<f64>,
    pub tolerance: f64,
    /// Whether it is on both shells.
    pub is_shared: bool,
}

/// A part of an edge, or a new curve, with no vertex between its ends.
pub(crate) struct Piece<'a> {
    pub curve: Cow<'a, NurbsCurve<3>>,
    pub ends: [usize; 2],
    pub tolerance: f64,
    /// Whether it is on both shells.
    pub is_shared: bool,
}

impl Piece<'_> {
    /// The point at a share of its domain.
    pub fn point(&self, share: f64) -> Point3<f64> {
        let (from, to) = self.curve.domain();
        self.curve.point(from + (to - from) * share)
    }
}

/// What a range of an edge has become.
#[derive(Clone, Copy)]
pub(crate) struct Part {
    pub range: (f64, f64),
    pub piece: usize,
    /// Whether the piece runs as the edge does.
    pub forward: bool,
}

/// A piece that lies within a face.
#[derive(Clone, Copy)]
pub(crate) struct Inner {
    pub piece: usize,
    /// Whether the face is inside the other shell on its left, if it crosses that there.
    pub is_left_inside: Option<bool>,
}

/// An edge of the shell, or a loose curve.
struct Wire<'a> {
    curve: &'a NurbsCurve<3>,
    ends: [usize; 2],
    tolerance: f64,
    /// 0 for the first operand, and 1 for the second.
    side: usize,
    /// Whether it is intersected with the other's faces.
    is_drawn: bool,
}

/// What of the second operand is drawn on the first.
#[derive(Clone, Copy)]
pub(crate) enum Drawn<'a> {
    /// Its faces.
    Faces,
    /// Clamped curves that meet each other only at their ends. It has no faces.
    Curves(&'a [NurbsCurve<3>]),
    /// The border of its faces, which are known to meet the first nowhere else.
    Border,
}

pub(crate) struct Imprint<'a> {
    /// Both operands, side by side.
    pub shell: &'a Shell,
    /// The faces of each.
    sides: [Range<usize>; 2],
    pub tolerance: f64,
    pub progress: &'a Progress,
    faces: Vec<Lazy<IndexedFace<'a>>>,
    bounds: Vec<Bounds<3>>,
    trees: [BoxTree<3>; 2],
    wires: Vec<Wire<'a>>,

    /// The shell's own come first. Those that have been merged into another are unused.
    pub vertices: Vec<Vertex>,
    /// The vertex that each has been merged into, or itself.
    pub merged: Vec<usize>,
    pub pieces: Vec<Piece<'a>>,
    /// For each edge, in order along it.
    pub parts: Vec<Vec<Part>>,
    /// For each face: the pieces within it, the shared vertices on it, and the faces that it may
    /// have an area in common with.
    pub inner: Vec<Vec<Inner>>,
    pub on_face: Vec<Vec<usize>>,
    pub coincident: Vec<Vec<usize>>,
    /// The points at which two faces are tangent and do not cross.
    pub touches: Vec<([usize; 2], Point3<f64>)>,
}

impl<'a> Imprint<'a> {
    /// The first operand has the faces of `shell` before `boundary`, and the second the rest.
    pub fn new(
        shell: &'a Shell,
        boundary: usize,
        drawn: Drawn<'a>,
        tolerance: f64,
        progress: &'a Progress,
    ) -> Result<Self> {
        let count = shell.faces().len();
        let sides = [0..boundary, boundary..count];
        let bounds: Vec<_> =
            (0..count).map(|face| IndexedFace::bounds_of(shell, face).grown(tolerance)).collect();
        let vertex = |point: Point3<f64>, gap: f64| Vertex {
            point,
            tolerance: tolerance + gap,
            is_shared: false,
        };
        let mut vertices: Vec<_> = shell
            .vertices()
            .iter()
            .zip(shell.vertex_gaps())
            .map(|(&it, &gap)| vertex(it, gap))
            .collect();
        let edges = shell.edges().iter().zip(shell.edge_uses()).map(|(edge, uses)| Wire {
            curve: edge.curve(),
            ends: edge.vertices(),
            tolerance: tolerance + edge.gap(),
            side: usize::from(uses[0].0 >= boundary),
            is_drawn: !matches!(drawn, Drawn::Border) || uses.len() == 1,
        });
        let mut wires: Vec<_> = edges.collect();
        for curve in if let Drawn::Curves(curves) = drawn { curves } else { &[] } {
            let ends = [vertices.len(), vertices.len() + 1];
            vertices.extend([curve.start(), curve.end()].map(|end| vertex(end, 0.0)));
            wires.push(Wire { curve, ends, tolerance, side: 1, is_drawn: true });
        }
        let mut imprint = Self {
            faces: (0..count).map(|_| Lazy::default()).collect(),
            trees: sides
                .each_ref()
                .map(|faces| BoxTree::new(bounds[faces.clone()].iter().copied())),
            merged: Vec::new(),
            pieces: Vec::new(),
            parts: Vec::new(),
            inner: vec![Vec::new(); count],
            on_face: vec![Vec::new(); count],
            coincident: vec![Vec::new(); count],
            touches: Vec::new(),
            shell,
            sides,
            tolerance,
            progress,
            bounds,
            wires,
            vertices,
        };
        let found = imprint.find_vertices()?;
        imprint.cut_edges(found.cuts)?;
        imprint.draw_edges(&found.overlaps);
        if let Drawn::Faces = drawn {
            imprint.find_branches()?;
        }
        Ok(imprint)
    }

    pub fn face(&self, face: usize) -> &IndexedFace<'a> {
        self.faces[face].get_or_init(|| IndexedFace::new(self.shell, face))
    }

    /// Which operand a face belongs to.
    pub fn side_of(&self, face: usize) -> usize {
        usize::from(self.sides[1].contains(&face))
    }

    /// The faces of one operand whose boxes meet some bounds, rising.
    fn faces_near(&self, side: usize, bounds: Bounds<3>) -> Vec<usize> {
        let near = self.trees[side].overlapping(bounds).map(|k| self.sides[side].start + k);
        let mut faces: Vec<usize> = near.collect();
        faces.sort_unstable();
        faces
    }

    /// The pieces that a face's edges have become, and those within it.
    fn pieces_of(&self, face: usize) -> impl Iterator<Item = usize> {
        let edges = self.shell.boundaries()[face].iter().filter_map(|coedge| coedge.edge());
        let border = edges.flat_map(|edge| &self.parts[edge]).map(|part| part.piece);
        border.chain(self.inner[face].iter().map(|inner| inner.piece))
    }

    /// Whether a face has anything drawn on it, or an edge that is not as it was.
    pub fn is_changed(&self, face: usize) -> bool {
        let is_whole = |edge: usize| match self.parts[edge][..] {
            [Part { piece, .. }] => {
                std::ptr::eq(&*self.pieces[piece].curve, self.wires[edge].curve)
            }
            _ => false,
        };
        let mut edges = self.shell.boundaries()[face].iter().filter_map(|coedge| coedge.edge());
        !(self.inner[face].is_empty() && edges.all(is_whole))
    }

    /// The shared vertices that lie on a face, and on none of its pieces.
    pub fn loose_vertices(&self, face: usize) -> Vec<usize> {
        let mut loose = self.on_face[face].clone();
        if !loose.is_empty() {
            let mut ends: Vec<_> =
                self.pieces_of(face).flat_map(|it| self.pieces[it].ends).collect();
            ends.sort_unstable();
            loose.retain(|vertex| ends.binary_search(vertex).is_err());
        }
        loose
    }
}
