//! A surface as homogeneous Bézier patches, with bounds on the derivatives of each.

use batten_surfaces::{Direction, NurbsSurface};
use nalgebra::{Point3, Vector3, Vector4};

use super::flat::Flat;
use crate::Result;
use crate::smooth::{bezier_form, rows};

/// (w (P − origin), w)
pub(super) type Homogeneous = Vector4<f64>;

/// A first derivative that changes by a smaller share than this at a knot is continuous.
const CONTINUOUS: f64 = 1e-10;
/// A span this share of the domain wide, and of the surface thick, has only rounding for derivatives.
const HAIRLINE: f64 = 1e-6;
/// The ratio of widths from which neighbouring spans may need a line between them.
const UNEVEN_SPANS: f64 = 4.0;
/// They do if a third derivative would move the surface by this many times its size.
const ABSURD_SIZES: f64 = 300.0;
/// Weights that differ by this share differ only by rounding.
const SAME_WEIGHT: f64 = 4.0 * f64::EPSILON;
/// Past this ratio of weights within a patch, Cartesian bounds are too loose to be of use.
const GENTLE_WEIGHTS: f64 = 2.5;

#[inline(always)]
pub(super) fn project(h: &Homogeneous) -> Vector3<f64> {
    h.xyz() * h.w.recip()
}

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

pub(super) struct Patchwork<'a> {
    pub surface: &'a NurbsSurface,
    pub origin: Point3<f64>,
    /// The diagonal of the control net's box.
    pub size: f64,
    /// The ends of the spans in each direction.
    pub knots: [Vec<f64>; 2],
    /// The inner knots at which the homogeneous surface is not C¹, or changes its pace abruptly.
    /// No triangle may cross them.
    pub kinks: [Vec<f64>; 2],
    /// A parameter of degree 1 that the weights do not depend on.
    pub ruling: Option<usize>,
    /// Whether the surface is bounded as a polynomial is, in Cartesian coordinates. Rational ruled
    /// surfaces are too: otherwise a long cylinder pays for points that only slide along it.
    pub cartesian: bool,
    pub flat: Option<Flat>,
    pub orders: [usize; 2],
    pub inverse_widths: [Vec<f64>; 2],
    /// Patch after patch, u varying fastest both between and within them.
    nets: Vec<Homogeneous>,
    bounds: Vec<PatchBounds>,
}

impl<'a> Patchwork<'a> {
    /// Spans between knots that all but coincide are left out if they are thinner than `slack`,
    /// and a face counts as flat to within it.
    pub fn new(surface: &'a NurbsSurface, slack: f64, seek_flat: bool) -> Result<Self> {
        let bezier = bezier_form(surface)?;
        let [low, high] = surface.control_bounds();
        let slack = slack.min(HAIRLINE * (high - low).norm());
        let flat = seek_flat.then(|| Flat::find(&bezier, slack)).flatten();
        let origin = nalgebra::center(&low, &high);
        let breaks = Direction::BOTH
            .map(|direction| breaks_without_hairlines(&bezier, surface, direction, slack));
        let knots =
            breaks.each_ref().map(|breaks| breaks.iter().map(|knot| knot.0).collect::<Vec<_>>());
        let orders = Direction::BOTH.map(|direction| surface.degree(direction) + 1);
        let [firsts_u, firsts_v] = [0, 1].map(|k| {
            let middles =
                knots[k].windows(2).map(|span| span[0].midpoint(span[1]).min(span[1].next_down()));
            middles
                .map(|t| bezier.knots(Direction::BOTH[k]).span(t) + 1 - orders[k])
                .collect::<Vec<_>>()
        });
        let in_u = bezier.knots(Direction::U).point_count();
        let mut nets = Vec::with_capacity(firsts_u.len() * firsts_v.len() * orders[0] * orders[1]);
        for (first_v, first_u) in firsts_v.iter().flat_map(|v| firsts_u.iter().map(move |u| (v, u)))
        {
            for start in (0..orders[1]).map(|j| (first_v + j) * in_u + first_u) {
                nets.extend((start..start + orders[0]).map(|k| bezier.homogeneous(k, &origin)));
            }
        }
        let inverse_widths =
            knots.each_ref().map(|k| k.windows(2).map(|p| (p[1] - p[0]).recip()).collect());
        let (size, kinks, bounds) = ((high - low).norm(), Default::default(), Vec::new());
        let mut patchwork = Self {
            surface,
            origin,
            size,
            knots,
            kinks,
            orders,
            inverse_widths,
            nets,
            bounds,
            ruling: None,
            cartesian: false,
            flat,
        };
        patchwork.ruling = patchwork.find_ruling();
        let ruled = patchwork
            .ruling
            .filter(|_| surface.weights().is_some() && patchwork.has_gentle_weights());
        patchwork.cartesian = surface.weights().is_none() || ruled.is_some();

        let mut scratch = Vec::new();
        for (j, i) in (0..firsts_v.len()).flat_map(|j| (0..firsts_u.len()).map(move |i| (j, i))) {
            let mut bounds = match ruled {
                Some(k) => patchwork.bound_ruled_patch([i, j], k),
                None => patchwork.bound_patch([i, j], &mut scratch),
            };
            for (k, span) in [i, j].into_iter().enumerate().filter(|&(_, span)| span > 0) {
                let (knot, repeats) = breaks[k][span];
                let smoothness = orders[k].saturating_sub(repeats + 1);
                if smoothness < 2 {
                    bounds.jump[k] = patchwork.bound_jump([i, j], k, &bounds.centre);
                }
                let kinked = |(a, b): (Homogeneous, Homogeneous)| {
                    let length = |h: Homogeneous| h.xyz().norm() + size * h.w.abs();
                    length(b - a) > CONTINUOUS * (length(a) + length(b))
                };
                if smoothness < 1 && patchwork.jumps([i, j], k, 1).any(kinked) {
                    patchwork.kinks[k].push(knot);
                }
            }
            patchwork.bounds.push(bounds);
        }
        for k in 0..2 {
            let abrupt = patchwork.abrupt_knots(k);
            let kinks = &mut patchwork.kinks[k];
            kinks.extend(abrupt);
            kinks.sort_by(f64::total_cmp);
            kinks.dedup();
        }
        Ok(patchwork)
    }

