//! The live preview.
//!
//! A `worker` thread takes the `settings` through the `pipeline` to a `scene`, which needs no
//! window. The other modules draw it.

mod app;
mod camera;
mod panel;
mod picking;
mod pipeline;
mod renderer;
mod scene;
mod settings;
mod skin;
#[cfg(test)]
mod tests;
mod viewport;
mod watch;
mod worker;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use batten_io::{Content, ReadOptions};
use batten_script::RunOptions;
use batten_subdivision::Scheme;
use image::{RgbImage, imageops};

use self::app::PreviewApp;
use self::camera::Bearing;
use self::pipeline::{Pipeline, Source};
use self::settings::Settings;
pub use self::settings::{Overlay, Shading};
use self::worker::Worker;
use crate::error::{Result, ViewerError};
use crate::theme;
use crate::window::{self, DEFAULT_SIZE, Offscreen, PictureFile};

/// A view of a model, in a window or as a picture.
///
/// ```no_run
/// use batten_viewer::{Preview, Shading};
///
/// Preview::open("data/vase.obj").with_shading(Shading::Zebra).screenshot("vase.png")?;
/// # Ok::<(), batten_viewer::ViewerError>(())
/// ```
pub struct Preview {
    pipeline: Pipeline,
    settings: Settings,
    bearing: Option<Bearing>,
    panel: Option<bool>,
    size: [u32; 2],
}

impl Preview {
    /// Shows a shell, a model, a mesh, curves or any mix of them.
    pub fn new(content: impl Into<Content<'static>>) -> Self {
        Self::of(Source::Memory(Arc::new(content.into())))
    }

    /// Shows a script, or any file that can be read. A window shows it anew each time it is saved.
    pub fn open(path: impl Into<PathBuf>) -> Self {
        Self::of(Source::File(path.into()))
    }

    fn of(source: Source) -> Self {
        let (pipeline, settings) = (Pipeline::new(source), Settings::default());
        Self { pipeline, settings, bearing: None, panel: None, size: DEFAULT_SIZE }
    }

    /// Sets how a file is read.
    pub fn with_read_options(mut self, options: ReadOptions) -> Self {
        self.pipeline.read_options = options;
        self
    }

    /// Sets how a script is run. It writes no files.
    pub fn with_run_options(mut self, options: RunOptions) -> Self {
        self.pipeline.run_options = options;
        self
    }

    /// Tessellates to this distance, in place of one that looks smooth.
    pub fn with_tolerance(mut self, distance: f64) -> Self {
        self.settings.meshing.tolerance = Some(distance);
        self
    }

    /// Subdivides the polygons. They are first triangulated, turned or cut apart if the scheme
    /// would refuse them.
    pub fn with_subdivision(mut self, scheme: Scheme, levels: u32) -> Self {
        (self.settings.meshing.scheme, self.settings.meshing.levels) = (scheme, levels);
        self
    }

    /// Adds an overlay.
    pub fn with_overlay(mut self, overlay: Overlay) -> Self {
        self.settings.look.overlays.insert(overlay);
        self
    }

    /// Sets how surfaces are coloured.
    pub fn with_shading(mut self, shading: Shading) -> Self {
        self.settings.look.shading = shading;
        self
    }

    /// Looks from `azimuth` radians to the right of the front (−Y), and `elevation` above it.
    pub fn with_camera(self, azimuth: f64, elevation: f64) -> Self {
        Self { bearing: Some(Bearing { azimuth, elevation }), ..self }
    }

    /// Shows or hides the panel. A window has it, and a picture has not, unless this is called.
    pub fn with_panel(self, panel: bool) -> Self {
        Self { panel: Some(panel), ..self }
    }

    /// Sets the size of the window or picture, in place of 1280 × 800.
    pub fn with_size(self, width: u32, height: u32) -> Self {
        Self { size: [width, height], ..self }
    }

    /// Opens the window, and returns when it is closed. Call it once, from the main thread.
    ///
    /// A fault in the file is shown in the window, and is no error here; a missing file is.
    pub fn show(mut self) -> Result<()> {
        if matches!(&self.pipeline.source, Source::File(path) if !path.is_file()) {
            self.pipeline.build(&self.settings)?;
        }
        let app = self.app(true);
        window::run(&mut app.with_worker(Worker::start(self.pipeline, self.settings)), self.size)
    }

    /// Writes a picture as PNG or JPEG. It needs no display.
    pub fn screenshot(self, path: impl AsRef<Path>) -> Result<()> {
        Self::contact_sheet(vec![self], 1, path)
    }

    /// Writes one picture of several previews, `columns` to a row, each at the size of the first.
    pub fn contact_sheet(previews: Vec<Self>, columns: u32, path: impl AsRef<Path>) -> Result<()> {
        let file = PictureFile::new(path.as_ref())?;
        let tile @ [width, height] = previews.first().ok_or(ViewerError::Empty)?.size;
        let rows = (previews.len() as u32).div_ceil(columns.max(1));
        let [across, down] =
            window::checked([width.saturating_mul(columns), height.saturating_mul(rows)])?;
        let [r, g, b, _] = theme::BACKGROUND.to_array();
        let mut sheet = RgbImage::from_pixel(across, down, [r, g, b].into());
        Offscreen::with(tile, |offscreen| {
            for (index, mut preview) in (0..).zip(previews) {
                let mut app = preview.app(false);
                app.accept(preview.pipeline.build(&preview.settings)?)?;
                let (x, y) = (index % columns * width, index / columns * height);
                imageops::replace(&mut sheet, &offscreen.picture(&mut app), x.into(), y.into());
            }
            Ok(())
        })?;
        file.write(&sheet)
    }

    fn app(&self, usual_panel: bool) -> PreviewApp {
        let path = match &self.pipeline.source {
            Source::File(path) => path.clone(),
            Source::Memory(_) => "model".into(),
        };
        PreviewApp::new(
            path,
            self.settings.clone(),
            self.bearing,
            self.panel.unwrap_or(usual_panel),
        )
    }
}
