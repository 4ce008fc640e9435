//! Curves through or near points.

mod adaptive;
mod approximate;
mod collocation;
mod interpolate;
mod least_squares;
mod method;

pub use approximate::Approximation;
pub use interpolate::Interpolation;
pub(crate) use least_squares::Problem;
pub use method::{Fit, Method};
