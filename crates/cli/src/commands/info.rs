//! `batten info`.

use crate::flags::{Input, InputUnits};
use crate::job::Job;

const EXAMPLES: &str = "\
Examples:
  batten info part.stl
  batten info assembly.step --units in
  batten info data/can.obj --json";

/// Say what a file holds, and whether its mesh is sound
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    lengths: InputUnits,
}

pub fn run(args: Args, job: &mut Job) -> anyhow::Result<()> {
    let content = job.read(&args.input, args.lengths.units)?;
    job.show(&content);
    Ok(())
}
