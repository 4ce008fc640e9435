//! A numbering of edges, in the order of their lower half-edges.

use batten_mesh::{HalfEdgeId, HalfEdgeMesh, zeroed};

use crate::fill::{fill_runs, tabulate};
use crate::level::NONE;

const WORD: usize = u64::BITS as usize;

#[derive(Clone, Debug)]
pub(crate) struct Edges {
    /// The lower half-edge of each edge.
    halves: Vec<u32>,
    /// A bit for each half-edge, set if it is in `halves`. With the counts below, it stands in
    /// for a table by half-edge that is twenty times larger and cannot be filled in parallel.
    lower: Vec<u64>,
    /// The set bits before each word.
    before: Vec<u32>,
}

impl Edges {
    pub fn new(mesh: &HalfEdgeMesh, with_borders: bool) -> Self {
        let twins = mesh.twins();
        let lower: Vec<u64> = tabulate(
            twins.len().div_ceil(WORD),
            #[inline(always)]
            |word: usize| {
                let first = word * WORD;
                let twins = twins[first..twins.len().min(first + WORD)].iter().enumerate();
                twins.fold(0, |bits, (bit, &twin)| {
                    let is_lower = (twin > (first + bit) as u32) & (with_borders | (twin != NONE));
                    bits | u64::from(is_lower) << bit
                })
            },
        );
        let mut before = vec![0; lower.len() + 1];
        for (word, bits) in lower.iter().enumerate() {
            before[word + 1] = before[word] + bits.count_ones();
        }
        let mut halves = zeroed(before[lower.len()] as usize);
        let start = |word: usize| before[word] as usize;
        fill_runs(&mut halves, lower.len(), start, |word: usize, out| {
            let mut bits = lower[word];
            for half in out {
                *half = (word * WORD) as u32 + bits.trailing_zeros();
                bits &= bits - 1;
            }
        });
        Self { halves, lower, before }
    }

    pub fn len(&self) -> usize {
        self.halves.len()
    }

    /// The lower half-edge of an edge.
    #[inline(always)]
    pub fn half(&self, edge: usize) -> HalfEdgeId {
        HalfEdgeId::new(self.halves[edge] as usize)
    }

    /// The edges of `N` half-edges in a row, each with `offset` added.
    #[inline(always)]
    pub fn of_sides<const N: usize>(
        &self,
        mesh: &HalfEdgeMesh,
        first: HalfEdgeId,
        offset: u32,
    ) -> [u32; N] {
        let mut edges = [offset; N];
        for (k, edge) in edges.iter_mut().enumerate() {
            *edge += self.of(mesh, HalfEdgeId::new(first.index() + k));
        }
        edges
    }

    /// The edge of a half-edge.
    #[inline(always)]
    pub fn of(&self, mesh: &HalfEdgeMesh, h: HalfEdgeId) -> u32 {
        let half = u32::from(h).min(mesh.twins()[h]) as usize;
        let earlier = self.lower[half / WORD] & ((1 << (half % WORD)) - 1);
        self.before[half / WORD] + earlier.count_ones()
    }
}
