//! The curves and points that shells have in common with planes, curves and each other.

use batten_curves::{Bounds, NurbsCurve};
use batten_mesh::Progress;
use batten_surfaces::{Face, NurbsSurface, Placement, Shell};
use nalgebra::{Point3, Vector3};

use crate::boolean::{Operands, joined};
use crate::error::Result;
use crate::imprint::Drawn;
use crate::imprint::Imprint;
use batten_surfaces::kernel::IndexedFace;

/// A plane reaches this many times a shape's size from its middle.
const OVERHANG: f64 = 0.77;

/// A point that a curve has in common with a shell.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CurveHit {
    parameter: f64,
    point: Point3<f64>,
    face: usize,
}

impl CurveHit {
    /// The curve's parameter.
    pub fn parameter(&self) -> f64 {
        self.parameter
    }

    /// The point of the curve.
    pub fn point(&self) -> Point3<f64> {
        self.point
    }

    /// The face. On an edge it is the first of those that meet there.
    pub fn face(&self) -> usize {
        self.face
    }
}

/// Where a curve crosses or touches a shell, in order along it. A part that lies on the shell gives
/// its ends, and the points at which it crosses edges.
pub fn curve_intersections(curve: &NurbsCurve<3>, shell: &Shell) -> Vec<CurveHit> {
    let (curve, mut hits) = (curve.clamped(), Vec::new());
    let bounds = Bounds::of(curve.points());
    let tolerance = (shell.resolution() / 10.0).max(bounds.accuracy());
    for face in 0..shell.faces().len() {
        if IndexedFace::bounds_of(shell, face).grown(tolerance).overlaps(&bounds) {
            let found = IndexedFace::new(shell, face).contacts(&curve, tolerance).parameters;
            hits.extend(found.into_iter().map(|t| CurveHit {
                parameter: t,
                point: curve.point(t),
                face,
            }));
        }
    }
    hits.sort_by(|a, b| a.parameter.total_cmp(&b.parameter));
    let is_same = |a: &CurveHit, b: &CurveHit| {
        let middle = curve.point(a.parameter.midpoint(b.parameter));
        [b.point, middle].iter().all(|point| (point - a.point).norm() <= shell.tolerance())
    };
    let mut hits: Vec<_> = hits
        .chunk_by(is_same)
        .filter_map(|same| same.iter().copied().min_by_key(|it| it.face))
        .collect();
    if let [first, .., last] = hits[..]
        && curve.is_closed()
        && (first.point - last.point).norm() <= shell.tolerance()
    {
        hits.pop();
    }
    hits
}

/// A frame on a plane, at the point that is nearest to the middle of some bounds, and the half-width
/// of a square there that reaches past them.
pub(crate) fn plane_over(
    bounds: Bounds<3>,
    origin: Point3<f64>,
    normal: Vector3<f64>,
) -> Result<(Placement, f64)> {
    let z = Placement::new(origin, normal, Vector3::zeros())?.z();
    let centre = bounds.centre() + z * (origin - bounds.centre()).dot(&z);
    Ok((Placement::new(centre, z, Vector3::zeros())?, OVERHANG * bounds.diagonal()))
}

pub(crate) fn section(
    shell: &Shell,
    origin: Point3<f64>,
    normal: Vector3<f64>,
    progress: &Progress,
) -> Result<Vec<NurbsCurve<3>>> {
    if shell.is_empty() {
        return Ok(Vec::new());
    }
    let (frame, half) = plane_over(shell.control_bounds().into(), origin, normal)?;
    let corners = [[-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0], [1.0, 1.0]];
    let corners = corners.map(|[x, y]| frame.origin() + (frame.x() * x + frame.y() * y) * half);
    let plane = Shell::sew([Face::new(NurbsSurface::bezier(2, corners.to_vec())?)])?;
    intersections(&plane, shell, progress)
}

pub(crate) fn intersections(
    shell: &Shell,
    other: &Shell,
    progress: &Progress,
) -> Result<Vec<NurbsCurve<3>>> {
    if shell.is_empty() || other.is_empty() {
        return Ok(Vec::new());
    }
    Operands::new(shell, &[other])?
        .imprinted(Drawn::Faces, progress, |imprint| imprint.shared_curves())
}

impl Imprint<'_> {
    /// The pieces that are on both operands, joined wherever just two meet.
    fn shared_curves(&self) -> Result<Vec<NurbsCurve<3>>> {
        let mut is_left: Vec<bool> = self.pieces.iter().map(|piece| piece.is_shared).collect();
        // Where both operands have an area in common, its seams are no part of its outline.
        for (edge, uses) in self.shell.edge_uses().into_iter().enumerate() {
            if uses.len() == 2 && uses.iter().all(|&(face, _)| !self.coincident[face].is_empty()) {
                self.parts[edge].iter().for_each(|part| is_left[part.piece] = false);
            }
        }
        let (mut leaving, mut crosses) =
            (vec![Vec::new(); self.vertices.len()], vec![false; is_left.len()]);
        self.inner.iter().flatten().for_each(|it| crosses[it.piece] |= it.is_left_inside.is_some());
        for piece in (0..is_left.len()).filter(|&piece| is_left[piece]) {
            (0..2).for_each(|end| leaving[self.pieces[piece].ends[end]].push((piece, end == 0)));
        }
        let mut starts = Vec::from_iter(0..leaving.len());
        starts.sort_by_key(|&vertex| leaving[vertex].len() == 2);
        let mut curves = Vec::new();
        for &first in starts.iter().flat_map(|&vertex| &leaving[vertex]) {
            let (mut chain, mut step, mut is_forward) = (Vec::new(), Some(first), true);
            while let Some((index, forward)) =
                step.filter(|&(it, _)| std::mem::take(&mut is_left[it]))
            {
                let piece = &self.pieces[index];
                chain.push(if forward {
                    piece.curve.clone().into_owned()
                } else {
                    piece.curve.reversed()
                });
                is_forward = if crosses[index] { forward } else { is_forward };
                let onward = &leaving[piece.ends[usize::from(forward)]];
                step = onward.iter().copied().find(|next| next.0 != index && onward.len() == 2);
            }
            if !chain.is_empty() {
                let curve = joined(&chain)?;
                curves.push(if is_forward { curve } else { curve.reversed() });
            }
        }
        Ok(curves)
    }
}
