//! From Rust's values to a script's.

use nalgebra::{Point3, Vector3};
use rhai::{Array, Dynamic, INT};

use super::Call;
use crate::fault::{Fault, Result, fail};
use crate::language::Point;
use crate::shape::Shape;

/// The operations that the smallest shape counts for, so that a runaway loop of shapes ends soon.
const SHAPE_COST: usize = 200;

/// What a bound function can give.
pub(crate) trait Returned {
    fn into_value(self, call: &Call) -> Result<Dynamic>;
}

/// A map for a script, as in `record!(call, point: p, distance: d)`.
macro_rules! record {
    ($call:expr, $($key:ident: $value:expr),* $(,)?) => {
        Ok::<_, $crate::fault::Fault>(rhai::Dynamic::from_map(rhai::Map::from([$(
            (stringify!($key).into(), $crate::binding::Returned::into_value($value, $call)?)
        ),*])))
    };
}
pub(crate) use record;

macro_rules! returned {
    ($($kind:ty: |$value:ident| $body:expr;)*) => {$(
        impl Returned for $kind {
            fn into_value(self, _: &Call) -> Result<Dynamic> {
                let $value = self;
                Ok(Dynamic::from($body))
            }
        }
    )*};
}

returned! {
    Dynamic: |value| value;
    (): |value| value;
    bool: |value| value;
    String: |value| value;
    INT: |value| value;
    u32: |count| INT::from(count);
    usize: |count| count as INT;
    f64: |real| if real.is_finite() { real } else { fail!("the result is not finite") };
    Vector3<f64>: |vector| Point::new(vector)?;
    Point3<f64>: |point| Point::new(point.coords)?;
}

impl<T: Into<Shape>> Returned for T {
    fn into_value(self, call: &Call) -> Result<Dynamic> {
        let shape = self.into();
        call.session.spend((SHAPE_COST + shape.point_count() / 4) as u64)?;
        call.session.hold(shape.handle(), shape.bytes())?;
        Ok(Dynamic::from(shape))
    }
}

impl<T: Returned, E: Into<Fault>> Returned for Result<T, E> {
    fn into_value(self, call: &Call) -> Result<Dynamic> {
        self.map_err(Into::into)?.into_value(call)
    }
}

/// A measure that does not exist, such as the normal of a straight line, is an error.
impl<T: Returned> Returned for Option<T> {
    fn into_value(self, call: &Call) -> Result<Dynamic> {
        match self {
            Some(value) => value.into_value(call),
            None => fail!("it is not defined there"),
        }
    }
}

impl<T: Returned> Returned for Vec<T> {
    fn into_value(self, call: &Call) -> Result<Dynamic> {
        call.session.allow_size(self.len())?;
        call.session.spend(self.len() as u64)?;
        let elements = self.into_iter().map(|element| element.into_value(call));
        elements.collect::<Result<Array>>().map(Dynamic::from)
    }
}

impl<T: Returned, const N: usize> Returned for [T; N] {
    fn into_value(self, call: &Call) -> Result<Dynamic> {
        Vec::from(self).into_value(call)
    }
}

impl<T: Returned> Returned for (T, T) {
    fn into_value(self, call: &Call) -> Result<Dynamic> {
        <[T; 2]>::from(self).into_value(call)
    }
}
