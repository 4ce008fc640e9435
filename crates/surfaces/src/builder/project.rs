//! An edge's pcurve: exact on a plane and along a parameter line, and otherwise fitted to its
//! closest points on the surface, with the edge's own parameter.

use std::borrow::Cow;

use batten_curves::{Bounds, NurbsCurve};
use nalgebra::{Point2, Point3, Vector2};

use super::joints::Joint;
use super::layout::{Layout, Loop, Step};
use super::outline::EdgeUse;
use crate::SurfaceError;
use crate::shell::ends;
use crate::trim::{distinct, quintics};

/// The share of the resolution to which a pcurve is fitted,
const ACCURACY: f64 = 0.1;
/// or the share of the edge's distance from the surface, if that is more.
const GAP_SHARE: f64 = 0.25;
/// The least and the most halvings that a span is allowed. Each gains six bits where the surface
/// is smooth.
const DEPTHS: (usize, usize) = (3, 9);
/// Between those, as many as keep an edge within this many spans.
const MOST_SPANS: usize = 1 << 13;
/// The fewest samples of an edge.
const LEAST_SAMPLES: usize = 8;
/// Neighbouring samples that are this share of the domain apart may be on different passes.
const LEAP: f64 = 0.25;
/// An edge that is farther than this share of the shell's size from a surface does not lie on it.
const WIDEST_GAP: f64 = 0.05;
/// A given pcurve may miss its edge by this share of the edge's size.
const GIVEN_GAP: f64 = 0.01;

/// A point of an edge, and its place on the surface.
#[derive(Clone, Copy)]
struct Sample {
    t: f64,
    point: Point3<f64>,
    at: Point2<f64>,
    /// The coordinate that means nothing here, at a pole.
    free: Option<usize>,
}

