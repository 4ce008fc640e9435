//! STL, in text and binary.

mod read;
mod write;

pub(crate) use read::{has_binary_length, holds_its_triangles, is_binary, parse, resembles};
pub(crate) use write::write;

/// The free text at the start of a binary file. The triangle count follows it.
const HEADER_BYTES: usize = 80;
const FIRST_TRIANGLE: usize = HEADER_BYTES + 4;
/// A normal, three corners and two spare bytes.
const TRIANGLE_BYTES: usize = 50;
