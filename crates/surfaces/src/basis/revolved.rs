//! Surfaces of revolution that are planes, cylinders, cones, spheres or tori, and the other way round.

use nalgebra::{Point3, Vector3};

use super::BasisCurve;
use crate::{AnalyticSurface, Axis, Placement, SurfaceError};

/// Directions are square or parallel, and lengths nothing beside others, within this share.
const EXACT: f64 = 1e-9;

/// An analytic surface, and whether its normal is opposite to that of the surface it stands for.
pub(super) type Equivalent = (AnalyticSurface, bool);

/// What a whole line or circle in a plane through `axis` covers. Such a profile may cross the
/// axis, so of the two sheets that it then makes this is the one that `near` is on.
pub(super) fn analytic(
    profile: &BasisCurve,
    axis: Axis,
    near: &Point3<f64>,
) -> Result<Option<Equivalent>, SurfaceError> {
    let (z, at_height) = (axis.direction(), |height| axis.origin() + axis.direction() * height);
    let (surface, point, tangent) = match *profile {
        BasisCurve::Line { origin, step } => {
            let (tangent, (height, outward)) = (step.normalize(), axis.resolve(&origin));
            let (rise, sideways) = (tangent.dot(&z), tangent - z * tangent.dot(&z));
            if outward.dot(&z.cross(&tangent)).abs() > EXACT * outward.norm() * sideways.norm() {
                return Ok(None);
            }
            if rise.abs() <= EXACT {
                let point = at_height(height) + tangent * axis.resolve(near).1.norm();
                let placement = Placement::new(at_height(height), z, tangent)?;
                (AnalyticSurface::Plane { placement }, point, tangent)
            } else {
                let level = axis.resolve(near).0;
                let point = origin + tangent * ((level - height) / rise);
                let outward = axis.resolve(&point).1;
                let (radius, widens) = (outward.norm(), outward.dot(&tangent) * rise >= 0.0);
                let placement =
                    Placement::new(at_height(level), if widens { z } else { -z }, outward)?;
                let surface = match sideways.norm().atan2(rise.abs()) {
                    half_angle if half_angle > EXACT => {
                        AnalyticSurface::Cone { placement, radius, half_angle }
                    }
                    _ => AnalyticSurface::Cylinder { placement, radius },
                };
                (surface, point, tangent)
            }
        }
        BasisCurve::Ellipse { placement: circle, radii: [radius, other] } if radius == other => {
            let (height, outward) = axis.resolve(&circle.origin());
            let off_plane = circle.z().dot(&z).abs().max(circle.z().dot(&outward).abs() / radius);
            if off_plane > EXACT {
                return Ok(None);
            }
            let is_sphere = outward.norm() <= EXACT * radius;
            let x = if is_sphere { z.cross(&circle.z()) } else { outward.normalize() };
            let placement = Placement::new(at_height(height), z, x)?;
            let surface = if is_sphere {
                AnalyticSurface::Sphere { placement, radius }
            } else {
                let major_radius = outward.norm();
                AnalyticSurface::Torus { placement, major_radius, minor_radius: radius }
            };
            (surface, circle.origin() + x * radius, circle.z().cross(&x))
        }
        _ => return Ok(None),
    };
    let normal = z.cross(&axis.resolve(&point).1).cross(&tangent);
    Ok(Some((surface, normal.dot(&surface.normal_near(&point)) < 0.0)))
}

/// The profile and axis that give the surface with its own parameters, unless it is a plane.
pub(super) fn profile(
    surface: &AnalyticSurface,
) -> Result<Option<(BasisCurve, Axis)>, SurfaceError> {
    let line = |at: Placement, radius: f64, slope: f64| {
        let step: Vector3<f64> = at.z() + at.x() * slope;
        (BasisCurve::Line { origin: at.origin() + at.x() * radius, step }, at)
    };
    let circle = |at: Placement, major: f64, minor: f64| -> Result<_, SurfaceError> {
        let placement = Placement::new(at.origin() + at.x() * major, -at.y(), at.x())?;
        Ok((BasisCurve::Ellipse { placement, radii: [minor; 2] }, at))
    };
    let (profile, at) = match *surface {
        AnalyticSurface::Plane { .. } => return Ok(None),
        AnalyticSurface::Cylinder { placement, radius } => line(placement, radius, 0.0),
        AnalyticSurface::Cone { placement, radius, half_angle } => {
            line(placement, radius, half_angle.tan())
        }
        AnalyticSurface::Sphere { placement, radius } => circle(placement, 0.0, radius)?,
        AnalyticSurface::Torus { placement, major_radius, minor_radius } => {
            circle(placement, major_radius, minor_radius)?
        }
    };
    Ok(Some((profile, Axis::new(at.origin(), at.z())?)))
}

/// A cone, and a torus that crosses its axis, have two sheets. This gives the one that `points`
/// lie nearer to. A cone's normal points away from the axis on both; a torus's turns over.
pub(super) fn nearer_sheet(
    surface: AnalyticSurface,
    points: impl Iterator<Item = Point3<f64>>,
) -> Result<Equivalent, SurfaceError> {
    match surface {
        AnalyticSurface::Torus { placement, major_radius, minor_radius }
            if major_radius < minor_radius =>
        {
            let other =
                AnalyticSurface::Torus { placement, major_radius: -major_radius, minor_radius };
            let lead = |point| surface.distance(&point).abs() - 2.0 * other.distance(&point).abs();
            let is_other = major_radius <= -minor_radius || points.map(lead).sum::<f64>() > 0.0;
            Ok(if is_other { (other, true) } else { (surface, false) })
        }
        AnalyticSurface::Cone { placement: at, radius, half_angle } => {
            let apex = at.origin() - at.z() * (radius / half_angle.tan());
            if points.map(|point| (point - apex).dot(&at.z())).sum::<f64>() >= 0.0 {
                return Ok((surface, false));
            }
            let placement = Placement::new(apex, -at.z(), at.x())?;
            Ok((AnalyticSurface::Cone { placement, radius: 0.0, half_angle }, false))
        }
        _ => Ok((surface, false)),
    }
}

/// The surface at `distance` along the normal, if that is of the same kind and the same way out.
pub(super) fn offset(
    surface: AnalyticSurface,
    distance: f64,
) -> Result<Option<AnalyticSurface>, SurfaceError> {
    let raised = |at: Placement, by: f64| Placement::new(at.origin() + at.z() * by, at.z(), at.x());
    let grown = |radius: f64| Some(radius + distance).filter(|&radius| radius > 0.0);
    Ok(match surface {
        AnalyticSurface::Plane { placement } => {
            Some(AnalyticSurface::Plane { placement: raised(placement, distance)? })
        }
        AnalyticSurface::Cylinder { placement, radius } => {
            grown(radius).map(|radius| AnalyticSurface::Cylinder { placement, radius })
        }
        AnalyticSurface::Cone { placement, radius, half_angle } => {
            let placement = raised(placement, -distance / half_angle.sin())?;
            Some(AnalyticSurface::Cone { placement, radius, half_angle })
        }
        AnalyticSurface::Sphere { placement, radius } => {
            grown(radius).map(|radius| AnalyticSurface::Sphere { placement, radius })
        }
        AnalyticSurface::Torus { placement, major_radius, minor_radius } => grown(minor_radius)
            .map(|minor_radius| AnalyticSurface::Torus { placement, major_radius, minor_radius }),
    })
}
