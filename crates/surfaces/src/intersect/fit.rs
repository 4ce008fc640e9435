//! The curve through the stations of a branch: exact if it is a line or a conic, and else quintic.

use batten_curves::{Bounds, KnotVector, NurbsCurve};
use nalgebra::{Point3, Vector3};

use super::pair::{FacePair, Station};
use crate::trim::quintics;
use crate::{AnalyticCurve, SurfaceError};

/// The share of the tolerance to which a branch is fitted.
const ACCURACY: f64 = 0.2;
/// Halvings of a step. Each gains six bits, and at a knot of either surface at least one.
const MOST_DEPTH: usize = 10;
/// The cosine of the most that one conic arc turns, about 110°.
const WIDEST_ARC: f64 = -0.35;

/// The stations of a branch in order.
pub(super) struct Trace<'a> {
    pub pair: &'a FacePair<'a>,
    pub stations: Vec<Station>,
    /// Whether the first and the last have a tangent.
    pub is_regular: [bool; 2],
}

impl Trace<'_> {
    pub fn curve(&self) -> Result<NurbsCurve<3>, SurfaceError> {
        let bounds: Bounds<3> = self.stations.iter().map(|station| station.point).collect();
        let accuracy =
            (bounds.accuracy() / 4.0 + self.pair.rounding).min(ACCURACY * self.pair.tolerance);
        self.line(accuracy).or_else(|| self.conic(accuracy)).map_or_else(|| self.spline(), Ok)
    }

    /// The point of the branch beside this share of the chord of a step.
    fn between(&self, step: usize, share: f64) -> Option<Station> {
        let (a, b) = (&self.stations[step], &self.stations[step + 1]);
        let chord = b.point - a.point;
        let is_regular =
            [step > 0 || self.is_regular[0], step + 2 < self.stations.len() || self.is_regular[1]];
        // A parabola from a regular end stays clear of any branch that crosses at the other.
        let (end, sign) =
            if is_regular[0] && (share <= 0.5 || !is_regular[1]) { (a, 1.0) } else { (b, -1.0) };
        let lean = (end.tangent() * chord.norm() - chord) * sign;
        let guess = a.point
            + chord * share
            + (lean - chord * (lean.dot(&chord) / chord.norm_squared())) * (share * (1.0 - share));
        self.pair.solve(guess, Some(chord), end.places(), chord.norm() / 2.0)
    }

    /// Whether the stations, and the branch between them, are all within `accuracy` of something.
    fn follows(&self, accuracy: f64, distance: impl Fn(&Point3<f64>) -> f64) -> bool {
        let last = self.stations.len() - 1;
        let is_on = |station: &Station| distance(&station.point) <= accuracy;
        let is_between = |k: usize| {
            [0.3, 0.6].iter().all(|&it| self.between(k, it).is_some_and(|it| is_on(&it)))
        };
        self.stations[1..last].iter().all(is_on)
            && [0, last].iter().all(|&k| distance(&self.stations[k].point) <= self.pair.tolerance)
            && (0..last).all(is_between)
    }

    fn ends(&self) -> [Point3<f64>; 2] {
        [0, self.stations.len() - 1].map(|k| self.stations[k].point)
    }

    fn line(&self, accuracy: f64) -> Option<NurbsCurve<3>> {
        let [start, end] = self.ends();
        let way = (end - start).try_normalize(self.pair.tolerance)?;
        let is_straight = self.follows(accuracy, |point| (point - start).cross(&way).norm());
        NurbsCurve::line(start, end).ok().filter(|_| is_straight)
    }

    fn conic(&self, accuracy: f64) -> Option<NurbsCurve<3>> {
        let last = self.stations.len() - 1 - usize::from(!self.is_regular[1]);
        let (first_arc, reached) = self.arc(usize::from(!self.is_regular[0]), last)?;
        if let Some(ellipse) = AnalyticCurve::of(&first_arc) {
            let [start, end] = self.ends();
            let fits = self.follows(accuracy, |point| ellipse.distance(point));
            if let Some(arc) = ellipse.between(&start, &end, true).ok().filter(|_| fits) {
                return Some(arc);
            }
        }
        // A parabola or a hyperbola turns by less than half a turn.
        let second_arc = self.arc(reached, last).map(|(arc, _)| arc);
        let arcs: Vec<_> = std::iter::once(first_arc).chain(second_arc).collect();
        let curve = NurbsCurve::join(&arcs, accuracy).ok()?;
        let projector = batten_curves::Projector::new(&curve);
        self.follows(accuracy, |point| projector.closest(point).distance()).then_some(curve)
    }

    /// The conic arc that leaves one station as the branch does and goes as far towards another as
    /// one arc can, with the station that it reaches.
    fn arc(&self, from: usize, last: usize) -> Option<(NurbsCurve<3>, usize)> {
        let start = self.stations.get(from)?;
        let is_in_reach =
            |&k: &usize| self.stations[k].tangent().dot(&start.tangent()) > WIDEST_ARC;
        let to = (from + 1..=last).take_while(is_in_reach).last()?;
        // A station's feet are those of Newton's last guess, and here every digit counts.
        let [start, end] =
            [start, &self.stations[to]].map(|it| self.pair.station(it.point, it.places()));
        let through = self.between(from.midpoint(to).min(to - 1), 0.5)?;
        let (chord, normal) = (end.point - start.point, start.tangent().cross(&end.tangent()));
        let area = |a: &Vector3<f64>, b: &Vector3<f64>| a.cross(b).dot(&normal);
        // The middle control point is where the tangents meet, and its weight follows from the
        // barycentric coordinates of a third point.
        let apex = start.tangent() * (area(&chord, &end.tangent()) / normal.norm_squared());
        let third = through.point - start.point;
        let [middle, far] =
            [area(&third, &chord), area(&apex, &third)].map(|it| it / area(&apex, &chord));
        let weight = middle / (4.0 * far * (1.0 - middle - far)).sqrt();
        let points = vec![start.point, start.point + apex, end.point];
        let arc = NurbsCurve::rational(KnotVector::bezier(2).ok()?, points, vec![1.0, weight, 1.0])
            .ok()?;
        let is_flat = third.dot(&normal).abs() <= self.pair.tolerance * normal.norm();
        is_flat.then_some((arc, to))
    }

    /// Its parameter is the length along the chords of the steps.
    fn spline(&self) -> Result<NurbsCurve<3>, SurfaceError> {
        let mut breaks = vec![0.0];
        for step in self.stations.windows(2) {
            breaks.push(breaks[breaks.len() - 1] + (step[1].point - step[0].point).norm());
        }
        let mut lost = None;
        let mut point = |t: f64| {
            let k = breaks.partition_point(|&at| at <= t) - 1;
            if breaks[k] == t {
                return self.stations[k].point;
            }
            let share = (t - breaks[k]) / (breaks[k + 1] - breaks[k]);
            self.between(k, share).map_or_else(
                || {
                    // Beside a singular end, any point between is on both surfaces.
                    let (a, b) = (&self.stations[k], &self.stations[k + 1]);
                    let on_chord = self.pair.station(a.point.lerp(&b.point, share), a.places());
                    let below = self.pair.station(on_chord.feet[0].point, on_chord.places());
                    lost = lost.or((below.miss() > self.pair.tolerance).then_some(below.point));
                    below.point
                },
                |station| station.point,
            )
        };
        let allowed = (ACCURACY * self.pair.tolerance).max(self.pair.rounding);
        let close =
            |_, fitted: &Point3<f64>, exact: &Point3<f64>| (fitted - exact).norm() <= allowed;
        let curve = quintics(&breaks, MOST_DEPTH, &mut point, &close)?;
        lost.map_or(Ok(curve), |point| Err(SurfaceError::Untraceable { point }))
    }
}
