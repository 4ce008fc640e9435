//! Surface modelling and subdivision with mesh and CAD export.

pub use batten_curves as curves;
pub use batten_io as io;
pub use batten_mesh as mesh;
pub use batten_script as script;
pub use batten_subdivision as subdivision;
pub use batten_surfaces as surfaces;
pub use batten_tessellation as tessellation;
#[cfg(feature = "view")]
pub use batten_viewer as viewer;
pub use nalgebra;
