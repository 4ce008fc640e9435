use nalgebra::{Point, SVector};

use crate::control::{Control, Scratch, distance_to_segment};
use crate::error::{CurveError, Result, check_enough, check_range};
use crate::{Bounds, KnotVector, NurbsCurve};

/// The degree + 1 Bernstein polynomials at `t`, then their first derivatives, and so on up to `order`.
pub fn bernstein(degree: usize, t: f64, order: usize) -> Result<Vec<Vec<f64>>> {
    let knots = KnotVector::bezier(degree)?;
    let mut values = vec![0.0; (order + 1) * (degree + 1)];
    knots.basis(degree, t, order, &mut values);
    Ok(values.chunks(degree + 1).map(<[f64]>::to_vec).collect())
}

/// One polynomial or rational piece in Bernstein form.
///
/// Its domain is [0, 1] when new; a piece cut from a curve keeps that curve's parameters.
/// Convert it into a [`NurbsCurve`] for derivatives and measures.
#[derive(Clone, Debug, PartialEq)]
pub struct Bezier<const D: usize> {
    pub(crate) controls: Scratch<Control<D>>,
    pub(crate) domain: (f64, f64),
}

impl<const D: usize> Bezier<D> {
    /// The polynomial curve of two or more control points.
    pub fn new(points: &[Point<f64, D>]) -> Result<Self> {
        Self::rational(points, &vec![1.0; points.len()])
    }

    /// The rational curve of Cartesian points and positive weights.
    pub fn rational(points: &[Point<f64, D>], weights: &[f64]) -> Result<Self> {
        check_enough("control points", 2, points.len())?;
        let knots = KnotVector::bezier(points.len() - 1)?;
        let curve = NurbsCurve::rational(knots, points.to_vec(), weights.to_vec())?;
        Ok(Self { controls: curve.controls().collect(), domain: (0.0, 1.0) })
    }

    /// One less than the number of control points.
    pub fn degree(&self) -> usize {
        self.controls.len() - 1
    }

    /// The first and last parameter.
    pub fn domain(&self) -> (f64, f64) {
        self.domain
    }

    /// The control points, not multiplied by their weights.
    pub fn points(&self) -> Vec<Point<f64, D>> {
        self.hull().collect()
    }

    /// The weights: all 1 for a polynomial curve.
    pub fn weights(&self) -> Vec<f64> {
        self.controls.iter().map(|c| c.weight).collect()
    }

    pub(crate) fn hull(&self) -> impl DoubleEndedIterator<Item = Point<f64, D>> {
        self.controls.iter().map(|c| c.point)
    }

    pub(crate) fn control_box(&self) -> Bounds<D> {
        self.hull().collect()
    }

    pub(crate) fn is_rational(&self) -> bool {
        self.controls.iter().any(|c| c.weight != 1.0)
    }

    /// The first control point.
    pub fn start(&self) -> Point<f64, D> {
        self.controls[0].point
    }

    /// The last control point.
    pub fn end(&self) -> Point<f64, D> {
        self.controls[self.degree()].point
    }

    /// The point at `t`, which is clamped to the domain, by de Casteljau's algorithm.
    pub fn point(&self, t: f64) -> Point<f64, D> {
        self.clone().after(t.max(self.domain.0).min(self.domain.1)).start()
    }

    /// The parts before and after `t`, which must lie strictly inside the domain.
    pub fn split(&self, t: f64) -> Result<(Self, Self)> {
        check_range(self.domain.0, t)?;
        check_range(t, self.domain.1)?;
        Ok((self.clone().before(t), self.clone().after(t)))
    }

    pub(crate) fn before(mut self, t: f64) -> Self {
        if t < self.domain.1 {
            let share = (t - self.domain.0) / (self.domain.1 - self.domain.0);
            let row = self.controls.as_mut_slice();
            for level in 1..row.len() {
                for i in (level..row.len()).rev() {
                    row[i] = row[i - 1].mix(row[i], share);
                }
            }
            self.domain.1 = t;
        }
        self
    }

