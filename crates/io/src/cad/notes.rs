//! What a reader has to say about a file that it could read.

use crate::error::Warnings;

/// Warnings, of which a file gets only so many, and the faces left out, which are all named.
#[derive(Default)]
pub(crate) struct Notes {
    pub warnings: Warnings,
    pub skipped: Vec<String>,
}

impl Notes {
    pub fn warn(&mut self, warning: impl Into<String>) {
        self.warnings.add(warning);
    }

    pub fn append(&mut self, mut other: Self) {
        other.warnings.0.into_iter().for_each(|warning| self.warn(warning));
        self.skipped.append(&mut other.skipped);
    }

    pub fn into_warnings(mut self) -> Warnings {
        self.warnings.0.append(&mut self.skipped);
        self.warnings
    }
}
