//! The units of a representation's coordinates, and the points and placements given in them.

use std::f64::consts::PI;

use batten_surfaces::{Axis, Placement};
use nalgebra::{Affine3, Matrix3, Point3, Vector3};

use super::syntax::{Entity, Fields};
use crate::cad::Reading;
use crate::error::Result;

/// A degree is often written to few digits. A unit within this share of it is one.
const ROUNDED_DEGREE: f64 = 1e-3;

/// The SI prefixes, with their powers of ten.
const PREFIXES: [(&str, i32); 16] = [
    ("EXA", 18),
    ("PETA", 15),
    ("TERA", 12),
    ("GIGA", 9),
    ("MEGA", 6),
    ("KILO", 3),
    ("HECTO", 2),
    ("DECA", 1),
    ("DECI", -1),
    ("CENTI", -2),
    ("MILLI", -3),
    ("MICRO", -6),
    ("NANO", -9),
    ("PICO", -12),
    ("FEMTO", -15),
    ("ATTO", -18),
];

/// Decodes geometry into the units asked for, and angles into radians.
#[derive(Clone, Copy)]
pub(super) struct Space<'a> {
    pub reading: &'a Reading<'a>,
    /// The unit of length in millimetres, if the file states one.
    pub millimetres: Option<f64>,
    /// What a length in the file is multiplied by.
    pub length: f64,
    /// What an angle in the file is multiplied by.
    pub angle: f64,
    /// The distance within which the file's author took points for the same, converted.
    pub uncertainty: Option<f64>,
}

impl<'a> Space<'a> {
    /// Millimetres and radians, which is what a file means if it does not say.
    pub fn unstated(reading: &'a Reading<'a>) -> Self {
        let length = reading.options.units.millimetres().recip();
        Self { reading, millimetres: None, length, angle: 1.0, uncertainty: None }
    }

    /// The space of a representation context.
    pub fn of(context: &Entity, reading: &'a Reading<'a>) -> Result<Self> {
        let (mut space, asked) = (Self::unstated(reading), reading.options.units.millimetres());
        let assigned = |keyword| match context.is(keyword) {
            true => context.fields(keyword, 2).each(Fields::entity),
            false => Ok(Vec::new()),
        };
        for unit in assigned("GLOBAL_UNIT_ASSIGNED_CONTEXT")? {
            match size(&unit)? {
                Size::Millimetres(size) => {
                    (space.millimetres, space.length) = (Some(size), size / asked)
                }
                Size::Radians(size) if (size.to_degrees() - 1.0).abs() < ROUNDED_DEGREE => {
                    space.angle = PI / 180.0;
                }
                Size::Radians(size) => space.angle = size,
                Size::Other => {}
            }
        }
        // It is only advice, so one that cannot be read is as none.
        let stated = assigned("GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT").unwrap_or_default();
        space.uncertainty = stated.iter().find_map(|uncertainty| match measure(uncertainty) {
            Ok(Size::Millimetres(size)) => Some(size / asked),
            _ => None,
        });
        Ok(space)
    }

    /// The (u, v) plane of a surface, whose coordinates are no lengths.
    pub fn of_parameters(self) -> Self {
        Self { length: 1.0, ..self }
    }

    pub fn length(&self, fields: &mut Fields) -> Result<f64> {
        Ok(fields.number()? * self.length)
    }

    /// A list of one to three coordinates.
    pub fn coordinates(&self, fields: &mut Fields) -> Result<Point3<f64>> {
        Ok((components(fields)? * self.length).into())
    }

    pub fn point(&self, point: &Entity) -> Result<Point3<f64>> {
        match point.kind() {
            "CARTESIAN_POINT" => self.coordinates(&mut point.fields("CARTESIAN_POINT", 1)),
            "POINT_ON_CURVE" => {
                let mut fields = point.fields("POINT_ON_CURVE", 1);
                let curve = self.curve(&fields.entity()?)?;
                Ok(curve.point(fields.number()? * self.unit_along(&curve)))
            }
            _ => Err(point.unknown("point")),
        }
    }

    /// A `VECTOR`, as a length.
    pub fn vector(&self, vector: Entity) -> Result<Vector3<f64>> {
        let vector = vector.of_kind("VECTOR")?;
        let mut fields = vector.fields("VECTOR", 1);
        Ok(direction(&mut fields)? * self.length(&mut fields)?)
    }

    /// Any of the placements. Axes that are left out, or have no length, are the coordinate axes.
    pub fn placement(&self, placement: &Entity) -> Result<Placement> {
        let mut fields = placement.fields(placement.kind(), 2);
        let mut axis = |default| -> Result<_> {
            let given = fields.optional(|fields| ratios(&fields.entity()?))?;
            Ok(given.and_then(|axis| axis.try_normalize(0.0)).unwrap_or(default))
        };
        let (z, x) = match placement.kind() {
            "AXIS2_PLACEMENT_3D" | "AXIS1_PLACEMENT" => {
                (axis(Vector3::z())?, axis(Vector3::zeros())?)
            }
            "AXIS2_PLACEMENT_2D" => (Vector3::z(), axis(Vector3::x())?),
            _ => return Err(placement.unknown("placement")),
        };
        let x = [x, Vector3::x()].into_iter().find(|x| x.cross(&z) != Vector3::zeros());
        let origin = self.point(&placement.fields("PLACEMENT", 1).entity()?)?;
        Placement::new(origin, z, x.unwrap_or(Vector3::y()))
            .map_err(|error| placement.locate(error))
    }

