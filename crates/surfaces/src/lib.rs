//! NURBS surfaces, the patches and modelling operations that make them, and shells of them.
//!
//! [`Shell`] explains the boundary representation.

mod analytic;
mod axis;
mod basis;
mod builder;
mod check;
mod coons;
mod creases;
mod edit;
mod error;
mod evaluate;
mod face;
mod fit;
mod gordon;
mod grid;
mod intersect;
mod join_parts;
mod lazy;
mod measure;
mod model;
mod modeller;
mod modelling;
mod nurbs;
mod offset;
mod ruled;
mod sew;
mod shell;
mod side;
mod snapshot;
mod transform;
mod trim;

pub use analytic::{AnalyticCurve, AnalyticSurface, Placement};
pub use axis::Axis;
pub use builder::{BadFaces, EdgeUse, FaceOutline, ShellBuilder};
pub use coons::{bicubic_coons, coons};
pub use error::SurfaceError;
pub use evaluate::Partials;
pub use face::Face;
pub use fit::GridFit;
pub use gordon::gordon;
pub use grid::SurfaceGrid;
pub use measure::{Curvature, SurfacePoint};
pub use model::{Model, ModelNode, ModelPart, NodeKind};
pub use modeller::Modeller;
pub use modelling::{
    Loft, LoftTangent, Profile, Section, Sweep, SweepFrame, cone, cuboid, cylinder, extrude, fill,
    frustum, helix, loft, offset_regions, onto_plane, polygon, rectangle, regions, revolve,
    revolve_by, slot, sphere, sweep, thicken, torus,
};
pub use nurbs::{Direction, NurbsSurface};
pub use ruled::ruled;
pub use shell::{Body, Coedge, Edge, EdgeKind, FaceKind, Opening, Shell, SplitShell};
pub use side::Side;
pub use transform::Transform;
pub use trim::TrimLoop;

/// What Batten's own crates build on. It may change in any release.
#[doc(hidden)]
pub mod kernel {
    pub use crate::basis::{BasisCurve, BasisSurface};
    pub use crate::error::place;
    pub use crate::intersect::{Branch, FacePair, Foot, IndexedFace, Meeting, Place, Stop};
    pub use crate::lazy::Lazy;
    pub use crate::modelling::check_wall;
    pub use crate::offset::{
        CREASE, Flank, Frame, Rail, STEP_ROOM, Station, Supports, inset, smooth_faces, traced,
        traced_together,
    };
    pub use crate::shell::DisjointSets;
    pub use crate::snapshot::Snapshot;
    pub use crate::trim::{encloses, quintics};
}
