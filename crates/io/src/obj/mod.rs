//! Wavefront OBJ.
//!
//! Reading has two stages. `scan` parses vertices and faces, the bulk of a file, in parallel.
//! `read` then goes through the other statements in order, since their meaning depends on state.

mod freeform;
mod labels;
mod lines;
mod mtl;
mod read;
mod scan;
mod trims;
mod write;
mod write_freeform;

pub(crate) use mtl::MaterialFile;
pub(crate) use read::{parse, resembles};
pub(crate) use write::write;

/// How a file that Batten wrote begins.
const FIRST_LINE: &str = "# Batten\n";
