//! The limit on the memory that a script's shapes take.

use std::any::Any;
use std::sync::Weak;

/// The shapes that a script has made, some of which it may have let go since.
#[derive(Default)]
pub(crate) struct Holdings {
    shapes: Vec<(Weak<dyn Any + Send + Sync>, usize)>,
    /// The sum of their bytes.
    total: usize,
}

impl Holdings {
    /// Notes a new shape, and says whether the others that are still held fit in `allowed` bytes.
    ///
    /// The largest of them is not counted either, so that any shape which the other limits allow
    /// can be made from another as large.
    pub fn add(
        &mut self,
        shape: Weak<dyn Any + Send + Sync>,
        bytes: usize,
        allowed: usize,
    ) -> bool {
        let mut fits = true;
        // Looking through the list whenever it is full keeps it short, at a constant cost per shape.
        if self.total > allowed || self.shapes.len() == self.shapes.capacity() {
            self.shapes.retain(|(shape, _)| shape.strong_count() > 0);
            self.shapes.reserve(self.shapes.len());
            let sizes = self.shapes.iter().map(|&(_, bytes)| bytes);
            self.total = sizes.clone().sum();
            fits = self.total - sizes.max().unwrap_or(0) <= allowed;
        }
        self.shapes.push((shape, bytes));
        self.total += bytes;
        fits
    }
}
