//! Parallel loops that write each element of an array once.

use batten_mesh::{FaceId, HalfEdgeId, VertexId, zeroed};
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

/// Sets each element from its index, in parallel. If `value` is inlined, it gets the processor's
/// wide registers and its count of bits.
pub(crate) fn fill<K: Key, T: Send>(out: &mut [T], value: impl Fn(K) -> T + Sync) {
    out.par_chunks_mut(BLOCK).enumerate().for_each(|(block, out)| {
        let (slots, value) = (out.iter_mut().zip(block * BLOCK..), &value);
        pulp::Arch::new().dispatch(
            #[inline(always)]
            move || {
                for (slot, index) in slots {
                    *slot = value(K::at(index));
                }
            },
        );
    });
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
