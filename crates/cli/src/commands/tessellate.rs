//! `batten tessellate`.

use anyhow::{Context, bail};
use batten::io::{Format, WriteOptions};

use crate::flags::{Input, Output};
use crate::job::Job;
use crate::meshing::Meshing;

const EXAMPLES: &str = "\
Examples:
  batten tessellate part.step -o part.glb
  batten tessellate data/torus.obj -o torus.stl
  batten tessellate teapot.bpt -o teapot.obj -o teapot.ply --tolerance 0.001
  batten tessellate data/can.obj -o can.stl --tolerance 0.01 --angle 5
  batten tessellate data/waves.obj -o waves.obj --grid 64 --quads";

/// Turn surfaces into a mesh, and curves into polylines
///
/// With neither --tolerance nor --angle, a tolerance that looks smooth is taken from the size of
/// the model, and printed. STEP and IGES outputs stay exact, and DXF gets lines and arcs.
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
    // A CAD file may hold its bodies as triangles already.
    if content.model().is_none() && content.curves().is_empty() && content.file_units().is_empty() {
        bail!(
            "{input} has no surfaces or curves; use `batten convert` or `batten subdivide` on a mesh"
        );
    }
    let options = args.output.options().with_skip_bad_faces(args.input.limits.skip_bad_faces);
    let mut options = args.meshing.options(&content, options);
    if args.output.arcs.is_none() {
        let distance = args.meshing.tolerance.or(content.default_tolerance().max_distance());
        options = distance.into_iter().fold(options, WriteOptions::with_arcs);
    }
    let paths = &args.output.paths;
    let formats =
        paths.iter().map(|path| job.output_format(path)).collect::<Result<Vec<_>, _>>()?;
    let takes_exact = |format: &Format| matches!(format, Format::Step | Format::Iges | Format::Dxf);
    let meshed = (!formats.iter().all(takes_exact))
        .then(|| args.meshing.apply(&content, options.clone(), paths, "", job))
        .transpose()
        .context(input.to_string())?;
    let result = meshed.as_ref().unwrap_or(&content);
    let files = paths.iter().zip(&formats).map(|(path, format)| {
        (path.as_path(), if takes_exact(format) { &content } else { result }, options.clone())
    });
    job.write_all(&files.collect::<Vec<_>>())?;
    job.describe(result);
    args.meshing.report(result, job);
    Ok(())
}
