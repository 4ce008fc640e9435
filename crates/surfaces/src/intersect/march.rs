//! Following a branch, step by step, to a stop or round to its start.

use nalgebra::{Point3, Vector3};

use super::face::Place;
use super::meeting::Stop;
use super::pair::{FacePair, SHALLOW, Station};
use crate::Direction;

/// The most that the branch or either normal turns in a step, in radians.
const TURN: f64 = 0.4;
/// The most that a step's chord differs from the mean of its tangents. More is another branch.
const ASKEW: f64 = 0.05;
/// The longest step as a share of the smaller face, and the shortest in tolerances.
const LONGEST: f64 = 0.25;
const SHORTEST: f64 = 2.0;
/// A step passes at most this many knots, unless it is under this share of the smaller face.
const MOST_KNOTS: usize = 2;
const SHORT: f64 = 2e-3;
const MOST_STEPS: usize = 50_000;
/// A stop is ahead if it is within this angle of the tangent. The branch is known to end at a
/// singular one once that is within the second angle.
const AHEAD: f64 = 0.3;
const DEAD_AHEAD: f64 = 0.04;

/// How a march ends.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum End {
    /// At the stop with this index, where the branch has a tangent or else not.
    Stop {
        index: usize,
        is_regular: bool,
    },
    Closed,
    /// It has left a face, or cannot go on.
    Lost(Point3<f64>),
}

/// What a point ahead is to the branch.
enum Arrival {
    Regular(Station),
    Singular(Station),
    /// It may be the end, but that cannot be told from so far.
    Approaching,
    Passed,
}

impl FacePair<'_> {
    /// The stations after `seed`, along the branch if `sign` is 1 and against it if it is −1.
    pub(super) fn march(&self, seed: Station, sign: f64, stops: &[Stop]) -> (Vec<Station>, End) {
        let (mut stations, mut here) = (Vec::new(), seed);
        let mut length = LONGEST * self.size / 4.0;
        let start = Stop { point: seed.point, tolerance: self.tolerance, is_pole: false };
        while length >= SHORTEST * self.tolerance && stations.len() < MOST_STEPS {
            let way = here.tangent() * sign;
            let distance = |stop: &Stop| {
                let offset = stop.point - here.point;
                let along = offset.dot(&way);
                let aside = (offset - way * along).norm() - self.reach(stop, &here);
                (0.0 < along && along <= 1.3 * length && aside <= AHEAD * along).then_some(along)
            };
            let ends = stops.iter().chain((stations.len() > 2).then_some(&start)).enumerate();
            let mut ahead: Vec<_> =
                ends.filter_map(|(k, stop)| Some((distance(stop)?, k, stop))).collect();
            ahead.sort_by(|a, b| a.0.total_cmp(&b.0));
            for (along, index, stop) in ahead {
                let (last, is_regular) = match self.arrival(&here, way, stop, along) {
                    Arrival::Regular(last) => (last, true),
                    Arrival::Singular(last) => (last, false),
                    Arrival::Approaching => {
                        length = length.min(along / 2.0);
                        break;
                    }
                    Arrival::Passed => continue,
                };
                stations.push(if index < stops.len() { last } else { seed });
                let end =
                    if index < stops.len() { End::Stop { index, is_regular } } else { End::Closed };
                return (stations, end);
            }
            match self.step(&here, way, length) {
                None => length /= 2.0,
                Some((next, _)) if self.places(&next).any(|place| place == Place::Outside) => {
                    return (stations, End::Lost(next.point));
                }
                Some((next, turn)) => {
                    length = (length * (0.8 * TURN / turn).min(2.0)).min(LONGEST * self.size);
                    stations.push(next);
                    here = next;
                }
            }
        }
        (stations, End::Lost(here.point))
    }

    /// How far a branch may pass from a stop that it ends at.
    pub(super) fn reach(&self, stop: &Stop, station: &Station) -> f64 {
        (2.0 * (stop.tolerance + self.tolerance) / station.sine())
            .min(SHALLOW * self.size.max(stop.tolerance / SHALLOW))
    }

    /// The station about `length` further on, and the turn on the way, unless that is too far.
    fn step(&self, here: &Station, way: Vector3<f64>, length: f64) -> Option<(Station, f64)> {
        let next = self.solve(
            here.point + way * length,
            Some(way),
            here.places(),
            length / 2.0 + self.tolerance,
        )?;
        let (tangents, chord) = ([here.tangent(), next.tangent()], next.point - here.point);
        let turns = (0..2).map(|k| (next.feet[k].normal - here.feet[k].normal).norm());
        let turn = turns.fold((tangents[1] - tangents[0]).norm(), f64::max);
        let askew = (tangents[0] + tangents[1]).normalize().cross(&chord).norm();
        let is_sound = turn <= TURN
            && askew <= ASKEW * length + self.tolerance
            && (length <= SHORT * self.size || self.knots_between(here, &next) <= MOST_KNOTS);
        is_sound.then_some((next, turn))
    }

    fn knots_between(&self, from: &Station, to: &Station) -> usize {
        let ways = (0..2).flat_map(|side| Direction::BOTH.map(|way| (side, way)));
        let passed = ways.map(|(side, way)| {
            let knots = self.faces[side].face.surface().knots(way);
            let [a, b] = [from, to].map(|station| knots.span(station.feet[side].at[way as usize]));
            knots.knots()[a.min(b)..=a.max(b)].windows(2).filter(|it| it[0] < it[1]).count()
        });
        passed.max().unwrap_or(0)
    }

    fn arrival(&self, here: &Station, way: Vector3<f64>, stop: &Stop, along: f64) -> Arrival {
        let there = self.station(stop.point, here.places());
        if stop.is_pole || there.sine() < SHALLOW.min(here.sine() / 4.0) {
            let aside = (stop.point - here.point - way * along).norm();
            let is_near = aside <= DEAD_AHEAD * along + 2.0 * stop.tolerance
                && self.step(here, way, 0.75 * along).is_some();
            return if is_near { Arrival::Singular(there) } else { Arrival::Approaching };
        }
        let Some((level, _)) = self.step(here, way, along) else { return Arrival::Approaching };
        let tangent = level.tangent();
        let guess = level.point + tangent * tangent.dot(&(stop.point - level.point));
        match self.solve(guess, Some(tangent), level.places(), along + self.tolerance) {
            Some(last) if (last.point - stop.point).norm() <= self.reach(stop, &last) => {
                Arrival::Regular(last)
            }
            _ => Arrival::Passed,
        }
    }
}
