//! What a run is given, and how far it may go.

use std::fmt;
use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;

use batten_io::ReadOptions;
use batten_mesh::Progress;
use batten_subdivision::DEFAULT_MAX_FACES;
use batten_tessellation::DEFAULT_MAX_TRIANGLES;

/// How to run a [`Script`](crate::Script).
#[derive(Clone)]
pub struct RunOptions {
    pub(crate) settings: Vec<(String, String)>,
    pub(crate) folders: Vec<PathBuf>,
    pub(crate) print: Arc<dyn Fn(&str) + Send + Sync>,
    pub(crate) progress: Progress,
    pub(crate) read: ReadOptions,
    pub(crate) max_operations: u64,
    pub(crate) max_depth: usize,
    pub(crate) max_size: usize,
    pub(crate) max_memory: usize,
    pub(crate) max_faces: usize,
    pub(crate) max_triangles: usize,
}

impl RunOptions {
    /// The default limit on a script's steps.
    pub const MAX_OPERATIONS: u64 = 25_000_000;
    /// The default limit on the depth of calls, and on the nesting of expressions and arrays.
    pub const MAX_DEPTH: usize = 256;
    /// The default limit on the elements of an array and the bytes of a string.
    pub const MAX_SIZE: usize = 5_000_000;
    /// The default limit on the bytes of the shapes that a script holds: 1 GiB.
    pub const MAX_MEMORY: usize = 1 << 30;

    /// Parameters keep their defaults, `print` goes to standard error, and the default limits apply.
    pub fn new() -> Self {
        Self {
            settings: Vec::new(),
            folders: Vec::new(),
            // If standard error is closed, there is nowhere to say so.
            print: Arc::new(|line| drop(writeln!(std::io::stderr(), "{line}"))),
            progress: Progress::new(),
            read: ReadOptions::new(),
            max_operations: Self::MAX_OPERATIONS,
            max_depth: Self::MAX_DEPTH,
            max_size: Self::MAX_SIZE,
            max_memory: Self::MAX_MEMORY,
            max_faces: DEFAULT_MAX_FACES,
            max_triangles: DEFAULT_MAX_TRIANGLES,
        }
    }

    /// Overrides a parameter. The value is read as a number, a truth value or text, as the
    /// parameter's default is. The last setting of a name counts.
    pub fn with_setting(mut self, name: impl Into<String>, value: impl ToString) -> Self {
        self.settings.push((name.into(), value.to_string()));
        self
    }

    /// Lets the script read and write under this folder, besides its own and the working folder.
    pub fn with_folder(mut self, folder: impl Into<PathBuf>) -> Self {
        self.folders.push(folder.into());
        self
    }

    /// Sends each line of `print` and `debug` to `sink`.
    pub fn with_print(self, sink: impl Fn(&str) + Send + Sync + 'static) -> Self {
        Self { print: Arc::new(sink), ..self }
    }

    /// Stops if `progress` is cancelled.
    pub fn with_progress(self, progress: Progress) -> Self {
        Self { progress, ..self }
    }

    /// Reads the script's data files with these options.
    pub fn with_read_options(self, read: ReadOptions) -> Self {
        Self { read, ..self }
    }

    /// Stops a script after this many steps. Making a shape counts by its size.
    pub fn with_max_operations(self, max_operations: u64) -> Self {
        Self { max_operations, ..self }
    }

    /// Stops a script that calls or nests more deeply.
    pub fn with_max_depth(self, max_depth: usize) -> Self {
        Self { max_depth, ..self }
    }

    /// Stops a script that uses a larger array or string. Nested elements count.
    pub fn with_max_size(self, max_size: usize) -> Self {
        Self { max_size, ..self }
    }

    /// Stops a script whose shapes take more bytes, not counting the newest and the largest.
    pub fn with_max_memory(self, max_memory: usize) -> Self {
        Self { max_memory, ..self }
    }

    /// Refuses to subdivide into more faces.
    pub fn with_max_faces(self, max_faces: usize) -> Self {
        Self { max_faces, ..self }
    }

    /// Refuses to tessellate into more triangles.
    pub fn with_max_triangles(self, max_triangles: usize) -> Self {
        Self { max_triangles, ..self }
    }
}

impl Default for RunOptions {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for RunOptions {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("RunOptions")
            .field("settings", &self.settings)
            .field("folders", &self.folders)
            .finish_non_exhaustive()
    }
}
