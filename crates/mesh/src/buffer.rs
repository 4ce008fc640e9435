/// A large output buffer, to be filled in parallel.
///
/// Its pages come untouched from the allocator, so each is first written by the thread that
/// fills it, and nothing is written twice.
#[doc(hidden)]
pub fn zeroed<T: bytemuck::Zeroable>(len: usize) -> Vec<T> {
    bytemuck::zeroed_vec(len)
}
