//! Curves from control points and dimensions, and their edits.

use std::sync::Arc;

use batten_curves::{Bezier, KnotVector, NurbsCurve};
use nalgebra::{Point3, Vector3};

use super::default_tolerance;
use crate::binding::{Call, Library, Options, Points};
use crate::fault::Result;
use crate::shape::Curve;

type Point = Point3<f64>;

pub(super) fn add(library: &mut Library) {
    library.add("line(from, to)", Curve::line);
    library.add("polyline(points, #{closed})", polyline);
    library.add("circle(centre, radius)", Curve::circle);
    library.add(
        "arc(centre, radius, start, sweep)",
        |call: &Call, centre: Point, radius: f64, start: f64, sweep: f64| {
            Curve::arc(centre, radius, call.angle(start), call.angle(sweep))
        },
    );
    library.add("arc_through(a, b, c)", Curve::arc_through);
    library.add("ellipse(centre, x_axis, y_axis)", Curve::ellipse);
    library.add(
        "elliptical_arc(centre, x_axis, y_axis, start, sweep)",
        |call: &Call, centre: Point, x: Vector3<f64>, y: Vector3<f64>, start: f64, sweep: f64| {
            Curve::elliptical_arc(centre, x, y, call.angle(start), call.angle(sweep))
        },
    );
    library.add("conic(start, apex, end, weight)", Curve::conic);
    library.add("bezier(points, #{weights})", bezier);
    library.add("nurbs_curve(points, #{degree, knots, weights})", nurbs_curve);
    library.add("periodic(degree, points)", |degree: usize, points: Points| {
        Curve::periodic(degree, &points)
    });

    library.add("join(curves, tolerance?)", |curves: Vec<Curve>, tolerance: Option<f64>| {
        Curve::join(&curves, tolerance.unwrap_or_else(|| tolerance_for(&curves)))
    });
    library.add("reversed(curve)", |curve: Arc<Curve>| curve.reversed());
    library.add("segment(curve, from, to)", |curve: Arc<Curve>, from: f64, to: f64| {
        curve.segment(from, to)
    });
    library.add("split(curve, t)", |curve: Arc<Curve>, t: f64| curve.split(t));
    library.add("with_seam(curve, t)", |curve: Arc<Curve>, t: f64| curve.with_seam(t));
    library.add("with_domain(curve, from, to)", |curve: Arc<Curve>, from: f64, to: f64| {
        curve.with_domain(from, to)
    });
    library
        .add("refined(curve, knots)", |curve: Arc<Curve>, knots: Vec<f64>| curve.refined(&knots));
    library.add(
        "remove_knot(curve, t, times?, tolerance?)",
        |curve: Arc<Curve>, t: f64, times: Option<usize>, tolerance: Option<f64>| {
            curve.remove_knot(
                t,
                times.unwrap_or(1),
                tolerance.unwrap_or_else(|| tolerance_for([&*curve])),
            )
        },
    );
    library.add("elevated(curve, by)", |curve: Arc<Curve>, by: usize| curve.elevated(by));
    library.add("reduced(curve, by, tolerance)", |curve: Arc<Curve>, by: usize, tolerance: f64| {
        curve.reduced(by, tolerance)
    });
    library.add(
        "offset(curve, distance, tolerance?)",
        |curve: NurbsCurve<2>, distance: f64, tolerance: Option<f64>| {
            let tolerance = tolerance.unwrap_or_else(|| tolerance_for([&curve.to_3d()]));
            curve.offset(distance, tolerance).map(|offset| offset.to_3d())
        },
    );
}

/// The default tolerance of an operation on these curves.
pub(super) fn tolerance_for<'a>(curves: impl IntoIterator<Item = &'a Curve>) -> f64 {
    let sizes = curves.into_iter().map(Curve::bounds).map(|(low, high)| (high - low).norm());
    default_tolerance(sizes.fold(0.0, f64::max))
}

/// The knots given, or even clamped ones. With no degree, the knots settle it; with neither, it
/// is cubic if there are points enough.
pub(super) fn knot_vector(
    count: usize,
    degree: Option<usize>,
    knots: Option<Vec<f64>>,
) -> Result<KnotVector> {
    Ok(match knots {
        Some(knots) => {
            KnotVector::new(degree.unwrap_or(knots.len().saturating_sub(count + 1)), knots)?
        }
        None => KnotVector::clamped(degree.unwrap_or(count.clamp(2, 4) - 1), count)?,
    })
}

fn polyline(mut points: Points, options: Options) -> Result<Curve> {
    if options.flag("closed")? && points.first() != points.last() {
        points.push(points[0]);
    }
    Ok(Curve::polyline(&points)?)
}

fn bezier(points: Points, options: Options) -> Result<Curve> {
    Ok(Curve::from(match options.get::<Vec<f64>>("weights")? {
        Some(weights) => Bezier::rational(&points, &weights)?,
        None => Bezier::new(&points)?,
    }))
}

fn nurbs_curve(points: Points, options: Options) -> Result<Curve> {
    let knots = knot_vector(points.len(), options.get("degree")?, options.get("knots")?)?;
    Ok(match options.get("weights")? {
        Some(weights) => Curve::rational(knots, points, weights)?,
        None => Curve::new(knots, points)?,
    })
}
