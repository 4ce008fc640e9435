use batten_mesh::{Cancelled, MeshError};
use batten_surfaces::SurfaceError;
use rayon::iter::ParallelIterator;

use crate::Result;

/// Why a shell could not be tessellated. Faces are counted from 0.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum TessellationError {
    /// The distance is not a positive, finite length.
    #[error("the tolerance must be a positive length, not {0}")]
    Distance(f64),
    /// The angle, in radians, is not between 0 and π.
    #[error("the angle must lie between 0° and 180°, not {:.6}°", .0.to_degrees())]
    Angle(f64),
    /// A grid has too few points to give sound faces.
    #[error("a grid of {0} × {0} points is too coarse: open surfaces need 2 a side, closed ones 4")]
    GridTooCoarse(usize),
    /// The mesh would be larger than the limit.
    #[error("the mesh would have about {needed:.1e} triangles or more, over the limit of {limit}")]
    #[non_exhaustive]
    TooManyTriangles {
        /// An estimate of the count.
        needed: f64,
        /// The limit in force.
        limit: usize,
    },
    /// The rounding of coordinates uses up the tolerance.
    #[error("the tolerance {tolerance:e} is too fine: the rounding of the model reaches {gap:.1e}")]
    #[non_exhaustive]
    FinerThanModel {
        /// The distance asked for.
        tolerance: f64,
        /// What rounding can move a point by.
        gap: f64,
    },
    /// Every face has collapsed to a curve or a point.
    #[error("no face has any area")]
    NoArea,
    /// Refinement did not end: the surface has no area there, its trim loops touch, or it is too
    /// ill-conditioned for `f64`.
    #[error("face {face} is degenerate near (u, v) = ({u:.6}, {v:.6}) and cannot be meshed")]
    #[non_exhaustive]
    Degenerate {
        /// The face.
        face: usize,
        /// The first parameter of the place.
        u: f64,
        /// The second parameter of the place.
        v: f64,
    },
    /// A surface could not be cut or refined.
    #[error(transparent)]
    Surface(#[from] SurfaceError),
    /// The result is not a valid mesh.
    #[error(transparent)]
    Mesh(#[from] MeshError),
    /// The caller cancelled the work.
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

/// Collects in order, so that the error does not depend on the threads.
pub(crate) fn collect_in_order<T: Send>(
    results: impl ParallelIterator<Item = Result<T>>,
) -> Result<Vec<T>> {
    results.collect::<Vec<_>>().into_iter().collect()
}
