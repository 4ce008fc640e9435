//! Checks of the numbers that operations are given.

use nalgebra::{Point3, Vector3};

use crate::SurfaceError;
use crate::nurbs::LARGEST_COORDINATE;

/// Passes a finite `value` for which `holds` is true.
pub(crate) fn check_value(
    what: &'static str,
    expected: &'static str,
    value: f64,
    holds: bool,
) -> Result<(), SurfaceError> {
    if holds && value.is_finite() {
        Ok(())
    } else {
        Err(SurfaceError::Value { what, expected, value })
    }
}

pub(crate) fn check_finite(what: &'static str, value: f64) -> Result<(), SurfaceError> {
    check_value(what, "finite", value, true)
}

pub(crate) fn check_positive(what: &'static str, value: f64) -> Result<(), SurfaceError> {
    check_value(what, "positive and finite", value, value > 0.0)
}

pub(crate) fn check_point(what: &'static str, point: &Point3<f64>) -> Result<(), SurfaceError> {
    point
        .iter()
        .try_for_each(|&x| check_value(what, "within 1e60 of 0", x, x.abs() <= LARGEST_COORDINATE))
}

/// The direction of `vector`, whose length is called `what`.
pub(crate) fn unit(what: &'static str, vector: Vector3<f64>) -> Result<Vector3<f64>, SurfaceError> {
    check_positive(what, vector.norm())?;
    Ok(vector.normalize())
}
