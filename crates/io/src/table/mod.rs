//! Tables of points: CSV, TSV, columns of numbers, and airfoil files.

mod airfoil;
mod fields;
mod header;
mod layout;
mod numbers;
mod read;
mod remarks;
mod write;

pub(crate) use numbers::numbers;
pub(crate) use read::{parse, resembles};
pub(crate) use write::write;
