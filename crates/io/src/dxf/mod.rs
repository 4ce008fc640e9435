//! DXF drawings: curves and polylines.

mod drawing;
mod entities;
mod groups;
mod read;
mod write;

pub(crate) use read::parse;
pub(crate) use write::write;
