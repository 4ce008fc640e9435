//! The flags that say how finely to tessellate.

use std::path::Path;

use batten::io::{Content, DEFAULT_TRIANGLES_IN_MEMORY, FileError, WriteOptions};
use batten::tessellation::{DEFAULT_MAX_TRIANGLES, Grid, TessellationWarning, Tolerance};
use clap::{Args, value_parser};

use crate::describe::rounded;
use crate::flags::{is_standard_output, positive};
use crate::job::Job;

#[derive(Args)]
pub struct Meshing {
    /// The greatest distance between the result and the exact shape, in the model's units
    #[arg(long, short, value_name = "T", value_parser = positive)]
    pub tolerance: Option<f64>,
    /// The greatest turn of the surface's normal across a triangle
    #[arg(long, value_name = "DEGREES", value_parser = angle)]
    angle: Option<f64>,
    /// Take N × N points on each surface, in place of a tolerance
    #[arg(long, value_name = "N", conflicts_with_all = ["tolerance", "angle"])]
    #[arg(value_parser = value_parser!(u32).range(2..))]
    grid: Option<u32>,
    /// Keep the grid's quads whole
    #[arg(long, requires = "grid", conflicts_with_all = ["tolerance", "angle"])]
    quads: bool,
    /// Refuse to make more triangles
    #[arg(long, value_name = "N", default_value_t = DEFAULT_MAX_TRIANGLES, help_heading = "Limits")]
    pub max_triangles: usize,
}

impl Meshing {
    /// Adds the tolerance or the grid to `options`.
    pub fn options(&self, content: &Content, options: WriteOptions) -> WriteOptions {
        if let Some(points) = self.grid {
            let grid = Grid::new(points as usize).with_quads(self.quads);
            return options.with_grid(grid.with_max_triangles(self.max_triangles));
        }
        let tolerance = match (self.tolerance, self.angle.map(f64::to_radians)) {
            (Some(distance), Some(angle)) => Tolerance::distance(distance).with_angle(angle),
            (Some(distance), None) => Tolerance::distance(distance),
            (None, Some(angle)) => Tolerance::angle(angle),
            (None, None) => content.default_tolerance(),
        };
        options.with_tolerance(tolerance.with_max_triangles(self.max_triangles))
    }

    /// Turns surfaces into a mesh, and curves into polylines, to be written to `paths`. Warnings
    /// begin with `prefix`.
    pub fn apply<'a>(
        &self,
        content: &'a Content,
        mut options: WriteOptions,
        paths: &[impl AsRef<Path>],
        prefix: &str,
        job: &mut Job,
    ) -> Result<Content<'a>, FileError> {
        let by_distance = self.tolerance.is_some() || (self.angle.is_none() && self.grid.is_none());
        if !content.curves().is_empty() && !by_distance {
            job.warn("curves go by distance alone, so they get the default tolerance");
        }
        let mut formats = paths.iter().filter_map(|path| job.output_format(path.as_ref()).ok());
        if let Some(path) = paths.first().map(AsRef::as_ref)
            && formats.all(|format| format.streams() || !format.holds_meshes())
        {
            // Beside the output there must be room, and the temporary folder may be memory.
            let beside = std::path::absolute(path)
                .ok()
                .filter(|_| !is_standard_output(path) && (path.is_file() || !path.exists()));
            let folder = beside
                .as_deref()
                .and_then(Path::parent)
                .map_or_else(std::env::temp_dir, Into::into);
            options = options.with_spool(folder, DEFAULT_TRIANGLES_IN_MEMORY);
        }
        let options = options.with_progress(job.progress());
        let meshed = job.compute(|| Content::from(content).tessellated(&options))?;
        if let Some(model) = content.model() {
            for message in TessellationWarning::messages(meshed.tessellation_warnings(), model) {
                job.warn(format_args!("{prefix}{message}"));
            }
        }
        Ok(meshed)
    }

    /// Says which tolerance the content was made to.
    pub fn report(&self, content: &Content, job: &mut Job) {
        job.field("tolerance", content.tolerance());
        if let Some(tolerance) = content.tolerance() {
            let default =
                if self.tolerance.is_none() { " (the default for this size)" } else { "" };
            job.detail(format_args!("tolerance {}{default}", rounded(tolerance)));
        }
    }
}

fn angle(text: &str) -> Result<f64, &'static str> {
    positive(text).ok().filter(|&degrees| degrees < 180.0).ok_or("expected between 0 and 180")
}