impl Layout<'_> {
    /// Where a surface passes a vertex twice, the first edge may be put on the wrong pass. The loop
    /// then runs off that and ends on the right one, so it is followed again from there.
    pub fn project_loop(&mut self, walk: &[EdgeUse]) -> Result<Loop, SurfaceError> {
        let steps = self.project_from(walk, None)?;
        let mut joints = steps.iter().zip(steps.iter().cycle().skip(1));
        if self.chart.spline().is_some() && joints.any(|(a, b)| self.joint(a, b) == Joint::Torn) {
            return self.project_from(walk, steps.last().map(Step::end));
        }
        Ok(steps)
    }

    fn project_from(
        &mut self,
        walk: &[EdgeUse],
        first: Option<Point2<f64>>,
    ) -> Result<Loop, SurfaceError> {
        let mut steps: Loop = Vec::with_capacity(walk.len());
        for step in walk {
            let edge = &self.draft.edges[step.edge].curve;
            let curve =
                if step.forward { Cow::Borrowed(edge) } else { Cow::Owned(edge.reversed()) };
            let pcurve = match self.flat_pcurve(&curve)? {
                Some(pcurve) => pcurve,
                None => match step.pcurve.as_ref().filter(|given| self.follows(given, &curve)) {
                    Some(given) => given.clamped(),
                    None => self.projected(&curve, steps.last().map(Step::end).or(first))?,
                },
            };
            let (start, end) = (pcurve.points()[0], pcurve.points()[pcurve.points().len() - 1]);
            let fixed = (0..2).find(|&k| pcurve.points().iter().all(|point| point[k] == start[k]));
            let is_open_line = fixed.is_some() && start != end;
            let pcurve =
                if is_open_line && pcurve.points().len() > 2 && self.chart.affine().is_none() {
                    NurbsCurve::line(start, end)?
                } else {
                    pcurve
                };
            let (edge, vertices) = (Some((step.edge, step.forward)), step.vertices(self.draft));
            steps.push(Step { edge, vertices, pcurve, fixed });
        }
        Ok(steps)
    }

    fn note_gap(&mut self, point: &Point3<f64>, at: Point2<f64>) -> Result<f64, SurfaceError> {
        let distance = (self.chart.point(at) - point).norm();
        self.gap = self.gap.max(distance);
        if distance > self.expected {
            self.expected = self.slack();
        }
        if distance <= WIDEST_GAP * self.size {
            Ok(distance)
        } else {
            Err(SurfaceError::EdgeOffSurface { point: *point, distance })
        }
    }

    /// The exact pcurve, on a plane.
    fn flat_pcurve(
        &mut self,
        curve: &NurbsCurve<3>,
    ) -> Result<Option<NurbsCurve<2>>, SurfaceError> {
        let Some((origin, base, duals)) = self.chart.affine() else { return Ok(None) };
        let place =
            |point: &Point3<f64>| base + Vector2::from(duals.map(|d| d.dot(&(point - origin))));
        for point in ends(curve, true).into_iter().chain([middle(curve)]) {
            self.note_gap(&point, place(&point))?;
        }
        // A line that is square to an axis but for rounding is made so.
        let (places, mut pcurve) = (curve.points().iter().map(place), curve.mapped(place)?);
        let bounds: Bounds<2> = places.collect();
        let slack = |k: usize| ACCURACY * ACCURACY * self.draft.resolution * duals[k].norm();
        if let Some(fixed) = (0..2).find(|&k| bounds.size()[k] <= slack(k)) {
            pcurve = pcurve.mapped(|point| with(*point, fixed, bounds.centre()[fixed]))?;
        }
        Ok(Some(pcurve))
    }

    /// Whether a given pcurve has the edge's ends, and passes through its middle.
    fn follows(&mut self, pcurve: &NurbsCurve<2>, curve: &NurbsCurve<3>) -> bool {
        let (chart, [start, end]) = (&self.chart, ends(curve, true));
        let (from, to) = pcurve.domain();
        let [first, inner, last] =
            [from, from + (to - from) / 3.0, to].map(|s| chart.point(pcurve.point(s)));
        let between = curve.closest_point(inner).map_or(f64::INFINITY, |foot| foot.distance());
        let gap = (first - start).norm().max((last - end).norm()).max(between);
        // The ends of a closed edge do not tell which way it runs.
        let allowed = GIVEN_GAP * Bounds::of(curve.points()).diagonal();
        let heading = chart.point(pcurve.point(from + (to - from) * GIVEN_GAP)) - first;
        let agrees = (start - end).norm() > allowed
            || curve.tangent(curve.domain().0).is_some_and(|tangent| tangent.dot(&heading) > 0.0);
        let follows = chart.spline().is_some() && gap <= allowed && agrees;
        self.gap = self.gap.max(if follows { gap } else { 0.0 });
        follows
    }

    fn projected(
        &mut self,
        curve: &NurbsCurve<3>,
        after: Option<Point2<f64>>,
    ) -> Result<NurbsCurve<2>, SurfaceError> {
        let (samples, gap) = self.samples(curve, after)?;
        let floor = ACCURACY * self.draft.resolution;
        if let Some([start, end]) = self.parameter_line(&samples, floor + (1.0 + GAP_SHARE) * gap) {
            let (from, to) = curve.domain();
            return Ok(NurbsCurve::line(start, end)?.with_domain(from, to)?);
        }
        let mut place = |t: f64| {
            let k = samples.partition_point(|sample| sample.t <= t).clamp(1, samples.len() - 1);
            let (a, b) = (&samples[k - 1], &samples[k]);
            if let Some(known) = [a, b].into_iter().find(|sample| sample.t == t) {
                return known.at;
            }
            let guess = a.at + (b.at - a.at) * ((t - a.t) / (b.t - a.t));
            self.chart.locate(&curve.point(t), Some(guess), self.expected)
        };
        let close = |t: f64, fitted: &Point2<f64>, exact: &Point2<f64>| {
            let exact = self.chart.point(*exact);
            let miss = (self.chart.point(*fitted) - exact).norm();
            miss <= floor || miss <= GAP_SHARE * gap.max((curve.point(t) - exact).norm())
        };
        let knots = curve.knots().breaks().into_iter().map(|(t, _)| t);
        let knots = distinct(knots.collect(), curve.domain());
        let depth = (MOST_SPANS / knots.len()).max(1).ilog2() as usize;
        quintics(&knots, depth.clamp(DEPTHS.0, DEPTHS.1), &mut place, &close)
    }

    /// Places along an edge without a jump, and how far the farthest is from it.
    fn samples(
        &mut self,
        curve: &NurbsCurve<3>,
        mut near: Option<Point2<f64>>,
    ) -> Result<(Vec<Sample>, f64), SurfaceError> {
        let spans = curve.knots().breaks().len() - 1;
        let at = curve.knots().steps((curve.degree() + 1).max(LEAST_SAMPLES.div_ceil(spans)));
        let (mut samples, mut gap) = (Vec::<Sample>::with_capacity(at.len()), 0.0_f64);
        for (k, &t) in at.iter().enumerate() {
            let point = curve.point(t);
            let pole = self.chart.pole_at(&point, None).filter(|_| k == 0 || k + 1 == at.len());
            let place = pole
                .map_or_else(|| self.chart.locate(&point, near, self.expected), |p| p.place(0.0));
            if pole.is_none() {
                (near, gap) = (Some(place), gap.max(self.note_gap(&point, place)?));
            }
            samples.push(Sample { t, point, at: place, free: pole.map(|pole| pole.along()) });
        }
        self.undo_leaps(&mut samples);
        // An edge reaches a pole at the coordinate that it has just before.
        let last = samples.len() - 1;
        for (end, beside) in [(0, samples[1]), (last, samples[last - 1])] {
            if let Some(pole) = self.chart.pole_at(&samples[end].point, Some(beside.at)) {
                let point = curve.point(samples[end].t + (beside.t - samples[end].t) / 16.0);
                let just_before = match self.chart.pole_at(&point, None) {
                    None => self.chart.locate(&point, Some(beside.at), self.expected),
                    Some(_) => beside.at,
                };
                samples[end].at = pole.place(just_before[pole.along()]);
            }
        }
        Ok((samples, gap))
    }

    /// An edge that starts where a surface touches itself may start on the wrong side, and leap to
    /// the right one. This follows it back from there.
    fn undo_leaps(&self, samples: &mut [Sample]) {
        let widths = Vector2::from(self.chart.limits.map(|(low, high)| high - low));
        for k in (1..samples.len()).rev() {
            let (before, after) = (samples[k - 1], samples[k]);
            let is_leap = (after.at - before.at).component_div(&widths).amax() > LEAP;
            if is_leap && before.free.is_none() && after.free.is_none() {
                samples[k - 1].at = self.chart.locate(&before.point, Some(after.at), self.expected);
            }
        }
    }

    /// The ends of the parameter line that the samples follow to within `slack`, if there is one.
    fn parameter_line(&self, samples: &[Sample], slack: f64) -> Option<[Point2<f64>; 2]> {
        let (first, middle, last) =
            (samples[0].at, samples[samples.len() / 2].at, samples[samples.len() - 1].at);
        let miss_of = |fixed: usize| {
            let along = || samples.iter().map(|sample| sample.at[1 - fixed]);
            let mut worst =
                (along().is_sorted() || along().rev().is_sorted()).then_some(0.0_f64)?;
            for sample in samples.iter().filter(|sample| sample.free != Some(fixed)) {
                let miss =
                    (self.chart.point(with(sample.at, fixed, middle[fixed])) - sample.point).norm();
                worst = Some(miss.max(worst)).filter(|&worst| worst <= slack)?;
            }
            Some((worst, fixed))
        };
        let (_, fixed) = (0..2).filter_map(miss_of).min_by(|a, b| a.0.total_cmp(&b.0))?;
        Some([first, last].map(|end| with(end, fixed, middle[fixed])))
    }
}

fn middle(curve: &NurbsCurve<3>) -> Point3<f64> {
    curve.point(curve.domain().0.midpoint(curve.domain().1))
}

/// The same place with one coordinate set.
pub(super) fn with(mut place: Point2<f64>, axis: usize, value: f64) -> Point2<f64> {
    place[axis] = value;
    place
}
