//! Finds edges inside blocks that would join the same two mesh vertices as another edge.
//!
//! On a coarse mesh this happens across a seam, round a pole, and between faces that share two
//! edges. Splitting them keeps the mesh manifold.

use hashbrown::{HashMap, HashSet};
use rayon::prelude::*;

use super::triangulation::{Triangulation, next};

/// The edges that are worth counting on a thread of their own.
const SHARD: usize = 20_000;

/// The two shared vertices of some half-edges, the lower first.
pub(super) type Sides = Vec<[u32; 2]>;

/// The edges of one block that might be repeated: those between two shared vertices, and those that
/// reach one which the block has in several places, at a pole or on a seam.
#[derive(Default)]
pub(super) struct Suspects {
    /// The half-edges on the block's sides.
    sides: Sides,
    /// Inner edges between shared vertices, each with its lower half-edge. One that is not beside
    /// a collapsed triangle comes twice.
    chords: Vec<([u32; 2], u32)>,
    /// The lower half-edges of those that the block itself repeats.
    repeated: Vec<usize>,
}

impl Suspects {
    pub fn of(block: &Triangulation) -> Self {
        let mut suspects =
            Self { sides: Vec::with_capacity(block.shared.len()), ..Self::default() };
        let mut spokes = Vec::new();
        let recurring = recurring(&block.shared);
        for half in 0..block.origins.len() {
            let [a, b] = [block.origins[half], block.origins[next(half)]];
            let (first, second) = (a.min(b) as usize, a.max(b));
            let Some(&vertex) = block.shared.get(first) else { continue };
            let other = block.shared.get(second as usize);
            if other.is_none() && !recurring[first] || block.is_collapsed(half / 3) {
                continue;
            }
            let lower = block.twins[half].min(half as u32);
            match other.map(|&other| [vertex.min(other), vertex.max(other)]) {
                Some(ends) if block.twin(half).is_none() => suspects.sides.push(ends),
                Some(ends) => suspects.chords.push((ends, lower)),
                None => spokes.push(([vertex, second], lower)),
            }
        }
        spokes.sort_unstable();
        let repeated = spokes.chunk_by(|a, b| a.0 == b.0).filter(|same| same.len() > 2).flatten();
        suspects.repeated.extend(repeated.map(|&(_, half)| half as usize));
        suspects
    }

    /// Whether none of the block's inner edges can be repeated.
    pub fn are_settled(&self) -> bool {
        self.chords.is_empty() && self.repeated.is_empty()
    }

    /// All the block's half-edges between shared vertices.
    pub fn into_sides(mut self) -> Sides {
        self.sides.reserve_exact(self.chords.len());
        self.sides.extend(self.chords.iter().map(|&(ends, _)| ends));
        self.sides
    }
}

/// For each of some vertices, whether it is among them again.
fn recurring(vertices: &[u32]) -> Vec<bool> {
    let mut order: Vec<_> = vertices.iter().zip(0..).map(|(&vertex, k)| (vertex, k)).collect();
    order.sort_unstable();
    let mut recurring = vec![false; vertices.len()];
    let again = order.chunk_by(|a, b| a.0 == b.0).filter(|same| same.len() > 1).flatten();
    again.for_each(|&(_, k): &(u32, u32)| recurring[k as usize] = true);
    recurring
}

/// For each block, the half-edges to split. `settled` is from all other blocks.
pub(super) fn repeated_edges(blocks: &[&Suspects], settled: &Sides) -> Vec<Vec<usize>> {
    let size = blocks.iter().map(|block| block.chords.len() / 2).sum::<usize>();
    let shards = (size / SHARD).clamp(1, rayon::current_num_threads()).next_power_of_two();
    let repeated_in = |shard: usize| {
        let is_own = |ends: &[u32; 2]| ends[0] as usize & (shards - 1) == shard;
        let mut counts = HashMap::with_capacity(size / shards);
        let chords = blocks.iter().flat_map(|block| &block.chords).map(|&(ends, _)| ends);
        chords.filter(is_own).for_each(|ends| *counts.entry(ends).or_insert(0_u32) += 1);
        let sides = blocks.iter().flat_map(|block| &block.sides).chain(settled);
        for ends in sides.filter(|ends| is_own(ends)) {
            counts.get_mut(ends).into_iter().for_each(|count| *count += 1);
        }
        let repeated = counts.into_iter().filter(|&([a, b], count)| count > 2 || a == b);
        repeated.map(|(ends, _)| ends)
    };
    let repeated: Sides = (0..shards).into_par_iter().flat_map_iter(repeated_in).collect();
    let repeated: HashSet<_> = repeated.into_iter().collect();
    let of_block = |block: &&Suspects| {
        let chords = block.chords.iter().filter(|(ends, _)| repeated.contains(ends));
        block.repeated.iter().copied().chain(chords.map(|&(_, half)| half as usize)).collect()
    };
    blocks.iter().map(of_block).collect()
}
