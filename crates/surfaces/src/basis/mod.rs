//! Curves and surfaces as CAD files state them: perhaps without end, and with the parameters of
//! ISO 10303-42. An edge or a face uses a part of one, and these give that part as a NURBS.

mod curve;
mod parts;
mod revolved;
mod sheets;
mod surface;

pub use curve::BasisCurve;
pub use surface::BasisSurface;
