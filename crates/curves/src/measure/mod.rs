//! What can be read off a curve.

mod closest;
mod crossings;
mod frames;
mod integrals;
mod intersect;
mod local;

pub use closest::{Projection, Projector};
pub use frames::Frame;
pub use intersect::Intersection;
pub use local::polyline_curvature;
pub(crate) use local::{curvature_vector, left, turn};
