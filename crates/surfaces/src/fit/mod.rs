//! Surfaces through or near points, and curves and surfaces that follow a function.

mod adaptive;
mod blend;
mod function;
mod monotone;
mod points;
mod spacing;
mod stations;

pub(crate) use adaptive::{check_tolerance, fit_curves, fit_surface, fit_surface_within};
pub(crate) use blend::{Blend, EndTangents};
pub(crate) use monotone::{monotone_map, preimage, smooth_map};
pub use points::GridFit;
pub(crate) use spacing::Spacing;
pub(crate) use stations::Stations;
