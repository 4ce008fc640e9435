//! Where a curve meets a face: the roots of its height.
//!
//! A range of the curve is halved until a cubic follows the height there, and shows it to be clear
//! of zero, level at zero, monotone, or convex. Each root or least height is then solved for. At a
//! tangency the curve stays within the tolerance for a long way, so all that is found on one such
//! stretch counts as one contact, at the place that is best determined.

use batten_curves::{Bezier, Bounds, NurbsCurve};
use nalgebra::{Point2, Point3, Vector3};

use super::face::{Foot, IndexedFace, Place};
use super::patch::Patch;
use crate::AnalyticSurface;

/// The most that the curve and the normal may turn, in radians, where a cubic is trusted.
const SMOOTH: f64 = 0.6;
/// A Bézier curve of which neither half turns more is at most this many times its two chords long.
const DETOUR: f64 = 1.5;
/// The halvings of a range at which the parameter has run out of digits.
const MOST_DEPTH: usize = 48;
/// Halvings of a span in search of the part that lies over one patch.
const MOST_CLIPS: usize = 30;
/// Steps of the search for a root. It converges faster than linearly.
const MOST_STEPS: usize = 64;
/// A stretch is a touch if it is shorter than this many tolerances, and otherwise an overlap.
const LONGEST_TOUCH: f64 = 1e4;

/// What a curve has in common with a face.
#[derive(Clone, Debug, Default)]
pub struct Contacts {
    /// The curve's parameters where it crosses or touches, or where an overlap ends.
    pub parameters: Vec<f64>,
    /// Whether a part of it may lie on the face.
    pub overlaps: bool,
}

impl IndexedFace<'_> {
    /// Where a clamped curve comes within `tolerance` of the face, or of its edges if it lies on it.
    pub fn contacts(&self, curve: &NurbsCurve<3>, tolerance: f64) -> Contacts {
        if let Some((plane @ AnalyticSurface::Plane { .. }, _)) = &self.analytic {
            let heights = || curve.points().iter().map(|p| p - plane.placement().origin());
            let is_beyond =
                |sign: f64| heights().all(|it| sign * it.dot(&plane.placement().z()) > tolerance);
            if is_beyond(1.0) || is_beyond(-1.0) {
                return Contacts::default();
            }
        }
        let (spans, foot) = (curve.beziers(), |point: &Point3<f64>, near| self.foot(point, near));
        let mut search = Search::new(curve, &foot, tolerance);
        for span in &spans {
            let bounds = Bounds::of(&span.points()).grown(tolerance);
            if self.analytic.is_none() {
                let patches = self.patches();
                patches
                    .boxes
                    .overlapping(bounds)
                    .for_each(|k| search.clip(span, &patches.all[k], 0));
            } else if bounds.overlaps(&self.bounds) {
                search.range(span.domain(), Point2::origin());
            }
        }
        let (found, overlaps) = search.finish();
        let is_on_face =
            |it: &&Reading| self.place(&it.point, Some(it.foot.at), tolerance) != Place::Outside;
        let mut parameters: Vec<f64> = found.iter().filter(is_on_face).map(|it| it.t).collect();
        if overlaps {
            parameters.extend(self.border_crossings(curve, &spans, tolerance));
        }
        Contacts { parameters, overlaps }
    }

    /// Where a curve on the surface meets the face's edges. Its height is then taken sideways.
    fn border_crossings(
        &self,
        curve: &NurbsCurve<3>,
        spans: &[Bezier<3>],
        tolerance: f64,
    ) -> Vec<f64> {
        let mut parameters = Vec::new();
        for (coedge, edge, projector) in
            self.edges_near(Bounds::of(curve.points()).grown(tolerance))
        {
            let edge = &self.shell.edges()[edge];
            let foot = |target: &Point3<f64>, at: Point2<f64>| {
                let found = projector.closest(target);
                let (t, point) = (found.parameter(), found.point());
                let near = match self.analytic {
                    Some(_) => at,
                    None => self.shell.place_on_edge(self.index, coedge, t),
                };
                let normal = self
                    .foot(&point, near)
                    .normal
                    .cross(&edge.curve().tangent(t).unwrap_or_default());
                Foot { at, point, normal, height: (target - point).dot(&normal) }
            };
            let mut search = Search::new(curve, &foot, tolerance + edge.gap());
            let near = Bounds::of(edge.curve().points()).grown(search.tolerance);
            for span in spans.iter().filter(|span| Bounds::of(&span.points()).overlaps(&near)) {
                search.range(span.domain(), Point2::origin());
            }
            parameters.extend(search.finish().0.iter().map(|reading| reading.t));
        }
        parameters
    }
}

