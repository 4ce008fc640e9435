//! Edges, and the faces' uses of them.

use batten_curves::{NurbsCurve, Projector};
use nalgebra::Point2;

use crate::{AnalyticCurve, Face, Side, SurfaceError};

/// A curve between two vertices, which one or more faces border.
#[derive(Clone, Debug)]
pub struct Edge {
    /// Always clamped.
    pub(crate) curve: NurbsCurve<3>,
    pub(crate) vertices: [usize; 2],
    pub(crate) gap: f64,
    /// See [`EdgeKind::New`](super::EdgeKind::New).
    pub(crate) is_new: bool,
}

impl Edge {
    /// The edge's shape in space.
    pub fn curve(&self) -> &NurbsCurve<3> {
        &self.curve
    }

    /// The vertices at the curve's start and end; the same one twice for a closed edge.
    pub fn vertices(&self) -> [usize; 2] {
        self.vertices
    }

    /// How far the curve is from the border of the farthest of its faces, estimated from samples in
    /// every span.
    pub fn gap(&self) -> f64 {
        self.gap
    }

    /// The line, circle or ellipse that the edge lies on, if any. See [`AnalyticCurve::of`].
    pub fn analytic(&self) -> Option<AnalyticCurve> {
        AnalyticCurve::of(&self.curve)
    }

    /// Whether the shapes of the Boolean that made its shell met along it.
    pub fn is_new(&self) -> bool {
        self.is_new
    }

    /// Whether the whole curve is within `distance` of its start.
    pub(crate) fn is_within(&self, distance: f64) -> bool {
        let points = self.curve.points();
        points.iter().all(|point| (point - points[0]).norm() <= distance)
    }
}

/// The curve of a face's (u, v) plane that a coedge is a range of.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Pcurve {
    Side(Side),
    /// A curve of one of the face's loops.
    Trim {
        ring: usize,
        curve: usize,
    },
}

impl Pcurve {
    /// Whether a walk with the face on its left follows the parameter.
    pub(crate) fn ascends(self) -> bool {
        !matches!(self, Self::Side(Side::Top | Side::Left))
    }

    /// The loop that it is in.
    pub(crate) fn ring(self) -> usize {
        match self {
            Self::Side(_) => 0,
            Self::Trim { ring, .. } => ring,
        }
    }

    /// The (u, v) at its own parameter `s`.
    pub(crate) fn place(self, face: &Face, s: f64) -> Point2<f64> {
        match self {
            Self::Side(side) => side.place(&face.surface, s),
            Self::Trim { ring, curve } => face.loops[ring].curves()[curve].point(s),
        }
    }

    /// Its image on the face's surface, clamped, with the same parameter.
    pub(crate) fn lifted(self, face: &Face) -> Result<NurbsCurve<3>, SurfaceError> {
        match self {
            Self::Side(side) => side.curve(&face.surface),
            Self::Trim { ring, curve } => {
                face.surface.curve_along(&face.loops[ring].curves()[curve])
            }
        }
    }
}

/// One face's use of an edge: a range on its pcurve, which is a side of the surface or a trim
/// curve. Where that range has collapsed to a point in space it is a pole, and has no edge.
#[derive(Clone, Debug)]
pub struct Coedge {
    pub(crate) pcurve: Pcurve,
    pub(crate) range: (f64, f64),
    pub(crate) vertices: [usize; 2],
    pub(crate) edge: Option<usize>,
    pub(crate) forward: bool,
    /// The range in space, kept only if its parameter is not a linear function of the edge's.
    pub(crate) own_curve: Option<Box<NurbsCurve<3>>>,
}

impl Coedge {
    /// One whose parameter rises in step with its edge's, or a pole.
    pub(crate) fn new(
        pcurve: Pcurve,
        range: (f64, f64),
        vertices: [usize; 2],
        edge: Option<usize>,
    ) -> Self {
        Self { pcurve, range, vertices, edge, forward: true, own_curve: None }
    }

