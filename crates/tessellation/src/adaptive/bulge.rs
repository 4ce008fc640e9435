//! The distance between the mesh and the quadratic interpolant of the surface.
//!
//! Over a triangle the interpolant is a rational quadratic Bézier triangle: the three corners, and
//! one control point for each edge. Each of those is split into a *foot* on the mesh and a residual.
//! With the feet for control points the patch lies on the mesh, so only the residuals count, and
//! sliding along the surface is free.
//!
//! ```text
//!          c            The foot q of edge ab may lie in either of its triangles. Seen from abc,
//!         / \           a foot in the neighbour is an *overhang*. While the triangle and its overhangs make
//!        a───b          a convex polygon the patch stays over them, and the fold along ab adds
//!         \ q/          no more than the overhang's height.
//!          \/
//!           d
//! ```

use nalgebra::Vector3;

use super::decomposition::{Homogeneous, project};
use super::window::{Sample, Window, blend};

/// The quadratic arc over one edge.
#[derive(Clone, Copy, Default)]
pub(super) struct Bulge {
    /// The surface at the edge's parameter midpoint.
    pub middle: Homogeneous,
    /// The control point's weight.
    pub weight: f64,
    /// The same with the end weights scaled to 1.
    pub standard_weight: f64,
    /// The point of the edge nearest to the control point.
    base: Vector3<f64>,
    /// From there to the foot, and from the foot to the control point.
    to_foot: Vector3<f64>,
    residual: Vector3<f64>,
    /// Which of the apexes given to [`Bulge::new`] has the foot in its triangle.
    pub side: usize,
}

impl Bulge {
    /// `apexes` are the far corners of the edge's two triangles. Without them the foot is on it.
    #[inline(always)]
    pub fn new(window: &Window, a: &Sample, b: &Sample, apexes: Option<[&Sample; 2]>) -> Self {
        let middle = window.point(blend(a.uv, b.uv, 0.5));
        let control = middle * 2.0 - (a.homogeneous() + b.homogeneous()) * 0.5;
        let (edge, offset) = (b.point - a.point, project(&control) - a.point);
        let scale = edge.norm_squared().max(f64::MIN_POSITIVE).recip();
        let along = (offset.dot(&edge) * scale).clamp(0.0, 1.0);
        let across = offset - edge * along;

        let (mut side, mut to_foot, mut best_gain) = (0, Vector3::zeros(), 0.0);
        for (index, apex) in apexes.into_iter().flatten().enumerate() {
            let apex_along = (apex.point - a.point).dot(&edge) * scale;
            let height = apex.point - a.point - edge * apex_along;
            let (towards, squared) = (across.dot(&height), height.norm_squared());
            if towards > 0.0 {
                // The apex's barycentric coordinate, limited so that the other two stay positive.
                let mut share = towards / squared;
                if share * apex_along > along {
                    share = along / apex_along;
                }
                if share * (1.0 - apex_along) > 1.0 - along {
                    share = (1.0 - along) / (1.0 - apex_along);
                }
                let gain = share * (2.0 * towards - share * squared);
                if gain > best_gain {
                    (side, to_foot, best_gain) = (index, height * share, gain);
                }
            }
        }
        Self {
            middle,
            weight: control.w,
            standard_weight: control.w / (a.weight * b.weight).sqrt(),
            base: a.point + edge * along,
            to_foot,
            residual: across - to_foot,
            side,
        }
    }

    pub fn control(&self) -> Vector3<f64> {
        self.base + self.to_foot + self.residual
    }

    /// How much of the error this edge is to blame for, to choose which to split or flip.
    pub fn blame(&self, with_foot: f64) -> f64 {
        let error =
            0.5 * (self.residual + self.to_foot * with_foot).norm() * self.standard_weight.max(1.0);
        if self.weight > 0.0 { error } else { f64::INFINITY }
    }
}

/// The largest value of 2 (a λ₁λ₂ + b λ₂λ₃ + c λ₃λ₁) over a triangle.
#[inline(always)]
fn peak([a, b, c]: [f64; 3]) -> f64 {
    if a < b + c && b < c + a && c < a + b {
        2.0 * a * b * c / (a * (b + c - a) + b * (c + a - b) + c * (a + b - c))
    } else {
        0.5 * a.max(b).max(c).max(0.0)
    }
}

