//! A live [`Preview`] of models, and an [`Editor`] for plane curves.
//!
//! Each opens a kiss3d window, or draws a picture with no display. What they show is worked out
//! apart from the drawing, and is tested without a window.

mod editor;
mod error;
mod preview;
mod theme;
mod widgets;
mod window;

pub use editor::{Editor, Mode};
pub use error::ViewerError;
pub use preview::{Overlay, Preview, Shading};
pub use window::MAX_SIDE;
