//! Polylines within a tolerance.

use nalgebra::{Point, SVector};

use crate::control::{coincidence, noise};
use crate::error::{CurveError, Result, check_positive};
use crate::{Bezier, NurbsCurve};

const MAX_SEGMENTS: usize = 2_000_000;

/// A joint that turns by more than this, in radians, is a corner.
pub(crate) const CORNER: f64 = 1e-6;

/// The search for a chord's end stops within this share of the longest chord.
const NEAR_ENOUGH: f64 = 0.98;

/// A chord's stretch of curve is bounded in at least this many parts; hulls shrink with its square.
const PARTS: usize = 4;

/// The vertices of a polyline on a curve, from its start to its end.
#[derive(Clone, Debug, PartialEq)]
pub struct Flattened<const D: usize> {
    parameters: Vec<f64>,
    points: Vec<Point<f64, D>>,
}

impl<const D: usize> Flattened<D> {
    /// The parameter of each vertex, ascending.
    pub fn parameters(&self) -> &[f64] {
        &self.parameters
    }

    /// The vertices. On a closed curve the last repeats the first.
    pub fn points(&self) -> &[Point<f64, D>] {
        &self.points
    }

    /// The vertices, without a copy.
    pub fn into_points(self) -> Vec<Point<f64, D>> {
        self.points
    }
}

impl<const D: usize> NurbsCurve<D> {
    /// A polyline with no point farther than `tolerance` from the curve, nor the curve from it.
    ///
    /// That is a bound, from the convex hulls of control points. Each chord is made about as long as
    /// it can be, across smooth knots. Corners are vertices, and a loop has at least three chords.
    /// More than two million chords, or a tolerance lost in rounding, is an error.
    pub fn flatten(&self, tolerance: f64) -> Result<Flattened<D>> {
        check_positive("the tolerance", tolerance)?;
        let error = noise(self.points());
        if tolerance < error {
            return Err(CurveError::Tolerance { tolerance, error });
        }
        let runs = self.smooth_runs();
        // Halving a piece quarters its flatness, which overstates the error by about 2 at most.
        let estimate: f64 =
            runs.iter().flatten().map(|piece| (0.5 * piece.flatness() / tolerance).sqrt()).sum();
        let too_many =
            CurveError::Limit { what: "segments; use a larger tolerance", limit: MAX_SEGMENTS };
        if estimate > MAX_SEGMENTS as f64 {
            return Err(too_many);
        }
        let same = coincidence(self.points());
        let mut parameters = vec![self.domain().0];
        for pieces in &runs {
            let (first, last) = (&pieces[0], &pieces[pieces.len() - 1]);
            let (start, end) = (first.domain.0, last.domain.1);
            let is_loop = (last.end() - first.start()).norm() <= same;
            let longest = if is_loop { 0.34 * (end - start) } else { f64::INFINITY };
            let (mut before, mut t, mut step) = (start, start, end - start);
            while t < end {
                let next = farthest(pieces, t, step, end.min(t + longest), tolerance)?;
                // Share a short remainder with the chord before it.
                let middle = before.midpoint(end);
                if next == end
                    && middle < t
                    && error_bound(pieces, before, middle).max(error_bound(pieces, middle, end))
                        <= tolerance
                {
                    parameters.pop();
                    parameters.push(middle);
                }
                (before, t, step) = (t, next, next - t);
                parameters.push(t);
                if parameters.len() > MAX_SEGMENTS {
                    return Err(too_many);
                }
            }
        }
        let points = parameters.iter().map(|&t| self.point(t)).collect();
        Ok(Flattened { parameters, points })
    }

    /// The rising parameters, ends aside, at which the tangent turns by more than a millionth of a
    /// radian at once.
    pub fn corners(&self) -> Vec<f64> {
        self.smooth_runs().iter().skip(1).map(|run| run[0].domain.0).collect()
    }

    /// The Bézier pieces, in groups that end at corners.
    pub(crate) fn smooth_runs(&self) -> Vec<Vec<Bezier<D>>> {
        let noise = noise(self.points());
        let mut runs = vec![Vec::new()];
        let mut arriving: Option<SVector<f64, D>> = None;
        for piece in self.beziers() {
            if let Some((b, a)) = piece.leaving(noise).zip(arriving)
                && (a.normalize() - b.normalize()).norm() > CORNER + noise / a.norm().min(b.norm())
            {
                runs.push(Vec::new());
            }
            arriving = piece.arriving(noise).or(arriving);
            runs.last_mut().expect("there is always a run").push(piece);
        }
        runs
    }
}

/// The end of a long chord from `start` that keeps the tolerance, no later than `limit`.
fn farthest<const D: usize>(
    pieces: &[Bezier<D>],
    start: f64,
    guess: f64,
    limit: f64,
    tolerance: f64,
) -> Result<f64> {
    let (mut good, mut bad) = (start, f64::INFINITY);
    let mut t = (start + guess).max(start.next_up()).min(limit.max(start.next_up()));
    loop {
        let error = error_bound(pieces, start, t);
        // The error grows with the square of the step.
        let growth = (tolerance / error).sqrt();
        if error > tolerance {
            bad = t;
        } else if t >= limit
            || growth * NEAR_ENOUGH < 1.0
            || t - start > NEAR_ENOUGH * (bad - start)
        {
            return Ok(t);
        } else {
            good = t;
        }
        t = (start + (t - start) * (growth * NEAR_ENOUGH.sqrt()).min(4.0)).min(limit);
        if bad.is_finite() && good > start {
            t = t.clamp(
                good + 0.25 * (bad - good),
                (bad - 0.25 * (bad - good)).max(good + 0.25 * (bad - good)),
            );
        }
        if t <= good || t >= bad {
            return if good > start {
                Ok(good)
            } else {
                Err(CurveError::Tolerance { tolerance, error })
            };
        }
    }
}

/// A bound on the distance from the curve between `a` and `b` to its chord. The curve joins the
/// chord's ends, so it also bounds the distance from the chord to the curve.
fn error_bound<const D: usize>(pieces: &[Bezier<D>], a: f64, b: f64) -> f64 {
    let pieces = &pieces[pieces.partition_point(|piece| piece.domain.1 <= a)..];
    let pieces = &pieces[..pieces.partition_point(|piece| piece.domain.0 < b)];
    let (from, to) = (pieces[0].point(a), pieces[pieces.len() - 1].point(b));
    let mut bound = 0.0_f64;
    for piece in pieces {
        let mut rest = piece.clone().before(b).after(a);
        let (start, end) = rest.domain;
        let parts = (PARTS as f64 * (end - start) / (b - a)).ceil();
        for i in 1..parts as usize {
            let t = start + (end - start) * i as f64 / parts;
            bound = bound.max(rest.clone().before(t).distance_bound(&from, &to));
            rest = rest.after(t);
        }
        bound = bound.max(rest.distance_bound(&from, &to));
    }
    bound
}