/// A bound on the distance, both ways, between the interpolant over a triangle and the mesh, and
/// the edges whose overhangs could not be used.
///
/// `bulges[k]` follows corner `k`, and `overhangs[k]` says that its foot lies in the neighbour. `normal`
/// is the flat triangle's unit normal, if it has area.
#[inline(always)]
pub(super) fn deviation(
    corners: [&Sample; 3],
    bulges: [&Bulge; 3],
    overhangs: [bool; 3],
    normal: Option<Vector3<f64>>,
) -> (f64, [bool; 3]) {
    let least_weight = bulges.iter().fold(1.0f64, |least, bulge| least.min(bulge.standard_weight));
    if least_weight <= 0.0 {
        return (f64::INFINITY, [false; 3]);
    }
    let dropped = unusable_overhangs(corners, bulges, overhangs, normal);
    let axis = normal.unwrap_or_default();
    let [mut above, mut below, mut sideways] = [[0.0f64; 3]; 3];
    for (k, bulge) in bulges.iter().enumerate() {
        let residual = if dropped[k] { bulge.residual + bulge.to_foot } else { bulge.residual };
        let height = residual.dot(&axis);
        let fold = if overhangs[k] && !dropped[k] { bulge.to_foot.dot(&axis) } else { 0.0 };
        above[k] = bulge.standard_weight * (height + fold.max(0.0));
        below[k] = bulge.standard_weight * -(height + fold.min(0.0));
        sideways[k] = bulge.standard_weight * (residual - axis * height).norm();
    }
    // The two components may peak apart, so bounding them together is sometimes sharper.
    let (upright, across) = (peak(above).max(peak(below)), peak(sideways));
    let together = [0, 1, 2].map(|k| (above[k].max(below[k]).powi(2) + sideways[k].powi(2)).sqrt());
    let error = (upright * upright + across * across).sqrt().min(peak(together));
    // The patch's weight is 1 + Σ 2 λᵢλⱼ (ωᵢⱼ − 1), and Σ 2 λᵢλⱼ is at most 2/3.
    (error / (1.0 - (1.0 - least_weight) * (2.0 / 3.0)), dropped)
}

/// The overhangs to give up, so that the rest make a convex polygon with the triangle.
#[inline(always)]
fn unusable_overhangs(
    corners: [&Sample; 3],
    bulges: [&Bulge; 3],
    overhangs: [bool; 3],
    normal: Option<Vector3<f64>>,
) -> [bool; 3] {
    let mut dropped = [false; 3];
    for (before, k, after) in [(2, 0, 1), (0, 1, 2), (1, 2, 0)] {
        let corner = corners[k].point;
        let (back, ahead) = (corners[before].point - corner, corners[after].point - corner);
        let foot = |edge: usize| bulges[edge].base + bulges[edge].to_foot - corner;
        let mut both_too_wide = overhangs[before] && overhangs[k];
        if let Some(normal) = normal {
            let turns_left =
                |from: Vector3<f64>, to: Vector3<f64>| from.cross(&to).dot(&normal) >= 0.0;
            dropped[k] |= overhangs[k]
                && !(turns_left(bulges[k].to_foot, ahead) && turns_left(foot(k), back));
            dropped[before] |= overhangs[before] && !turns_left(ahead, foot(before));
            both_too_wide = both_too_wide && !turns_left(foot(k), foot(before));
        }
        if both_too_wide {
            let smaller = bulges[k].to_foot.norm_squared() < bulges[before].to_foot.norm_squared();
            dropped[if smaller { k } else { before }] = true;
        }
    }
    dropped
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]
        #[test]
        fn the_peak_is_the_sampled_maximum(c in prop::array::uniform3(-1.0..2.0f64)) {
            let lattice = (0..=60).flat_map(|i| (0..=60 - i).map(move |j| [i, j, 60 - i - j].map(|n| f64::from(n) / 60.0)));
            let sampled = lattice.map(|[x, y, z]| 2.0 * (c[0] * x * y + c[1] * y * z + c[2] * z * x)).fold(0.0, f64::max);
            prop_assert!((-1e-12..2e-3).contains(&(super::peak(c) - sampled)));
        }
    }
}
