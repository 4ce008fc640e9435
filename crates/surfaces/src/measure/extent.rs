//! The tight box of a shell.

use batten_curves::Bounds;
use nalgebra::{Point2, Point3, Vector3};
use rayon::prelude::*;

use crate::intersect::Place;
use crate::offset::{Supports, smooth_faces};
use crate::{AnalyticSurface, Direction, Shell};

/// The foot of a point this many sizes away is extreme but for the square of the inverse.
const FAR: f64 = 1e6;
/// The shares of a span from which such a foot is sought.
const STARTS: [f64; 2] = [0.25, 0.75];

impl Shell {
    /// The lowest and highest corner of the box of the faces themselves, not of their control
    /// points. An empty shell has none.
    pub fn bounds(&self) -> Option<[Point3<f64>; 2]> {
        let (shell, _) = smooth_faces(self).ok().filter(|_| !self.is_empty())?;
        let edges =
            shell.edges().iter().map(|edge| Bounds::from(<[_; 2]>::from(edge.curve().bounds())));
        let (frame, supports) = (
            edges.collect::<Bounds<3>>().union(Bounds::of(shell.vertices())),
            Supports::new(&shell),
        );
        let faces =
            (0..shell.faces().len()).into_par_iter().map(|face| bulges(&supports, face, frame));
        Some(faces.reduce(|| frame, Bounds::union).corners())
    }
}

/// Some bounds, grown to hold the places at which a face's normal lies along an axis.
fn bulges(supports: &Supports, index: usize, mut bounds: Bounds<3>) -> Bounds<3> {
    use AnalyticSurface::{Sphere, Torus};
    let (face, indexed) = (&supports.shell.faces()[index], supports.face(index));
    let (surface, centre) = (face.surface(), bounds.centre());
    for (k, sign) in (0..3).flat_map(|k| [(k, -1.0), (k, 1.0)]) {
        let far = centre + Vector3::ith(k, sign * FAR * supports.size);
        match indexed.analytic() {
            Some((Sphere { .. } | Torus { .. }, _)) => {
                let peak = supports.foot(index, &far, Point2::origin()).point;
                if indexed.place(&peak, None, supports.shell.resolution()) != Place::Outside {
                    bounds = bounds.union(peak.into());
                }
            }
            // The others are ruled, and so reach as far on their edges.
            Some(_) => {}
            None => {
                for span in surface.spans() {
                    let end = usize::from(sign > 0.0);
                    if sign
                        * (surface.span_bounds(span).corners()[end][k] - bounds.corners()[end][k])
                        <= 0.0
                    {
                        continue;
                    }
                    let [us, vs] = surface
                        .ranges(span)
                        .map(|(from, to)| STARTS.map(|it| from + (to - from) * it));
                    for start in us.into_iter().flat_map(|u| vs.map(|v| Point2::new(u, v))) {
                        let at = supports.foot(index, &far, start).at;
                        let [u, v] = Direction::BOTH.map(|way| {
                            at[way as usize].clamp(surface.domain(way).0, surface.domain(way).1)
                        });
                        if face.contains(u, v) {
                            bounds = bounds.union(surface.point(u, v).into());
                        }
                    }
                }
            }
        }
    }
    bounds
}
