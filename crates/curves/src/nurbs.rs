use std::array::from_fn;

use nalgebra::{Point, Point3, SVector};
use smallvec::{SmallVec, smallvec};

use crate::KnotVector;
use crate::control::{Control, Scratch, coincidence};
use crate::error::{CurveError, Result, check_count, check_enough, check_points, check_weights};

/// A continuous B-spline curve in `D` dimensions, rational if it has weights.
///
/// Evaluation clamps its parameter to the domain, and at a knot takes the span that starts there.
#[derive(Clone, Debug, PartialEq)]
pub struct NurbsCurve<const D: usize> {
    knots: KnotVector,
    points: Vec<Point<f64, D>>,
    weights: Option<Vec<f64>>,
}

impl<const D: usize> NurbsCurve<D> {
    /// A polynomial B-spline. An inner knot may occur degree + 1 times if the curve has no gap there.
    pub fn new(knots: KnotVector, points: Vec<Point<f64, D>>) -> Result<Self> {
        check_count("control points", knots.point_count(), points.len())?;
        check_points("control point", &points)?;
        let (p, t, (start, end)) = (knots.degree(), knots.knots(), knots.domain());
        let mut allowed = None;
        for i in (1..points.len()).filter(|&i| t[i] == t[i + p] && start < t[i] && t[i] < end) {
            let gap = (points[i] - points[i - 1]).norm();
            if gap > *allowed.get_or_insert_with(|| coincidence(&points)) {
                return Err(CurveError::Discontinuous { knot: t[i], gap });
            }
        }
        Ok(Self { knots, points, weights: None })
    }

    /// A rational B-spline, from Cartesian points and positive weights.
    pub fn rational(
        knots: KnotVector,
        points: Vec<Point<f64, D>>,
        weights: Vec<f64>,
    ) -> Result<Self> {
        let curve = Self::new(knots, points)?;
        check_weights(&weights, curve.points.len())?;
        Ok(Self { weights: Some(weights), ..curve })
    }

    /// The closed uniform B-spline of a closed control polygon, on [0, 1]. The first point is not
    /// to be repeated.
    pub fn periodic(degree: usize, polygon: &[Point<f64, D>]) -> Result<Self> {
        check_enough("control points", 3, polygon.len())?;
        let knots = KnotVector::uniform(degree, polygon.len().saturating_add(degree))?;
        Self::wrapped(knots, polygon)
    }

    /// Repeats the first control points until there are enough for periodic `knots`.
    pub(crate) fn wrapped(knots: KnotVector, polygon: &[Point<f64, D>]) -> Result<Self> {
        let points = polygon.iter().cycle().take(knots.point_count()).copied().collect();
        Self::new(knots, points)
    }

    /// The straight line from `a` to `b`, on [0, 1].
    pub fn line(a: Point<f64, D>, b: Point<f64, D>) -> Result<Self> {
        Self::polyline(&[a, b])
    }

    /// Straight lines through the points, at even steps of [0, 1].
    pub fn polyline(points: &[Point<f64, D>]) -> Result<Self> {
        Self::new(KnotVector::clamped(1, points.len())?, points.to_vec())
    }

    /// For control points that are convex combinations of valid ones.
    pub(crate) fn from_controls(
        knots: KnotVector,
        controls: impl IntoIterator<Item = Control<D>>,
        rational: bool,
    ) -> Self {
        let mut weights = rational.then(|| Vec::with_capacity(knots.point_count()));
        let points = controls.into_iter().map(|control| {
            weights.iter_mut().for_each(|weights| weights.push(control.weight));
            control.point
        });
        let points: Vec<_> = points.collect();
        debug_assert_eq!(points.len(), knots.point_count());
        Self { knots, points, weights }
    }

    /// The degree and knots.
    pub fn knots(&self) -> &KnotVector {
        &self.knots
    }

    /// The degree, at least 1.
    pub fn degree(&self) -> usize {
        self.knots.degree()
    }

