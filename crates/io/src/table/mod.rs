//! Tables of points: CSV, TSV, columns of numbers, and airfoil files.

mod airfoil;
mod fields;
mod header;
mod layout;
mod read;
mod remarks;
mod write;

pub(crate) use read::{parse, resembles};
pub(crate) use write::write;
