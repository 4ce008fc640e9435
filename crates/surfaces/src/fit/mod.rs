//! Surfaces through or near points, and curves and surfaces that follow a function.

mod adaptive;
mod function;
mod points;
mod stations;

pub(crate) use adaptive::{check_tolerance, fit_curves, fit_surface};
pub use points::GridFit;
pub(crate) use points::Spacing;
pub(crate) use stations::Stations;
