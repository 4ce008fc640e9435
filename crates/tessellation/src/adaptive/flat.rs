//! Faces that lie in a plane without folding, and so need no points inside.
//!
//! Such a face covers just the region within its outline. So does any mesh of its border whose
//! triangles all face the same way, however the parameter lines curve.

use batten_surfaces::{Direction, NurbsSurface, Side};
use nalgebra::{Point3, Vector3};

use crate::Uv;
use crate::smooth::rows;

pub(super) struct Flat {
    pub normal: Vector3<f64>,
    /// The sides that are straight, each as the parameter that is fixed on it and its value.
    straight: Vec<(usize, f64)>,
}

impl Flat {
    /// `bezier` is the surface in Bézier form, which must be flat to within `slack`.
    pub fn find(bezier: &NurbsSurface, slack: f64) -> Option<Self> {
        let (points, [(u, u_end), (v, v_end)]) =
            (bezier.points(), Direction::BOTH.map(|d| bezier.domain(d)));
        let in_u = bezier.knots(Direction::U).point_count();
        let diagonals =
            [points[points.len() - 1] - points[0], points[points.len() - in_u] - points[in_u - 1]];
        let normal = diagonals[0].cross(&diagonals[1]).try_normalize(0.0)?;
        if bezier.weights().is_some()
            || points.iter().any(|point| (point - points[0]).dot(&normal).abs() > slack / 2.0)
        {
            return None;
        }

        // On a parallelogram every line is straight, and the sides need no list.
        if bezier.plane_axes().is_some() {
            return Some(Self { normal, straight: Vec::new() });
        }

        // On each patch, Su × Sv is a positive blend of the products of the net's legs.
        let [firsts_u, firsts_v] = Direction::BOTH.map(|direction| {
            let (knots, breaks) = (bezier.knots(direction), bezier.knots(direction).breaks());
            breaks[..breaks.len() - 1]
                .iter()
                .map(|&(t, _)| knots.span(t) - knots.degree())
                .collect::<Vec<_>>()
        });
        let [p, q] = Direction::BOTH.map(|direction| bezier.degree(direction));
        let unfolded =
            firsts_v.iter().flat_map(|j| firsts_u.iter().map(move |i| j * in_u + i)).all(|first| {
                let legs = |columns: usize, rows: usize, step: usize| {
                    let starts = (0..rows)
                        .flat_map(move |j| (0..columns).map(move |i| first + j * in_u + i));
                    starts.map(move |k| points[k + step] - points[k])
                };
                legs(p, q + 1, 1)
                    .all(|a| legs(p + 1, q, in_u).all(|b| a.cross(&b).dot(&normal) >= 0.0))
            });

        let straight = Side::ALL.into_iter().zip([v, u_end, v_end, u]).filter(|&(side, _)| {
            let mut rows = rows(bezier, side.along());
            let row = if side.is_high() { rows.last() } else { rows.next() };
            let count = bezier.knots(side.along()).point_count();
            row.is_some_and(|point| is_straight(&(0..count).map(point).collect::<Vec<_>>(), slack))
        });
        let straight = straight.map(|(side, value)| (side.along().other() as usize, value));
        unfolded.then(|| Self { normal, straight: straight.collect() })
    }

    /// Whether the segment between two places runs along a straight side.
    pub fn is_straight(&self, a: Uv, b: Uv) -> bool {
        self.straight.iter().any(|&(k, value)| a[k] == value && b[k] == value)
    }
}

/// Whether the points advance along one line.
fn is_straight(points: &[Point3<f64>], slack: f64) -> bool {
    let chord = points[points.len() - 1] - points[0];
    points.windows(2).all(|leg| {
        (leg[1] - leg[0]).dot(&chord) >= 0.0
            && (leg[1] - points[0]).cross(&chord).norm() <= slack / 2.0 * chord.norm()
    })
}
