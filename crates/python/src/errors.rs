//! The library's failures as Python's exceptions.

use batten::script::host::Failure;
use pyo3::prelude::*;

pyo3::import_exception!(batten._errors, Error);

/// The error of bad input.
pub fn refusal(message: impl Into<String>) -> PyErr {
    Error::new_err(message.into())
}

pub fn exception(failure: Failure) -> PyErr {
    match failure {
        Failure::System(error) => error.into(),
        Failure::PastLimit(message) => refusal(message + "; `set_limits` raises the limit"),
        Failure::Input(message) => refusal(message),
    }
}
