//! Crack-free tessellation of NURBS shells, to a tolerance that holds or on a fixed grid.
//!
//! Both ways cut the faces at their creases, divide each shared edge once, and then mesh the faces
//! in parallel.

mod adaptive;
mod error;
mod grid;
mod marks;
mod options;
mod shells;
mod slab;
mod smooth;
mod tessellator;
mod trim;
mod vertices;

pub use error::TessellationError;

pub use options::{DEFAULT_MAX_TRIANGLES, Grid, Tolerance};
pub use shells::Shells;
pub use slab::Slab;
pub use tessellator::{Tessellator, tessellate, tessellate_grid};

type Result<T> = std::result::Result<T, TessellationError>;
/// A point of a surface's domain.
type Uv = [f64; 2];
