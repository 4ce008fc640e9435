//! All that two faces have in common.

use batten_curves::{NurbsCurve, Projector};
use nalgebra::{Point2, Point3};

use super::face::Place;
use super::fit::Trace;
use super::march::End;
use super::pair::{FacePair, SHALLOW, Station};
use super::table::Common;
use crate::{AnalyticCurve, SurfaceError};

/// The share of a branch at which it is judged. The middle would be on a plane of symmetry.
const PROBE: f64 = 0.46;
/// A branch is seeded this share of the way from a stop to the next, or of the smaller face.
const FIRST_STEP: f64 = 0.3;
const FIRST_OF_FACE: f64 = 0.02;
/// A seed that is under this share of a step from the next station would leave a hairline span.
const CRAMPED: f64 = 0.05;

/// A point that is known to be on both faces, and on an edge of at least one.
#[derive(Clone, Copy, Debug)]
pub struct Stop {
    /// Where.
    pub point: Point3<f64>,
    /// How far it may be from either face.
    pub tolerance: f64,
    /// Whether it is a pole of either.
    pub is_pole: bool,
}

/// A curve on both faces, that meets no edge between its ends.
#[derive(Clone, Debug)]
pub struct Branch {
    /// If the faces cross, it runs along the product of their outward normals. Seen from outside,
    /// the first face then passes behind the second on its left.
    pub curve: NurbsCurve<3>,
    /// The stops at its ends, after which the meeting's nodes are numbered. A loop may have none.
    pub ends: Option<[usize; 2]>,
    /// Whether the faces cross, and do not only touch.
    pub crosses: bool,
}

/// What two faces have in common, besides what was known.
#[derive(Clone, Debug, Default)]
pub struct Meeting {
    /// The curves.
    pub branches: Vec<Branch>,
    /// Where those cross each other.
    pub nodes: Vec<Point3<f64>>,
    /// Points inside both faces at which they are tangent, and do not cross.
    pub touches: Vec<Point3<f64>>,
    /// Whether they may have an area in common.
    pub coincide: bool,
}

/// The curves on both faces that have been found, each with how far it may be from them.
struct Known(Vec<(Projector<3>, f64)>);

