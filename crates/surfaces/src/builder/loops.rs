//! The loops that a list of edges stands for. One list may hold several, side by side or tied by
//! an edge that is walked there and back.

use std::collections::HashMap;

use batten_curves::Bounds;
use nalgebra::Point2;

use super::layout::{Layout, Loop, Step, hull};
use super::outline::EdgeUse;
use crate::SurfaceError;
use crate::shell::Draft;

/// The two uses of an edge are at one place if they are within this share of their loop's extent.
const SAME_PLACE: f64 = 1e-2;

/// The uses as closed walks, in an order and with directions in which each starts where the last ended.
pub(super) fn chained(walk: &[EdgeUse], draft: &Draft) -> Result<Vec<Vec<EdgeUse>>, SurfaceError> {
    let (mut walk, mut walks, mut first) = (walk.to_vec(), Vec::new(), 0);
    for done in 1..=walk.len() {
        let [_, end] = walk[done - 1].vertices(draft);
        let meets =
            |way: usize| walk[done..].iter().position(|step| step.vertices(draft)[way] == end);
        match meets(0).map(|k| (k, true)).or_else(|| meets(1).map(|k| (k, false))) {
            Some((k, as_given)) => {
                walk[done..=done + k].rotate_right(1);
                if !as_given {
                    walk[done] = walk[done].reversed();
                }
            }
            None if walk[first].vertices(draft)[0] == end => {
                walks.push(walk[first..done].to_vec());
                first = done;
            }
            None => return Err(SurfaceError::OpenWalk { point: draft.vertices[end] }),
        }
    }
    Ok(walks)
}

/// The loops without the edges that are used twice in them.
pub(super) fn without_seams(loops: &[Vec<EdgeUse>]) -> Vec<Vec<EdgeUse>> {
    let mut counts = HashMap::new();
    loops.iter().flatten().for_each(|step| *counts.entry(step.edge).or_insert(0) += 1);
    let rest =
        |walk: &Vec<EdgeUse>| walk.iter().filter(|step| counts[&step.edge] == 1).cloned().collect();
    loops.iter().map(rest).collect()
}

impl Layout<'_> {
    /// What is left of an unrolled loop without the edges that it walks both ways at one place, and
    /// that so have the face on both sides. A seam is walked at two places, and stays.
    pub fn without_slits(&self, walk: Loop) -> Vec<Loop> {
        let near = hull(&walk).size() * SAME_PLACE;
        let widest = near.max();
        // Steps along one line have no extent across it to judge by.
        let near = near.map(|size| size.max(SAME_PLACE * SAME_PLACE * widest));
        let middle = |step: &Step| -> Point2<f64> { Bounds::of(step.pcurve.points()).centre() };
        let (mut loops, mut open, mut places) = (Vec::new(), Loop::new(), HashMap::new());
        for step in walk {
            let back = step.edge.map(|(edge, forward)| (edge, !forward));
            let is_back = |&k: &usize| {
                open.get(k).is_some_and(|out: &Step| {
                    out.edge == back && (middle(out) - middle(&step)).abs() <= near
                })
            };
            match back.and_then(|back| places.get(&back).copied()).filter(is_back) {
                Some(k) => {
                    loops.push(open.split_off(k + 1));
                    open.pop();
                }
                None => {
                    places.extend(step.edge.map(|edge| (edge, open.len())));
                    open.push(step);
                }
            }
        }
        loops.push(open);
        loops.retain(|walk| walk.iter().any(|step| step.edge.is_some()));
        loops
    }
}
