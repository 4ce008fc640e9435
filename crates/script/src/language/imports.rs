//! `import`, held to the sandbox.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use rhai::{Engine, EvalAltResult, Module, ModuleResolver, Position, Scope, Shared};

use crate::Script;
use crate::fault::{Fault, Result, RhaiResult, fail};
use crate::session::Session;

pub(super) struct Imports {
    session: Arc<Session>,
    /// The scripts whose import is under way, by their real names.
    open: Mutex<Vec<PathBuf>>,
}

impl Imports {
    pub fn new(session: &Arc<Session>) -> Self {
        Self { session: session.clone(), open: Mutex::default() }
    }

    /// Reads the script that `importer` names, and notes that it is open.
    fn enter(&self, importer: &Path, name: &str) -> Result<Script> {
        let has_extension = name.to_lowercase().ends_with(".rhai");
        let name = if has_extension { name.into() } else { format!("{name}.rhai") };
        let path = self.session.open(importer, &name)?;
        let real = self.session.sandbox.admit(&path)?;
        let script = Script::read(path).map_err(|error| Fault::from(error.to_string()))?;
        let mut open = self.open.lock().unwrap_or_else(PoisonError::into_inner);
        if open.contains(&real) {
            fail!("{name} imports itself");
        }
        open.push(real);
        let scripts = &mut self.session.record().scripts;
        if scripts.iter().all(|known| known.path() != script.path()) {
            scripts.push(script.clone());
        }
        Ok(script)
    }
}

impl ModuleResolver for Imports {
    fn resolve(
        &self,
        engine: &Engine,
        importer: Option<&str>,
        name: &str,
        position: Position,
    ) -> RhaiResult<Shared<Module>> {
        let importer = Path::new(importer.unwrap_or_default());
        let script = self.enter(importer, name).map_err(|fault| fault.at(position))?;
        let module = super::compile(engine, &script)
            .and_then(|ast| Module::eval_ast_as_new(Scope::new(), &ast, engine));
        self.open.lock().unwrap_or_else(PoisonError::into_inner).pop();
        let path = script.path().to_string_lossy().into_owned();
        Ok(module.map_err(|error| EvalAltResult::ErrorInModule(path, error, position))?.into())
    }
}