    pub fn axis(&self, placement: &Entity) -> Result<Axis> {
        let placement = self.placement(placement)?;
        Ok(Axis::new(placement.origin(), placement.z())?)
    }

    /// The map from the coordinate axes to a placement, or that of a transformation operator,
    /// which may scale and mirror too.
    pub fn map(&self, target: &Entity) -> Result<Affine3<f64>> {
        const OPERATOR: &str = "CARTESIAN_TRANSFORMATION_OPERATOR";
        if !target.is("CARTESIAN_TRANSFORMATION_OPERATOR_3D") {
            return Ok(self.placement(target)?.to_affine());
        }
        // Its two supertypes have three names between them, of which programs write one to three.
        let mut fields = target.fields(OPERATOR, 0);
        let names = if target.is(OPERATOR) { 0 } else { fields.values().len().saturating_sub(5) };
        let (x, y) = (fields.skip(names).optional(direction)?, fields.optional(direction)?);
        let (origin, scale) = (self.point(&fields.entity()?)?, fields.optional(Fields::number)?);
        let z =
            target.fields("CARTESIAN_TRANSFORMATION_OPERATOR_3D", names + 4).optional(direction)?;
        let frame = Placement::new(origin, z.unwrap_or(Vector3::z()), x.unwrap_or(Vector3::x()));
        let frame = frame.map_err(|error| target.locate(error))?;
        let y = if y.is_some_and(|y| y.dot(&frame.y()) < 0.0) { -frame.y() } else { frame.y() };
        let linear = Matrix3::from_columns(&[frame.x(), y, frame.z()]) * scale.unwrap_or(1.0);
        Ok(Affine3::from_matrix_unchecked(
            linear.to_homogeneous().append_translation(&origin.coords),
        ))
    }
}

/// A list of one to three numbers; those that are missing are 0.
pub(super) fn components(fields: &mut Fields) -> Result<Vector3<f64>> {
    let mut list = fields.list()?;
    let mut vector = Vector3::zeros();
    for k in 0..list.values().len().clamp(1, 3) {
        vector[k] = list.number()?;
    }
    Ok(vector)
}

fn ratios(direction: &Entity) -> Result<Vector3<f64>> {
    match direction.kind() {
        "DIRECTION" => components(&mut direction.fields("DIRECTION", 1)),
        _ => Err(direction.unknown("direction")),
    }
}

/// The unit vector of the `DIRECTION` that comes next.
pub(super) fn direction(fields: &mut Fields) -> Result<Vector3<f64>> {
    let direction = fields.entity()?;
    ratios(&direction)?
        .try_normalize(0.0)
        .ok_or_else(|| direction.fault("the direction has no length"))
}

#[derive(Clone, Copy)]
enum Size {
    Millimetres(f64),
    Radians(f64),
    Other,
}

fn size(unit: &Entity) -> Result<Size> {
    if unit.is("CONVERSION_BASED_UNIT") {
        return measure(&unit.fields("CONVERSION_BASED_UNIT", 1).skip(1).entity()?);
    } else if !unit.is("SI_UNIT") {
        return Ok(Size::Other);
    }
    let mut fields = unit.fields("SI_UNIT", 1);
    let power = match fields.optional(Fields::enumeration)? {
        Some(prefix) => PREFIXES.iter().find(|row| row.0 == prefix).map(|row| row.1),
        None => Some(0),
    };
    let power = power.ok_or_else(|| unit.fault("the unit's prefix is none of the SI's"))?;
    Ok(match fields.enumeration()? {
        "METRE" | "METER" => Size::Millimetres(10f64.powi(power + 3)),
        "RADIAN" => Size::Radians(10f64.powi(power)),
        _ => Size::Other,
    })
}

/// The size of a `MEASURE_WITH_UNIT`, which must be positive.
fn measure(measure: &Entity) -> Result<Size> {
    let mut fields = measure.fields("MEASURE_WITH_UNIT", 0);
    let value = fields.number()?;
    match size(&fields.entity()?)? {
        Size::Millimetres(size) | Size::Radians(size)
            if !(value * size).is_normal() || value < 0.0 =>
        {
            Err(measure.fault(format!("a unit cannot have the size {value:?}")))
        }
        Size::Millimetres(size) => Ok(Size::Millimetres(value * size)),
        Size::Radians(size) => Ok(Size::Radians(value * size)),
        Size::Other => Ok(Size::Other),
    }
}
