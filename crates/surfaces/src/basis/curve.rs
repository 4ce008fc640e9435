//! The curve that an edge or a profile is a part of.

use std::f64::consts::TAU;

use batten_curves::{Bounds, NurbsCurve};
use nalgebra::{Point3, Vector3};

use super::parts::{FITTED, PROBES};
use crate::fit::{Stations, fit_curves};
use crate::{AnalyticCurve, Placement, SurfaceError};

/// Angles that differ by less than this are one angle, written to the digits that files have.
const SAME_ANGLE: f64 = 1e-7;

/// A curve with the parameter `t` that STEP gives it. Below, `x` and `y` are the placement's axes.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each formula explains its fields")]
pub enum BasisCurve {
    /// `origin + t step`.
    Line { origin: Point3<f64>, step: Vector3<f64> },
    /// `radii[0] cos t x + radii[1] sin t y`, which is a circle if the radii are equal.
    Ellipse { placement: Placement, radii: [f64; 2] },
    /// `focal_length (t² x + 2 t y)`.
    Parabola { placement: Placement, focal_length: f64 },
    /// `radii[0] cosh t x + radii[1] sinh t y`.
    Hyperbola { placement: Placement, radii: [f64; 2] },
    /// A NURBS with its own parameter.
    Spline(NurbsCurve<3>),
    /// The part of `basis` from one parameter to another. If it is closed, `forward` says which
    /// way round. The parameter stays that of the basis.
    Trimmed { basis: Box<Self>, ends: [f64; 2], forward: bool },
}

impl BasisCurve {
    /// The point at `t`.
    pub fn point(&self, t: f64) -> Point3<f64> {
        match self {
            Self::Line { origin, step } => origin + step * t,
            Self::Ellipse { placement, radii: [a, b] } => {
                placement.point(a * t.cos(), b * t.sin(), 0.0)
            }
            Self::Parabola { placement, focal_length } => {
                placement.point(focal_length * t * t, 2.0 * focal_length * t, 0.0)
            }
            Self::Hyperbola { placement, radii: [a, b] } => {
                placement.point(a * t.cosh(), b * t.sinh(), 0.0)
            }
            Self::Spline(curve) => curve.point(within_domain(curve, t)),
            Self::Trimmed { basis, .. } => basis.point(t),
        }
    }

    /// The parameter of a point that is on the curve, or very near it.
    pub fn parameter(&self, point: &Point3<f64>) -> Result<f64, SurfaceError> {
        Ok(match self {
            Self::Line { origin, step } => (point - origin).dot(step) / step.norm_squared(),
            Self::Ellipse { placement, radii: [a, b] } => {
                let at = placement.coordinates(point);
                (at.y / b).atan2(at.x / a)
            }
            Self::Parabola { placement, focal_length } => {
                placement.coordinates(point).y / (2.0 * focal_length)
            }
            Self::Hyperbola { placement, radii: [_, b] } => {
                (placement.coordinates(point).y / b).asinh()
            }
            Self::Spline(curve) => curve.closest_point(*point)?.parameter(),
            Self::Trimmed { basis, .. } => basis.parameter(point)?,
        })
    }

    /// The part from `start` to `end`, which are on the curve or very near it. A closed curve is
    /// followed `forward` or backward, and all the way round if the points are the same.
    pub fn between(
        &self,
        start: Point3<f64>,
        end: Point3<f64>,
        forward: bool,
    ) -> Result<NurbsCurve<3>, SurfaceError> {
        match *self {
            Self::Line { .. } => {
                let [start, end] = [start, end].map(|point| self.parameter(&point));
                Ok(NurbsCurve::line(self.point(start?), self.point(end?))?)
            }
            Self::Ellipse { placement, radii } => {
                let conic = match radii {
                    [radius, other] if radius == other => {
                        AnalyticCurve::Circle { placement, radius }
                    }
                    _ => AnalyticCurve::Ellipse { placement, radii },
                };
                let rounding = Bounds::of([&start, &placement.origin()]).accuracy();
                conic.between(
                    &start,
                    if (end - start).norm() <= rounding { &start } else { &end },
                    forward,
                )
            }
            Self::Parabola { .. } | Self::Hyperbola { .. } => {
                self.segment([self.parameter(&start)?, self.parameter(&end)?], forward)
            }
            Self::Spline(ref curve) => Ok(curve.between(start, end, forward)?),
            Self::Trimmed { ref basis, forward: agrees, .. } => {
                basis.between(start, end, forward == agrees)
            }
        }
    }

