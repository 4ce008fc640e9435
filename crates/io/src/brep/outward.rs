//! Faces whose surfaces face outward, so that no reader has a flag to misread.

use std::borrow::Cow;

use batten_curves::NurbsCurve;
use batten_surfaces::{Coedge, NurbsSurface, Shell};

use crate::error::Result;

/// A face whose surface's normal is on its outside.
pub(crate) struct OutwardFace<'a> {
    pub surface: Cow<'a, NurbsSurface>,
    /// The outer loop, then the holes, each with the face on its left.
    pub loops: Vec<Vec<EdgeUse<'a>>>,
}

/// One step of a walk round a face.
pub(crate) struct EdgeUse<'a> {
    pub coedge: &'a Coedge,
    /// Whether the walk runs with the edge's curve.
    pub forward: bool,
    /// The step in the surface's parameters.
    pub trace: NurbsCurve<2>,
}

impl EdgeUse<'_> {
    /// `None` at a pole.
    pub fn edge(&self) -> Option<usize> {
        self.coedge.edge()
    }
}

impl<'a> OutwardFace<'a> {
    /// A face is turned by exchanging u and v. The wall of a void is taken `inside_out`.
    pub fn new(shell: &'a Shell, face: usize, inside_out: bool) -> Result<Self> {
        let step = |coedge: &'a Coedge| {
            let trace = shell.trace(face, coedge)?;
            Ok(EdgeUse { coedge, forward: coedge.follows_edge(), trace })
        };
        let loops = shell.loops(face).into_iter().map(|walk| walk.into_iter().map(step).collect());
        let mut loops: Vec<Vec<_>> = loops.collect::<Result<_>>()?;
        let face = &shell.faces()[face];
        if face.is_reversed() == inside_out {
            return Ok(Self { surface: Cow::Borrowed(face.surface()), loops });
        }
        loops.iter_mut().for_each(|walk| walk.reverse());
        for step in loops.iter_mut().flatten() {
            step.forward = !step.forward;
            step.trace = step.trace.reversed().mapped(|point| point.yx())?;
        }
        Ok(Self { surface: Cow::Owned(face.surface().transposed()), loops })
    }
}
