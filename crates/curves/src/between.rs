//! The part of a curve between two points, as an edge of a CAD file gives it.

use nalgebra::Point;

use crate::error::{Result, check_points};
use crate::{Bounds, NurbsCurve, Projection, Projector};

/// Ends that are within this share of a curve's size close it, as far as a CAD system cares.
const NEARLY_CLOSED: f64 = 1e-3;

impl<const D: usize> NurbsCurve<D> {
    /// The part that leads from the point nearest `start` to the point nearest `end`, clamped.
    ///
    /// An open curve is followed whichever way leads there. A closed one is followed `forward` or
    /// backward, across its seam if need be, and all the way round if the points are the same. On
    /// an open curve the same point twice gives a line of no length.
    pub fn between(&self, start: Point<f64, D>, end: Point<f64, D>, forward: bool) -> Result<Self> {
        check_points("point", &[start, end])?;
        if !forward {
            return Ok(self.between(end, start, true)?.reversed());
        }
        let (bounds, (first, last)) = (Bounds::of(self.points()), self.domain());
        let misses = [(self.start() - start).norm(), (self.end() - end).norm()];
        if misses.iter().all(|&miss| miss <= bounds.resolution()) {
            return Ok(self.clamped());
        }
        let projector = Projector::new(self);
        let feet = [projector.closest(&start), projector.closest(&end)];
        let opening = (self.end() - self.start()).norm();
        let is_closed = opening <= NEARLY_CLOSED * bounds.diagonal();
        // A point at the seam of a closed curve may have found either end of it.
        let slack = |foot: &Projection<D>| match is_closed {
            true => 2.0 * foot.distance() + opening + bounds.resolution(),
            false => foot.distance() + bounds.resolution(),
        };
        let [from, to] = [(0, first), (1, last)].map(|(k, own_end)| {
            if misses[k] <= slack(&feet[k]) {
                own_end
            } else {
                self.knots().snapped(feet[k].parameter())
            }
        });
        if from < to {
            self.segment(from, to)
        } else if is_closed {
            let pieces = [(from, last), (first, to)].into_iter().filter(|(a, b)| a < b);
            let pieces = pieces.map(|(a, b)| self.segment(a, b)).collect::<Result<Vec<_>>>()?;
            if pieces.is_empty() {
                return Self::line(start, end);
            }
            Self::join(&pieces, opening + bounds.resolution())
        } else if let Some(part) = self.overlapping_part([start, end], &feet, bounds.diagonal())? {
            Ok(part)
        } else if to < from {
            Ok(self.segment(to, from)?.reversed())
        } else {
            Self::line(start, end)
        }
    }

    /// A curve that runs on past its own start passes some points twice. This gives the part from
    /// `start` in its first half to `end` in its second, if they are found there as well as anywhere.
    fn overlapping_part(
        &self,
        [start, end]: [Point<f64, D>; 2],
        feet: &[Projection<D>; 2],
        size: f64,
    ) -> Result<Option<Self>> {
        let (first, last) = self.domain();
        let (before, after) = self.split(first.midpoint(last))?;
        let again = [before.closest_point(start)?, after.closest_point(end)?];
        let allowed = 2.0 * feet[0].distance().max(feet[1].distance()) + NEARLY_CLOSED * size;
        let [from, to] = again.map(|foot| self.knots().snapped(foot.parameter()));
        if from >= to || again.iter().any(|foot| foot.distance() > allowed) {
            return Ok(None);
        }
        let part = self.segment(from, to)?;
        Ok((Bounds::of(part.points()).diagonal() > 4.0 * allowed).then_some(part))
    }
}
