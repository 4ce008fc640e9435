//! Long operations, watched and cancelled from another thread.

use batten_mesh::Progress;

/// Runs the operations that can take long, as their plain functions do, but reports to a
/// [`Progress`] and fails with [`SurfaceError::Cancelled`](crate::SurfaceError::Cancelled) once that
/// is cancelled.
///
/// ```
/// # use batten_surfaces::{Modeller, SurfaceError, sphere};
/// let progress = batten_mesh::Progress::new();
/// let modeller = Modeller::new().with_progress(progress.clone());
/// let wall = modeller.thicken(&sphere(10.0)?, 1.0, 1e-3)?;
/// assert_eq!(progress.fraction(), 1.0);
///
/// progress.cancel();
/// assert!(matches!(modeller.volume(&wall), Err(SurfaceError::Cancelled(_))));
/// # Ok::<(), SurfaceError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Modeller {
    pub(crate) progress: Progress,
}

impl Modeller {
    /// One that nobody watches.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reports to `progress`, and stops if it is cancelled.
    pub fn with_progress(self, progress: Progress) -> Self {
        Self { progress }
    }
}

impl AsRef<Progress> for Modeller {
    fn as_ref(&self) -> &Progress {
        &self.progress
    }
}
