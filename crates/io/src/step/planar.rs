//! Flat faces, as a plane and the loops on it.

use batten_curves::NurbsCurve;
use batten_surfaces::Shell;
use nalgebra::{Point3, Vector3};

use super::ACCURACY;
use super::trace::samples;
use crate::brep::OutwardFace;

/// Rounding of a coordinate, relative to itself.
const ROUNDING: f64 = 16.0 * f64::EPSILON;

/// An edge, and whether a walk runs with it.
pub(super) type Step = (usize, bool);

/// A face on a plane whose normal points outward.
pub(super) struct PlanarFace {
    pub origin: Point3<f64>,
    pub normal: Vector3<f64>,
    /// The outer loop first.
    pub loops: Vec<Vec<Step>>,
}

impl PlanarFace {
    /// `None` unless the face is flat, and is one region of its plane.
    pub fn new(shell: &Shell, face: &OutwardFace) -> Option<Self> {
        let points = face.surface.points();
        let (origin, normal) = (points[0], spanned_normal(points)?);
        let allowed = ACCURACY * shell.tolerance() + ROUNDING * origin.coords.amax();
        if points.iter().any(|point| (point - origin).dot(&normal).abs() > allowed) {
            return None;
        }
        let area = |walk: &Vec<Step>| {
            let swept = |&(edge, forward): &Step| {
                let area = swept_area(shell.edges()[edge].curve(), &origin).dot(&normal);
                if forward { area } else { -area }
            };
            walk.iter().map(swept).sum::<f64>()
        };
        let mut loops: Vec<_> =
            without_seams(face).into_iter().map(|walk| (area(&walk), walk)).collect();
        loops.sort_by(|a, b| b.0.abs().total_cmp(&a.0.abs()));
        let ((outer, _), holes) = loops.split_first()?;
        let normal = normal * outer.signum();
        let is_one_region = *outer != 0.0 && holes.iter().all(|hole| hole.0 * outer < 0.0);
        is_one_region.then(|| Self {
            origin,
            normal,
            loops: loops.into_iter().map(|l| l.1).collect(),
        })
    }
}

/// The normal of a wide triangle on the points.
fn spanned_normal(points: &[Point3<f64>]) -> Option<Vector3<f64>> {
    let longer = |a: &Vector3<f64>, b: &Vector3<f64>| a.norm_squared().total_cmp(&b.norm_squared());
    let arms = points.iter().map(|point| point - points[0]);
    let longest = arms.clone().max_by(longer)?;
    arms.map(|arm| longest.cross(&arm)).max_by(longer)?.try_normalize(0.0)
}

/// A disc or a ring made by revolving has a seam and perhaps a pole, which a plane has no use for.
fn without_seams(face: &OutwardFace) -> Vec<Vec<Step>> {
    let mut loops = Vec::new();
    for walk in &face.loops {
        // What lies between the two uses of a seam is a loop of its own.
        let mut open: Vec<Step> = Vec::new();
        for (edge, forward) in walk.iter().filter_map(|step| Some((step.edge()?, step.forward))) {
            match open.iter().rposition(|&step| step == (edge, !forward)) {
                Some(seam) => loops.push(open.drain(seam..).skip(1).collect()),
                None => open.push((edge, forward)),
            }
        }
        loops.push(open);
    }
    loops.retain(|walk| !walk.is_empty());
    loops
}

/// Roughly the area that the line from `origin` sweeps along a curve, as a vector.
fn swept_area(curve: &NurbsCurve<3>, origin: &Point3<f64>) -> Vector3<f64> {
    const STEPS_PER_DEGREE: usize = 16;
    let arms: Vec<_> = samples(curve, STEPS_PER_DEGREE * (curve.degree() - 1) + 1)
        .map(|t| curve.point(t) - origin)
        .collect();
    arms.windows(2).map(|pair| pair[0].cross(&pair[1]) / 2.0).sum()
}
