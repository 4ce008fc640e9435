//! Subdivision of polylines and polygon cages, and a cage's limit surface as NURBS.
//!
//! Topology (`level`, `split`), rules (`schemes`) and data are kept apart: positions, UVs and
//! colours all pass through the same rules, and a child's indices are arithmetic on its parent's.

mod adaptive;
mod attributes;
pub mod cages;
mod deviation;
mod edges;
mod error;
mod evaluate;
mod fill;
mod level;
mod limit;
mod nurbs;
mod options;
mod polyline;
mod quads;
mod refine;
mod schemes;
mod size;
mod split;
mod star;

pub use error::SubdivisionError;
pub use evaluate::{LimitPoint, LimitSurface};
pub use nurbs::{LimitModel, cage_to_nurbs};
pub use options::{Boundary, DEFAULT_MAX_FACES, Scheme, Subdivision, Weights};
pub use polyline::{PolylineScheme, subdivide_polyline};
pub use refine::{Refiner, level_for_tolerance, subdivide};
