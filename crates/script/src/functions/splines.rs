//! Curves through or near points.

use batten_curves::{
    Approximation, Cardinal, CardinalEnds, CoonsEnds, CubicSpline, Interpolation, KnotPlacement,
    KochanekBartels, Lagrange, Method, Parameters, SplineEnd, Tcb,
};
use nalgebra::Vector3;
use rhai::Dynamic;

use crate::binding::{Argument, Call, Library, Options, Points, named};
use crate::fault::{Result, fail};
use crate::shape::Curve;

pub(super) fn add(library: &mut Library) {
    library.add(
        "interpolate(points, #{degree, closed, parameters, knots, start_tangent, end_tangent})",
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
        Ok(Curve::coons(&points, options.get("ends")?.unwrap_or_default())?)
    });
    library.add(
        "lagrange(points, #{parameters})",
        |points: Points, options: Options| -> Result<_> {
            let parameters = options.get("parameters")?.unwrap_or_default();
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

/// The curve, with a warning if it swings or crosses itself between the points.
fn fitted(call: &Call, method: Method<3>, points: &Points) -> Result<Curve> {
    let fit = method.fit(points)?;
    fit.warning(points).into_iter().for_each(|warning| call.warn(warning));
    Ok(fit.into_curve())
}

fn interpolate(call: &Call, points: Points, options: Options) -> Result<Curve> {
    let how = options.get("degree")?.map_or_else(Interpolation::default, Interpolation::degree);
    let how = options.apply("closed", how, Interpolation::with_closed)?;
    let how = options.apply("parameters", how, Interpolation::with_parameters)?;
    let how = options.apply("knots", how, Interpolation::with_knot_placement)?;
    let how = options.apply("start_tangent", how, Interpolation::with_start_tangent)?;
    let how = options.apply("end_tangent", how, Interpolation::with_end_tangent)?;
    fitted(call, Method::Interpolation(how), &points)
}

fn approximate(call: &Call, points: Points, options: Options) -> Result<Curve> {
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
    fitted(call, Method::Approximation(how), &points)
}

fn cubic_spline(call: &Call, points: Points, options: Options) -> Result<Curve> {
    let how = match (
        options.flag("closed")?,
        options.get::<SplineEnd<3>>("start")?,
        options.get::<SplineEnd<3>>("end")?,
    ) {
        (false, start, end) => CubicSpline::new(start.unwrap_or_default(), end.unwrap_or_default()),
        (true, None, None) => CubicSpline::closed(),
        (true, ..) => fail!("a closed spline has no `start` or `end`"),
    };
    let how = options.apply("parameters", how, CubicSpline::with_parameters)?;
    fitted(call, Method::CubicSpline(how), &points)
}

fn cardinal(points: Points, options: Options) -> Result<Curve> {
    let ends = if options.flag("closed")? { CardinalEnds::Closed } else { CardinalEnds::default() };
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
        if value.is_array() { Vec::from_value(value).map(Self::Given) } else { named(value) }
    }
}

impl Argument for KnotPlacement {
    fn from_value(value: &Dynamic) -> Result<Self> {
        named(value)
    }
}

impl Argument for SplineEnd<3> {
    fn from_value(value: &Dynamic) -> Result<Self> {
        if value.is_string() { named(value) } else { Vector3::from_value(value).map(Self::Clamped) }
    }
}

impl Argument for CoonsEnds {
    fn from_value(value: &Dynamic) -> Result<Self> {
        named(value)
    }
}
