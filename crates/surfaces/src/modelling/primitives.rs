//! Exact solids of simple shape.

use std::f64::consts::{PI, TAU};

use batten_curves::NurbsCurve;
use nalgebra::{Point3, Vector3};

use super::profile::solid;
use crate::check::{check_positive, check_value};
use crate::{Axis, Face, NurbsSurface, Shell, SurfaceError, extrude, revolve};

/// A ball about the origin, with its poles on the z axis.
pub fn sphere(radius: f64) -> Result<Shell, SurfaceError> {
    check_positive("the radius", radius)?;
    let (down, out) = (Vector3::z() * -radius, Vector3::x() * radius);
    solid(revolve(&NurbsCurve::elliptical_arc(Point3::origin(), down, out, 0.0, PI)?, Axis::Z)?)
}

/// A ring about the z axis: all that is within `minor_radius` of a circle of `major_radius`.
pub fn torus(major_radius: f64, minor_radius: f64) -> Result<Shell, SurfaceError> {
    check_positive("the major radius", major_radius)?;
    let fits = 0.0 < minor_radius && minor_radius < major_radius;
    check_value("the minor radius", "between 0 and the major radius", minor_radius, fits)?;
    let (out, up) = (Vector3::x() * minor_radius, Vector3::z() * minor_radius);
    let centre = Point3::new(major_radius, 0.0, 0.0);
    solid(revolve(&NurbsCurve::elliptical_arc(centre, out, up, 0.0, TAU)?, Axis::Z)?)
}

/// A cylinder about the z axis that stands on z = 0.
pub fn cylinder(radius: f64, height: f64) -> Result<Shell, SurfaceError> {
    check_positive("the radius", radius)?;
    frustum(radius, radius, height)
}

/// A cone about the z axis that stands on z = 0.
pub fn cone(radius: f64, height: f64) -> Result<Shell, SurfaceError> {
    check_positive("the radius", radius)?;
    frustum(radius, 0.0, height)
}

/// A cut cone about the z axis that stands on z = 0. One of the radii may be 0.
pub fn frustum(bottom_radius: f64, top_radius: f64, height: f64) -> Result<Shell, SurfaceError> {
    for radius in [bottom_radius, top_radius] {
        check_value("a radius", "finite and not negative", radius, radius >= 0.0)?;
    }
    check_positive("the larger radius", bottom_radius.max(top_radius))?;
    check_positive("the height", height)?;
    let (bottom, top) =
        (Point3::new(bottom_radius, 0.0, 0.0), Point3::new(top_radius, 0.0, height));
    solid(revolve(&NurbsCurve::line(bottom, top)?, Axis::Z)?.capped()?)
}

/// The box between the origin and the point `size`.
pub fn cuboid(size: Vector3<f64>) -> Result<Shell, SurfaceError> {
    size.iter().try_for_each(|&side| check_positive("each side of a cuboid", side))?;
    let corners = [[0.0, 0.0], [size.x, 0.0], [0.0, size.y], [size.x, size.y]];
    let base = NurbsSurface::bezier(2, corners.map(|[x, y]| Point3::new(x, y, 0.0)).to_vec())?;
    extrude(&Face::new(base), Vector3::z() * size.z)
}
