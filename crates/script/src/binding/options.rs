//! The map of options that ends a call.

use rhai::{Dynamic, Map};

use super::{Argument, expected};
use crate::fault::Result;

/// Options by key. The keys have been checked against the function's signature.
pub(crate) struct Options(Map);

impl Options {
    pub fn keys(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(|key| key.as_str())
    }

    pub fn get<T: Argument>(&self, key: &str) -> Result<Option<T>> {
        let value = self.0.get(key).map(T::from_value).transpose();
        value.map_err(|fault| fault.within(format_args!("the option `{key}`")))
    }

    /// Whether an option is given as `true`.
    pub fn flag(&self, key: &str) -> Result<bool> {
        Ok(self.get(key)?.unwrap_or(false))
    }

    /// Hands an option, if it is given, to a builder's method.
    pub fn apply<B, T: Argument>(&self, key: &str, to: B, with: impl Fn(B, T) -> B) -> Result<B> {
        Ok(self.get(key)?.into_iter().fold(to, with))
    }
}

impl Argument for Options {
    fn from_value(value: &Dynamic) -> Result<Self> {
        match value.read_lock::<Map>() {
            Some(map) => Ok(Self(map.clone())),
            None if value.is_unit() => Ok(Self(Map::new())),
            None => Err(expected("a map such as #{ key: value }", value)),
        }
    }
}
