//! Operations that make shells, with a face for each smooth piece.

mod extrude;
mod fill;
mod helix;
mod loft;
mod primitives;
mod profile;
mod revolve;
mod sketches;
mod sweep;
mod thicken;
mod walls;

pub use extrude::extrude;
pub use fill::fill;
pub use helix::helix;
pub use loft::{Loft, LoftTangent, Section, loft};
pub use primitives::{cone, cuboid, cylinder, frustum, sphere, torus};
pub use profile::Profile;
pub(crate) use profile::{is_point, resolution};
pub use revolve::{revolve, revolve_by};
pub use sketches::{offset_regions, onto_plane, polygon, rectangle, regions, slot};
pub use sweep::{Sweep, SweepFrame, sweep};
pub use thicken::{check_wall, thicken};
