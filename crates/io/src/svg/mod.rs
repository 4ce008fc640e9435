//! SVG plots of curves and polylines.

mod canvas;
mod write;

pub(crate) use write::write;
