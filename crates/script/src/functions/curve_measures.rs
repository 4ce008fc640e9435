//! What a script can ask of a curve.

use std::sync::Arc;

use batten_curves::NurbsCurve;
use batten_solids::curve_intersections;
use batten_surfaces::Shell;
use nalgebra::Point3;
use rhai::Dynamic;

use super::curves::tolerance_for;
use super::inside;
use crate::binding::{Argument, Call, Library, Returned, record};
use crate::fault::Result;
use crate::shape::{Curve, Shape};

pub(super) fn add(library: &mut Library) {
    add_local(library, "point(curve, t)", Curve::point);
    add_local(library, "derivative(curve, t)", Curve::derivative);
    add_local(library, "tangent(curve, t)", Curve::tangent);
    add_local(library, "principal_normal(curve, t)", Curve::principal_normal);
    add_local(library, "curvature(curve, t)", Curve::curvature);
    add_local(library, "torsion(curve, t)", Curve::torsion);

    library.add("start(curve)", |curve: Arc<Curve>| curve.start());
    library.add("end(curve)", |curve: Arc<Curve>| curve.end());
    library.add("domain(curve)", |curve: Arc<Curve>| curve.domain());
    library.add("degree(curve)", |curve: Arc<Curve>| curve.degree());
    library.add("knots(curve)", |curve: Arc<Curve>| curve.knots().knots().to_vec());
    library.add("points(curve)", |curve: Arc<Curve>| curve.points().to_vec());
    library.add("is_closed(curve)", |curve: Arc<Curve>| curve.is_closed());
    library.add("length(curve)", |curve: Arc<Curve>| curve.length());
    library.add("area(curve)", |curve: NurbsCurve<2>| curve.area());
    library.add("bounds(curve)", |curve: Arc<Curve>| curve.bounds());
    library.add("equally_spaced(curve, count)", |curve: Arc<Curve>, count: usize| {
        curve.equally_spaced(count)
    });
    library.add("flatten(curve, tolerance)", |curve: Arc<Curve>, tolerance: f64| {
        curve.flatten(tolerance).map(|line| line.into_points())
    });
    library.add(
        "closest_point(curve, target)",
        |call: &Call, curve: Arc<Curve>, target: Point3<f64>| {
            let found = curve.closest_point(target)?;
            record!(call, point: found.point(), parameter: found.parameter(), distance: found.distance())
        },
    );
    library.add(
        "intersections(curve, other, tolerance?)",
        |call: &Call, curve: Arc<Curve>, other: Shape, tolerance: Option<f64>| {
            let Shape::Curve(other) = other else {
                let shell = Arc::<Shell>::from_value(&Dynamic::from(other))?;
                let found = curve_intersections(&curve, &shell).into_iter();
                return found
                    .map(|it| record!(call, point: it.point(), parameter: it.parameter(), face: it.face()))
                    .collect();
            };
            let tolerance = tolerance.unwrap_or_else(|| tolerance_for([&*curve, &other]));
            let found = curve.intersections(&other, tolerance)?.into_iter();
            found
                .map(|found| record!(call, point: found.point(), parameters: found.parameters()))
                .collect::<Result<Vec<_>>>()
        },
    );
}

/// Adds a measure at a parameter.
fn add_local<T: Returned + 'static>(
    library: &mut Library,
    signature: &'static str,
    measure: fn(&Curve, f64) -> T,
) {
    library.add(signature, move |curve: Arc<Curve>, t: f64| {
        inside(t, curve.domain()).map(|t| measure(&curve, t))
    });
}
