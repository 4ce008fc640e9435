//! Curves through or near points.

use batten_curves::{
    Approximation, Cardinal, CardinalEnds, CoonsEnds, CubicSpline, Interpolation, KochanekBartels,
    Lagrange, Parameters, SplineEnd, Tcb,
};
use nalgebra::Vector3;
use rhai::Dynamic;

use crate::binding::{Argument, Library, Options, Points, choice};
use crate::fault::{Result, fail};
use crate::shape::Curve;

pub(super) fn add(library: &mut Library) {
    library.add(
        "interpolate(points, #{degree, closed, parameters, start_tangent, end_tangent})",
        interpolate,
    );
    library.add(
        "approximate(points, #{tolerance, control_points, degree, closed, parameters, weights, \
         corrections, smoothing})",
        approximate,
    );
    library.add("cubic_spline(points, #{start, end, closed, parameters})", cubic_spline);
    library.add("cardinal(points, #{tension, closed, parameters})", cardinal);
    library.add("kochanek_bartels(points, #{tension, continuity, bias, closed})", kochanek_bartels);
    library.add("coons_cubic(points, #{ends})", |points: Points, options: Options| -> Result<_> {
        Ok(Curve::coons(&points, options.get("ends")?.unwrap_or(CoonsEnds::Open))?)
    });
    library.add(
        "lagrange(points, #{parameters})",
        |points: Points, options: Options| -> Result<_> {
            let parameters = options.get("parameters")?.unwrap_or(Parameters::Chord);
            Ok(Lagrange::new(&points, parameters)?.to_nurbs()?)
        },
    );
    library.add(
        "ferguson(parameters, points, tangents)",
        |parameters: Vec<f64>, points: Points, tangents: Vec<Vector3<f64>>| {
            Curve::ferguson(&parameters, &points, &tangents)
        },
    );
}

fn interpolate(points: Points, options: Options) -> Result<Curve> {
    let how = options.get("degree")?.map_or_else(Interpolation::cubic, Interpolation::degree);
    let how = options.apply("closed", how, Interpolation::with_closed)?;
    let how = options.apply("parameters", how, Interpolation::with_parameters)?;
    let how = options.apply("start_tangent", how, Interpolation::with_start_tangent)?;
    let how = options.apply("end_tangent", how, Interpolation::with_end_tangent)?;
    Ok(Curve::interpolate(&points, how)?)
}

fn approximate(points: Points, options: Options) -> Result<Curve> {
    let how = match (options.get("tolerance")?, options.get("control_points")?) {
        (Some(tolerance), None) => Approximation::tolerance(tolerance),
        (None, Some(count)) => Approximation::control_points(count),
        _ => fail!("give one of the options `tolerance` and `control_points`"),
    };
    let how = options.apply("degree", how, Approximation::with_degree)?;
    let how = options.apply("closed", how, Approximation::with_closed)?;
    let how = options.apply("parameters", how, Approximation::with_parameters)?;
    let how = options.apply("weights", how, Approximation::with_weights)?;
    let how = options.apply("corrections", how, Approximation::with_corrections)?;
    let how = options.apply("smoothing", how, Approximation::with_smoothing)?;
    Ok(Curve::approximate(&points, how)?.into_curve())
}

fn cubic_spline(points: Points, options: Options) -> Result<Curve> {
    let natural = |end: Option<_>| end.unwrap_or(SplineEnd::Natural);
    let how = match (options.flag("closed")?, options.get("start")?, options.get("end")?) {
        (false, start, end) => CubicSpline::new(natural(start), natural(end)),
        (true, None, None) => CubicSpline::closed(),
        (true, ..) => fail!("a closed spline has no `start` or `end`"),
    };
    let how = options.apply("parameters", how, CubicSpline::with_parameters)?;
    Ok(Curve::cubic_spline(&points, how)?)
}

fn cardinal(points: Points, options: Options) -> Result<Curve> {
    let ends = if options.flag("closed")? { CardinalEnds::Closed } else { CardinalEnds::Natural };
    let how = options.get("tension")?.map_or_else(Cardinal::catmull_rom, Cardinal::new);
    let how = options.apply("parameters", how.with_ends(ends), Cardinal::with_parameters)?;
    Ok(Curve::cardinal(&points, how)?)
}

fn kochanek_bartels(points: Points, options: Options) -> Result<Curve> {
    let value = |key| options.get(key).map(Option::unwrap_or_default);
    let shape = Tcb::new(value("tension")?, value("continuity")?, value("bias")?);
    let how = KochanekBartels::new(shape).with_closed(options.flag("closed")?);
    Ok(Curve::kochanek_bartels(&points, how)?)
}

impl Argument for Parameters {
    fn from_value(value: &Dynamic) -> Result<Self> {
        if value.is_array() {
            return Vec::from_value(value).map(Self::Given);
        }
        let choices = [
            ("uniform", Self::Uniform),
            ("chord", Self::Chord),
            ("centripetal", Self::Centripetal),
        ];
        choice(value, "spacing", &choices)
    }
}

impl Argument for SplineEnd<3> {
    fn from_value(value: &Dynamic) -> Result<Self> {
        if !value.is_string() {
            return Vector3::from_value(value).map(Self::Clamped);
        }
        let choices = [
            ("natural", Self::Natural),
            ("bessel", Self::Bessel),
            ("quadratic", Self::Quadratic),
            ("not-a-knot", Self::NotAKnot),
        ];
        choice(value, "end condition", &choices)
    }
}

impl Argument for CoonsEnds {
    fn from_value(value: &Dynamic) -> Result<Self> {
        let choices = [
            ("open", Self::Open),
            ("closed", Self::Closed),
            ("tripled", Self::Tripled),
            ("substitute", Self::Substitute),
        ];
        choice(value, "kind of ends", &choices)
    }
}
