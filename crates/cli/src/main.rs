//! The `batten` program.

use std::process::ExitCode;

#[global_allocator]
static ALLOCATOR: batten_cli::Allocator = batten_cli::Allocator;

fn main() -> ExitCode {
    batten_cli::run(std::env::args_os().collect()).into()
}
