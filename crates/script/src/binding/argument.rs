//! From a script's values to Rust's.

use std::ops::{Range, RangeInclusive};

use batten_curves::Named;
use nalgebra::{Point2, Point3, Vector3};
use rhai::{Array, Dynamic, INT, ImmutableString};

use crate::fault::{Fault, Result, fail};
use crate::host::HostFunction;
use crate::language::Point;
use crate::shape::Shape;
use crate::spelling;

pub(crate) type Points = Vec<Point3<f64>>;

/// What a bound function can take.
pub(crate) trait Argument: Sized {
    fn from_value(value: &Dynamic) -> Result<Self>;
}

/// The fault of a value that is not of the kind named.
pub(crate) fn expected(kind: &str, value: &Dynamic) -> Fault {
    let found = if let Some(shape) = value.read_lock::<Shape>() {
        shape.kind().into()
    } else if let Some(array) = value.read_lock::<Array>() {
        format!("an array of {}", array.len())
    } else if let Some(text) = value.read_lock::<ImmutableString>() {
        format!("the string {:?}", text.chars().take(40).collect::<String>())
    } else if value.is_int() || value.is_float() || value.is_bool() {
        value.to_string()
    } else {
        match () {
            () if value.is_unit() => "nothing",
            () if value.is::<Point>() => "a point",
            () if value.is_map() => "a map",
            () if value.is_fnptr() || value.is::<HostFunction>() => "a function",
            () => value.type_name(),
        }
        .into()
    };
    Fault::Expected { kind: kind.into(), found }
}

/// The value that a string names, in any letter case and with `_` or a space for `-`.
pub(crate) fn choice<T: Clone>(value: &Dynamic, what: &str, choices: &[(&str, T)]) -> Result<T> {
    let name = String::from_value(value)?;
    let plain = name.to_lowercase().replace(['_', ' '], "-");
    match choices.iter().find(|(known, _)| *known == plain) {
        Some((_, chosen)) => Ok(chosen.clone()),
        None => {
            let known: Vec<_> = choices.iter().map(|(known, _)| *known).collect();
            Err(spelling::unknown(what, &name, &known).into())
        }
    }
}

/// One of the choices whose names the library has.
pub(crate) fn named<T: Named>(value: &Dynamic) -> Result<T> {
    let name = String::from_value(value)?;
    let known: Vec<_> = T::NAMES.iter().map(|known| known.name).collect();
    T::from_name(&name).ok_or_else(|| spelling::unknown(T::KIND, &name, &known).into())
}

impl Argument for Dynamic {
    fn from_value(value: &Dynamic) -> Result<Self> {
        Ok(value.flatten_clone())
    }
}

impl Argument for bool {
    fn from_value(value: &Dynamic) -> Result<Self> {
        value.as_bool().map_err(|_| expected("true or false", value))
    }
}

impl Argument for String {
    fn from_value(value: &Dynamic) -> Result<Self> {
        let text = value.read_lock::<ImmutableString>().map(|text| text.to_string());
        text.ok_or_else(|| expected("a string", value))
    }
}

impl Argument for f64 {
    fn from_value(value: &Dynamic) -> Result<Self> {
        match value.as_float().or_else(|_| value.as_int().map(|whole| whole as f64)) {
            Ok(real) if real.is_finite() => Ok(real),
            Ok(_) => Err(expected("a finite number", value)),
            Err(_) => Err(expected("a number", value)),
        }
    }
}

impl Argument for INT {
    fn from_value(value: &Dynamic) -> Result<Self> {
        let real = value.as_float().ok().filter(|x| x.fract() == 0.0 && x.abs() < INT::MAX as f64);
        let whole = value.as_int().ok().or(real.map(|real| real as INT));
        whole.ok_or_else(|| expected("a whole number", value))
    }
}

macro_rules! counts {
    ($($count:ty),*) => {$(
        impl Argument for $count {
            fn from_value(value: &Dynamic) -> Result<Self> {
                match INT::from_value(value)? {
                    ..0 => Err(expected("a whole number from 0 up", value)),
                    whole => whole.try_into().map_err(|_| expected("a smaller number", value)),
                }
            }
        }
    )*};
}

counts!(u32, usize);

impl Argument for Vector3<f64> {
    fn from_value(value: &Dynamic) -> Result<Self> {
        if let Some(point) = value.read_lock::<Point>() {
            return Ok(point.0);
        }
        let is_number = |element: &Dynamic| element.is_int() || element.is_float();
        let numbers = value.read_lock::<Array>().filter(|array| array.iter().all(is_number));
        let number = f64::from_value;
        match numbers.as_ref().map(|numbers| numbers.as_slice()) {
            Some([x, y]) => Ok(Self::new(number(x)?, number(y)?, 0.0)),
            Some([x, y, z]) => Ok(Self::new(number(x)?, number(y)?, number(z)?)),
            Some(numbers @ [_, _, _, _, ..]) if numbers.len() <= 6 => fail!(
                "expected a point, found {} numbers; `+` joins two arrays, but adds in \
                 `point(a) + b`",
                numbers.len()
            ),
            _ => Err(expected("a point", value)),
        }
    }
}

impl Argument for Point3<f64> {
    fn from_value(value: &Dynamic) -> Result<Self> {
        Vector3::from_value(value).map(Self::from)
    }
}

impl Argument for Point2<f64> {
    fn from_value(value: &Dynamic) -> Result<Self> {
        match Point3::from_value(value)? {
            point if point.z == 0.0 => Ok(point.xy()),
            point => fail!("expected a point in the xy plane, found one at z = {}", point.z),
        }
    }
}

impl<T: Argument> Argument for Option<T> {
    fn from_value(value: &Dynamic) -> Result<Self> {
        (!value.is_unit()).then(|| T::from_value(value)).transpose()
    }
}

/// An array, or a range of indices.
impl<T: Argument> Argument for Vec<T> {
    fn from_value(value: &Dynamic) -> Result<Self> {
        /// A range costs a script nothing, so its length needs a bound of its own.
        const LONGEST_RANGE: INT = 1 << 24;

        let element = |(index, element): (usize, &Dynamic)| {
            T::from_value(element).map_err(|fault| fault.within(format_args!("element {index}")))
        };
        if let Some(array) = value.read_lock::<Array>() {
            return array.iter().enumerate().map(element).collect();
        }
        let open = value.read_lock::<Range<INT>>().map(|r| r.start..=r.end.saturating_sub(1));
        match open.or_else(|| value.read_lock::<RangeInclusive<INT>>().map(|r| r.clone())) {
            Some(range) if range.end().saturating_sub(*range.start()) < LONGEST_RANGE => {
                range.enumerate().map(|(index, whole)| element((index, &whole.into()))).collect()
            }
            Some(_) => fail!("the range has more than {LONGEST_RANGE} numbers"),
            None => Err(expected("an array", value)),
        }
    }
}

impl<T: Argument, const N: usize> Argument for [T; N] {
    fn from_value(value: &Dynamic) -> Result<Self> {
        let elements = if value.is_array() { Vec::from_value(value)? } else { Vec::new() };
        elements.try_into().map_err(|_| expected(&format!("an array of {N}"), value))
    }
}
