//! Surfaces and shells against closed forms.

mod evaluation;
mod patches;
mod sewing;
mod trims;

use batten_curves::{KnotVector, NurbsCurve};
use batten_surfaces::NurbsSurface;
use nalgebra::Point3;

fn p(x: f64, y: f64, z: f64) -> Point3<f64> {
    Point3::new(x, y, z)
}

fn bezier(points: &[Point3<f64>]) -> NurbsCurve<3> {
    NurbsCurve::new(KnotVector::bezier(points.len() - 1).unwrap(), points.to_vec()).unwrap()
}

/// A profile in the xz plane, turned about the z axis.
fn revolved(profile: &NurbsCurve<3>) -> NurbsSurface {
    let circle = NurbsCurve::circle(p(0.0, 0.0, 0.0), 1.0).unwrap();
    let (mut points, mut weights) = (Vec::new(), Vec::new());
    for (j, at) in profile.points().iter().enumerate() {
        for (i, round) in circle.points().iter().enumerate() {
            points.push(p(round.x * at.x, round.y * at.x, at.z));
            weights.push(circle.weight(i) * profile.weight(j));
        }
    }
    NurbsSurface::rational(circle.knots().clone(), profile.knots().clone(), points, weights)
        .unwrap()
}

fn sphere() -> NurbsSurface {
    revolved(
        &NurbsCurve::arc_through(p(0.0, 0.0, -1.0), p(1.0, 0.0, 0.0), p(0.0, 0.0, 1.0)).unwrap(),
    )
}

/// Parameters that cover the domain, its sides included.
fn lattice(surface: &NurbsSurface) -> Vec<(f64, f64)> {
    let [us, vs] = batten_surfaces::Direction::BOTH.map(|direction| {
        let (low, high) = surface.domain(direction);
        [0.0, 0.13, 0.25, 0.5, 0.81, 1.0].map(|t| low * (1.0 - t) + high * t)
    });
    us.iter().flat_map(|&u| vs.map(|v| (u, v))).collect()
}
