//! Arithmetic in which whole and real numbers mix, `1/2` is a half, and no result is NaN.

use std::any::TypeId;

use rhai::{Dynamic, Engine, FLOAT, INT};

use crate::binding::Argument;
use crate::fault::{Result, RhaiResult, fail};

/// An operator's name, its result for whole numbers if that is whole, and for real ones.
type Operator = (&'static str, fn(INT, INT) -> Option<INT>, fn(f64, f64) -> f64);
type Unary = (&'static str, fn(f64) -> f64);
type Binary = (&'static str, fn(f64, f64) -> f64);

const OPERATORS: [Operator; 6] = [
    ("+", INT::checked_add, |a, b| a + b),
    ("-", INT::checked_sub, |a, b| a - b),
    ("*", INT::checked_mul, |a, b| a * b),
    ("/", |a, b| a.checked_div(b).filter(|quotient| quotient * b == a), |a, b| a / b),
    ("%", INT::checked_rem, |a, b| a % b),
    ("**", |a, b| a.checked_pow(b.try_into().ok()?), f64::powf),
];

const FUNCTIONS: [Unary; 19] = [
    ("sqrt", f64::sqrt),
    ("cbrt", f64::cbrt),
    ("exp", f64::exp),
    ("ln", f64::ln),
    ("log", f64::log10),
    ("sin", f64::sin),
    ("cos", f64::cos),
    ("tan", f64::tan),
    ("asin", f64::asin),
    ("acos", f64::acos),
    ("atan", f64::atan),
    ("sinh", f64::sinh),
    ("cosh", f64::cosh),
    ("tanh", f64::tanh),
    ("asinh", f64::asinh),
    ("acosh", f64::acosh),
    ("atanh", f64::atanh),
    ("to_radians", f64::to_radians),
    ("to_degrees", f64::to_degrees),
];

const FUNCTIONS_OF_TWO: [Binary; 4] =
    [("atan", f64::atan2), ("atan2", f64::atan2), ("hypot", f64::hypot), ("log", f64::log)];

/// These give whole numbers, fit for counts and indices.
const ROUNDINGS: [Unary; 3] =
    [("floor", f64::floor), ("ceiling", f64::ceil), ("round", f64::round)];

pub(super) fn names<'a>() -> impl Iterator<Item = &'a str> {
    let unary = FUNCTIONS.into_iter().chain(ROUNDINGS).map(|(name, _)| name);
    unary.chain(FUNCTIONS_OF_TWO.map(|(name, _)| name))
}

/// The two kinds of number.
pub(super) fn kinds() -> [TypeId; 2] {
    [TypeId::of::<INT>(), TypeId::of::<FLOAT>()]
}

/// Rhai takes the function whose types match exactly, so each is registered for every mix.
pub(super) fn register(engine: &mut Engine) {
    for a in kinds() {
        register_unary(engine, a);
        for b in kinds() {
            register_binary(engine, [a, b]);
        }
    }
    for name in ["^", "^="] {
        engine.register_fn(name, |_: INT, _: INT| -> RhaiResult { no_caret() });
        engine.register_fn(name, |_: FLOAT, _: Dynamic| -> RhaiResult { no_caret() });
        engine.register_fn(name, |_: INT, _: FLOAT| -> RhaiResult { no_caret() });
    }
    engine.register_get("degrees", |angle: &mut INT| (*angle as f64).to_radians());
    engine.register_get("degrees", |angle: &mut FLOAT| angle.to_radians());
}

fn register_unary(engine: &mut Engine, kind: TypeId) {
    for (name, function) in FUNCTIONS {
        engine.register_raw_fn(name, [kind], move |_, x| {
            Ok(finite(function(f64::from_value(x[0])?), || format!("{name}({})", x[0]))?)
        });
    }
    for (name, rounding) in ROUNDINGS {
        engine.register_raw_fn(name, [kind], move |_, x| {
            Ok(INT::from_value(&rounding(f64::from_value(x[0])?).into())?)
        });
    }
}

fn register_binary(engine: &mut Engine, kinds: [TypeId; 2]) {
    for operator in OPERATORS {
        engine.register_raw_fn(operator.0, kinds, move |_, x| Ok(apply(operator, x[0], x[1])?));
        engine.register_raw_fn(format!("{}=", operator.0), kinds, move |_, x| {
            *x[0] = apply(operator, x[0], x[1])?;
            Ok(())
        });
    }
    for (name, function) in FUNCTIONS_OF_TWO {
        engine.register_raw_fn(name, kinds, move |_, x| {
            let result = function(f64::from_value(x[0])?, f64::from_value(x[1])?);
            Ok(finite(result, || format!("{name}({}, {})", x[0], x[1]))?)
        });
    }
    let end = |value: &Dynamic| INT::from_value(value).map_err(|f| f.within("an end of a range"));
    engine.register_raw_fn("..", kinds, move |_, x| Ok(end(x[0])?..end(x[1])?));
    engine.register_raw_fn("..=", kinds, move |_, x| Ok(end(x[0])?..=end(x[1])?));
}

fn apply((name, whole, real): Operator, a: &Dynamic, b: &Dynamic) -> Result<Dynamic> {
    if let Some(result) = a.as_int().ok().zip(b.as_int().ok()).and_then(|(a, b)| whole(a, b)) {
        return Ok(result.into());
    }
    let result = real(f64::from_value(a)?, f64::from_value(b)?);
    finite(result, || format!("{a} {name} {b}")).map(Dynamic::from)
}

fn finite(result: f64, working: impl FnOnce() -> String) -> Result<f64> {
    match result {
        _ if result.is_finite() => Ok(result),
        _ if result.is_nan() => fail!("{} is not a number", working()),
        _ => fail!("{} is infinite", working()),
    }
}

fn no_caret() -> RhaiResult {
    fail!("`^` is not a power in Rhai; write `**`")
}
