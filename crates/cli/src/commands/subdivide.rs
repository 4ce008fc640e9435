//! `batten subdivide`.

use std::borrow::Cow;

use anyhow::{Context, Result, anyhow, bail};
use batten::io::{Content, Format, Polyline};
use batten::mesh::{Mesh, MeshError};
use batten::subdivision::{
    Boundary, DEFAULT_LEVELS, DEFAULT_MAX_FACES, LimitModel, Named, PolylineScheme, Repair, Scheme,
    Subdivision, SubdivisionError, Weights, cage_to_nurbs, default_nurbs_tolerance,
    level_for_tolerance, repair_cage, subdivide, subdivide_polyline,
};
use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::named::{named, values};
use crate::describe::rounded;
use crate::failure::Usage;
use crate::flags::{Input, Output, positive};
use crate::job::Job;

const EXAMPLES: &str = "\
Examples:
  batten subdivide data/cages/cube.obj -o cube.obj --levels 3
  batten subdivide data/cages/stool.obj -o stool.stl --scheme catmull-clark --limit --tolerance 0.001
  batten subdivide data/cages/stool.obj -o stool.step --scheme catmull-clark --tolerance 0.0001
  batten subdivide scan.stl -o smooth.ply --scheme loop --crease-angle 40
  batten subdivide data/cages/star.obj -o star.obj --scheme four-point --levels 5";

/// Smooth a polygon cage or a polyline by subdivision, or turn a cage into a CAD solid
///
/// STEP and IGES outputs get the limit surface as NURBS faces, within --tolerance.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    output: Output,
    /// The rules to apply
    #[arg(long, short, default_value = Scheme::NAMES[0].name, value_parser = any_scheme())]
    scheme: AnyScheme,
    /// The number of steps [default: 2]
    #[arg(long, short, value_name = "N")]
    levels: Option<u32>,
    /// Come within this distance of the limit surface, with as many steps or knots as that takes
    #[arg(long, short, value_name = "T", value_parser = positive, conflicts_with = "levels")]
    tolerance: Option<f64>,
    /// Write NURBS faces to OBJ too, in place of a mesh
    #[arg(long)]
    exact: bool,
    /// Move the vertices to the limit surface, and give them its normals
    #[arg(long)]
    limit: bool,
    /// The weights of doo-sabin [default: classic]
    #[arg(long, value_parser = named::<Weights>())]
    weights: Option<Weights>,
    /// What becomes of an open cage's border [default: edge-only]
    #[arg(long, value_name = "RULE", value_parser = named::<Boundary>())]
    boundary: Option<Boundary>,
    /// Keep edges sharp whose faces differ in direction by more than this
    #[arg(long, value_name = "DEGREES", value_parser = not_negative)]
    crease_angle: Option<f64>,
    /// Join vertices at the same position, or within a distance
    #[arg(long, value_name = "DISTANCE", value_parser = not_negative, help_heading = "Repairs")]
    #[arg(num_args = 0..=1, default_missing_value = "0")]
    weld: Option<f64>,
    /// Cut the cage apart at non-manifold edges and vertices
    #[arg(long, help_heading = "Repairs")]
    split_non_manifold: bool,
    /// Cut the cage's polygons into triangles
    #[arg(long, help_heading = "Repairs")]
    triangulate: bool,
    /// The tension of four-point, from 0 to 0.25 [default: 0.0625]
    #[arg(long, value_name = "W", help_heading = "Polylines")]
    tension: Option<f64>,
    /// The degree of lane-riesenfeld [default: 3]
    #[arg(long, value_name = "P", help_heading = "Polylines")]
    degree: Option<usize>,
    /// Join the last point to the first
    #[arg(long, help_heading = "Polylines")]
    closed: bool,
    /// Refuse to make more faces
    #[arg(long, value_name = "N", default_value_t = DEFAULT_MAX_FACES, help_heading = "Limits")]
    max_faces: usize,
}

/// A scheme, and the name that it was given by.
#[derive(Clone)]
struct AnyScheme {
    name: String,
    task: Task,
}

#[derive(Clone, Copy)]
enum Task {
    Cage(Scheme),
    Polylines(PolylineScheme),
}

fn any_scheme() -> impl TypedValueParser<Value = AnyScheme> {
    let names = PossibleValuesParser::new(values::<Scheme>().chain(values::<PolylineScheme>()));
    names.try_map(|name| {
        let on_polylines = PolylineScheme::from_name(&name).map(Task::Polylines);
        let task = Scheme::from_name(&name).map(Task::Cage).or(on_polylines);
        task.map(|task| AnyScheme { name, task }).ok_or("no such scheme")
    })
}

