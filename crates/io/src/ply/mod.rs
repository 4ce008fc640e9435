//! Stanford PLY, in text and in binary of either byte order.

mod header;
mod layout;
mod read;
mod records;
mod write;

pub(crate) use read::parse;
pub(crate) use write::write;
