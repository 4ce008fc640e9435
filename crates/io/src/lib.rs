//! Readers and writers for mesh and free-form files.
//!
//! [`read`] gives the [`Content`] of a file, and [`write`](write()) takes a mesh, a shell, curves
//! or anything else that converts to it. Surfaces are tessellated on their way to a mesh format.

// The modules lie in three layers. At the top, `read`, `write` and `detect` choose a format. Each
// format has one module, which imports no other format and nothing from the top. The rest are what
// the formats share. A test keeps it so.

mod atomic;
mod brep;
mod cad;
mod colour_space;
mod content;
mod detect;
mod distinct;
mod dxf;
mod error;
mod font;
mod format;
mod gltf;
mod grid;
mod iges;
mod load;
mod numbering;
mod obj;
mod parsed;
mod patches;
mod plot;
mod ply;
mod polygons;
mod print;
mod read;
mod read_options;
mod scene;
mod single_precision;
mod soup;
mod spline;
mod spool;
mod step;
mod stl;
mod svg;
mod table;
mod tessellate;
mod text;
mod texture;
mod three_mf;
mod units;
mod up;
mod vertex_colours;
mod write;
mod write_options;

pub use atomic::abandon_writes;
pub use batten_tessellation as tessellation;
pub use colour_space::ColourSpace;
pub use content::{Content, Polyline};
pub use error::{Cause, FileError, Limit, Place};
pub use font::{Font, text};
pub use format::Format;
pub use grid::NumberGrid;
pub use parsed::Parsed;
pub use plot::{Plot, View};
pub use read::{read, read_with};
pub use read_options::ReadOptions;
pub use spool::{DEFAULT_TRIANGLES_IN_MEMORY, SpooledMesh};
pub use text::decode as decode_text;
pub use units::Units;
pub use up::Up;
pub use write::{PendingWrite, write, write_to, write_with};
pub use write_options::WriteOptions;
