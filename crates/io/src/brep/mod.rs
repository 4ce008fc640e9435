//! Shells as CAD kernels want them: connected bodies of smooth faces.

mod cuts;
mod outward;

use std::borrow::Cow;

use batten_surfaces::{Direction, Face, Model, Shell};
use rayon::prelude::*;

use self::cuts::cut_for_kernels;
pub(crate) use self::cuts::{CREASE_ANGLE, halfway};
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
    let piece = |faces: &[usize]| match faces.len() == shell.faces().len() {
        true => cut_for_kernels(Cow::Borrowed(shell)),
        false => cut_for_kernels(Cow::Owned(shell.subset(faces)?)),
    };
    let body = |body: &batten_surfaces::Body| {
        let voids = body.cavities().iter().map(|faces| piece(faces)).collect::<Result<_>>()?;
        Ok(Body { shell: piece(body.outer())?, voids })
    };
    shell.bodies().par_iter().map(body).collect()
}

/// The shortest length that a kernel tells from zero, in the model's units.
pub(crate) fn resolution(units: Units) -> f64 {
    KERNEL_RESOLUTION / units.millimetres()
}

/// Warns of what is valid in the file but past what kernels take.
pub(crate) fn warn_of_limits(content: &Content, units: Units, warnings: &mut Warnings) {
    let shells = content.model().into_iter().flat_map(Model::parts).map(|part| part.prototype());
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
