//! Sections that are offsets of each other, which correspond along their normals.

use batten_curves::{Bounds, CurveError, Projection, Projector};
use nalgebra::{Point3, Vector3};

use super::contour::{Contour, SAME_POSITION};
use super::joints::is_straight;
use super::link::Link;
use super::strips::redrawn;

/// Places round the sections at which they are compared and paired,
const SAMPLES: usize = 96;
/// and those of a first look, or of a short piece.
const FEWEST: usize = 12;
/// An offset is at least this share of the size,
const LEAST_OFFSET: f64 = 1e-3;
/// and even to this share,
const EVEN: f64 = 1e-4;
/// along this share of the smaller section; the rest may be at corners.
const MOST: f64 = 0.75;

/// Two closed sections that are parallel curves, as seen along their normal.
pub(super) struct Offset {
    /// Which is the smaller.
    inner: usize,
    outer: Projector<3>,
    /// From the plane of the inner one to that of the outer.
    rise: Vector3<f64>,
    distance: f64,
    size: f64,
}

impl Offset {
    pub fn between(sections: [&Contour; 2]) -> Option<Self> {
        let normal = sections[0].normal?;
        if normal.cross(&sections[1].normal?).norm() > EVEN {
            return None;
        }
        let sizes = sections.map(|contour| Bounds::from(<[_; 2]>::from(contour.curve.bounds())));
        let sizes = sizes.map(|bounds| bounds.diagonal());
        let inner = usize::from(sizes[1] < sizes[0]);
        let (from, to) = (&sections[inner].curve, &sections[1 - inner].curve);
        let rise = normal * normal.dot(&(to.start() - from.start()));
        let (outer, size) = (Projector::new(to), sizes[1 - inner]);
        let mut offset = Self { inner, outer, rise, distance: 0.0, size };
        for count in [FEWEST, SAMPLES] {
            let stops = from.equally_spaced(count + 1).ok()?;
            let feet: Vec<_> = stops[1..].iter().map(|&t| offset.foot(from.point(t))).collect();
            let mut distances: Vec<f64> = feet.iter().map(Projection::distance).collect();
            distances.sort_by(f64::total_cmp);
            offset.distance = distances[count / 2];
            let even = feet.iter().filter(|foot| offset.faces(foot)).count();
            if offset.distance < LEAST_OFFSET * size || (even as f64) < MOST * count as f64 {
                return None;
            }
        }
        Some(offset)
    }

    fn foot(&self, point: Point3<f64>) -> Projection<3> {
        self.outer.closest(&(point + self.rise))
    }

    fn faces(&self, foot: &Projection<3>) -> bool {
        (foot.distance() - self.distance).abs() <= EVEN * self.size
    }

    /// The pairs of positions that face each other and that `link` needs, besides those `kept`.
    pub fn pairs(
        &self,
        sections: [&Contour; 2],
        link: &Link,
        kept: &[[f64; 2]],
    ) -> Result<Vec<[f64; 2]>, CurveError> {
        let (mut curved, mut are_arcs) = (Vec::new(), true);
        for run in link.pairs.windows(2) {
            if (0..2).all(|k| run[1][k] - run[0][k] > SAME_POSITION) {
                let [a, b] = [0, 1].map(|k| sections[k].piece(run[0][k], run[1][k]));
                let pieces = [a?, b?];
                are_arcs &= pieces.iter().all(|piece| redrawn(piece).is_some());
                curved.extend((!pieces.iter().all(is_straight)).then_some(run));
            }
        }
        // Among lines and arcs alone, each is drawn so that it faces its partner.
        if are_arcs {
            return Ok(Vec::new());
        }
        let (inner, outer) = (self.inner, 1 - self.inner);
        let (mut pairs, mut worst) = (Vec::new(), 0.0_f64);
        for run in curved {
            let width = run[1][inner] - run[0][inner];
            let count = ((width * SAMPLES as f64).round() as usize).max(FEWEST);
            for share in (0..count).map(|k| (k as f64 + 0.5) / count as f64) {
                let mut pair = [0, 1].map(|k| run[0][k] + (run[1][k] - run[0][k]) * share);
                let foot = self.foot(sections[inner].point(pair[inner]));
                let lead = sections[outer].position(foot.parameter()) - pair[outer];
                pair[outer] += lead - lead.round();
                let is_inside = run[0][outer] < pair[outer] && pair[outer] < run[1][outer];
                if self.faces(&foot) && (kept.is_empty() || is_inside) {
                    worst = worst.max((lead - lead.round()).abs());
                    pairs.push(pair);
                }
            }
        }
        Ok(if kept.is_empty() && worst <= EVEN { Vec::new() } else { pairs })
    }
}
