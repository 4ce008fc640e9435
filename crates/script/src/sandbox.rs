//! The folders that a script may use.

use std::fs;
use std::path::{Component, Path, PathBuf};

use crate::ErrorKind;
use crate::fault::{Fault, Result, fail};

/// Folders by their real names. Paths are judged by where they lead, through links and `..`.
#[derive(Clone, Debug)]
pub(crate) struct Sandbox(Option<Vec<PathBuf>>);

impl Sandbox {
    /// Admits every path, for a host, whose own code may use any.
    pub const OPEN: Self = Self(None);

    /// The script's folder, the working folder, and `others`.
    pub fn new(script: &Path, others: &[PathBuf]) -> Result<Self> {
        let own = [folder_of(script), Path::new(".")].map(|folder| fs::canonicalize(folder).ok());
        let others = others.iter().map(|folder| {
            fs::canonicalize(folder).map_err(|error| {
                Fault::from(format!("cannot allow the folder {}: {error}", folder.display()))
            })
        });
        own.into_iter().flatten().map(Ok).chain(others).collect::<Result<_>>().map(Some).map(Self)
    }

    /// The real name of a file, which need not exist yet, if the script may use it.
    pub fn admit(&self, path: &Path) -> Result<PathBuf> {
        let Some(folders) = &self.0 else { return Ok(path.into()) };
        let real = real_name(path).filter(|real| folders.iter().any(|own| real.starts_with(own)));
        let Some(real) = real else {
            let message =
                format!("{} leads outside the script's and the working folder", path.display());
            return Err(Fault::Failed(ErrorKind::Forbidden, message));
        };
        // A pipe or a device could keep the script waiting for ever.
        if fs::metadata(&real).is_ok_and(|found| !found.is_file()) {
            fail!("{} is not a file", path.display());
        }
        Ok(real)
    }
}

/// The folder that holds a file.
pub(crate) fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Resolves as much of a path as exists. There is no telling where a broken link, or `..` after
/// a missing folder, will lead.
fn real_name(path: &Path) -> Option<PathBuf> {
    let path = std::path::absolute(path).ok()?;
    let existing = path.ancestors().find(|ancestor| ancestor.symlink_metadata().is_ok())?;
    let mut real = fs::canonicalize(existing).ok()?;
    for component in path.strip_prefix(existing).ok()?.components() {
        let Component::Normal(name) = component else { return None };
        real.push(name);
    }
    Some(real)
}
