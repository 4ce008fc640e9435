//! The five promises of the tessellator.

mod grid;
mod oracle;
mod shapes;
mod tolerance;
mod trimmed;
