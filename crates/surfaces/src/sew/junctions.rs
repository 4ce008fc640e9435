//! Where the end of one free edge meets another in a T.

use std::cell::LazyCell;

use batten_curves::{Bounds, BoxTree, Projector};
use rayon::prelude::*;

use crate::shell::{BATCH, Draft};

/// Each of the `free` edges, with each parameter at which the end of another is `within` reach.
pub(super) fn cuts(draft: &Draft, free: &[usize], within: f64) -> Vec<(usize, f64)> {
    let mut ends: Vec<usize> = free.iter().flat_map(|&edge| draft.edges[edge].vertices).collect();
    ends.sort_unstable();
    ends.dedup();
    let tree = BoxTree::new(ends.iter().map(|&end| draft.vertices[end].into()));
    let cuts_of = |&index: &usize| -> Vec<(usize, f64)> {
        let (edge, mut near) = (&draft.edges[index], Vec::new());
        for span in edge.curve.points().windows(edge.curve.degree() + 1) {
            near.extend(tree.overlapping(Bounds::of(span).grown(within)).map(|k| ends[k]));
        }
        near.retain(|end| !edge.vertices.contains(end));
        near.sort_unstable();
        near.dedup();
        let projector = LazyCell::new(|| Projector::new(&edge.curve));
        let feet = near.into_iter().map(|end| projector.closest(&draft.vertices[end]));
        feet.filter(|foot| foot.distance() <= within)
            .map(|foot| (index, foot.parameter()))
            .collect()
    };
    free.par_iter().with_min_len(BATCH / 4).map(cuts_of).collect::<Vec<_>>().concat()
}
