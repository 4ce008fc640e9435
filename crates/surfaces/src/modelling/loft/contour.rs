//! A section with a measure of position along it, from 0 to 1, that depends on its shape alone.
//!
//! The measure is arc length, taken after a closed section has been stretched to be as wide as it
//! is long. So a point keeps its position when the section is stretched, and the corners of any
//! rectangle are a quarter of the way round from each other. Where that serves as well, the
//! sections' own parameters are the measure instead, which keeps a loft exact and small.

use batten_curves::quadrature::gauss;
use batten_curves::{Bounds, CurveError, NurbsCurve};
use nalgebra::{Matrix2, Matrix3, Matrix3x2, Point3, Vector2, Vector3};

use super::joints::{Joint, is_straight, joints, spans};
use crate::axis::across;
use crate::modelling::profile::{area_vector, polygon};

/// Positions this near each other are one.
pub(super) const SAME_POSITION: f64 = 1e-7;
/// A cell is halved until its length is right to this share of the whole,
const LENGTH_ERROR: f64 = 1e-12;
/// or this often.
const DEPTH: usize = 16;
/// Newton's method needs three or four steps, and bisection at a cusp this many.
const MOST_STEPS: usize = 60;
/// Parts of each span over which the moments of area are summed.
const MOMENT_PARTS: usize = 8;
/// A section thinner than this share of its length is not stretched.
const THINNEST: f64 = 1e-4;

pub(super) struct Contour {
    /// If it is closed and has a corner, it starts at one.
    pub curve: NurbsCurve<3>,
    pub closed: bool,
    /// The direction from which a closed section runs anticlockwise, unless it encloses nothing.
    pub normal: Option<Vector3<f64>>,
    /// The stretch that makes it as wide as it is long.
    pub stretch: Matrix3<f64>,
    /// Each with its position.
    pub joints: Vec<(f64, Joint)>,
    /// The parameter at which the curve that was given starts.
    start: f64,
    /// What lengths are measured after.
    metric: Matrix3<f64>,
    cells: Vec<Cell>,
    length: f64,
}

/// A range of parameters that is short enough for one step of quadrature.
#[derive(Clone, Copy)]
struct Cell {
    range: (f64, f64),
    /// The length before it, and its own.
    before: f64,
    length: f64,
    /// Whether position is proportional to the parameter here.
    is_linear: bool,
}

impl Contour {
    pub fn new(curve: NurbsCurve<3>, closed: bool) -> Result<Self, CurveError> {
        let (mut curve, mut own) = (curve.clone(), joints(&curve, closed));
        let (mut start, end) = curve.domain();
        if let Some(corner) =
            own.iter().find(|joint| closed && joint.is_corner() && joint.t > start)
            && !(own[0].t == start && own[0].is_corner())
        {
            (curve, start) = (curve.with_seam(corner.t)?, end);
            own = joints(&curve, closed);
        }
        let bounds = Bounds::of(curve.points());
        let least = bounds.resolution() * bounds.diagonal();
        let normal = closed.then(|| area_vector(&polygon(&curve)).try_normalize(least)).flatten();
        let stretch =
            normal.and_then(|normal| stretch(&curve, &normal)).unwrap_or_else(Matrix3::identity);
        let joints = own.into_iter().map(|joint| (0.0, joint)).collect();
        let (metric, cells) = (stretch, Vec::new());
        Ok(Self { curve, closed, normal, stretch, joints, start, metric, cells, length: 0.0 })
    }

    /// The parts between corners.
    pub fn sides(&self) -> Result<Vec<NurbsCurve<3>>, CurveError> {
        let (from, to) = self.curve.domain();
        let corners = self.joints.iter().filter(|(_, joint)| joint.is_corner() && joint.t > from);
        let stops: Vec<f64> =
            [from].into_iter().chain(corners.map(|(_, joint)| joint.t)).chain([to]).collect();
        stops.windows(2).map(|pair| self.curve.segment(pair[0], pair[1])).collect()
    }

