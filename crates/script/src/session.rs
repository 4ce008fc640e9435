//! The state of one run.

use std::any::Any;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use crate::fault::{Fault, Result};
use crate::memory::Holdings;
use crate::sandbox::Sandbox;
use crate::{ErrorKind, Export, Limit, Parameter, RunOptions, Script};

/// What the bound functions share. It is `Sync` so that the crate builds whether or not another
/// turns on Rhai's `sync` feature.
pub(crate) struct Session {
    pub options: RunOptions,
    pub sandbox: Sandbox,
    operations: AtomicU64,
    holdings: Mutex<Holdings>,
    record: Mutex<Record>,
}

/// What the script has done so far.
#[derive(Default)]
pub(crate) struct Record {
    /// The script, and then those that it imported.
    pub scripts: Vec<Script>,
    pub parameters: Vec<Parameter>,
    pub files_read: Vec<PathBuf>,
    pub exports: Vec<Export>,
    /// What keeps the memory of each export counted.
    pub claims: Vec<Arc<()>>,
    pub warnings: Vec<String>,
    /// How far the last cage that became NURBS is from its limit surface.
    pub limit_distance: Option<f64>,
}

impl Session {
    pub fn new(script: &Script, options: &RunOptions) -> Result<Self> {
        let session = Self::within(Sandbox::new(script.path(), &options.folders)?, options.clone());
        session.record().scripts.push(script.clone());
        Ok(session)
    }

    pub fn within(sandbox: Sandbox, options: RunOptions) -> Self {
        let (operations, holdings, record) = Default::default();
        Self { options, sandbox, operations, holdings, record }
    }

    pub fn record(&self) -> MutexGuard<'_, Record> {
        self.record.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Counts steps, and fails if they are too many or the run is cancelled.
    pub fn spend(&self, operations: u64) -> Result<()> {
        let allowed = self.options.max_operations;
        if self.operations.fetch_add(operations, Relaxed) + operations > allowed {
            return Err(Fault::past(Limit::Operations, "the number of operations", allowed));
        }
        let cancelled = |error| Fault::Failed(ErrorKind::Cancelled, format!("{error}"));
        self.options.progress.check().map_err(cancelled)
    }

    /// Fails if an array or a string of this size is too large.
    pub fn allow_size(&self, size: usize) -> Result<()> {
        match self.options.max_size {
            allowed if size <= allowed => Ok(()),
            allowed => Err(Fault::past(Limit::Size, "the size of an array or string", allowed)),
        }
    }

    /// Notes a new shape of so many bytes, and fails if the script holds too many others.
    pub fn hold(&self, shape: Weak<dyn Any + Send + Sync>, bytes: usize) -> Result<()> {
        let allowed = self.options.max_memory;
        let mut holdings = self.holdings.lock().unwrap_or_else(PoisonError::into_inner);
        match holdings.add(shape, bytes, allowed) {
            true => Ok(()),
            false => {
                Err(Fault::past(Limit::Memory, "the size in bytes of the shapes held", allowed))
            }
        }
    }

    /// Admits a file for reading and records it. It is looked for beside the script that names
    /// it, and then in the working folder.
    pub fn open(&self, script: &Path, name: &str) -> Result<PathBuf> {
        let beside = script.parent().unwrap_or(script).join(name);
        let is_there = |path: &Path| path.symlink_metadata().is_ok();
        let path = if is_there(&beside) || !is_there(name.as_ref()) { beside } else { name.into() };
        let real = self.sandbox.admit(&path)?;
        if self.record().exports.iter().any(|export| export.real_path == real) {
            return Err(format!("{name} is not written until the script has ended").into());
        }
        self.depend_on(real);
        Ok(path)
    }

    /// Records that the result depends on an admitted file.
    pub fn depend_on(&self, real: PathBuf) {
        let mut record = self.record();
        if !record.files_read.contains(&real) {
            record.files_read.push(real);
        }
    }

    pub fn warn(&self, warning: String) {
        /// A loop must not fill the terminal.
        const MOST: usize = 20;
        let warnings = &mut self.record().warnings;
        if warnings.len() < MOST && !warnings.contains(&warning) {
            warnings.push(warning);
        }
    }
}
