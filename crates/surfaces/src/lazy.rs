//! Values that are worked out when first needed, on any thread.

use std::sync::OnceLock;

/// A cell that is filled outside its lock, perhaps twice. A thread that waits for parallel work is
/// handed other tasks meanwhile, and one of those may ask for the same value.
#[derive(Debug)]
pub struct Lazy<T>(OnceLock<T>);

impl<T> Default for Lazy<T> {
    fn default() -> Self {
        Self(OnceLock::new())
    }
}

impl<T> Lazy<T> {
    /// The value, which `make` must give alike each time.
    pub fn get_or_init(&self, make: impl FnOnce() -> T) -> &T {
        self.0.get().unwrap_or_else(|| {
            let value = make();
            self.0.get_or_init(|| value)
        })
    }
}
