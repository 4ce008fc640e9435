//! From shells to the parts of a model.

use batten_curves::Bounds;
use batten_surfaces::{ModelPart, Shell};

use super::Rgb;
use crate::error::Result;

/// Loose faces are always sewn within this share of their size,
const USUAL_GAP: f64 = 3e-5;
/// and within these if that closes them. More would join what is meant to be apart.
const WIDE_GAPS: [f64; 2] = [2e-4, 1e-3];

/// One shell of several, whose file states that they meet within `uncertainty`.
pub(crate) fn sewn(shells: Vec<Shell>, uncertainty: f64) -> Result<Shell> {
    let size = shells.iter().flat_map(Shell::control_bounds).collect::<Bounds<3>>().diagonal();
    let tolerance = uncertainty.min(WIDE_GAPS[1] * size).max(USUAL_GAP * size);
    let shell = Shell::joined(shells, Some(tolerance))?;
    for wider in WIDE_GAPS.map(|share| share * size) {
        if !shell.is_closed() && wider > tolerance {
            let looser = shell.clone().sewn(wider)?;
            if looser.is_closed() {
                return Ok(looser);
            }
        }
    }
    Ok(shell)
}

/// A colour that all the faces have is the part's, rather than `colour`.
pub(crate) fn part(name: &str, shell: Shell, colour: Option<Rgb>) -> ModelPart {
    let mut colours = shell.faces().iter().map(|face| face.colour());
    let first = colours.next().flatten();
    let colour = first.filter(|_| colours.all(|other| other == first)).or(colour);
    colour.into_iter().fold(ModelPart::new(name, shell), ModelPart::with_colour)
}
