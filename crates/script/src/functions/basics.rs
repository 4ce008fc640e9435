//! Parameters, sequences of numbers, and points.

use nalgebra::Vector3;
use rhai::Dynamic;

use crate::binding::{Argument, Call, Library, expected};
use crate::fault::{Fault, Result, fail};
use crate::{ErrorKind, Parameter, Value};

type Vector = Vector3<f64>;

pub(super) fn add(library: &mut Library) {
    library.add("parameter(name, default)", |call: &Call, name: String, default: Value| {
        parameter(call, name, default, None)
    });
    library.add(
        "parameter(name, default, least, greatest)",
        |call: &Call, name: String, default: Value, least: f64, greatest: f64| {
            parameter(call, name, default, Some((least, greatest)))
        },
    );
    library.add("linspace(from, to, count)", linspace);
    library.add("range(from, to, step)", range);
    library.add("lerp(a, b, t)", |a: f64, b: f64, t: f64| lerp(a, b, t));
    library.add("lerp(a, b, t)", |a: Vector, b: Vector, t: f64| a.lerp(&b, t));
    library.add("clamp(x, least, greatest)", |x: f64, least: f64, greatest: f64| {
        (least <= greatest).then(|| x.clamp(least, greatest))
    });
    library.add("point(array)", |point: Vector| point);
    library.add("point(x, y, z?)", |x: f64, y: f64, z: Option<f64>| {
        Vector::new(x, y, z.unwrap_or(0.0))
    });
    library.add("norm(vector)", |vector: Vector| vector.norm());
    library.add("normalised(vector)", |vector: Vector| vector.try_normalize(0.0));
    library.add("dot(a, b)", |a: Vector, b: Vector| a.dot(&b));
    library.add("cross(a, b)", |a: Vector, b: Vector| a.cross(&b));
}

impl Argument for Value {
    fn from_value(value: &Dynamic) -> Result<Self> {
        (value.as_int().map(Self::Whole).ok())
            .or_else(|| f64::from_value(value).map(Self::Real).ok())
            .or_else(|| value.as_bool().map(Self::Bool).ok())
            .or_else(|| String::from_value(value).map(Self::Text).ok())
            .ok_or_else(|| expected("a number, a string, true or false", value))
    }
}

fn parameter(
    call: &Call,
    name: String,
    default: Value,
    range: Option<(f64, f64)>,
) -> Result<Dynamic> {
    let setting = call.session.options.settings.iter().rfind(|(set, _)| *set == name);
    let mut parameter = Parameter::new(name, default, range)?;
    if let Some((_, text)) = setting {
        parameter = parameter.set(text).map_err(|why| Fault::Failed(ErrorKind::Setting, why))?;
    }
    let declared = &mut call.session.record().parameters;
    match declared.iter().find(|earlier| earlier.name() == parameter.name()) {
        None => declared.push(parameter.clone()),
        Some(earlier) if *earlier == parameter => {}
        Some(earlier) => fail!("`{}` is declared already, in another way", earlier.name()),
    }
    Ok(match parameter.value() {
        Value::Whole(value) => (*value).into(),
        Value::Real(value) => (*value).into(),
        Value::Bool(value) => (*value).into(),
        Value::Text(value) => value.into(),
    })
}

/// Exact at both ends.
fn lerp(a: f64, b: f64, t: f64) -> f64 {
    (1.0 - t) * a + t * b
}

fn linspace(call: &Call, from: f64, to: f64, count: usize) -> Result<Vec<f64>> {
    call.session.allow_size(count)?;
    if count < 2 {
        fail!("the count must be at least 2, for the two ends");
    }
    Ok((0..count).map(|i| lerp(from, to, i as f64 / (count - 1) as f64)).collect())
}

/// Rhai's own `range` takes three whole or three real numbers; this takes a mix.
fn range(call: &Call, from: f64, to: f64, step: f64) -> Result<Vec<f64>> {
    /// The share of a step within which a number counts as the end, which is left out.
    const NEAR_THE_END: f64 = 1e-9;

    if step == 0.0 {
        fail!("the step must not be 0");
    }
    let count = ((to - from) / step - NEAR_THE_END).ceil() as usize;
    call.session.allow_size(count)?;
    Ok((0..count).map(|i| from + i as f64 * step).collect())
}
