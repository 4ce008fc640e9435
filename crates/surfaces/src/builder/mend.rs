//! What is done to the edges before any face is laid out.

use std::collections::HashMap;

use batten_curves::{Bounds, BoxTree, NurbsCurve};

use super::chart::Chart;
use super::{EdgeUse, FaceOutline, ShellBuilder};
use crate::SurfaceError;
use crate::shell::{Agreement, Draft, Merges};

/// An edge is cut where it turns by more than this many radians at once.
const CORNER: f64 = 1.0_f64.to_radians();
/// Two vertices at one joint of a loop are the same if they are within this many resolutions.
const SAME_VERTEX: f64 = 100.0;

impl ShellBuilder {
    /// Drops edges of no length and faces of no width, merges vertices that a loop shows to be one, and cuts at corners.
    pub(super) fn mend_edges(&mut self) -> Result<(), SurfaceError> {
        let (draft, mut merges) = (&self.draft, Merges::new(&self.draft));
        let mut corners = Vec::new();
        let mut seen = vec![false; draft.edges.len()];
        for walk in self.outlines.iter_mut().flat_map(|outline| &mut outline.loops) {
            for (step, next) in walk.iter().zip(walk.iter().cycle().skip(1)) {
                let ([_, end], [start, _]) = (step.vertices(draft), next.vertices(draft));
                if (draft.vertices[end] - draft.vertices[start]).norm()
                    <= SAME_VERTEX * draft.resolution
                {
                    merges.vertices.unite(end, start);
                }
            }
            walk.retain(|&EdgeUse { edge, .. }| {
                let is_point = draft.edges[edge].is_within(draft.resolution);
                if is_point {
                    merges.collapse(draft, edge);
                } else if !std::mem::replace(&mut seen[edge], true) {
                    corners.extend(
                        sharp_corners(&draft.edges[edge].curve, draft.resolution)
                            .map(|t| (edge, t)),
                    );
                }
                !is_point
            });
        }
        for outline in self.outlines.iter().filter(|outline| outline.loops.len() > 1) {
            touching_vertices(draft, outline).for_each(|[a, b]| merges.vertices.unite(a, b));
        }
        self.draft.merge(merges)?;
        self.close_slits()?;
        self.split_edges(corners).map(drop)
    }

    /// Makes one edge of each two that bound a face of no width.
    fn close_slits(&mut self) -> Result<(), SurfaceError> {
        let (mut merges, mut replaced) = (Merges::new(&self.draft), HashMap::new());
        // An edge only gives way to one with a lower number, so this ends.
        let current = |replaced: &HashMap<usize, (usize, bool)>, step: &EdgeUse| {
            let mut step = EdgeUse::new(step.edge, step.forward);
            while let Some(&(edge, agrees)) = replaced.get(&step.edge) {
                step = EdgeUse::new(edge, step.forward == agrees);
            }
            step
        };
        for outline in &mut self.outlines {
            let [walk] = &outline.loops[..] else { continue };
            let [a, b] = &walk[..] else { continue };
            let [a, b] = [a, b].map(|step| current(&replaced, step));
            let (edges, forward) =
                ([a.edge.min(b.edge), a.edge.max(b.edge)], a.forward != b.forward);
            if let Some(agreement) = slit(&self.draft, outline, edges, forward) {
                merges.join(&self.draft, edges, forward, agreement);
                replaced.insert(edges[1], (edges[0], forward));
                outline.loops[0].clear();
            }
        }
        let steps = self.outlines.iter_mut().flat_map(|outline| &mut outline.loops).flatten();
        for step in steps.filter(|step| replaced.contains_key(&step.edge)) {
            *step = current(&replaced, step);
        }
        self.draft.merge(merges)
    }
}

/// The pairs of vertices at which different loops of a face touch.
fn touching_vertices(draft: &Draft, outline: &FaceOutline) -> impl Iterator<Item = [usize; 2]> {
    let walks = outline.loops.iter().enumerate();
    let starts = walks.flat_map(|(ring, walk)| walk.iter().map(move |step| (ring, step)));
    let starts: Vec<_> = starts.map(|(ring, step)| (ring, step.vertices(draft)[0])).collect();
    let place = |vertex: usize| Bounds::from(draft.vertices[vertex]);
    let (tree, mut pairs) = (BoxTree::new(starts.iter().map(|start| place(start.1))), Vec::new());
    for &(ring, vertex) in &starts {
        let near = tree.overlapping(place(vertex).grown(draft.resolution / 2.0)).map(|k| starts[k]);
        pairs.extend(near.filter(|other| ring < other.0).map(|other| [vertex, other.1]));
    }
    pairs.into_iter()
}

/// How closely the two edges of a face agree, if there is nothing between them. On a surface that
/// is closed all round, such a loop is a seam, and the face is all the rest.
fn slit(
    draft: &Draft,
    outline: &FaceOutline,
    edges: [usize; 2],
    forward: bool,
) -> Option<Agreement> {
    let ([a, b], within) = (edges.map(|edge| &draft.edges[edge].curve), draft.resolution);
    let agreement =
        (edges[0] != edges[1]).then(|| Agreement::of_curves(a, b, forward, within, within))??;
    let chart = Chart::new(&outline.carrier, &[a, b], within).ok()?;
    (!chart.is_closed()).then_some(agreement)
}

fn sharp_corners(curve: &NurbsCurve<3>, resolution: f64) -> impl Iterator<Item = f64> {
    // A corner takes a knot that is repeated as often as the degree, or a halt.
    let (knots, degree) = (curve.knots().knots(), curve.degree());
    let is_doubtful = knots[degree + 1..curve.points().len()]
        .windows(degree)
        .any(|run| run[0] == run[degree - 1])
        || curve.points().len() > degree + 1
            && curve.points().windows(2).any(|leg| (leg[1] - leg[0]).norm() <= resolution);
    let corners = if is_doubtful { curve.corners() } else { Vec::new() };
    corners.into_iter().filter(|&t| {
        curve.tangent(t.next_down()).zip(curve.tangent(t)).is_none_or(|(a, b)| a.angle(&b) > CORNER)
    })
}
