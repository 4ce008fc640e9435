//! How a run ends when it goes wrong.

use std::fmt;
use std::io::{self, Write};

use batten::io::{Cause, FileError, Limit};
use batten::script::{self, ErrorKind, ScriptError};
use batten::tessellation::TessellationError;

/// A fault in the command line, which ends the run with status 2.
#[derive(Debug)]
pub struct Usage(pub String);

impl fmt::Display for Usage {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Usage {}

/// Prints the error, with the flag that would help, and gives the exit status.
pub fn report(error: &anyhow::Error) -> u8 {
    if is_closed_pipe(error) {
        return 0;
    }
    let of_script = error.downcast_ref().map(ScriptError::kind);
    let hint = error.downcast_ref().and_then(hint).or(of_script.and_then(script_hint));
    let hint = hint.map(|hint| format!("\n  {hint}"));
    tell(format_args!("error: {error:#}{}", hint.unwrap_or_default()));
    if error.is::<Usage>() || of_script == Some(ErrorKind::Setting) { 2 } else { 1 }
}

/// Prints a line on standard error. If that fails, there is nowhere left to say so.
pub fn tell(message: fmt::Arguments) {
    let _ = writeln!(io::stderr(), "{message}");
}

/// Whether the reader of standard output has seen enough, as `head` does.
pub fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let in_file = error.downcast_ref().and_then(|error: &FileError| match error.cause() {
        Cause::Io(cause) if error.path().is_none() => Some(cause),
        _ => None,
    });
    in_file.or(error.downcast_ref()).is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
}

fn hint(error: &FileError) -> Option<&'static str> {
    const SKIP: &str = "--skip-bad-faces goes on without such faces";
    match error.cause() {
        Cause::PastLimit { limit, .. } => limit_hint(*limit),
        Cause::Columns(_) => Some("--columns 1,2 takes the first two"),
        Cause::Tessellation(TessellationError::TooManyTriangles { .. }) => {
            Some("--max-triangles raises the limit")
        }
        Cause::Tessellation(TessellationError::Degenerate { .. }) => Some(SKIP),
        _ => error.face().map(|_| SKIP),
    }
}

fn limit_hint(limit: Limit) -> Option<&'static str> {
    match limit {
        Limit::Bytes => Some("--max-bytes raises the limit"),
        Limit::Degree => Some("--max-degree raises the limit"),
        Limit::ControlPoints => Some("--max-control-points raises the limit"),
        Limit::Instances => Some("--max-instances raises the limit"),
        _ => None,
    }
}

fn script_hint(kind: ErrorKind) -> Option<&'static str> {
    use script::Limit::{Depth, Faces, File, Memory, Operations, Size, Triangles};
    match kind {
        ErrorKind::Forbidden => Some("--allow FOLDER lets the script use another folder"),
        ErrorKind::PastLimit(Operations) => Some("--max-operations raises the limit"),
        ErrorKind::PastLimit(Depth) => Some("--max-depth raises the limit"),
        ErrorKind::PastLimit(Size) => Some("--max-size raises the limit"),
        ErrorKind::PastLimit(Memory) => Some("--max-memory raises the limit"),
        ErrorKind::PastLimit(Faces) => Some("--max-faces raises the limit"),
        ErrorKind::PastLimit(Triangles) => Some("--max-triangles raises the limit"),
        ErrorKind::PastLimit(File(limit)) => limit_hint(limit),
        _ => None,
    }
}
