//! Closed chains of curves in a surface's parameter plane.

use batten_curves::{Bounds, NurbsCurve};
use nalgebra::{Point2, Vector2};

use crate::SurfaceError;

/// The widest gap at a joint, as a share of the loop's extent: files often keep five digits.
pub(super) const JOINT_GAP: f64 = 1e-4;
/// Points closer than this share of a loop's extent are one point.
pub(super) const SAME_PLACE: f64 = 1e-9;

/// A closed chain of curves in a surface's (u, v) plane, for [`Face::trimmed`](crate::Face::trimmed).
#[derive(Clone, Debug, PartialEq)]
pub struct TrimLoop {
    curves: Vec<NurbsCurve<2>>,
}

impl TrimLoop {
    /// Chains curves that each start where the one before ends, the first after the last.
    ///
    /// A gap of up to a ten-thousandth of the loop's extent is closed. Curves are cut at their
    /// corners, and those of no length are left out. The loop must enclose some area.
    pub fn new(curves: Vec<NurbsCurve<2>>) -> Result<Self, SurfaceError> {
        let [low, high] = Bounds::of(curves.iter().flat_map(NurbsCurve::points)).corners();
        let extent = high - low;
        let within = |offset: Vector2<f64>, share: f64| offset.abs() <= extent * share;
        let mut pieces = Vec::new();
        for (index, curve) in curves.iter().enumerate() {
            let gap = curves[(index + 1) % curves.len()].start() - curve.end();
            if !within(gap, JOINT_GAP) {
                return Err(SurfaceError::OpenLoop { curve: index, gap: gap.norm() });
            }
            let (start, end) = curve.domain();
            let cuts = [&[start][..], &curve.corners(), &[end]].concat();
            for range in cuts.windows(2) {
                pieces.push(curve.segment(range[0], range[1])?);
            }
        }
        pieces
            .retain(|piece| piece.points().iter().any(|p| !within(p - piece.start(), SAME_PLACE)));

        let starts: Vec<_> = pieces.iter().map(|piece| piece.points()[0]).collect();
        let joined = pieces.iter().zip(starts.iter().cycle().skip(1)).map(|(piece, next)| {
            let mut left = piece.points().len();
            piece.mapped(|point| {
                left -= 1;
                if left == 0 { *next } else { *point }
            })
        });
        let chain = Self { curves: joined.collect::<Result<_, _>>()? };
        if chain.curves.is_empty() || chain.area().abs() <= SAME_PLACE * extent.x * extent.y {
            return Err(SurfaceError::EmptyLoop);
        }
        Ok(chain)
    }

    /// The curves in order, each clamped and without a corner.
    pub fn curves(&self) -> &[NurbsCurve<2>] {
        &self.curves
    }

    /// The outline of a domain, anticlockwise.
    pub(super) fn rectangle([(u0, u1), (v0, v1)]: [(f64, f64); 2]) -> Result<Self, SurfaceError> {
        let corners = [[u0, v0], [u1, v0], [u1, v1], [u0, v1]].map(Point2::from);
        let sides = (0..4).map(|k| NurbsCurve::line(corners[k], corners[(k + 1) % 4]));
        Ok(Self { curves: sides.collect::<Result<_, _>>()? })
    }

    /// The area enclosed, positive anticlockwise.
    pub(crate) fn area(&self) -> f64 {
        let apex = self.curves[0].start();
        let fan = |curve: &NurbsCurve<2>| 0.5 * (curve.start() - apex).perp(&(curve.end() - apex));
        self.curves.iter().map(|curve| curve.area() + fan(curve)).sum()
    }

    pub(super) fn turning(self, anticlockwise: bool) -> Self {
        if (self.area() > 0.0) == anticlockwise {
            return self;
        }
        Self { curves: self.curves.iter().rev().map(NurbsCurve::reversed).collect() }
    }

    /// A loop of clamped curves that are known to meet exactly. Each keeps its place.
    pub(crate) fn of_closed_chain(curves: Vec<NurbsCurve<2>>) -> Self {
        Self { curves }
    }

    pub(super) fn encloses(&self, point: Point2<f64>) -> bool {
        encloses(&mut self.curves.iter(), point)
    }
}

/// Whether a ray from the point crosses a closed chain of curves an odd number of times.
pub fn encloses(chain: &mut dyn Iterator<Item = &NurbsCurve<2>>, point: Point2<f64>) -> bool {
    // Each run between two crossings of the ray's line stays on one side of it. Counting the
    // changes of side, rather than the roots, makes touches and joints harmless.
    let mut runs = Vec::new();
    for curve in chain {
        let (bounds, ends) = (Bounds::of(curve.points()), [0, curve.points().len() - 1]);
        if point.x < bounds.low.x
            || bounds.high.x < point.x
            || point.y < bounds.low.y
            || bounds.high.y < point.y
        {
            // Beside the point, only the sides on which a curve starts and ends matter.
            runs.extend(ends.map(|k| (curve.points()[k].y > point.y, curve.points()[k].x)));
            continue;
        }
        let (start, end) = curve.domain();
        let mut cuts = [&[start][..], &curve.crossings(1, &[point.y]), &[end]].concat();
        cuts.dedup();
        runs.extend(cuts.windows(2).map(|range| {
            let above = curve.point(range[0].midpoint(range[1])).y > point.y;
            (above, curve.point(range[1]).x)
        }));
    }
    let pairs = runs.iter().zip(runs.iter().cycle().skip(1));
    pairs.filter(|((above, end), next)| *above != next.0 && *end > point.x).count() % 2 == 1
}
