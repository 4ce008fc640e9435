//! Interpolation that halves spans until probes between the nodes are within a tolerance.
//!
//! A function gives a weight with its points. If that is the denominator of a spline in the first
//! space, the fit has it too, and so circles stay exact.

use batten_curves::{CurveError, NurbsCurve};
use nalgebra::{Point3, Point4};
use rayon::prelude::*;

use super::stations::{Sample, Stations};
use crate::check::check_positive;
use crate::{NurbsSurface, SurfaceError};
use batten_curves::Bounds;
use batten_curves::rounding::GATHERED_ROUNDING;

/// The most control points of a fitted surface.
const MOST_POINTS: usize = 250_000;
/// The most in a set of fitted curves, whose number the caller's own input sets.
const MOST_CURVE_POINTS: usize = 4_000_000;
/// Samples that are worth handing to another thread.
const BATCH: usize = 64;
/// The share of the tolerance that probes may show; the rest is for the peaks between them.
const MARGIN: f64 = 0.5;
/// Errors below this share of a shape's size are the rounding of the fit itself.
const EXACT: f64 = 1e-12;

/// Refuses a tolerance that no fit among these points can meet, and gives the error that counts
/// as none.
pub(crate) fn check_tolerance<'a>(
    points: impl IntoIterator<Item = &'a Point3<f64>>,
    tolerance: f64,
) -> Result<f64, SurfaceError> {
    check_positive("the tolerance", tolerance)?;
    let bounds = Bounds::of(points);
    let least = EXACT * bounds.diagonal() + GATHERED_ROUNDING * bounds.reach();
    if tolerance < least {
        return Err(SurfaceError::TooFine { tolerance, least });
    }
    Ok(least.min(MARGIN * tolerance))
}

fn lift(weight: f64, point: &Point3<f64>, origin: &Point3<f64>) -> Point4<f64> {
    ((point - origin) * weight).push(weight).into()
}

fn project(curve: &NurbsCurve<4>, origin: &Point3<f64>) -> Result<NurbsCurve<3>, SurfaceError> {
    let points = curve.points().iter().map(|h| origin + h.coords.xyz() / h.w).collect();
    let weights: Vec<f64> = curve.points().iter().map(|h| h.w).collect();
    Ok(if weights.iter().all(|&weight| weight == weights[0]) {
        NurbsCurve::new(curve.knots().clone(), points)
    } else {
        NurbsCurve::rational(curve.knots().clone(), points, weights)
    }?)
}

fn at_nodes<'a, T>(samples: &'a [Sample], values: &'a [T]) -> impl Iterator<Item = &'a T> {
    samples.iter().zip(values).filter(|(sample, _)| sample.is_node).map(|(_, value)| value)
}

/// The largest error so far, and the function's point there.
#[derive(Default)]
struct Worst(f64, Point3<f64>);

impl Worst {
    fn measure(&mut self, fitted: Point3<f64>, wanted: Point3<f64>) -> f64 {
        let error = (fitted - wanted).norm();
        if error > self.0 {
            *self = Self(error, wanted);
        }
        error
    }

    fn unmet(self, tolerance: f64, limit: usize) -> SurfaceError {
        SurfaceError::Unfitted { tolerance, error: self.0, point: self.1, limit }
    }
}

/// Curves with the same knots and weights, one for each of the points that `f` gives.
pub(crate) fn fit_curves(
    mut stations: Stations,
    tolerance: f64,
    f: impl Fn(f64) -> Result<(f64, Vec<Point3<f64>>), SurfaceError> + Sync,
) -> Result<Vec<NurbsCurve<3>>, SurfaceError> {
    let nodes = stations.nodes();
    if nodes.len() * f(nodes[0])?.1.len() > MOST_CURVE_POINTS {
        return Err(CurveError::Limit { what: "control points", limit: MOST_CURVE_POINTS }.into());
    }
    loop {
        let samples = stations.samples();
        let values: Vec<_> =
            samples.par_iter().with_min_len(BATCH).map(|sample| f(sample.t)).collect();
        let values = values.into_iter().collect::<Result<Vec<_>, _>>()?;
        let noise = check_tolerance(values.iter().flat_map(|(_, points)| points), tolerance)?;
        let allowed = if stations.is_borrowed() { noise } else { MARGIN * tolerance };
        let (mut curves, mut missed, mut worst) =
            (Vec::new(), vec![false; samples.len()], Worst::default());
        {
            let interpolate = stations.interpolator()?;
            for (k, origin) in values[0].1.iter().enumerate() {
                let nodes =
                    at_nodes(&samples, &values).map(|(w, points)| lift(*w, &points[k], origin));
                let curve = project(&interpolate(nodes.collect())?, origin)?;
                for (i, probe) in samples.iter().enumerate().filter(|(_, sample)| !sample.is_node) {
                    missed[i] |= worst.measure(curve.point(probe.t), values[i].1[k]) > allowed;
                }
                curves.push(curve);
            }
        }
        let missed: Vec<f64> =
            (0..samples.len()).filter(|&i| missed[i]).map(|i| samples[i].t).collect();
        if missed.is_empty() {
            return Ok(curves);
        }
        if !stations.refine(&missed) || stations.nodes().len() * curves.len() > MOST_CURVE_POINTS {
            return Err(worst.unmet(tolerance, MOST_CURVE_POINTS));
        }
    }
}