    /// The control points, not multiplied by their weights.
    pub fn points(&self) -> &[Point<f64, D>] {
        &self.points
    }

    /// The weights of a rational curve.
    pub fn weights(&self) -> Option<&[f64]> {
        self.weights.as_deref()
    }

    /// The weight of control point `i`: 1 if the curve is not rational.
    pub fn weight(&self, i: usize) -> f64 {
        self.weights.as_ref().map_or(1.0, |weights| weights[i])
    }

    pub(crate) fn is_rational(&self) -> bool {
        self.weights.is_some()
    }

    pub(crate) fn control(&self, i: usize) -> Control<D> {
        Control { point: self.points[i], weight: self.weight(i) }
    }

    pub(crate) fn controls(&self) -> impl DoubleEndedIterator<Item = Control<D>> {
        (0..self.points.len()).map(|i| self.control(i))
    }

    /// The first and last parameter.
    pub fn domain(&self) -> (f64, f64) {
        self.knots.domain()
    }

    /// The span of `t`, and `t` clamped to the domain.
    fn locate(&self, t: f64) -> (usize, f64) {
        let (start, end) = self.domain();
        (self.knots.span(t), t.max(start).min(end))
    }

    /// Cuts the corners of `row` at `t`: one level of de Boor's triangle, which is one shorter.
    #[inline(always)]
    fn cut(&self, span: usize, row: &mut [Control<D>], t: f64) {
        let width = row.len() - 1;
        let knots = &self.knots.knots()[span + 1 - width..][..2 * width];
        for j in 0..width {
            row[j] = row[j].mix(row[j + 1], (t - knots[j]) / (knots[j + width] - knots[j]));
        }
    }

    pub(crate) fn acting(&self, span: usize) -> Scratch<Control<D>> {
        (span - self.degree()..span + 1).map(|i| self.control(i)).collect()
    }

    /// The polar form of one span. Taking the ascending arguments from the last, as the Oslo
    /// algorithm does, leaves only convex combinations in the result.
    #[inline(always)]
    pub(crate) fn blossom(&self, span: usize, argument: impl Fn(usize) -> f64) -> Control<D> {
        // Constant lengths let the compiler unroll the common cases.
        let acting = |i: usize| self.control(span - self.degree() + i);
        match self.degree() {
            1 => self.cut_down(span, &mut from_fn::<_, 2, _>(acting), argument),
            2 => self.cut_down(span, &mut from_fn::<_, 3, _>(acting), argument),
            3 => self.cut_down(span, &mut from_fn::<_, 4, _>(acting), argument),
            _ => self.cut_down(span, &mut self.acting(span), argument),
        }
    }

    #[inline(always)]
    fn cut_down(
        &self,
        span: usize,
        row: &mut [Control<D>],
        argument: impl Fn(usize) -> f64,
    ) -> Control<D> {
        for width in (1..row.len()).rev() {
            self.cut(span, &mut row[..width + 1], argument(width - 1));
        }
        row[0]
    }

    /// The point at `t`, by de Boor's algorithm.
    pub fn point(&self, t: f64) -> Point<f64, D> {
        let (span, t) = self.locate(t);
        self.blossom(span, |_| t).point
    }

    /// The rows of de Boor's triangle at `t` (de Casteljau's, on a Bézier curve): first the control
    /// points that act there, last the point on the curve.
    pub fn construction(&self, t: f64) -> Vec<Vec<Point<f64, D>>> {
        let (span, t) = self.locate(t);
        let mut row = self.acting(span);
        let next = |width: usize| {
            let points = row[..=width].iter().map(|c| c.point).collect();
            self.cut(span, &mut row[..=width], t);
            points
        };
        (0..=self.degree()).rev().map(next).collect()
    }

