//! Wavefront OBJ.
//!
//! Reading has two stages. `scan` parses vertices and faces, the bulk of a file, in parallel.
//! `read` then goes through the other statements in order, since their meaning depends on state.

mod freeform;
mod materials;
mod read;
mod scan;
mod trims;
mod write;
mod write_freeform;

pub(crate) use materials::{has_colours, write_materials};
pub(crate) use read::{parse, resembles};
pub(crate) use write::write;
