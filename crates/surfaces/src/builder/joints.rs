//! Where one pcurve of a loop ends and the next begins.
//!
//! The two ends are close in space, as they share a vertex. In the chart they need not be: a
//! surface may narrow to all but a point there, or pass the vertex twice.

use batten_curves::Bounds;
use nalgebra::{Point2, Vector2};

use super::layout::{Layout, Step};
use super::project::with;
use crate::SurfaceError;

/// Ends that are this share of their steps' extent apart differ by the rounding of a projection.
const HAIRLINE: f64 = 1e-9;
/// Closing a joint may move a pcurve by this many times the joint's own gap in space.
const LEVERAGE: f64 = 4.0;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Joint {
    /// The ends can be moved together without taking either pcurve off its edge.
    Tight,
    /// They cannot, but the way between them stays at the vertex.
    Pinched,
    /// They are on different passes of the surface.
    Torn,
}

impl Layout<'_> {
    pub fn joint(&self, step: &Step, next: &Step) -> Joint {
        let (from, across) = (step.end(), self.across(step, next));
        let extent = |step: &Step| Bounds::of(step.pcurve.points()).size();
        if across.abs() <= (extent(step) + extent(next)) * HAIRLINE {
            return Joint::Tight;
        }
        let moved = |at: Point2<f64>, by: Vector2<f64>| {
            (self.chart.point(at + by) - self.chart.point(at)).norm()
        };
        let allowed = self.slack() + LEVERAGE * moved(from, across);
        let gives = |step: &Step, by: Vector2<f64>| {
            let (first, last) = step.pcurve.domain();
            moved(step.pcurve.point(first.midpoint(last)), by) <= allowed
        };
        if gives(step, across / 2.0) && gives(next, -across / 2.0) {
            Joint::Tight
        } else if moved(from, across / 2.0) <= allowed || self.pole_after(step).is_some() {
            Joint::Pinched
        } else {
            Joint::Torn
        }
    }

    /// The step without an edge that crosses a pinched joint.
    pub fn bridge(&self, step: &Step, next: &Step) -> Result<Step, SurfaceError> {
        let (from, to) = (step.end(), step.end() + self.across(step, next));
        let extents = [step, next].map(|step| Bounds::of(step.pcurve.points()));
        let shares = (to - from).abs().component_div(&extents[0].union(extents[1]).size());
        let fixed = usize::from(shares.y < shares.x);
        Step::line(None, [step.vertices[1]; 2], [from, with(to, fixed, from[fixed])], fixed)
    }

    /// From one step's end to the nearest copy of the next one's start.
    fn across(&self, step: &Step, next: &Step) -> Vector2<f64> {
        let offset = next.start() - step.end();
        offset - self.chart.whole_periods(offset)
    }
}
