//! Why a file could not be shown.

use std::path::PathBuf;

use batten_io::FileError;
use batten_mesh::MeshError;
use batten_script::ScriptError;
use batten_subdivision::SubdivisionError;

pub(crate) type Result<T> = std::result::Result<T, ViewerError>;

/// Why a window could not be opened, or a picture made.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ViewerError {
    /// There is no screen to put a window on.
    #[error("no window can be opened: {reason}")]
    NoDisplay {
        /// What the window system said.
        reason: String,
    },
    /// kiss3d cannot start again once its window has closed. Pictures have no such limit.
    #[error("a program can open only one window")]
    SecondWindow,
    /// There is no driver to draw with.
    #[error(
        "no graphics adapter was found; a software one will do (on Debian, mesa-vulkan-drivers)"
    )]
    NoAdapter,
    /// A window or picture is empty or too large.
    #[error("each side must be from 1 to {} pixels, not {width} × {height}", crate::MAX_SIDE)]
    Size {
        /// The width asked for.
        width: u32,
        /// The height asked for.
        height: u32,
    },
    /// A picture could not be written.
    #[error("{}: {reason}", path.display())]
    Picture {
        /// Where it was to go.
        path: PathBuf,
        /// What went wrong.
        reason: String,
    },
    /// A file holds something other than one plane curve or list of points.
    #[error("{}: {reason}", path.display())]
    NotEditable {
        /// The file.
        path: PathBuf,
        /// What it holds instead.
        reason: String,
    },
    /// There is nothing to draw.
    #[error("there is nothing to show")]
    Empty,
    /// There is too much to draw.
    #[error("there are {count} triangles or points, and at most {limit} are drawn")]
    TooLarge {
        /// How many there are.
        count: usize,
        /// How many there may be.
        limit: usize,
    },
    /// The model is within the limit, but this adapter has no room for it.
    #[error("the model is too large for the graphics adapter")]
    AdapterFull,
    /// A file was read, but its model cannot be shown.
    #[error("{}: {cause}", path.display())]
    Model {
        /// The file.
        path: PathBuf,
        /// Why not.
        cause: Box<ViewerError>,
    },
    /// A script failed.
    #[error(transparent)]
    Script(#[from] ScriptError),
    /// A mesh could not be prepared.
    #[error(transparent)]
    Mesh(#[from] MeshError),
    /// A cage could not be subdivided.
    #[error(transparent)]
    Subdivision(#[from] SubdivisionError),
    /// A file could not be read or written.
    #[error(transparent)]
    File(#[from] FileError),
}
