//! Points and their arithmetic.

use std::any::TypeId;
use std::fmt;

use nalgebra::Vector3;
use rhai::{Array, Dynamic, Engine, INT};

use super::numbers;
use crate::binding::Argument;
use crate::fault::{Result, RhaiResult, fail};

/// A point or a vector. An array of numbers serves as one everywhere, but for `+` between two
/// arrays, which joins them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Point(pub Vector3<f64>);

impl Point {
    pub fn new(coordinates: Vector3<f64>) -> Result<Self> {
        if !coordinates.iter().all(|coordinate| coordinate.is_finite()) {
            fail!("the point {} is not finite", Self(coordinates));
        }
        Ok(Self(coordinates))
    }
}

impl fmt::Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "[{}, {}, {}]", self.0.x, self.0.y, self.0.z)
    }
}

pub(super) fn register(engine: &mut Engine) {
    let (point, array) = (TypeId::of::<Point>(), TypeId::of::<Array>());
    let (vector, number) = (Vector3::<f64>::from_value, f64::from_value);
    engine
        .register_type_with_name::<Point>("point")
        .register_fn("to_string", |point: &mut Point| point.to_string())
        .register_fn("to_debug", |point: &mut Point| point.to_string())
        .register_indexer_get(|point: &mut Point, index: INT| -> RhaiResult<f64> {
            match usize::try_from(index).ok().and_then(|index| point.0.get(index)) {
                Some(coordinate) => Ok(*coordinate),
                None => fail!("a point has the coordinates 0, 1 and 2, but not {index}"),
            }
        });
    for (axis, name) in ["x", "y", "z"].into_iter().enumerate() {
        engine.register_get(name, move |point: &mut Point| point.0[axis]);
        engine.register_get(name, move |array: &mut Array| -> RhaiResult<f64> {
            Ok(vector(&array.clone().into())?[axis])
        });
        engine.register_set(name, move |point: &mut Point, value: Dynamic| -> RhaiResult<()> {
            point.0[axis] = number(&value)?;
            Ok(())
        });
    }
    for kinds in [[point, point], [point, array], [array, point]] {
        operator(engine, "+", &kinds, move |x| Ok(vector(x[0])? + vector(x[1])?));
        operator(engine, "-", &kinds, move |x| Ok(vector(x[0])? - vector(x[1])?));
        engine.register_raw_fn("==", kinds, move |_, x| Ok(vector(x[0])? == vector(x[1])?));
        engine.register_raw_fn("!=", kinds, move |_, x| Ok(vector(x[0])? != vector(x[1])?));
    }
    operator(engine, "-", &[array, array], move |x| Ok(vector(x[0])? - vector(x[1])?));
    for kind in [point, array] {
        operator(engine, "-", &[kind], move |x| Ok(-vector(x[0])?));
        for factor in numbers::kinds() {
            operator(engine, "*", &[kind, factor], move |x| Ok(vector(x[0])? * number(x[1])?));
            operator(engine, "*", &[factor, kind], move |x| Ok(number(x[0])? * vector(x[1])?));
            operator(engine, "/", &[kind, factor], move |x| Ok(vector(x[0])? / number(x[1])?));
        }
    }
}

fn operator(
    engine: &mut Engine,
    name: &str,
    kinds: &[TypeId],
    apply: impl Fn(&[&mut Dynamic]) -> Result<Vector3<f64>> + Send + Sync + 'static,
) {
    engine.register_raw_fn(name, kinds, move |_, operands| Ok(Point::new(apply(operands)?)?));
}
