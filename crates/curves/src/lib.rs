//! Bézier, B-spline and NURBS curves, splines through points, fitting and measures.
//!
//! Every kind of curve is a constructor of [`NurbsCurve`], in any number of dimensions.

mod bezier;
mod conic;
mod control;
mod edit;
mod error;
mod flatten;
mod knots;
mod nurbs;

pub use bezier::{Bezier, bernstein};
pub use edit::compatible;
pub use error::CurveError;
pub use flatten::Flattened;
pub use knots::{KnotVector, MAX_DEGREE};
pub use nurbs::NurbsCurve;
