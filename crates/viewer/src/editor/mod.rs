//! The curve editor.
//!
//! The state (`document`, `spline`, `session`), the curve made from it (`shape`) and the pointer's
//! edits (`canvas`, `plane`) need no window. The other modules draw them.

mod app;
mod basis;
mod canvas;
mod document;
mod drawing;
mod panel;
mod plane;
mod session;
mod shape;
mod spline;
#[cfg(test)]
mod tests;

use std::path::Path;

use batten_io::ReadOptions;

use self::app::EditorApp;
use self::canvas::Overlays;
pub use self::document::Mode;
use self::session::Session;
use crate::error::Result;
use crate::window::{self, DEFAULT_SIZE, Offscreen, PictureFile};

/// An editor for one curve in the plane.
///
/// ```no_run
/// use batten_viewer::{Editor, Mode};
///
/// Editor::new().with_mode(Mode::Interpolation).with_comb(true).show()?;
/// # Ok::<(), batten_viewer::ViewerError>(())
/// ```
#[derive(Debug)]
pub struct Editor {
    session: Session,
    options: ReadOptions,
    overlays: Overlays,
    size: [u32; 2],
}

impl Default for Editor {
    fn default() -> Self {
        Self::new()
    }
}

impl Editor {
    /// An empty canvas.
    pub fn new() -> Self {
        let (session, overlays) = Default::default();
        Self { session, options: ReadOptions::new(), overlays, size: DEFAULT_SIZE }
    }

    /// Starts from a file of one curve, or one list of at most 10,000 points, in the plane z = 0.
    pub fn open(path: impl AsRef<Path>, options: ReadOptions) -> Result<Self> {
        Ok(Self { session: Session::open(path.as_ref(), &options)?, options, ..Self::new() })
    }

    /// Starts in this mode. Otherwise points are interpolated, and a curve is edited as it is.
    pub fn with_mode(self, mode: Mode) -> Self {
        Self { session: self.session.with_mode(mode), ..self }
    }

    /// Shows the curvature comb.
    pub fn with_comb(self, comb: bool) -> Self {
        Self { overlays: Overlays { comb, ..self.overlays }, ..self }
    }

    /// Shows the osculating circle.
    pub fn with_circle(self, circle: bool) -> Self {
        Self { overlays: Overlays { circle, ..self.overlays }, ..self }
    }

    /// Shows the construction of de Casteljau or de Boor.
    pub fn with_construction(self, construction: bool) -> Self {
        Self { overlays: Overlays { construction, ..self.overlays }, ..self }
    }

    /// Sets the size of the window or picture, in place of 1280 × 800.
    pub fn with_size(self, width: u32, height: u32) -> Self {
        Self { size: [width, height], ..self }
    }

    /// Opens the window, and returns when it is closed. Call it once, from the main thread.
    pub fn show(self) -> Result<()> {
        window::run(&mut EditorApp::new(self.session, self.options, self.overlays), self.size)
    }

    /// Writes a picture of the window as PNG or JPEG. It needs no display.
    pub fn screenshot(self, path: impl AsRef<Path>) -> Result<()> {
        let file = PictureFile::new(path.as_ref())?;
        let mut app = EditorApp::new(self.session, self.options, self.overlays);
        file.write(&Offscreen::with(self.size, |offscreen| Ok(offscreen.picture(&mut app)))?)
    }
}