pub fn run(args: Args, job: &mut Job) -> Result<()> {
    args.refuse_idle_flags()?;
    job.field("scheme", args.scheme_name());
    match args.scheme.task {
        Task::Cage(scheme) => run_on_cage(&args, scheme, job),
        Task::Polylines(scheme) => {
            let scheme = args.tension.and_then(|w| scheme.with_tension(w)).unwrap_or(scheme);
            let scheme = args.degree.and_then(|p| scheme.with_degree(p)).unwrap_or(scheme);
            let content = job.read_for(&args.input, &args.output)?;
            let lines = job.compute(|| args.smooth_polylines(&content, scheme));
            job.write(&args.output, &lines.with_context(|| args.input_name())?)?;
            args.report_levels(args.levels(), job);
            Ok(())
        }
    }
}

fn run_on_cage(args: &Args, scheme: Scheme, job: &mut Job) -> Result<()> {
    let takes_nurbs =
        |format: Format| args.exact || format.holds_surfaces() && !format.holds_meshes();
    let paths = &args.output.paths;
    let exact = paths.iter().map(|path| job.output_format(path).map(takes_nurbs));
    let exact = exact.collect::<Result<Vec<_>, _>>()?;
    let (wants_mesh, wants_nurbs) = (exact.contains(&false), exact.contains(&true));
    if !wants_mesh && args.levels.is_some() {
        bail!(Usage("NURBS faces follow the limit surface; give --tolerance, not --levels".into()));
    }
    let content = job.read_for(&args.input, &args.output)?;
    let cage = args.cage(content, scheme, job).with_context(|| args.input_name())?;
    let nurbs = wants_nurbs.then(|| args.nurbs(&cage, scheme, job)).transpose();
    let nurbs = nurbs.map_err(|error| args.with_advice(error))?;
    let mesh = wants_mesh.then(|| args.mesh(&cage, scheme, job)).transpose();
    let mesh = mesh.map_err(|error| args.with_advice(error))?;
    let [mesh, nurbs] = [mesh.map(Content::from), nurbs.map(|nurbs| nurbs.into_model().into())];
    let files = paths.iter().zip(exact).filter_map(|(path, exact)| {
        let content = if exact { &nurbs } else { &mesh };
        Some((path.as_path(), content.as_ref()?, args.output.options()))
    });
    job.write_all(&files.collect::<Vec<_>>())?;
    [nurbs, mesh].iter().flatten().for_each(|content| job.describe(content));
    Ok(())
}

impl Args {
    fn scheme_name(&self) -> &str {
        &self.scheme.name
    }

    fn input_name(&self) -> String {
        self.input.path.display().to_string()
    }

    fn levels(&self) -> u32 {
        self.levels.unwrap_or(DEFAULT_LEVELS)
    }

    fn report_levels(&self, levels: u32, job: &mut Job) {
        job.field("levels", levels);
        job.detail(format_args!("{} level {levels}", self.scheme_name()));
    }

    /// A flag that the scheme would ignore is a mistake in the command line.
    fn refuse_idle_flags(&self) -> Result<(), Usage> {
        let (cage, line) = match self.scheme.task {
            Task::Cage(scheme) => (Some(scheme), None),
            Task::Polylines(scheme) => (None, Some(scheme)),
        };
        let (is_cage, has_limit) = (cage.is_some(), cage.is_some_and(Scheme::has_limit));
        let tension = line.zip(self.tension).and_then(|(scheme, w)| scheme.with_tension(w));
        let degree = line.zip(self.degree).and_then(|(scheme, p)| scheme.with_degree(p));
        let flags = [
            ("--weights", self.weights.is_some(), cage == Some(Scheme::DooSabin)),
            ("--exact", self.exact, is_cage),
            ("--limit", self.limit, has_limit),
            ("--tolerance", self.tolerance.is_some(), has_limit),
            (
                "--crease-angle",
                self.crease_angle.is_some(),
                cage.is_some_and(Scheme::honours_creases),
            ),
            ("--boundary", self.boundary.is_some(), is_cage),
            ("--weld", self.weld.is_some(), is_cage),
            ("--split-non-manifold", self.split_non_manifold, is_cage),
            ("--triangulate", self.triangulate, is_cage),
            ("--tension", self.tension.is_some(), tension.is_some()),
            ("--degree", self.degree.is_some(), degree.is_some()),
            ("--closed", self.closed, !is_cage),
        ];
        match flags.iter().find(|(_, given, applies)| *given && !applies) {
            Some((flag, ..)) => {
                Err(Usage(format!("{flag} does not apply to --scheme {}", self.scheme_name())))
            }
            None => Ok(()),
        }
    }

    fn options(&self, scheme: Scheme, job: &Job) -> Subdivision {
        let options = Subdivision::new(scheme, self.levels())
            .with_weights(self.weights.unwrap_or_default())
            .with_boundary(self.boundary.unwrap_or_default());
        options.with_limit(self.limit).with_max_faces(self.max_faces).with_progress(job.progress())
    }

