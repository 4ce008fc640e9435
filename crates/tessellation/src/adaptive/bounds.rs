//! What the control net of one Bézier patch says of its derivatives.

use nalgebra::Vector3;

use super::decomposition::{BezierDecomposition, Homogeneous, project};

/// Bounds on a derivative of the numerator about a centre, and on that of the weight.
#[derive(Clone, Copy, Default)]
pub(super) struct Bound {
    pub numerator: f64,
    pub weight: f64,
}

/// What the control net says of one patch.
#[derive(Clone, Copy, Default)]
pub(super) struct PatchBounds {
    pub centre: Vector3<f64>,
    /// The third derivatives uuu, uuv, uvv and vvv.
    pub third: [Bound; 4],
    /// The jumps in uu and vv on entering the patch from lower u and from lower v.
    pub jump: [Bound; 2],
}

impl BezierDecomposition<'_> {
    /// A derivative of a Bézier patch lies in the hull of the scaled differences of its net.
    pub fn bound_patch(&self, span: [usize; 2], scratch: &mut Vec<Homogeneous>) -> PatchBounds {
        let net = self.net(span);
        let centre = project(&net.iter().sum());
        let third = [0, 1, 2, 3].map(|in_v| {
            if 3 - in_v >= self.orders[0] || in_v >= self.orders[1] {
                return Bound::default();
            }
            scratch.clear();
            scratch.extend_from_slice(net);
            let (mut counts, mut scale) = (self.orders, 1.0);
            for k in (0..3).map(|step| usize::from(step < in_v)) {
                let stride = [1, self.orders[0]][k];
                counts[k] -= 1;
                scale *= counts[k] as f64 * self.inverse_widths[k][span[k]];
                for index in 0..scratch.len() - stride {
                    scratch[index] = scratch[index + stride] - scratch[index];
                }
            }
            let rows = scratch.chunks(self.orders[0]).take(counts[1]);
            bound(rows.flat_map(|row| &row[..counts[0]]).map(|h| h * scale), &centre)
        });
        PatchBounds { centre, third, jump: Default::default() }
    }

    /// About the largest second derivative of any patch on the unit square that involves parameter
    /// `k`.
    pub fn second_differences(&self, k: usize) -> f64 {
        let (strides, degrees) = ([1, self.orders[0]], self.orders.map(|order| order - 1));
        let (along, across, mut most) = (strides[k], strides[1 - k], 0.0f64);
        for net in self.nets() {
            for (i, j) in (0..degrees[k]).flat_map(|i| (0..=degrees[1 - k]).map(move |j| (i, j))) {
                let point = |step: usize| project(&net[i * along + j * across + step]);
                let leg = point(along) - point(0);
                if i + 1 < degrees[k] {
                    let second = (point(2 * along) - point(along) - leg).norm();
                    most = most.max(second * (degrees[k] * (degrees[k] - 1)) as f64);
                }
                if j < degrees[1 - k] {
                    let twist = (point(along + across) - point(across) - leg).norm();
                    most = most.max(twist * (degrees[0] * degrees[1]) as f64);
                }
            }
        }
        most
    }

    /// The coefficients of the first or second derivative in direction `k`, just before and just
    /// after the start of a patch.
    pub fn jumps(
        &self,
        span: [usize; 2],
        k: usize,
        order: usize,
    ) -> impl Iterator<Item = (Homogeneous, Homogeneous)> {
        let mut previous = span;
        previous[k] -= 1;
        let (strides, degree) = ([1, self.orders[0]], self.orders[k] - 1);
        (0..if order <= degree { self.orders[1 - k] } else { 0 }).map(move |row| {
            let derivative = |span: [usize; 2], first: usize| {
                let h = |i: usize| self.net(span)[row * strides[1 - k] + (first + i) * strides[k]];
                let rate = self.inverse_widths[k][span[k]];
                match order {
                    1 => (h(1) - h(0)) * (degree as f64 * rate),
                    _ => {
                        (h(2) - h(1) * 2.0 + h(0)) * ((degree * (degree - 1)) as f64 * rate * rate)
                    }
                }
            };
            (derivative(previous, degree - order), derivative(span, 0))
        })
    }

    /// Cartesian bounds for a patch A(s) + t · D(s), where t is parameter `k`.
    pub fn bound_ruled_patch(&self, span: [usize; 2], k: usize) -> PatchBounds {
        let (net, strides) = (self.net(span), [1, self.orders[0]]);
        let directrix = |end: usize| {
            (0..self.orders[1 - k]).map(move |i| net[i * strides[1 - k] + end * strides[k]])
        };
        let rulings = directrix(0).zip(directrix(1)).map(|(a, b)| (b.xyz() - a.xyz()).push(a.w));
        let [across, along] = [1 - k, k].map(|k| self.inverse_widths[k][span[k]]);
        let mut bounds = PatchBounds::default();
        bounds.third[3 * (1 - k)].numerator =
            curve_bounds(directrix(0), across)[3].max(curve_bounds(directrix(1), across)[3]);
        bounds.third[2 - k].numerator = curve_bounds(rulings, across)[2] * along;
        bounds
    }

    /// A bound on the jump in the second derivative at the start of a patch, in direction `k`.
    pub fn bound_jump(&self, span: [usize; 2], k: usize, centre: &Vector3<f64>) -> Bound {
        let jumps = self.jumps(span, k, 2).map(|(before, after)| after - before);
        if !self.cartesian {
            return bound(jumps, centre);
        }
        let starts = self.net(span).iter().step_by([self.orders[0], 1][k]);
        let cartesian =
            jumps.zip(starts).map(|(jump, h)| ((jump.xyz() - project(h) * jump.w) / h.w).push(0.0));
        bound(cartesian, centre)
    }
}

/// Bounds on a rational Bézier curve's distance from its start, and on its first three derivatives:
/// Leibniz's rule on numerator = weight × point.
fn curve_bounds(net: impl Iterator<Item = Homogeneous>, rate: f64) -> [f64; 4] {
    let mut net: Vec<Homogeneous> = net.collect();
    let (start, least_weight) =
        (project(&net[0]), net.iter().map(|h| h.w).fold(f64::INFINITY, f64::min));
    let reach = net.iter().map(|h| (project(h) - start).norm()).fold(0.0, f64::max);
    let [first, second, third] = [(); 3].map(|()| {
        let scale = net.len().saturating_sub(1) as f64 * rate;
        net = net.windows(2).map(|pair| (pair[1] - pair[0]) * scale).collect();
        bound(net.iter().copied(), &start)
    });
    let own = |bound: Bound| bound.numerator + bound.weight * reach;
    let speed = own(first) / least_weight;
    let bend = (own(second) + 2.0 * first.weight * speed) / least_weight;
    [
        reach,
        speed,
        bend,
        (own(third) + 3.0 * (first.weight * bend + second.weight * speed)) / least_weight,
    ]
}

fn bound(coefficients: impl Iterator<Item = Homogeneous>, centre: &Vector3<f64>) -> Bound {
    let (squared, weight) = coefficients.fold((0.0f64, 0.0f64), |(squared, weight), h| {
        (squared.max((h.xyz() - centre * h.w).norm_squared()), weight.max(h.w.abs()))
    });
    Bound { numerator: squared.sqrt(), weight }
}
