//! The surface that a face is a part of.

use std::f64::consts::TAU;

use batten_curves::{Bounds, NurbsCurve};
use nalgebra::{Point3, Vector3};

use super::curve::sweep;
use super::parts::{FITTED, PROBES, extruded, extrusion, offset, probes, profile_for, strip};
use super::{BasisCurve, revolved};
use crate::fit::{Stations, fit_curves};
use crate::{
    AnalyticSurface, Axis, Direction, FaceOutline, NurbsSurface, Placement, SurfaceError, Transform,
};

/// A surface with the parameters `u` and `v` that STEP gives it. Its normal is Su × Sv.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each formula explains its fields")]
pub enum BasisSurface {
    /// A plane, cylinder, cone, sphere or torus, with both its sheets if it has two.
    Analytic(AnalyticSurface),
    /// A NURBS with its own parameters.
    Spline(NurbsSurface),
    /// `profile(u) + v step`.
    Extrusion { profile: BasisCurve, step: Vector3<f64> },
    /// `profile(v)`, turned by `u` about the axis.
    Revolution { profile: BasisCurve, axis: Axis },
    /// `basis(u, v)`, moved by `distance` along its normal.
    Offset { basis: Box<Self>, distance: f64 },
    /// The part of `basis` between two values of `u` and two of `v`, each pair as the `ends` of a
    /// [`BasisCurve::Trimmed`]. The parameters stay those of the basis.
    Trimmed { basis: Box<Self>, ends: [[f64; 2]; 2], forward: [bool; 2] },
}

/// What a face can be built on.
enum Support {
    Analytic(AnalyticSurface),
    Spline(NurbsSurface),
}

impl BasisSurface {
    /// The start of a face whose edges have these curves, on enough of the surface to hold them,
    /// with the face's outside where the normal points if `same_sense`. With no curves it is the
    /// whole surface.
    ///
    /// It is exact but for offsets of free-form surfaces. Those are fitted within an estimated
    /// 1e-7 of their size, or 1e-5 where the normal is not quite continuous.
    pub fn outline(
        &self,
        boundary: &[&NurbsCurve<3>],
        same_sense: bool,
    ) -> Result<FaceOutline, SurfaceError> {
        let (support, opposite) = self.support(boundary)?;
        let outline = match support {
            Support::Analytic(surface) => FaceOutline::on(surface),
            Support::Spline(surface) => FaceOutline::on(surface),
        };
        Ok(if same_sense == opposite { outline.flipped() } else { outline })
    }

    /// The plane that polygons lie in or near, by Newell's method, facing the side from which their
    /// area is positive.
    pub fn plane_of(polygons: &[Vec<Point3<f64>>]) -> Result<Self, SurfaceError> {
        let origin = polygons.iter().flatten().next().copied().unwrap_or_default();
        let sides =
            polygons.iter().flat_map(|points| points.iter().zip(points.iter().cycle().skip(1)));
        let normal = sides.map(|(a, b)| (a - origin).cross(&(b - origin))).sum();
        let placement = Placement::new(origin, normal, Vector3::x());
        let placement = placement.or(Err(SurfaceError::Undefined("the face spans no plane")))?;
        Ok(Self::Analytic(AnalyticSurface::Plane { placement }))
    }

    /// The loop of curves round the whole surface. A sphere or torus has none.
    pub fn border(&self) -> Result<Option<Vec<NurbsCurve<3>>>, SurfaceError> {
        let Support::Spline(surface) = self.support(&[])?.0 else { return Ok(None) };
        let [(left, right), (bottom, top)] = Direction::BOTH.map(|way| surface.domain(way));
        Ok(Some(vec![
            surface.iso_curve(Direction::V, bottom)?,
            surface.iso_curve(Direction::U, right)?,
            surface.iso_curve(Direction::V, top)?.reversed(),
            surface.iso_curve(Direction::U, left)?.reversed(),
        ]))
    }

    /// The normal in the middle of a bounded surface, or at (0, 0) of an analytic one.
    pub fn middle_normal(&self) -> Result<Option<Vector3<f64>>, SurfaceError> {
        let (support, opposite) = self.support(&[])?;
        let normal = match support {
            Support::Analytic(surface) => Some(surface.normal_near(&surface.point(0.0, 0.0))),
            Support::Spline(surface) => {
                let [u, v] =
                    Direction::BOTH.map(|way| surface.domain(way)).map(|(a, b)| a.midpoint(b));
                surface.normal(u, v)
            }
        };
        Ok(normal.map(|normal| if opposite { -normal } else { normal }))
    }

    /// Whether the surface is of finite size.
    pub fn is_bounded(&self) -> bool {
        match self {
            Self::Analytic(surface) => {
                matches!(surface, AnalyticSurface::Sphere { .. } | AnalyticSurface::Torus { .. })
            }
            Self::Spline(_) | Self::Trimmed { .. } => true,
            Self::Extrusion { .. } => false,
            Self::Revolution { profile, .. } => matches!(profile.whole(), Ok(Some(_))),
            Self::Offset { basis, .. } => basis.is_bounded(),
        }
    }

