//! Files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError, TryLockError};
use std::time::Duration;

use batten_mesh::Progress;
use tempfile::TempPath;

use crate::error::{FileError, Result};
use crate::print::Sink;

/// The temporary files of this process, or `None` once writing has been abandoned.
static TEMPORARY: Mutex<Option<Vec<PathBuf>>> = Mutex::new(Some(Vec::new()));

fn temporary_files() -> MutexGuard<'static, Option<Vec<PathBuf>>> {
    TEMPORARY.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Deletes the temporary file of every write under way and makes all later writes fail. A program
/// calls it when it is interrupted, just before it exits.
pub fn abandon_writes() {
    /// The caller may have been interrupted while it held the list, so the wait has an end.
    const MOST_MILLISECONDS: usize = 2000;
    let attempt = |_| match TEMPORARY.try_lock() {
        Ok(files) => Some(files),
        Err(TryLockError::Poisoned(files)) => Some(files.into_inner()),
        Err(TryLockError::WouldBlock) => {
            std::thread::sleep(Duration::from_millis(1));
            None
        }
    };
    let Some(mut files) = (0..MOST_MILLISECONDS).find_map(attempt) else { return };
    for path in files.take().into_iter().flatten() {
        // The program is ending, and a file that is gone already is no loss.
        let _ = fs::remove_file(path);
    }
}

/// The folder that holds a file.
pub(crate) fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Where a path leads through symbolic links, whether or not a file is there yet.
fn target_of(path: &Path) -> io::Result<PathBuf> {
    /// As many as Linux follows.
    const MOST_LINKS: usize = 40;
    let mut path = std::path::absolute(path)?;
    for _ in 0..MOST_LINKS {
        match fs::read_link(&path) {
            Ok(target) if !is_descriptor(&path) => path = folder_of(&path).join(target),
            _ => return Ok(path),
        }
    }
    Err(io::Error::other("the symbolic links go round in a circle"))
}

/// Whether a path stands for a file that is open already, as `/dev/fd/3` does.
fn is_descriptor(path: &Path) -> bool {
    let [folder, descriptors] =
        [folder_of(path), "/dev/fd".as_ref()].map(|p| fs::canonicalize(p).ok());
    folder.is_some() && folder == descriptors
}

/// A finished temporary file beside its destination. Dropping it deletes it.
#[derive(Debug)]
pub(crate) struct PendingFile {
    temporary: Option<TempPath>,
    destination: PathBuf,
}

impl PendingFile {
    /// Runs `fill` on a temporary file. A device or a pipe cannot be replaced, so is written to.
    pub fn new(
        path: &Path,
        progress: &Progress,
        fill: impl FnOnce(&mut Sink) -> Result<()>,
    ) -> Result<Self> {
        let written = Self::create(path).map_err(FileError::from).and_then(|(pending, file)| {
            Sink::fill(&mut BufWriter::new(file), progress, fill)?;
            Ok(pending)
        });
        written.map_err(|error| error.in_file(path))
    }

    fn create(path: &Path) -> io::Result<(Self, File)> {
        // Through a symbolic link, it is the target that is written.
        let destination = target_of(path)?;
        let old = fs::metadata(path).ok();
        if old.is_some() {
            // Renaming would replace a file that the user has protected.
            let is_open = is_descriptor(&destination);
            let file = File::options().write(true).append(is_open).open(path)?;
            if is_open || !file.metadata()?.is_file() {
                return Ok((Self { temporary: None, destination: path.to_owned() }, file));
            }
        }
        let folder = folder_of(&destination);
        if !folder.is_dir() {
            let message = format!("there is no folder {}", folder.display());
            return Err(io::Error::new(io::ErrorKind::NotFound, message));
        }
        let blame_folder = |error: io::Error| {
            let message = format!("cannot make a file in the folder {}: {error}", folder.display());
            io::Error::new(error.kind(), message)
        };
        let (file, temporary) = {
            let mut files = temporary_files();
            let files = files.as_mut().ok_or(io::ErrorKind::Interrupted)?;
            let (file, temporary) = tempfile::Builder::new()
                .prefix(".batten-")
                .make_in(folder, |path| File::create_new(path))
                .map_err(blame_folder)?
                .into_parts();
            files.push(temporary.to_path_buf());
            (file, temporary)
        };
        if let Some(old) = old {
            // Some file systems have no permissions to carry over.
            let _ = file.set_permissions(old.permissions());
        }
        Ok((Self { temporary: Some(temporary), destination }, file))
    }

    /// Gives the file its name.
    pub fn commit(mut self) -> Result<()> {
        let Some(temporary) = self.temporary.take() else { return Ok(()) };
        let mut files = temporary_files();
        files.iter_mut().for_each(|files| files.retain(|path| *path != *temporary));
        let renamed = temporary.persist(&self.destination);
        renamed.map_err(|failure| FileError::from(failure.error).in_file(&self.destination))
    }
}

impl Drop for PendingFile {
    fn drop(&mut self) {
        let mut files = temporary_files();
        if let (Some(temporary), Some(files)) = (self.temporary.take(), files.as_mut()) {
            files.retain(|path| *path != *temporary);
        }
    }
}
