//! Trimmed faces as polygons of the parameter plane, for both tessellators.
//!
//! ```text
//!   ┌─────┬──────┐   The *outline* joins the marks of the face's edges. The face's inner lines
//!   │   ╱─┴─╲    │   cut it into *cells*, and the segments of them that lie on the face are its
//!   │   ╲─┬─╱    │   *partitions*. Edges are marked wherever they cross a line, so no chord
//!   └─────┴──────┘   crosses one.
//! ```

mod cells;
mod ears;
mod outline;
mod region;
mod untangle;

pub(crate) use outline::{Outline, Partition, cell_at};
pub(crate) use region::{CLEARANCE, Metric, Region, z_order};
pub(crate) use untangle::untangle;
