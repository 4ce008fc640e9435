//! The surface type and its validation.

use batten_curves::{Bounds, KnotVector, NurbsCurve};
use nalgebra::{Point3, Vector4};

use crate::SurfaceError;

/// Fourth powers of coordinates, as in the squared length of a normal, stay finite below this.
pub(crate) const LARGEST_COORDINATE: f64 = 1e60;
const LARGEST_WEIGHT: f64 = 1e30;

/// One of a surface's two parameters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    /// The first parameter, which varies fastest in the control net.
    U,
    /// The second parameter.
    V,
}

impl Direction {
    /// Both directions, in order.
    pub const BOTH: [Self; 2] = [Self::U, Self::V];

    /// The direction that is not this one.
    pub fn other(self) -> Self {
        match self {
            Self::U => Self::V,
            Self::V => Self::U,
        }
    }
}

/// A tensor-product NURBS surface of any degrees. Its normal is Su × Sv.
#[derive(Clone, Debug, PartialEq)]
pub struct NurbsSurface {
    knots: [KnotVector; 2],
    points: Vec<Point3<f64>>,
    weights: Option<Vec<f64>>,
    pub(crate) bounds: Bounds<3>,
    /// The resolution of the bounds.
    pub(crate) noise: f64,
}

impl NurbsSurface {
    /// A polynomial B-spline surface. In `points`, u varies fastest.
    pub fn new(
        u: KnotVector,
        v: KnotVector,
        points: Vec<Point3<f64>>,
    ) -> Result<Self, SurfaceError> {
        Self::checked([u, v], points, None)
    }

    /// A rational surface from Cartesian points and their positive weights.
    pub fn rational(
        u: KnotVector,
        v: KnotVector,
        points: Vec<Point3<f64>>,
        weights: Vec<f64>,
    ) -> Result<Self, SurfaceError> {
        Self::checked([u, v], points, Some(weights))
    }

    /// A Bézier patch on the unit square, from rows of `points_in_u` points.
    pub fn bezier(points_in_u: usize, points: Vec<Point3<f64>>) -> Result<Self, SurfaceError> {
        let found = points.len();
        if points_in_u < 2 || !found.is_multiple_of(points_in_u) || found / points_in_u < 2 {
            return Err(SurfaceError::BezierNet { in_u: points_in_u, found });
        }
        let [u, v] = [points_in_u, found / points_in_u].map(|n| KnotVector::clamped(n - 1, n));
        Self::new(u?, v?, points)
    }

    pub(crate) fn checked(
        knots: [KnotVector; 2],
        points: Vec<Point3<f64>>,
        weights: Option<Vec<f64>>,
    ) -> Result<Self, SurfaceError> {
        let [in_u, in_v] = knots.each_ref().map(KnotVector::point_count);
        if in_u.checked_mul(in_v) != Some(points.len()) {
            return Err(SurfaceError::PointCount { in_u, in_v, found: points.len() });
        }
        check_range(&points)?;
        if let Some(weights) = &weights {
            if weights.len() != points.len() {
                return Err(SurfaceError::WeightCount {
                    points: points.len(),
                    weights: weights.len(),
                });
            }
            let allowed = LARGEST_WEIGHT.recip()..=LARGEST_WEIGHT;
            if let Some(index) = weights.iter().position(|w| !allowed.contains(w)) {
                return Err(SurfaceError::Weight { index, value: weights[index] });
            }
        }
        let bounds = Bounds::of(&points);
        let surface = Self { knots, points, weights, bounds, noise: bounds.resolution() };
        for direction in Direction::BOTH {
            // Only a knot repeated past the degree can tear the surface; curves test for that.
            let knots = surface.knots(direction);
            let inner = &knots.knots()[1..knots.knots().len() - 1];
            if inner.windows(knots.degree() + 1).any(|run| run[0] == run[run.len() - 1]) {
                surface.rows(direction)?;
            }
        }
        Ok(surface)
    }

    /// The knots, and with them the degree, in one direction.
    pub fn knots(&self, direction: Direction) -> &KnotVector {
        &self.knots[direction as usize]
    }

    /// The degree in one direction.
    pub fn degree(&self, direction: Direction) -> usize {
        self.knots(direction).degree()
    }

    /// The range of one parameter, closed at both ends.
    pub fn domain(&self, direction: Direction) -> (f64, f64) {
        self.knots(direction).domain()
    }

    /// The Cartesian control points, u varying fastest.
    pub fn points(&self) -> &[Point3<f64>] {
        &self.points
    }

    /// The weights, in the order of the points, if the surface is rational.
    pub fn weights(&self) -> Option<&[f64]> {
        self.weights.as_deref()
    }

    /// The lowest and highest corner of the control net's box, which holds the surface.
    pub fn control_bounds(&self) -> [Point3<f64>; 2] {
        self.bounds.corners()
    }

