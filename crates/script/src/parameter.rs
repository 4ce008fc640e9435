//! The values that a script lets its user set.

use std::fmt;

/// A value that a script declares with `parameter`.
#[derive(Clone, Debug, PartialEq)]
pub struct Parameter {
    name: String,
    default: Value,
    value: Value,
    range: Option<(f64, f64)>,
}

/// The value of a [`Parameter`]. It prints as a setting is written.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// A whole number. Such a parameter may be set to a real one too.
    Whole(i64),
    /// A finite real number.
    Real(f64),
    /// `true` or `false`.
    Bool(bool),
    /// Any text.
    Text(String),
}

impl Parameter {
    /// The name by which it is set.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The value that the script gives it.
    pub fn default(&self) -> &Value {
        &self.default
    }

    /// The value that it had in this run.
    pub fn value(&self) -> &Value {
        &self.value
    }

    /// The least and the greatest value allowed, if the script says.
    pub fn range(&self) -> Option<(f64, f64)> {
        self.range
    }

    pub(crate) fn new(
        name: String,
        default: Value,
        range: Option<(f64, f64)>,
    ) -> Result<Self, String> {
        if name.is_empty() || name.contains('=') || name.trim() != name {
            return Err("a name must not be empty, hold `=`, or begin or end with a space".into());
        }
        Self { name, value: default.clone(), default, range }.checked()
    }

    /// The parameter with a value given as text.
    pub(crate) fn set(&self, text: &str) -> Result<Self, String> {
        let word = text.trim();
        let real = || word.parse().ok().filter(|real: &f64| real.is_finite()).map(Value::Real);
        let (value, expected) = match self.default {
            Value::Whole(_) => (word.parse().ok().map(Value::Whole).or_else(real), "a number"),
            Value::Real(_) => (real(), "a number"),
            Value::Bool(_) => (word.to_lowercase().parse().ok().map(Value::Bool), "true or false"),
            Value::Text(_) => (Some(Value::Text(text.into())), "text"),
        };
        let value = value.ok_or_else(|| {
            format!("`{}` must be {expected}, not `{}`", self.name, text.escape_debug())
        })?;
        Self { value, ..self.clone() }.checked()
    }

    fn checked(self) -> Result<Self, String> {
        let Some((least, greatest)) = self.range else { return Ok(self) };
        match self.value {
            Value::Whole(whole) if (least..=greatest).contains(&(whole as f64)) => Ok(self),
            Value::Real(real) if (least..=greatest).contains(&real) => Ok(self),
            value => {
                Err(format!("`{}` must be from {least} to {greatest}, not {value}", self.name))
            }
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Whole(value) => value.fmt(f),
            Self::Real(value) => value.fmt(f),
            Self::Bool(value) => value.fmt(f),
            Self::Text(value) => value.fmt(f),
        }
    }
}
