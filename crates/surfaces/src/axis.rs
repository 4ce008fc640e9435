//! Directed lines, to turn about and to mirror along.

use nalgebra::{Affine3, Matrix3, Point3, Vector3};

use crate::SurfaceError;
use crate::check::{check_point, unit};
use crate::transform::affine;

/// Unit vectors whose sum or cross product is shorter than this lie along one line.
pub(crate) const PARALLEL: f64 = 1e-6;

/// A line with a direction. Positive angles turn anticlockwise as seen from its tip.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Axis {
    origin: Point3<f64>,
    direction: Vector3<f64>,
}

impl Axis {
    /// The x axis.
    pub const X: Self = Self::through_origin(Vector3::new(1.0, 0.0, 0.0));
    /// The y axis.
    pub const Y: Self = Self::through_origin(Vector3::new(0.0, 1.0, 0.0));
    /// The z axis.
    pub const Z: Self = Self::through_origin(Vector3::new(0.0, 0.0, 1.0));

    const fn through_origin(direction: Vector3<f64>) -> Self {
        Self { origin: Point3::new(0.0, 0.0, 0.0), direction }
    }

    /// The line through `origin` along `direction`, which may have any length but zero.
    pub fn new(origin: Point3<f64>, direction: Vector3<f64>) -> Result<Self, SurfaceError> {
        check_point("a coordinate of the axis", &origin)?;
        Ok(Self { origin, direction: unit("the length of the axis", direction)? })
    }

    /// A point of the line.
    pub fn origin(&self) -> Point3<f64> {
        self.origin
    }

    /// The unit direction.
    pub fn direction(&self) -> Vector3<f64> {
        self.direction
    }

    /// The rotation about this line. Right angles about x, y and z are exact.
    pub fn rotation(&self, angle: f64) -> Affine3<f64> {
        let (sin, cos) = angle.sin_cos();
        let right = (sin * cos).abs() < 4.0 * f64::EPSILON * angle.abs().min(1.0);
        let (sin, cos) = if right { (sin.round(), cos.round()) } else { (sin, cos) };
        let along = self.direction * self.direction.transpose();
        let across = Matrix3::identity() - along;
        self.about_origin(along + across * cos + self.direction.cross_matrix() * sin)
    }

    /// The reflection that reverses the direction and keeps the origin: `Axis::X` negates x.
    pub fn reflection(&self) -> Affine3<f64> {
        self.about_origin(Matrix3::identity() - self.direction * self.direction.transpose() * 2.0)
    }

    fn about_origin(&self, linear: Matrix3<f64>) -> Affine3<f64> {
        affine(linear, self.origin - linear * self.origin)
    }

    /// How far along the line `point` is, and the way from the line to it.
    pub(crate) fn resolve(&self, point: &Point3<f64>) -> (f64, Vector3<f64>) {
        let height = (point - self.origin).dot(&self.direction);
        (height, point - self.origin - self.direction * height)
    }
}

/// Two unit vectors that make a right-handed frame with the unit vector `z`.
pub(crate) fn across(z: &Vector3<f64>) -> [Vector3<f64>; 2] {
    let y = z.cross(&Vector3::ith(z.iamin(), 1.0)).normalize();
    [y.cross(z), y]
}

/// `vector` under the least rotation from one unit vector to another, unless they are opposite.
pub(crate) fn carried(
    vector: &Vector3<f64>,
    from: &Vector3<f64>,
    to: &Vector3<f64>,
) -> Option<Vector3<f64>> {
    let halfway = (from + to).try_normalize(PARALLEL)?;
    let mirrored = vector - from * (2.0 * vector.dot(from));
    Some(mirrored - halfway * (2.0 * mirrored.dot(&halfway)))
}
