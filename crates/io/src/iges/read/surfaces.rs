//! Surfaces, each with the map from the parameters that IGES gives it to those of its basis.

use std::collections::hash_map::{Entry, HashMap};
use std::f64::consts::TAU;

use batten_curves::{Bounds, NurbsCurve};
use batten_surfaces::kernel::{BasisCurve, BasisSurface};
use batten_surfaces::{AnalyticSurface, Axis, Direction, NurbsSurface, Placement, ruled};
use nalgebra::{Affine3, Matrix2, Point2, Point3, Vector2, Vector3};

use super::curves::Curve;
use super::entity::{Entity, Fields};
use super::splines;
use crate::error::{FileError, Result, malformed};
use crate::iges::kinds::*;

/// A ruled surface that is no NURBS is fitted to this share of its size.
const FITTED: f64 = 1e-6;
/// Arcs whose angles differ by less than this are alike.
const SAME_SWEEP: f64 = 1e-7;

pub(super) struct Surface {
    pub basis: BasisSurface,
    /// The file's parameters go through this matrix, and are then moved by `shift`.
    matrix: Matrix2<f64>,
    shift: Vector2<f64>,
    /// The ranges of the basis's parameters that are the surface, if that is not all of it.
    ranges: Option<[[f64; 2]; 2]>,
}

impl Surface {
    fn of(basis: BasisSurface) -> Self {
        Self { basis, matrix: Matrix2::identity(), shift: Vector2::zeros(), ranges: None }
    }

    pub fn read(entity: &Entity, outer: &Affine3<f64>) -> Result<Self> {
        let map = &entity.within(outer)?;
        entity.file.reading.spend(1, 4)?;
        entity.read(|fields| match entity.kind {
            PLANE => plane(fields, map),
            POLYNOMIAL_SURFACE => Ok(Self::of(BasisSurface::Spline(splines::polynomial_surface(
                entity, fields, map,
            )?))),
            RULED_SURFACE => between_rails(fields, entity.form, map),
            REVOLUTION => revolution(fields, map),
            TABULATED_CYLINDER => extrusion(fields, map),
            SPLINE_SURFACE => {
                let (surface, ranges) = splines::surface(entity, fields, map)?;
                let is_whole =
                    ranges == Direction::BOTH.map(|way| <[f64; 2]>::from(surface.domain(way)));
                Ok(Self {
                    ranges: (!is_whole).then_some(ranges),
                    ..Self::of(BasisSurface::Spline(surface))
                })
            }
            OFFSET_SURFACE => offset(fields, map),
            PLANE_SURFACE | CYLINDER | CONE | SPHERE | TORUS => {
                analytic(entity.kind, entity.form, fields, map)
            }
            _ => Err(entity.unknown("surface")),
        })
    }

    /// Whether the basis has the normal that the file means.
    pub fn same_sense(&self) -> bool {
        self.matrix.determinant() > 0.0
    }

    /// All that the file means by the surface when no loop bounds it.
    pub fn whole(&self) -> BasisSurface {
        match self.ranges {
            Some(ends) => BasisSurface::Trimmed {
                basis: Box::new(self.basis.clone()),
                ends,
                forward: [true; 2],
            },
            None => self.basis.clone(),
        }
    }

    /// A curve in the file's parameters, in those of the basis.
    pub fn pcurve(&self, curve: &NurbsCurve<3>) -> Result<NurbsCurve<2>> {
        Ok(curve.mapped(|point| Point2::from(self.matrix * point.xy().coords + self.shift))?)
    }
}

/// By how much a map changes lengths.
fn scale_of(map: &Affine3<f64>) -> f64 {
    map.matrix().determinant().abs().cbrt()
}

fn plane(fields: &mut Fields, map: &Affine3<f64>) -> Result<Surface> {
    let (normal, height) = (fields.vector()?, fields.number()?);
    let origin = Point3::from(normal * (height / normal.norm_squared()));
    let placement = Placement::new(map * origin, map * normal, map * Vector3::x())?;
    Ok(Surface::of(BasisSurface::Analytic(AnalyticSurface::Plane { placement })))
}

/// In a file the angles of these are degrees.
fn analytic(kind: usize, form: i64, fields: &mut Fields, map: &Affine3<f64>) -> Result<Surface> {
    let triple = |entity: Entity, kind: usize, what: &str| match entity.kind == kind {
        true => Ok((entity.within(map)?, entity.read(|fields| fields.vector())?)),
        false => Err(entity.unknown(what)),
    };
    let direction = |fields: &mut Fields| -> Result<_> {
        let given = fields.pointer()?.map(|entity| triple(entity, DIRECTION, "direction"));
        Ok(given.transpose()?.map(|(map, direction)| map * direction))
    };
    let origin =
        triple(fields.entity()?, POINT, "point").map(|(map, at)| map * Point3::from(at))?;
    let (scale, degree, is_parametrised) = (scale_of(map), 1.0_f64.to_radians(), form == 1);
    let mut axis = if kind == SPHERE { None } else { direction(fields)? };
    let first = if kind == PLANE_SURFACE { 0.0 } else { scale * fields.number()? };
    let second = if matches!(kind, CONE | TORUS) { fields.number()? } else { 0.0 };
    if kind == SPHERE && is_parametrised {
        axis = direction(fields)?;
    }
    let reference = if is_parametrised { direction(fields)? } else { None };
    let placement =
        Placement::new(origin, axis.unwrap_or(map * Vector3::z()), reference.unwrap_or_default())?;
    let scaling = |u: f64, v: f64| Matrix2::new(u, 0.0, 0.0, v);
    let (surface, matrix) = match kind {
        CYLINDER => {
            (AnalyticSurface::Cylinder { placement, radius: first }, scaling(degree, scale))
        }
        CONE => (
            AnalyticSurface::Cone { placement, radius: first, half_angle: second * degree },
            scaling(degree, scale),
        ),
        SPHERE => (AnalyticSurface::Sphere { placement, radius: first }, scaling(degree, degree)),
        TORUS => (
            AnalyticSurface::Torus { placement, major_radius: first, minor_radius: scale * second },
            Matrix2::new(0.0, -degree, degree, 0.0),
        ),
        _ => (AnalyticSurface::Plane { placement }, scaling(scale, scale)),
    };
    Ok(Surface { matrix, ..Surface::of(BasisSurface::Analytic(surface)) })
}

