//! What a script leaves.

use std::path::{Path, PathBuf};

use batten_io::{ColourSpace, Content, Units, Up, WriteOptions};
use batten_tessellation::Tolerance;

use crate::Parameter;

/// The result of a script that ran to its end.
#[derive(Debug)]
pub struct Outcome {
    pub(crate) content: Option<Content<'static>>,
    pub(crate) exports: Vec<Export>,
    pub(crate) parameters: Vec<Parameter>,
    pub(crate) files_read: Vec<PathBuf>,
    pub(crate) warnings: Vec<String>,
}

impl Outcome {
    /// The script's last value, with its surfaces and curves still exact, if it has one.
    pub fn content(&self) -> Option<&Content<'static>> {
        self.content.as_ref()
    }

    /// Gives up the last value.
    pub fn into_content(self) -> Option<Content<'static>> {
        self.content
    }

    /// The files that the script asks for. They are not written yet.
    pub fn exports(&self) -> &[Export] {
        &self.exports
    }

    /// The parameters, in the order declared.
    pub fn parameters(&self) -> &[Parameter] {
        &self.parameters
    }

    /// The data files and imported scripts that were read, by their real names.
    pub fn files_read(&self) -> &[PathBuf] {
        &self.files_read
    }

    /// What was passed over or looks mistaken, each said once.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

/// A file that a script asks for with `write`.
#[derive(Debug)]
pub struct Export {
    pub(crate) path: PathBuf,
    pub(crate) real_path: PathBuf,
    pub(crate) content: Content<'static>,
    pub(crate) tolerance: Option<Tolerance>,
    pub(crate) exact: bool,
    pub(crate) ascii: Option<bool>,
    pub(crate) up: Option<Up>,
    pub(crate) units: Option<Units>,
    pub(crate) colour_space: Option<ColourSpace>,
}

impl Export {
    /// Where to write, as the script gave it. It lies in a folder that the script may use.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// What to write.
    pub fn content(&self) -> &Content<'static> {
        &self.content
    }

    /// Whether the script asks for exact geometry where the format could hold a mesh too.
    pub fn is_exact(&self) -> bool {
        self.exact
    }

    /// The caller's options, with those that the script gave for this file in their place.
    pub fn options(&self, options: WriteOptions) -> WriteOptions {
        let options = self.tolerance.iter().cloned().fold(options, WriteOptions::with_tolerance);
        let options = self.ascii.into_iter().fold(options, WriteOptions::with_ascii);
        let options = self.units.into_iter().fold(options, WriteOptions::with_units);
        let options = self.colour_space.into_iter().fold(options, WriteOptions::with_colour_space);
        self.up.into_iter().fold(options, WriteOptions::with_up)
    }
}
