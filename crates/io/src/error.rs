//! Why a file could not be read or written, and where in it.

use std::fmt;
use std::path::{Path, PathBuf};

use batten_curves::CurveError;
use batten_mesh::{Cancelled, MeshError};
use batten_surfaces::SurfaceError;
use batten_tessellation::TessellationError;

pub(crate) type Result<T, E = FileError> = std::result::Result<T, E>;

/// A failure to read or write a file. It prints as `path: line 12: cause`.
#[derive(Debug)]
pub struct FileError(Box<Details>);

#[derive(Debug)]
struct Details {
    path: Option<PathBuf>,
    place: Option<Place>,
    face: Option<String>,
    cause: Cause,
}

/// A position in a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Place {
    /// A line of text, counted from 1.
    Line(usize),
    /// An offset into binary data, counted from 0.
    Byte(usize),
    /// An entity of a CAD file.
    Entity {
        /// Its number in the file.
        number: u64,
        /// The line on which it starts, counted from 1.
        line: usize,
    },
}

/// What went wrong in a [`FileError`].
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Cause {
    /// The operating system refused.
    #[error(transparent)]
    Io(std::io::Error),
    /// The file breaks the rules of its format.
    #[error("{0}")]
    Malformed(String),
    /// The format is unknown, or cannot hold what was asked of it. The text says what would work.
    #[error("{0}")]
    Unsupported(String),
    /// The file is past a limit of [`ReadOptions`](crate::ReadOptions).
    #[error("{limit} is past the limit of {allowed}")]
    PastLimit {
        /// Which limit.
        limit: Limit,
        /// Its value.
        allowed: usize,
    },
    /// The numbers make no valid curve.
    #[error(transparent)]
    Curve(#[from] CurveError),
    /// The numbers make no valid mesh.
    #[error(transparent)]
    Mesh(#[from] MeshError),
    /// The numbers make no valid surface.
    #[error(transparent)]
    Surface(#[from] SurfaceError),
    /// Surfaces could not be turned into a mesh.
    #[error(transparent)]
    Tessellation(#[from] TessellationError),
    /// The caller cancelled the work.
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
    /// A table does not say which of its columns are coordinates, so they must be
    /// [chosen](crate::ReadOptions::with_columns).
    #[error("{0}")]
    Columns(String),
}

impl From<std::io::Error> for Cause {
    fn from(error: std::io::Error) -> Self {
        error.downcast().map_or_else(Self::Io, Self::Cancelled)
    }
}

/// A limit of [`ReadOptions`](crate::ReadOptions).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// The size of the file.
    Bytes,
    /// The degree of a curve or surface.
    Degree,
    /// The control points of all curves and surfaces together.
    ControlPoints,
    /// The bodies of an assembly, counting every instance.
    Instances,
    /// The levels of an assembly, or of entities that refer to entities. It cannot be raised.
    Nesting,
    /// The text that a CAD file's references lead to, counted at each use. It cannot be raised.
    References,
}

impl FileError {
    /// The file, if the data came from one.
    pub fn path(&self) -> Option<&Path> {
        self.0.path.as_deref()
    }

    /// Where in the file the fault lies, if it lies in one place.
    pub fn place(&self) -> Option<Place> {
        self.0.place
    }

    /// What a CAD file calls the face that could not be read, if the fault is in one face. Such a
    /// face can be [skipped](crate::ReadOptions::with_skip_bad_faces).
    pub fn face(&self) -> Option<&str> {
        self.0.face.as_deref()
    }

    /// What went wrong.
    pub fn cause(&self) -> &Cause {
        &self.0.cause
    }

    pub(crate) fn malformed(message: impl Into<String>) -> Self {
        Cause::Malformed(message.into()).into()
    }

    pub(crate) fn unsupported(message: impl Into<String>) -> Self {
        Cause::Unsupported(message.into()).into()
    }

    /// Sets the place, unless a more exact one is set already.
    pub(crate) fn at(mut self, place: Place) -> Self {
        self.0.place.get_or_insert(place);
        self
    }

    pub(crate) fn at_line(self, line: usize) -> Self {
        self.at(Place::Line(line))
    }

    pub(crate) fn in_face(mut self, name: String) -> Self {
        self.0.face.get_or_insert(name);
        self
    }

    pub(crate) fn in_file(mut self, path: &Path) -> Self {
        self.0.path.get_or_insert_with(|| path.to_owned());
        self
    }
}

impl<T: Into<Cause>> From<T> for FileError {
    fn from(cause: T) -> Self {
        Self(Box::new(Details { path: None, place: None, face: None, cause: cause.into() }))
    }
}

impl fmt::Display for FileError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if let Some(path) = self.path() {
            write!(f, "{}: ", path.display())?;
        }
        if let Some(place) = self.place() {
            write!(f, "{place}: ")?;
        }
        if let Some(face) = self.face() {
            write!(f, "face {face}: ")?;
        }
        self.cause().fmt(f)
    }
}

impl std::error::Error for FileError {}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Line(line) => write!(f, "line {line}"),
            Self::Byte(byte) => write!(f, "byte {byte}"),
            Self::Entity { number, line } => write!(f, "line {line}, entity #{number}"),
        }
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Bytes => "the size in bytes",
            Self::Degree => "the degree",
            Self::ControlPoints => "the number of control points",
            Self::Instances => "the number of instances",
            Self::Nesting => "the depth of nesting",
            Self::References => "the number of bytes that references lead to",
        })
    }
}

/// Returns from the function with a [`Cause::Malformed`] error.
macro_rules! malformed {
    ($($message:tt)*) => {
        return Err($crate::error::FileError::malformed(format!($($message)*)))
    };
}
pub(crate) use malformed;

/// What was passed over or left out, each said once, in the order met.
#[derive(Clone, Debug, Default)]
pub(crate) struct Warnings(pub Vec<String>);

impl Warnings {
    /// Enough for any real file; a damaged one must not fill the terminal.
    const MOST: usize = 20;

    pub fn add(&mut self, warning: impl Into<String>) {
        let warning = warning.into();
        if self.0.len() < Self::MOST && !self.0.contains(&warning) {
            self.0.push(warning);
        }
    }
}