/// The surface that follows `f`, parameter for parameter.
pub(crate) fn fit_surface<E: From<SurfaceError>>(
    stations: [Stations; 2],
    tolerance: f64,
    f: impl FnMut(f64, f64) -> Result<(f64, Point3<f64>), E>,
) -> Result<NurbsSurface, E> {
    fit_surface_within(MOST_POINTS, stations, tolerance, f)
}

/// The same, giving up sooner: at this many control points.
pub(crate) fn fit_surface_within<E: From<SurfaceError>>(
    most_points: usize,
    mut stations: [Stations; 2],
    tolerance: f64,
    mut f: impl FnMut(f64, f64) -> Result<(f64, Point3<f64>), E>,
) -> Result<NurbsSurface, E> {
    let most_points = most_points.min(MOST_POINTS);
    loop {
        let samples = stations.each_ref().map(Stations::samples);
        let [us, vs] = &samples;
        let row = |v: &Sample| us.iter().map(|u| f(u.t, v.t)).collect::<Result<Vec<_>, E>>();
        let values = vs.iter().map(row).collect::<Result<Vec<_>, E>>()?;
        let noise = check_tolerance(values.iter().flatten().map(|(_, point)| point), tolerance)?;
        let surface = through_nodes(&stations, &samples, &values)?;

        // On a line of nodes an error is one direction's fault. Elsewhere the two add up.
        let allowed = stations
            .each_ref()
            .map(|stations| if stations.is_borrowed() { noise } else { MARGIN * tolerance / 2.0 });
        let (mut missed, mut shared) = ([Vec::new(), Vec::new()], [Vec::new(), Vec::new()]);
        let mut worst = Worst::default();
        let grid = surface.grid(&us.iter().map(|u| u.t).collect::<Vec<_>>());
        for (v, row) in vs.iter().zip(&values) {
            grid.frames(v.t, |i, point, _| {
                let (u, error) = (us[i], worst.measure(point, row[i].1));
                match (u.is_node, v.is_node) {
                    (false, true) if error > allowed[0] => missed[0].push(u.t),
                    (true, false) if error > allowed[1] => missed[1].push(v.t),
                    (false, false) if error > MARGIN * tolerance => {
                        shared[0].push(u.t);
                        shared[1].push(v.t);
                    }
                    _ => {}
                }
            });
        }
        let missed = if missed.iter().all(Vec::is_empty) { shared } else { missed };
        if missed.iter().all(Vec::is_empty) {
            return Ok(surface);
        }
        let refined = stations[0].refine(&missed[0]) && stations[1].refine(&missed[1]);
        if !refined || stations[0].nodes().len() * stations[1].nodes().len() > most_points {
            return Err(worst.unmet(tolerance, most_points).into());
        }
    }
}

fn through_nodes(
    [along_u, along_v]: &[Stations; 2],
    [us, vs]: &[Vec<Sample>; 2],
    values: &[Vec<(f64, Point3<f64>)>],
) -> Result<NurbsSurface, SurfaceError> {
    let (origin, along_u, along_v) =
        (values[0][0].1, along_u.interpolator()?, along_v.interpolator()?);
    let rows = at_nodes(vs, values)
        .map(|row| along_u(at_nodes(us, row).map(|(w, point)| lift(*w, point, &origin)).collect()))
        .collect::<Result<Vec<_>, _>>()?;
    let columns = (0..rows[0].points().len())
        .map(|i| along_v(rows.iter().map(|row| row.points()[i]).collect()))
        .collect::<Result<Vec<_>, _>>()?;
    let net = columns.iter().flat_map(NurbsCurve::points);
    let weights: Vec<f64> = net.clone().map(|h| h.w).collect();
    let surface = NurbsSurface::checked(
        [columns[0].knots().clone(), rows[0].knots().clone()],
        net.map(|h| origin + h.coords.xyz() / h.w).collect(),
        weights.iter().any(|&weight| weight != weights[0]).then_some(weights),
    );
    Ok(surface?.transposed())
}
