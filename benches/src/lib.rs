//! The work that is timed, both by `cargo bench` and beside the peers.

mod inputs;
mod output;
mod workloads;

pub use output::Output;
pub use workloads::{WORKLOADS, Work, evaluate_grids};
