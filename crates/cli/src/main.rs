//! The `batten` program.

mod bar;
mod check;
mod commands;
mod describe;
mod ending;
mod failure;
mod flags;
mod job;
mod meshing;

use std::process::ExitCode;

use clap::Parser;

use crate::commands::Command;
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

fn main() -> ExitCode {
    let Cli { command, common } = Cli::parse();
    let outcome = Job::start(common).and_then(|mut job| {
        command.run(&mut job)?;
        job.finish()
    });
    ending::wait_if_ending();
    outcome.map_or_else(|error| failure::report(&error), |()| ExitCode::SUCCESS)
}
