//! The elementary surfaces of ISO 10303-42.

use std::f64::consts::PI;

use nalgebra::{Affine3, Point3, Vector2, Vector3};

use super::Placement;
use crate::SurfaceError;
use crate::check::{check_finite, check_positive, check_value};

/// A plane, or a surface of revolution about the z axis of its placement, with the parameters of
/// STEP: u is the angle from x, and the normal points away from the axis, the centre or the core.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum AnalyticSurface {
    /// The xy plane, whose u and v are x and y.
    Plane {
        /// Its frame.
        placement: Placement,
    },
    /// A circular cylinder, whose v is z.
    Cylinder {
        /// Its frame.
        placement: Placement,
        /// Its radius.
        radius: f64,
    },
    /// A circular cone, whose v is z.
    Cone {
        /// Its frame.
        placement: Placement,
        /// The radius at z = 0.
        radius: f64,
        /// The angle between the axis and the side, positive if the radius grows with z.
        half_angle: f64,
    },
    /// A sphere, whose v is the latitude.
    Sphere {
        /// Its frame.
        placement: Placement,
        /// Its radius.
        radius: f64,
    },
    /// A torus, whose v is the angle round the tube from its outer equator. If the tube reaches the
    /// axis, only the part on this side of it counts: an apple, or for a negative major radius a
    /// lemon.
    Torus {
        /// Its frame.
        placement: Placement,
        /// The distance from the axis to the tube's core.
        major_radius: f64,
        /// The tube's radius.
        minor_radius: f64,
    },
}

/// The curve that is revolved, in the half-plane of (distance from the axis, height).
#[derive(Clone, Copy, Debug)]
pub(crate) enum Meridian {
    Line { radius: f64, slope: f64 },
    Circle { major: f64, minor: f64 },
}

impl Meridian {
    pub fn point(self, v: f64) -> Vector2<f64> {
        match self {
            Self::Line { radius, slope } => Vector2::new(radius + slope * v, v),
            Self::Circle { major, minor } => Vector2::new(major + minor * v.cos(), minor * v.sin()),
        }
    }

    fn normal(self, v: f64) -> Vector2<f64> {
        match self {
            Self::Line { slope, .. } => Vector2::new(1.0, -slope).normalize(),
            Self::Circle { .. } => Vector2::new(v.cos(), v.sin()),
        }
    }

    /// The values of v at which it reaches the axis, or else infinity.
    pub fn limits(self) -> (f64, f64) {
        match self {
            Self::Line { radius, slope } if slope > 0.0 => (-radius / slope, f64::INFINITY),
            Self::Line { radius, slope } if slope < 0.0 => (f64::NEG_INFINITY, -radius / slope),
            Self::Circle { major, minor } if major <= minor => {
                let limit = if major < minor { (-major / minor).acos() } else { PI };
                (-limit, limit)
            }
            _ => (f64::NEG_INFINITY, f64::INFINITY),
        }
    }

    /// The v of its point that is closest to `at`.
    pub fn parameter(self, at: Vector2<f64>) -> f64 {
        let v = match self {
            Self::Line { radius, slope } => {
                ((at.x - radius) * slope + at.y) / (1.0 + slope * slope)
            }
            Self::Circle { major, .. } => at.y.atan2(at.x - major),
        };
        v.clamp(self.limits().0, self.limits().1)
    }
}

impl AnalyticSurface {
    /// Its frame.
    pub fn placement(&self) -> &Placement {
        let (Self::Plane { placement }
        | Self::Cylinder { placement, .. }
        | Self::Cone { placement, .. }
        | Self::Sphere { placement, .. }
        | Self::Torus { placement, .. }) = self;
        placement
    }

