//! The flags of `batten fit` that choose the curve.

use batten::curves::{
    Approximation, Cardinal, CardinalEnds, CoonsEnds, CubicSpline, Interpolation, KochanekBartels,
    MAX_DEGREE, Method, Parameters, SplineEnd, Tcb,
};
use batten::nalgebra::Vector3;
use clap::{ValueEnum, value_parser};

use crate::failure::Usage;
use crate::flags::positive;

#[derive(clap::Args)]
#[command(next_help_heading = "Curve")]
pub struct MethodFlags {
    /// The family of curve
    #[arg(long, value_name = "M", default_value = "bspline")]
    method: Family,
    /// The degree of a B-spline [default: 3]
    #[arg(long, value_name = "P", value_parser = value_parser!(u8).range(1..=MAX_DEGREE as i64))]
    degree: Option<u8>,
    /// Fit by least squares, with N control points
    #[arg(long, value_name = "N", conflicts_with = "tolerance")]
    control_points: Option<usize>,
    /// Fit with few control points, so that no point is farther than T from the curve
    #[arg(long, short, value_name = "T", value_parser = positive)]
    tolerance: Option<f64>,
    /// The step from each point to the next [default: chord; uniform for catmull-rom]
    #[arg(long, value_name = "STEP")]
    parameters: Option<Step>,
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
    #[arg(long, value_delimiter = ',')]
    ends: Vec<End>,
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

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Family {
    /// A B-spline of any degree, through or near the points
    Bspline,
    /// The C² cubic with a knot at each point; ends natural, bessel, quadratic, not-a-knot, cyclic or anticyclic
    CubicSpline,
    /// A local C¹ cubic, cardinal with --tension; ends natural, doubled or free
    #[value(alias = "cardinal")]
    CatmullRom,
    /// A local cubic with --tension, --continuity and --bias
    KochanekBartels,
    /// The uniform cubic B-spline that the points control; ends free, tripled or substitute
    Coons,
    /// One polynomial through the points
    Lagrange,
    /// One polynomial that the points control
    Bezier,
}

#[derive(Clone, Copy, ValueEnum)]
enum Step {
    Uniform,
    Chord,
    Centripetal,
}

#[derive(Clone, Copy, ValueEnum)]
enum End {
    Natural,
    Bessel,
    Quadratic,
    NotAKnot,
    Cyclic,
    Anticyclic,
    Doubled,
    Free,
    Tripled,
    Substitute,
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
        self.refuse_unused()?;
        let [tension, continuity, bias] =
            [self.tension, self.continuity, self.bias].map(|x| x.unwrap_or(0.0));
        let parameters = match self.parameters {
            Some(Step::Uniform) => Parameters::Uniform,
            None if self.method == Family::CatmullRom => Parameters::Uniform,
            Some(Step::Chord) | None => Parameters::Chord,
            Some(Step::Centripetal) => Parameters::Centripetal,
        };
        Ok(match self.method {
            Family::Bspline => self.bspline(parameters),
            Family::CubicSpline => {
                Method::CubicSpline(self.cubic_spline()?.with_parameters(parameters))
            }
            Family::CatmullRom => Method::Cardinal(
                Cardinal::new(tension).with_ends(self.cardinal_ends()?).with_parameters(parameters),
            ),
            Family::KochanekBartels => Method::KochanekBartels(
                KochanekBartels::new(Tcb::new(tension, continuity, bias)).with_closed(self.closed),
            ),
            Family::Coons => Method::Coons(match self.ends[..] {
                [] if self.closed => CoonsEnds::Closed,
                [] | [End::Free] => CoonsEnds::Open,
                [End::Tripled] => CoonsEnds::Tripled,
                [End::Substitute] => CoonsEnds::Substitute,
                _ => return Err(Usage("coons takes --ends free, tripled or substitute".into())),
            }),
            Family::Lagrange => Method::Lagrange(parameters),
            Family::Bezier => Method::Bezier,
        })
    }

