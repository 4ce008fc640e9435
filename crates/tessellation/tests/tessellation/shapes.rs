//! Surfaces with known answers, and random ones.

use batten_curves::{KnotVector, NurbsCurve};
use batten_surfaces::{Axis, Direction, NurbsSurface, ruled};
use nalgebra::Point3;
use proptest::prelude::*;

pub fn p(x: f64, y: f64, z: f64) -> Point3<f64> {
    Point3::new(x, y, z)
}

/// A profile of (radius, height) turned about the z axis.
pub fn revolved(profile: &NurbsCurve<2>) -> NurbsSurface {
    let upright = profile.mapped(|at| p(at.x, 0.0, at.y)).unwrap();
    NurbsSurface::revolution(&upright, Axis::Z, std::f64::consts::TAU).unwrap()
}

pub fn turned_polyline(profile: &[[f64; 2]]) -> NurbsSurface {
    let points = profile.iter().map(|&point| point.into()).collect();
    revolved(&NurbsCurve::new(KnotVector::clamped(1, profile.len()).unwrap(), points).unwrap())
}

pub fn sphere() -> NurbsSurface {
    revolved(
        &NurbsCurve::arc_through([0.0, -1.0].into(), [1.0, 0.0].into(), [0.0, 1.0].into()).unwrap(),
    )
}

pub fn torus() -> NurbsSurface {
    revolved(&NurbsCurve::circle([1.0, 0.0].into(), 0.3).unwrap())
}

/// A cylinder of radius 1 and height 2 as one surface, with two creases and two poles.
pub fn can() -> NurbsSurface {
    turned_polyline(&[[0.0, 0.0], [1.0, 0.0], [1.0, 2.0], [0.0, 2.0]])
}

/// A torus with no repeated knots, so that nothing but its seams cuts it.
pub fn ring() -> NurbsSurface {
    let round = NurbsCurve::periodic(
        3,
        &[[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0]].map(Into::into),
    )
    .unwrap();
    let loop_points: &[nalgebra::Point2<f64>] = round.points();
    let points = loop_points
        .iter()
        .flat_map(|b| loop_points.iter().map(|a| p(a.x * (2.0 + b.x), a.y * (2.0 + b.x), b.y)));
    NurbsSurface::new(round.knots().clone(), round.knots().clone(), points.collect()).unwrap()
}

/// Two patches that share all four sides.
pub fn pillow() -> Vec<NurbsSurface> {
    let half = |height| {
        let net = (0..9)
            .map(|k| p(f64::from(k % 3), f64::from(k / 3), if k == 4 { height } else { 0.0 }));
        NurbsSurface::bezier(3, net.collect()).unwrap()
    };
    vec![half(1.0), half(-1.0)]
}

/// A hemisphere cut in unequal parts, over a cone whose rim has other knots and another seam.
pub fn top() -> Vec<NurbsSurface> {
    let (low, high) = sphere().domain(Direction::V);
    let dome = sphere().segment(Direction::V, (low + high) / 2.0, high).unwrap();
    let (left, right) = dome.split(Direction::U, 0.37 * dome.domain(Direction::U).1).unwrap();
    let rim = NurbsCurve::arc(p(0.0, 0.0, 0.0), 1.0, 0.7, std::f64::consts::TAU).unwrap();
    let tip = NurbsCurve::new(KnotVector::bezier(1).unwrap(), vec![p(0.0, 0.0, -1.0); 2]).unwrap();
    vec![left.transposed(), right.elevated(Direction::U, 1).unwrap(), ruled(&tip, &rim).unwrap()]
}

prop_compose! {
    /// Uneven, sometimes repeated, clamped or not.
    fn knots()(degree in 1..=5usize, spans in 1..=4usize)(
        steps in prop::collection::vec((-2.0..0.0f64, 0..6), 2 * degree + spans + 1),
        degree in Just(degree), clamped in any::<bool>(), start in -5.0..5.0f64,
    ) -> KnotVector {
        let (mut knot, mut repeats, last) = (start, 1, steps.len() - 1 - degree);
        let knots = steps.iter().enumerate().map(|(k, &(power, chance))| {
            let outer = k <= degree || k > last;
            let repeat = if outer { clamped } else { chance == 0 && repeats < degree && k > degree + 1 && k < last };
            repeats = if repeat { repeats + 1 } else { 1 };
            knot += if repeat { 0.0 } else { 10f64.powf(power) };
            knot
        });
        KnotVector::new(degree, knots.collect()).unwrap()
    }
}

prop_compose! {
    /// A rational surface about one unit wide, from gently rolling to tangled, times `scale`.
    pub fn random_surface(scale: f64)(u in knots(), v in knots())(
        noise in prop::collection::vec(prop::array::uniform4(-1.0..1.0f64), u.point_count() * v.point_count()),
        u in Just(u), v in Just(v), tangle in prop::sample::select(&[0.0, 0.1, 1.0][..]), spread in 0.0..1.0f64,
    ) -> NurbsSurface {
        let [in_u, in_v] = [u.point_count(), v.point_count()];
        let net = noise.iter().enumerate().map(|(k, [x, y, z, w])| {
            let (s, t) = ((k % in_u) as f64 / in_u as f64, (k / in_u) as f64 / in_v as f64);
            (p(s + tangle * x, t + tangle * y, 0.4 * z) * scale, 10f64.powf(spread * w))
        });
        let (points, weights) = net.unzip();
        NurbsSurface::rational(u, v, points, weights).unwrap()
    }
}