    #[inline(always)]
    pub fn net(&self, [i, j]: [usize; 2]) -> &[Homogeneous] {
        let count = self.orders[0] * self.orders[1];
        &self.nets[(j * self.inverse_widths[0].len() + i) * count..][..count]
    }

    #[inline(always)]
    pub fn bounds(&self, [i, j]: [usize; 2]) -> &PatchBounds {
        &self.bounds[j * self.inverse_widths[0].len() + i]
    }

    /// A derivative of a Bézier patch lies in the hull of the scaled differences of its net.
    fn bound_patch(&self, span: [usize; 2], scratch: &mut Vec<Homogeneous>) -> PatchBounds {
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

    /// The coefficients of the first or second derivative in direction `k`, just before and just
    /// after the start of a patch.
    fn jumps(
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

    /// The knots between a wide span and a narrow one whose bounds would be absurd over the wide.
    fn abrupt_knots(&self, k: usize) -> Vec<f64> {
        let rates = &self.inverse_widths[k];
        let abrupt = (1..rates.len()).filter(|&after| {
            let (narrow, wide) = if rates[after] > rates[after - 1] {
                (after, after - 1)
            } else {
                (after - 1, after)
            };
            rates[narrow] > UNEVEN_SPANS * rates[wide]
                && (0..self.inverse_widths[1 - k].len()).any(|across| {
                    let span = if k == 0 { [narrow, across] } else { [across, narrow] };
                    let scale = if self.cartesian { 1.0 } else { self.net(span)[0].w };
                    let third = self.bounds(span).third;
                    let over_wide = |n: usize| {
                        let (along, others) = if k == 0 { (3 - n, n) } else { (n, 3 - n) };
                        third[n].numerator
                            / (rates[wide].powi(along as i32)
                                * self.inverse_widths[1 - k][across].powi(others as i32))
                    };
                    (0..4).any(|n| over_wide(n) > ABSURD_SIZES * self.size * scale)
                })
        });
        abrupt.map(|after| self.knots[k][after]).collect()
    }

    fn find_ruling(&self) -> Option<usize> {
        let strides = [1, self.orders[0]];
        (0..2).filter(|&k| self.orders[k] == 2).find(|&k| {
            self.nets.chunks(self.orders[0] * self.orders[1]).all(|net| {
                let mut starts = (0..self.orders[1 - k]).map(|i| i * strides[1 - k]);
                starts.all(|i| (net[i + strides[k]].w / net[i].w - 1.0).abs() <= SAME_WEIGHT)
            })
        })
    }

    fn has_gentle_weights(&self) -> bool {
        let gentle = GENTLE_WEIGHTS.recip()..=GENTLE_WEIGHTS;
        self.nets
            .chunks(self.orders[0] * self.orders[1])
            .all(|net| net.iter().all(|h| gentle.contains(&(h.w / net[0].w))))
    }

    /// Cartesian bounds for a patch A(s) + t · D(s), where t is parameter `k`.
    fn bound_ruled_patch(&self, span: [usize; 2], k: usize) -> PatchBounds {
        let (net, strides) = (self.net(span), [1, self.orders[0]]);
        let rail = |end: usize| {
            (0..self.orders[1 - k]).map(move |i| net[i * strides[1 - k] + end * strides[k]])
        };
        let rulings = rail(0).zip(rail(1)).map(|(a, b)| (b.xyz() - a.xyz()).push(a.w));
        let [across, along] = [1 - k, k].map(|k| self.inverse_widths[k][span[k]]);
        let mut bounds = PatchBounds::default();
        bounds.third[3 * (1 - k)].numerator =
            curve_bounds(rail(0), across)[3].max(curve_bounds(rail(1), across)[3]);
        bounds.third[2 - k].numerator = curve_bounds(rulings, across)[2] * along;
        bounds
    }

    /// A bound on the jump in the second derivative at the start of a patch, in direction `k`.
    fn bound_jump(&self, span: [usize; 2], k: usize, centre: &Vector3<f64>) -> Bound {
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

/// The distinct knots with their multiplicities, where the two ends of a hairline count as one.
fn breaks_without_hairlines(
    bezier: &NurbsSurface,
    surface: &NurbsSurface,
    direction: Direction,
    slack: f64,
) -> Vec<(f64, usize)> {
    let (knots, (low, high)) = (bezier.knots(direction), surface.domain(direction));
    let is_hairline = |from: f64, to: f64| {
        let (first, last) = (knots.span(from) - knots.degree(), knots.span(to.next_down()));
        to - from < HAIRLINE * (high - low)
            && rows(bezier, direction)
                .all(|point| (first..=last).all(|i| (point(i) - point(first)).norm() <= slack))
    };
    let mut breaks = surface.knots(direction).breaks();
    breaks.dedup_by(|next, kept| {
        let merge = is_hairline(kept.0, next.0);
        if merge {
            *kept = (if next.0 == high { high } else { kept.0 }, kept.1 + next.1);
        }
        merge
    });
    breaks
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
