//! `batten._native`: what the Python package cannot do in Python.
//!
//! Its functions are those of scripts, reached by name through [`call`]. Only what is Python's own
//! is written here: whole arrays, bytes for pickles, and the tree of a model.

mod convert;
mod errors;
mod evaluate;
mod job;
mod limits;
mod meshes;
mod stored;
mod tree;

use std::ffi::OsString;

use batten::script::host::{self, Datum, Shape};
use pyo3::prelude::*;

use crate::job::Job;

/// Where Rust would abort for want of memory, this says so and leaves no half-written file.
#[global_allocator]
static ALLOCATOR: batten_cli::Allocator = batten_cli::Allocator;

/// The geometry behind one of the package's shapes.
#[pyclass(frozen, module = "batten._native")]
struct Handle(Shape);

#[pymethods]
impl Handle {
    /// What it is, as in "a curve".
    fn kind(&self) -> &'static str {
        self.0.kind()
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }
}

/// Each way to call each function: its signature, and the Rust type that it gives.
#[pyfunction]
fn signatures() -> Vec<(&'static str, &'static str)> {
    host::signatures()
}

/// The page that says what each function gives.
#[pyfunction]
fn manual() -> &'static str {
    include_str!("../../../docs/scripting.md")
}

/// Calls a function of scripts. Gives its value, its warnings, and any distance from a limit surface.
#[pyfunction]
fn call<'py>(
    py: Python<'py>,
    name: String,
    arguments: Vec<Bound<'py, PyAny>>,
) -> PyResult<(Bound<'py, PyAny>, Vec<String>, Option<f64>)> {
    let mut job = Job::new();
    let arguments = arguments.iter().map(|value| convert::from_python(value, &mut job));
    let arguments = arguments.collect::<PyResult<Vec<_>>>()?;
    let options = limits::options(py);
    let reply = job.run(py, move |progress| match meshes::from_arrays(&name, &arguments) {
        Some(mesh) => Ok(host::Reply {
            value: Datum::Shape(mesh.into()),
            warnings: Vec::new(),
            limit_distance: None,
        }),
        None => host::call(&name, arguments, options.with_progress(progress)),
    })?;
    Ok((convert::to_python(py, reply.value)?, reply.warnings, reply.limit_distance))
}

/// Runs the `batten` command, and gives its exit status.
#[pyfunction]
fn command(py: Python, words: Vec<OsString>) -> u8 {
    py.detach(|| batten_cli::run(words))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        Handle, call, command, evaluate::evaluate, limits::set_limits, manual, meshes::mesh_array,
        signatures, stored::from_bytes, stored::to_bytes, tree::tree,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
