//! The five promises of the tessellator.

mod grid;
mod modelled;
mod oracle;
mod shapes;
mod slabs;
mod tolerance;
mod trimmed;