    /// The first control point that acts at `t`, and the shares that it and the following ones have
    /// in the point there: the basis functions, weighted so that they sum to 1.
    pub fn basis(&self, t: f64) -> (usize, Vec<f64>) {
        let (span, t) = self.locate(t);
        let first = span - self.degree();
        let mut shares = vec![0.0; self.degree() + 1];
        self.knots.basis(span, t, 0, &mut shares);
        shares.iter_mut().zip(first..).for_each(|(share, i)| *share *= self.weight(i));
        let total: f64 = shares.iter().sum();
        shares.iter_mut().for_each(|share| *share /= total);
        (first, shares)
    }

    /// The first derivative at `t`.
    pub fn derivative(&self, t: f64) -> SVector<f64, D> {
        self.jet::<2>(t)[1]
    }

    /// The position at `t`, then each derivative up to `order`.
    pub fn derivatives(&self, t: f64, order: usize) -> Vec<SVector<f64, D>> {
        let (span, t) = self.locate(t);
        let mut out = vec![SVector::zeros(); order + 1];
        self.differentiate(span, t, &mut out);
        out
    }

    /// The position and `N - 1` derivatives.
    pub(crate) fn jet<const N: usize>(&self, t: f64) -> [SVector<f64, D>; N] {
        let (span, t) = self.locate(t);
        self.jet_in(span, t)
    }

    pub(crate) fn jet_in<const N: usize>(&self, span: usize, t: f64) -> [SVector<f64, D>; N] {
        let mut out = [SVector::zeros(); N];
        self.differentiate(span, t, &mut out);
        out
    }

    fn differentiate(&self, span: usize, t: f64, out: &mut [SVector<f64, D>]) {
        let (p, first) = (self.degree(), span - self.degree());
        let mut basis: SmallVec<[f64; 32]> = smallvec![0.0; out.len() * (p + 1)];
        self.knots.basis(span, t, out.len() - 1, &mut basis);
        // Offsets from a nearby point keep their digits far from the origin.
        let origin = self.points[first];
        let mut weights: Scratch<f64> = smallvec![0.0; out.len()];
        for (k, row) in basis.chunks_exact(p + 1).enumerate() {
            for (i, value) in (first..).zip(row) {
                let share = value * self.weight(i);
                out[k] += (self.points[i] - origin) * share;
                weights[k] += share;
            }
            if self.is_rational() {
                // Leibniz's rule on numerator = weight × curve.
                let mut binomial = 1.0;
                for j in 1..=k {
                    binomial *= (k + 1 - j) as f64 / j as f64;
                    out[k] -= out[k - j] * (binomial * weights[j]);
                }
                out[k] /= weights[0];
            }
        }
        out[0] += origin.coords;
    }

    /// The point at the start of the domain.
    pub fn start(&self) -> Point<f64, D> {
        self.point(self.domain().0)
    }

    /// The point at the end of the domain.
    pub fn end(&self) -> Point<f64, D> {
        self.point(self.domain().1)
    }

    /// Whether the ends meet, to a billionth of the control polygon's size.
    pub fn is_closed(&self) -> bool {
        (self.end() - self.start()).norm() <= coincidence(&self.points)
    }

    /// Maps the control points, perhaps to another dimension. For an affine map, such as
    /// `|p| isometry * p`, that is the image of the curve.
    pub fn mapped<const E: usize>(
        &self,
        map: impl FnMut(&Point<f64, D>) -> Point<f64, E>,
    ) -> Result<NurbsCurve<E>> {
        let points: Vec<_> = self.points.iter().map(map).collect();
        check_points("control point", &points)?;
        Ok(NurbsCurve { knots: self.knots.clone(), points, weights: self.weights.clone() })
    }

    /// The curve in space: missing coordinates are 0, and any after the third are dropped.
    pub fn to_3d(&self) -> NurbsCurve<3> {
        let lift = |p: &Point<f64, D>| Point3::from(from_fn(|i| if i < D { p[i] } else { 0.0 }));
        let points = self.points.iter().map(lift).collect();
        NurbsCurve { knots: self.knots.clone(), points, weights: self.weights.clone() }
    }
}
