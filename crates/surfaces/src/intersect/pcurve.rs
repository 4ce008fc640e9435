//! The pcurve of a curve that lies within a face.

use batten_curves::NurbsCurve;
use nalgebra::{Point2, Point3};

use super::face::IndexedFace;
use crate::trim::{distinct, quintics};
use crate::{Direction, SurfaceError};

/// The share of the tolerance to which a pcurve is fitted.
const ACCURACY: f64 = 0.5;
/// Halvings of a span. Beside a pole they gain little.
const MOST_DEPTH: usize = 12;
/// The fewest samples of a curve.
const LEAST_SAMPLES: usize = 8;
/// Halvings in search of the place where a curve crosses a knot line.
const KNOT_STEPS: usize = 6;
/// An end at a pole takes its free coordinate from this share of the way to the next sample.
const JUST_BEFORE: f64 = 1e-3;

impl IndexedFace<'_> {
    /// The (u, v) of a clamped curve that is within `tolerance` of the face, and that meets its
    /// edges only at its ends. It has the curve's parameter.
    pub fn pcurve(
        &self,
        curve: &NurbsCurve<3>,
        tolerance: f64,
    ) -> Result<NurbsCurve<2>, SurfaceError> {
        let surface = self.face.surface();
        if let Some(coordinates) = surface.plane_coordinates() {
            return Ok(curve.mapped(coordinates)?);
        }
        let locate =
            |t: f64, near: Option<Point2<f64>>| self.locate(&curve.point(t), near, 4.0 * tolerance);
        // Only the middle is sure to be on no seam, so the rest is followed from there.
        let at = curve.knots().steps(LEAST_SAMPLES.div_ceil(curve.knots().breaks().len() - 1));
        let (middle, last) = (at.len() / 2, at.len() - 1);
        let mut places = vec![locate(at[middle], None); at.len()];
        (middle + 1..=last).for_each(|k| places[k] = locate(at[k], Some(places[k - 1])));
        (0..middle).rev().for_each(|k| places[k] = locate(at[k], Some(places[k + 1])));
        for (end, beside) in [(0, 1), (last, last - 1)] {
            if let Some(pole) = self.pole_at(&curve.point(at[end]), places[beside], 4.0 * tolerance)
            {
                let near =
                    locate(at[end] + (at[beside] - at[end]) * JUST_BEFORE, Some(places[beside]));
                let nearer =
                    locate(at[end] + (at[beside] - at[end]) * JUST_BEFORE / 2.0, Some(near));
                let (low, high) = surface.domain(pole.along());
                let along = pole.along() as usize;
                places[end][along] = (2.0 * nearer[along] - near[along]).clamp(low, high);
                places[end][1 - along] = pole.level(surface);
            }
        }
        let mut place = |t: f64| {
            let k = at.partition_point(|&other| other <= t) - 1;
            match at[k] == t {
                true => places[k],
                false => locate(
                    t,
                    Some(places[k].lerp(&places[k + 1], (t - at[k]) / (at[k + 1] - at[k]))),
                ),
            }
        };

        let mut breaks: Vec<f64> = curve.knots().breaks().into_iter().map(|(t, _)| t).collect();
        for (k, way) in (0..last).flat_map(|k| Direction::BOTH.map(|way| (k, way))) {
            let (knots, [a, b]) = (surface.knots(way), [k, k + 1].map(|k| places[k][way as usize]));
            let crossed = knots.knots()[knots.span(a.min(b)) + 1..=knots.span(a.max(b))]
                .chunk_by(|a, b| a == b);
            for knot in crossed.map(|run| run[0]) {
                let mut past = |t: f64| place(t)[way as usize] - knot;
                breaks.extend(crossing([(at[k], a - knot), (at[k + 1], b - knot)], &mut past));
            }
        }
        let image = |at: &Point2<f64>| surface.point(at.x, at.y);
        let close = |_, a: &Point2<f64>, b: &Point2<f64>| {
            (image(a) - image(b)).norm() <= ACCURACY * tolerance
        };
        quintics(&distinct(breaks, curve.domain()), MOST_DEPTH, &mut place, &close)
    }

    /// The side of the surface that is a pole at a point; of two, the one nearer to a place `beside`.
    fn pole_at(
        &self,
        point: &Point3<f64>,
        beside: Point2<f64>,
        within: f64,
    ) -> Option<crate::Side> {
        let surface = self.face.surface();
        let is_there = |side: &crate::Side| {
            let (low, high) = surface.domain(side.along());
            [0.0, 0.3, 0.7].into_iter().all(|share| {
                let at = side.place(surface, low + (high - low) * share);
                (surface.point(at.x, at.y) - point).norm() <= within
            })
        };
        let apart = |side: &crate::Side| {
            (beside[side.along().other() as usize] - side.level(surface)).abs()
        };
        crate::Side::ALL.into_iter().filter(is_there).min_by(|a, b| apart(a).total_cmp(&apart(b)))
    }
}

/// The root of a function between two of its values, by the secant method, if it is well inside.
fn crossing(mut ends: [(f64, f64); 2], f: &mut dyn FnMut(f64) -> f64) -> Option<f64> {
    let (from, to) = (ends[0].0, ends[1].0);
    for _ in 0..KNOT_STEPS {
        let [(a, at_a), (b, at_b)] = ends;
        let t = b - at_b * (b - a) / (at_b - at_a);
        if !(from < t && t < to) {
            break;
        }
        ends = [(b, at_b), (t, f(t))];
    }
    let margin = JUST_BEFORE * (to - from);
    Some(ends[1].0).filter(|&t| from + margin < t && t < to - margin)
}