/// In a file the first parameter is the profile's, and the second the angle.
fn revolution(fields: &mut Fields, map: &Affine3<f64>) -> Result<Surface> {
    let (line, profile) =
        (Curve::read(&fields.entity()?, map)?, Curve::read(&fields.entity()?, map)?);
    let [start, end] = [0.0, 1.0].map(|share| line.at_share(share));
    // In a mirror the turn goes the other way.
    let axis = Axis::new(start, (end - start) * map.matrix().determinant().signum())?;
    let angles = [fields.number()?, fields.optional()?.unwrap_or(TAU)];
    let angles = [angles[0], angles[1].min(angles[0] + TAU)];
    let basis = BasisSurface::Revolution { profile: profile.trimmed(), axis };
    let (matrix, ranges) = (Matrix2::new(0.0, 1.0, 1.0, 0.0), Some([angles, profile.range]));
    Ok(Surface { matrix, ranges, ..Surface::of(basis) })
}

/// In a file both parameters run from 0 to 1.
fn extrusion(fields: &mut Fields, map: &Affine3<f64>) -> Result<Surface> {
    let profile = Curve::read(&fields.entity()?, map)?;
    let (step, [from, to]) = (map * fields.point()? - profile.at_share(0.0), profile.range);
    Ok(Surface {
        basis: BasisSurface::Extrusion { profile: profile.trimmed(), step },
        matrix: Matrix2::new(to - from, 0.0, 0.0, 1.0),
        shift: Vector2::new(from, 0.0),
        ranges: Some([profile.range, [0.0, 1.0]]),
    })
}

/// The side is given by a direction that is near the normal in the middle of the surface.
fn offset(fields: &mut Fields, map: &Affine3<f64>) -> Result<Surface> {
    let (side, distance) = (map * fields.vector()?, scale_of(map) * fields.number()?);
    let surface = Surface::read(&fields.entity()?, map)?;
    let Some(normal) = surface.whole().middle_normal()? else {
        malformed!("the surface has no normal in its middle to offset it along");
    };
    let agrees =
        if side == Vector3::zeros() { surface.same_sense() } else { side.dot(&normal) >= 0.0 };
    let distance = if agrees { distance } else { -distance };
    Ok(Surface {
        basis: BasisSurface::Offset { basis: Box::new(surface.basis), distance },
        ..surface
    })
}

/// Straight lines join points at equal shares of the two rails: of their lengths in form 0, and
/// otherwise of their parameters.
fn between_rails(fields: &mut Fields, form: i64, map: &Affine3<f64>) -> Result<Surface> {
    let rails = [Curve::read(&fields.entity()?, map)?, Curve::read(&fields.entity()?, map)?];
    let (is_opposed, curves) = (fields.flag()?, [rails[0].nurbs()?, rails[1].nurbs()?]);
    let sweep = |rail: &Curve| match rail.basis {
        BasisCurve::Ellipse { radii: [a, b], .. } if a == b || form != 0 => {
            rail.range[1] - rail.range[0]
        }
        _ => f64::NAN,
    };
    let keeps_pace = |rail: &Curve| match &rail.basis {
        BasisCurve::Line { .. } => true,
        BasisCurve::Spline(curve) => form != 0 || curve.points().len() == 2,
        _ => false,
    };
    let surface = if rails.iter().all(keeps_pace)
        || (sweep(&rails[0]) - sweep(&rails[1])).abs() <= SAME_SWEEP
    {
        ruled(&curves[0], &if is_opposed { curves[1].reversed() } else { curves[1].clone() })?
            .transposed()
    } else {
        let (lengths, mut known) = (curves.each_ref().map(NurbsCurve::length), HashMap::new());
        let on_rail = |k: usize, share: f64| -> Result<_> {
            let by_length =
                || Ok(curves[k].point(curves[k].parameters_at_lengths(&[share * lengths[k]])?[0]));
            if form == 0 { by_length() } else { Ok(rails[k].at_share(share)) }
        };
        let point = |u: f64, v: f64| {
            let [start, end] = match known.entry(u.to_bits()) {
                Entry::Occupied(ends) => *ends.get(),
                Entry::Vacant(ends) => *ends
                    .insert([on_rail(0, u)?, on_rail(1, if is_opposed { 1.0 - u } else { u })?]),
            };
            Ok::<_, FileError>(start + (end - start) * v)
        };
        let size = Bounds::of(curves.iter().flat_map(NurbsCurve::points)).diagonal();
        NurbsSurface::try_from_function(point, (0.0, 1.0), (0.0, 1.0), FITTED * size)?
    };
    Ok(Surface::of(BasisSurface::Spline(surface)))
}
