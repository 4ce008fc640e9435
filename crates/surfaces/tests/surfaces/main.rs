//! Surfaces and shells against closed forms.

mod analytic;
mod bodies;
mod building;
mod evaluation;
mod fitting;
mod gaps;
mod loft_matching;
mod loft_steering;
mod lofts;
mod measures;
mod models;
mod patches;
mod sewing;
mod sketches;
mod solids;
mod sweep_pivots;
mod sweeps;
mod thickening;
#[allow(deprecated)]
mod trims;

use std::f64::consts::TAU;

use batten_curves::{KnotVector, NurbsCurve};
use batten_surfaces::{Axis, NurbsSurface, Shell, SurfaceError};
use nalgebra::Point3;

fn p(x: f64, y: f64, z: f64) -> Point3<f64> {
    Point3::new(x, y, z)
}

fn bezier(points: &[Point3<f64>]) -> NurbsCurve<3> {
    NurbsCurve::new(KnotVector::bezier(points.len() - 1).unwrap(), points.to_vec()).unwrap()
}

fn polyline(points: &[[f64; 3]]) -> NurbsCurve<3> {
    NurbsCurve::polyline(&points.iter().map(|&point| point.into()).collect::<Vec<_>>()).unwrap()
}

fn circle(centre: [f64; 3], radius: f64) -> NurbsCurve<3> {
    NurbsCurve::circle(centre.into(), radius).unwrap()
}

/// The square from −a to a at the height z, anticlockwise.
fn square(a: f64, z: f64) -> NurbsCurve<3> {
    polyline(&[[a, a, z], [-a, a, z], [-a, -a, z], [a, -a, z], [a, a, z]])
}

fn revolved(profile: &NurbsCurve<3>) -> NurbsSurface {
    NurbsSurface::revolution(profile, Axis::Z, TAU).unwrap()
}

fn sphere() -> NurbsSurface {
    batten_surfaces::sphere(1.0).unwrap().faces()[0].surface().clone()
}

#[track_caller]
fn assert_volume(solid: &Shell, expected: f64, share: f64) {
    let volume = solid.volume().unwrap();
    assert!((volume / expected - 1.0).abs() <= share, "{volume} is not {expected}");
}

#[track_caller]
fn assert_holds(shell: &Shell, curve: &NurbsCurve<3>, tolerance: f64) {
    for t in (0..=13).map(|k| f64::from(k) / 13.0) {
        let distance = shell.closest_point(curve.point(t)).unwrap().distance();
        assert!(distance <= tolerance, "{distance} away at {t}");
    }
}

#[track_caller]
fn refusal<T>(result: Result<T, SurfaceError>, expected: &str) {
    let message = result.err().map_or("no error".into(), |error| error.to_string());
    assert!(message.contains(expected), "expected \"{expected}\", got \"{message}\"");
}

/// Many parameters of the unit square, at steps that no fit shares.
fn unit_lattice() -> impl Iterator<Item = (f64, f64)> {
    (0..=101).flat_map(|i| (0..=103).map(move |j| (f64::from(i) / 101.0, f64::from(j) / 103.0)))
}

/// Parameters that cover the domain, its sides included.
fn lattice(surface: &NurbsSurface) -> Vec<(f64, f64)> {
    let [us, vs] = batten_surfaces::Direction::BOTH.map(|direction| {
        let (low, high) = surface.domain(direction);
        [0.0, 0.13, 0.25, 0.5, 0.81, 1.0].map(|t| low * (1.0 - t) + high * t)
    });
    us.iter().flat_map(|&u| vs.map(|v| (u, v))).collect()
}
