//! Surfaces.

use batten_surfaces::kernel::BasisSurface;
use batten_surfaces::{AnalyticSurface, Placement};

use super::space::Space;
use super::syntax::Entity;
use crate::error::Result;

impl Space<'_> {
    pub fn surface(&self, surface: &Entity) -> Result<BasisSurface> {
        self.any_surface(surface).map_err(|error| surface.locate(error))
    }

    fn any_surface(&self, surface: &Entity) -> Result<BasisSurface> {
        let kind = surface.kind();
        let profile = || self.curve(&surface.fields("SWEPT_SURFACE", 1).entity()?);
        let mut fields = surface.fields(kind, 1);
        Ok(match kind {
            "PLANE"
            | "CYLINDRICAL_SURFACE"
            | "CONICAL_SURFACE"
            | "SPHERICAL_SURFACE"
            | "TOROIDAL_SURFACE"
            | "DEGENERATE_TOROIDAL_SURFACE" => BasisSurface::Analytic(self.elementary(surface)?),
            "B_SPLINE_SURFACE_WITH_KNOTS"
            | "B_SPLINE_SURFACE"
            | "BEZIER_SURFACE"
            | "UNIFORM_SURFACE"
            | "QUASI_UNIFORM_SURFACE" => BasisSurface::Spline(self.spline_surface(surface)?),
            "SURFACE_OF_LINEAR_EXTRUSION" => {
                let step = self.vector(surface.fields(kind, 2).entity()?)?;
                BasisSurface::Extrusion { profile: profile()?, step }
            }
            "SURFACE_OF_REVOLUTION" => {
                let axis = self.axis(&surface.fields(kind, 2).entity()?)?;
                BasisSurface::Revolution { profile: profile()?, axis }
            }
            "OFFSET_SURFACE" => {
                let basis = Box::new(self.surface(&fields.entity()?)?);
                BasisSurface::Offset { basis, distance: self.length(&mut fields)? }
            }
            "RECTANGULAR_TRIMMED_SURFACE" => {
                let basis = Box::new(self.surface(&fields.entity()?)?);
                let mut range =
                    |unit| -> Result<_> { Ok([fields.number()? * unit, fields.number()? * unit]) };
                let [u, v] = self.units_across(&basis);
                let ends = [range(u)?, range(v)?];
                BasisSurface::Trimmed { basis, ends, forward: [fields.flag()?, fields.flag()?] }
            }
            // A face has edges of its own, so these boundaries add nothing.
            "CURVE_BOUNDED_SURFACE" => self.surface(&fields.entity()?)?,
            _ => return Err(surface.unknown("surface")),
        })
    }

    fn elementary(&self, surface: &Entity) -> Result<AnalyticSurface> {
        let placement = self.placement(&surface.fields("ELEMENTARY_SURFACE", 1).entity()?)?;
        let mut fields = surface.fields(surface.kind(), 2);
        Ok(match surface.kind() {
            "PLANE" => AnalyticSurface::Plane { placement },
            "CYLINDRICAL_SURFACE" => {
                AnalyticSurface::Cylinder { placement, radius: self.length(&mut fields)? }
            }
            "SPHERICAL_SURFACE" => {
                AnalyticSurface::Sphere { placement, radius: self.length(&mut fields)? }
            }
            "CONICAL_SURFACE" => match (self.length(&mut fields)?, fields.number()? * self.angle) {
                (radius, 0.0) => AnalyticSurface::Cylinder { placement, radius },
                (radius, half_angle) => {
                    // Against the standard, a cone that narrows may be given a negative angle.
                    let z = placement.z() * half_angle.signum();
                    let placement = Placement::new(placement.origin(), z, placement.x())?;
                    AnalyticSurface::Cone { placement, radius, half_angle: half_angle.abs() }
                }
            },
            _ => {
                let mut radii = surface.fields("TOROIDAL_SURFACE", 2);
                let (major, minor_radius) = (self.length(&mut radii)?, self.length(&mut radii)?);
                let is_outer = surface.fields("DEGENERATE_TOROIDAL_SURFACE", 4).flag()?;
                let major_radius = if is_outer { major } else { -major };
                AnalyticSurface::Torus { placement, major_radius, minor_radius }
            }
        })
    }

    /// What the file's u and v on a surface are multiplied by.
    pub fn units_across(&self, surface: &BasisSurface) -> [f64; 2] {
        match surface {
            BasisSurface::Analytic(AnalyticSurface::Plane { .. }) => [self.length; 2],
            BasisSurface::Analytic(
                AnalyticSurface::Cylinder { .. } | AnalyticSurface::Cone { .. },
            ) => [self.angle, self.length],
            BasisSurface::Analytic(_) => [self.angle; 2],
            BasisSurface::Extrusion { profile, .. } => [self.unit_along(profile), 1.0],
            BasisSurface::Revolution { profile, .. } => [self.angle, self.unit_along(profile)],
            BasisSurface::Offset { basis, .. } | BasisSurface::Trimmed { basis, .. } => {
                self.units_across(basis)
            }
            _ => [1.0; 2],
        }
    }
}
