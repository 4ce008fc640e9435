//! Control points without the decimals that are only rounding, which makes files a seventh shorter.

use nalgebra::Vector3;

type Vector = Vector3<f64>;

/// A point moves by no more than these shares of the cage's size and of the tolerance,
const OF_SIZE: f64 = 1e-13;
const OF_TOLERANCE: f64 = 1e-8;
/// and of the way to its neighbours in the net, so that normals keep their digits.
const OF_LEG: f64 = 1e-10;

/// The power of ten whose inverse is the coarsest decimal that may be dropped.
pub(super) fn coarsest_scale(size: f64, tolerance: f64) -> f64 {
    10_f64.powf(-(OF_SIZE * size).min(OF_TOLERANCE * tolerance).log10().floor())
}

/// The points of a net that has rows of `width`, each rounded as far as its neighbours allow.
pub(super) fn shortened(
    net: &[Vector],
    width: usize,
    coarsest: f64,
) -> impl Iterator<Item = Vector> {
    /// Adding this leaves no fraction of anything that is less than a third of it.
    const WHOLE: f64 = 1.5 / f64::EPSILON;
    net.iter().enumerate().map(move |(k, point)| {
        let neighbours = [k.wrapping_sub(width), k.wrapping_sub(1), k + 1, k + width];
        let legs =
            neighbours.into_iter().filter_map(|other| Some((net.get(other)? - point).amax()));
        let (leg, mut scale) = (legs.fold(f64::INFINITY, f64::min), coarsest);
        let has_digits = |scale: f64| point.amax().max(1.0 / coarsest) * scale < WHOLE / 3.0;
        while scale * leg * OF_LEG < 1.0 && has_digits(scale) {
            scale *= 10.0;
        }
        if has_digits(scale) { point.map(|x| (x * scale + WHOLE - WHOLE) / scale) } else { *point }
    })
}
