//! SVG plots of curves and polylines.

mod canvas;
mod plot;
mod write;

pub use plot::{Plot, View};
pub(crate) use write::write;
