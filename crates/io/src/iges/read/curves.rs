//! Curves, each with the parameter that IGES gives it, since surfaces are built on that.

use std::f64::consts::TAU;

use batten_curves::{Bounds, NurbsCurve};
use batten_surfaces::Placement;
use batten_surfaces::kernel::BasisCurve;
use nalgebra::{Affine3, Point3, Vector2, Vector3};

use super::entity::{Entity, Fields};
use super::{conic, splines, trimmed};
use crate::error::{FileError, Result, malformed};
use crate::iges::kinds::*;

/// The pieces of a composite curve may miss each other by this share of its size.
const JOINT_GAP: f64 = 1e-3;
/// Axes whose lengths or directions are off by this share are so by rounding.
const SAME_AXES: f64 = 1e-9;

/// The part of a curve between two rising parameters.
pub(super) struct Curve {
    pub basis: BasisCurve,
    pub range: [f64; 2],
}

impl Curve {
    pub fn whole(curve: NurbsCurve<3>) -> Self {
        Self { range: curve.domain().into(), basis: BasisCurve::Spline(curve) }
    }

    /// A curve that is not composite, or the pieces of one joined, with their parameters end to end.
    pub fn read(entity: &Entity, outer: &Affine3<f64>) -> Result<Self> {
        let pieces = match <[Self; 1]>::try_from(Self::pieces(entity, outer)?) {
            Ok([only]) => return Ok(only),
            Err(pieces) => pieces,
        };
        let joined = || {
            let as_long =
                |piece: &Self| Ok(piece.nurbs()?.with_domain(piece.range[0], piece.range[1])?);
            let curves = pieces.iter().map(as_long).collect::<Result<Vec<_>>>()?;
            let size = Bounds::of(curves.iter().flat_map(NurbsCurve::points)).diagonal();
            let joined = NurbsCurve::join(&curves, JOINT_GAP * size)?;
            let (from, to) = joined.domain();
            Ok(Self::whole(joined.with_domain(0.0, to - from)?))
        };
        joined().map_err(|error: FileError| error.at(entity.place()))
    }

    /// The pieces of a composite curve, or any other as one piece.
    pub fn pieces(entity: &Entity, outer: &Affine3<f64>) -> Result<Vec<Self>> {
        let map = &entity.within(outer)?;
        entity.file.reading.spend(1, 2)?;
        entity.read(|fields| {
            Ok(vec![match entity.kind {
                COMPOSITE_CURVE => {
                    let pieces = fields.list(Fields::entity)?.into_iter();
                    let curves = pieces.filter(|piece| !matches!(piece.kind, POINT | 132));
                    let lists = curves.map(|piece| Self::pieces(&piece, map));
                    return Ok(lists.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect());
                }
                CURVE_ON_SURFACE | BOUNDARY => {
                    return Ok(trimmed::in_space(entity, outer)?
                        .into_iter()
                        .map(Self::whole)
                        .collect());
                }
                LINE => {
                    let [start, end] = [map * fields.point()?, map * fields.point()?];
                    Self {
                        basis: BasisCurve::Line { origin: start, step: end - start },
                        range: [0.0, 1.0],
                    }
                }
                ARC => arc(fields, map)?,
                CONIC => conic::read(fields, entity.form, map)?,
                POINT_LIST => polyline(entity, fields, map)?,
                POLYNOMIAL_CURVE => splines::polynomial_curve(entity, fields, map)?,
                SPLINE_CURVE => splines::curve(entity, fields, map)?,
                OFFSET_CURVE => offset(fields, map)?,
                _ => return Err(entity.unknown("curve")),
            }])
        })
    }

    /// As [`Self::pieces`], in space.
    pub fn nurbs_pieces(entity: &Entity, outer: &Affine3<f64>) -> Result<Vec<NurbsCurve<3>>> {
        let curves = Self::pieces(entity, outer)?.iter().map(Self::nurbs).collect::<Result<_>>();
        curves.map_err(|error| error.at(entity.place()))
    }

    pub fn trimmed(&self) -> BasisCurve {
        BasisCurve::Trimmed { basis: Box::new(self.basis.clone()), ends: self.range, forward: true }
    }

