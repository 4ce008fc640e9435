//! The classical splines and polynomials, each converted exactly to a B-spline.

mod cardinal;
mod coons;
mod cubic;
mod ferguson;
mod kochanek_bartels;
mod lagrange;

pub use cardinal::{Cardinal, CardinalEnds};
pub use coons::CoonsEnds;
pub use cubic::{CubicSpline, SplineEnd};
pub use kochanek_bartels::{KochanekBartels, Tcb};
pub use lagrange::Lagrange;
