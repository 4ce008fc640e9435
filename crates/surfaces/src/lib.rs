//! NURBS surfaces, the classical patches that convert to them, and shells sewn from them.

mod coons;
mod edit;
mod error;
mod evaluate;
mod face;
mod grid;
mod model;
mod nurbs;
mod ruled;
mod sew;
mod shell;
mod trim;

pub use coons::coons;
pub use error::SurfaceError;
pub use evaluate::Partials;
pub use face::Face;
pub use grid::SurfaceGrid;
pub use model::{Model, ModelPart};
pub use nurbs::{Direction, NurbsSurface};
pub use ruled::ruled;
pub use shell::{Coedge, Edge, Shell, Side};
pub use trim::TrimLoop;
