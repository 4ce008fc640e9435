//! Booleans, sections, fillets and walls of solids: exact, and right or refused.
//!
//! ```
//! use batten_solids::difference;
//! use batten_surfaces::{Transform, cuboid, cylinder};
//! use nalgebra::Vector3;
//!
//! let plate = cuboid(Vector3::new(10.0, 8.0, 2.0))?;
//! let drill = cylinder(1.0, 2.0)?.translated(Vector3::new(4.0, 3.0, 0.0))?;
//! let part = difference(&plate, [&drill])?;
//! assert!((part.volume()? - (160.0 - 2.0 * std::f64::consts::PI)).abs() < 1e-9);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # How a Boolean is made
//!
//! The boundary of the result lies on the boundaries of the operands. So those are cut up along
//! each other, and each part is kept or dropped by the side of the other operand that it is on
//! (Requicha and Voelcker, "Boolean operations in solid modeling: boundary evaluation and merging
//! algorithms", 1985).
//!
//! ```text
//!   ┌─────┐          ┌─────┐          ┌─────┐          ┌─────┐
//!   │  ┌──┼──┐       │  ┌──●──┐       │  ┌╌╌●──┐       │     └──┐
//!   └──┼──┘  │       └──●──┘  │       └──●╌╌┘  │       └──┐     │
//!      └─────┘          └─────┘          └─────┘          └─────┘
//!                   1. imprint       2. classify      3. assemble
//! ```
//!
//! 1. **Imprint.** Edges meet faces in vertices, and faces meet faces in curves between those. An
//!    edge that lies on the other operand is used as it is, so shared and tangent faces need no curve
//!    to be traced. Each face falls into regions along the curves on it.
//! 2. **Classify.** A region is inside the other operand, outside it, or on one of its faces.
//! 3. **Assemble.** The regions that are kept are joined by the indices of their edges, and never by
//!    sewing. Neighbours on one surface become one face.
//! 4. **Check.** Regions that hang together must agree on their side, each edge must have two faces
//!    that run opposite ways, each vertex one fan of them, and no gap may be wide. A curve that was
//!    missed breaks one of these, and the work is then done again at another tolerance, or refused.

mod blend;
mod boolean;
mod error;
mod hollow;
mod imprint;
mod mesh;
mod project;
mod section;
mod shape;
mod split;

pub use error::SolidError;
pub use section::{CurveHit, curve_intersections};
use shape::Operation;
pub use shape::{
    Shape, SolidModeller, chamfer, cut, difference, fillet, hollow, intersection, intersections,
    projected, section, split, split_along, union,
};
pub use split::solids;
