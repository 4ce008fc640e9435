//! The flags of `batten fit` that choose the curve.

use batten::curves::{
    CurveError, Family, FitSettings, KnotPlacement, MAX_DEGREE, Method, Named, Parameters,
};
use batten::nalgebra::Vector3;
use clap::builder::{PossibleValue, PossibleValuesParser};
use clap::value_parser;

use super::named::named;
use crate::failure::Usage;
use crate::flags::positive;

#[derive(clap::Args)]
#[command(next_help_heading = "Curve")]
pub struct MethodFlags {
    /// The family of curve
    #[arg(long, value_name = "M", default_value = Family::NAMES[0].name, value_parser = named::<Family>())]
    method: Family,
    /// The degree of a B-spline [default: 3; 2 for three points]
    #[arg(long, value_name = "P", value_parser = value_parser!(u8).range(1..=MAX_DEGREE as i64))]
    degree: Option<u8>,
    /// Fit by least squares, with N control points
    #[arg(long, value_name = "N", conflicts_with = "tolerance")]
    control_points: Option<usize>,
    /// Fit with few control points, so that no point is farther than T from the curve
    #[arg(long, short, value_name = "T", value_parser = positive)]
    tolerance: Option<f64>,
    /// The step from each point to the next [default: chord; uniform for catmull-rom]
    #[arg(long, value_name = "STEP", value_parser = named::<Parameters>())]
    parameters: Option<Parameters>,
    /// Where the knots of an open B-spline through the points lie [default: averaged, unless that swings]
    #[arg(long, value_name = "PLACE", value_parser = named::<KnotPlacement>())]
    knots: Option<KnotPlacement>,
    /// Return smoothly to the first point
    #[arg(long, conflicts_with_all = ["ends", "start_tangent", "end_tangent"])]
    closed: bool,
    /// Improve a least-squares fit N times, by moving each parameter to the closest point
    #[arg(long, value_name = "N")]
    corrections: Option<usize>,
    /// Penalise bending in a least-squares fit; try 1e-9 and up
    #[arg(long, value_name = "S")]
    smoothing: Option<f64>,
    /// The ends of a cubic-spline, catmull-rom or coons curve; a cubic-spline takes START,END too
    #[arg(long, value_delimiter = ',', value_parser = ends())]
    ends: Vec<String>,
    /// The derivative at the start
    #[arg(long, value_name = "X,Y[,Z]", value_parser = vector, allow_hyphen_values = true)]
    start_tangent: Option<Vector3<f64>>,
    /// The derivative at the end
    #[arg(long, value_name = "X,Y[,Z]", value_parser = vector, allow_hyphen_values = true)]
    end_tangent: Option<Vector3<f64>>,
    /// For catmull-rom and kochanek-bartels: 1 is taut, below 0 is slack [default: 0]
    #[arg(long, value_name = "T")]
    tension: Option<f64>,
    /// For kochanek-bartels: -1 gives the polyline [default: 0]
    #[arg(long, value_name = "C")]
    continuity: Option<f64>,
    /// For kochanek-bartels: 1 overshoots each point, -1 anticipates it [default: 0]
    #[arg(long, value_name = "B")]
    bias: Option<f64>,
}

/// The ends of all the families, each with those that take it as its help.
fn ends() -> PossibleValuesParser {
    let mut names: Vec<_> = Family::NAMES.iter().flat_map(|known| known.value.ends()).collect();
    names.sort_unstable();
    names.dedup();
    PossibleValuesParser::new(names.into_iter().map(|name| {
        let takers = Family::NAMES.iter().filter(|known| known.value.ends().contains(&name));
        let takers: Vec<_> = takers.map(|known| known.name).collect();
        PossibleValue::new(name).help(format!("For {}", takers.join(" and ")))
    }))
}

fn vector(text: &str) -> Result<Vector3<f64>, &'static str> {
    let numbers =
        text.split(',').map(|word| word.trim().parse().ok().filter(|x: &f64| x.is_finite()));
    match numbers.collect::<Option<Vec<_>>>().as_deref() {
        Some(&[x, y]) => Ok(Vector3::new(x, y, 0.0)),
        Some(&[x, y, z]) => Ok(Vector3::new(x, y, z)),
        _ => Err("expected two or three numbers, as in 1,0"),
    }
}

impl MethodFlags {
    pub fn method(&self) -> Result<Method<3>, Usage> {
        let mut settings = FitSettings::default();
        settings.family = self.method;
        settings.degree = self.degree.map(usize::from);
        settings.control_points = self.control_points;
        settings.tolerance = self.tolerance;
        settings.parameters = self.parameters.clone();
        settings.knots = self.knots;
        settings.closed = self.closed;
        settings.corrections = self.corrections;
        settings.smoothing = self.smoothing;
        settings.ends = self.ends.clone();
        settings.start_tangent = self.start_tangent;
        settings.end_tangent = self.end_tangent;
        settings.tension = self.tension;
        settings.continuity = self.continuity;
        settings.bias = self.bias;
        settings.method().map_err(|error| match error {
            CurveError::Setting { name, needs } => {
                Usage(format!("--{} needs {needs}", name.replace('_', "-")))
            }
            other => Usage(other.to_string()),
        })
    }
}
