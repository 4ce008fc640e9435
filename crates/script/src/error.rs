//! Why a script failed, and where.

use std::fmt;
use std::path::{Path, PathBuf};

use crate::Parameter;

/// A script's failure. It prints as `path:line:column: message`, above the line of source.
#[derive(Clone, Debug)]
pub struct ScriptError(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    kind: ErrorKind,
    path: PathBuf,
    message: String,
    place: Option<Place>,
    /// The outermost call that led to the place, as `path:line`.
    caller: Option<String>,
    files_read: Vec<PathBuf>,
    parameters: Vec<Parameter>,
}

#[derive(Clone, Debug)]
struct Place {
    line: usize,
    column: usize,
    text: String,
}

/// The kind of a [`ScriptError`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A fault in the script, its geometry or its files.
    Script,
    /// A setting names no parameter, or does not suit it.
    Setting,
    /// A file lies outside the folders that the script may use.
    Forbidden,
    /// The script went past a limit.
    PastLimit(Limit),
    /// The caller cancelled the run.
    Cancelled,
}

/// A limit of [`RunOptions`](crate::RunOptions).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// The number of steps.
    Operations,
    /// The depth of calls or nesting.
    Depth,
    /// The size of an array or string.
    Size,
    /// The faces that subdivision makes.
    Faces,
    /// The triangles that tessellation makes.
    Triangles,
    /// A limit on a data file.
    File(batten_io::Limit),
    /// The memory that the shapes of a script take.
    Memory,
}

impl ScriptError {
    /// What kind of failure it is.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The script in which the fault lies, which may be an imported one.
    pub fn path(&self) -> &Path {
        &self.0.path
    }

    /// What went wrong, without the place.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The line, counted from 1, if the fault lies in one place.
    pub fn line(&self) -> Option<usize> {
        self.0.place.as_ref().map(|place| place.line)
    }

    /// The character in the line, counted from 1.
    pub fn column(&self) -> Option<usize> {
        self.0.place.as_ref().map(|place| place.column)
    }

    /// The text of the line.
    pub fn source_line(&self) -> Option<&str> {
        self.0.place.as_ref().map(|place| place.text.as_str())
    }

    /// The files that the script read or tried to read before it failed.
    pub fn files_read(&self) -> &[PathBuf] {
        &self.0.files_read
    }

    /// The parameters that the script declared before it failed.
    pub fn parameters(&self) -> &[Parameter] {
        &self.0.parameters
    }

    pub(crate) fn new(kind: ErrorKind, path: &Path, message: impl Into<String>) -> Self {
        Self(Box::new(Details {
            kind,
            path: path.to_owned(),
            message: message.into(),
            place: None,
            caller: None,
            files_read: Vec::new(),
            parameters: Vec::new(),
        }))
    }

    /// Points into `source`. A place past its last line of text becomes the end of that line.
    pub(crate) fn at(mut self, source: &str, line: usize, column: usize) -> Self {
        if let Some((text, found)) = source.trim_end().lines().zip(1..=line).last() {
            let end = text.chars().count() + 1;
            let column = if found == line { column.clamp(1, end) } else { end };
            self.0.place = Some(Place { line: found, column, text: text.to_owned() });
        }
        self
    }

    pub(crate) fn called_from(mut self, path: &Path, line: usize) -> Self {
        if self.path() != path || self.line() != Some(line) {
            self.0.caller = Some(format!("{}:{line}", path.display()));
        }
        self
    }

    pub(crate) fn followed_by(mut self, remark: &str) -> Self {
        self.0.message += remark;
        self
    }

    pub(crate) fn after(mut self, files_read: Vec<PathBuf>, parameters: Vec<Parameter>) -> Self {
        (self.0.files_read, self.0.parameters) = (files_read, parameters);
        self
    }
}

impl fmt::Display for ScriptError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        /// The most characters shown on each side of the place.
        const REACH: usize = 80;

        let Details { path, message, place, caller, .. } = &*self.0;
        let Some(Place { line, column, text }) = place else {
            return write!(f, "{}: {message}", path.display());
        };
        let hidden = column.saturating_sub(REACH);
        let printable = text.chars().map(|c| if c.is_control() { ' ' } else { c });
        let shown: String = printable.skip(hidden).take(2 * REACH).collect();
        writeln!(f, "{}:{line}:{column}: {message}", path.display())?;
        writeln!(f, "{line:>5} | {shown}")?;
        write!(f, "{:>5} | {:>2$}", "", "^", column - hidden)?;
        caller.iter().try_for_each(|caller| write!(f, "\n  called from {caller}"))
    }
}

impl std::error::Error for ScriptError {}
