//! Inner loops on the processor at hand.

/// Runs `work` with the widest registers that the processor has, as far as it is inlined. The
/// results are the same on any.
///
/// The bound matters: pulp's own would let a closure be `FnMut`, which is called through a shim that
/// is never inlined.
#[doc(hidden)]
#[inline(always)]
pub fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    pulp::Arch::new().dispatch(work)
}
