//! The invariants of a shell.

use super::{Coedge, Pcurve, Shell, uses_in};
use crate::{Side, SurfaceError};

/// Points compared along each coedge.
const PROBES: [f64; 3] = [0.19, 0.5, 0.77];
/// A gap is estimated from samples, so other samples may find it this many times as wide.
const GAP_MARGIN: f64 = 4.0;

impl Shell {
    /// Checks what holds of every shell: loops are closed both in (u, v) and through their
    /// vertices, each coedge has its edge's ends and follows its curve to within the gap, and every
    /// edge is used.
    ///
    /// An error is a fault in Batten, so builds with debug assertions run this on every shell that
    /// they make. It does not look for faces that run into each other.
    pub fn check(&self) -> Result<(), SurfaceError> {
        for face in 0..self.faces.len() {
            self.check_face(face).map_err(|problem| SurfaceError::Invariant { face, problem })?;
        }
        let mut used = vec![false; self.edges.len()];
        uses_in(&self.boundaries).for_each(|(edge, ..)| used[edge] = true);
        if used.contains(&false) {
            return Err(SurfaceError::Undefined("an edge has no face"));
        }
        Ok(())
    }

    /// The shell as it leaves a draft.
    pub(super) fn checked(self) -> Self {
        self.try_checked().unwrap_or_else(|error| panic!("{error}"))
    }

    pub(super) fn try_checked(self) -> Result<Self, SurfaceError> {
        if cfg!(debug_assertions) {
            self.check()?;
        }
        Ok(self.with_closure())
    }

    /// Records whether it is closed.
    pub(super) fn with_closure(mut self) -> Self {
        let mut balance = vec![[0_usize; 2]; self.edges.len()];
        for (edge, face, coedge) in uses_in(&self.boundaries) {
            balance[edge][usize::from(coedge.follows_edge() == self.faces[face].reversed)] += 1;
        }
        self.closed = balance.iter().all(|&uses| uses == [1, 1]);
        self
    }

    fn check_face(&self, index: usize) -> Result<(), &'static str> {
        let (face, walks) = (&self.faces[index], self.loops(index));
        let is_whole = face.loops.is_empty();
        holds(walks.len() == face.loops.len().max(1), "a loop has no coedges")?;
        for walk in walks {
            for (coedge, next) in walk.iter().zip(walk.iter().cycle().skip(1)) {
                holds(coedge.side().is_some() == is_whole, "sides and trim curves are mixed")?;
                holds(coedge.range.0 < coedge.range.1, "a coedge's range does not rise")?;
                let ([_, end], [start, _]) = (coedge.walked_vertices(), next.walked_vertices());
                holds(end == start, "a loop is open at a vertex")?;
                holds(self.meet_in_uv(index, coedge, next), "a loop is open in (u, v)")?;
                self.check_coedge(index, coedge)?;
            }
        }
        Ok(())
    }

    fn meet_in_uv(&self, face: usize, coedge: &Coedge, next: &Coedge) -> bool {
        let face = &self.faces[face];
        let place = |coedge: &Coedge, at_end: bool| {
            let s = if coedge.pcurve.ascends() == at_end { coedge.range.1 } else { coedge.range.0 };
            match coedge.pcurve {
                Pcurve::Side(side) => Side::place(side, &face.surface, s),
                Pcurve::Trim { ring, curve } => {
                    // Evaluation at the end of a curve may round; its control point does not.
                    let curve = &face.loops[ring].curves()[curve];
                    let last = curve.points()[curve.points().len() - 1];
                    if s == curve.domain().1 { last } else { curve.point(s) }
                }
            }
        };
        place(coedge, true) == place(next, false)
    }

    fn check_coedge(&self, face: usize, coedge: &Coedge) -> Result<(), &'static str> {
        let [first, last] = coedge.vertices;
        let Some(edge) = coedge.edge.map(|edge| &self.edges[edge]) else {
            return holds(first == last, "a pole has two vertices");
        };
        let ends = if coedge.forward { [first, last] } else { [last, first] };
        holds(ends == edge.vertices, "a coedge and its edge have different ends")?;
        let (face, (from, to)) = (&self.faces[face], edge.curve.domain());
        let follows = |share: &f64| {
            let t = from + (to - from) * share;
            let at = coedge.pcurve.place(face, self.own_parameter(coedge, t));
            let miss = (face.surface.point(at.x, at.y) - edge.curve.point(t)).norm();
            miss <= GAP_MARGIN * (edge.gap + self.resolution.max(face.surface.noise))
        };
        holds(PROBES.iter().all(follows), "a coedge is farther from its edge than the gap")
    }
}

fn holds(condition: bool, problem: &'static str) -> Result<(), &'static str> {
    if condition { Ok(()) } else { Err(problem) }
}