    fn refuse_unused(&self) -> Result<(), Usage> {
        use Family::*;
        let is = |families: &[Family]| families.contains(&self.method);
        let least_squares = is(&[Bspline]) && self.control_points.is_some();
        let through = self.control_points.is_none() && self.tolerance.is_none();
        let tangents = through && is(&[Bspline, CubicSpline, CatmullRom]);
        let rules = [
            ("--degree", self.degree.is_some(), is(&[Bspline]), "--method bspline"),
            ("--control-points or --tolerance", !through, is(&[Bspline]), "--method bspline"),
            ("--corrections", self.corrections.is_some(), least_squares, "--control-points"),
            ("--smoothing", self.smoothing.is_some(), least_squares, "--control-points"),
            (
                "--parameters",
                self.parameters.is_some(),
                !is(&[KochanekBartels, Coons, Bezier]),
                "bspline, cubic-spline, catmull-rom or lagrange",
            ),
            ("--closed", self.closed, !is(&[Lagrange, Bezier]), "a spline, not one polynomial"),
            (
                "--ends",
                !self.ends.is_empty(),
                is(&[CubicSpline, CatmullRom, Coons]),
                "--method cubic-spline, catmull-rom or coons",
            ),
            (
                "a tangent",
                self.start_tangent.or(self.end_tangent).is_some(),
                tangents,
                "a bspline, cubic-spline or catmull-rom through the points",
            ),
            (
                "--tension",
                self.tension.is_some(),
                is(&[CatmullRom, KochanekBartels]),
                "--method catmull-rom or kochanek-bartels",
            ),
            (
                "--continuity or --bias",
                self.continuity.or(self.bias).is_some(),
                is(&[KochanekBartels]),
                "--method kochanek-bartels",
            ),
        ];
        match rules.into_iter().find(|&(_, given, used, _)| given && !used) {
            Some((flag, _, _, needs)) => Err(Usage(format!("{flag} needs {needs}"))),
            None => Ok(()),
        }
    }

    fn bspline(&self, parameters: Parameters) -> Method<3> {
        let degree = self.degree.map_or(3, usize::from);
        let goal = self
            .control_points
            .map(Approximation::control_points)
            .or(self.tolerance.map(Approximation::tolerance));
        if let Some(goal) = goal {
            let options =
                goal.with_degree(degree).with_parameters(parameters).with_closed(self.closed);
            return Method::Approximation(
                options
                    .with_corrections(self.corrections.unwrap_or(0))
                    .with_smoothing(self.smoothing.unwrap_or(0.0)),
            );
        }
        let options =
            Interpolation::degree(degree).with_parameters(parameters).with_closed(self.closed);
        let options =
            self.start_tangent.into_iter().fold(options, Interpolation::with_start_tangent);
        Method::Interpolation(
            self.end_tangent.into_iter().fold(options, Interpolation::with_end_tangent),
        )
    }

    fn cubic_spline(&self) -> Result<CubicSpline<3>, Usage> {
        let wrong = || {
            Usage("cubic-spline takes one or two --ends of natural, bessel, quadratic and not-a-knot, or else cyclic or anticyclic with no tangents".into())
        };
        let end = |end, tangent: Option<_>| match end {
            End::Natural => Ok(tangent.map_or(SplineEnd::Natural, SplineEnd::Clamped)),
            End::Bessel => Ok(tangent.map_or(SplineEnd::Bessel, SplineEnd::Clamped)),
            End::Quadratic => Ok(tangent.map_or(SplineEnd::Quadratic, SplineEnd::Clamped)),
            End::NotAKnot => Ok(tangent.map_or(SplineEnd::NotAKnot, SplineEnd::Clamped)),
            _ => Err(wrong()),
        };
        let (first, last) = match (&self.ends[..], self.start_tangent.or(self.end_tangent)) {
            ([], _) if self.closed => return Ok(CubicSpline::closed()),
            ([End::Cyclic], None) => return Ok(CubicSpline::cyclic()),
            ([End::Anticyclic], None) => return Ok(CubicSpline::anticyclic()),
            ([], _) => (End::Natural, End::Natural),
            (&[both], _) => (both, both),
            (&[first, last], _) => (first, last),
            _ => return Err(wrong()),
        };
        Ok(CubicSpline::new(end(first, self.start_tangent)?, end(last, self.end_tangent)?))
    }

    fn cardinal_ends(&self) -> Result<CardinalEnds<3>, Usage> {
        match (&self.ends[..], self.start_tangent, self.end_tangent) {
            ([], ..) if self.closed => Ok(CardinalEnds::Closed),
            ([], Some(start), Some(end)) => Ok(CardinalEnds::Clamped(start, end)),
            ([] | [End::Natural], None, None) => Ok(CardinalEnds::Natural),
            ([End::Doubled], None, None) => Ok(CardinalEnds::Doubled),
            ([End::Free], None, None) => Ok(CardinalEnds::Free),
            _ => Err(Usage(
                "catmull-rom takes --ends natural, doubled or free, or else both tangents".into(),
            )),
        }
    }
}
