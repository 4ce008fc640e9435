//! Faces whose surfaces face outward, so that no reader has a flag to misread.

use std::borrow::Cow;

use batten_curves::NurbsCurve;
use batten_surfaces::{Coedge, NurbsSurface, Shell};

use crate::error::Result;

/// A face whose surface's normal is on its outside.
pub(crate) struct OutwardFace<'a> {
    pub surface: Cow<'a, NurbsSurface>,
    /// The outer loop, then the holes, each with the face on its left.
    pub loops: Vec<Vec<EdgeUse>>,
}

/// One step of a walk round a face.
pub(crate) struct EdgeUse {
    /// `None` at a pole.
    pub edge: Option<usize>,
    /// Whether the walk runs with the edge's curve.
    pub forward: bool,
    /// The step in the surface's parameters.
    pub trace: NurbsCurve<2>,
}

impl<'a> OutwardFace<'a> {
    /// A reversed face has u and v exchanged.
    pub fn new(shell: &'a Shell, face: usize) -> Result<Self> {
        let step = |coedge: &Coedge| {
            let trace = shell.trace(face, coedge)?;
            Ok(EdgeUse { edge: coedge.edge(), forward: coedge.follows_edge(), trace })
        };
        let loops = shell.loops(face).into_iter().map(|walk| walk.into_iter().map(step).collect());
        let mut loops: Vec<Vec<_>> = loops.collect::<Result<_>>()?;
        let face = &shell.faces()[face];
        if !face.is_reversed() {
            return Ok(Self { surface: Cow::Borrowed(face.surface()), loops });
        }
        loops.iter_mut().for_each(|walk| walk.reverse());
        for step in loops.iter_mut().flatten() {
            step.forward = !step.forward;
            step.trace = step.trace.reversed().transformed(|point| point.yx())?;
        }
        Ok(Self { surface: Cow::Owned(face.surface().transposed()), loops })
    }
}
