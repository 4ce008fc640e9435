//! The `batten` program, as a function that the Python package can call too.

#![doc(hidden)]

mod bar;
mod check;
mod commands;
mod describe;
mod ending;
mod failure;
mod flags;
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod heap;
mod job;
mod meshing;

use std::ffi::OsString;
use std::io::Write;

use clap::Parser;

use crate::commands::Command;
pub use crate::ending::Allocator;
use crate::flags::Common;
use crate::job::Job;

const EXAMPLES: &str = "\
Examples:
  batten run examples/vase.rhai -o vase.stl --set height=120
  batten tessellate data/torus.obj -o torus.stl --tolerance 0.001
  batten convert torus.stl -o torus.ply
  batten info torus.ply

Exit status: 0 for success, 1 for bad input, 2 for bad usage.";

/// Surface modelling and subdivision with mesh export
#[derive(Parser)]
#[command(name = "batten", version, after_help = EXAMPLES, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    common: Common,
}

/// Runs a command line, whose first word is the program's name, and gives the exit status. It takes
/// over the process's signals and threads, so call it once.
pub fn run(words: Vec<OsString>) -> u8 {
    let Cli { command, common } = Cli::parse_from(words);
    let outcome = Job::start(common).and_then(|mut job| {
        command.run(&mut job)?;
        job.finish()?;
        Ok(std::io::stdout().flush()?)
    });
    ending::wait_if_ending();
    outcome.map_or_else(|error| failure::report(&error), |()| 0)
}
