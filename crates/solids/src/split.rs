//! Cutting shells into pieces.

use batten_curves::{Bounds, NurbsCurve};
use batten_mesh::Progress;
use batten_surfaces::{Face, NurbsSurface, Shell, extrude};
use nalgebra::{Point3, Vector3};

use crate::boolean::{Kept, Operands, Side, combine};
use crate::error::Result;
use crate::imprint::{Drawn, Imprint, Region};
use crate::section::plane_over;
use crate::{Operation, SolidError};
use batten_surfaces::kernel::IndexedFace;

/// The pieces of a shell, each with its cavities; none if it is empty. See
/// [`Shell::bodies`] for which piece is a cavity of which.
pub fn solids(shell: &Shell) -> Result<Vec<Shell>> {
    let bodies = shell.bodies();
    if let [_] = bodies[..] {
        return Ok(vec![shell.clone()]);
    }
    let faces = bodies.iter().map(|body| [body.outer(), &body.cavities().concat()].concat());
    faces.map(|faces| Ok(shell.subset(&faces)?)).collect()
}

/// A box that holds all of some bounds that lies behind a plane, unless nothing does.
pub(crate) fn half_space(
    bounds: Bounds<3>,
    origin: Point3<f64>,
    normal: Vector3<f64>,
) -> Result<Option<Shell>> {
    let (frame, half) = plane_over(bounds, origin, normal)?;
    let height = (frame.origin() - bounds.centre()).dot(&frame.z()).min(half);
    let top = if height < half { frame.origin() } else { bounds.centre() + frame.z() * half };
    let corners = [[-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0], [1.0, 1.0]];
    let lid = corners.map(|[x, y]| top + (frame.x() * x + frame.y() * y) * half);
    let lid = Face::new(NurbsSurface::bezier(2, lid.to_vec())?);
    Ok((height > -half).then(|| extrude(&lid, frame.z() * -(height + 2.0 * half))).transpose()?)
}

pub(crate) fn cut(
    shell: &Shell,
    origin: Point3<f64>,
    normal: Vector3<f64>,
    progress: &Progress,
) -> Result<Shell> {
    let behind =
        (!shell.is_empty()).then(|| half_space(shell.control_bounds().into(), origin, normal));
    let Some(behind) = behind.transpose()?.flatten() else { return Ok(Shell::empty()) };
    if shell.is_closed() {
        return combine(Operation::Intersection, &[shell, &behind], progress);
    }
    let operands = Operands::new(shell, &[&behind])?;
    operands.imprinted(Drawn::Faces, progress, |imprint| {
        let regions = imprint.all_regions(operands.boundary)?;
        let sides =
            imprint.classify(&regions, &|_, point| behind.encloses(point, imprint.tolerance))?;
        let kept = regions.iter().zip(sides).filter(|(_, side)| *side != Side::Outside);
        let kept: Vec<_> = kept.map(|(region, _)| Kept { region, is_flipped: false }).collect();
        imprint.assemble(&kept, false)
    })
}

pub(crate) fn split(shell: &Shell, other: &Shell, progress: &Progress) -> Result<Vec<Shell>> {
    if shell.is_empty() || other.is_empty() {
        return solids(shell);
    }
    let operands = Operands::new(shell, &[other])?;
    if !shell.is_closed() {
        return operands
            .imprinted(Drawn::Faces, progress, |imprint| imprint.sheets(operands.boundary));
    }
    let halves = operands.imprinted(Drawn::Faces, progress, |imprint| {
        let regions = imprint.all_regions(imprint.shell.faces().len())?;
        let encloses = |operand: usize, point| match operands.shells[operand].is_closed() {
            true => operands.shells[operand].encloses(point, imprint.tolerance),
            false => is_behind(other, point),
        };
        let sides = imprint.classify(&regions, &encloses)?;
        let half = |operation: Operation| {
            let kept = regions.iter().zip(&sides).filter_map(|(region, &side)| {
                Some(Kept {
                    region,
                    is_flipped: operation.keeps(imprint.side_of(region.face), side)?,
                })
            });
            imprint.assemble(&kept.collect::<Vec<_>>(), true)
        };
        Ok([half(Operation::Intersection)?, half(Operation::Difference)?])
    });
    match halves {
        Ok([inside, outside]) => Ok([solids(&inside)?, solids(&outside)?].concat()),
        Err(SolidError::Unresolved { point, .. }) if !other.is_closed() => {
            Err(SolidError::NotThrough { point })
        }
        Err(error) => Err(error),
    }
}

/// Whether a point is behind the nearest face of a sheet.
fn is_behind(sheet: &Shell, point: Point3<f64>) -> Option<bool> {
    let found = sheet.closest_point(point).ok().filter(|it| it.distance() > sheet.tolerance())?;
    let foot = IndexedFace::new(sheet, found.face()).find_foot(&found.point(), sheet.tolerance());
    Some((point - found.point()).dot(&foot.normal) < 0.0)
}

pub(crate) fn split_along(
    shell: &Shell,
    curves: &[NurbsCurve<3>],
    progress: &Progress,
) -> Result<Vec<Shell>> {
    if shell.is_empty() {
        return Ok(Vec::new());
    }
    let (operands, curves) =
        (Operands::new(shell, &[])?, cut_at_crossings(curves, shell.resolution())?);
    operands.imprinted(Drawn::Curves(&curves), progress, |imprint| {
        let parts = imprint.parts[imprint.shell.edges().len()..].iter().flatten();
        match parts.map(|part| &imprint.pieces[part.piece]).find(|piece| !piece.is_shared) {
            Some(piece) => Err(SolidError::OffShell { point: piece.point(0.5) }),
            None => imprint.sheets(operands.boundary),
        }
    })
}

/// The smooth pieces of some curves between the places where they meet each other.
fn cut_at_crossings(curves: &[NurbsCurve<3>], tolerance: f64) -> Result<Vec<NurbsCurve<3>>> {
    let mut cuts: Vec<Vec<f64>> = curves.iter().map(NurbsCurve::corners).collect();
    for (a, b) in (0..curves.len()).flat_map(|b| (0..b).map(move |a| (a, b))) {
        for hit in curves[a].intersections(&curves[b], tolerance)? {
            cuts[a].push(hit.parameters().0);
            cuts[b].push(hit.parameters().1);
        }
    }
    let mut pieces = Vec::new();
    for (curve, mut cuts) in curves.iter().zip(cuts) {
        cuts.extend(<[f64; 2]>::from(curve.domain()));
        cuts.sort_by(f64::total_cmp);
        for range in cuts.windows(2).filter(|range| range[0] < range[1]) {
            let piece = curve.segment(range[0], range[1])?;
            pieces.extend((Bounds::of(piece.points()).diagonal() > tolerance).then_some(piece));
        }
    }
    Ok(pieces)
}

impl Imprint<'_> {
    /// The sheets into which the first so many faces fall.
    fn sheets(&self, faces: usize) -> Result<Vec<Shell>> {
        let regions: Vec<Region> = self.all_regions(faces)?;
        let sheet = |group: Vec<usize>| {
            let kept =
                group.into_iter().map(|index| Kept { region: &regions[index], is_flipped: false });
            self.assemble(&kept.collect::<Vec<_>>(), false)
        };
        self.groups(&regions).into_iter().map(sheet).collect()
    }
}
