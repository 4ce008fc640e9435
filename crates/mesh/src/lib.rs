//! Polygon and half-edge meshes, with checks, welding and triangulation.

mod attribute;
mod buffer;
mod creases;
mod error;
mod faces;
mod mesh;
mod part;

pub use attribute::{Attribute, Colour};
pub use buffer::zeroed;
pub use creases::Creases;
pub use error::MeshError;
pub use faces::Faces;
pub use mesh::Mesh;
pub use part::{Material, Part};
