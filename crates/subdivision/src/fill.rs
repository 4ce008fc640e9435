//! Parallel loops that write each element of an array once.

use batten_mesh::{FaceId, HalfEdgeId, VertexId, vectorised, zeroed};
use rayon::prelude::*;

/// Elements that one task fills.
pub(crate) const BLOCK: usize = 4096;

/// What an array is indexed by.
pub(crate) trait Key {
    fn at(index: usize) -> Self;
}

macro_rules! keys {
    ($($key:ty: $new:path),*) => {$(
        impl Key for $key {
            #[inline(always)]
            fn at(index: usize) -> Self {
                $new(index)
            }
        }
    )*};
}
keys!(usize: usize::from, VertexId: VertexId::new, FaceId: FaceId::new, HalfEdgeId: HalfEdgeId::new);

/// Sets each element from its index, in parallel. `value` is best inlined.
pub(crate) fn fill<K: Key, T: Send>(out: &mut [T], value: impl Fn(K) -> T + Sync) {
    let blocks = out.par_chunks_mut(BLOCK).enumerate();
    blocks.for_each(|(block, out)| fill_from(block * BLOCK, out, &value));
}

/// As [`fill`], for an array that is in runs with these `ends`, each of which goes over the whole
/// mesh in the same order. A task takes the same share of every run, so that what the densest
/// brings into the cache serves the rest.
pub(crate) fn fill_in_step<K: Key, T: Send>(
    mut out: &mut [T],
    ends: &[usize],
    value: impl Fn(K) -> T + Sync,
) {
    let count = out.len().div_ceil(BLOCK);
    let (mut tasks, mut start): (Vec<Vec<_>>, _) = ((0..count).map(|_| Vec::new()).collect(), 0);
    for &end in ends.iter().chain(&[out.len()]) {
        let first = |task: usize| start + (end - start) * task / count;
        for (task, shares) in tasks.iter_mut().enumerate() {
            shares.extend(
                out.split_off_mut(..first(task + 1) - first(task)).map(|out| (first(task), out)),
            );
        }
        start = end;
    }
    tasks.into_par_iter().for_each(|shares| {
        shares.into_iter().rev().for_each(|(first, out)| fill_from(first, out, &value));
    });
}

#[inline]
fn fill_from<K: Key, T>(first: usize, out: &mut [T], value: &impl Fn(K) -> T) {
    vectorised(
        #[inline(always)]
        || {
            for (slot, index) in out.iter_mut().zip(first..) {
                *slot = value(K::at(index));
            }
        },
    );
}

/// An array of `len` elements, each made from its index, in parallel.
pub(crate) fn tabulate<K: Key, T: bytemuck::Zeroable + Send>(
    len: usize,
    value: impl Fn(K) -> T + Sync,
) -> Vec<T> {
    let mut out = zeroed(len);
    fill(&mut out, value);
    out
}

/// Fills runs of uneven length in parallel: run `i` lies between `start(i)` and `start(i + 1)`.
pub(crate) fn fill_runs<K: Key, T: Send>(
    mut out: &mut [T],
    runs: usize,
    start: impl Fn(usize) -> usize + Sync,
    write: impl Fn(K, &mut [T]) + Sync,
) {
    let blocks = (0..runs).step_by(BLOCK).map(|first| first..runs.min(first + BLOCK));
    let blocks: Vec<_> = blocks
        .filter_map(|block| {
            Some((out.split_off_mut(..start(block.end) - start(block.start))?, block))
        })
        .collect();
    blocks.into_par_iter().for_each(|(out, block)| {
        let base = start(block.start);
        block.for_each(|run| write(K::at(run), &mut out[start(run) - base..start(run + 1) - base]));
    });
}
