//! Faces whose surfaces face outward, so that no reader has a flag to misread.

use std::borrow::Cow;

use batten_curves::NurbsCurve;
use batten_surfaces::{AnalyticCurve, Coedge, Face, NurbsSurface, Shell};

use crate::error::Result;

/// A face as seen from outside. One that is reversed is turned by exchanging u and v.
pub(crate) struct OutwardFace<'a> {
    pub shell: &'a Shell,
    index: usize,
    turned: bool,
    /// The outer loop, then the holes, each with the face on its left.
    pub loops: Vec<Vec<EdgeUse<'a>>>,
}

/// One step of a walk round a face.
#[derive(Clone, Copy)]
pub(crate) struct EdgeUse<'a> {
    pub coedge: &'a Coedge,
    /// Whether the walk runs with the edge's curve.
    pub forward: bool,
}

impl EdgeUse<'_> {
    /// `None` at a pole.
    pub fn edge(&self) -> Option<usize> {
        self.coedge.edge()
    }
}

impl<'a> OutwardFace<'a> {
    /// The wall of a void is taken `inside_out`.
    pub fn new(shell: &'a Shell, index: usize, inside_out: bool) -> Self {
        let turned = shell.faces()[index].is_reversed() != inside_out;
        let step =
            |coedge: &'a Coedge| EdgeUse { coedge, forward: coedge.follows_edge() != turned };
        let walk = |mut coedges: Vec<&'a Coedge>| {
            if turned {
                coedges.reverse();
            }
            coedges.into_iter().map(step).collect()
        };
        Self { shell, index, turned, loops: shell.loops(index).into_iter().map(walk).collect() }
    }

    pub fn face(&self) -> &'a Face {
        &self.shell.faces()[self.index]
    }

    pub fn surface(&self) -> Cow<'a, NurbsSurface> {
        let surface = self.face().surface();
        if self.turned { Cow::Owned(surface.transposed()) } else { Cow::Borrowed(surface) }
    }

    /// A step in the parameters of [`Self::surface`], in the direction of the walk.
    pub fn pcurve(&self, step: &EdgeUse) -> Result<NurbsCurve<2>> {
        let pcurve = self.shell.pcurve(self.index, step.coedge)?;
        self.exchanged(if self.turned { pcurve.reversed() } else { pcurve })
    }

    /// The same with the direction and parameter of the edge's curve, or of its `analytic` one.
    pub fn pcurve_in_step(
        &self,
        step: &EdgeUse,
        analytic: Option<&AnalyticCurve>,
    ) -> Result<NurbsCurve<2>> {
        self.exchanged(self.shell.pcurve_in_step(self.index, step.coedge, analytic)?)
    }

    fn exchanged(&self, pcurve: NurbsCurve<2>) -> Result<NurbsCurve<2>> {
        Ok(if self.turned { pcurve.mapped(|point| point.yx())? } else { pcurve })
    }
}
