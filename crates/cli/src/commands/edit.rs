//! `batten edit`.

use batten::viewer::{Editor, Mode};
use clap::ValueEnum;

use super::window_flags::{WindowFlags, with_advice};
use crate::flags::Input;
use crate::job::Job;

const EXAMPLES: &str = "\
Examples:
  batten edit
  batten edit data/section.csv --comb
  batten edit data/foil.dat --mode least-squares --screenshot foil.png";

/// Edit a plane curve in a window
///
/// Click to add a point, drag to move it, and right-click to delete it. Opens and saves the files
/// of `batten fit`.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("path", |arg| arg.required(false).value_name("POINTS").help("A list of points, or one curve, to start from")))]
// clap takes the input as given if its group has a member, and leaves a nested group empty.
#[command(mut_group("Input", |group| group.arg("path")))]
pub struct Args {
    #[command(flatten)]
    input: Option<Input>,
    /// How the points make a curve [default: interpolation for a list of points, else nurbs]
    #[arg(long)]
    mode: Option<ModeName>,
    /// Show the curvature comb
    #[arg(long, help_heading = "Show")]
    comb: bool,
    /// Show the osculating circle
    #[arg(long, help_heading = "Show")]
    circle: bool,
    /// Show the construction of de Casteljau or de Boor
    #[arg(long, help_heading = "Show")]
    construction: bool,
    #[command(flatten)]
    window: WindowFlags,
}

#[derive(Clone, Copy, ValueEnum)]
enum ModeName {
    Nurbs,
    Interpolation,
    LeastSquares,
    Spline,
}

pub fn run(args: Args, job: &mut Job) -> anyhow::Result<()> {
    let editor = match &args.input {
        Some(input) => Editor::open(&input.path, job.read_options(input))?,
        None => Editor::new(),
    };
    let mode = args.mode.map(|mode| match mode {
        ModeName::Nurbs => Mode::Nurbs,
        ModeName::Interpolation => Mode::Interpolation,
        ModeName::LeastSquares => Mode::LeastSquares,
        ModeName::Spline => Mode::Spline,
    });
    let (width, height) = args.window.size;
    let editor = mode.into_iter().fold(editor, Editor::with_mode).with_size(width, height);
    let editor =
        editor.with_comb(args.comb).with_circle(args.circle).with_construction(args.construction);
    match &args.window.screenshot {
        Some(path) => job.picture(path, || editor.screenshot(path)),
        None => editor.show().map_err(with_advice),
    }
}
