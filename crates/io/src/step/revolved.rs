//! Faces on cylinders, cones, spheres and tori.
//!
//! A reader projects the edges onto such a surface in closed form, so only a seam gets pcurves: two
//! lines, a turn apart. A face that kernels would not take in this form leaves as a spline: one
//! whose seam is no parameter line, that lies on both nappes of a cone, or on a torus reaches the
//! axis or lies inside the tube's other side.

use std::collections::HashMap;
use std::f64::consts::{PI, TAU};

use batten_curves::NurbsCurve;
use batten_surfaces::{AnalyticCurve, AnalyticSurface, Direction, Face, Placement};
use nalgebra::{Point2, Point3, Vector2, Vector3};

use super::edges::Edges;
use super::face::{AnalyticFace, Step};
use crate::brep::OutwardFace;

/// Angles this close, in radians, are the same.
const SAME_ANGLE: f64 = 1e-7;
/// Steps in each span between the points that stand for a face's border.
const SAMPLES: usize = 4;

pub(super) fn face(
    face: &OutwardFace,
    edges: &Edges,
    surface: &AnalyticSurface,
) -> Option<AnalyticFace> {
    let mut uses = HashMap::<usize, usize>::new();
    let steps = || face.loops.iter().flatten();
    steps().filter_map(|step| step.edge()).for_each(|edge| *uses.entry(edge).or_default() += 1);
    let curves = steps().filter_map(|step| Some(face.shell.edges()[step.edge()?].curve()));
    let border: Vec<_> = curves
        .flat_map(|curve| curve.knots().steps(SAMPLES).into_iter().map(|t| curve.point(t)))
        .collect();
    let reach = face.shell.tolerance();

    let surface = match *surface {
        AnalyticSurface::Cone { placement, radius, half_angle } => {
            widening_cone(&placement, radius, half_angle, &border, reach)?
        }
        AnalyticSurface::Sphere { placement, radius } if uses.values().all(|&count| count == 1) => {
            let placement = clear_of(&placement, face.face(), &border).unwrap_or(placement);
            AnalyticSurface::Sphere { placement, radius }
        }
        AnalyticSurface::Torus { major_radius, .. }
            if major_radius <= reach || steps().any(|step| step.edge().is_none()) =>
        {
            return None;
        }
        other => other,
    };
    let (point, normal) = inner_point(face.face())?;
    let same_sense = surface.normal_near(&point).dot(&normal) > 0.0;

    let mut loops = Vec::new();
    for walk in &face.loops {
        let mut steps = Vec::new();
        for (edge, forward) in walk.iter().filter_map(|step| Some((step.edge()?, step.forward))) {
            let pcurve = if uses[&edge] > 1 {
                let (curve, analytic) = (face.shell.edges()[edge].curve(), edges.analytic(edge)?);
                Some(seam(&surface, analytic, analytic.range(curve), forward == same_sense, reach)?)
            } else {
                None
            };
            steps.push(Step { edge, forward, pcurve });
        }
        loops.extend((!steps.is_empty()).then_some(steps));
    }
    Some(AnalyticFace { surface, same_sense, loops })
}

/// A point of the face's surface, away from its poles, with the outward normal.
fn inner_point(face: &Face) -> Option<(Point3<f64>, Vector3<f64>)> {
    let surface = face.surface();
    let [u, v] = Direction::BOTH.map(|way| surface.domain(way)).map(|(a, b)| a.midpoint(b));
    let normal = surface.normal(u, v)?;
    Some((surface.point(u, v), if face.is_reversed() { -normal } else { normal }))
}

/// The nappe that the border is on, as STEP wants it: widening along z from a radius of 0 or more.
fn widening_cone(
    frame: &Placement,
    radius: f64,
    half_angle: f64,
    border: &[Point3<f64>],
    reach: f64,
) -> Option<AnalyticSurface> {
    let apex = frame.origin() - frame.z() * (radius / half_angle.tan());
    let heights = border.iter().map(|point| (point - apex).dot(&frame.z()));
    let (low, high) = heights.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), height| {
        (low.min(height), high.max(height))
    });
    let (axis, near, far) =
        if high > -low { (frame.z(), low, high) } else { (-frame.z(), -high, -low) };
    // The wide end gives the frame, since the apex of a slight taper is far away.
    let (placement, half_angle) =
        (Placement::new(apex + axis * far, axis, frame.x()), half_angle.abs());
    let radius = far * half_angle.tan();
    (near >= -reach).then_some(AnalyticSurface::Cone {
        placement: placement.ok()?,
        radius,
        half_angle,
    })
}

/// A frame whose poles and seam are clear of a face that lies within a hemisphere.
fn clear_of(frame: &Placement, face: &Face, border: &[Point3<f64>]) -> Option<Placement> {
    let arms = || border.iter().map(|point| (point - frame.origin()).normalize());
    let middle = arms().sum::<Vector3<f64>>().try_normalize(SAME_ANGLE)?;
    let is_within = arms().all(|arm| arm.dot(&middle) > SAME_ANGLE)
        && (inner_point(face)?.0 - frame.origin()).dot(&middle) > 0.0;
    let across = Placement::new(frame.origin(), middle, frame.z()).ok()?.x();
    Placement::new(frame.origin(), across, -middle).ok().filter(|_| is_within)
}

/// The pcurve of one use of a seam, which has the face on its left in (u, v) if `to_the_left`.
fn seam(
    surface: &AnalyticSurface,
    curve: &AnalyticCurve,
    (from, to): (f64, f64),
    to_the_left: bool,
    reach: f64,
) -> Option<NurbsCurve<2>> {
    // A seam may end at a pole, which has no u, so its ends are found from two points inside.
    let at = |share: f64| from + (to - from) * share;
    let [first, second] = [0.375, 0.625].map(|share| {
        let (u, v) = surface.parameters(&curve.point(at(share)));
        Point2::new(u, v)
    });
    let is_angle = [true, matches!(surface, AnalyticSurface::Torus { .. })];
    let mut step = second - first;
    for k in (0..2).filter(|&k| is_angle[k]) {
        step[k] = (step[k] + PI).rem_euclid(TAU) - PI;
    }
    let level = (0..2).find(|&k| is_angle[k] && step[k].abs() <= SAME_ANGLE)?;
    step[level] = 0.0;
    let mut ends = [first - step * 1.5, first + step * 2.5];
    let misses = |end: &Point2<f64>, t: f64| (surface.point(end.x, end.y) - curve.point(t)).norm();
    if misses(&ends[0], from).max(misses(&ends[1], to)) > reach {
        return None;
    }

    let mut shift = Vector2::zeros();
    for k in (0..2).filter(|&k| is_angle[k]) {
        shift[k] = -TAU * ((ends[0][k].min(ends[1][k]) + SAME_ANGLE) / TAU).floor();
    }
    let left = Vector2::new(-step.y, step.x);
    if (left[level] < 0.0) == to_the_left {
        shift[level] += TAU;
    }
    ends.iter_mut().for_each(|end| *end += shift);
    NurbsCurve::line(ends[0], ends[1]).and_then(|line| line.with_domain(from, to)).ok()
}
