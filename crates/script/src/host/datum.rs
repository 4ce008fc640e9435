//! Values as a host has them, which unlike a script's may pass between threads.

use std::sync::Arc;

use batten_surfaces::Axis;
use rhai::{Array, Dynamic, Map};

use crate::language::Point;
use crate::shape::Shape;

/// A function of the host's. It gives `None` if it failed, and keeps the reason itself.
pub type HostFunction = Arc<dyn Fn(Vec<Datum>) -> Option<Datum> + Send + Sync>;

/// An argument or a result.
#[derive(Clone)]
#[allow(missing_docs, reason = "the names say it")]
pub enum Datum {
    Nothing,
    Bool(bool),
    Whole(i64),
    Real(f64),
    Text(String),
    Shape(Shape),
    /// The length along each axis, and the numbers, the last axis varying fastest. Points, real
    /// numbers and like arrays of them are given in this form.
    Reals(Vec<usize>, Vec<f64>),
    List(Vec<Self>),
    Record(Vec<(String, Self)>),
    Function(HostFunction),
}

impl Datum {
    /// A record of these fields.
    pub fn record<const N: usize>(fields: [(&str, Self); N]) -> Self {
        Self::Record(fields.map(|(key, value)| (key.into(), value)).into())
    }

    /// A point or a vector.
    pub fn vector(coordinates: [f64; 3]) -> Self {
        Self::Reals(vec![3], coordinates.into())
    }

    /// One array if the elements are all real numbers, or all arrays of one size; otherwise a list.
    fn stacked(elements: Vec<Self>) -> Self {
        let Some((inner, _)) = elements.first().and_then(Self::as_reals) else {
            return Self::List(elements);
        };
        let mut values = Vec::new();
        for element in &elements {
            match element.as_reals() {
                Some((axes, numbers)) if axes == inner => values.extend_from_slice(numbers),
                _ => return Self::List(elements),
            }
        }
        Self::Reals([&[elements.len()], inner].concat(), values)
    }

    fn as_reals(&self) -> Option<(&[usize], &[f64])> {
        match self {
            Self::Real(real) => Some((&[], std::slice::from_ref(real))),
            Self::Reals(axes, values) => Some((axes, values)),
            _ => None,
        }
    }
}

fn nested(axes: &[usize], values: &[f64]) -> Dynamic {
    let Some((&count, inner)) = axes.split_first() else { return values[0].into() };
    let step = values.len() / count.max(1);
    Dynamic::from_array((0..count).map(|k| nested(inner, &values[k * step..][..step])).collect())
}

impl Datum {
    /// As a script would have it.
    pub(crate) fn into_value(self) -> Dynamic {
        match self {
            Self::Nothing => Dynamic::UNIT,
            Self::Bool(truth) => truth.into(),
            Self::Whole(whole) => whole.into(),
            Self::Real(real) => real.into(),
            Self::Text(text) => text.into(),
            Self::Shape(shape) => Dynamic::from(shape),
            Self::Reals(axes, values) => nested(&axes, &values),
            Self::List(list) => {
                Dynamic::from_array(list.into_iter().map(Self::into_value).collect())
            }
            Self::Record(fields) => Dynamic::from_map(
                fields.into_iter().map(|(k, v)| (k.into(), v.into_value())).collect(),
            ),
            Self::Function(function) => Dynamic::from(function),
        }
    }

    /// What a bound function gave.
    pub(crate) fn of(value: Dynamic) -> Self {
        if let Ok(real) = value.as_float() {
            Self::Real(real)
        } else if let Ok(whole) = value.as_int() {
            Self::Whole(whole)
        } else if let Ok(truth) = value.as_bool() {
            Self::Bool(truth)
        } else if value.is::<Point>() {
            Self::vector(value.cast::<Point>().0.into())
        } else if value.is::<Shape>() {
            Self::Shape(value.cast())
        } else if value.is::<Axis>() {
            let axis: Axis = value.cast();
            let [origin, direction] =
                [axis.origin().coords, axis.direction()].map(|it| Self::vector(it.into()));
            Self::record([("origin", origin), ("direction", direction)])
        } else if value.is_array() {
            Self::stacked(value.cast::<Array>().into_iter().map(Self::of).collect())
        } else if value.is_map() {
            Self::Record(
                value.cast::<Map>().into_iter().map(|(k, v)| (k.into(), Self::of(v))).collect(),
            )
        } else {
            value.into_string().map_or(Self::Nothing, Self::Text)
        }
    }
}
