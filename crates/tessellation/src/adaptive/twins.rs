//! Finds edges inside blocks that would join the same two mesh vertices as another edge.
//!
//! On a coarse mesh this happens across a seam, round a pole, and between faces that share two
//! edges. Splitting them keeps the mesh manifold.

use rayon::prelude::*;

use super::triangulation::{Triangulation, next};

/// A mesh vertex: a shared one, or a block and its node.
type Vertex = (u32, u32);

/// The two shared vertices of some half-edges on the sides of blocks.
pub(super) type Sides = Vec<[u32; 2]>;

/// A block's sides, unless one of its inner edges might be repeated.
pub(super) fn settled_sides(block: &Triangulation) -> Option<Sides> {
    let side = |edge: Suspect| (!edge.inner).then(|| edge.ends.map(|end| end.1));
    suspects(0, block).into_iter().map(side).collect()
}

/// For each block, the half-edges to split, one to an edge. `settled` is from all other blocks.
pub(super) fn repeated_edges(
    blocks: &[&Triangulation],
    settled: &Sides,
    shared_count: usize,
) -> Vec<Vec<usize>> {
    let edges = blocks.par_iter().enumerate().map(|(index, block)| suspects(index, block));
    let mut edges: Vec<_> = edges.collect::<Vec<_>>().concat();
    // A side can only be repeated by an inner edge with the same ends.
    let mut touched = vec![false; shared_count];
    for edge in edges.iter().filter(|edge| edge.inner) {
        edge.ends.iter().filter(|end| end.0 == 0).for_each(|end| touched[end.1 as usize] = true);
    }
    edges.retain(|edge| edge.inner || edge.ends.iter().all(|end| touched[end.1 as usize]));
    let settled = settled.iter().filter(|ends| ends.iter().all(|&end| touched[end as usize]));
    edges.extend(settled.map(|ends| Suspect {
        ends: ends.map(|end| (0, end)),
        block: 0,
        half: 0,
        inner: false,
    }));
    edges.sort_unstable();

    let mut repeated = vec![Vec::new(); blocks.len()];
    for group in edges.chunk_by(|a, b| a.ends == b.ends) {
        if group.len() > 2 || group[0].ends[0] == group[0].ends[1] {
            for edge in group.iter().filter(|edge| edge.inner) {
                repeated[edge.block]
                    .push(edge.half.min(blocks[edge.block].twins[edge.half] as usize));
            }
        }
    }
    repeated
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Suspect {
    ends: [Vertex; 2],
    block: usize,
    half: usize,
    inner: bool,
}

/// The half-edges of the mesh that join two shared vertices, or reach one that the block has in
/// several places: a pole, or a point of a seam.
fn suspects(index: usize, block: &Triangulation) -> Vec<Suspect> {
    let mut sorted = block.shared.clone();
    sorted.sort_unstable();
    let recurs = |vertex: &u32| {
        sorted.get(sorted.partition_point(|other| other < vertex) + 1) == Some(vertex)
    };
    let recurring: Vec<bool> = block.shared.iter().map(recurs).collect();
    let vertex = |half: usize| {
        block.shared_vertex(half).map_or((index as u32 + 1, block.origins[half]), |v| (0, v))
    };
    let recurs = |half: usize| recurring.get(block.origins[half] as usize) == Some(&true);
    let on_rim = |&half: &usize| {
        block.origins[half].min(block.origins[next(half)]) < block.shared.len() as u32
    };
    let suspects = (0..block.origins.len()).filter(on_rim).filter_map(|half| {
        let (a, b) = (vertex(half), vertex(next(half)));
        let suspect = (a.0 == 0 && b.0 == 0 || recurs(half) || recurs(next(half)))
            && !block.is_collapsed(half / 3);
        suspect.then(|| Suspect {
            ends: [a.min(b), a.max(b)],
            block: index,
            half,
            inner: block.twin(half).is_some(),
        })
    });
    suspects.collect()
}
