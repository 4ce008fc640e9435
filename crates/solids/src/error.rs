use batten_curves::CurveError;
use batten_mesh::{Cancelled, MeshError};
use batten_surfaces::kernel::place;
use batten_surfaces::{Shell, SurfaceError};
use nalgebra::Point3;

/// Why an operation on solids gave no result. Shapes are counted from 0.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SolidError {
    /// A shape has no inside.
    #[error(
        "shape {index} is open at {}, with a gap of {gap:.3e}; cap, sew or thicken it first",
        place(point)
    )]
    #[non_exhaustive]
    Open {
        /// Which shape.
        index: usize,
        /// A point of its border.
        point: Point3<f64>,
        /// How wide the opening is there.
        gap: f64,
    },
    /// A shape has no border, and yet is no solid.
    #[error("shape {index} is no solid: {problem} at {}", place(point))]
    #[non_exhaustive]
    Unsound {
        /// Which shape.
        index: usize,
        /// What is wrong.
        problem: &'static str,
        /// Where.
        point: Point3<f64>,
    },
    /// The result would have a point or an edge of no thickness, and so be no manifold.
    #[error(
        "the result would touch itself at {}; move or resize a shape, so that they overlap or part there",
        place(point)
    )]
    #[non_exhaustive]
    Touches {
        /// Where.
        point: Point3<f64>,
    },
    /// The shapes all but coincide somewhere, or one runs into itself.
    #[error(
        "{problem} at {}; make the shapes meet there exactly or move one a little, and check that neither runs into itself",
        place(point)
    )]
    #[non_exhaustive]
    Unresolved {
        /// What could not be done.
        problem: &'static str,
        /// Where.
        point: Point3<f64>,
    },
    /// A sheet that is to split a solid ends within it.
    #[error(
        "the sheet does not divide the solid near {}; make it reach right through",
        place(point)
    )]
    #[non_exhaustive]
    NotThrough {
        /// Where.
        point: Point3<f64>,
    },
    /// A curve that is to split a shell does not lie on it.
    #[error("a curve leaves the shell at {}; put it there with `projected`", place(point))]
    #[non_exhaustive]
    OffShell {
        /// A point of the curve.
        point: Point3<f64>,
    },
    /// A fillet or chamfer does not fit on the faces beside its edge.
    #[error(
        "edge {edge} has no room for a {what} of {size} near {}; make that smaller",
        place(point)
    )]
    #[non_exhaustive]
    NoRoom {
        /// The edge.
        edge: usize,
        /// `radius` or `distance`.
        what: &'static str,
        /// The one that was asked for.
        size: f64,
        /// Where.
        point: Point3<f64>,
    },
    /// An edge can have no fillet or chamfer of any size.
    #[error("edge {edge} cannot be rounded or bevelled at {}: {problem}", place(point))]
    #[non_exhaustive]
    NoBlend {
        /// The edge.
        edge: usize,
        /// Why not.
        problem: &'static str,
        /// Where.
        point: Point3<f64>,
    },
    /// Two parts of a hollow solid's inside meet.
    #[error("the wall runs into itself at {}; make it thinner", place(point))]
    #[non_exhaustive]
    WallCrosses {
        /// Where.
        point: Point3<f64>,
    },
    /// There is no face or edge with an index.
    #[error("there is no {what} {index}, as the shell has {count}")]
    #[non_exhaustive]
    Index {
        /// `face` or `edge`.
        what: &'static str,
        /// The index.
        index: usize,
        /// How many there are.
        count: usize,
    },
    /// A radius, distance or thickness is out of range.
    #[error("the {what} must be finite and above {least:.3e}, not {size}")]
    #[non_exhaustive]
    Size {
        /// Which.
        what: &'static str,
        /// Its value.
        size: f64,
        /// What the shell does not resolve.
        least: f64,
    },
    /// The operation has no meaning for these shapes.
    #[error("{0}")]
    Undefined(&'static str),
    /// A curve or a face could not be made.
    #[error(transparent)]
    Surface(SurfaceError),
    /// A mesh could not be made.
    #[error(transparent)]
    Mesh(#[from] MeshError),
    /// The caller cancelled the work.
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

impl From<SurfaceError> for SolidError {
    fn from(error: SurfaceError) -> Self {
        match error {
            SurfaceError::Cancelled(cancelled) => cancelled.into(),
            SurfaceError::Untraceable { point } => {
                unresolved("the curve in which two faces meet cannot be followed", point)
            }
            error => Self::Surface(error),
        }
    }
}

impl From<CurveError> for SolidError {
    fn from(error: CurveError) -> Self {
        Self::Surface(error.into())
    }
}

pub(crate) type Result<T> = std::result::Result<T, SolidError>;

pub(crate) fn unresolved(problem: &'static str, point: Point3<f64>) -> SolidError {
    SolidError::Unresolved { problem, point }
}

/// Refuses an operation of some size on some of `count` faces or edges of a solid, if it makes no sense.
pub(crate) fn check_request(
    solid: &Shell,
    (what, size): (&'static str, f64),
    (kind, count): (&'static str, usize),
    chosen: &[usize],
) -> Result<()> {
    /// The least size, in resolutions.
    const LEAST: f64 = 8.0;

    let least = LEAST * solid.resolution();
    if !(size.is_finite() && size > least) {
        return Err(SolidError::Size { what, size, least });
    }
    match chosen.iter().find(|&&index| index >= count) {
        Some(&index) => Err(SolidError::Index { what: kind, index, count }),
        None => crate::boolean::check_closed(0, solid),
    }
}

/// Collects in order, so that the error does not depend on the threads.
pub(crate) fn in_order<T: Send>(
    results: impl rayon::iter::ParallelIterator<Item = Result<T>>,
) -> Result<Vec<T>> {
    results.collect::<Vec<_>>().into_iter().collect()
}
