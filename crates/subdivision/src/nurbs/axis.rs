//! B-spline control points from samples of a piecewise polynomial, one direction at a time.

use std::iter::repeat_n;

use batten_curves::KnotVector;
use batten_surfaces::{NurbsSurface, SurfaceError};
use nalgebra::Vector3;

use crate::error::Result;

type Vector = Vector3<f64>;

/// The spans of one parameter. Each is sampled evenly at degree + 1 sites, its ends included.
pub(super) struct Axis {
    degree: usize,
    breaks: Vec<f64>,
    knots: Vec<f64>,
    sites: Vec<f64>,
    /// For each control point, the span that it is read from and the weights of that span's sites.
    stencils: Vec<(usize, [f64; 4])>,
}

impl Axis {
    /// With simple knots, for functions that are as smooth as that.
    pub fn smooth(degree: usize, breaks: Vec<f64>) -> Self {
        Self::new(degree, breaks, 1, 0)
    }

    /// As [`smooth`](Self::smooth), reading only the first site of the first span.
    pub fn past_first_span(degree: usize, breaks: Vec<f64>) -> Self {
        Self::new(degree, breaks, 1, 1)
    }

    /// With each span a Bézier piece, whose control points lie closest to the function.
    pub fn bezier(degree: usize, breaks: Vec<f64>) -> Self {
        Self::new(degree, breaks, degree, 0)
    }

    /// A control point is the blossom, at its inner knots, of any span that it acts on. The span
    /// that magnifies rounding least is taken.
    fn new(degree: usize, breaks: Vec<f64>, multiplicity: usize, first_span: usize) -> Self {
        let spans = breaks.len() - 1;
        let copies = |i| if i == 0 || i == spans { degree + 1 } else { multiplicity };
        let knot_breaks: Vec<_> = (0..=spans).flat_map(|i| repeat_n(i, copies(i))).collect();
        let knots: Vec<_> = knot_breaks.iter().map(|&i| breaks[i]).collect();
        let gain = |weights: &[f64; 4]| weights.iter().map(|w| w.abs()).sum::<f64>();
        let stencil = |point: usize| {
            let support = knot_breaks[point].max(first_span)..knot_breaks[point + degree + 1];
            let inner = &knots[point + 1..=point + degree];
            let stencils = support.map(|span| {
                let weights = blossom_weights([breaks[span], breaks[span + 1]], inner);
                (gain(&weights), (span, weights))
            });
            stencils
                .min_by(|a, b| a.0.total_cmp(&b.0))
                .map_or((0, [1.0, 0.0, 0.0, 0.0]), |best| best.1)
        };
        let stencils = (0..knots.len() - degree - 1).map(stencil).collect();
        let inner = breaks.windows(2).flat_map(|span| {
            (1..=degree).map(move |k| span[0] + (span[1] - span[0]) * (k as f64 / degree as f64))
        });
        let sites = [breaks[0]].into_iter().chain(inner).collect();
        Self { degree, breaks, knots, sites, stencils }
    }

    pub fn breaks(&self) -> &[f64] {
        &self.breaks
    }

    pub fn point_count(&self) -> usize {
        self.stencils.len()
    }

    /// The parameters to sample at.
    pub fn sites(&self) -> &[f64] {
        &self.sites
    }

    pub fn knots(&self) -> Result<KnotVector> {
        Ok(KnotVector::new(self.degree, self.knots.clone()).map_err(SurfaceError::from)?)
    }

    /// How far a function, given at the sites, is from being one polynomial across an inner break.
    pub fn kink(&self, at: usize) -> impl Fn(&dyn Fn(usize) -> Vector) -> f64 {
        let [before, middle, after] = [at - 1, at, at + 1].map(|i| self.breaks[i]);
        let (span, far) = match middle - before < after - middle {
            true => (at, at - 1),
            false => (at - 1, at + 1),
        };
        let range = [self.breaks[span], self.breaks[span + 1]];
        let stencil = (span, blossom_weights(range, &[self.breaks[far]; 3][..self.degree]));
        move |sample| (self.apply(&stencil, sample) - sample(far * self.degree)).norm()
    }

    #[inline(always)]
    fn apply(&self, stencil: &(usize, [f64; 4]), sample: impl Fn(usize) -> Vector) -> Vector {
        let (first, weights) = (stencil.0 * self.degree, stencil.1);
        // Differences keep the rounding in proportion to the span, not to the model.
        let base = sample(first);
        let term = |k: usize| (sample(first + k.min(self.degree)) - base) * weights[k];
        base + (term(1) + term(2) + term(3))
    }
}

/// The weights that take a polynomial's values at the sites of `span` to its blossom at `knots`.
fn blossom_weights(span: [f64; 2], knots: &[f64]) -> [f64; 4] {
    let degree = knots.len();
    let (mut weights, mut places) = ([0.0; 4], [0.0; 3]);
    for (place, knot) in places.iter_mut().zip(knots) {
        *place = (knot - span[0]) / (span[1] - span[0]) * degree as f64;
    }
    for (site, weight) in weights.iter_mut().enumerate().take(degree + 1) {
        // Lagrange's polynomial is a product of linear factors. Its blossom is the mean over all
        // ways of giving each factor one knot.
        let root = |k: usize| (k + usize::from(k >= site)) as f64;
        let factor = |k: usize, knot: usize| places[knot] - root(k);
        let at_site: f64 = (0..degree).map(|k| site as f64 - root(k)).product();
        let pair = |a, b| (factor(0, a) * factor(1, b) + factor(0, b) * factor(1, a)) / 2.0;
        let blossom = match degree {
            2 => pair(0, 1),
            _ => (0..3).map(|k| factor(2, k) * pair((k + 1) % 3, (k + 2) % 3)).sum::<f64>() / 3.0,
        };
        *weight = blossom / at_site;
    }
    weights
}

/// The control points from the samples at all pairs of sites. In both, u varies fastest.
pub(super) fn control_points([u, v]: [&Axis; 2], samples: &[Vector]) -> Vec<Vector> {
    let (width, mut rows) = (u.point_count(), Vec::with_capacity(u.point_count() * v.sites.len()));
    for row in samples.chunks(u.sites.len()) {
        rows.extend(u.stencils.iter().map(|stencil| u.apply(stencil, |i| row[i])));
    }
    let mut points = Vec::with_capacity(width * v.point_count());
    for stencil in &v.stencils {
        points.extend((0..width).map(|i| v.apply(stencil, |j| rows[j * width + i])));
    }
    points
}

pub(super) fn surface(
    axes: [&Axis; 2],
    points: impl IntoIterator<Item = Vector>,
) -> Result<NurbsSurface> {
    let [u, v] = axes.map(Axis::knots);
    Ok(NurbsSurface::new(u?, v?, points.into_iter().map(Into::into).collect())?)
}

/// 0, then the powers of a half from `finest` to `coarsest`.
pub(super) fn dyadic_breaks(finest: u32, coarsest: u32) -> Vec<f64> {
    [0.0].into_iter().chain((coarsest..=finest).rev().map(|k| 0.5_f64.powi(k as i32))).collect()
}
