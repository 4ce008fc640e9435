//! Right-handed frames.

use nalgebra::{Affine3, Matrix3, Point3, Vector3};

use crate::SurfaceError;
use crate::axis::{PARALLEL, across};
use crate::check::{check_point, unit};
use crate::transform::affine;

/// An origin and three unit axes at right angles, with z = x × y.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Placement {
    origin: Point3<f64>,
    axes: [Vector3<f64>; 3],
}

impl Placement {
    /// The frame with this z direction, and its x as near to `x` as it can be. If that is zero or
    /// lies along z, some other direction is taken.
    pub fn new(
        origin: Point3<f64>,
        z: Vector3<f64>,
        x: Vector3<f64>,
    ) -> Result<Self, SurfaceError> {
        check_point("a coordinate of the origin", &origin)?;
        let z = unit("the length of the axis", z)?;
        let y = z.cross(&x).try_normalize(PARALLEL * x.norm()).filter(|y| y.sum().is_finite());
        let y = y.unwrap_or_else(|| across(&z)[1]);
        Ok(Self { origin, axes: [y.cross(&z), y, z] })
    }

    /// For axes that are known to make a frame.
    pub(crate) fn of_axes(origin: Point3<f64>, axes: [Vector3<f64>; 3]) -> Self {
        Self { origin, axes }
    }

    /// The origin.
    pub fn origin(&self) -> Point3<f64> {
        self.origin
    }

    /// The x axis.
    pub fn x(&self) -> Vector3<f64> {
        self.axes[0]
    }

    /// The y axis.
    pub fn y(&self) -> Vector3<f64> {
        self.axes[1]
    }

    /// The z axis.
    pub fn z(&self) -> Vector3<f64> {
        self.axes[2]
    }

    /// The rigid motion that takes the coordinate axes here.
    pub fn to_affine(&self) -> Affine3<f64> {
        affine(Matrix3::from_columns(&self.axes), self.origin.coords)
    }

    /// A point's coordinates in this frame.
    pub(crate) fn coordinates(&self, point: &Point3<f64>) -> Vector3<f64> {
        let offset = point - self.origin;
        Vector3::from(self.axes.map(|axis| axis.dot(&offset)))
    }

    /// The point with these coordinates.
    pub(crate) fn point(&self, x: f64, y: f64, z: f64) -> Point3<f64> {
        self.origin + (self.x() * x + self.y() * y + self.z() * z)
    }

    /// The same origin and z, with x towards `point` unless that is on the z axis.
    pub(crate) fn facing(&self, point: &Point3<f64>) -> Self {
        let offset = point - self.origin;
        let is_aside = self.z().cross(&offset).norm() > PARALLEL * offset.norm();
        Self::new(self.origin, self.z(), offset).ok().filter(|_| is_aside).unwrap_or(*self)
    }

    /// The image of the origin, z and x under a map that keeps angles.
    pub(crate) fn mapped(&self, map: &Affine3<f64>) -> Option<Self> {
        Self::new(map * self.origin, map * self.z(), map * self.x()).ok()
    }
}