    /// Lays out the positions: by length, or along each curved side by its own parameter.
    pub fn measured(mut self, by_parameter: bool) -> Result<Self, CurveError> {
        if by_parameter {
            self.metric = Matrix3::identity();
        }
        let tolerance = LENGTH_ERROR * Bounds::of(self.curve.points()).diagonal()
            + Bounds::of(self.curve.points()).rounding();
        for side in self.sides()? {
            let (first, before) = (self.cells.len(), self.length);
            for span in spans(&side) {
                self.add_cells(span.domain(), tolerance, DEPTH);
            }
            if by_parameter && !is_straight(&side) {
                let length = self.length - before;
                self.cells.truncate(first);
                self.cells.push(Cell { range: side.domain(), before, length, is_linear: true });
            }
        }
        for k in 0..self.joints.len() {
            self.joints[k].0 = self.position(self.joints[k].1.t);
        }
        Ok(self)
    }

    fn add_cells(&mut self, (from, to): (f64, f64), tolerance: f64, depth: usize) {
        let (middle, length) = (from.midpoint(to), self.length_between(from, to));
        let halves = self.length_between(from, middle) + self.length_between(middle, to);
        if depth > 0 && (halves - length).abs() > tolerance {
            self.add_cells((from, middle), tolerance, depth - 1);
            self.add_cells((middle, to), tolerance, depth - 1);
        } else {
            let is_linear = self.curve.degree() == 1 && self.curve.weights().is_none();
            self.cells.push(Cell { range: (from, to), before: self.length, length, is_linear });
            self.length += length;
        }
    }

    fn speed(&self, t: f64) -> f64 {
        (self.metric * self.curve.derivative(t)).norm()
    }

    fn length_between(&self, from: f64, to: f64) -> f64 {
        gauss(from, to).iter().map(|&(t, weight)| self.speed(t) * weight).sum()
    }

    /// The position of the point with the parameter `t`, which may run on past a seam.
    pub fn position(&self, t: f64) -> f64 {
        let (start, end) = self.curve.domain();
        let t = if self.closed && t > end { t - (end - start) } else { t };
        let cell = self.cells[self.cells.partition_point(|cell| cell.range.0 <= t).max(1) - 1];
        let ((from, to), t) = (cell.range, t.clamp(cell.range.0, cell.range.1));
        let along = if cell.is_linear {
            cell.length * (t - from) / (to - from)
        } else {
            self.length_between(from, t)
        };
        (cell.before + along) / self.length
    }

    /// The position at which the curve that was given starts.
    pub fn start(&self) -> f64 {
        self.position(self.start)
    }

    /// The parameter at a position from 0 to 1.
    fn parameter(&self, position: f64) -> f64 {
        let length = position * self.length;
        let cell = self.cells[self.cells.partition_point(|cell| cell.before <= length).max(1) - 1];
        let ((from, to), rest) = (cell.range, length - cell.before);
        let (mut low, mut high) = (from, to);
        let mut t = from + (to - from) * (rest / cell.length).clamp(0.0, 1.0);
        for _ in 0..if cell.is_linear { 0 } else { MOST_STEPS } {
            let excess = self.length_between(from, t) - rest;
            *(if excess > 0.0 { &mut high } else { &mut low }) = t;
            let next = t - excess / self.speed(t);
            let next = if (low..=high).contains(&next) { next } else { low.midpoint(high) };
            if excess.abs() <= LENGTH_ERROR * self.length {
                return if excess == 0.0 || next == low.midpoint(high) { t } else { next };
            }
            t = next;
        }
        t
    }

    /// The point at a position, which on a closed section may be in any lap.
    pub fn point(&self, position: f64) -> Point3<f64> {
        self.curve.point(self.parameter(position - self.lap(position)))
    }

    fn lap(&self, position: f64) -> f64 {
        if self.closed { position.floor() } else { 0.0 }
    }

