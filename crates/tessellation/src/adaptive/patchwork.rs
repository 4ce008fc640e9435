//! A surface as homogeneous Bézier patches: quick scattered evaluation, and derivative bounds.

use std::ops::Range;

use batten_surfaces::{Direction, NurbsSurface};
use nalgebra::{Point3, Vector3, Vector4};

use crate::smooth::bezier_form;
use crate::{Result, Uv};

/// (w (P − origin), w)
pub(super) type Homogeneous = Vector4<f64>;

/// A first derivative that changes by a smaller share than this at a knot is continuous.
const CONTINUOUS: f64 = 1e-10;
/// Orders up to this need no heap for their basis.
const STACK_ORDER: usize = 8;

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
    /// The inner knots at which the homogeneous surface is not C¹. No triangle may cross them.
    pub kinks: [Vec<f64>; 2],
    orders: [usize; 2],
    inverse_widths: [Vec<f64>; 2],
    /// Patch after patch, u varying fastest both between and within them.
    nets: Vec<Homogeneous>,
    bounds: Vec<PatchBounds>,
}

impl<'a> Patchwork<'a> {
    pub fn new(surface: &'a NurbsSurface) -> Result<Self> {
        let bezier = bezier_form(surface)?;
        let [low, high] = surface.control_bounds();
        let origin = nalgebra::center(&low, &high);
        let breaks = Direction::BOTH.map(|direction| surface.knots(direction).breaks());
        let knots =
            breaks.each_ref().map(|breaks| breaks.iter().map(|knot| knot.0).collect::<Vec<_>>());
        let orders = Direction::BOTH.map(|direction| surface.degree(direction) + 1);
        let [firsts_u, firsts_v] = [0, 1].map(|k| {
            let starts = knots[k][..knots[k].len() - 1].iter();
            starts
                .map(|&t| bezier.knots(Direction::BOTH[k]).span(t) + 1 - orders[k])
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
        let mut patchwork =
            Self { surface, origin, size, knots, kinks, orders, inverse_widths, nets, bounds };

        let mut scratch = Vec::new();
        for (j, i) in (0..firsts_v.len()).flat_map(|j| (0..firsts_u.len()).map(move |i| (j, i))) {
            let mut bounds = patchwork.bound_patch([i, j], &mut scratch);
            for (k, span) in [i, j].into_iter().enumerate().filter(|&(_, span)| span > 0) {
                let (knot, repeats) = breaks[k][span];
                let smoothness = orders[k].saturating_sub(repeats + 1);
                if smoothness < 2 {
                    bounds.jump[k] =
                        bound(patchwork.jumps([i, j], k, 2).map(|(a, b)| b - a), &bounds.centre);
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
        for kinks in &mut patchwork.kinks {
            kinks.sort_by(f64::total_cmp);
            kinks.dedup();
        }
        Ok(patchwork)
    }

    #[inline(always)]
    fn net(&self, [i, j]: [usize; 2]) -> &[Homogeneous] {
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

    /// The patches that cover a rectangle. On its sides, derivatives are taken from inside.
    pub fn window(&self, low: Uv, high: Uv) -> Window<'_> {
        let all =
            Window { patchwork: self, spans: [0, 1].map(|k| 0..self.inverse_widths[k].len()) };
        Window { spans: all.spans_over(low, high), ..all }
    }
}

fn bound(coefficients: impl Iterator<Item = Homogeneous>, centre: &Vector3<f64>) -> Bound {
    let (squared, weight) = coefficients.fold((0.0f64, 0.0f64), |(squared, weight), h| {
        (squared.max((h.xyz() - centre * h.w).norm_squared()), weight.max(h.w.abs()))
    });
    Bound { numerator: squared.sqrt(), weight }
}

/// A rectangle of patches.
#[derive(Clone)]
pub(super) struct Window<'a> {
    pub patchwork: &'a Patchwork<'a>,
    spans: [Range<usize>; 2],
}

impl Window<'_> {
    #[inline(always)]
    fn last_span_where(&self, k: usize, starts_early: impl Fn(f64) -> bool) -> usize {
        let Range { start, end } = self.spans[k];
        start + self.patchwork.knots[k][start + 1..end].partition_point(|&knot| starts_early(knot))
    }

    #[inline(always)]
    pub fn spans_over(&self, low: Uv, high: Uv) -> [Range<usize>; 2] {
        [0, 1].map(|k| {
            let first = self.last_span_where(k, |knot| knot <= low[k]);
            first..self.last_span_where(k, |knot| knot < high[k]).max(first) + 1
        })
    }

    #[inline(always)]
    pub fn point(&self, uv: Uv) -> Homogeneous {
        self.jet::<1>(uv)[0][0]
    }

    /// The derivatives of total order below `N`, which is at most 3, as `[in_u][in_v]`.
    #[inline(always)]
    pub fn jet<const N: usize>(&self, uv: Uv) -> [[Homogeneous; N]; N] {
        let zero = [0.0; N];
        // Constant orders let the compiler unroll the common cases.
        match self.patchwork.orders {
            [4, 4] => self.jet_with(uv, &mut [zero; 4], &mut [zero; 4]),
            [3, 3] => self.jet_with(uv, &mut [zero; 3], &mut [zero; 3]),
            _ => self.any_jet(uv),
        }
    }

    fn any_jet<const N: usize>(&self, uv: Uv) -> [[Homogeneous; N]; N] {
        let (zero, [in_u, in_v]) = ([0.0; N], self.patchwork.orders);
        if in_u.max(in_v) <= STACK_ORDER {
            self.jet_with(uv, &mut [zero; STACK_ORDER][..in_u], &mut [zero; STACK_ORDER][..in_v])
        } else {
            self.jet_with(uv, &mut vec![zero; in_u], &mut vec![zero; in_v])
        }
    }

    #[inline(always)]
    fn jet_with<const N: usize>(
        &self,
        uv: Uv,
        basis_u: &mut [[f64; N]],
        basis_v: &mut [[f64; N]],
    ) -> [[Homogeneous; N]; N] {
        let span = [self.basis(0, uv[0], basis_u), self.basis(1, uv[1], basis_v)];
        let net = &self.patchwork.net(span)[..basis_u.len() * basis_v.len()];
        let mut jet = [[Homogeneous::zeros(); N]; N];
        for (row, along_v) in net.chunks_exact(basis_u.len()).zip(basis_v.iter()) {
            for a in 0..N {
                let mut sum = row[0] * basis_u[0][a];
                for i in 1..basis_u.len() {
                    sum += row[i] * basis_u[i][a];
                }
                for b in 0..N - a {
                    jet[a][b] += sum * along_v[b];
                }
            }
        }
        jet
    }

    /// Fills a zeroed table with the Bernstein basis and its derivatives, and returns the span.
    #[inline(always)]
    fn basis<const N: usize>(&self, k: usize, at: f64, table: &mut [[f64; N]]) -> usize {
        let span = self.last_span_where(k, |knot| knot <= at);
        let rate = self.patchwork.inverse_widths[k][span];
        let t = (at - self.patchwork.knots[k][span]) * rate;
        table[0][0] = 1.0;
        for degree in 1..table.len() {
            let mut below = [0.0; N];
            for entry in &mut table[..=degree] {
                let own = *entry;
                entry[0] = (1.0 - t) * own[0] + t * below[0];
                for order in 1..N {
                    entry[order] = degree as f64 * rate * (below[order - 1] - own[order - 1]);
                }
                below = own;
            }
        }
        span
    }

    /// The point, weight and normal at `uv`.
    #[inline(always)]
    pub fn sample(&self, uv: Uv) -> Sample {
        let jet = self.jet::<2>(uv);
        let (weight, point) = (jet[0][0].w, project(&jet[0][0]));
        let tangent = |k: usize, h: Homogeneous| {
            let knots = &self.patchwork.knots[k];
            (h.xyz() - point * h.w) * ((knots[knots.len() - 1] - knots[0]) / weight)
        };
        let regular =
            self.patchwork.surface.regular_normal(tangent(0, jet[1][0]), tangent(1, jet[0][1]));
        Sample { uv, point, weight, normal: regular.unwrap_or_else(|| self.singular_normal(uv)) }
    }

    #[cold]
    fn singular_normal(&self, uv: Uv) -> Vector3<f64> {
        let towards = [0, 1].map(|k| {
            let end = self.patchwork.knots[k][self.spans[k].end];
            if uv[k] < end { end } else { self.patchwork.knots[k][self.spans[k].start] }
        });
        self.patchwork.surface.normal_towards(uv, towards).unwrap_or_else(Vector3::z)
    }
}

/// The surface at one place, relative to the patchwork's origin.
#[derive(Clone, Copy)]
pub(super) struct Sample {
    pub uv: Uv,
    pub point: Vector3<f64>,
    pub weight: f64,
    pub normal: Vector3<f64>,
}

impl Sample {
    #[inline(always)]
    pub fn homogeneous(&self) -> Homogeneous {
        (self.point * self.weight).push(self.weight)
    }
}

#[inline(always)]
pub(super) fn blend(a: Uv, b: Uv, share: f64) -> Uv {
    [a[0] + (b[0] - a[0]) * share, a[1] + (b[1] - a[1]) * share]
}
