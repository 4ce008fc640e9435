//! The `batten` program.

fn main() {}
