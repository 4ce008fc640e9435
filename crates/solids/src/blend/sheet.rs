//! All the blends as one shell.

use std::collections::HashMap;

use batten_curves::{Bounds, BoxTree, NurbsCurve, Projector};
use batten_surfaces::kernel::DisjointSets;
use batten_surfaces::{EdgeUse, FaceOutline, Shell, ShellBuilder, SurfaceError};
use rayon::prelude::*;

use super::Blend;
use crate::error::{Result, in_order};

/// Ends are one vertex within so many tolerances, or within this share of the blend's size, which is
/// how far apart edges that are taken to be tangent may put them.
const SAME_VERTEX: [f64; 2] = [2.0, 1e-5];
/// The shares of a curve at which it is compared with another.
const PROBES: [f64; 2] = [0.3, 0.7];

/// A face of the sheet.
pub(super) struct Patch {
    pub outline: FaceOutline,
    /// Its one loop, with the face on the left.
    pub walk: Vec<NurbsCurve<3>>,
    /// The solid's face whose colour it takes, and the edge that it is for.
    pub like: usize,
    pub edge: usize,
}

/// The curves of a loop, each followed by the one that starts nearest to its end.
pub(super) fn in_order_of_ends(mut curves: Vec<NurbsCurve<3>>) -> Vec<NurbsCurve<3>> {
    for k in 1..curves.len() {
        let end = curves[k - 1].end();
        curves[k..].sort_by(|a, b| (a.start() - end).norm().total_cmp(&(b.start() - end).norm()));
    }
    curves
}

impl Blend<'_, '_> {
    pub fn sheet(&self) -> Result<Shell> {
        let (mut endings, mut patches) = (HashMap::new(), Vec::new());
        for (ends, between) in in_order(self.sharp_ends.par_iter().map(|ends| self.endings(ends)))?
        {
            endings.extend(ends);
            patches.extend(between);
        }
        let strips = self
            .chosen()
            .into_par_iter()
            .map(|edge| self.strip(edge, [0, 1].map(|end| &endings[&(edge, end)])));
        patches.extend(in_order(strips)?.into_iter().flatten());
        self.joined(patches)
    }

    /// Patches share the curves that coincide: the endings, and two springs where a face is used up.
    fn joined(&self, patches: Vec<Patch>) -> Result<Shell> {
        let (shell, within) = (
            self.supports.shell,
            (SAME_VERTEX[0] * self.tolerance).max(SAME_VERTEX[1] * self.size),
        );
        let ends: Vec<_> =
            patches.iter().flat_map(|it| &it.walk).flat_map(|it| [it.start(), it.end()]).collect();
        let (tree, mut sets) =
            (BoxTree::new(ends.iter().map(|&it| Bounds::from(it))), DisjointSets::new(ends.len()));
        let mut builder =
            ShellBuilder::oriented(shell.resolution()).with_progress(self.progress.clone());
        for (index, &end) in ends.iter().enumerate() {
            builder.vertex(end);
            tree.overlapping(Bounds::from(end).grown(within))
                .for_each(|other| sets.unite(index, other));
        }
        let (vertices, mut edges) =
            (sets.into_sets(), HashMap::<_, Vec<(usize, &NurbsCurve<3>)>>::new());
        let mut vertices = vertices.chunks(2);
        for Patch { outline, walk, like, .. } in &patches {
            let mut steps = Vec::new();
            for (curve, ends) in walk.iter().zip(&mut vertices) {
                if ends[0] == ends[1] && Bounds::of(curve.points()).diagonal() <= 2.0 * within {
                    continue;
                }
                let known = edges.get(&[ends[1], ends[0]]).into_iter().flatten();
                let twin = known.copied().find(|(_, other)| is_reverse(curve, other, within));
                steps.push(twin.map_or_else(
                    || {
                        let edge = builder.edge(curve.clone(), [ends[0], ends[1]]);
                        edges.entry([ends[0], ends[1]]).or_default().push((edge, curve));
                        EdgeUse::new(edge, true)
                    },
                    |(edge, _)| EdgeUse::new(edge, false),
                ));
            }
            let colour = shell.faces()[*like].colour();
            builder.face(
                colour.into_iter().fold(outline.clone().with_loop(steps), FaceOutline::with_colour),
            );
        }
        builder.build().map_err(|error| match error {
            SurfaceError::Cancelled(cancelled) => cancelled.into(),
            SurfaceError::Face { index, .. } => {
                self.no_room(patches[index].edge, self.middle(patches[index].edge))
            }
            _ => self.no_room(self.chosen()[0], self.middle(self.chosen()[0])),
        })
    }
}

fn is_reverse(curve: &NurbsCurve<3>, other: &NurbsCurve<3>, within: f64) -> bool {
    let ((from, to), other) = (curve.domain(), Projector::new(other));
    let [early, late] =
        PROBES.map(|share| other.closest_within(&curve.point(from + (to - from) * share), within));
    early.zip(late).is_some_and(|(early, late)| early.parameter() > late.parameter())
}