/// A point of the curve, and how it stands to the surface.
#[derive(Clone, Copy)]
struct Reading {
    t: f64,
    point: Point3<f64>,
    tangent: Vector3<f64>,
    foot: Foot,
}

impl Reading {
    fn height(&self) -> f64 {
        self.foot.height
    }

    /// The height's derivative by length.
    fn slope(&self) -> f64 {
        self.tangent.dot(&self.foot.normal)
    }

    fn distance(&self) -> f64 {
        (self.point - self.foot.point).norm()
    }

    fn turn_to(&self, other: &Self) -> f64 {
        (self.tangent - other.tangent).norm().max((self.foot.normal - other.foot.normal).norm())
    }
}

/// What is found at a place, from the worst determined to the best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Finding {
    /// The end of a range that is level at zero.
    Level,
    Near,
    Root,
    Touch,
}

struct Search<'a> {
    curve: &'a NurbsCurve<3>,
    foot: &'a dyn Fn(&Point3<f64>, Point2<f64>) -> Foot,
    tolerance: f64,
    rounding: f64,
    found: Vec<(Finding, Reading)>,
}

impl<'a> Search<'a> {
    fn new(
        curve: &'a NurbsCurve<3>,
        foot: &'a dyn Fn(&Point3<f64>, Point2<f64>) -> Foot,
        tolerance: f64,
    ) -> Self {
        let rounding = Bounds::of(curve.points()).rounding();
        Self { curve, foot, tolerance, rounding, found: Vec::new() }
    }

    fn read(&self, t: f64, near: Point2<f64>) -> Reading {
        let (point, tangent) = (self.curve.point(t), self.curve.tangent(t).unwrap_or_default());
        Reading { t, point, tangent, foot: (self.foot)(&point, near) }
    }

    /// Searches the parts of a span that are near enough to a patch to have their feet about there.
    fn clip(&mut self, span: &Bezier<3>, patch: &Patch, depth: usize) {
        let (points, (from, to)) = (span.points(), span.domain());
        if !patch.may_meet(points.iter().copied(), self.tolerance) {
            return;
        }
        let is_near = patch.is_beside(points.into_iter(), patch.width() + self.tolerance);
        match (!is_near && depth < MOST_CLIPS).then(|| span.split(from.midpoint(to))) {
            Some(Ok((first, second))) => {
                [first, second].iter().for_each(|half| self.clip(half, patch, depth + 1));
            }
            _ => self.range((from, to), patch.domain.centre()),
        }
    }

    fn range(&mut self, (from, to): (f64, f64), near: Point2<f64>) {
        self.between(self.read(from, near), self.read(to, near), near, 0);
    }

    fn between(&mut self, a: Reading, b: Reading, near: Point2<f64>, depth: usize) {
        let middle = self.read(a.t.midpoint(b.t), near);
        let before = (middle.point - a.point).norm();
        let length = before + (b.point - middle.point).norm();
        let bend = (a.tangent - middle.tangent).norm().max((b.tangent - middle.tangent).norm());
        let nearest = (a.distance() + b.distance() - DETOUR * length) / 2.0;
        if bend <= SMOOTH && nearest > self.tolerance {
            return;
        }
        if length <= self.tolerance || depth == MOST_DEPTH {
            return self.monotone(a, b, near);
        }
        if a.turn_to(&middle) + middle.turn_to(&b) <= SMOOTH {
            let cubic = Cubic::new(&a, &b, length);
            let (error, tolerance) = (cubic.error_at(before / length, &middle), self.tolerance);
            if is_clear(&cubic.values, tolerance + 2.0 * error) {
                return;
            }
            if cubic.values.iter().all(|value| value.abs() + error <= tolerance) {
                return [a, b].into_iter().for_each(|end| self.note(Finding::Level, end));
            }
            let is_convex = is_clear(&cubic.second_differences(), 8.0 * error);
            if is_convex && a.slope() * b.slope() <= 0.0 {
                let extreme = self.solve(a, b, near, Reading::slope, self.rounding / length);
                self.note(Finding::Touch, extreme);
                self.monotone(a, extreme, near);
                return self.monotone(extreme, b, near);
            }
            if is_convex || is_clear(&cubic.differences(), 4.0 * error) {
                return self.monotone(a, b, near);
            }
        }
        self.between(a, middle, near, depth + 1);
        self.between(middle, b, near, depth + 1);
    }

