//! How to read a file, and the limits that it is held to.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use batten_mesh::Progress;

use crate::colour_space::ColourSpace;
use crate::error::{Cause, Limit, Result};
use crate::format::Format;
use crate::units::Units;
use crate::up::Up;

/// How to read a file, and how much of it to accept.
#[derive(Clone, Debug)]
pub struct ReadOptions {
    pub(crate) format: Option<Format>,
    pub(crate) up: Up,
    pub(crate) colour_space: ColourSpace,
    pub(crate) units: Units,
    pub(crate) skip_bad_faces: bool,
    pub(crate) columns: Vec<usize>,
    pub(crate) progress: Progress,
    pub(crate) file_filter: FileFilter,
    pub(crate) max_bytes: usize,
    max_degree: usize,
    pub(crate) max_control_points: usize,
    pub(crate) max_instances: usize,
}

#[derive(Clone)]
pub(crate) struct FileFilter(pub Arc<dyn Fn(&Path) -> bool + Send + Sync>);

impl fmt::Debug for FileFilter {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("FileFilter")
    }
}

impl ReadOptions {
    /// The default limit on the size of a file: 2 GiB.
    pub const MAX_BYTES: usize = 1 << 31;
    /// The default limit on degree. CAD systems stop at about 25.
    pub const MAX_DEGREE: usize = 32;
    /// The default limit on the control points in a file.
    pub const MAX_CONTROL_POINTS: usize = 20_000_000;
    /// The default limit on the bodies of an assembly, counting every instance.
    pub const MAX_INSTANCES: usize = 100_000;

    /// The format is detected, Z is up and the default limits apply.
    pub fn new() -> Self {
        Self {
            format: None,
            up: Up::Z,
            colour_space: ColourSpace::Srgb,
            units: Units::Millimetres,
            skip_bad_faces: false,
            columns: Vec::new(),
            progress: Progress::new(),
            file_filter: FileFilter(Arc::new(|_| true)),
            max_bytes: Self::MAX_BYTES,
            max_degree: Self::MAX_DEGREE,
            max_control_points: Self::MAX_CONTROL_POINTS,
            max_instances: Self::MAX_INSTANCES,
        }
    }

    /// Reads this format, whatever the file's name and first bytes.
    pub fn with_format(self, format: Format) -> Self {
        Self { format: Some(format), ..self }
    }

    /// Says which axis is up in the file; it is turned to become Z.
    pub fn with_up(self, up: Up) -> Self {
        Self { up, ..self }
    }

    /// Says what the colours in OBJ's material files mean.
    pub fn with_colour_space(self, colour_space: ColourSpace) -> Self {
        Self { colour_space, ..self }
    }

    /// Converts the lengths of a CAD file to these units, in place of millimetres. Other formats
    /// state no unit, and keep their numbers.
    pub fn with_units(self, units: Units) -> Self {
        Self { units, ..self }
    }

    /// Leaves out each face of a CAD file that cannot be read, with a warning in place of the error.
    pub fn with_skip_bad_faces(self, skip_bad_faces: bool) -> Self {
        Self { skip_bad_faces, ..self }
    }

    /// Takes a table's coordinates from these two or three columns, counted from 1. With none
    /// chosen, a table of more than three columns needs a header that names them.
    pub fn with_columns(self, columns: Vec<usize>) -> Self {
        Self { columns, ..self }
    }

    /// Reports to `progress`, and stops if it is cancelled.
    pub fn with_progress(self, progress: Progress) -> Self {
        Self { progress, ..self }
    }

    /// Opens a file that the file names, such as a material file or a texture, only if `allows` it.
    pub fn with_file_filter(self, allows: impl Fn(&Path) -> bool + Send + Sync + 'static) -> Self {
        Self { file_filter: FileFilter(Arc::new(allows)), ..self }
    }

    /// Refuses a larger file.
    pub fn with_max_bytes(self, max_bytes: usize) -> Self {
        Self { max_bytes, ..self }
    }

    /// Refuses a curve or surface of higher degree.
    pub fn with_max_degree(self, max_degree: usize) -> Self {
        Self { max_degree, ..self }
    }

    /// Refuses a file whose curves and surfaces have more control points in all.
    pub fn with_max_control_points(self, max_control_points: usize) -> Self {
        Self { max_control_points, ..self }
    }

    /// Refuses an assembly of more bodies, counting every instance.
    pub fn with_max_instances(self, max_instances: usize) -> Self {
        Self { max_instances, ..self }
    }
}

impl Default for ReadOptions {
    fn default() -> Self {
        Self::new()
    }
}

pub(crate) fn within(limit: Limit, found: usize, allowed: usize) -> Result<()> {
    if found > allowed { Err(Cause::PastLimit { limit, allowed }.into()) } else { Ok(()) }
}

/// Holds a file's curves and surfaces to the limits.
pub(crate) struct Budget<'a> {
    options: &'a ReadOptions,
    control_points: usize,
}

impl<'a> Budget<'a> {
    pub fn new(options: &'a ReadOptions) -> Self {
        Self { options, control_points: 0 }
    }

    pub fn spend(&mut self, degree: usize, control_points: usize) -> Result<()> {
        self.control_points = self.control_points.saturating_add(control_points);
        within(Limit::Degree, degree, self.options.max_degree)?;
        within(Limit::ControlPoints, self.control_points, self.options.max_control_points)
    }
}
