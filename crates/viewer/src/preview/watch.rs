//! Notices when a file is saved.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use notify::event::ModifyKind;
use notify::{Event, EventKind, RecommendedWatcher, RecursiveMode, Watcher};

/// Watches the folders of files, as many editors save by putting a new file in the old one's place.
pub struct Watch<W = RecommendedWatcher> {
    watcher: W,
    folders: BTreeSet<PathBuf>,
    shared: Arc<Mutex<Shared>>,
}

/// What the watcher's own thread knows too.
#[derive(Default)]
struct Shared {
    files: BTreeSet<PathBuf>,
    /// Folders that were deleted or moved, and took their watch with them.
    lost: BTreeSet<PathBuf>,
}

impl<W: Watcher> Watch<W> {
    pub fn new(on_change: impl Fn() + Send + 'static) -> notify::Result<Self> {
        let shared = Arc::<Mutex<Shared>>::default();
        let theirs = shared.clone();
        let on_event = move |event: notify::Result<Event>| {
            if event.is_ok_and(|event| locked(&theirs).is_changed_by(&event)) {
                on_change();
            }
        };
        let watcher = W::new(on_event, notify::Config::default())?;
        Ok(Self { watcher, folders: BTreeSet::new(), shared })
    }

    /// Follows just these files from now on, and what they link to. They need not exist yet.
    ///
    /// A folder that is watched already is left alone, and one that is no longer needed is let go.
    pub fn follow<'a>(&mut self, paths: impl Iterator<Item = &'a PathBuf>) {
        let names = paths.flat_map(|path| [resolved_folder(path), path.canonicalize().ok()]);
        let files: BTreeSet<_> = names.flatten().collect();
        let wanted: BTreeSet<_> =
            files.iter().filter_map(|file| file.parent()).map(Path::to_owned).collect();
        let lost =
            std::mem::replace(&mut *locked(&self.shared), Shared { files, ..Shared::default() })
                .lost;
        for folder in self.folders.extract_if(.., |old| !wanted.contains(old) || lost.contains(old))
        {
            // This fails only if the watch has gone already.
            let _ = self.watcher.unwatch(&folder);
        }
        for folder in wanted {
            // A folder that cannot be watched cannot be read either, which the build reports.
            if !self.folders.contains(&folder)
                && self.watcher.watch(&folder, RecursiveMode::NonRecursive).is_ok()
            {
                self.folders.insert(folder);
            }
        }
    }
}

impl Shared {
    fn is_changed_by(&mut self, event: &Event) -> bool {
        let goes =
            matches!(event.kind, EventKind::Remove(_) | EventKind::Modify(ModifyKind::Name(_)));
        let holds_a_file =
            |path: &&PathBuf| self.files.iter().any(|file| file.parent() == Some(path));
        let lost: Vec<_> =
            event.paths.iter().filter(|_| goes).filter(holds_a_file).cloned().collect();
        let touches = !lost.is_empty() || event.paths.iter().any(|path| self.files.contains(path));
        self.lost.extend(lost);
        touches && !event.kind.is_access()
    }
}

pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The path as the watcher of its folder will report it.
fn resolved_folder(path: &Path) -> Option<PathBuf> {
    let folder = std::path::absolute(path).ok()?.parent()?.canonicalize().ok()?;
    Some(folder.join(path.file_name()?))
}

#[cfg(test)]
mod tests {
    use notify::event::RemoveKind;
    use notify::{Config, EventHandler, WatcherKind};

    use super::*;

    /// Records each folder that it is asked to watch (true) or let go (false).
    struct Recorder(Vec<(bool, PathBuf)>, Box<dyn EventHandler>);

    impl Watcher for Recorder {
        fn new<F: EventHandler>(handler: F, _: Config) -> notify::Result<Self> {
            Ok(Self(Vec::new(), Box::new(handler)))
        }

        fn watch(&mut self, path: &Path, _: RecursiveMode) -> notify::Result<()> {
            self.0.push((true, path.into()));
            Ok(())
        }

        fn unwatch(&mut self, path: &Path) -> notify::Result<()> {
            self.0.push((false, path.into()));
            Ok(())
        }

        fn kind() -> WatcherKind {
            WatcherKind::NullWatcher
        }
    }

    #[test]
    fn a_folder_is_watched_once_and_only_while_it_is_needed() {
        let folders = [(); 2].map(|()| tempfile::tempdir().unwrap());
        let [a, b] = folders.each_ref().map(|folder| folder.path().canonicalize().unwrap());
        let mut watch = Watch::<Recorder>::new(|| {}).unwrap();
        watch.follow([a.join("main.rhai")].iter());
        watch.follow([a.join("main.rhai"), a.join("lib.rhai"), b.join("cage.obj")].iter());
        watch.follow([a.join("main.rhai")].iter());
        assert_eq!(watch.watcher.0, [(true, a.clone()), (true, b.clone()), (false, b)]);

        let removal = Event::new(EventKind::Remove(RemoveKind::Folder)).add_path(a.clone());
        watch.watcher.1.handle_event(Ok(removal));
        watch.follow([a.join("main.rhai")].iter());
        assert_eq!(watch.watcher.0[3..], [(false, a.clone()), (true, a)]);
    }
}
