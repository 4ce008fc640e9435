//! Moving, turning and scaling anything that has a place.

use batten_surfaces::{Axis, SurfaceError, Transform};
use nalgebra::{Affine3, Point3, Vector3};
use rhai::{Array, Dynamic};

use crate::binding::{Argument, Call, Library, Options, Returned, expected};
use crate::fault::Result;
use crate::shape::Shape;

pub(super) fn add(library: &mut Library) {
    library.add("axis(origin, direction)", |origin: Point3<f64>, direction: Vector3<f64>| {
        Axis::new(origin, direction).map(Dynamic::from)
    });
    library.add("translated(shape, offset)", |shape: Placed, offset: Vector3<f64>| {
        shape.translated(offset)
    });
    library.add(
        "rotated(shape, axis, angle)",
        |call: &Call, shape: Placed, axis: Axis, angle: f64| shape.rotated(axis, call.angle(angle)),
    );
    library.add("scaled(shape, factor)", |shape: Placed, factor: f64| shape.scaled(factor));
    library.add("stretched(shape, factors)", |shape: Placed, factors: Vector3<f64>| {
        shape.stretched(factors)
    });
    library.add("mirrored(shape, axis)", |shape: Placed, axis: Axis| shape.mirrored(axis));
}

/// An axis, a map of its origin and direction, or the direction of one through the origin.
impl Argument for Axis {
    fn from_value(value: &Dynamic) -> Result<Self> {
        if let Some(axis) = value.read_lock::<Self>() {
            return Ok(*axis);
        }
        if let Ok(fields) = Options::from_value(value)
            && let (Some(origin), Some(direction)) =
                (fields.get("origin")?, fields.get("direction")?)
        {
            return Ok(Self::new(origin, direction)?);
        }
        let direction =
            Vector3::from_value(value).map_err(|_| expected("an axis, such as Z", value));
        Ok(Self::new(Point3::origin(), direction?)?)
    }
}

enum Placed {
    Point(Point3<f64>),
    Shape(Shape),
    Several(Vec<Self>),
}

impl Argument for Placed {
    fn from_value(value: &Dynamic) -> Result<Self> {
        let is_number = |element: &Dynamic| element.is_int() || element.is_float();
        if value.read_lock::<Array>().is_some_and(|array| !array.iter().any(is_number)) {
            return Vec::from_value(value).map(Self::Several);
        }
        (Shape::from_value(value).map(Self::Shape))
            .or_else(|_| Point3::from_value(value).map(Self::Point))
            .map_err(|_| expected("a shape, a point or an array of them", value))
    }
}

impl Returned for Placed {
    fn into_value(self, call: &Call) -> Result<Dynamic> {
        match self {
            Self::Point(point) => point.into_value(call),
            Self::Shape(shape) => shape.into_value(call),
            Self::Several(several) => several.into_value(call),
        }
    }
}

impl Transform for Placed {
    fn transformed(&self, map: &Affine3<f64>) -> Result<Self, SurfaceError> {
        let shape = match self {
            Self::Point(point) => return Ok(Self::Point(map * point)),
            Self::Several(several) => {
                let each = several.iter().map(|one| one.transformed(map));
                return each.collect::<Result<_, _>>().map(Self::Several);
            }
            Self::Shape(shape) => shape,
        };
        Ok(Self::Shape(match shape {
            Shape::Curve(curve) => curve.transformed(map)?.into(),
            Shape::Surface(surface) => surface.transformed(map)?.into(),
            Shape::Face(face) => face.transformed(map)?.into(),
            Shape::Shell(shell) => shell.transformed(map)?.into(),
            Shape::Model(model) => model.transformed(map)?.into(),
            Shape::Mesh(mesh) => (mesh.transformed(map))
                .map_err(|_| SurfaceError::Undefined("the mesh would not be finite"))?
                .into(),
        }))
    }
}