    fn monotone(&mut self, a: Reading, b: Reading, near: Point2<f64>) {
        [a, b].into_iter().for_each(|end| self.note(Finding::Near, end));
        if a.height() * b.height() <= 0.0 {
            self.note(Finding::Root, self.solve(a, b, near, Reading::height, self.rounding / 8.0));
        }
    }

    fn note(&mut self, finding: Finding, reading: Reading) {
        if reading.distance() <= self.tolerance {
            self.found.push((finding, reading));
        }
    }

    /// The place between two at which a value of opposite signs vanishes, by the Illinois method.
    fn solve(
        &self,
        mut a: Reading,
        mut b: Reading,
        near: Point2<f64>,
        value: fn(&Reading) -> f64,
        noise: f64,
    ) -> Reading {
        let (mut at_a, mut at_b) = (value(&a), value(&b));
        for _ in 0..MOST_STEPS {
            let t = a.t + (b.t - a.t) * (at_a / (at_a - at_b));
            let is_between = (t - a.t) * (b.t - t) > 0.0;
            if value(&a).abs().min(at_b.abs()) <= noise || !is_between {
                break;
            }
            let next = self.read(t, near);
            (a, at_a) = if value(&next) * at_b < 0.0 { (b, at_b) } else { (a, at_a / 2.0) };
            (b, at_b) = (next, value(&next));
        }
        if value(&a).abs() < value(&b).abs() { a } else { b }
    }

    /// The contacts, and whether any stretch is level.
    fn finish(mut self) -> (Vec<Reading>, bool) {
        let mut found = std::mem::take(&mut self.found);
        found.sort_by(|a, b| a.1.t.total_cmp(&b.1.t));
        let stays_close = |(_, a): &(_, Reading), (_, b): &(_, Reading)| {
            let between = |share: f64| self.read(a.t + (b.t - a.t) * share, a.foot.at);
            a.t == b.t
                || [0.5, 0.17, 0.79].into_iter().all(|it| between(it).distance() <= self.tolerance)
        };
        let (mut contacts, (start, end)) = (Vec::new(), self.curve.domain());
        for stretch in found.chunk_by(stays_close) {
            let (first, last) = (stretch[0].1, stretch[stretch.len() - 1].1);
            let mut levels = stretch.iter().filter(|it| it.0 == Finding::Level);
            let is_far = |it: &(_, Reading)| {
                (it.1.point - first.point).norm() > LONGEST_TOUCH * self.tolerance
            };
            if levels.any(is_far) {
                contacts.extend([first, last]);
            } else if first.t == start || last.t == end {
                contacts
                    .extend([first, last].into_iter().filter(|it| it.t == start || it.t == end));
            } else {
                let flatter =
                    |a: &Reading, b: &Reading| b.slope().abs().total_cmp(&a.slope().abs());
                let best = stretch.iter().max_by(|a, b| a.0.cmp(&b.0).then(flatter(&a.1, &b.1)));
                contacts.extend(best.map(|it| it.1));
            }
        }
        (contacts, found.iter().any(|it| it.0 == Finding::Level))
    }
}

/// Hermite's cubic for the height over a range, in Bernstein form.
struct Cubic {
    values: [f64; 4],
    length: f64,
}

impl Cubic {
    fn new(a: &Reading, b: &Reading, length: f64) -> Self {
        let inner = [a.height() + a.slope() * length / 3.0, b.height() - b.slope() * length / 3.0];
        Self { values: [a.height(), inner[0], inner[1], b.height()], length }
    }

    fn differences(&self) -> [f64; 3] {
        [0, 1, 2].map(|k| self.values[k + 1] - self.values[k])
    }

    fn second_differences(&self) -> [f64; 2] {
        [0, 1].map(|k| self.differences()[k + 1] - self.differences()[k])
    }

    /// An estimate of its error, from a reading at this share of the range.
    fn error_at(&self, share: f64, reading: &Reading) -> f64 {
        let mix = |a: f64, b: f64| a + (b - a) * share;
        let [a, b, c] = [0, 1, 2].map(|k| mix(self.values[k], self.values[k + 1]));
        let (first, second) = (mix(a, b), mix(b, c));
        (mix(first, second) - reading.height()).abs()
            + (3.0 * (second - first) - reading.slope() * self.length).abs() / 4.0
    }
}

/// Whether the values all lie on one side of zero, by more than `margin`.
fn is_clear(values: &[f64], margin: f64) -> bool {
    values.iter().all(|&value| value > margin) || values.iter().all(|&value| value < -margin)
}
