//! The shell's spatial index, and what it answers: the closest point, and inside or outside.
//!
//! A point is inside a closed piece if it is behind the face that is closest to it. That is sure
//! only where the closest point is in the middle of a face, not on an edge or a tip. But the ball
//! that reaches to the closest point holds no surface, so the point may move anywhere in it without
//! changing sides. It walks from ball to ball until it does come in front of a face, as in Muller's
//! walk on spheres (1956). Nothing here can slip through a gap or graze a face, as a ray can.

use std::f64::consts::TAU;
use std::sync::OnceLock;

use batten_curves::{Bounds, BoxTree, Projector};
use nalgebra::{Point3, Vector3};

use super::Shell;
use super::bodies::Pieces;
use crate::check::check_point;
use crate::measure::closest_in_spans;
use crate::{SurfaceError, SurfacePoint};

/// Steps of a walk. Each has a fair chance to be the last.
const MOST_STEPS: usize = 64;
/// The share of a ball's radius that one step takes.
const STRIDE: f64 = 0.8;
/// A face is in front of a point if the cosine between its normal and the way there is this near 1,
/// and the edges are farther by this share.
const SQUARE: f64 = 1e-7;

#[derive(Debug)]
pub(super) struct Index {
    /// Each pair of spans of each face, and the boxes of their control points.
    spans: Vec<(usize, [usize; 2])>,
    span_boxes: BoxTree<3>,
    /// Each use of an edge, as a face and a place in its boundary, and the boxes of the edges.
    coedges: Vec<(usize, usize)>,
    coedge_boxes: BoxTree<3>,
    projectors: Vec<OnceLock<Projector<3>>>,
}

impl Index {
    fn new(shell: &Shell) -> Self {
        let (mut spans, mut span_boxes, mut coedges, mut coedge_boxes) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for (index, (face, boundary)) in shell.faces.iter().zip(&shell.boundaries).enumerate() {
            for first in face.surface.spans() {
                spans.push((index, first));
                span_boxes.push(face.surface.span_bounds(first));
            }
            for (place, coedge) in boundary.iter().enumerate() {
                if let Some(edge) = coedge.edge {
                    coedges.push((index, place));
                    coedge_boxes.push(Bounds::of(shell.edges[edge].curve.points()));
                }
            }
        }
        let (span_boxes, coedge_boxes) = (BoxTree::new(span_boxes), BoxTree::new(coedge_boxes));
        let projectors = shell.edges.iter().map(|_| OnceLock::new()).collect();
        Self { spans, span_boxes, coedges, coedge_boxes, projectors }
    }
}

impl Shell {
    /// The closest point of all faces, within their trims. See
    /// [`NurbsSurface::closest_point`](crate::NurbsSurface::closest_point).
    ///
    /// The first query builds an index that the shell keeps; later ones take about logarithmic time.
    pub fn closest_point(&self, target: Point3<f64>) -> Result<SurfacePoint, SurfaceError> {
        check_point("a coordinate of the target", &target)?;
        let found = self.closest_among(&|_| true, &target).map(|(found, _)| found);
        found.ok_or(SurfaceError::Undefined("the target is too far away to measure"))
    }

    /// Whether a point is in the material of a closed shell: in one of its solids, and in none of
    /// that one's cavities. A point within the resolution of a face counts as in it.
    pub fn contains(&self, point: Point3<f64>) -> Result<bool, SurfaceError> {
        check_point("a coordinate of the point", &point)?;
        if !self.closed {
            return Err(SurfaceError::NotClosed);
        }
        Ok(self.encloses(point, self.resolution).unwrap_or(true))
    }

    /// [`Self::contains`] for a closed shell, but `None` within `margin` of a face.
    #[doc(hidden)]
    pub fn encloses(&self, point: Point3<f64>, margin: f64) -> Option<bool> {
        let (pieces, mut winding) = (self.pieces(), 0);
        for (index, piece) in pieces.all.iter().enumerate() {
            if self.is_within_piece(pieces, index, point, margin)? {
                winding += if piece.inward { -1 } else { 1 };
            }
        }
        Some(winding > 0)
    }

