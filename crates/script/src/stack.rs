//! The stack of the thread that runs a script.

use std::thread;

/// The stack for each level of depth: a call, with deeply nested expressions in it, in an
/// unoptimised build. Pages that are not used cost nothing but addresses.
const PER_LEVEL: usize = 1 << 20;
/// The stack for the geometry at the innermost call.
const FOR_GEOMETRY: usize = 8 << 20;
/// A stack leaves as much again for the script's data, up to this.
const FOR_DATA: usize = 256 << 20;
/// Few scripts would run with less depth than this.
const LEAST_DEPTH: usize = 16;

/// The bytes of stack for calls and expressions that nest this deeply.
pub(crate) fn size(depth: usize) -> usize {
    depth.saturating_mul(PER_LEVEL).saturating_add(FOR_GEOMETRY).min(isize::MAX as usize / 2)
}

/// The depth, halved until the system has room for its stack.
pub(crate) fn affordable(mut depth: usize) -> usize {
    let has_room = |bytes| {
        thread::Builder::new().stack_size(bytes).spawn(|| ()).is_ok_and(|idle| idle.join().is_ok())
    };
    while depth / 2 >= LEAST_DEPTH && !has_room(size(depth) + size(depth).min(FOR_DATA)) {
        depth /= 2;
    }
    depth
}
