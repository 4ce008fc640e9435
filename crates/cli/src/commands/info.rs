//! `batten info`.

use crate::check;
use crate::flags::{Input, InputUnits};
use crate::job::Job;

const EXAMPLES: &str = "\
Examples:
  batten info part.stl
  batten info assembly.step --units in
  batten info data/can.obj --json";

/// Say what a file holds, and where it is open or runs into itself
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    lengths: InputUnits,
    /// Do not look for self-intersections, which takes longer than all the rest
    #[arg(long)]
    quick: bool,
}

pub fn run(args: Args, job: &mut Job) -> anyhow::Result<()> {
    let content = job.read(&args.input, args.lengths.units)?;
    job.show(&content);
    check::list_openings(&content, job);
    if !args.quick {
        check::list_self_intersections(&content, job);
    }
    Ok(())
}
