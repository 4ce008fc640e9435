//! A face whose given pcurves go once round its surface's domain, from the lowest corner. It is the
//! whole surface, so it needs no chart, and its seams and poles are where the pcurves say.

use nalgebra::{Point2, Point3};

use super::outline::{Carrier, EdgeUse, FaceOutline};
use crate::shell::{Draft, Pcurve, ends};
use crate::{Coedge, NurbsSurface, Side};

/// The surface and the coedges of such a face, or `None` if the outline is of another kind.
pub(super) fn whole_face<'a>(
    draft: &Draft,
    outline: &'a FaceOutline,
) -> Option<(&'a NurbsSurface, Vec<Coedge>)> {
    let (Carrier::Spline(surface), [walk], false) =
        (&outline.carrier, &outline.loops[..], outline.reversed)
    else {
        return None;
    };
    let mut rim = Rim { draft, surface, coedges: Vec::with_capacity(walk.len()) };
    let (mut next, mut vertex) = (walk.iter().peekable(), walk.first()?.vertices(draft)[0]);
    let first_vertex = vertex;
    for side in Side::ALL {
        let (low, high) = surface.domain(side.along());
        let (mut at, end) = if Pcurve::Side(side).ascends() { (low, high) } else { (high, low) };
        let first = rim.coedges.len();
        while let Some((step, [from, to])) =
            next.peek().and_then(|&step| Some((step, rim.range(step, side)?)))
        {
            let vertices = step.vertices(draft);
            (vertices[0] == vertex).then_some(())?;
            rim.bridge(side, [at, from], vertex)?;
            rim.push(side, [from, to], vertices, Some(step));
            (at, vertex, _) = (to, vertices[1], next.next());
        }
        rim.bridge(side, [at, end], vertex)?;
        if !Pcurve::Side(side).ascends() {
            rim.coedges[first..].reverse();
        }
    }
    (next.peek().is_none() && vertex == first_vertex).then_some((surface, rim.coedges))
}

struct Rim<'a> {
    draft: &'a Draft,
    surface: &'a NurbsSurface,
    coedges: Vec<Coedge>,
}

impl Rim<'_> {
    /// Where a step starts and ends along a side, if its pcurve lies there, runs anticlockwise, and
    /// is in step with the edge at its ends and between them.
    fn range(&self, step: &EdgeUse, side: Side) -> Option<[f64; 2]> {
        let &[start, end] = step.pcurve.as_ref()?.points() else { return None };
        let [from, to] = [start, end].map(|place| place[side.along() as usize]);
        let place = |at: f64| side.place(self.surface, at);
        let edge = &self.draft.edges[step.edge].curve;
        let meets = || {
            let ([first, last], (low, high)) = (ends(edge, step.forward), edge.domain());
            // Not the middle, which a closed edge passes whichever way it runs.
            let third = low + (high - low) * if step.forward { 1.0 } else { 2.0 } / 3.0;
            let pairs =
                [(start, first), (end, last), (place(from + (to - from) / 3.0), edge.point(third))];
            pairs.iter().all(|(at, point): &(Point2<f64>, _)| {
                (self.surface.point(at.x, at.y) - point).norm() <= self.draft.resolution
            })
        };
        (place(from) == start && place(to) == end && runs_on(side, [from, to]) && meets())
            .then_some([from, to])
    }

    /// Fills what no edge covers with a pole, or gives `None` if the surface is no point there.
    fn bridge(&mut self, side: Side, [from, to]: [f64; 2], vertex: usize) -> Option<()> {
        if from != to {
            runs_on(side, [from, to]).then_some(())?;
            let curve = side.curve(self.surface).ok()?.segment(from.min(to), from.max(to)).ok()?;
            let is_near = |point: &Point3<f64>| {
                (self.draft.vertices[vertex] - point).norm() <= self.draft.resolution
            };
            curve.points().iter().all(is_near).then_some(())?;
            self.push(side, [from, to], [vertex; 2], None);
        }
        Some(())
    }

    /// The range and the vertices are in the order of the walk.
    fn push(
        &mut self,
        side: Side,
        [from, to]: [f64; 2],
        [start, end]: [usize; 2],
        step: Option<&EdgeUse>,
    ) {
        let pcurve = Pcurve::Side(side);
        let (range, vertices) =
            if pcurve.ascends() { ((from, to), [start, end]) } else { ((to, from), [end, start]) };
        let forward = step.is_none_or(|step| step.forward == pcurve.ascends());
        self.coedges.push(Coedge {
            forward,
            ..Coedge::new(pcurve, range, vertices, step.map(|step| step.edge))
        });
    }
}

/// Whether an anticlockwise walk along a side comes to `from` before `to`.
fn runs_on(side: Side, [from, to]: [f64; 2]) -> bool {
    if Pcurve::Side(side).ascends() { from < to } else { to < from }
}
