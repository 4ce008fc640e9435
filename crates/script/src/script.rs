//! A script, and its run.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fs, mem, thread};

use batten_io::Content;
use rhai::Dynamic;

use crate::binding::Argument;
use crate::explain::explain;
use crate::fault::{Fault, Result};
use crate::language::{self, Source};
use crate::session::{Record, Session};
use crate::shape::Shapes;
use crate::{ErrorKind, Limit, Outcome, RunOptions, ScriptError, spelling, stack};

/// The text of a script, and its path.
#[derive(Clone, Debug)]
pub struct Script {
    path: PathBuf,
    pub(crate) source: Source,
}

impl Script {
    /// A script from text or bytes in UTF-8, UTF-16 or Latin-1, with any line ends. Errors call
    /// it `path`, and its data files are looked for beside that.
    pub fn new(path: impl Into<PathBuf>, text: impl AsRef<[u8]>) -> Self {
        Self { path: path.into(), source: Source::new(&batten_io::decode_text(text.as_ref())) }
    }

    /// Reads a script from a file.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, ScriptError> {
        let path = path.as_ref();
        match fs::read(path) {
            Ok(bytes) => Ok(Self::new(path, bytes)),
            Err(error) => Err(ScriptError::new(ErrorKind::Script, path, error.to_string())),
        }
    }

    /// Runs the script, on a thread with stack enough for the depth allowed; if the system has no room
    /// for that, less depth is allowed. No file is written.
    pub fn run(&self, options: &RunOptions) -> Result<Outcome, ScriptError> {
        let depth = stack::affordable(options.max_depth);
        let session = Session::new(self, &options.clone().with_max_depth(depth));
        let session = Arc::new(session.map_err(|fault| self.error(fault))?);
        let result = thread::scope(|scope| {
            let builder = thread::Builder::new().stack_size(stack::size(depth));
            let run = builder.spawn_scoped(scope, || self.evaluate(&session)).map_err(|error| {
                self.error(format!("no room for a depth of {depth}: {error}").into())
            })?;
            run.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        });
        let Record { parameters, files_read, exports, warnings, .. } =
            mem::take(&mut *session.record());
        match result {
            Ok(content) => Ok(Outcome { content, exports, parameters, files_read, warnings }),
            Err(error)
                if depth < options.max_depth
                    && error.kind() == ErrorKind::PastLimit(Limit::Depth) =>
            {
                Err(error
                    .followed_by(", which is all that memory allows")
                    .after(files_read, parameters))
            }
            Err(error) => Err(error.after(files_read, parameters)),
        }
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    fn evaluate(&self, session: &Arc<Session>) -> Result<Option<Content<'static>>, ScriptError> {
        let engine = language::engine(session);
        let value: Dynamic = language::compile(&engine, self)
            .and_then(|ast| engine.eval_ast(&ast))
            .map_err(|error| explain(*error, session))?;
        drop(engine);
        check_settings(session).map_err(|fault| self.error(fault))?;
        if value.is_unit() {
            return Ok(None);
        }
        let shapes = Shapes::from_value(&value);
        // With the value gone, a large mesh has one owner and need not be copied.
        drop(value);
        shapes.and_then(Shapes::into_content).map(Some).map_err(|fault| {
            self.source.locate(
                self.error(fault.within("the script's last value")),
                self.source.last_line(),
            )
        })
    }

    fn error(&self, fault: Fault) -> ScriptError {
        let (kind, message) = fault.into_parts();
        ScriptError::new(kind, &self.path, message)
    }
}

/// Only at the end is it known that a setting belongs to no parameter.
fn check_settings(session: &Session) -> Result<()> {
    let record = session.record();
    let declared: Vec<_> = record.parameters.iter().map(|parameter| parameter.name()).collect();
    match session.options.settings.iter().find(|(name, _)| !declared.contains(&name.as_str())) {
        Some((name, _)) => {
            Err(Fault::Failed(ErrorKind::Setting, spelling::unknown("parameter", name, &declared)))
        }
        None => Ok(()),
    }
}
