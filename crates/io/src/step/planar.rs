//! Flat faces, as a plane and the loops on it.

use batten_curves::NurbsCurve;
use batten_surfaces::{AnalyticSurface, Placement};
use nalgebra::{Point3, Vector3};

use super::face::{AnalyticFace, Step};
use crate::brep::OutwardFace;

/// The face on a plane whose normal points outward, unless it is not one region of that plane.
pub(super) fn face(face: &OutwardFace, plane: &Placement) -> Option<AnalyticFace> {
    let area = |walk: &Vec<Step>| {
        let swept = |step: &Step| {
            let curve = face.shell.edges()[step.edge].curve();
            let area = swept_area(curve, &plane.origin()).dot(&plane.z());
            if step.forward { area } else { -area }
        };
        walk.iter().map(swept).sum::<f64>()
    };
    let mut loops: Vec<_> =
        without_seams(face).into_iter().map(|walk| (area(&walk), walk)).collect();
    loops.sort_by(|a, b| b.0.abs().total_cmp(&a.0.abs()));
    let ((outer, _), holes) = loops.split_first()?;
    if *outer == 0.0 || holes.iter().any(|hole| hole.0 * outer >= 0.0) {
        return None;
    }
    let placement = Placement::new(plane.origin(), plane.z() * outer.signum(), plane.x()).ok()?;
    let loops = loops.into_iter().map(|(_, walk)| walk).collect();
    Some(AnalyticFace { surface: AnalyticSurface::Plane { placement }, same_sense: true, loops })
}

/// A disc or a ring made by revolving has a seam and perhaps a pole, which a plane has no use for.
fn without_seams(face: &OutwardFace) -> Vec<Vec<Step>> {
    let mut loops = Vec::new();
    for walk in &face.loops {
        // What lies between the two uses of a seam is a loop of its own.
        let mut open: Vec<Step> = Vec::new();
        for (edge, forward) in walk.iter().filter_map(|step| Some((step.edge()?, step.forward))) {
            match open.iter().rposition(|step| step.edge == edge && step.forward != forward) {
                Some(seam) => loops.push(open.drain(seam..).skip(1).collect()),
                None => open.push(Step { edge, forward, pcurve: None }),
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
    let steps = curve.knots().steps(STEPS_PER_DEGREE * (curve.degree() - 1) + 1);
    let arms: Vec<_> = steps.into_iter().map(|t| curve.point(t) - origin).collect();
    arms.windows(2).map(|pair| pair[0].cross(&pair[1]) / 2.0).sum()
}
