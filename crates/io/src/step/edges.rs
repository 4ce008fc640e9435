//! The edges of a shell as STEP gets them.

use std::borrow::Cow;

use batten_curves::NurbsCurve;
use batten_surfaces::{AnalyticCurve, Edge, Shell};
use nalgebra::Point3;
use rayon::prelude::*;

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
    /// What is written in the curve's place, with a parameter of its own. A half has none.
    pub analytic: Option<AnalyticCurve>,
    /// Whether a vertex lies beyond an end. A reader that followed an endless curve that far could
    /// find it crossing its neighbour, so the curve is then trimmed.
    pub falls_short: bool,
    pub vertices: [usize; 2],
}

impl<'a> Edges<'a> {
    pub fn new(shell: &'a Shell) -> Result<Self> {
        let (mut pieces, mut vertices, mut starts) =
            (Vec::new(), shell.vertices().to_vec(), vec![0]);
        let analytic: Vec<_> = shell.edges().par_iter().map(Edge::analytic).collect();
        for (edge, analytic) in shell.edges().iter().zip(analytic) {
            let (curve, [start, end]) = (edge.curve(), edge.vertices());
            let beyond = |vertex: usize, t: f64| {
                (vertices[vertex] - curve.point(t)).dot(&curve.tangent(t).unwrap_or_default())
            };
            let overshoot = beyond(end, curve.domain().1).max(-beyond(start, curve.domain().0));
            let falls_short = start != end && overshoot > shell.resolution();
            if analytic.is_none() && closes_in_a_corner(edge) {
                let ((first, second), middle) =
                    (curve.split(halfway(curve.knots()))?, vertices.len());
                vertices.push(first.end());
                for (half, vertices) in [(first, [start, middle]), (second, [middle, end])] {
                    pieces.push(Piece { curve: Cow::Owned(half), analytic, falls_short, vertices });
                }
            } else {
                pieces.push(Piece {
                    curve: Cow::Borrowed(curve),
                    analytic,
                    falls_short,
                    vertices: [start, end],
                });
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

    pub fn analytic(&self, edge: usize) -> Option<&AnalyticCurve> {
        self.pieces[self.starts[edge]].analytic.as_ref()
    }
}

impl Piece<'_> {
    /// The point at a parameter of the curve that is written.
    pub fn point(&self, t: f64) -> Point3<f64> {
        self.analytic.map_or_else(|| self.curve.point(t), |analytic| analytic.point(t))
    }
}

fn closes_in_a_corner(edge: &Edge) -> bool {
    let (curve, [start, end]) = (edge.curve(), edge.vertices());
    let (from, to) = curve.domain();
    let turn = || Some(curve.tangent(from)?.angle(&curve.tangent(to)?));
    start == end && turn().is_none_or(|turn| turn > CREASE_ANGLE)
}
