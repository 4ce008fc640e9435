//! The functions of scripts, for another language to call, so that each is written once.
//!
//! A host's call differs from a script's in that it may use any file, writes at once, and is not
//! charged for its steps. This module is Batten's own, and may change in any release.

mod datum;

use std::{io, mem};

use batten_io::{Content, Format, PendingWrite, WriteOptions};
use batten_tessellation::TessellationWarning;

pub use self::datum::{Datum, HostFunction};
use crate::binding::{Call, dispatch};
use crate::fault::{Fault, Result};
use crate::sandbox::Sandbox;
use crate::session::{Record, Session};
pub use crate::shape::Shape;
use crate::{ErrorKind, Export, Limit, RunOptions, functions};

/// The longest array that a call may make.
pub const MAX_SIZE: usize = 100_000_000;

/// Each way to call each function: its signature, and the name of the Rust type that it gives.
pub fn signatures() -> Vec<(&'static str, &'static str)> {
    let library = functions::all();
    let overloads = library.names().flat_map(|name| library.overloads(name));
    overloads.map(|overload| (overload.signature, overload.output)).collect()
}

/// What a call gives.
pub struct Reply {
    /// The function's value.
    pub value: Datum,
    /// What was passed over or looks mistaken.
    pub warnings: Vec<String>,
    /// After `cage_to_nurbs`, the distance from the limit surface.
    pub limit_distance: Option<f64>,
}

/// Why a call failed.
#[derive(Debug)]
pub enum Failure {
    /// The system refused a file.
    System(io::Error),
    /// The work would pass a limit that the host can raise.
    PastLimit(String),
    /// The arguments or the geometry are at fault.
    Input(String),
}

impl Failure {
    fn of(fault: Fault) -> Self {
        match fault {
            Fault::System(kind, message) => Self::System(io::Error::new(kind, message)),
            Fault::Failed(ErrorKind::PastLimit(limit), message) if limit != Limit::Size => {
                Self::PastLimit(message)
            }
            other => Self::Input(other.into_parts().1),
        }
    }
}

/// Calls the function of this name. Its options, if any, are a record after all its arguments.
pub fn call(name: &str, arguments: Vec<Datum>, options: RunOptions) -> Result<Reply, Failure> {
    let options = options.with_max_operations(u64::MAX).with_max_memory(usize::MAX);
    let session = Session::within(Sandbox::OPEN, options.with_max_size(MAX_SIZE));
    let values: Vec<_> = arguments.into_iter().map(Datum::into_value).collect();
    let failure = |fault: Fault| Failure::of(fault.within(name));
    let overloads = functions::all().overloads(name);
    let value = dispatch(overloads, &Call::from_host(&session), &values).map_err(failure)?;
    let Record { exports, mut warnings, limit_distance, .. } = mem::take(&mut *session.record());
    for export in &exports {
        warnings.extend(write(export, &session.options).map_err(failure)?);
    }
    Ok(Reply { value: Datum::of(value), warnings, limit_distance })
}

/// A parameter that is in a domain, or as good as in it.
pub fn inside(t: f64, domain: (f64, f64)) -> Result<f64, Failure> {
    functions::inside(t, domain).map_err(Failure::of)
}

fn write(export: &Export, run: &RunOptions) -> Result<Vec<String>> {
    let (path, mut content) = (export.path(), Content::from(export.content()));
    let tolerance = content.default_tolerance().with_max_triangles(run.max_triangles);
    let options = WriteOptions::new().with_tolerance(tolerance).with_exact(export.is_exact());
    let options = export.options(options.with_progress(run.progress.clone()));
    let mut warnings = Vec::new();
    // Surfaces become a mesh on their way out, but curves would stay exact.
    if !content.curves().is_empty()
        && !export.is_exact()
        && Format::for_output(path)?.holds_meshes()
    {
        content = content.tessellated(&options)?;
        let messages =
            |model| TessellationWarning::messages(content.tessellation_warnings(), model);
        warnings.extend(export.content().model().into_iter().flat_map(messages));
    }
    let pending = PendingWrite::new(path, content, &options)?;
    run.progress.check().map_err(|error| error.to_string())?;
    warnings.extend(pending.commit()?);
    Ok(warnings.iter().map(|warning| format!("{}: {warning}", path.display())).collect())
}
