//! Booleans, cuts and sections of polygon meshes.

mod boolean;
mod dress;
mod plane;

pub(crate) use boolean::combine;
pub(crate) use plane::{cut, section};
