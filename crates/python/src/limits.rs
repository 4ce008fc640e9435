//! The limits on the size of work, which hold for the whole process.

use std::sync::{Mutex, PoisonError};

use batten::io::ReadOptions;
use batten::script::RunOptions;
use pyo3::prelude::*;

/// It is locked only under the GIL, so never during a fork.
static OPTIONS: Mutex<Option<RunOptions>> = Mutex::new(None);

pub fn options(_gil: Python) -> RunOptions {
    OPTIONS.lock().unwrap_or_else(PoisonError::into_inner).clone().unwrap_or_default()
}

/// Sets these limits, and puts the others back to their defaults.
#[pyfunction]
pub fn set_limits(
    triangles: Option<usize>,
    faces: Option<usize>,
    bytes: Option<usize>,
    degree: Option<usize>,
    control_points: Option<usize>,
    instances: Option<usize>,
) {
    let read = bytes.into_iter().fold(ReadOptions::new(), ReadOptions::with_max_bytes);
    let read = degree.into_iter().fold(read, ReadOptions::with_max_degree);
    let read = control_points.into_iter().fold(read, ReadOptions::with_max_control_points);
    let read = instances.into_iter().fold(read, ReadOptions::with_max_instances);
    let run = triangles.into_iter().fold(RunOptions::new(), RunOptions::with_max_triangles);
    let run = faces.into_iter().fold(run, RunOptions::with_max_faces);
    *OPTIONS.lock().unwrap_or_else(PoisonError::into_inner) = Some(run.with_read_options(read));
}
