//! Subdivision of polylines and polygon cages.
//!
//! Topology (`level`, `split`), rules (`schemes`) and data are kept apart: positions, UVs and
//! colours all pass through the same rules, and a child's indices are arithmetic on its parent's.

mod attributes;
pub mod cages;
mod deviation;
mod error;
mod evaluate;
mod level;
mod limit;
mod options;
mod polyline;
mod refine;
mod schemes;
mod size;
mod split;

pub use error::SubdivisionError;
pub use evaluate::{LimitPoint, LimitSurface};
pub use options::{Boundary, DEFAULT_MAX_FACES, Scheme, Subdivision, Weights};
pub use polyline::{PolylineScheme, subdivide_polyline};
pub use refine::{Refiner, level_for_tolerance, subdivide};