    /// The joint at a position, with its exact position in that lap.
    pub fn joint_at(&self, position: f64) -> Option<(f64, Joint)> {
        let lap = self.lap(position + SAME_POSITION);
        let next = self.joints.partition_point(|(at, _)| lap + at < position - SAME_POSITION);
        let &(at, joint) = self.joints.get(next)?;
        (lap + at <= position + SAME_POSITION).then_some((lap + at, joint))
    }

    /// The joints from one position to a later one, with their positions there.
    pub fn joints_between(&self, from: f64, to: f64) -> impl Iterator<Item = (f64, Joint)> {
        let laps = [0.0, 1.0].map(|ahead| self.lap(from) + ahead).into_iter();
        laps.flat_map(move |lap| {
            let first = self.joints.partition_point(|(at, _)| lap + at <= from);
            let later = self.joints[first..].iter().map(move |&(at, joint)| (lap + at, joint));
            later.take_while(move |(at, _)| *at < to)
        })
    }

    /// The part from one position to a later one, at most a lap on.
    pub fn piece(&self, from: f64, to: f64) -> Result<NurbsCurve<3>, CurveError> {
        let (start, end) = self.curve.domain();
        let laps = [self.lap(from + SAME_POSITION), self.lap(to - SAME_POSITION)];
        let [a, b] = [(from, laps[0]), (to, laps[1])].map(|(position, lap)| {
            match (position - lap, self.joint_at(position)) {
                (position, _) if position <= SAME_POSITION => start,
                (position, _) if position >= 1.0 - SAME_POSITION => end,
                (_, Some((_, joint))) => joint.t,
                (position, None) => self.parameter(position),
            }
        });
        if laps[0] >= laps[1] {
            return self.curve.segment(a, b);
        }
        let gap = Bounds::of(self.curve.points()).resolution();
        NurbsCurve::join(&[self.curve.segment(a, end)?, self.curve.segment(start, b)?], gap)
    }

    /// Positions, points and weights of a quadrature round the section, in steps of at most `step`.
    pub fn nodes(&self, step: f64) -> Vec<(f64, Point3<f64>, f64)> {
        let mut stops: Vec<f64> = self.cells.iter().map(|cell| cell.before / self.length).collect();
        stops.extend(self.joints.iter().map(|joint| joint.0).chain([1.0]));
        stops.sort_by(f64::total_cmp);
        stops.dedup();
        let parts = stops.windows(2).flat_map(|pair| {
            let count = ((pair[1] - pair[0]) / step).ceil();
            let at = move |k: usize| pair[0] + (pair[1] - pair[0]) * k as f64 / count;
            (0..count as usize).flat_map(move |k| gauss(at(k), at(k + 1)))
        });
        parts.map(|(position, weight)| (position, self.point(position), weight)).collect()
    }
}

/// The symmetric map, across `normal`, after which the region within `curve` has the same second
/// moment every way. There is none if the curve crosses itself so that the moments cancel.
fn stretch(curve: &NurbsCurve<3>, normal: &Vector3<f64>) -> Option<Matrix3<f64>> {
    let (plane, origin) = (Matrix3x2::from_columns(&across(normal)), curve.start());
    let (mut area, mut first, mut second) = (0.0, Vector2::zeros(), Matrix2::zeros());
    for pair in curve.knots().steps(MOMENT_PARTS).windows(2) {
        for (t, weight) in gauss(pair[0], pair[1]) {
            let spoke = plane.tr_mul(&(curve.point(t) - origin));
            let triangle = 0.5 * weight * spoke.perp(&plane.tr_mul(&curve.derivative(t)));
            area += triangle;
            first += spoke * (triangle * 2.0 / 3.0);
            second += spoke * spoke.transpose() * (triangle / 2.0);
        }
    }
    let moments = second - first * first.transpose() / area;
    let root = moments.determinant().sqrt();
    // M + √(det M) I is a multiple of the square root of M.
    let inverse = (moments + Matrix2::identity() * root).try_inverse()?;
    let even = inverse / inverse.determinant().sqrt();
    (moments.trace() > 0.0 && root > THINNEST * moments.trace())
        .then(|| plane * even * plane.transpose() + normal * normal.transpose())
}
