//! Faces that are trimmed to a rectangle of their domain, as whole faces.

use batten_curves::Bounds;
use nalgebra::Point2;

use super::{Coedge, Pcurve};
use crate::{Direction, Face, Side, SurfaceError};

impl Face {
    /// The rectangle of (u, v) whose sides the face's one loop follows, if it does.
    pub(crate) fn rectangle(&self) -> Option<Bounds<2>> {
        let [outer] = &self.loops[..] else { return None };
        let bounds = Bounds::of(outer.curves().iter().map(|curve| &curve.points()[0]));
        let on_sides =
            outer.curves().iter().all(|curve| side_of(&bounds, curve.points()).is_some());
        on_sides.then_some(bounds)
    }

    /// A face that is trimmed to a rectangle as the whole of a smaller surface, with its boundary
    /// side by side. The coedges are yet to be measured against their edges.
    pub(crate) fn untrimmed(
        &self,
        boundary: &[Coedge],
    ) -> Result<Option<(Self, Vec<Coedge>)>, SurfaceError> {
        let Some(bounds) = self.rectangle() else { return Ok(None) };
        let inside = |way: Direction, t: f64| {
            let (low, high) = self.surface.domain(way);
            t.clamp(low, high)
        };
        let mut sides = Vec::with_capacity(boundary.len());
        for coedge in boundary {
            let Pcurve::Trim { curve, .. } = coedge.pcurve else { return Ok(None) };
            let curve = &self.loops[0].curves()[curve];
            let Some(side) = side_of(&bounds, curve.points()) else { return Ok(None) };
            let along = |s: f64| {
                let last = curve.points()[curve.points().len() - 1];
                let at = if s == curve.domain().1 { last } else { curve.point(s) };
                inside(side.along(), at[side.along() as usize])
            };
            let (pcurve, [first, last]) = (Pcurve::Side(side), coedge.vertices);
            let (from, to) = (along(coedge.range.0), along(coedge.range.1));
            let (range, vertices) = if pcurve.ascends() {
                ((from, to), [first, last])
            } else {
                ((to, from), [last, first])
            };
            if range.0 >= range.1 {
                return Ok(None);
            }
            let forward = coedge.forward == pcurve.ascends();
            sides.push(Coedge { forward, ..Coedge::new(pcurve, range, vertices, coedge.edge) });
        }
        let key = |coedge: &Coedge| coedge.side().map(|side| side as usize);
        sides.sort_by(|a, b| key(a).cmp(&key(b)).then(a.range.0.total_cmp(&b.range.0)));

        let mut surface = self.surface.clone();
        for way in Direction::BOTH {
            let [from, to] = bounds.corners().map(|corner| inside(way, corner[way as usize]));
            if (from, to) != surface.domain(way) {
                surface = surface.segment(way, from, to)?;
            }
        }
        Ok(Some((self.part(surface), sides)))
    }
}

/// The side of a rectangle that all the points lie on.
fn side_of(bounds: &Bounds<2>, points: &[Point2<f64>]) -> Option<Side> {
    Side::ALL.into_iter().find(|side| {
        let fixed = side.along().other() as usize;
        let level = if side.is_high() { bounds.high[fixed] } else { bounds.low[fixed] };
        points.iter().all(|point| point[fixed] == level)
    })
}
