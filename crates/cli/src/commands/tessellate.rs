//! `batten tessellate`.

use anyhow::{Context, bail};

use crate::flags::{Input, Output};
use crate::job::Job;
use crate::meshing::Meshing;

const EXAMPLES: &str = "\
Examples:
  batten tessellate data/torus.obj -o torus.stl
  batten tessellate teapot.bpt -o teapot.obj -o teapot.ply --tolerance 0.001
  batten tessellate data/can.obj -o can.stl --tolerance 0.01 --angle 5
  batten tessellate data/waves.obj -o waves.obj --grid 64 --quads";

/// Turn surfaces into a mesh, and curves into polylines
///
/// With neither --tolerance nor --angle, a tolerance that looks smooth is taken from the size of
/// the model, and printed.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    meshing: Meshing,
}

pub fn run(args: Args, job: &mut Job) -> anyhow::Result<()> {
    let content = job.read_for(&args.input, &args.output)?;
    let input = args.input.path.display();
    if content.model().is_none() && content.curves().is_empty() {
        bail!(
            "{input} has no surfaces or curves; use `batten convert` or `batten subdivide` on a mesh"
        );
    }
    let options = args.meshing.options(&content, args.output.options());
    let content = args.meshing.apply(content, options, job).context(input.to_string())?;
    job.write(&args.output, &content)?;
    args.meshing.report(&content, job);
    Ok(())
}