    /// Control point `index` as (w (P − origin), w). A near origin keeps digits.
    #[inline]
    pub fn homogeneous(&self, index: usize, origin: &Point3<f64>) -> Vector4<f64> {
        let weight = self.weights.as_ref().map_or(1.0, |weights| weights[index]);
        ((self.points[index] - origin) * weight).push(weight)
    }

    /// The place in the net of point `along` in row `across` of those that run in `direction`.
    pub(crate) fn index(&self, direction: Direction, along: usize, across: usize) -> usize {
        let in_u = self.knots[0].point_count();
        match direction {
            Direction::U => across * in_u + along,
            Direction::V => along * in_u + across,
        }
    }

    /// The rows of the net that run in `direction`, as curves.
    pub(crate) fn rows(&self, direction: Direction) -> Result<Vec<NurbsCurve<3>>, SurfaceError> {
        (0..self.knots(direction.other()).point_count()).map(|k| self.row(direction, k)).collect()
    }

    pub(crate) fn row(
        &self,
        direction: Direction,
        across: usize,
    ) -> Result<NurbsCurve<3>, SurfaceError> {
        let knots = self.knots(direction).clone();
        let indices = (0..knots.point_count()).map(|along| self.index(direction, along, across));
        let points = indices.clone().map(|k| self.points[k]).collect();
        Ok(match &self.weights {
            Some(weights) => {
                NurbsCurve::rational(knots, points, indices.map(|k| weights[k]).collect())
            }
            None => NurbsCurve::new(knots, points),
        }?)
    }

    /// The surface whose net has these rows, which share their knots, running in `direction`.
    pub(crate) fn from_rows(
        direction: Direction,
        rows: &[NurbsCurve<3>],
        across: KnotVector,
    ) -> Result<Self, SurfaceError> {
        let points = rows.iter().flat_map(|row| row.points().iter().copied()).collect();
        let weights = rows.iter().any(|row| row.weights().is_some()).then(|| {
            rows.iter().flat_map(|row| (0..row.points().len()).map(|i| row.weight(i))).collect()
        });
        let surface = Self::checked([rows[0].knots().clone(), across], points, weights)?;
        Ok(if direction == Direction::U { surface } else { surface.transposed() })
    }

    /// The surface in which each control point of `section` runs along its own rail, as v does.
    /// The rails share their knots and weights.
    pub(crate) fn from_rails(
        section: &NurbsCurve<3>,
        rails: &[NurbsCurve<3>],
    ) -> Result<Self, SurfaceError> {
        let places =
            (0..rails[0].points().len()).flat_map(|j| (0..rails.len()).map(move |i| (i, j)));
        let rational = section.weights().is_some() || rails[0].weights().is_some();
        Self::checked(
            [section.knots().clone(), rails[0].knots().clone()],
            places.clone().map(|(i, j)| rails[i].points()[j]).collect(),
            rational.then(|| places.map(|(i, j)| section.weight(i) * rails[0].weight(j)).collect()),
        )
    }

    /// The surface with the same knots and weights on other points, which an affine map gives.
    pub(crate) fn mapped(
        &self,
        map: impl Fn(&Point3<f64>) -> Point3<f64>,
    ) -> Result<Self, SurfaceError> {
        let points: Vec<_> = self.points.iter().map(map).collect();
        check_range(&points)?;
        let (knots, weights, bounds) =
            (self.knots.clone(), self.weights.clone(), Bounds::of(&points));
        Ok(Self { knots, points, weights, bounds, noise: bounds.resolution() })
    }

    /// The denominator of a rational surface, as the x of a polynomial one.
    pub(crate) fn denominator(&self) -> Result<Option<Self>, SurfaceError> {
        let [u, v] = self.knots.clone();
        let net = self.weights().map(|weights| weights.iter().map(|&w| Point3::new(w, 0.0, 0.0)));
        net.map(|net| Self::new(u, v, net.collect())).transpose()
    }

    /// The same shape with u and v exchanged, which turns the normal round.
    pub fn transposed(&self) -> Self {
        let [in_u, in_v] = self.knots.each_ref().map(KnotVector::point_count);
        let order = (0..in_u).flat_map(|i| (0..in_v).map(move |j| j * in_u + i));
        Self {
            knots: [self.knots[1].clone(), self.knots[0].clone()],
            points: order.clone().map(|k| self.points[k]).collect(),
            weights: self.weights.as_ref().map(|weights| order.map(|k| weights[k]).collect()),
            ..*self
        }
    }
}

fn check_range(points: &[Point3<f64>]) -> Result<(), SurfaceError> {
    let in_range = |p: &Point3<f64>| p.iter().all(|x| x.abs() <= LARGEST_COORDINATE);
    points
        .iter()
        .position(|p| !in_range(p))
        .map_or(Ok(()), |index| Err(SurfaceError::Point { index }))
}
