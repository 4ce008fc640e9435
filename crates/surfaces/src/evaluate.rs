//! Points, partial derivatives and normals, one at a time.

use nalgebra::{Point3, Vector3, Vector4};
use smallvec::{SmallVec, smallvec};

use crate::{Direction, NurbsSurface};

/// Tangents whose angle has a smaller sine than this give a normal that is mostly rounding.
const PARALLEL: f64 = 1e-9;
/// Derivatives searched for a normal at a singular point: enough for a fourfold control point.
const SINGULAR_ORDER: usize = 5;

/// The partial derivatives of a surface at one point, up to some order in each parameter.
#[derive(Clone, Debug)]
pub struct Partials {
    order: usize,
    values: Vec<Vector3<f64>>,
}

impl Partials {
    /// The derivative taken `in_u` times by u and `in_v` times by v; (0, 0) is the position.
    /// `None` if either count is above the order that was asked for.
    pub fn get(&self, in_u: usize, in_v: usize) -> Option<Vector3<f64>> {
        (in_u.max(in_v) <= self.order).then(|| self.at(in_u, in_v))
    }

    pub(crate) fn at(&self, in_u: usize, in_v: usize) -> Vector3<f64> {
        self.values[in_v * (self.order + 1) + in_u]
    }
}

pub(crate) fn binomial(n: usize, k: usize) -> f64 {
    (0..k).fold(1.0, |product, i| product * (n - i) as f64 / (i + 1) as f64)
}

impl NurbsSurface {
    /// The unit normal of two tangents of this surface, each scaled to the whole domain, unless
    /// they are parallel or one is lost in the surface's rounding.
    #[doc(hidden)]
    #[inline(always)]
    pub fn regular_normal(&self, du: Vector3<f64>, dv: Vector3<f64>) -> Option<Vector3<f64>> {
        let normal = du.cross(&dv);
        let (uu, vv, nn) = (du.norm_squared(), dv.norm_squared(), normal.norm_squared());
        self.is_regular(uu, vv, nn).then(|| normal * nn.sqrt().recip())
    }

    /// The test of [`Self::regular_normal`], on the squares of both tangents and their product.
    #[inline(always)]
    pub(crate) fn is_regular(&self, uu: f64, vv: f64, nn: f64) -> bool {
        let least = self.noise * self.noise;
        uu > least && vv > least && nn > PARALLEL * PARALLEL * uu * vv
    }

    /// The point at (u, v). Parameters outside the domain are clamped to it.
    pub fn point(&self, u: f64, v: f64) -> Point3<f64> {
        let (origin, [[sum]]) = self.blend([u, v], [u, v]);
        origin + sum.xyz() / sum.w
    }

    /// The point at (u, v), with Su and Sv.
    pub(crate) fn point_and_tangents(&self, u: f64, v: f64) -> (Point3<f64>, [Vector3<f64>; 2]) {
        self.tangents_towards([u, v], [u, v])
    }

    fn tangents_towards(
        &self,
        at: [f64; 2],
        towards: [f64; 2],
    ) -> (Point3<f64>, [Vector3<f64>; 2]) {
        let (origin, [[sum, du], [dv, _]]) = self.blend(at, towards);
        let offset = sum.xyz() / sum.w;
        (origin + offset, [du, dv].map(|d| (d.xyz() - offset * d.w) / sum.w))
    }

    /// [`Self::blend_into`] for fewer than `N` derivatives each way, with no allocation.
    #[inline(always)]
    fn blend<const N: usize>(
        &self,
        at: [f64; 2],
        towards: [f64; 2],
    ) -> (Point3<f64>, [[Vector4<f64>; N]; N]) {
        let mut sums = [[Vector4::zeros(); N]; N];
        let flat = sums.as_flattened_mut();
        // Constant orders let the compiler unroll the common cases.
        let origin = match self.orders() {
            [2, 2] => self.blend_into([2, 2], at, towards, N - 1, flat),
            [3, 2] => self.blend_into([3, 2], at, towards, N - 1, flat),
            [3, 3] => self.blend_into([3, 3], at, towards, N - 1, flat),
            [4, 4] => self.blend_into([4, 4], at, towards, N - 1, flat),
            orders => self.blend_into(orders, at, towards, N - 1, flat),
        };
        (origin, sums)
    }

    fn orders(&self) -> [usize; 2] {
        Direction::BOTH.map(|way| self.degree(way) + 1)
    }

    /// Adds the derivatives of the homogeneous surface to `sums`, that by u varying fastest. They
    /// are taken from a nearby origin, which keeps their digits, and which is returned.
    #[inline(always)]
    fn blend_into(
        &self,
        [in_u, in_v]: [usize; 2],
        at: [f64; 2],
        towards: [f64; 2],
        order: usize,
        sums: &mut [Vector4<f64>],
    ) -> Point3<f64> {
        let side = order + 1;
        let mut bases: SmallVec<[f64; 32]> = smallvec![0.0; side * (in_u + in_v)];
        let (basis_u, basis_v) = bases.split_at_mut(side * in_u);
        let tabulate = |way: Direction, basis: &mut [f64]| {
            let (knots, (low, high)) = (self.knots(way), self.domain(way));
            let t = at[way as usize].clamp(low, high);
            let span = knots.span(if towards[way as usize] < t { t.next_down() } else { t });
            knots.basis(span, t, order, basis);
            span - knots.degree()
        };
        let (first_u, first_v) = (tabulate(Direction::U, basis_u), tabulate(Direction::V, basis_v));
        let origin = self.points()[self.index(Direction::U, first_u, first_v)];
        for j in 0..in_v {
            let start = self.index(Direction::U, first_u, first_v + j);
            for a in 0..side {
                let mut row = Vector4::zeros();
                for i in 0..in_u {
                    row += self.homogeneous(start + i, &origin) * basis_u[a * in_u + i];
                }
                for b in 0..side {
                    sums[b * side + a] += row * basis_v[b * in_v + j];
                }
            }
        }
        origin
    }