impl FacePair<'_> {
    /// Intersects the faces, given all their `stops`, and the edges that lie on both, each with its
    /// tolerance.
    pub fn meeting(
        &self,
        stops: &[Stop],
        shared: &[(&NurbsCurve<3>, f64)],
    ) -> Result<Meeting, SurfaceError> {
        let common = self.look_up();
        if let Some(Common { is_same, curves, touches }) = &common
            && curves.is_empty()
            && touches.is_empty()
        {
            return Ok(Meeting { coincide: *is_same, ..Meeting::default() });
        }
        let mut known =
            Known(shared.iter().map(|&(curve, gap)| (Projector::new(curve), gap)).collect());
        let (mut meeting, touches) = match common {
            Some(common) => self.looked_up(common, stops, &known)?,
            None => self.marched(stops.to_vec(), &mut known)?,
        };
        // Beside a tangent edge or vertex, the faces are within the tolerance for a long way.
        let blur = 10.0 * (self.tolerance * self.size).sqrt();
        for touch in touches {
            let mut others = stops.iter().map(|stop| &stop.point).chain(meeting.touches.last());
            if !others.any(|other| (other - touch.point).norm() <= blur)
                && known
                    .0
                    .iter()
                    .all(|(curve, _)| curve.closest_within(&touch.point, blur).is_none())
                && self.places(&touch).all(|place| place == Place::Inside)
            {
                meeting.touches.push(touch.point);
            }
        }
        Ok(meeting)
    }

    fn is_known(&self, known: &Known, station: &Station) -> bool {
        known.0.iter().any(|(curve, tolerance)| {
            let stop = Stop { point: station.point, tolerance: *tolerance, is_pole: false };
            curve.closest_within(&station.point, self.reach(&stop, station)).is_some()
        })
    }

    fn looked_up(
        &self,
        common: Common,
        stops: &[Stop],
        known: &Known,
    ) -> Result<(Meeting, Vec<Station>), SurfaceError> {
        let station = |point: Point3<f64>| self.station(point, [Point2::origin(); 2]);
        let mut meeting = Meeting::default();
        for &(curve, crosses) in &common.curves {
            let is_on = |stop: &Stop| {
                let distance = curve.distance(&stop.point);
                distance <= self.reach(stop, &station(curve.point(curve.parameter(&stop.point))))
                    && common
                        .curves
                        .iter()
                        .all(|(other, _)| other.distance(&stop.point) + stop.tolerance >= distance)
            };
            let on_curve = stops.iter().enumerate().filter(|(_, stop)| is_on(stop));
            let mut order: Vec<_> =
                on_curve.map(|(k, stop)| (curve.parameter(&stop.point), k)).collect();
            order.sort_by(|a, b| a.0.total_cmp(&b.0));
            let mut arcs: Vec<_> =
                order.windows(2).map(|it| ([it[0].0, it[1].0], Some([it[0].1, it[1].1]))).collect();
            if !matches!(curve, AnalyticCurve::Line { .. }) {
                arcs.push(match order.first().zip(order.last()) {
                    Some((first, last)) => {
                        ([last.0, first.0 + std::f64::consts::TAU], Some([last.1, first.1]))
                    }
                    None => ([0.0, std::f64::consts::TAU], None),
                });
            }
            for ([from, to], ends) in arcs.into_iter().filter(|([from, to], _)| from < to) {
                let at = from + (to - from) * PROBE;
                let probe = station(curve.point(at));
                if self.is_known(known, &probe) || !self.holds(&probe) {
                    continue;
                }
                let arc = curve.between(&curve.point(from), &curve.point(to), true)?;
                let (first, last) = arc.domain();
                let middle = first.midpoint(last);
                let is_forward =
                    arc.derivative(middle).dot(&station(arc.point(middle)).heading()) >= 0.0;
                meeting.branches.push(match is_forward {
                    true => Branch { curve: arc, ends, crosses },
                    false => {
                        Branch { curve: arc.reversed(), ends: ends.map(|[a, b]| [b, a]), crosses }
                    }
                });
            }
        }
        Ok((meeting, common.touches.into_iter().map(station).collect()))
    }

    fn marched(
        &self,
        mut stops: Vec<Stop>,
        known: &mut Known,
    ) -> Result<(Meeting, Vec<Station>), SurfaceError> {
        let (seeds, mut meeting) = (self.seeds(), Meeting::default());
        let mut touches = seeds.touches;
        meeting.coincide = seeds.coincide;
        for (node, blur) in seeds.nodes {
            if stops.iter().all(|stop| (stop.point - node.point).norm() > blur)
                && !self.is_known(known, &node)
                && self.places(&node).all(|place| place == Place::Inside)
            {
                stops.push(Stop { point: node.point, tolerance: self.tolerance, is_pole: false });
                meeting.nodes.push(node.point);
            }
        }
        let beside_stops: Vec<_> =
            stops.iter().flat_map(|stop| self.seeds_beside(stop, &stops)).collect();
        let mut lost = Vec::new();
        for seed in beside_stops.into_iter().chain(seeds.points) {
            let is_at = |stop: &Stop| (stop.point - seed.point).norm() <= self.reach(stop, &seed);
            if self.is_known(known, &seed) || stops.iter().any(is_at) || !self.holds(&seed) {
                continue;
            }
            if !self.cross_at(&seed) {
                touches.push(seed);
                continue;
            }
            match self.branch(seed, &stops) {
                Ok(branch) => {
                    known.0.push((Projector::new(&branch.curve), self.tolerance));
                    meeting.branches.push(branch);
                }
                // Within a gap of the border, a seed may be on no branch of the face.
                Err(error) if self.places(&seed).all(|it| it == Place::Inside) => {
                    lost.push((seed, error))
                }
                Err(_) => {}
            }
            if lost.len() > stops.len() + 2 {
                break;
            }
        }
        match lost.into_iter().find(|(seed, _)| !self.is_known(known, seed)) {
            Some((_, error)) => Err(error),
            None => Ok((meeting, touches)),
        }
    }

    /// Common points a short way from a stop, on each side.
    fn seeds_beside(&self, stop: &Stop, stops: &[Stop]) -> Vec<Station> {
        let others = stops.iter().filter(|other| other.point != stop.point);
        let nearest = others
            .min_by(|a, b| (a.point - stop.point).norm().total_cmp(&(b.point - stop.point).norm()));
        let room = nearest.map_or(f64::INFINITY, |other| (other.point - stop.point).norm());
        let length = (FIRST_STEP * room).min(FIRST_OF_FACE * self.size);
        let [firsts, seconds] = self.faces.map(|face| face.feet(&stop.point, 2.0 * stop.tolerance));
        let mut seeds = Vec::new();
        for feet in firsts.iter().flat_map(|&a| seconds.iter().map(move |&b| [a, b])) {
            let start = Station { point: stop.point, feet };
            for way in [start.tangent(), -start.tangent()] {
                let seed = |length: f64| {
                    self.solve(stop.point + way * length, Some(way), start.places(), length)
                };
                seeds.extend([1.0, 0.2, 0.04].into_iter().find_map(|share| seed(share * length)));
            }
            // At a singular stop there is no tangent to follow.
            if let Some(other) = nearest.filter(|_| stop.is_pole || start.sine() < SHALLOW) {
                let middle = nalgebra::center(&stop.point, &other.point);
                let near = self.faces.map(|face| face.find_foot(&middle, 0.0).at);
                seeds.extend(self.solve(middle, Some(other.point - stop.point), near, room));
            }
        }
        seeds
    }

    fn branch(&self, seed: Station, stops: &[Stop]) -> Result<Branch, SurfaceError> {
        let (after, end) = self.march(seed, 1.0, stops);
        let (mut stations, start) = match end {
            End::Stop { .. } => self.march(seed, -1.0, stops),
            _ => (Vec::new(), end),
        };
        let (ends, is_regular) = match (start, end) {
            (
                End::Stop { index: a, is_regular: first },
                End::Stop { index: b, is_regular: last },
            ) => (Some([a, b]), [first, last]),
            (End::Closed, End::Closed) => (None, [true; 2]),
            (End::Lost(point), _) => return Err(SurfaceError::Untraceable { point }),
            _ => return Err(SurfaceError::Untraceable { point: seed.point }),
        };
        let away = |station: &Station| (station.point - seed.point).norm();
        let (ahead, behind) = (away(&after[0]), stations.first().map(away));
        let is_cramped =
            behind.is_some_and(|behind| ahead.min(behind) < CRAMPED * ahead.max(behind));
        stations.reverse();
        stations.extend(
            (!is_cramped || is_regular != [true; 2]).then_some(seed).into_iter().chain(after),
        );
        Ok(Branch {
            curve: Trace { pair: self, stations, is_regular }.curve()?,
            ends,
            crosses: true,
        })
    }
}
