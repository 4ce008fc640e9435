//! `batten tessellate`.

use anyhow::{Context, bail};
use batten::io::{Content, WriteOptions};
use batten::tessellation::{DEFAULT_MAX_TRIANGLES, Grid, Tolerance};
use clap::value_parser;

use crate::describe::rounded;
use crate::flags::{Input, Output, positive};
use crate::job::Job;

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
    /// The greatest distance between the result and the exact shape, in the model's units
    #[arg(long, short, value_name = "T", value_parser = positive)]
    tolerance: Option<f64>,
    /// The greatest turn of the surface's normal across a triangle
    #[arg(long, value_name = "DEGREES", value_parser = angle)]
    angle: Option<f64>,
    /// Take N × N points on each surface, in place of a tolerance
    #[arg(long, value_name = "N", conflicts_with_all = ["tolerance", "angle"])]
    #[arg(value_parser = value_parser!(u32).range(2..))]
    grid: Option<u32>,
    /// Keep the grid's quads whole
    #[arg(long, requires = "grid", conflicts_with_all = ["tolerance", "angle"])]
    quads: bool,
    /// Refuse to make more triangles
    #[arg(long, value_name = "N", default_value_t = DEFAULT_MAX_TRIANGLES, help_heading = "Limits")]
    max_triangles: usize,
}

pub fn run(args: Args, job: &mut Job) -> anyhow::Result<()> {
    let content = job.read_for(&args.input, &args.output)?;
    let input = args.input.path.display();
    if content.model().is_none() && content.curves().is_empty() {
        bail!(
            "{input} has no surfaces or curves; use `batten convert` or `batten subdivide` on a mesh"
        );
    }
    let by_distance = args.tolerance.is_some() || (args.angle.is_none() && args.grid.is_none());
    if !content.curves().is_empty() && !by_distance {
        job.warn("curves go by distance alone, so they get the default tolerance");
    }
    let options = args.options(&content).with_progress(job.progress());
    let content = job.compute(|| content.tessellated(&options)).context(input.to_string())?;
    job.write(&args.output, &content)?;
    job.field("tolerance", content.tolerance());
    if let Some(tolerance) = content.tolerance() {
        let default = if args.tolerance.is_none() { " (the default for this size)" } else { "" };
        job.detail(format_args!("tolerance {}{default}", rounded(tolerance)));
    }
    Ok(())
}

impl Args {
    fn options(&self, content: &Content) -> WriteOptions {
        if let Some(points) = self.grid {
            let grid = Grid::new(points as usize).with_quads(self.quads);
            return WriteOptions::new().with_grid(grid.with_max_triangles(self.max_triangles));
        }
        let tolerance = match (self.tolerance, self.angle.map(f64::to_radians)) {
            (Some(distance), Some(angle)) => Tolerance::distance(distance).with_angle(angle),
            (Some(distance), None) => Tolerance::distance(distance),
            (None, Some(angle)) => Tolerance::angle(angle),
            (None, None) => content.default_tolerance(),
        };
        WriteOptions::new().with_tolerance(tolerance.with_max_triangles(self.max_triangles))
    }
}

fn angle(text: &str) -> Result<f64, &'static str> {
    positive(text).ok().filter(|&degrees| degrees < 180.0).ok_or("expected between 0 and 180")
}
