//! Bends at whose centre the profile stands still.
//!
//! Along a circular arc a sweep is a revolution. A point of the profile on its axis makes a pole,
//! and a side along it makes no wall. A pole is a whole side of a face, so the path is cut at the
//! ends of such an arc, and the profile at such a point.

use batten_curves::{Bounds, NurbsCurve};
use nalgebra::{Point1, Point3, Vector3};

use super::motion::{Leg, Motion};
use crate::SurfaceError;

/// The shares of a span at which the axis is seen to stay.
const PROBES: [f64; 3] = [0.5, 0.1, 0.8];

/// The axis of a bend, in the profile's plane, which the profile touches.
#[derive(Clone, Copy)]
pub(super) struct Pivot {
    /// The axis is where the product of a point with this is 1,
    lag: Vector3<f64>,
    /// give or take this.
    slack: f64,
}

/// A part of a leg that makes one wall of each piece of the profile.
pub(super) struct Stage<'a> {
    pub leg: &'a Leg,
    pub range: (f64, f64),
    pub pivot: Option<Pivot>,
}

/// The legs, cut where a pivot of the profile's `border` starts or ends.
pub(super) fn stages<'a>(
    motion: &'a Motion,
    border: &NurbsCurve<3>,
) -> Result<Vec<Stage<'a>>, SurfaceError> {
    let mut stages = Vec::new();
    for leg in motion.legs() {
        let mut own = Vec::new();
        for pair in leg.curve.knots().breaks().windows(2) {
            let range = (pair[0].0, pair[1].0);
            own.push(Stage { leg, range, pivot: Pivot::over(motion, leg, range, border)? });
        }
        own.dedup_by(|next, kept| {
            let same = match (kept.pivot, next.pivot) {
                (Some(a), Some(b)) => a.has_axis(&b.lag),
                (a, b) => a.is_none() && b.is_none(),
            };
            kept.range.1 = if same { next.range.1 } else { kept.range.1 };
            same
        });
        stages.append(&mut own);
    }
    Ok(stages)
}

impl Pivot {
    fn over(
        motion: &Motion,
        leg: &Leg,
        (from, to): (f64, f64),
        border: &NurbsCurve<3>,
    ) -> Result<Option<Self>, SurfaceError> {
        // No polynomial is an arc.
        if leg.curve.weights().is_none() {
            return Ok(None);
        }
        let place = |share: f64| motion.place(leg, from + (to - from) * share);
        let (middle, accuracy) = (place(PROBES[0])?, Bounds::of(border.points()).accuracy());
        let pivot = Self { lag: middle.lag_in_bend, slack: accuracy * middle.lag_in_bend.norm() };
        if border.points().iter().all(|point| pivot.reach(point) < -pivot.slack) {
            return Ok(None);
        }
        let touch = border.point(pivot.farthest(border)?);
        let still = accuracy + Bounds::from(middle.map * touch).accuracy();
        for share in &PROBES[1..] {
            let other = place(*share)?;
            let moves = (other.map * touch - middle.map * touch).norm() > still;
            if moves || !pivot.has_axis(&other.lag_in_bend) {
                return Ok(None);
            }
        }
        Ok(pivot.holds(&[touch]).then_some(pivot))
    }

    fn has_axis(&self, lag: &Vector3<f64>) -> bool {
        (lag - self.lag).norm() <= self.slack * self.lag.norm()
    }

    /// How far `point` is past the axis, over the radius of the bend.
    fn reach(&self, point: &Point3<f64>) -> f64 {
        self.lag.dot(&point.coords) - 1.0
    }

    /// Whether all of `points` are on the axis.
    pub fn holds(&self, points: &[Point3<f64>]) -> bool {
        points.iter().all(|point| self.reach(point).abs() <= self.slack)
    }

    /// The parameter at which `curve` reaches farthest into the bend.
    fn farthest(&self, curve: &NurbsCurve<3>) -> Result<f64, SurfaceError> {
        let reach = curve.mapped(|point| Point1::new(self.reach(point)))?;
        let beyond = Bounds::of(reach.points()).grown(1.0).high;
        Ok(reach.closest_point(beyond)?.parameter())
    }

    /// The parameters at which `curve` comes to the axis, or leaves it.
    pub fn touches(&self, curve: &NurbsCurve<3>) -> Result<Vec<f64>, SurfaceError> {
        let mut touches = Vec::new();
        for span in curve.beziers().into_iter().map(NurbsCurve::from) {
            let is_on = |t: &f64| self.holds(&[span.point(*t)]);
            let ends: Vec<_> = <[f64; 2]>::from(span.domain()).into_iter().filter(is_on).collect();
            if ends.is_empty() {
                touches.extend(Some(self.farthest(&span)?).filter(is_on));
            }
            touches.extend(ends);
        }
        Ok(touches)
    }
}