    /// Whether a closed piece surrounds a point. `None` if the point is within `margin` of it.
    pub(super) fn is_within_piece(
        &self,
        pieces: &Pieces,
        index: usize,
        mut point: Point3<f64>,
        margin: f64,
    ) -> Option<bool> {
        let (piece, mut inside) = (&pieces.all[index], false);
        for step in 0..MOST_STEPS {
            if piece.bounds.distance(&point) > margin {
                return Some(false);
            }
            let (found, to_edges) =
                self.closest_among(&|face| pieces.of_face[face] == index, &point)?;
            if step == 0 && found.distance() <= margin {
                return None;
            }
            let (face, (u, v)) = (&self.faces[found.face()], found.parameters());
            let away = (point - found.point()) / found.distance();
            let cosine = face.surface.normal(u, v).map_or(0.0, |normal| normal.dot(&away));
            inside = ((cosine < 0.0) != face.reversed) != piece.inward;
            if cosine.abs() > 1.0 - SQUARE && to_edges > (1.0 + SQUARE) * found.distance() {
                break;
            }
            point += (scattered(step) - away / 2.0).normalize() * (STRIDE * found.distance());
        }
        Some(inside)
    }

    /// The closest point of some of the faces, and a distance that their edges are no nearer than.
    pub(super) fn closest_among(
        &self,
        among: &dyn Fn(usize) -> bool,
        target: &Point3<f64>,
    ) -> Option<(SurfacePoint, f64)> {
        let index = self.derived.index.get_or_init(|| Index::new(self));
        let (mut on_edge, mut to_edges) = (None, f64::INFINITY);
        index.coedge_boxes.nearest(target, to_edges, |item| {
            let (face, place) = index.coedges[item];
            let coedge = &self.boundaries[face][place];
            if let Some(edge) = coedge.edge.filter(|_| among(face)) {
                let projector = &index.projectors[edge];
                let found = projector
                    .get_or_init(|| Projector::new(&self.edges[edge].curve))
                    .closest(target);
                if found.distance() < to_edges {
                    (on_edge, to_edges) =
                        (Some((face, coedge, found.parameter())), found.distance());
                }
            }
            to_edges
        });
        let mut best = on_edge.map(|(index, coedge, t)| {
            let at = self.place_on_edge(index, coedge, t);
            SurfacePoint::new(index, &self.faces[index].surface, at.into(), target)
        });
        let distance = |best: Option<SurfacePoint>| best.map_or(f64::INFINITY, |b| b.distance());
        index.span_boxes.nearest(target, distance(best), |item| {
            let (index, first) = index.spans[item];
            if among(index) {
                let face = &self.faces[index];
                let kept = |[u, v]: [f64; 2]| face.contains(u, v);
                best = match face.surface.plane_coordinates() {
                    // If the foot is off a plane, one of its edges is closest.
                    Some(place) => {
                        let foot =
                            SurfacePoint::new(index, &face.surface, place(target).into(), target);
                        let is_better =
                            foot.distance() <= distance(best) && kept(foot.parameters().into());
                        if is_better { Some(foot) } else { best }
                    }
                    None => closest_in_spans(index, &face.surface, &[first], target, best, &kept),
                };
            }
            distance(best)
        });
        Some((best?, to_edges))
    }
}

/// Unit vectors that spread evenly over all directions, and follow no symmetry of a model.
fn scattered(step: usize) -> Vector3<f64> {
    let [turn, height] = [2.0, 3.0].map(|root: f64| ((step + 1) as f64 * root.sqrt()).fract());
    let ((sin, cos), z) = ((TAU * turn).sin_cos(), 2.0 * height - 1.0);
    (Vector3::new(cos, sin, 0.0) * (1.0 - z * z).sqrt()) + Vector3::z() * z
}
