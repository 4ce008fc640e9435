//! The Coons cubic: the uniform cubic B-spline.

use nalgebra::Point;

use crate::error::{Result, check_enough, check_points};
use crate::parameters::repeats_start;
use crate::{Bezier, KnotVector, NurbsCurve};

/// How a Coons cubic B-spline treats the ends of its polygon.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum CoonsEnds {
    /// It stops short of them.
    #[default]
    Open,
    /// The polygon is a loop. Its first point may be repeated last.
    Closed,
    /// Each counts three times, so the curve reaches it along a straight piece.
    Tripled,
    /// A substitute polygon makes the curve reach them, with three times the end legs as tangents.
    Substitute,
}

impl<const D: usize> NurbsCurve<D> {
    /// The uniform cubic B-spline of a control polygon. The parameter advances by 1 on each piece.
    pub fn coons(polygon: &[Point<f64, D>], ends: CoonsEnds) -> Result<Self> {
        check_points("point", polygon)?;
        let mut points = polygon.to_vec();
        if ends == CoonsEnds::Closed && repeats_start(polygon) {
            points.pop();
        }
        let needed = match ends {
            CoonsEnds::Tripled => 2,
            CoonsEnds::Closed => 3,
            CoonsEnds::Open | CoonsEnds::Substitute => 4,
        };
        check_enough("points", needed, points.len())?;
        let (p, n) = (polygon, polygon.len() - 1);
        match ends {
            CoonsEnds::Open => {}
            CoonsEnds::Closed => points.extend_from_within(..3),
            CoonsEnds::Tripled => points = [&[p[0]; 2], p, &[p[n]; 2]].concat(),
            CoonsEnds::Substitute if n == 3 => points = Bezier::new(p)?.to_coons()?.to_vec(),
            CoonsEnds::Substitute => {
                for [a, b, c] in [[0, 1, 2], [n, n - 1, n - 2]] {
                    points[a] = p[c] + (p[a] - p[b]) * 6.0;
                    points[b] = p[b] + (p[b] - p[c]) * 0.5;
                }
            }
        }
        Self::new(
            KnotVector::new(3, (0..points.len() + 4).map(|i| i as f64 - 3.0).collect())?,
            points,
        )
    }
}

impl<const D: usize> Bezier<D> {
    /// The Coons cubic of four control points.
    pub fn coons(polygon: &[Point<f64, D>; 4]) -> Result<Self> {
        Ok(NurbsCurve::coons(polygon, CoonsEnds::Open)?.bezier(3))
    }

    /// The control points of the Coons cubic that equals this polynomial of degree 3 or less.
    pub fn to_coons(&self) -> Result<[Point<f64, D>; 4]> {
        let [a, b, c, d] = self.cubic_points()?;
        let (second, third) = (b + (b - c), c + (c - b));
        Ok([third + (a - b) * 6.0, second, third, second + (d - c) * 6.0])
    }
}
