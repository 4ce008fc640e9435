//! Polygon and half-edge meshes, with checks, welding and triangulation.

mod attribute;
mod buffer;
mod creases;
mod edges;
mod edit;
mod error;
mod faces;
mod half_edge;
mod ids;
mod intersection;
mod material;
mod measure;
mod mesh;
mod part;
mod progress;
mod repair;
mod report;
mod triangulate;
mod vectorised;
mod weld;

pub use attribute::{Attribute, Colour};
pub use buffer::zeroed;
pub use creases::Creases;
pub use error::MeshError;
pub use faces::Faces;
pub use half_edge::HalfEdgeMesh;
pub use ids::{FaceId, HalfEdgeId, VertexId};
pub use intersection::SelfIntersection;
pub use material::{Material, Texture};
pub use mesh::Mesh;
pub use part::Part;
pub use progress::{Cancelled, Progress};
pub use report::Report;
pub use vectorised::vectorised;
