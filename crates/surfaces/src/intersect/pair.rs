//! Two faces, and Newton's method for a point of both.

use nalgebra::{Point2, Point3, Vector3};

use super::face::{Foot, IndexedFace, Place};

/// Newton's method converges in a few steps where the surfaces cross, and not at all where they touch.
const MOST_STEPS: usize = 14;
/// After a step of this share of the tolerance, only its square is left.
const SETTLED: f64 = 1e-2;
/// Below this sine between the normals, surfaces may meet without passing through each other.
pub(super) const SHALLOW: f64 = 1e-2;

/// Two faces that are to be intersected.
#[derive(Clone, Copy)]
pub struct FacePair<'a> {
    pub(super) faces: [&'a IndexedFace<'a>; 2],
    pub(super) tolerance: f64,
    /// The diagonal of the smaller face.
    pub(super) size: f64,
    pub(super) rounding: f64,
}

/// A point with its feet on both surfaces.
#[derive(Clone, Copy, Debug)]
pub(super) struct Station {
    pub point: Point3<f64>,
    pub feet: [Foot; 2],
}

impl Station {
    /// The product of the normals. A branch runs this way.
    pub fn heading(&self) -> Vector3<f64> {
        self.feet[0].normal.cross(&self.feet[1].normal)
    }

    pub fn sine(&self) -> f64 {
        self.heading().norm()
    }

    pub fn tangent(&self) -> Vector3<f64> {
        self.heading() / self.sine().max(f64::MIN_POSITIVE)
    }

    pub fn places(&self) -> [Point2<f64>; 2] {
        self.feet.map(|foot| foot.at)
    }

    /// How far it is from the farther surface.
    pub fn miss(&self) -> f64 {
        self.feet[0].height.abs().max(self.feet[1].height.abs())
    }
}

impl<'a> FacePair<'a> {
    /// Points that are within `tolerance` of each other count as one.
    pub fn new(faces: [&'a IndexedFace<'a>; 2], tolerance: f64) -> Self {
        let [a, b] = faces.map(|face| face.bounds);
        let (size, rounding) = (a.diagonal().min(b.diagonal()), a.union(b).rounding());
        Self { faces, tolerance, size, rounding }
    }

    pub(super) fn station(&self, point: Point3<f64>, near: [Point2<f64>; 2]) -> Station {
        Station { point, feet: [0, 1].map(|k| self.faces[k].foot(&point, near[k])) }
    }

    /// The common point within `reach` of a guess: in the plane `across` a direction there, or else
    /// the nearest.
    pub(super) fn solve(
        &self,
        guess: Point3<f64>,
        across: Option<Vector3<f64>>,
        near: [Point2<f64>; 2],
        reach: f64,
    ) -> Option<Station> {
        let mut station = self.station(guess, near);
        for _ in 0..MOST_STEPS {
            if station.miss() <= self.rounding / 4.0 {
                return Some(station);
            }
            // The point of both tangent planes, by Cramer's rule.
            let ([a, b], way) = (station.feet, across.unwrap_or_else(|| station.heading()));
            let step = (way.cross(&b.normal) * a.height + a.normal.cross(&way) * b.height)
                / way.dot(&station.heading());
            let point = station.point + step;
            let is_in_reach = (point - guess).norm() <= reach;
            if !is_in_reach {
                return None;
            }
            if step.norm() <= SETTLED * self.tolerance || station.miss() <= self.rounding {
                return Some(Station { point, ..station });
            }
            station = self.station(point, station.places());
        }
        None
    }

    /// Whether the surfaces pass through each other at a common point, by more than the tolerance.
    pub(super) fn cross_at(&self, station: &Station) -> bool {
        let (sine, along) = (station.sine(), station.feet[0].normal.cross(&station.tangent()));
        let reach = 3.0 * self.tolerance / sine;
        let height = |side: f64| {
            let below =
                self.faces[0].foot(&(station.point + along * (side * reach)), station.feet[0].at);
            self.faces[1].foot(&below.point, station.feet[1].at).height
        };
        sine >= SHALLOW
            || reach < self.size && {
                let [left, right] = [height(1.0), height(-1.0)];
                left * right < 0.0 && left.abs().max(right.abs()) > self.tolerance
            }
    }

    /// Whether a station is within both faces' trims.
    pub(super) fn holds(&self, station: &Station) -> bool {
        (0..2).all(|k| {
            self.faces[k].holds(&station.point, Some(station.feet[k].at), 2.0 * self.tolerance)
        })
    }

    /// Where a station is on each face.
    pub(super) fn places(&self, station: &Station) -> impl Iterator<Item = Place> {
        (0..2)
            .map(|k| self.faces[k].place(&station.point, Some(station.feet[k].at), self.tolerance))
    }
}
