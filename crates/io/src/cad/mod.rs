//! What the readers of CAD files share. A reader decodes its entities into [`Body`]s, and those
//! into [`Product`]s that place each other; [`assemble`] makes the file's content of them.

mod assembly;
mod body;
mod knots;
mod notes;
mod parts;
mod reading;

pub(crate) use assembly::{Instance, Product, assemble};
pub(crate) use body::{Body, FaceName};
pub(crate) use knots::MendedKnots;
pub(crate) use notes::Notes;
pub(crate) use parts::{part, sewn};
pub(crate) use reading::Reading;

/// The most levels of an assembly, and of entities that refer to entities.
pub(crate) const DEEPEST: usize = 64;

/// Entities are parsed at each use. This is the most text that may come to, for a file of this size.
pub(crate) fn most_reread(bytes: usize) -> usize {
    bytes.saturating_mul(64).saturating_add(1 << 28)
}

/// Red, green and blue in sRGB.
pub(crate) type Rgb = [f64; 3];
