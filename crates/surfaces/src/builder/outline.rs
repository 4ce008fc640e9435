//! A face as the builder is given it.

use batten_curves::NurbsCurve;

use crate::face::clamped_colour;
use crate::shell::Draft;
use crate::{AnalyticSurface, NurbsSurface};

/// One step of a loop: an edge, walked with its curve or against it.
#[derive(Clone, Debug)]
pub struct EdgeUse {
    pub(super) edge: usize,
    pub(super) forward: bool,
    pub(super) pcurve: Option<NurbsCurve<2>>,
}

impl EdgeUse {
    /// A use of the edge with this number, which runs the same way as its curve if `forward`.
    pub fn new(edge: usize, forward: bool) -> Self {
        Self { edge, forward, pcurve: None }
    }

    /// Gives the step's curve in the (u, v) plane of a [`NurbsSurface`]. It runs the way of the
    /// walk, with any parameter. One that does not follow the edge is replaced by a projection.
    pub fn with_pcurve(self, pcurve: NurbsCurve<2>) -> Self {
        Self { pcurve: Some(pcurve), ..self }
    }

    /// In the order of the walk.
    pub(crate) fn vertices(&self, draft: &Draft) -> [usize; 2] {
        let [start, end] = draft.edges[self.edge].vertices;
        if self.forward { [start, end] } else { [end, start] }
    }

    pub(super) fn reversed(&self) -> Self {
        let pcurve = self.pcurve.as_ref().map(NurbsCurve::reversed);
        Self { edge: self.edge, forward: !self.forward, pcurve }
    }
}

/// What a [`FaceOutline`] lies on: a [`NurbsSurface`] or an [`AnalyticSurface`].
#[derive(Clone, Debug)]
pub enum Carrier {
    Spline(NurbsSurface),
    Analytic(AnalyticSurface),
}

impl From<NurbsSurface> for Carrier {
    fn from(surface: NurbsSurface) -> Self {
        Self::Spline(surface)
    }
}

impl From<AnalyticSurface> for Carrier {
    fn from(surface: AnalyticSurface) -> Self {
        Self::Analytic(surface)
    }
}

/// A surface and the loops of edges that bound a face on it, for a
/// [`ShellBuilder`](super::ShellBuilder).
#[derive(Clone, Debug)]
pub struct FaceOutline {
    pub(super) carrier: Carrier,
    pub(super) loops: Vec<Vec<EdgeUse>>,
    pub(super) reversed: bool,
    pub(super) colour: Option<[f64; 3]>,
}

impl FaceOutline {
    /// A face on a [`NurbsSurface`] or an [`AnalyticSurface`], facing along its normal. Until it has
    /// a loop it is the whole surface, which must then be bounded.
    pub fn on(surface: impl Into<Carrier>) -> Self {
        Self { carrier: surface.into(), loops: Vec::new(), reversed: false, colour: None }
    }

    /// Adds a closed walk that has the face on its left, as seen from the outside. Loops may come
    /// in any order, may wind round the surface, pass through its poles, and touch at a vertex.
    ///
    /// An edge that is walked there and back, and is no seam, bounds nothing and is left out.
    ///
    /// Where only one side of a loop can be meant, as on a plane, it may run either way.
    pub fn with_loop(mut self, walk: impl IntoIterator<Item = EdgeUse>) -> Self {
        self.loops.push(walk.into_iter().collect());
        self
    }

    /// The same with its outside against the surface's normal.
    pub fn flipped(self) -> Self {
        Self { reversed: !self.reversed, ..self }
    }

    /// Gives the face a [colour](crate::Face::with_colour).
    pub fn with_colour(self, colour: [f64; 3]) -> Self {
        Self { colour: Some(clamped_colour(colour)), ..self }
    }

    /// The surface, if it is given as a NURBS.
    pub fn spline(&self) -> Option<&NurbsSurface> {
        match &self.carrier {
            Carrier::Spline(surface) => Some(surface),
            Carrier::Analytic(_) => None,
        }
    }

    pub(super) fn edges(&self) -> impl Iterator<Item = usize> + Clone {
        self.loops.iter().flatten().map(|step| step.edge)
    }

    pub(super) fn is_plane(&self) -> bool {
        matches!(self.carrier, Carrier::Analytic(AnalyticSurface::Plane { .. }))
    }

    /// Replaces each edge that has been cut by its pieces. Returns whether there was any.
    pub(super) fn use_pieces(&mut self, pieces: &[Vec<usize>]) -> bool {
        let is_cut = self.edges().any(|edge| !pieces[edge].is_empty());
        for walk in self.loops.iter_mut().filter(|_| is_cut) {
            for step in std::mem::take(walk) {
                let uses = pieces[step.edge].iter().map(|&piece| EdgeUse::new(piece, step.forward));
                match uses.len() {
                    0 => walk.push(step),
                    _ if step.forward => walk.extend(uses),
                    _ => walk.extend(uses.rev()),
                }
            }
        }
        is_cut
    }
}
