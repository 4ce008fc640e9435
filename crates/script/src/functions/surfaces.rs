//! Single surfaces: their constructors, edits and local measures.

use std::collections::hash_map::{Entry, HashMap};
use std::sync::Arc;

use batten_curves::{KnotPlacement, Parameters};
use batten_surfaces::Direction::{self, U, V};
use batten_surfaces::{GridFit, NurbsSurface, bicubic_coons, coons, ruled};
use nalgebra::Point3;
use rhai::Dynamic;

use super::curves::{knot_vector, tolerance_for};
use super::inside;
use crate::binding::{
    Argument, Call, Callback, Library, Options, Points, choice, expected, record,
};
use crate::fault::{Result, fail};
use crate::shape::Curve;

type Surface = Arc<NurbsSurface>;

pub(super) fn add(library: &mut Library) {
    library.add("ruled(curve, other)", |a: Border, b: Border| ruled(&a.0, &b.0));
    library.add("coons(sides)", |sides: [Border; 4]| coons(sides.each_ref().map(|side| &side.0)));
    library.add("bicubic_coons(sides)", |sides: [Border; 4]| {
        bicubic_coons(sides.each_ref().map(|side| &side.0))
    });
    library.add(
        "gordon(along_u, along_v, tolerance?)",
        |call: &Call, along_u: Vec<Border>, along_v: Vec<Border>, tolerance: Option<f64>| {
            let [along_u, along_v] = [along_u, along_v]
                .map(|family| family.into_iter().map(|curve| curve.0).collect::<Vec<_>>());
            let tolerance = tolerance.unwrap_or_else(|| tolerance_for(&along_u));
            call.modeller().gordon(&along_u, &along_v, tolerance)
        },
    );
    library.add(
        "interpolate_surface(rows, #{degrees, closed, parameters, knots})",
        |call: &Call, rows: Vec<Points>, options: Options| {
            grid_fit(&options).map(|how| call.modeller().interpolate_surface(&rows, how))
        },
    );
    library.add(
        "approximate_surface(rows, control_points, #{degrees, closed, parameters})",
        |call: &Call, rows: Vec<Points>, counts: [usize; 2], options: Options| {
            grid_fit(&options).map(|how| call.modeller().approximate_surface(&rows, counts, how))
        },
    );
    library.add("from_function(function, u_range, v_range, tolerance)", from_function);
    library.add("bezier_surface(rows)", |rows: Vec<Points>| -> Result<_> {
        Ok(NurbsSurface::bezier(row_length(&rows)?, rows.concat())?)
    });
    library.add("nurbs_surface(rows, #{degrees, knots, weights})", nurbs_surface);

    library.add("point(surface, u, v)", |surface: Surface, u: f64, v: f64| {
        on(&surface, u, v).map(|(u, v)| surface.point(u, v))
    });
    library.add("normal(surface, u, v)", |surface: Surface, u: f64, v: f64| {
        on(&surface, u, v).map(|(u, v)| surface.normal(u, v))
    });
    library.add("curvature(surface, u, v)", |call: &Call, surface: Surface, u: f64, v: f64| {
        on(&surface, u, v).map(|(u, v)| {
            surface.curvature(u, v).map(|k| {
                let (principal, directions) = (k.principal(), k.directions());
                record!(call, gaussian: k.gaussian(), mean: k.mean(), principal: principal, directions: directions)
            })
        })
    });
    library.add("domain(surface, direction)", |surface: Surface, direction: Direction| {
        surface.domain(direction)
    });
    library.add("iso_curve(surface, fixed, t)", |surface: Surface, fixed: Direction, t: f64| {
        inside(t, surface.domain(fixed)).map(|t| surface.iso_curve(fixed, t))
    });
    library.add(
        "segment(surface, direction, from, to)",
        |surface: Surface, direction: Direction, from: f64, to: f64| {
            surface.segment(direction, from, to)
        },
    );
    library
        .add("split(surface, direction, t)", |surface: Surface, direction: Direction, t: f64| {
            surface.split(direction, t)
        });
    library.add("reversed(surface, direction)", |surface: Surface, direction: Direction| {
        surface.reversed(direction)
    });
    library.add("transposed(surface)", |surface: Surface| surface.transposed());
}

fn on(surface: &NurbsSurface, u: f64, v: f64) -> Result<(f64, f64)> {
    Ok((inside(u, surface.domain(U))?, inside(v, surface.domain(V))?))
}

/// The length that all rows share.
fn row_length<T>(rows: &[Vec<T>]) -> Result<usize> {
    let length = rows.first().map_or(0, Vec::len);
    match rows.iter().position(|row| row.len() != length) {
        Some(odd) => fail!("row {odd} has {} elements, but row 0 has {length}", rows[odd].len()),
        None => Ok(length),
    }
}

fn grid_fit(options: &Options) -> Result<GridFit> {
    let how = options
        .get("degrees")?
        .map_or_else(GridFit::cubic, |[u, v]: [usize; 2]| GridFit::degrees(u, v));
    let how = options
        .apply("closed", how, |how, [u, v]: [bool; 2]| how.with_closed(U, u).with_closed(V, v))?;
    let how = options.apply("knots", how, |how, [u, v]: [KnotPlacement; 2]| {
        how.with_knot_placement(U, u).with_knot_placement(V, v)
    })?;
    options.apply("parameters", how, |how, [u, v]: [Parameters; 2]| {
        how.with_parameters(U, u).with_parameters(V, v)
    })
}

fn from_function(
    call: &Call,
    function: Callback,
    u: [f64; 2],
    v: [f64; 2],
    tolerance: f64,
) -> Result<NurbsSurface> {
    // Each round of the fit asks for most points again, and a script is slow to answer.
    let mut known = HashMap::new();
    let point = |u: f64, v: f64| match known.entry([u, v].map(f64::to_bits)) {
        Entry::Occupied(point) => Ok(*point.get()),
        Entry::Vacant(place) => call.back(&function, [u, v]).map(|point| *place.insert(point)),
    };
    call.modeller().fit_function(point, u.into(), v.into(), tolerance)
}

fn nurbs_surface(rows: Vec<Points>, options: Options) -> Result<NurbsSurface> {
    let length = row_length(&rows)?;
    let [u_degree, v_degree] = options.get("degrees")?.unwrap_or([None, None]);
    let [u_knots, v_knots] = options.get("knots")?.unwrap_or([None, None]);
    let u = knot_vector(length, u_degree, u_knots)?;
    let v = knot_vector(rows.len(), v_degree, v_knots)?;
    Ok(match options.get::<Vec<Vec<f64>>>("weights")? {
        Some(weights) if row_length(&weights)? == length => {
            NurbsSurface::rational(u, v, rows.concat(), weights.concat())?
        }
        Some(_) => fail!("the rows of weights must be as long as the rows of points"),
        None => NurbsSurface::new(u, v, rows.concat())?,
    })
}

/// A curve at the border of a surface, which may have shrunk to a point.
struct Border(Curve);

impl Argument for Border {
    fn from_value(value: &Dynamic) -> Result<Self> {
        Ok(Self(match Point3::from_value(value) {
            Ok(point) => Curve::line(point, point)?,
            Err(_) => {
                Curve::from_value(value).map_err(|_| expected("a curve or a point", value))?
            }
        }))
    }
}

impl Argument for Direction {
    fn from_value(value: &Dynamic) -> Result<Self> {
        choice(value, "direction", &[("u", U), ("v", V)])
    }
}
