//! The material file beside an OBJ file.

mod place;
mod read;
mod write;

pub(crate) use place::MaterialFile;
pub(super) use read::Library;
pub(super) use write::{Materials, material_of};

/// Stands in for "no material", which OBJ cannot go back to. Blender uses the same name.
pub(super) const NO_MATERIAL: &str = "(null)";

/// The keywords of the colours beside the diffuse one: ambient, specular and emitted.
const OTHER_COLOURS: [&str; 3] = ["Ka", "Ks", "Ke"];