    /// The curve in space that a curve of the (u, v) plane stands for, within an estimated 1e-7 of
    /// its size.
    pub fn curve_along(&self, pcurve: &NurbsCurve<2>) -> Result<NurbsCurve<3>, SurfaceError> {
        if let Self::Spline(surface) = self {
            return surface.curve_along(pcurve);
        }
        let pcurves = [pcurve];
        let places = probes(&pcurves).map(|at| self.point(at.x, at.y));
        let bounds = places.collect::<Result<Bounds<3>, _>>()?;
        if bounds.diagonal() == 0.0 {
            return Ok(NurbsCurve::line(bounds.low, bounds.high)?);
        }
        let point = |t| {
            let at = pcurve.point(t);
            Ok((1.0, vec![self.point(at.x, at.y)?]))
        };
        let stations = Stations::like(pcurve.knots(), 0).with_probes(PROBES);
        Ok(fit_curves(stations, FITTED * bounds.diagonal() + bounds.accuracy(), point)?.remove(0))
    }

    fn point(&self, u: f64, v: f64) -> Result<Point3<f64>, SurfaceError> {
        Ok(match self {
            Self::Analytic(surface) => surface.point(u, v),
            Self::Spline(surface) => surface.point(u, v),
            Self::Extrusion { profile, step } => profile.point(u) + step * v,
            Self::Revolution { profile, axis } => axis.rotation(u) * profile.point(v),
            Self::Offset { basis, distance } => {
                let point = basis.point(u, v)?;
                let normal = match &**basis {
                    Self::Analytic(surface) => Some(surface.normal_near(&point)),
                    Self::Spline(surface) => surface.normal(u, v),
                    _ => None,
                };
                point + normal.ok_or(SurfaceError::NoNormal { point })? * *distance
            }
            Self::Trimmed { basis, .. } => basis.point(u, v)?,
        })
    }

    /// The support, and whether its normal is opposite to this surface's.
    fn support(&self, boundary: &[&NurbsCurve<3>]) -> Result<(Support, bool), SurfaceError> {
        let spline = |surface| Ok((Support::Spline(surface), false));
        match self {
            Self::Analytic(surface) => {
                let (surface, opposite) = revolved::nearer_sheet(*surface, probes(boundary))?;
                Ok((Support::Analytic(surface), opposite))
            }
            Self::Spline(surface) => spline(surface.clone()),
            Self::Extrusion { profile, step } => spline(extrusion(profile, step, boundary)?),
            Self::Revolution { profile, axis } => {
                let radius = |point: &Point3<f64>| axis.resolve(point).1.norm();
                let farthest = probes(boundary).max_by(|a, b| radius(a).total_cmp(&radius(b)));
                let equivalent = farthest.map(|near| revolved::analytic(profile, *axis, &near));
                let Some((surface, opposite)) = equivalent.transpose()?.flatten() else {
                    let profile = profile_for(profile, *axis, boundary)?;
                    return spline(NurbsSurface::revolution(&profile, *axis, TAU)?);
                };
                if let AnalyticSurface::Sphere { .. } = surface {
                    // Its normal points outward if it is made by the half of the circle that rises.
                    let half = profile_for(profile, *axis, boundary)?;
                    let falls = (half.end() - half.start()).dot(&axis.direction()) < 0.0;
                    return Ok((Support::Analytic(surface), falls));
                }
                let (support, turned) = Self::Analytic(surface).support(boundary)?;
                Ok((support, opposite != turned))
            }
            Self::Offset { basis, distance } if *distance == 0.0 => basis.support(boundary),
            Self::Offset { basis, distance } => {
                let (support, opposite) = basis.support(boundary)?;
                let distance = if opposite { -distance } else { *distance };
                let support = match support {
                    Support::Analytic(surface) => {
                        Support::Analytic(revolved::offset(surface, distance)?.ok_or(
                            SurfaceError::Undefined("the offset passes the surface's centre"),
                        )?)
                    }
                    Support::Spline(surface) => Support::Spline(offset(&surface, distance)?),
                };
                Ok((support, opposite))
            }
            Self::Trimmed { basis, ends, forward } if boundary.is_empty() => {
                spline(basis.patch(*ends, *forward)?)
            }
            Self::Trimmed { basis, forward: [in_u, in_v], .. } => {
                let (support, opposite) = basis.support(boundary)?;
                Ok((support, opposite == (in_u == in_v)))
            }
        }
    }

    /// The part between two values of each parameter, which run from the first to the second.
    fn patch(
        &self,
        [u, v]: [[f64; 2]; 2],
        forward: [bool; 2],
    ) -> Result<NurbsSurface, SurfaceError> {
        match self {
            Self::Analytic(surface) => match revolved::profile(surface)? {
                Some((profile, axis)) => Self::Revolution { profile, axis }.patch([u, v], forward),
                None => {
                    let corners = v.iter().flat_map(|&v| u.map(|u| surface.point(u, v)));
                    NurbsSurface::bezier(2, corners.collect())
                }
            },
            Self::Spline(surface) => {
                strip(&strip(surface, Direction::U, u, forward[0])?, Direction::V, v, forward[1])
            }
            Self::Extrusion { profile, step } => {
                extruded(&profile.segment(u, forward[0])?, step, v)
            }
            Self::Revolution { profile, axis } => {
                let profile = profile.segment(v, forward[1])?.rotated(*axis, u[0])?;
                NurbsSurface::revolution(&profile, *axis, sweep(u, forward[0]))
            }
            Self::Offset { basis, distance } => {
                let distance = if forward[0] == forward[1] { *distance } else { -distance };
                offset(&basis.patch([u, v], forward)?, distance)
            }
            Self::Trimmed { basis, .. } => basis.patch([u, v], forward),
        }
    }
}