    /// The partial derivatives at (u, v), up to `order` in each parameter. On a knot they are
    /// those of the span that follows it.
    pub fn partials(&self, u: f64, v: f64, order: usize) -> Partials {
        self.partials_towards([u, v], [u, v], order)
    }

    fn partials_towards(&self, at: [f64; 2], towards: [f64; 2], order: usize) -> Partials {
        let side = order + 1;
        let mut homogeneous = vec![Vector4::zeros(); side * side];
        let origin = self.blend_into(self.orders(), at, towards, order, &mut homogeneous);

        // Leibniz's rule on numerator = weight × point, solved for the highest derivative.
        let mut values: Vec<Vector3<f64>> = Vec::with_capacity(side * side);
        let rows = if self.weights().is_some() { side * side } else { 0 };
        let choose: Vec<f64> =
            (0..rows).map(|k| binomial(k / side, (k % side).min(k / side))).collect();
        for (b, a) in (0..side).flat_map(|b| (0..side).map(move |a| (b, a))) {
            let mut value = homogeneous[b * side + a].xyz();
            if self.weights().is_some() {
                for (j, i) in (0..=b).flat_map(|j| (0..=a).map(move |i| (j, i))).skip(1) {
                    let factor =
                        choose[a * side + i] * choose[b * side + j] * homogeneous[j * side + i].w;
                    value -= values[(b - j) * side + a - i] * factor;
                }
            }
            values.push(value / homogeneous[0].w);
        }
        values[0] += origin.coords;
        Partials { order, values }
    }

    /// The unit normal at (u, v). At a pole or another singular point it is the limit from
    /// inside the surface. `None` only where the surface has no area.
    pub fn normal(&self, u: f64, v: f64) -> Option<Vector3<f64>> {
        let towards = Direction::BOTH.map(|direction| {
            let (knots, t) = (self.knots(direction), [u, v][direction as usize]);
            let end = knots.knots()[knots.span(t) + 1];
            if t < end { end } else { knots.knots()[knots.span(t)] }
        });
        self.normal_towards([u, v], towards)
    }

    /// The limit of the unit normal as `at` is approached from the parameters `towards`: on a
    /// crease, the normal of that side.
    pub fn normal_towards(&self, at: [f64; 2], towards: [f64; 2]) -> Option<Vector3<f64>> {
        let width = self.widths();
        let (_, [du, dv]) = self.tangents_towards(at, towards);
        self.regular_normal(du * width[0], dv * width[1]).or_else(|| {
            // Unequal steps, so that the approach does not follow a symmetric fold.
            let step = [0, 1].map(|k| [0.75, 1.0][k] * (towards[k] - at[k]).signum());
            limit_normal(
                &self.partials_towards(at, towards, SINGULAR_ORDER),
                width,
                step,
                self.noise,
            )
        })
    }

    pub(crate) fn widths(&self) -> [f64; 2] {
        Direction::BOTH.map(|direction| self.domain(direction)).map(|(low, high)| high - low)
    }
}

/// The first term that does not vanish in the Taylor series of Su × Sv along `step`.
fn limit_normal(
    partials: &Partials,
    width: [f64; 2],
    step: [f64; 2],
    noise: f64,
) -> Option<Vector3<f64>> {
    let factorial = |n: usize| (1..=n).product::<usize>() as f64;
    let series = |in_u: usize, in_v: usize| -> [Vector3<f64>; SINGULAR_ORDER] {
        std::array::from_fn(|k| {
            let terms = (0..=k).map(|i| {
                let (a, b) = (in_u + i, in_v + k - i);
                let scaled = partials.at(a, b) * width[0].powi(a as i32) * width[1].powi(b as i32);
                let along = step[0].powi(i as i32) * step[1].powi((k - i) as i32);
                let kept = if scaled.norm() > noise { along } else { 0.0 };
                scaled * (kept / (factorial(i) * factorial(k - i)))
            });
            terms.sum()
        })
    };
    let (du, dv) = (series(1, 0), series(0, 1));
    (0..2 * SINGULAR_ORDER - 1).find_map(|k| {
        let pairs = (0..SINGULAR_ORDER).filter_map(|i| Some((du[i], *dv.get(k.checked_sub(i)?)?)));
        let size: f64 = pairs.clone().map(|(a, b)| a.norm() * b.norm()).sum();
        let term: Vector3<f64> = pairs.map(|(a, b)| a.cross(&b)).sum();
        term.try_normalize(PARALLEL * size).filter(|normal| normal.iter().all(|x| x.is_finite()))
    })
}
