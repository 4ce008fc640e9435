//! The edges of a shell as STEP gets them.

use std::borrow::Cow;

use batten_curves::NurbsCurve;
use batten_surfaces::{Edge, Shell};
use nalgebra::Point3;

use crate::brep::{CREASE_ANGLE, halfway};
use crate::error::Result;

/// A shell's edges and vertices, but with each edge that closes in a corner cut in two. A reader
/// finds an edge's ends by projecting its vertices, and at a sharp tail may find both on one side.
pub(super) struct Edges<'a> {
    pub pieces: Vec<Piece<'a>>,
    pub vertices: Vec<Point3<f64>>,
    /// The first piece of each edge, and last the number of pieces.
    starts: Vec<usize>,
}

/// An edge or half of one, with the edge's parameter.
pub(super) struct Piece<'a> {
    pub curve: Cow<'a, NurbsCurve<3>>,
    pub vertices: [usize; 2],
}

impl<'a> Edges<'a> {
    pub fn new(shell: &'a Shell) -> Result<Self> {
        let (mut pieces, mut vertices, mut starts) =
            (Vec::new(), shell.vertices().to_vec(), vec![0]);
        for edge in shell.edges() {
            let (curve, [start, end]) = (edge.curve(), edge.vertices());
            if closes_in_a_corner(edge) {
                let ((first, second), middle) =
                    (curve.split(halfway(curve.knots()))?, vertices.len());
                vertices.push(first.end());
                pieces.push(Piece { curve: Cow::Owned(first), vertices: [start, middle] });
                pieces.push(Piece { curve: Cow::Owned(second), vertices: [middle, end] });
            } else {
                pieces.push(Piece { curve: Cow::Borrowed(curve), vertices: [start, end] });
            }
            starts.push(pieces.len());
        }
        Ok(Self { pieces, vertices, starts })
    }

    /// The pieces of an edge, in the order of a walk that runs with it or against it.
    pub fn walk(&self, edge: usize, forward: bool) -> impl Iterator<Item = usize> + use<> {
        let (start, end) = (self.starts[edge], self.starts[edge + 1]);
        (start..end).map(move |piece| if forward { piece } else { start + end - 1 - piece })
    }
}

fn closes_in_a_corner(edge: &Edge) -> bool {
    let (curve, [start, end]) = (edge.curve(), edge.vertices());
    let (from, to) = curve.domain();
    let turn = || Some(curve.tangent(from)?.angle(&curve.tangent(to)?));
    start == end && turn().is_none_or(|turn| turn > CREASE_ANGLE)
}
