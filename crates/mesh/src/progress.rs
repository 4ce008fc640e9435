//! Watching and cancelling long work from another thread.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

/// A handle by which long work says how far it has come and learns that it should stop.
///
/// Give a clone to the `with_progress` of an operation's options, then call
/// [`fraction`](Self::fraction) or [`cancel`](Self::cancel) from any thread. Clones share one
/// state. Each operation counts in units of its own, so take a new handle for each.
///
/// ```
/// # use batten_mesh::Progress;
/// let progress = Progress::new();
/// let worker = progress.clone();
/// worker.announce(4);
/// worker.advance(1)?;
/// assert_eq!(progress.fraction(), 0.25);
///
/// progress.cancel();
/// assert!(worker.advance(1).is_err());
/// # Ok::<(), batten_mesh::Cancelled>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Progress(Arc<State>);

#[derive(Debug, Default)]
struct State {
    announced: AtomicU64,
    done: AtomicU64,
    cancelled: AtomicBool,
}

/// The error of work that stopped because of [`Progress::cancel`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the work was cancelled")]
#[non_exhaustive]
pub struct Cancelled;

impl Progress {
    /// A handle with no work announced.
    pub fn new() -> Self {
        Self::default()
    }

    /// The share of the announced work that is done, from 0 to 1; 0 until some is announced.
    /// It falls if an operation finds more to do than it first announced.
    pub fn fraction(&self) -> f64 {
        let (done, announced) = (self.0.done.load(Relaxed), self.0.announced.load(Relaxed));
        done.min(announced) as f64 / announced.max(1) as f64
    }

    /// Makes the work fail with [`Cancelled`] at its next check. It cannot be undone.
    pub fn cancel(&self) {
        self.0.cancelled.store(true, Relaxed);
    }

    /// For the worker: adds `units` to the work that is to be done.
    pub fn announce(&self, units: usize) {
        self.0.announced.fetch_add(units as u64, Relaxed);
    }

    /// For the worker: counts `units` as done, then [checks](Self::check). Threads share the
    /// counter, so call it for each batch of items, not for each item.
    pub fn advance(&self, units: usize) -> Result<(), Cancelled> {
        self.0.done.fetch_add(units as u64, Relaxed);
        self.check()
    }

    /// Fails once the work has been cancelled. It costs one load.
    pub fn check(&self) -> Result<(), Cancelled> {
        if self.0.cancelled.load(Relaxed) { Err(Cancelled) } else { Ok(()) }
    }
}
