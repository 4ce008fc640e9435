use batten_mesh::{Cancelled, MeshError};
use batten_surfaces::SurfaceError;

use crate::{Boundary, Scheme};

/// Why a cage or a polyline could not be subdivided. Indices count from zero.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages describe the fields")]
pub enum SubdivisionError {
    /// The cage is no oriented manifold, or the result is no valid mesh.
    #[error(transparent)]
    Mesh(#[from] MeshError),
    /// The limit surface has no valid B-spline form, as when its numbers overflow.
    #[error(transparent)]
    Surface(#[from] SurfaceError),
    /// The work was stopped through its [`Progress`](batten_mesh::Progress).
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
    /// The cage is a point cloud.
    #[error("the cage has no faces")]
    NoFaces,
    /// A triangle scheme was given another polygon.
    #[error(
        "{scheme} subdivision needs triangles, but face {face} (counting from 0) has {sides} sides"
    )]
    NotTriangles { scheme: Scheme, face: usize, sides: usize },
    /// The scheme has no such rule for borders.
    #[error("{scheme} subdivision has no boundary rule {boundary}")]
    UnsupportedBoundary { scheme: Scheme, boundary: Boundary },
    /// The limit surface is not available.
    #[error(
        "the limit surface is known for Catmull–Clark, Loop, and Doo–Sabin with its border kept"
    )]
    NoLimit,
    /// The limit surface is not made of tensor-product B-splines.
    #[error("only Catmull–Clark, and Doo–Sabin with classic weights, convert to NURBS")]
    NoNurbs,
    /// Knots cannot be set close enough to an irregular vertex.
    #[error(
        "a tolerance of {tolerance:e} is out of reach; the irregular vertex near {near:.4?} allows {distance:.1e}"
    )]
    ToleranceOutOfReach { tolerance: f64, distance: f64, near: [f64; 3] },
    /// The result would be too large.
    #[error(
        "level {level} would have {count} {what}, over the limit of {limit}; the highest level that fits is {highest}"
    )]
    TooLarge { level: u32, what: &'static str, count: u128, limit: usize, highest: u32 },
    /// More levels than `f64` can tell apart.
    #[error("{levels} levels are more than the {limit} allowed")]
    TooManyLevels { levels: u32, limit: u32 },
    /// No level that fits is close enough to the limit surface.
    #[error(
        "a tolerance of {tolerance:e} needs more than {limit} faces; level {level} is within {deviation:.1e}"
    )]
    ToleranceTooFine { tolerance: f64, limit: usize, level: u32, deviation: f64 },
    /// A number is outside its range.
    #[error("the {what} is {value}; it must be {expected}")]
    OutOfRange { what: &'static str, value: f64, expected: &'static str },
    /// A polyline is too short.
    #[error("the polyline has {found} points and needs at least {needed}")]
    TooFewPoints { found: usize, needed: usize },
    /// A polyline's point is NaN or infinite, or leads to one that is.
    #[error("point {index} is not finite")]
    NotFinite { index: usize },
    /// New positions do not match the cage.
    #[error("the cage has {expected} vertices, but {found} positions were given")]
    PositionCount { expected: usize, found: usize },
    /// A face or a corner does not exist.
    #[error("there is no {what} {index}; there are {count}")]
    NoSuch { what: &'static str, index: usize, count: usize },
    /// Only a quad has one (u, v) square.
    #[error("face {face} has {sides} sides, so it has a (u, v) square for each corner")]
    NotAQuad { face: usize, sides: usize },
    /// A piece of the cage is a point or a line, so no surface can stand for it.
    #[error(
        "face {face} (counting from 0) near {near:.4?} has no area, nor has any face joined to it"
    )]
    NoArea { face: usize, near: [f64; 3] },
}

pub(crate) type Result<T> = std::result::Result<T, SubdivisionError>;

pub(crate) fn require(
    holds: bool,
    what: &'static str,
    value: f64,
    expected: &'static str,
) -> Result<()> {
    if holds { Ok(()) } else { Err(SubdivisionError::OutOfRange { what, value, expected }) }
}

pub(crate) fn exists(what: &'static str, index: usize, count: usize) -> Result<()> {
    if index < count { Ok(()) } else { Err(SubdivisionError::NoSuch { what, index, count }) }
}