    /// The polygons of `content`, ready to subdivide.
    fn cage(&self, content: Content, scheme: Scheme, job: &mut Job) -> Result<Mesh> {
        let has_surfaces = content.model().is_some();
        let has_more =
            has_surfaces || !content.polylines().is_empty() || !content.curves().is_empty();
        let Some(cage) = content.into_mesh().filter(|mesh| !mesh.faces().is_empty()) else {
            let advice = match has_surfaces {
                true => "`batten tessellate` meshes surfaces",
                false => {
                    "for points and polylines use --scheme four-point, chaikin or lane-riesenfeld"
                }
            };
            bail!("there are no polygons to subdivide\n  {advice}");
        };
        if has_more {
            job.warn("only the polygons are subdivided and written");
        }
        let (repaired, warnings) = job.compute(|| repair_cage(&cage, scheme, self.repair()))?;
        warnings.iter().for_each(|warning| job.warn(warning));
        Ok(if let Cow::Owned(repaired) = repaired { repaired } else { cage })
    }

    fn mesh(&self, cage: &Mesh, scheme: Scheme, job: &mut Job) -> Result<Mesh, SubdivisionError> {
        let mut levels = self.levels();
        if let Some(tolerance) = self.tolerance {
            let options = self.options(scheme, job);
            levels = job.compute(|| level_for_tolerance(cage, options, tolerance))?;
        }
        self.report_levels(levels, job);
        let options = self.options(scheme, job).with_levels(levels);
        job.compute(|| subdivide(cage, options))
    }

    fn nurbs(
        &self,
        cage: &Mesh,
        scheme: Scheme,
        job: &mut Job,
    ) -> Result<LimitModel, SubdivisionError> {
        let tolerance = self.tolerance.unwrap_or_else(|| default_nurbs_tolerance(cage));
        let options = self.options(scheme, job);
        let nurbs = job.compute(|| cage_to_nurbs(cage, options, tolerance))?;
        let (distance, jump) = (nurbs.max_distance(), nurbs.max_normal_jump().to_degrees());
        job.field("tolerance", tolerance);
        job.field("max_distance", distance);
        job.field("max_normal_jump_degrees", jump);
        if self.tolerance.is_none() {
            job.detail(format_args!(
                "tolerance {} (the default for this size)",
                rounded(tolerance)
            ));
        }
        job.detail(format_args!("within {distance:.1e} of the {} limit", self.scheme_name()));
        job.detail(format_args!("largest normal jump {jump:.3}°"));
        Ok(nurbs)
    }

    fn repair(&self) -> Repair {
        let repair = Repair::new()
            .with_triangulate(self.triangulate)
            .with_split_non_manifold(self.split_non_manifold);
        let repair = self.weld.into_iter().fold(repair, Repair::with_weld);
        self.crease_angle.map(f64::to_radians).into_iter().fold(repair, Repair::with_crease_angle)
    }

    fn smooth_polylines(
        &self,
        content: &Content,
        scheme: PolylineScheme,
    ) -> Result<Content<'static>> {
        let list =
            content.mesh().filter(|mesh| mesh.faces().is_empty() && content.polylines().is_empty());
        let list = list.map(|mesh| Polyline::new(mesh.positions().to_vec(), false));
        let lines = content.polylines().iter().chain(&list).map(|line| {
            let line = Polyline::new(line.points().to_vec(), line.is_closed() || self.closed);
            let points =
                subdivide_polyline(line.points(), line.is_closed(), scheme, self.levels())?;
            Ok(Polyline::new(points, line.is_closed()))
        });
        let lines = lines.collect::<Result<Vec<_>>>()?;
        if lines.is_empty() {
            bail!(
                "{} needs polylines or a list of points\n  --scheme kobbelt passes through the vertices of a cage",
                self.scheme_name()
            );
        }
        Ok(Content::default().with_polylines(lines))
    }

    /// Adds the flag that gets past an error.
    fn with_advice(&self, error: SubdivisionError) -> anyhow::Error {
        let advice = match &error {
            SubdivisionError::UnsupportedBoundary { .. } | SubdivisionError::NoNurbs => {
                return Usage(error.to_string()).into();
            }
            SubdivisionError::NotTriangles { .. } => {
                "--triangulate cuts the polygons into triangles"
            }
            SubdivisionError::TooLarge { what: "faces", .. }
            | SubdivisionError::ToleranceTooFine { .. } => "--max-faces raises the limit",
            SubdivisionError::Mesh(
                MeshError::NonManifoldEdge { .. }
                | MeshError::NonManifoldVertex { .. }
                | MeshError::FlippedEdge { .. }
                | MeshError::RepeatedVertex { .. },
            ) => "--split-non-manifold cuts the cage apart there and goes on",
            _ => return anyhow!(error).context(self.input_name()),
        };
        anyhow!("{error}\n  {advice}").context(self.input_name())
    }
}

fn not_negative(text: &str) -> Result<f64, &'static str> {
    let value = text.parse().ok().filter(|value: &f64| value.is_finite() && *value >= 0.0);
    value.ok_or("expected a number, 0 or more")
}
