//! Joints between curves.

use std::iter::repeat_n;

use nalgebra::{Point, SVector};

use crate::control::{Control, coincidence};
use crate::error::{CurveError, Result, check_enough, check_value};
use crate::flatten::CORNER;
use crate::measure::curvature_vector;
use crate::{Bezier, KnotVector, NurbsCurve};

/// The gap that a seam may have, in multiples of the distance at which points coincide.
const SEAM_GAP: f64 = 1e3;
/// Parameters closer than this share of the domain differ by rounding.
const SAME_PARAMETER: f64 = 1e-12;

/// How smoothly one curve goes on from another: the G and the C order, each from 0 to 2.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Continuity {
    geometric: usize,
    parametric: usize,
}

impl Continuity {
    /// 1 if the tangent directions agree, and 2 if the curvature vectors do too.
    pub fn geometric(&self) -> usize {
        self.geometric
    }

    /// 1 if the first derivatives agree, and 2 if the second do too.
    pub fn parametric(&self) -> usize {
        self.parametric
    }
}

impl<const D: usize> NurbsCurve<D> {
    /// The continuity from this curve's end to the start of `next`, or nothing if they are more than
    /// `tolerance` apart. Directions and derivatives must agree to one part in a million.
    pub fn continuity(&self, next: &Self, tolerance: f64) -> Option<Continuity> {
        let (s, t) = (self.domain().1, next.domain().0);
        let ([_, a1, a2], [_, b1, b2]) = (self.jet(s), next.jet(t));
        // The floor lets vectors that should be zero agree despite rounding.
        let agree = |a: SVector<f64, D>, b: SVector<f64, D>, floor: f64| {
            (a - b).norm() <= CORNER * a.norm().max(floor)
        };
        let size = crate::Bounds::of(self.points().iter().chain(next.points())).diagonal();
        let order = |first: bool, second: bool| usize::from(first) + usize::from(first && second);
        let aligned = self.tangent(s).zip(next.tangent(t)).is_some_and(|(a, b)| agree(a, b, 0.0));
        ((self.end() - next.start()).norm() <= tolerance).then(|| Continuity {
            geometric: order(
                aligned,
                agree(curvature_vector(a1, a2), curvature_vector(b1, b2), 1.0 / size),
            ),
            parametric: order(agree(a1, b1, 0.0), agree(a2, b2, a1.norm_squared() / size)),
        })
    }

    /// The same clamped curve, with its end moved onto its start.
    pub(crate) fn shut(&self) -> Self {
        let mut controls: Vec<_> = self.controls().collect();
        controls[self.points().len() - 1].point = self.start();
        Self::from_controls(self.knots().clone(), controls, self.is_rational())
    }

    /// One curve from several that each start within `tolerance` of the last one's end; a gap is
    /// closed at its middle. Their domains are laid end to end, and their degrees raised to the highest.
    pub fn join(curves: &[Self], tolerance: f64) -> Result<Self> {
        check_enough("curves", 1, curves.len())?;
        check_value("the tolerance", "finite and not negative", tolerance, tolerance >= 0.0)?;
        let degree = curves.iter().map(Self::degree).max().unwrap_or(1);
        let start = curves[0].domain().0;
        let (mut end, mut inner, mut controls) = (start, Vec::new(), Vec::<Control<D>>::new());
        for (index, curve) in curves.iter().enumerate() {
            let (curve, (a, b)) = (curve.elevated(degree - curve.degree())?, curve.domain());
            let mut scale = 1.0;
            match controls.last_mut() {
                Some(joint) => {
                    let gap = (curve.start() - joint.point).norm();
                    if gap > tolerance {
                        return Err(CurveError::Gap { index, gap });
                    }
                    joint.point += (curve.start() - joint.point) * 0.5;
                    scale = joint.weight / curve.weight(0);
                    inner.extend(repeat_n(end, degree));
                }
                None => controls.push(curve.control(0)),
            }
            controls.extend(
                curve.controls().skip(1).map(|c| Control { weight: c.weight * scale, ..c }),
            );
            inner.extend(curve.knots().between(a, b).iter().map(|t| t + (end - a)));
            end = b + (end - a);
        }
        let knots = KnotVector::clamped_on(degree, (start, end), inner)?;
        Ok(Self::from_controls(knots, controls, curves.iter().any(Self::is_rational)))
    }

    /// The same closed curve, starting and ending at `t`, on a domain as long that starts there.
    /// Its ends must meet to a millionth of its size.
    pub fn with_seam(&self, t: f64) -> Result<Self> {
        self.knots().check_inside(t)?;
        let gap = SEAM_GAP * coincidence(self.points());
        if (self.end() - self.start()).norm() > gap {
            return Err(CurveError::Undefined("only a closed curve has a seam to move"));
        }
        let (start, end) = self.domain();
        if (t - start).min(end - t) <= SAME_PARAMETER * (end - start) {
            return self.clamped().with_domain(t, t + (end - start));
        }
        let (before, after) = self.split(t)?;
        Self::join(&[after, before], gap)
    }
}

impl<const D: usize> Bezier<D> {
    /// The polynomial curve that goes on from this one with `order` equal derivatives (1 for C¹, 2 for
    /// C²), over as long a domain. Those fix its first `order + 1` control points; `rest` are the others.
    pub fn continued(&self, order: usize, rest: &[Point<f64, D>]) -> Result<Self> {
        let degree = order.saturating_add(rest.len());
        crate::knots::check_degree(degree)?;
        let (start, end) = self.domain;
        let mut differences = NurbsCurve::from(self).derivatives(end, order);
        let mut scale = 1.0;
        for (k, difference) in differences.iter_mut().enumerate().skip(1) {
            scale *= (end - start) / (degree + 1 - k) as f64;
            *difference *= scale;
        }
        let mut points = Vec::new();
        for known in (0..=order).rev() {
            points.push(Point::from(differences[0]));
            (0..known).for_each(|k| differences[k] = differences[k] + differences[k + 1]);
        }
        points.extend(rest);
        Ok(Self { domain: (end, end + (end - start)), ..Self::new(&points)? })
    }
}
