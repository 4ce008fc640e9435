//! How a run ends at a signal or when memory runs out: with no half-written file left.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::time::Duration;
use std::{process, thread};

use crate::failure::tell;

/// Whether some thread has begun to end the process.
static IS_ENDING: AtomicBool = AtomicBool::new(false);

/// If another thread is ending the process, gives it the time to.
pub fn wait_if_ending() {
    if IS_ENDING.load(SeqCst) {
        thread::sleep(Duration::from_secs(5));
    }
}

/// Makes Ctrl-C, `kill` and a closed terminal delete any half-written file. The process then dies
/// of the signal, which is how a shell knows to stop its loop. A file past the system's size limit
/// becomes an error like a full disk.
#[cfg(unix)]
pub fn tidy_up_on_signals() -> std::io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU, SIGXFSZ};

    // Under `nohup`, a hangup is not to end the run.
    let heeded = [SIGHUP, SIGQUIT].into_iter().filter(|&signal| !is_ignored(signal));
    let mut signals =
        signal_hook::iterator::Signals::new(heeded.chain([SIGINT, SIGTERM, SIGXCPU, SIGXFSZ]))?;
    thread::Builder::new().spawn(move || {
        if let Some(signal) = signals.forever().find(|&signal| signal != SIGXFSZ) {
            IS_ENDING.store(true, SeqCst);
            batten::io::abandon_writes();
            let _ = signal_hook::low_level::emulate_default_handler(signal);
            process::exit(128 + signal);
        }
    })?;
    Ok(())
}

#[cfg(unix)]
#[allow(unsafe_code, reason = "sigaction has no safe wrapper")]
fn is_ignored(signal: libc::c_int) -> bool {
    // SAFETY: zeros are a valid `sigaction`, and with no new action the call only fills it in.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}

/// The system's allocator, but a refusal ends the run with a message and status 1, where Rust would
/// abort or panic.
pub struct Allocator;

#[allow(unsafe_code, reason = "an allocator cannot be written without")]
// SAFETY: each call goes to `System` with the caller's own arguments, and none unwinds.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc(layout) }, layout.size())
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    #[inline]
    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        granted(unsafe { System.realloc(memory, layout, size) }, size)
    }

    #[inline]
    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        unsafe { System.dealloc(memory, layout) }
    }
}

#[inline]
fn granted(memory: *mut u8, bytes: usize) -> *mut u8 {
    if memory.is_null() { out_of_memory(bytes) } else { memory }
}

#[cold]
fn out_of_memory(bytes: usize) -> ! {
    if IS_ENDING.swap(true, SeqCst) {
        wait_if_ending();
    } else {
        batten::io::abandon_writes();
        tell(format_args!("error: out of memory: the system refused {bytes} more bytes"));
    }
    process::exit(1)
}
