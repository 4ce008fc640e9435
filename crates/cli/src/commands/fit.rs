//! `batten fit`.

use anyhow::{Context, bail};
use batten::curves::{Fit, Method};
use batten::io::{Content, Plot, View};
use batten::nalgebra::Point3;
use clap::{ValueEnum, value_parser};
use serde_json::json;

use super::fit_method::MethodFlags;
use crate::describe::rounded;
use crate::flags::{Input, Output};
use crate::job::Job;

const EXAMPLES: &str = "\
Examples:
  batten fit data/section.csv -o section.obj -o section.svg --comb
  batten fit data/foil.dat -o foil.svg --tolerance 0.0001
  batten fit data/foil.dat -o rib.dxf --arcs 0.0001
  batten fit track.csv -o track.obj --columns 1,2 --closed --control-points 80
  batten fit data/section.csv -o path.csv --method catmull-rom --parameters centripetal --samples 100";

/// Make a curve through or near a list of points
///
/// Reads CSV, TSV, columns of numbers, airfoil files and OBJ polylines. Writes the exact curve as
/// .obj, .step, .igs or .dxf, points on it as .csv, or a plot as .svg. The curve is a cubic through
/// the points unless --control-points, --tolerance or --method says otherwise.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
#[command(mut_arg("paths", |arg| arg.help("A file to write (.obj, .step, .igs, .dxf, .csv or .svg), or `-` for standard output; may be repeated")))]
pub struct Args {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    output: Output,
    /// Put N points at equal distances in a CSV file [default: enough to look smooth]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(2..), help_heading = "Output")]
    samples: Option<u32>,
    /// The projection [default: top for plane points, else oblique]
    #[arg(long, help_heading = "Plot")]
    view: Option<Projection>,
    /// A line of text above the plot
    #[arg(long, value_name = "TEXT", help_heading = "Plot")]
    title: Option<String>,
    /// Draw the curvature comb
    #[arg(long, help_heading = "Plot")]
    comb: bool,
    /// Draw N osculating circles
    #[arg(long, value_name = "N", help_heading = "Plot")]
    circles: Option<u8>,
    /// Draw the basis functions
    #[arg(long, help_heading = "Plot")]
    basis: bool,
    #[command(flatten)]
    method: MethodFlags,
}

#[derive(Clone, Copy, ValueEnum)]
enum Projection {
    Top,
    Front,
    Side,
    Oblique,
}

pub fn run(args: Args, job: &mut Job) -> anyhow::Result<()> {
    let method: Method<3> = args.method.method()?;
    let content = job.read_for(&args.input, &args.output)?;
    let input = args.input.path.display();
    let points = points(&content).context(input.to_string())?;
    let fit = job.compute(|| method.fit(&points)).context(input.to_string())?;
    fit.warning(&points).into_iter().for_each(|warning| job.warn(warning));
    let flat = points.iter().chain(fit.curve().points()).all(|point| point.z == 0.0);
    let count = points.len();
    let mut options = args.output.options().with_plot(args.plot(points, flat));
    if let Some(samples) = args.samples {
        options = options.with_samples(samples as usize);
    }
    job.write_with(&args.output, &fit.curve().into(), &options)?;
    report(job, &fit, count, if flat { 2 } else { 3 });
    Ok(())
}

/// The points as the file lists them: a repeated first point stays, as at an airfoil's sharp tail.
fn points(content: &Content) -> anyhow::Result<Vec<Point3<f64>>> {
    match (content.polylines(), content.mesh()) {
        ([line], _) => Ok(line
            .points()
            .iter()
            .chain(line.points().first().filter(|_| line.is_closed()))
            .copied()
            .collect()),
        ([], Some(cloud)) if cloud.faces().is_empty() => Ok(cloud.positions().to_vec()),
        (lines, _) => bail!("one list of points is needed, but there are {}", lines.len()),
    }
}

fn report(job: &mut Job, fit: &Fit<3>, points: usize, dimensions: usize) {
    let curve = fit.curve();
    job.detail(format_args!("degree {}, {} control points", curve.degree(), curve.points().len()));
    job.detail(format_args!(
        "max error {}, mean {}",
        rounded(fit.max_error()),
        rounded(fit.mean_error())
    ));
    if job.prints_json() {
        job.field("points", points);
        job.field("degree", curve.degree());
        job.field("knots", curve.knots().knots());
        job.field(
            "control_points",
            curve
                .points()
                .iter()
                .map(|p| json!(p.coords.as_slice()[..dimensions]))
                .collect::<Vec<_>>(),
        );
        job.field("closed", curve.is_closed());
        job.field("max_error", fit.max_error());
        job.field("mean_error", fit.mean_error());
    }
}

impl Args {
    fn plot(&self, points: Vec<Point3<f64>>, flat: bool) -> Plot {
        let view =
            match self.view.unwrap_or(if flat { Projection::Top } else { Projection::Oblique }) {
                Projection::Top => View::Top,
                Projection::Front => View::Front,
                Projection::Side => View::Side,
                Projection::Oblique => View::Oblique,
            };
        let plot = Plot::new()
            .with_view(view)
            .with_points(points)
            .with_title(self.title.clone().unwrap_or_default());
        plot.with_comb(self.comb).with_circles(self.circles.unwrap_or(0)).with_basis(self.basis)
    }
}
