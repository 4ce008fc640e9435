//! How far a curve swings between the points that it passes.
//!
//! A fair curve from one point to the next lies between the chord and the two circles that also
//! pass through the point before and the point after. Whatever lies beyond those is the spline's
//! own doing. It is worst where a long step follows short ones, which fix a bend that the long
//! step carries on.

use nalgebra::{Point, SVector};

use crate::control::distance_to_segment;
use crate::{Bounds, NurbsCurve};

/// The shares of a step at which the curve is looked at.
const PROBES: [f64; 5] = [0.15, 0.3, 0.5, 0.7, 0.85];
/// Neighbouring steps are uneven if one is this many times as long as the other.
const UNEVEN: f64 = 2.0;
/// A step below this share of the domain, or a swing below this share of the size, does not show.
const SLIGHT: f64 = 1e-3;

impl<const D: usize> NurbsCurve<D> {
    /// How far the curve, between two parameters, strays beyond its chord and the circular arcs
    /// over that chord that lead on to each of `neighbours`. It is an estimate, from five probes.
    #[doc(hidden)]
    pub fn swing(&self, (from, to): (f64, f64), neighbours: [Option<Point<f64, D>>; 2]) -> f64 {
        let (start, end) = (self.point(from), self.point(to));
        let chord = end - start;
        let sagittas = neighbours.map(|point| point.and_then(|point| sagitta(start, end, point)));
        let beyond = |share: f64| {
            let offset = self.point(from + (to - from) * share) - start;
            let along = offset.dot(&chord) / chord.norm_squared();
            let along = if along > 0.0 { along.min(1.0) } else { 0.0 };
            let [a, b] = sagittas.map(|sagitta| {
                Point::from(sagitta.unwrap_or_else(SVector::zeros) * (4.0 * along * (1.0 - along)))
            });
            let (across, origin) = (Point::from(offset - chord * along), Point::origin());
            let sides = [(origin, a), (origin, b), (a, b)].into_iter();
            sides.map(|(a, b)| distance_to_segment(&across, &a, &b)).fold(f64::INFINITY, f64::min)
        };
        PROBES.into_iter().map(beyond).fold(0.0, f64::max)
    }
}

/// From the middle of a chord to that of the arc, at most a half circle, whose circle has `third`.
fn sagitta<const D: usize>(
    start: Point<f64, D>,
    end: Point<f64, D>,
    third: Point<f64, D>,
) -> Option<SVector<f64, D>> {
    let (chord, [a, b]) = (end - start, [start - third, end - third]);
    let away = (a - chord * (a.dot(&chord) / chord.norm_squared())).try_normalize(0.0)?;
    let inscribed = a.angle(&b).min(std::f64::consts::FRAC_PI_2);
    Some(away * (0.5 * chord.norm() * (0.5 * inscribed).tan())).filter(|v| v.norm().is_finite())
}

/// The worst swing of a curve among its points.
#[derive(Clone, Copy, Default)]
pub(super) struct Swing {
    /// The point at which the step starts.
    pub step: usize,
    pub distance: f64,
    /// The distance over the step's length.
    pub share: f64,
}

/// The steps that are long enough to show a swing: a thousand at most.
pub(super) fn long_steps(parameters: &[f64]) -> Vec<usize> {
    let least = SLIGHT * (parameters[parameters.len() - 1] - parameters[0]);
    (0..parameters.len() - 1).filter(|&k| parameters[k + 1] - parameters[k] > least).collect()
}

/// Whether one of `steps` is much longer than a neighbour.
pub(super) fn is_uneven<const D: usize>(points: &[Point<f64, D>], steps: &[usize]) -> bool {
    let length = |k: usize| (points[k + 1] - points[k]).norm();
    let neighbours = |k: usize| k.saturating_sub(1)..(k + 2).min(points.len() - 1);
    steps.iter().any(|&k| neighbours(k).any(|other| length(k) > UNEVEN * length(other)))
}

impl Swing {
    pub fn worst<const D: usize>(
        curve: &NurbsCurve<D>,
        points: &[Point<f64, D>],
        parameters: &[f64],
        steps: &[usize],
    ) -> Self {
        let least = SLIGHT * Bounds::of(points).diagonal();
        let at = |&step: &usize| {
            let differs = |from: usize| move |point: &&Point<f64, D>| **point != points[from];
            let before = points[..step].iter().rfind(differs(step));
            let after = points[step + 2..].iter().find(differs(step + 1));
            let range = (parameters[step], parameters[step + 1]);
            let distance = curve.swing(range, [before.copied(), after.copied()]);
            Self { step, distance, share: distance / (points[step + 1] - points[step]).norm() }
        };
        let showing = steps.iter().map(at).filter(|swing| swing.distance > least);
        showing.max_by(|a, b| a.share.total_cmp(&b.share)).unwrap_or_default()
    }
}
