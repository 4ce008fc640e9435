//! Turns kiss3d's panics at start-up into errors.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use crate::error::{Result, ViewerError};

thread_local! {
    /// Whether a panic on this thread is expected, and so is not to be printed.
    static EXPECTED: Cell<bool> = const { Cell::new(false) };
}

/// Runs `open`, which makes a window.
///
/// There is no asking beforehand: a process gets one event loop, and kiss3d must make it.
pub fn guarded<T>(open: impl FnOnce() -> T) -> Result<T> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let previous = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if !EXPECTED.get() {
                previous(info);
            }
        }));
    });
    EXPECTED.set(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(open));
    EXPECTED.set(false);
    outcome.map_err(|payload| {
        let owned = payload.downcast_ref::<String>().map(String::as_str);
        explain(owned.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no reason given"))
    })
}

fn explain(message: &str) -> ViewerError {
    if message.contains("adapter") || message.contains("create device") {
        return ViewerError::NoAdapter;
    }
    let no_server = message.contains("create event loop");
    let reason = if no_server { "there is no display, or it does not answer" } else { message };
    ViewerError::NoDisplay { reason: reason.into() }
}
