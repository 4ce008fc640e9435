//! The promises of the tessellator.

mod cones;
mod gaps;
mod grid;
mod merged;
mod modelled;
mod oracle;
mod outlines;
mod shapes;
mod slabs;
mod thin;
mod tolerance;
mod trimmed;
