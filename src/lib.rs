//! Surface modelling and subdivision with mesh export.
//!
//! Data flows one way: [`curves`] make [`surfaces`], which are joined in a shell, which
//! [`solids`] may cut, and which [`tessellation`] turns into a [`mesh`] for [`io`] to write. A polygon cage goes through
//! [`subdivision`] instead. The [`prelude`] has the common names.

pub mod prelude;

pub use batten_curves as curves;
pub use batten_io as io;
pub use batten_mesh as mesh;
pub use batten_script as script;
pub use batten_solids as solids;
pub use batten_subdivision as subdivision;
pub use batten_surfaces as surfaces;
pub use batten_tessellation as tessellation;
#[cfg(feature = "view")]
pub use batten_viewer as viewer;
pub use nalgebra;

/// Runs the manual's examples as tests.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/booleans.md")]
#[doc = include_str!("../docs/cad-files.md")]
#[doc = include_str!("../docs/cage-to-nurbs.md")]
#[doc = include_str!("../docs/curves.md")]
#[doc = include_str!("../docs/exporting.md")]
#[doc = include_str!("../docs/finishing.md")]
#[doc = include_str!("../docs/formats.md")]
#[doc = include_str!("../docs/modelling.md")]
#[doc = include_str!("../docs/performance.md")]
#[doc = include_str!("../docs/shells.md")]
#[doc = include_str!("../docs/subdivision.md")]
#[doc = include_str!("../docs/surfaces.md")]
#[doc = include_str!("../docs/tessellation.md")]
#[doc = include_str!("../docs/tutorial.md")]
struct Manual;
