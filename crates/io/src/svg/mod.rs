//! SVG: outlines read from drawings, and plots of curves and polylines.

mod canvas;
mod outline;
mod read;
mod style;
mod write;

pub(crate) use read::parse;
pub(crate) use write::write;
