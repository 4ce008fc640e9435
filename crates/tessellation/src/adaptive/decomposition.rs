//! A surface's Bézier decomposition: its homogeneous patches, with bounds on their derivatives.

use batten_curves::rounding::ROUNDING;
use batten_surfaces::{Direction, NurbsSurface};
use nalgebra::{Point3, Vector3, Vector4};

use super::bounds::PatchBounds;
use super::cone::Cone;
use super::flat::Flat;
use crate::Result;
use crate::smooth::rows;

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

pub(super) struct BezierDecomposition<'a> {
    pub surface: &'a NurbsSurface,
    pub origin: Point3<f64>,
    /// The diagonal of the control net's box.
    pub size: f64,
    /// The ends of the spans in each direction.
    pub knots: [Vec<f64>; 2],
    /// The inner knots at which the homogeneous surface is not C¹, or its parametrisation
    /// changes speed abruptly. No triangle may cross them.
    pub kinks: [Vec<f64>; 2],
    /// A parameter of degree 1 that the weights do not depend on.
    pub ruling: Option<usize>,
    /// Whether the surface is bounded as a polynomial is, in Cartesian coordinates. Rational ruled
    /// surfaces are too: otherwise a long cylinder pays for points that only slide along it.
    pub cartesian: bool,
    /// Su and Sv, if they are the same everywhere.
    pub plane_axes: Option<[Vector3<f64>; 2]>,
    pub flat: Option<Flat>,
    /// If it is set, the patches have no bounds.
    pub cone: Option<Cone>,
    pub orders: [usize; 2],
    pub inverse_widths: [Vec<f64>; 2],
    /// Patch after patch, u varying fastest both between and within them.
    nets: Vec<Homogeneous>,
    bounds: Vec<PatchBounds>,
}

impl<'a> BezierDecomposition<'a> {
    /// Spans between knots that all but coincide are left out if they are thinner than `slack`,
    /// and a face counts as flat or as a cone to within it.
    pub fn new(
        surface: &'a NurbsSurface,
        slack: f64,
        seek_flat: bool,
        trimmed: bool,
    ) -> Result<Self> {
        let bezier = surface.bezier_form()?;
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
        let mut patches = Self {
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
            plane_axes: surface.plane_axes(),
            flat,
            cone: None,
        };
        patches.ruling = patches.find_ruling();
        let cone = patches.flat.is_none().then(|| Cone::find(&patches, slack, trimmed));
        if let Some((cone, kinks)) = cone.flatten() {
            patches.kinks[cone.around] = kinks;
            return Ok(Self { cone: Some(cone), cartesian: true, ..patches });
        }
        let ruled =
            patches.ruling.filter(|_| surface.weights().is_some() && patches.has_gentle_weights());
        patches.cartesian = surface.weights().is_none() || ruled.is_some();

        let mut scratch = Vec::new();
        for (j, i) in (0..firsts_v.len()).flat_map(|j| (0..firsts_u.len()).map(move |i| (j, i))) {
            let mut bounds = match ruled {
                Some(k) => patches.bound_ruled_patch([i, j], k),
                None => patches.bound_patch([i, j], &mut scratch),
            };
            for (k, span) in [i, j].into_iter().enumerate().filter(|&(_, span)| span > 0) {
                let (knot, repeats) = breaks[k][span];
                let smoothness = orders[k].saturating_sub(repeats + 1);
                if smoothness < 2 {
                    bounds.jump[k] = patches.bound_jump([i, j], k, &bounds.centre);
                }
                let kinked = |(a, b): (Homogeneous, Homogeneous)| {
                    let length = |h: Homogeneous| h.xyz().norm() + size * h.w.abs();
                    length(b - a) > CONTINUOUS * (length(a) + length(b))
                };
                if smoothness < 1 && patches.jumps([i, j], k, 1).any(kinked) {
                    patches.kinks[k].push(knot);
                }
            }
            patches.bounds.push(bounds);
        }
        patches.add_kinks([0, 1].map(|k| patches.abrupt_knots(k)));
        Ok(patches)
    }

    /// Counts these knots of each parameter as kinks too.
    pub fn add_kinks(&mut self, knots: [Vec<f64>; 2]) {
        for ((kinks, more), all) in self.kinks.iter_mut().zip(knots).zip(&self.knots) {
            kinks.extend(more.into_iter().filter(|knot| all[1..all.len() - 1].contains(knot)));
            kinks.sort_by(f64::total_cmp);
            kinks.dedup();
        }
    }

    #[inline(always)]
    pub fn net(&self, [i, j]: [usize; 2]) -> &[Homogeneous] {
        let count = self.orders[0] * self.orders[1];
        &self.nets[(j * self.inverse_widths[0].len() + i) * count..][..count]
    }

    pub fn nets(&self) -> impl Iterator<Item = &[Homogeneous]> {
        self.nets.chunks(self.orders[0] * self.orders[1])
    }

    #[inline(always)]
    pub fn bounds(&self, [i, j]: [usize; 2]) -> &PatchBounds {
        &self.bounds[j * self.inverse_widths[0].len() + i]
    }

    /// Whether it is taken as a parallelogram, on which a straight line of the domain is straight.
    pub fn is_plane(&self) -> bool {
        self.flat.is_some() && self.plane_axes.is_some()
    }

    /// Whether a triangle of points relative to the origin has an area that rounding cannot take.
    pub fn has_area(&self, [a, b, c]: [Vector3<f64>; 3]) -> bool {
        let rounding = ROUNDING * (self.origin.coords.amax() + self.size);
        (b - a).cross(&(c - a)).norm() > rounding * (b - a).norm().max((c - a).norm())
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
            self.nets().all(|net| {
                let mut starts = (0..self.orders[1 - k]).map(|i| i * strides[1 - k]);
                starts.all(|i| (net[i + strides[k]].w / net[i].w - 1.0).abs() <= SAME_WEIGHT)
            })
        })
    }

    fn has_gentle_weights(&self) -> bool {
        let gentle = GENTLE_WEIGHTS.recip()..=GENTLE_WEIGHTS;
        self.nets().all(|net| net.iter().all(|h| gentle.contains(&(h.w / net[0].w))))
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
