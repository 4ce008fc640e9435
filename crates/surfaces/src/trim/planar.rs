//! Faces in a plane.

use batten_curves::{Bounds, KnotVector, NurbsCurve};
use nalgebra::{Point2, Point3, Vector3};

use super::TrimLoop;

use crate::{AnalyticSurface, Direction, Face, NurbsSurface, Placement, SurfaceError};

/// A twist smaller than this share of the coincidence distance is rounding.
const NO_TWIST: f64 = 1e-4;

impl NurbsSurface {
    /// Su and Sv, if the surface is a parallelogram on which they are the same everywhere.
    pub fn plane_axes(&self) -> Option<[Vector3<f64>; 2]> {
        let (&[a, b, c, d], None) = (self.points(), self.weights()) else { return None };
        let [(u0, u1), (v0, v1)] = Direction::BOTH.map(|direction| self.domain(direction));
        let rounding = Bounds::from([a, a]).resolution() + NO_TWIST * self.noise;
        (((d - c) - (b - a)).norm() <= rounding).then(|| [(b - a) / (u1 - u0), (c - a) / (v1 - v0)])
    }

    /// On such a parallelogram, the (u, v) below any point.
    pub(crate) fn plane_coordinates(&self) -> Option<impl Fn(&Point3<f64>) -> Point2<f64> + use<>> {
        let ([du, dv], corner) =
            (self.plane_axes()?, Direction::BOTH.map(|way| self.domain(way).0));
        let normal = du.cross(&dv) / du.cross(&dv).norm_squared();
        let (origin, duals) =
            (self.point(corner[0], corner[1]), [dv.cross(&normal), normal.cross(&du)]);
        let place = move |point: &Point3<f64>| {
            Point2::from([0, 1].map(|k| corner[k] + duals[k].dot(&(point - origin))))
        };
        normal.sum().is_finite().then_some(place)
    }
}

impl Face {
    /// The flat face inside a closed curve, less the `holes`. It faces the side from which `outer`
    /// runs anticlockwise. All must lie in one plane, to a millionth of their size.
    pub fn planar(outer: &NurbsCurve<3>, holes: &[NurbsCurve<3>]) -> Result<Self, SurfaceError> {
        let plane = Plane::spanning(std::slice::from_ref(outer)).ok_or(SurfaceError::EmptyLoop)?;
        let tolerance = Bounds::of(outer.points()).resolution();
        let ring = |index: usize, curve: &NurbsCurve<3>| {
            let curves = std::slice::from_ref(curve);
            match plane.distance(curves) {
                distance if distance <= tolerance => plane.project(curves),
                distance => Err(SurfaceError::NotPlanar { index, distance }),
            }
        };
        let outer = ring(0, outer)?;
        let holes = (1..).zip(holes).map(|(k, hole)| ring(k, hole)).collect::<Result<_, _>>()?;
        plane.face(outer, holes).map_err(|mut error| {
            if let SurfaceError::LoopsCross { u, v, point, .. } = &mut error {
                *point = Some(plane.analytic().point(*u, *v));
            }
            error
        })
    }
}

/// A plane with coordinates that are lengths.
pub(crate) struct Plane {
    origin: Point3<f64>,
    axes: [Vector3<f64>; 2],
    normal: Vector3<f64>,
}

impl Plane {
    /// The plane that a chain of curves goes round anticlockwise, unless it encloses nothing.
    pub fn spanning(chain: &[NurbsCurve<3>]) -> Option<Self> {
        let points = || chain.iter().flat_map(NurbsCurve::points);
        let origin = chain[0].start();
        // The control polygon's area, by Newell's method, can cancel where the curve's does not.
        let samples = chain.iter().flat_map(|curve| {
            curve.beziers().into_iter().flat_map(|piece| {
                let ((from, to), steps) = (piece.domain(), 2 * piece.degree());
                (1..=steps).map(move |k| piece.point(from + (to - from) * k as f64 / steps as f64))
            })
        });
        let (area, _) = samples.fold((Vector3::zeros(), origin), |(area, last), point| {
            (area + (last - origin).cross(&(point - origin)), point)
        });
        let [low, high] = Bounds::of(points()).corners();
        let normal: Vector3<f64> =
            area.try_normalize(Bounds::from([low, high]).resolution() * (high - low).norm())?;
        // The first axis follows a coordinate axis, so that textures on a plate lie square.
        let guide = Vector3::ith((normal.iamax() + 1) % 3, 1.0);
        let first = (guide - normal * guide.dot(&normal)).normalize();
        Some(Self { origin, axes: [first, normal.cross(&first)], normal })
    }

    pub fn analytic(&self) -> AnalyticSurface {
        let placement = Placement::of_axes(self.origin, [self.axes[0], self.axes[1], self.normal]);
        AnalyticSurface::Plane { placement }
    }

    /// How far the farthest of some points is from the plane.
    pub fn distance_of<'a>(&self, points: impl IntoIterator<Item = &'a Point3<f64>>) -> f64 {
        points.into_iter().map(|p| (p - self.origin).dot(&self.normal).abs()).fold(0.0, f64::max)
    }

    /// A bound on how far the curves leave the plane.
    pub fn distance(&self, curves: &[NurbsCurve<3>]) -> f64 {
        self.distance_of(curves.iter().flat_map(NurbsCurve::points))
    }

    fn project(&self, chain: &[NurbsCurve<3>]) -> Result<TrimLoop, SurfaceError> {
        let flat =
            |p: &Point3<f64>| Point2::from(self.axes.map(|axis| (p - self.origin).dot(&axis)));
        TrimLoop::new(chain.iter().map(|curve| curve.mapped(flat)).collect::<Result<_, _>>()?)
    }

    /// The face within projected loops, on a rectangle that holds them.
    fn face(&self, outer: TrimLoop, holes: Vec<TrimLoop>) -> Result<Face, SurfaceError> {
        let curves = std::iter::once(&outer).chain(&holes).flat_map(TrimLoop::curves);
        let [low, high] = Bounds::of(curves.flat_map(NurbsCurve::points)).corners();
        let [u, v] = [0, 1].map(|k| KnotVector::new(1, vec![low[k], low[k], high[k], high[k]]));
        let corners = [(low.x, low.y), (high.x, low.y), (low.x, high.y), (high.x, high.y)];
        let corners = corners.map(|(x, y)| self.origin + self.axes[0] * x + self.axes[1] * y);
        Face::trimmed(NurbsSurface::new(u?, v?, corners.to_vec())?, Some(outer), holes)
    }
}
