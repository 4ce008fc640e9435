//! Readers and writers for mesh and free-form files.
//!
//! [`read`] gives the [`Content`] of a file, and [`write`](write()) takes a mesh, a shell, curves
//! or anything else that converts to it. Surfaces are tessellated on their way to a mesh format.

mod atomic;
mod brep;
mod content;
mod dxf;
mod error;
mod format;
mod gltf;
mod iges;
mod numbering;
mod obj;
mod patches;
mod ply;
mod polygons;
mod print;
mod read;
mod rounding;
mod spline;
mod spool;
mod step;
mod stl;
mod svg;
mod table;
mod tessellate;
mod text;
mod three_mf;
mod units;
mod up;
mod write;

pub use atomic::abandon_writes;
pub use batten_tessellation as tessellation;
pub use content::{Content, Polyline};
pub use error::{Cause, FileError, Limit, Place};
pub use format::Format;
pub use read::{Parsed, ReadOptions, read, read_with};
pub use spool::{DEFAULT_TRIANGLES_IN_MEMORY, SpooledMesh};
pub use svg::{Plot, View};
pub use text::decode as decode_text;
pub use units::Units;
pub use up::Up;
pub use write::{PendingWrite, WriteOptions, write, write_to, write_with};
