//! How far a surface can stray from its quadratic interpolant over a parameter triangle.
//!
//! The interpolant matches the homogeneous surface at the corners and the edge midpoints. Expanding
//! the surface about any point x of the triangle leaves an error of Σ φₖ(x) · (Taylor remainder at
//! node k), where φₖ are the six Lagrange functions. The control net bounds those remainders.

use std::ops::Range;

use nalgebra::Vector3;

use super::bounds::Bound;
use super::decomposition::Homogeneous;
use super::window::{Sample, Window, blend};

/// max Σ |φₖ| ρₖ³ / 6, where ρₖ is the way from x to node k as a share of the triangle's extent.
const THIRD_DERIVATIVE_SHARE: f64 = 0.034;
/// max Σ |φₖ| ρₖ² / 2, for a jump in the second derivative.
const JUMP_SHARE: f64 = 0.164;
/// max Σ φₖ over the three midpoints.
const MIDPOINT_SUM: f64 = 4.0 / 3.0;

/// Bounds on the derivatives that a quadratic misses, over some rectangle of the domain.
#[derive(Clone, Copy, Default)]
struct Rates {
    third: [f64; 4],
    jump: [f64; 2],
}

impl Rates {
    /// The error over a triangle of extent `h` by `k`, from third derivatives and from jumps.
    #[inline(always)]
    fn errors(&self, [h, k]: [f64; 2]) -> [f64; 2] {
        let [uuu, uuv, uvv, vvv] = self.third;
        let cubic = h * h * (uuu * h + 3.0 * uuv * k) + k * k * (3.0 * uvv * h + vvv * k);
        [THIRD_DERIVATIVE_SHARE * cubic, JUMP_SHARE * (self.jump[0] * h * h + self.jump[1] * k * k)]
    }
}

/// The remainder over one triangle.
pub(super) struct Remainder {
    /// Of the numerator about any point within `radius` of `centre`.
    numerator: Rates,
    weight: Rates,
    centre: Vector3<f64>,
    radius: f64,
    extent: [f64; 2],
    spans: [Range<usize>; 2],
    least_weight: f64,
}

impl Remainder {
    /// `least_weight` is a lower bound on the interpolant's weight, and `reach` an upper bound on
    /// its distance from the flat triangle.
    #[inline(always)]
    pub fn new(window: &Window, corners: [&Sample; 3], least_weight: f64, reach: f64) -> Self {
        let [a, b, c] = corners;
        let low = [0, 1].map(|k| a.uv[k].min(b.uv[k]).min(c.uv[k]));
        let high = [0, 1].map(|k| a.uv[k].max(b.uv[k]).max(c.uv[k]));
        let rational = !window.patches.cartesian;
        let (mut centre, mut radius) = (a.point, 0.0);
        if rational {
            centre = (a.point + b.point + c.point) / 3.0;
            let [a, b, c] = corners.map(|corner| (corner.point - centre).norm_squared());
            radius = a.max(b).max(c).sqrt() + reach;
        }

        let [columns, rows] = window.spans_over(low, high);
        let (mut numerator, mut weight) = (Rates::default(), Rates::default());
        for j in rows.clone() {
            // A line through the triangle crosses each knot once, wherever the jump is largest.
            let mut row_jump = [0.0f64; 2];
            for i in columns.clone() {
                let patch = window.patches.bounds([i, j]);
                let distance = if rational { (patch.centre - centre).norm() + radius } else { 0.0 };
                let about_centre = |bound: Bound| bound.numerator + distance * bound.weight;
                for (k, &bound) in patch.third.iter().enumerate() {
                    numerator.third[k] = numerator.third[k].max(about_centre(bound));
                    weight.third[k] = weight.third[k].max(bound.weight);
                }
                if i > columns.start {
                    numerator.jump[0] += about_centre(patch.jump[0]);
                    weight.jump[0] += patch.jump[0].weight;
                }
                if j > rows.start {
                    row_jump = [
                        row_jump[0].max(about_centre(patch.jump[1])),
                        row_jump[1].max(patch.jump[1].weight),
                    ];
                }
            }
            numerator.jump[1] += row_jump[0];
            weight.jump[1] += row_jump[1];
        }
        Self {
            numerator,
            weight,
            centre,
            radius,
            extent: [high[0] - low[0], high[1] - low[1]],
            spans: [columns, rows],
            least_weight,
        }
    }

