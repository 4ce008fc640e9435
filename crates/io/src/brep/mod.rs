//! Shells as CAD kernels want them: connected bodies of smooth faces.

mod creases;
mod outward;
mod voids;

use std::borrow::Cow;

use batten_surfaces::{Direction, Face, Model, Shell};
use rayon::prelude::*;

pub(crate) use self::creases::{CREASE_ANGLE, halfway};
pub(crate) use self::outward::{EdgeUse, OutwardFace};
use crate::content::Content;
use crate::error::{Result, Warnings};
use crate::units::Units;

/// The shortest length that Open CASCADE tells from zero, in millimetres. Other kernels are coarser.
const KERNEL_RESOLUTION: f64 = 1e-7;
/// The highest degree that Open CASCADE and ACIS take.
const KERNEL_DEGREE: usize = 25;
/// A model must be this many times a kernel's resolution for its details to survive.
const SMALLEST_MODEL: f64 = 1e4;

/// A connected shell and, if it is closed, the cavities in it. All face outward.
pub(crate) struct Body<'a> {
    pub shell: Cow<'a, Shell>,
    pub voids: Vec<Cow<'a, Shell>>,
}

/// The solids and sheets of a shell, with faces cut along their creases.
pub(crate) fn bodies(shell: &Shell) -> Result<Vec<Body<'_>>> {
    let groups = connected_faces(shell);
    let pieces = match groups.len() {
        1 => vec![Cow::Borrowed(shell)],
        _ => {
            let sew = |group: &Vec<usize>| {
                let faces = group.iter().map(|&face| shell.faces()[face].clone());
                Ok(Cow::Owned(Shell::sew_within(faces, shell.tolerance())?))
            };
            groups.par_iter().map(sew).collect::<Result<_>>()?
        }
    };
    voids::nest(pieces.into_par_iter().map(smooth_faced).collect::<Result<_>>()?)
}

/// The shell sewn again from the smooth pieces of its faces, unless that would open it.
fn smooth_faced(shell: Cow<Shell>) -> Result<Cow<Shell>> {
    let faces = (0..shell.faces().len()).into_par_iter();
    let pieces = faces.map(|face| creases::smooth_pieces(&shell, face));
    let pieces: Vec<_> = pieces.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect();
    if pieces.is_empty() || pieces.iter().all(|piece| matches!(piece, Cow::Borrowed(_))) {
        return Ok(shell);
    }
    let cut = Shell::sew_within(pieces.into_iter().map(Cow::into_owned), shell.tolerance())?;
    Ok(if shell.is_closed() && !cut.is_closed() { shell } else { Cow::Owned(cut) })
}

/// Groups the faces that can be reached from each other over edges with just two faces.
fn connected_faces(shell: &Shell) -> Vec<Vec<usize>> {
    let edges_of = |face: usize| shell.boundaries()[face].iter().filter_map(|coedge| coedge.edge());
    let uses = shell.edge_uses();
    let (mut groups, mut seen) = (Vec::new(), vec![false; shell.faces().len()]);
    for seed in 0..seen.len() {
        let (mut group, mut pending) = (Vec::new(), vec![seed]);
        while let Some(face) = pending.pop() {
            if !std::mem::replace(&mut seen[face], true) {
                group.push(face);
                let shared = edges_of(face).map(|edge| &uses[edge]).filter(|uses| uses.len() == 2);
                pending.extend(shared.flatten().map(|&(face, _)| face));
            }
        }
        group.sort_unstable();
        groups.extend((!group.is_empty()).then_some(group));
    }
    groups
}

/// The shortest length that a kernel tells from zero, in the model's units.
pub(crate) fn resolution(units: Units) -> f64 {
    KERNEL_RESOLUTION / units.millimetres()
}

/// Warns of what is valid in the file but past what kernels take.
pub(crate) fn warn_of_limits(content: &Content, units: Units, warnings: &mut Warnings) {
    let shells = content.model().into_iter().flat_map(Model::parts).map(|part| part.shell());
    let surfaces = shells.clone().flat_map(Shell::faces).map(Face::surface);
    let degrees = surfaces.flat_map(|surface| Direction::BOTH.map(|d| surface.degree(d)));
    if degrees.chain(content.curves().iter().map(|curve| curve.degree())).any(|d| d > KERNEL_DEGREE)
    {
        warnings.add(format!("many CAD programs refuse a degree above {KERNEL_DEGREE}"));
    }
    let mut sizes = shells.map(Shell::control_bounds).map(|[low, high]| (high - low).norm());
    if let Some(size) = sizes.find(|&size| size < SMALLEST_MODEL * resolution(units)) {
        warnings.add(format!(
            "a part is {size:.1e} {units} across, too small for CAD programs; scale it or give it larger units"
        ));
    }
}
