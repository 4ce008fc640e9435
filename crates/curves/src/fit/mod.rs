//! Curves through or near points.

mod adaptive;
mod approximate;
mod collocation;
mod interpolate;
mod least_squares;
mod method;
mod settings;
mod simple;
mod swing;

pub use approximate::Approximation;
pub use interpolate::{Interpolation, KnotPlacement};
pub(crate) use least_squares::Problem;
pub use method::{Fit, FitWarning, Method};
pub use settings::{Family, FitSettings};
