//! Bézier, B-spline and NURBS curves, splines through points, fitting and measures.
//!
//! Every kind of curve is a constructor of [`NurbsCurve`], in any number of dimensions.
//! Items that are hidden from these pages serve Batten's own crates, and may change in any release.

mod arcs;
mod arrangement;
mod banded;
mod between;
mod bezier;
mod bounds;
mod box_tree;
mod chain;
mod conic;
mod control;
mod edit;
mod error;
mod fit;
mod flatten;
mod join;
mod knots;
mod measure;
mod names;
mod nurbs;
mod offset;
mod parameters;
mod polynomial;
#[doc(hidden)]
pub mod quadrature;
mod region;
mod rounded;
#[doc(hidden)]
pub mod rounding;
mod simplify;
mod splines;
mod tolerance;

pub use arcs::{Biarc, PlaneArc};
pub use bezier::{Bezier, bernstein};
pub use bounds::Bounds;
#[doc(hidden)]
pub use box_tree::BoxTree;
pub use edit::compatible;
pub use error::CurveError;
pub use fit::{
    Approximation, Family, Fit, FitSettings, FitWarning, Interpolation, KnotPlacement, Method,
};
pub use flatten::Flattened;
pub use join::Continuity;
pub use knots::{KnotVector, MAX_DEGREE};
pub use measure::{Frame, Intersection, Projection, Projector, polyline_curvature};
pub use names::{Name, Named};
pub use nurbs::NurbsCurve;
pub use parameters::Parameters;
pub use region::{FillRule, Region};
pub use splines::{
    Cardinal, CardinalEnds, CoonsEnds, CubicSpline, KochanekBartels, Lagrange, SplineEnd, Tcb,
};
pub use tolerance::default_tolerance;
