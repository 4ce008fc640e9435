//! The range of a file's vertex colours, which OBJ and PLY do not state.

use batten_mesh::Colour;

use crate::error::Warnings;

/// Marks a vertex to which the file gives no colour.
pub(crate) const UNPAINTED: Colour = Colour::rgb(f32::NAN, f32::NAN, f32::NAN);

/// Makes every channel run from 0 to 1, and what is [`UNPAINTED`] white.
///
/// Channels are taken to run to 255 if some reach 2, and most of those above 0 are above 1. A few
/// bright ones among fractions are only clamped.
pub(crate) fn bring_into_range(colours: &mut [Colour], warnings: &mut Warnings) {
    /// What passes the range by less than this is only rounding.
    const HALF_A_STEP: f32 = 0.5 / 255.0;

    let channels = || colours.iter().flat_map(|colour| [colour.r, colour.g, colour.b]);
    let above = |least: f32| channels().filter(|&channel| channel > least).count();
    let are_bytes = channels().any(|channel| channel >= 2.0) && 2 * above(1.0) > above(0.0);
    if are_bytes && channels().any(|channel| channel.fract() > 0.0) {
        warnings.add("took the vertex colours to run to 255, since most are above 1");
    }
    let full = if are_bytes { 255.0 } else { 1.0 };
    // Opacity may run to 1 beside channels that run to 255.
    let opaque = if colours.iter().any(|colour| colour.a >= 2.0) { full } else { 1.0 };
    let mut is_clamped = false;
    let mut scaled = |channel: f32, full: f32| {
        let share = if channel.is_nan() { 1.0 } else { channel / full };
        is_clamped |= (share - share.clamp(0.0, 1.0)).abs() > HALF_A_STEP;
        share.clamp(0.0, 1.0)
    };
    for colour in colours {
        let [r, g, b] = [colour.r, colour.g, colour.b].map(|channel| scaled(channel, full));
        // A vertex without an opacity of its own has 1.
        let a = if colour.a == 1.0 { 1.0 } else { scaled(colour.a, opaque) };
        *colour = Colour::rgba(r, g, b, a);
    }
    if is_clamped {
        warnings.add(format!("clamped vertex colours that lie outside 0 to {full}"));
    }
}
