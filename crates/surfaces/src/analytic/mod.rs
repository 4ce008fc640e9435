//! Planes, quadrics and tori; lines, circles and ellipses.
//!
//! Every face and edge is a NURBS. These say what else it is, which makes some work exact or quick
//! and lets a CAD program measure a bore. No result depends on them for being right.

mod curve;
pub(crate) mod joints;
mod placement;
mod recognise;
mod surface;

pub use curve::AnalyticCurve;
pub use placement::Placement;
pub use surface::AnalyticSurface;
pub(crate) use surface::Meridian;
