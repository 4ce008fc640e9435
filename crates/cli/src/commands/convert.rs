//! `batten convert`.

use crate::flags::{Input, Output};
use crate::job::Job;

const EXAMPLES: &str = "\
Examples:
  batten convert scan.ply -o scan.stl -o scan.obj
  batten convert teapot.bpt -o teapot.obj              patches to free-form OBJ
  batten convert data/can.obj -o can.step --units cm
  batten convert figure.obj --input-up y -o figure.stl
  cat part.stl | batten convert - -o - --format obj";

/// Change a file's format: mesh to mesh, or exact to exact
///
/// To make a mesh of surfaces, use `batten tessellate`.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    output: Output,
}

pub fn run(args: Args, job: &mut Job) -> anyhow::Result<()> {
    let content = job.read_for(&args.input, &args.output)?;
    job.write(&args.output, &content)
}
