//! Fits glibc's heaps, of which each thread has one, to the process.

use batten::mesh::zeroed;

/// The addresses that glibc sets aside for each heap.
const ARENA: libc::rlim_t = 64 << 20;
/// How much of each heap gets large pages.
const LARGE_PAGED: usize = 16 << 20;

/// Call it before any thread starts. It returns what each thread is to run first.
///
/// A CAD file is read and meshed in many small blocks, and faulting those in 4 KiB at a time takes
/// a tenth of the command's time. So each thread takes one block from its heap, which [`zeroed`]
/// marks for large pages, and frees it untouched for the small ones to be cut from.
#[allow(unsafe_code, reason = "mallopt has no safe wrapper")]
pub fn prepare() -> fn() {
    let [addresses, data] = [libc::RLIMIT_AS, libc::RLIMIT_DATA].map(limit);
    if let Some(addresses) = addresses {
        // Under `ulimit -v` a few idle threads would take all there is, so heaps get a quarter.
        let arenas = (addresses / 4 / ARENA).clamp(1, 1024) as libc::c_int;
        // SAFETY: the call takes plain numbers.
        unsafe { libc::mallopt(libc::M_ARENA_MAX, arenas) };
    }
    if addresses.or(data).is_some() {
        return || ();
    }
    // Once glibc has unmapped a block, it keeps smaller ones in its heaps. See mallopt(3).
    drop(zeroed::<u8>(LARGE_PAGED + LARGE_PAGED / 8));
    || drop(zeroed::<u8>(LARGE_PAGED))
}

#[allow(unsafe_code, reason = "getrlimit has no safe wrapper")]
fn limit(resource: libc::__rlimit_resource_t) -> Option<libc::rlim_t> {
    let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: libc::RLIM_INFINITY };
    // SAFETY: the call only fills in `limit`.
    unsafe { libc::getrlimit(resource, &mut limit) };
    (limit.rlim_cur != libc::RLIM_INFINITY).then_some(limit.rlim_cur)
}