    pub fn nurbs(&self) -> Result<NurbsCurve<3>> {
        self.trimmed().whole()?.ok_or_else(|| FileError::malformed("the curve has no ends"))
    }

    /// The point at a share of the range.
    pub fn at_share(&self, share: f64) -> Point3<f64> {
        self.basis.point(self.range[0] + share * (self.range[1] - self.range[0]))
    }
}

/// The image of a frame in a plane of constant z, and by how much lengths along its axes grow.
pub(super) fn frame(
    map: &Affine3<f64>,
    origin: Point3<f64>,
    axes: [Vector2<f64>; 2],
) -> Result<(Placement, [f64; 2])> {
    let [x, y] = axes.map(|axis| map * axis.push(0.0));
    let [along_x, along_y] = [x.norm(), y.norm()];
    if x.dot(&y).abs() > SAME_AXES * along_x * along_y {
        malformed!("its transformation skews it");
    }
    let is_even = (along_x - along_y).abs() <= SAME_AXES * along_x;
    Ok((
        Placement::new(map * origin, x.cross(&y), x)?,
        [along_x, if is_even { along_x } else { along_y }],
    ))
}

/// The rising angles from one direction anticlockwise to another; a full turn if they are the same.
pub(super) fn angles(start: Vector2<f64>, end: Vector2<f64>) -> [f64; 2] {
    let from = start.y.atan2(start.x).rem_euclid(TAU);
    let sweep = start.perp(&end).atan2(start.dot(&end)).rem_euclid(TAU);
    [from, from + if sweep > SAME_AXES { sweep } else { TAU }]
}

fn arc(fields: &mut Fields, map: &Affine3<f64>) -> Result<Curve> {
    let [z, x, y] = fields.numbers()?;
    let [start, end] =
        [fields.numbers()?, fields.numbers()?].map(|end| Vector2::from(end) - Vector2::new(x, y));
    let (placement, scales) = frame(map, Point3::new(x, y, z), [Vector2::x(), Vector2::y()])?;
    let radii = scales.map(|scale| scale * start.norm());
    Ok(Curve { basis: BasisCurve::Ellipse { placement, radii }, range: angles(start, end) })
}

fn polyline(entity: &Entity, fields: &mut Fields, map: &Affine3<f64>) -> Result<Curve> {
    const CLOSED: i64 = 63;
    let (layout, count) = (fields.count()?, fields.count()?);
    entity.file.reading.spend(1, count)?;
    let level = (layout == 1).then(|| fields.number()).transpose()?;
    let point = |fields: &mut Fields| {
        let [x, y] = fields.numbers()?;
        let point = Point3::new(x, y, level.map_or_else(|| fields.number(), Ok)?);
        // The third layout has a vector at each point.
        fields.skip(if layout == 3 { 3 } else { 0 });
        Ok(map * point)
    };
    let mut points = fields.repeat(count, point)?;
    points.extend(points.first().copied().filter(|_| entity.form == CLOSED));
    points.dedup();
    Ok(Curve::whole(NurbsCurve::polyline(&points)?.with_domain(0.0, (points.len() - 1) as f64)?))
}

fn offset(fields: &mut Fields, map: &Affine3<f64>) -> Result<Curve> {
    const UNIFORM: usize = 1;
    let Curve { basis, range } = Curve::read(&fields.entity()?, &Affine3::identity())?;
    if fields.count()? != UNIFORM {
        return Err(FileError::unsupported("an offset whose distance varies is not read"));
    }
    fields.skip(3);
    let ([distance, ..], normal): ([f64; 4], Vector3<f64>) = (fields.numbers()?, fields.vector()?);
    let stated: [f64; 2] = fields.numbers()?;
    // The stated range counts only where it lies within the curve's own.
    let is_part = range[0] <= stated[0] && stated[0] < stated[1] && stated[1] <= range[1];
    let part = Curve { basis, range: if is_part { stated } else { range } };
    let offset = BasisCurve::Spline(part.nurbs()?).offset(distance, normal)?;
    let offset = offset.whole()?.ok_or_else(|| FileError::malformed("the curve has no ends"))?;
    Ok(Curve::whole(offset.mapped(|point| map * point)?.with_domain(part.range[0], part.range[1])?))
}