    #[inline(always)]
    fn distance(&self, numerator: f64, weight: f64) -> f64 {
        if weight < self.least_weight {
            numerator / (self.least_weight - weight)
        } else {
            f64::INFINITY
        }
    }

    /// The bound from the control net alone.
    #[inline(always)]
    pub fn bound(&self) -> f64 {
        let sum = |[third, jump]: [f64; 2]| third + jump;
        self.distance(sum(self.numerator.errors(self.extent)), sum(self.weight.errors(self.extent)))
    }

    /// How much of the remainder an edge is to blame for, to choose which to split.
    pub fn share_of(&self, a: &Sample, b: &Sample) -> f64 {
        let extent = [0, 1].map(|k| (a.uv[k] - b.uv[k]).abs());
        let [third, jump] = self.numerator.errors(extent);
        (third + jump) / self.least_weight.max(a.weight.min(b.weight))
    }

    /// A tighter bound: measures the error at the edge midpoints of the four half-size triangles,
    /// and leaves only their remainders to the control net. `middles[k]` follows corner `k`.
    #[inline(always)]
    pub fn measured_bound(
        &self,
        window: &Window,
        corners: [&Sample; 3],
        middles: [&Homogeneous; 3],
    ) -> f64 {
        let (window, ends) =
            (window.narrowed(self.spans.clone()), corners.map(Sample::homogeneous));
        let (mut squared, mut weight) = (0.0f64, 0.0f64);
        for (a, b, c) in [(0, 1, 2), (1, 2, 0), (2, 0, 1)] {
            let (from, to, along) = (corners[a].uv, corners[b].uv, middles[a] * 0.75);
            let inside =
                (middles[a] + middles[c]) * 0.5 + middles[b] * 0.25 - (ends[b] + ends[c]) * 0.125;
            for (uv, interpolated) in [
                (blend(from, to, 0.25), along + ends[a] * 0.375 - ends[b] * 0.125),
                (blend(from, to, 0.75), along + ends[b] * 0.375 - ends[a] * 0.125),
                (blend(from, blend(to, corners[c].uv, 0.5), 0.5), inside),
            ] {
                let error = window.point(uv) - interpolated;
                squared = squared.max((error.xyz() - self.centre * error.w).norm_squared());
                weight = weight.max(error.w.abs());
            }
        }
        let halved = |rates: &Rates| rates.errors(self.extent.map(|x| 0.5 * x)).iter().sum::<f64>();
        let numerator =
            MIDPOINT_SUM * (squared.sqrt() + self.radius * weight) + halved(&self.numerator);
        self.distance(numerator, MIDPOINT_SUM * weight + halved(&self.weight))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shares_bound_their_sums_over_the_whole_triangle() {
        let steps = 240;
        let (mut cubic, mut square) = (0.0f64, 0.0f64);
        for (i, j) in (0..=steps).flat_map(|i| (0..=steps - i).map(move |j| (i, j))) {
            let x = Vector3::new(i, j, steps - i - j).map(|n| f64::from(n) / f64::from(steps));
            let nodes = (0..3).flat_map(|k| {
                let (corner, next) = (Vector3::ith(k, 1.0), Vector3::ith((k + 1) % 3, 1.0));
                [
                    (corner, x[k] * (2.0 * x[k] - 1.0)),
                    ((corner + next) / 2.0, 4.0 * x[k] * x[(k + 1) % 3]),
                ]
            });
            let sum = |power| {
                nodes
                    .clone()
                    .map(|(node, phi)| phi.abs() * ((node - x).lp_norm(1) / 2.0).powi(power))
                    .sum::<f64>()
            };
            (cubic, square) = (cubic.max(sum(3) / 6.0), square.max(sum(2) / 2.0));
        }
        assert!((0.95..=1.0).contains(&(cubic / THIRD_DERIVATIVE_SHARE)), "{cubic}");
        assert!((0.95..=1.0).contains(&(square / JUMP_SHARE)), "{square}");
    }
}
