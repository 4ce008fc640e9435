//! Whether two triangles meet, decided exactly.
//!
//! Two triangles meet if and only if a side of one meets the other, and that follows from the signs
//! of a few determinants. The signs are exact, by the adaptive predicates of Shewchuk, "Adaptive
//! Precision Floating-Point Arithmetic and Fast Robust Geometric Predicates" (1997). Only the
//! point that is reported is rounded.

use batten_curves::Bounds;
use nalgebra::{Point3, Vector3};

type Point = Point3<f64>;

/// A triangle that has area, with an axis along which it is not seen edge-on.
#[derive(Clone, Copy)]
pub(super) struct Triangle {
    corners: [Point; 3],
    axis: usize,
}

/// Positive if the points turn anticlockwise, seen along `axis`.
#[inline]
fn turn(axis: usize, points: [&Point; 3]) -> f64 {
    let (x, y) = [(1, 2), (2, 0), (0, 1)][axis];
    let [a, b, c] = points.map(|p| robust::Coord { x: p[x], y: p[y] });
    robust::orient2d(a, b, c)
}

/// Six times the signed volume of a tetrahedron.
fn volume(points: [&Point; 4]) -> f64 {
    let [a, b, c, d] = points.map(|p| robust::Coord3D { x: p.x, y: p.y, z: p.z });
    robust::orient3d(a, b, c, d)
}

fn signs_differ(values: &[f64]) -> bool {
    values.iter().any(|&x| x > 0.0) && values.iter().any(|&x| x < 0.0)
}

fn same_side(a: f64, b: f64) -> bool {
    a > 0.0 && b > 0.0 || a < 0.0 && b < 0.0
}

impl Triangle {
    /// `None` if the corners are in line. They are put anticlockwise as seen along the axis.
    pub fn new([a, b, c]: [Point; 3]) -> Option<Self> {
        let areas = [0, 1, 2].map(|axis| turn(axis, [&a, &b, &c]));
        let axis = Vector3::from(areas).iamax();
        let corners = if areas[axis] > 0.0 { [a, b, c] } else { [a, c, b] };
        (areas[axis] != 0.0).then_some(Self { corners, axis })
    }

    pub fn bounds(&self) -> Bounds<3> {
        Bounds::of(&self.corners)
    }

    /// The side that lies opposite a corner.
    fn side(&self, corner: usize) -> [&Point; 2] {
        [&self.corners[(corner + 1) % 3], &self.corners[(corner + 2) % 3]]
    }

    /// A point amid what both triangles have, if that is more than a shared corner or side.
    pub fn meets(&self, other: &Self) -> Option<Point> {
        if self.is_seen_apart_from(other) || other.is_seen_apart_from(self) {
            return None;
        }
        let shared = |a: &Self, b: &Self| a.corners.map(|corner| b.corners.contains(&corner));
        let (mine, theirs) = (shared(self, other), shared(other, self));
        let count = mine.iter().filter(|&&shared| shared).count();
        if count >= 2 {
            // They are on the same side of the shared edge, so they overlap if they are coplanar.
            let [a, b, c] = &self.corners;
            let [from, to] = self.side(mine.iter().position(|&shared| !shared).unwrap_or(0));
            let coplanar = (0..3).all(|k| theirs[k] || volume([a, b, c, &other.corners[k]]) == 0.0);
            return coplanar.then(|| nalgebra::center(from, to));
        }
        // From a shared corner, their common part can only end on a side opposite that corner.
        let ends = [(self, mine, other), (other, theirs, self)].into_iter().flat_map(
            |(own, shared, other)| {
                let sides = (0..3).filter(move |&k| count == 0 || shared[k]);
                sides.filter_map(|k| other.cut_by(own.side(k)))
            },
        );
        let mut ends = ends.peekable();
        let first = *ends.peek()?;
        let ends = ends.chain((0..3).filter(|&k| mine[k]).map(|k| self.corners[k]));
        let (sum, count) =
            ends.fold((Vector3::zeros(), 0.0), |(sum, n), end| (sum + (end - first), n + 1.0));
        Some(first + sum / count)
    }

    /// Whether, seen along the axis, one side has all of `other` beyond it but for shared corners.
    /// That settles nearly all neighbours on a smooth surface.
    #[inline]
    fn is_seen_apart_from(&self, other: &Self) -> bool {
        (0..3).any(|k| {
            let [a, b] = self.side(k);
            other.corners.iter().all(|p| p == a || p == b || turn(self.axis, [a, b, p]) < 0.0)
        })
    }

    /// A point that the triangle and a segment both have.
    fn cut_by(&self, [p, q]: [&Point; 2]) -> Option<Point> {
        let [a, b, c] = &self.corners;
        let [from, to] = [p, q].map(|end| volume([a, b, c, end]));
        if from == 0.0 && to == 0.0 {
            return self.overlapped_by([p, q]);
        }
        let passes_by =
            || signs_differ(&[[a, b], [b, c], [c, a]].map(|[a, b]| volume([p, q, a, b])));
        (!same_side(from, to) && !passes_by()).then(|| p.lerp(q, from / (from - to)))
    }

    /// The same for a segment in the triangle's plane.
    fn overlapped_by(&self, [p, q]: [&Point; 2]) -> Option<Point> {
        let (mut enters, mut beside) = (0.0f64, [0.0; 3]);
        for (k, beside) in beside.iter_mut().enumerate() {
            let [a, b] = self.side(k);
            let [from, to] = [p, q].map(|end| turn(self.axis, [a, b, end]));
            if from < 0.0 && to < 0.0 {
                return None;
            }
            if from < 0.0 {
                enters = enters.max(from / (from - to));
            }
            *beside = turn(self.axis, [p, q, a]);
        }
        let passes_by = same_side(beside[0], beside[1]) && same_side(beside[1], beside[2]);
        (!passes_by).then(|| p.lerp(q, enters))
    }
}