    /// The part from one parameter to another, as [`between`](Self::between) their points.
    pub(super) fn segment(
        &self,
        [from, to]: [f64; 2],
        forward: bool,
    ) -> Result<NurbsCurve<3>, SurfaceError> {
        let (start, end, half) = (self.point(from), self.point(to), (to - from) / 2.0);
        Ok(match self {
            Self::Line { .. } => NurbsCurve::line(start, end)?,
            Self::Ellipse { .. } => {
                let is_whole = (sweep([from, to], forward).abs() - TAU).abs() < SAME_ANGLE;
                self.between(start, if is_whole { start } else { end }, forward)?
            }
            Self::Parabola { placement, focal_length } => {
                let apex =
                    placement.point(focal_length * from * to, focal_length * (from + to), 0.0);
                NurbsCurve::conic(start, apex, end, 1.0)?
            }
            Self::Hyperbola { placement, .. } => {
                let middle = self.point(from + half) - placement.origin();
                NurbsCurve::conic(
                    start,
                    placement.origin() + middle / half.cosh(),
                    end,
                    half.cosh(),
                )?
            }
            Self::Spline(curve) => {
                let [from, to] = [from, to].map(|t| within_domain(curve, t));
                match forward {
                    true if from < to => curve.segment(from, to)?,
                    false if to < from => curve.segment(to, from)?.reversed(),
                    _ => curve.between(start, end, forward)?,
                }
            }
            Self::Trimmed { basis, forward: agrees, .. } => {
                basis.segment([from, to], forward == *agrees)?
            }
        })
    }

    /// The whole curve, or `None` if it has no ends.
    pub fn whole(&self) -> Result<Option<NurbsCurve<3>>, SurfaceError> {
        Ok(match self {
            Self::Line { .. } | Self::Parabola { .. } | Self::Hyperbola { .. } => None,
            Self::Ellipse { .. } => Some(self.segment([0.0, TAU], true)?),
            Self::Spline(curve) => Some(curve.clamped()),
            Self::Trimmed { basis, ends, forward } => Some(basis.segment(*ends, *forward)?),
        })
    }

    /// The curve moved by `distance` along `reference` × its tangent, with the same parameter. A line
    /// gives a line, and any other curve is fitted within an estimated 1e-7 of its size.
    pub fn offset(&self, distance: f64, reference: Vector3<f64>) -> Result<Self, SurfaceError> {
        let aside = |tangent: Option<Vector3<f64>>| {
            let aside = tangent.and_then(|tangent| reference.cross(&tangent).try_normalize(0.0));
            Ok(aside
                .ok_or(SurfaceError::Undefined("the curve has no direction to offset it in"))?
                * distance)
        };
        if let Self::Line { origin, step } = *self {
            return aside(Some(step)).map(|aside| Self::Line { origin: origin + aside, step });
        }
        let whole =
            self.whole()?.ok_or(SurfaceError::Undefined("a conic without ends has no offset"))?;
        let bounds = Bounds::of(whole.points()).grown(distance.abs());
        let stations = Stations::like(whole.knots(), 1).with_probes(PROBES);
        let point = |t| Ok((1.0, vec![whole.point(t) + aside(whole.tangent(t))?]));
        let mut fitted =
            fit_curves(stations, FITTED * bounds.diagonal() + bounds.accuracy(), point)?;
        Ok(Self::Spline(fitted.remove(0)))
    }

    /// The curve before any trimming, and whether this one runs the same way.
    pub fn untrimmed(&self) -> (&Self, bool) {
        let Self::Trimmed { basis, forward, .. } = self else { return (self, true) };
        let (basis, agrees) = basis.untrimmed();
        (basis, agrees == *forward)
    }
}

/// The angle from one to another, the given way round. Equal angles are a full turn apart.
pub(super) fn sweep([from, to]: [f64; 2], forward: bool) -> f64 {
    let sign = if forward { 1.0 } else { -1.0 };
    let angle = (sign * (to - from)).rem_euclid(TAU);
    sign * if (SAME_ANGLE..TAU - SAME_ANGLE).contains(&angle) { angle } else { TAU }
}

/// A parameter beyond the domain goes round a closed curve, and stops at the end of an open one.
fn within_domain(curve: &NurbsCurve<3>, t: f64) -> f64 {
    let (first, last) = curve.domain();
    let beyond = (first - t).max(t - last) > SAME_ANGLE * (last - first);
    let wraps = beyond && curve.is_closed();
    curve.knots().snapped(if wraps {
        first + (t - first).rem_euclid(last - first)
    } else {
        t.clamp(first, last)
    })
}