    /// `plane`, `cylinder`, `cone`, `sphere` or `torus`.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Plane { .. } => "plane",
            Self::Cylinder { .. } => "cylinder",
            Self::Cone { .. } => "cone",
            Self::Sphere { .. } => "sphere",
            Self::Torus { .. } => "torus",
        }
    }

    /// The point at (u, v).
    pub fn point(&self, u: f64, v: f64) -> Point3<f64> {
        match self.meridian().map(|meridian| meridian.point(v)) {
            Some(at) => self.placement().point(at.x * u.cos(), at.x * u.sin(), at.y),
            None => self.placement().point(u, v, 0.0),
        }
    }

    /// The (u, v) of the closest point, with angles from −π to π. Of a cone, only the nappe on which
    /// the radius is positive counts.
    pub fn parameters(&self, point: &Point3<f64>) -> (f64, f64) {
        let at = self.placement().coordinates(point);
        match self.meridian() {
            Some(meridian) => {
                (at.y.atan2(at.x), meridian.parameter(Vector2::new(at.xy().norm(), at.z)))
            }
            None => (at.x, at.y),
        }
    }

    /// How far a point is from the surface; from a cone, with both its nappes.
    pub fn distance(&self, point: &Point3<f64>) -> f64 {
        let at = self.placement().coordinates(point);
        let Some(meridian) = self.nappe_at(point).meridian() else { return at.z.abs() };
        let at = Vector2::new(at.xy().norm(), at.z);
        (meridian.point(meridian.parameter(at)) - at).norm()
    }

    /// The unit normal at the closest point.
    pub fn normal_near(&self, point: &Point3<f64>) -> Vector3<f64> {
        self.closest(point).1
    }

    /// The closest point, and the unit normal there.
    #[doc(hidden)]
    pub fn closest(&self, point: &Point3<f64>) -> (Point3<f64>, Vector3<f64>) {
        let (frame, at) = (self.placement(), self.placement().coordinates(point));
        let Some(meridian) = self.nappe_at(point).meridian() else {
            return (point - frame.z() * at.z, frame.z());
        };
        let radius = at.xy().norm();
        let outward = match radius > 0.0 {
            true => (frame.x() * at.x + frame.y() * at.y) / radius,
            false => frame.x(),
        };
        let v = meridian.parameter(Vector2::new(radius, at.z));
        let [foot, normal] =
            [meridian.point(v), meridian.normal(v)].map(|it| outward * it.x + frame.z() * it.y);
        (frame.origin() + foot, normal)
    }

    /// `None` for a plane.
    pub(crate) fn meridian(&self) -> Option<Meridian> {
        Some(match *self {
            Self::Plane { .. } => return None,
            Self::Cylinder { radius, .. } => Meridian::Line { radius, slope: 0.0 },
            Self::Cone { radius, half_angle, .. } => {
                Meridian::Line { radius, slope: half_angle.tan() }
            }
            Self::Sphere { radius, .. } => Meridian::Circle { major: 0.0, minor: radius },
            Self::Torus { major_radius, minor_radius, .. } => {
                Meridian::Circle { major: major_radius, minor: minor_radius }
            }
        })
    }

    /// The same surface; a cone described so that its radius is positive beside `point`.
    pub(crate) fn nappe_at(&self, point: &Point3<f64>) -> Self {
        match *self {
            Self::Cone { placement, radius, half_angle }
                if radius + placement.coordinates(point).z * half_angle.tan() < 0.0 =>
            {
                Self::Cone { placement, radius: -radius, half_angle: -half_angle }
            }
            same => same,
        }
    }

    /// The same shape in another frame, with its lengths multiplied by `scale`.
    pub(crate) fn placed(&self, placement: Placement, scale: f64) -> Self {
        match *self {
            Self::Plane { .. } => Self::Plane { placement },
            Self::Cylinder { radius, .. } => Self::Cylinder { placement, radius: scale * radius },
            Self::Cone { radius, half_angle, .. } => {
                Self::Cone { placement, radius: scale * radius, half_angle }
            }
            Self::Sphere { radius, .. } => Self::Sphere { placement, radius: scale * radius },
            Self::Torus { major_radius, minor_radius, .. } => Self::Torus {
                placement,
                major_radius: scale * major_radius,
                minor_radius: scale * minor_radius,
            },
        }
    }

    /// Its image, if `map` keeps angles.
    pub(crate) fn mapped(&self, map: &Affine3<f64>) -> Option<Self> {
        Some(self.placed(self.placement().mapped(map)?, crate::transform::uniform_scale(map)?))
    }

    pub(crate) fn check(&self) -> Result<(), SurfaceError> {
        match *self {
            Self::Plane { .. } => Ok(()),
            Self::Cylinder { radius, .. } | Self::Sphere { radius, .. } => {
                check_positive("the radius", radius)
            }
            Self::Cone { radius, half_angle, .. } => {
                check_finite("the radius", radius)?;
                let fits = half_angle.abs() < PI / 2.0 && (half_angle, radius) != (0.0, 0.0);
                check_value("the half angle of a cone", "less than a right angle", half_angle, fits)
            }
            Self::Torus { major_radius: major, minor_radius: minor, .. } => {
                check_positive("the minor radius", minor)?;
                check_value("the major radius", "above minus the minor one", major, major > -minor)
            }
        }
    }
}