    pub(crate) fn after(mut self, t: f64) -> Self {
        if t > self.domain.0 {
            let share = (t - self.domain.0) / (self.domain.1 - self.domain.0);
            let row = self.controls.as_mut_slice();
            for level in 1..row.len() {
                for i in 0..row.len() - level {
                    row[i] = row[i].mix(row[i + 1], share);
                }
            }
            self.domain.0 = t;
        }
        self
    }

    /// Both halves, or nothing if no parameter is left between the ends.
    pub(crate) fn halves(&self) -> Option<(Self, Self)> {
        self.split(self.domain.0.midpoint(self.domain.1)).ok()
    }

    /// The derivative of a polynomial curve, one degree lower. That of a line is a constant line.
    pub fn hodograph(&self) -> Result<Self> {
        if self.controls.iter().any(|c| c.weight != self.controls[0].weight) {
            return Err(CurveError::Undefined("a rational curve has no polynomial hodograph"));
        }
        let scale = self.degree() as f64 / (self.domain.1 - self.domain.0);
        let mut points: Vec<_> = self
            .controls
            .windows(2)
            .map(|c| Point::from((c[1].point - c[0].point) * scale))
            .collect();
        points.resize(points.len().max(2), points[0]);
        Ok(Self { domain: self.domain, ..Self::new(&points)? })
    }

    /// The same curve with its degree raised `by` steps.
    pub fn elevated(&self, by: usize) -> Result<Self> {
        let curve = NurbsCurve::from(self).elevated(by)?;
        Ok(Self { controls: curve.controls().collect(), domain: self.domain })
    }

    /// A bound on the distance from the curve to the segment `a b`.
    pub(crate) fn distance_bound(&self, a: &Point<f64, D>, b: &Point<f64, D>) -> f64 {
        self.hull().map(|p| distance_to_segment(&p, a, b)).fold(0.0, f64::max)
    }

    /// A bound on the distance between the curve and its chord.
    pub(crate) fn flatness(&self) -> f64 {
        self.distance_bound(&self.start(), &self.end())
    }

    /// The first leg of the control polygon, from its start, that is longer than `noise`.
    pub(crate) fn leaving(&self, noise: f64) -> Option<SVector<f64, D>> {
        self.hull().map(|p| p - self.start()).find(|leg| leg.norm() > noise)
    }

    /// The last such leg, towards its end.
    pub(crate) fn arriving(&self, noise: f64) -> Option<SVector<f64, D>> {
        self.hull().rev().map(|p| self.end() - p).find(|leg| leg.norm() > noise)
    }
}

impl<const D: usize> From<&Bezier<D>> for NurbsCurve<D> {
    fn from(bezier: &Bezier<D>) -> Self {
        let knots = KnotVector::clamped_on(bezier.degree(), bezier.domain, [])
            .expect("a Bézier curve has a valid degree and domain");
        Self::from_controls(knots, bezier.controls.iter().copied(), bezier.is_rational())
    }
}

impl<const D: usize> From<Bezier<D>> for NurbsCurve<D> {
    fn from(bezier: Bezier<D>) -> Self {
        Self::from(&bezier)
    }
}

impl<const D: usize> NurbsCurve<D> {
    /// One Bézier curve for each non-empty span, whose domain is that span.
    pub fn beziers(&self) -> Vec<Bezier<D>> {
        self.knots().spans().map(|span| self.bezier(span)).collect()
    }

    /// The same curve, clamped, with each inner knot repeated so that each span is a Bézier curve.
    pub fn bezier_form(&self) -> Result<Self> {
        let clamped = if self.knots().is_clamped() { self } else { &self.clamped() };
        clamped.refined(&clamped.knots().missing_for_bezier())
    }

    pub(crate) fn bezier(&self, span: usize) -> Bezier<D> {
        let (p, knots) = (self.degree(), self.knots().knots());
        let (a, b) = (knots[span], knots[span + 1]);
        let control = |i| self.blossom(span, |k| if k < p - i { a } else { b });
        let is_one = knots[span + 1 - p] == a && knots[span + p] == b;
        let controls = if is_one { self.acting(span) } else { (0..=p).map(control).collect() };
        Bezier { controls, domain: (a, b) }
    }
}
