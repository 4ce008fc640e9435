//! Scattered evaluation within a rectangle of a Bézier decomposition.

use std::ops::Range;

use nalgebra::Vector3;

use super::decomposition::{BezierDecomposition, Homogeneous, project};
use crate::Uv;

/// Orders up to this need no heap for their basis.
const STACK_ORDER: usize = 8;

/// A rectangle of patches.
#[derive(Clone)]
pub(super) struct Window<'a> {
    pub patches: &'a BezierDecomposition<'a>,
    spans: [Range<usize>; 2],
}

impl<'a> Window<'a> {
    /// The patches that cover a rectangle. On its sides, derivatives are taken from inside.
    pub fn new(patches: &'a BezierDecomposition<'a>, low: Uv, high: Uv) -> Self {
        let all = Self { patches, spans: [0, 1].map(|k| 0..patches.inverse_widths[k].len()) };
        Self { spans: all.spans_over(low, high), ..all }
    }

    pub fn widths(&self) -> [f64; 2] {
        [0, 1].map(|k| {
            self.patches.knots[k][self.spans[k].end] - self.patches.knots[k][self.spans[k].start]
        })
    }

    #[inline(always)]
    fn last_span_where(&self, k: usize, starts_early: impl Fn(f64) -> bool) -> usize {
        let Range { start, end } = self.spans[k];
        if start + 1 == end {
            return start;
        }
        start + self.patches.knots[k][start + 1..end].partition_point(|&knot| starts_early(knot))
    }

    #[inline(always)]
    pub fn spans_over(&self, low: Uv, high: Uv) -> [Range<usize>; 2] {
        [self.spans_along(0, low[0], high[0]), self.spans_along(1, low[1], high[1])]
    }

    #[inline(always)]
    fn spans_along(&self, k: usize, low: f64, high: f64) -> Range<usize> {
        let first = self.last_span_where(k, |knot| knot <= low);
        first..self.last_span_where(k, |knot| knot < high).max(first) + 1
    }

    /// The span of parameter `k` that has a value.
    #[inline(always)]
    pub fn span_at(&self, k: usize, at: f64) -> usize {
        self.last_span_where(k, |knot| knot <= at)
    }

    /// The window on only these of its spans, in which a place is found sooner.
    #[inline(always)]
    pub fn narrowed(&self, spans: [Range<usize>; 2]) -> Self {
        Self { patches: self.patches, spans }
    }

    /// The point in the coordinates that the decomposition has bounds for.
    #[inline(always)]
    pub fn point(&self, uv: Uv) -> Homogeneous {
        let point = self.jet::<1>(uv)[0][0];
        if self.patches.cartesian { project(&point).push(1.0) } else { point }
    }

    /// The derivatives of total order below `N`, which is at most 3, as `[in_u][in_v]`.
    #[inline(always)]
    pub fn jet<const N: usize>(&self, uv: Uv) -> [[Homogeneous; N]; N] {
        let zero = [0.0; N];
        // Constant orders let the compiler unroll the common cases.
        match self.patches.orders {
            [4, 4] => self.jet_with(uv, &mut [zero; 4], &mut [zero; 4]),
            [3, 3] => self.jet_with(uv, &mut [zero; 3], &mut [zero; 3]),
            _ => self.any_jet(uv),
        }
    }

    fn any_jet<const N: usize>(&self, uv: Uv) -> [[Homogeneous; N]; N] {
        let (zero, [in_u, in_v]) = ([0.0; N], self.patches.orders);
        match [in_u, in_v] {
            [2, 2] => self.jet_with(uv, &mut [zero; 2], &mut [zero; 2]),
            [3, 2] => self.jet_with(uv, &mut [zero; 3], &mut [zero; 2]),
            [..=STACK_ORDER, ..=STACK_ORDER] => self.jet_with(
                uv,
                &mut [zero; STACK_ORDER][..in_u],
                &mut [zero; STACK_ORDER][..in_v],
            ),
            _ => self.jet_with(uv, &mut vec![zero; in_u], &mut vec![zero; in_v]),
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
        let net = &self.patches.net(span)[..basis_u.len() * basis_v.len()];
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
        let span = self.span_at(k, at);
        let rate = self.patches.inverse_widths[k][span];
        let t = (at - self.patches.knots[k][span]) * rate;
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

    /// The surface's derivatives along u and along v.
    pub fn partials(&self, uv: Uv) -> [Vector3<f64>; 2] {
        let jet = self.jet::<2>(uv);
        [jet[1][0], jet[0][1]].map(|h| (h.xyz() - project(&jet[0][0]) * h.w) / jet[0][0].w)
    }

    /// The point, weight and normal at `uv`.
    #[inline(always)]
    pub fn sample(&self, uv: Uv) -> Sample {
        let jet = self.jet::<2>(uv);
        let (weight, point) = (jet[0][0].w, project(&jet[0][0]));
        let tangent = |k: usize, h: Homogeneous| {
            let knots = &self.patches.knots[k];
            (h.xyz() - point * h.w) * ((knots[knots.len() - 1] - knots[0]) / weight)
        };
        let regular =
            self.patches.surface.regular_normal(tangent(0, jet[1][0]), tangent(1, jet[0][1]));
        let weight = if self.patches.cartesian { 1.0 } else { weight };
        Sample { uv, point, weight, normal: regular.unwrap_or_else(|| self.singular_normal(uv)) }
    }

    #[cold]
    fn singular_normal(&self, uv: Uv) -> Vector3<f64> {
        let towards = [0, 1].map(|k| {
            let end = self.patches.knots[k][self.spans[k].end];
            if uv[k] < end { end } else { self.patches.knots[k][self.spans[k].start] }
        });
        self.patches.surface.normal_towards(uv, towards).unwrap_or_else(Vector3::z)
    }
}

/// The surface at one place, relative to the decomposition's origin.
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
