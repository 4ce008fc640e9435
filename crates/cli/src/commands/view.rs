//! `batten view`.

use std::path::{Path, PathBuf};

use batten::subdivision::{DEFAULT_LEVELS, Scheme};
use batten::viewer::{Overlay, Preview, Shading};
use clap::{ValueEnum, value_parser};

use super::named::named;
use super::run::ScriptFlags;
use super::window_flags::{WindowFlags, with_advice};
use crate::flags::{Input, InputUnits, is_stream, positive};
use crate::job::Job;

const EXAMPLES: &str = "\
Examples:
  batten view data/vase.obj
  batten view data/cages/stool.obj --scheme catmull-clark --levels 3 --show net
  batten view data/torus.obj --shading gaussian-curvature --screenshot torus.png
  batten view examples/*.rhai --size 400x400 --screenshot gallery.png";

/// Show a model in a window, and again each time it is saved
///
/// Opens scripts, surfaces, cages, meshes and curves. Drag to orbit, drag with the right button to
/// pan, scroll to zoom, and press F to frame the model.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    lengths: InputUnits,
    /// More files, to go side by side in one picture
    #[arg(value_name = "MORE", requires = "screenshot")]
    more: Vec<PathBuf>,
    /// The greatest distance between the mesh and the exact shape [default: one that looks smooth]
    #[arg(long, short, value_name = "T", value_parser = positive)]
    tolerance: Option<f64>,
    /// Subdivide the polygons by this scheme [default: doo-sabin]
    #[arg(long, short, value_parser = named::<Scheme>())]
    scheme: Option<Scheme>,
    /// Subdivide the polygons N times [default: 0, or 2 with --scheme]
    #[arg(long, short, value_name = "N")]
    levels: Option<u32>,
    /// How to colour the surfaces
    #[arg(long, default_value = "plain", help_heading = "Show")]
    shading: ShadingName,
    /// What to draw over them
    #[arg(long, value_name = "WHAT,…", value_delimiter = ',', help_heading = "Show")]
    show: Vec<OverlayName>,
    /// Where to look from, in degrees to the right of the front and above it
    #[arg(long, value_name = "AZIMUTH,ELEVATION", value_parser = bearing, allow_hyphen_values = true)]
    #[arg(help_heading = "Show")]
    camera: Option<(f64, f64)>,
    #[command(flatten)]
    window: WindowFlags,
    /// Put the panel in the picture
    #[arg(long, requires = "screenshot", help_heading = "Window")]
    panel: bool,
    /// Put N files in each row of the picture [default: about as many as there are rows]
    #[arg(long, value_name = "N", requires = "more", value_parser = value_parser!(u32).range(1..))]
    #[arg(help_heading = "Window")]
    per_row: Option<u32>,
    #[command(flatten)]
    script: ScriptFlags,
}

#[derive(Clone, Copy, ValueEnum)]
enum ShadingName {
    Plain,
    MeanCurvature,
    GaussianCurvature,
    Zebra,
}

#[derive(Clone, Copy, ValueEnum)]
enum OverlayName {
    Wireframe,
    #[value(alias = "cage")]
    Net,
    Normals,
    Borders,
}

pub fn run(args: Args, job: &mut Job) -> anyhow::Result<()> {
    let first = args.preview(&args.input.path, job)?;
    let Some(picture) = &args.window.screenshot else { return first.show().map_err(with_advice) };
    let mut previews = vec![first];
    for path in &args.more {
        previews.push(args.preview(path, job)?);
    }
    let per_row = args.per_row.unwrap_or((previews.len() as f64).sqrt().ceil() as u32);
    let previews = previews.into_iter().map(|preview| preview.with_panel(args.panel)).collect();
    job.picture(picture, || Preview::contact_sheet(previews, per_row, picture))
}

impl Args {
    fn preview(&self, path: &Path, job: &mut Job) -> anyhow::Result<Preview> {
        let mut preview = match is_stream(path) && path == self.input.path {
            true => Preview::new(job.read(&self.input, self.lengths.units)?),
            false => Preview::open(path)
                .with_read_options(job.read_options(&self.input).with_units(self.lengths.units)),
        };
        let scheme = self.scheme.unwrap_or_default();
        let levels = self.levels.unwrap_or(if self.scheme.is_some() { DEFAULT_LEVELS } else { 0 });
        let shading = match self.shading {
            ShadingName::Plain => Shading::Plain,
            ShadingName::MeanCurvature => Shading::MeanCurvature,
            ShadingName::GaussianCurvature => Shading::GaussianCurvature,
            ShadingName::Zebra => Shading::Zebra,
        };
        for name in &self.show {
            preview = preview.with_overlay(match name {
                OverlayName::Wireframe => Overlay::Wireframe,
                OverlayName::Net => Overlay::Net,
                OverlayName::Normals => Overlay::Normals,
                OverlayName::Borders => Overlay::Borders,
            });
        }
        if let Some((azimuth, elevation)) = self.camera {
            preview = preview.with_camera(azimuth.to_radians(), elevation.to_radians());
        }
        let (width, height) = self.window.size;
        let preview = self.tolerance.into_iter().fold(preview, Preview::with_tolerance);
        let preview = preview.with_subdivision(scheme, levels).with_shading(shading);
        let script = self
            .script
            .options()
            .with_read_options(self.input.options().with_units(self.lengths.units));
        Ok(preview.with_run_options(script).with_size(width, height))
    }
}

fn bearing(text: &str) -> Result<(f64, f64), &'static str> {
    let angle = |text: &str, most: f64| text.trim().parse().ok().filter(|x: &f64| x.abs() <= most);
    let angles = text.split_once(',').and_then(|(a, b)| angle(a, 360.0).zip(angle(b, 90.0)));
    angles.ok_or("expected two angles, the second from -90 to 90, as in 30,25")
}
