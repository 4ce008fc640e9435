//! Flags whose values are the library's names.

use batten::curves::Named;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

/// The values that help and completions offer.
pub fn values<T: Named>() -> impl Iterator<Item = PossibleValue> {
    let known = T::NAMES.iter();
    known.map(|known| PossibleValue::new(known.name).aliases(known.aliases).help(known.summary))
}

pub fn named<T: Named + Send + Sync>() -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(values::<T>())
        .try_map(|name| T::from_name(&name).ok_or("no such name"))
}
