//! Finds edges inside blocks that would join the same two mesh vertices as another edge.
//!
//! On a coarse mesh this happens across a seam, round a pole, and between faces that share two
//! edges. Splitting them keeps the mesh manifold.

use rayon::prelude::*;

use super::triangulation::{Triangulation, next};

/// A mesh vertex, before those inside blocks are numbered.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Vertex {
    Shared(u32),
    Interior { block: u32, node: u32 },
}

impl Vertex {
    fn shared(self) -> Option<u32> {
        match self {
            Self::Shared(vertex) => Some(vertex),
            Self::Interior { .. } => None,
        }
    }
}

/// The two shared vertices of some half-edges on the sides of blocks.
pub(super) type Sides = Vec<[u32; 2]>;

/// A block's sides, unless one of its inner edges might be repeated.
pub(super) fn settled_sides(block: &Triangulation) -> Option<Sides> {
    let side = |edge: Suspect| edge.shared_ends().filter(|_| !edge.inner);
    suspects(0, block).into_iter().map(side).collect()
}

/// All of a block's half-edges between shared vertices, once none will be split.
pub(super) fn final_sides(block: &Triangulation) -> Sides {
    suspects(0, block).iter().filter_map(Suspect::shared_ends).collect()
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
    let inner_ends = edges.iter().filter(|edge| edge.inner).flat_map(|edge| edge.ends);
    inner_ends.filter_map(Vertex::shared).for_each(|end| touched[end as usize] = true);
    let is_touched = |ends: [u32; 2]| ends.iter().all(|&end| touched[end as usize]);
    edges.retain(|edge| edge.inner || edge.shared_ends().is_some_and(is_touched));
    edges.extend(settled.iter().filter(|&&ends| is_touched(ends)).map(|ends| Suspect {
        ends: ends.map(Vertex::Shared),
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

impl Suspect {
    fn shared_ends(&self) -> Option<[u32; 2]> {
        Some([self.ends[0].shared()?, self.ends[1].shared()?])
    }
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
        let interior = Vertex::Interior { block: index as u32, node: block.origins[half] };
        block.shared_vertex(half).map_or(interior, Vertex::Shared)
    };
    let recurs = |half: usize| recurring.get(block.origins[half] as usize) == Some(&true);
    let on_rim = |&half: &usize| {
        block.origins[half].min(block.origins[next(half)]) < block.shared.len() as u32
    };
    let suspects = (0..block.origins.len()).filter(on_rim).filter_map(|half| {
        let (a, b) = (vertex(half), vertex(next(half)));
        let suspect = (a.shared().and(b.shared()).is_some() || recurs(half) || recurs(next(half)))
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