    /// The side that it lies on, or `None` on a trimmed face.
    pub fn side(&self) -> Option<Side> {
        match self.pcurve {
            Pcurve::Side(side) => Some(side),
            Pcurve::Trim { .. } => None,
        }
    }

    /// The rising range of its own parameter: the surface's along that side, or the trim curve's.
    pub fn range(&self) -> (f64, f64) {
        self.range
    }

    /// The vertices at the two ends of the range.
    pub fn vertices(&self) -> [usize; 2] {
        self.vertices
    }

    /// The edge, or `None` at a pole.
    pub fn edge(&self) -> Option<usize> {
        self.edge
    }

    /// Whether the edge's parameter rises with its own.
    pub fn is_forward(&self) -> bool {
        self.forward
    }

    /// Whether the walk of [`Shell::loops`](crate::Shell::loops) runs the same way as the edge's
    /// curve.
    pub fn follows_edge(&self) -> bool {
        self.pcurve.ascends() == self.forward
    }

    /// The vertices in the order of that walk.
    pub(crate) fn walked_vertices(&self) -> [usize; 2] {
        let [first, last] = self.vertices;
        if self.pcurve.ascends() { [first, last] } else { [last, first] }
    }

    /// The range on the face's surface, clamped, with its own parameter.
    pub(crate) fn lifted(&self, face: &Face) -> Result<NurbsCurve<3>, SurfaceError> {
        let (whole, (from, to)) = (self.pcurve.lifted(face)?, self.range);
        Ok(if whole.domain() == self.range { whole } else { whole.segment(from, to)? })
    }

    /// Its own parameter at the point where its edge has the parameter `t`.
    pub(crate) fn own_parameter(&self, edge: &Edge, t: f64, resolution: f64) -> f64 {
        match &self.own_curve {
            None => map_range(t, edge.curve.domain(), self.range, self.forward),
            Some(own) => transfer(&edge.curve, t, own, self.forward, edge.gap + resolution),
        }
    }

    /// The inverse of [`Self::own_parameter`].
    pub(crate) fn edge_parameter(&self, edge: &Edge, s: f64, resolution: f64) -> f64 {
        match &self.own_curve {
            None => map_range(s, self.range, edge.curve.domain(), self.forward),
            Some(own) => transfer(own, s, &edge.curve, self.forward, edge.gap + resolution),
        }
    }
}

/// The parameter on `to` beside the point at `t` on `from`, for clamped curves within `gap`.
fn transfer(from: &NurbsCurve<3>, t: f64, to: &NurbsCurve<3>, forward: bool, gap: f64) -> f64 {
    let (guess, (start, end)) = (map_range(t, from.domain(), to.domain(), forward), from.domain());
    if t <= start || t >= end {
        return guess;
    }
    // Sliding the ends onto each other keeps points near an end apart, however wide the gap.
    let ([a, b], [c, d]) = (ends(from, true), ends(to, forward));
    let target = from.point(t) + (c - a).lerp(&(d - b), (t - start) / (end - start));
    match to.closest_from(&target, guess) {
        near if near.distance() <= 2.0 * gap => near.parameter(),
        _ => Projector::new(to).closest(&target).parameter(),
    }
}

/// The first and last point of a clamped curve, or the last and first.
pub(crate) fn ends(curve: &NurbsCurve<3>, forward: bool) -> [nalgebra::Point3<f64>; 2] {
    let (first, last) = (curve.points()[0], curve.points()[curve.points().len() - 1]);
    if forward { [first, last] } else { [last, first] }
}

/// Maps one range linearly onto another, with the ends exact.
pub(crate) fn map_range(t: f64, from: (f64, f64), to: (f64, f64), forward: bool) -> f64 {
    if forward && from == to {
        return t;
    }
    let share = (t - from.0) / (from.1 - from.0);
    let share = if forward { share } else { 1.0 - share };
    (to.0 * (1.0 - share) + to.1 * share).clamp(to.0, to.1)
}
