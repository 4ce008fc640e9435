//! How to write a file.

use std::path::PathBuf;

use batten_mesh::Progress;
use batten_tessellation::{Grid, Tolerance};

use crate::colour_space::ColourSpace;
use crate::format::Format;
use crate::plot::Plot;
use crate::units::Units;
use crate::up::Up;

/// How to write a file, and how to tessellate on the way.
#[derive(Clone, Debug, Default)]
pub struct WriteOptions {
    pub(crate) format: Option<Format>,
    pub(crate) exact: bool,
    pub(crate) plot: Plot,
    pub(crate) progress: Progress,
    pub(crate) samples: Option<usize>,
    pub(crate) tolerance: Option<Tolerance>,
    pub(crate) grid: Option<Grid>,
    pub(crate) ascii: bool,
    pub(crate) double: bool,
    pub(crate) split_seams: bool,
    pub(crate) spool: Option<(PathBuf, usize)>,
    pub(crate) arcs: Option<f64>,
    pub(crate) units: Units,
    pub(crate) up: Up,
    pub(crate) colour_space: ColourSpace,
    pub(crate) skip_bad_faces: bool,
}

impl WriteOptions {
    /// The extension picks the format, PLY and STL are binary, lengths are millimetres and Z is
    /// up. For a mesh format, surfaces are tessellated to a tolerance that suits their size.
    pub fn new() -> Self {
        Self::default()
    }

    /// Writes this format, whatever the extension.
    pub fn with_format(self, format: Format) -> Self {
        Self { format: Some(format), ..self }
    }

    /// Tessellates to this tolerance.
    pub fn with_tolerance(self, tolerance: Tolerance) -> Self {
        Self { tolerance: Some(tolerance), grid: None, ..self }
    }

    /// Tessellates on this grid.
    pub fn with_grid(self, grid: Grid) -> Self {
        Self { grid: Some(grid), tolerance: None, ..self }
    }

    /// Never tessellates: OBJ gets free-form surfaces, and a format without them is an error.
    pub fn with_exact(self, exact: bool) -> Self {
        Self { exact, ..self }
    }

    /// Writes PLY and STL as text, which keeps every bit of each coordinate.
    pub fn with_ascii(self, ascii: bool) -> Self {
        Self { ascii, ..self }
    }

    /// Gives binary PLY `double` coordinates even where `float` would be harmless.
    pub fn with_double(self, double: bool) -> Self {
        Self { double, ..self }
    }

    /// Repeats PLY vertices along seams and creases, so that UVs and normals survive there.
    /// The mesh is then no longer joined across them.
    pub fn with_split_seams(self, split_seams: bool) -> Self {
        Self { split_seams, ..self }
    }

    /// Gives CSV this many points at equal distances along each curve, in place of a tolerance.
    pub fn with_samples(self, samples: usize) -> Self {
        Self { samples: Some(samples), ..self }
    }

    /// Lets a tessellation of more than about `triangles` wait in an unnamed file in `folder`, so
    /// that memory stays bounded. Only STL and PLY can then be written from it.
    ///
    /// Writing surfaces to one of those does this unasked, beside the file and past
    /// [`DEFAULT_TRIANGLES_IN_MEMORY`](crate::DEFAULT_TRIANGLES_IN_MEMORY). With split seams, the mesh always stays in memory.
    pub fn with_spool(self, folder: impl Into<PathBuf>, triangles: usize) -> Self {
        Self { spool: Some((folder.into(), triangles)), ..self }
    }

    /// Reports to `progress`, and stops if it is cancelled.
    pub fn with_progress(self, progress: Progress) -> Self {
        Self { progress, ..self }
    }

    /// Says what an SVG plot shows.
    pub fn with_plot(self, plot: Plot) -> Self {
        Self { plot, ..self }
    }

    /// Gives DXF lines and arcs within an estimated `tolerance` of each curve, in place of splines.
    pub fn with_arcs(self, tolerance: f64) -> Self {
        Self { arcs: Some(tolerance), ..self }
    }

    /// Says what the model's lengths are measured in.
    pub fn with_units(self, units: Units) -> Self {
        Self { units, ..self }
    }

    /// Leaves out each face that cannot be tessellated, with a warning, where that would be an error.
    pub fn with_skip_bad_faces(self, skip_bad_faces: bool) -> Self {
        Self { skip_bad_faces, ..self }
    }

    /// Says what the colours in OBJ's material file are to mean.
    pub fn with_colour_space(self, colour_space: ColourSpace) -> Self {
        Self { colour_space, ..self }
    }

    /// Turns the model so that this axis is up in the file. glTF always has Y up, and 3MF Z.
    pub fn with_up(self, up: Up) -> Self {
        Self { up, ..self }
    }
}
