//! What a tessellation is asked to achieve.

use crate::{Result, TessellationError};

/// The most triangles that a tessellation makes unless it is allowed more: about 6 GB of mesh.
pub const DEFAULT_MAX_TRIANGLES: usize = 100_000_000;
/// Corner indices are `u32`, three to a triangle.
const MOST_INDEXABLE: usize = u32::MAX as usize / 3;
/// The default distance as a share of the model's size: under a pixel when it fills a screen.
const SMOOTH_SHARE: f64 = 2e-4;

/// How close a mesh must be to its surfaces. The values are checked when it is used.
#[derive(Clone, Copy, Debug)]
pub struct Tolerance {
    distance: Option<f64>,
    angle: Option<f64>,
    pub(crate) max_triangles: usize,
    /// Whether it was chosen by size, so that nobody has asked for a mesh this coarse.
    pub(crate) is_default: bool,
}

/// Tolerances are equal if they ask for the same, however they were chosen.
impl PartialEq for Tolerance {
    fn eq(&self, other: &Self) -> bool {
        (self.distance, self.angle, self.max_triangles)
            == (other.distance, other.angle, other.max_triangles)
    }
}

impl Tolerance {
    const ANY: Self = Self {
        distance: None,
        angle: None,
        max_triangles: DEFAULT_MAX_TRIANGLES,
        is_default: false,
    };

    /// No point of the mesh is farther than `distance` from the surfaces, nor the reverse.
    pub fn distance(distance: f64) -> Self {
        Self { distance: Some(distance), ..Self::ANY }
    }

    /// The surface's normals at the corners of a triangle differ by at most `angle` radians,
    /// except beside a singular point, and borders turn by about that much a step at most.
    pub fn angle(angle: f64) -> Self {
        Self { angle: Some(angle), ..Self::ANY }
    }

    /// A distance that looks smooth on a model whose box has this diagonal: a five-thousandth of
    /// it, rounded to one digit.
    ///
    /// At this tolerance, thin walls get as many more triangles as keep them from crossing. At a
    /// [`distance`](Self::distance) they get them only while the mesh stays within about twice its size.
    pub fn for_size(diagonal: f64) -> Self {
        let distance = diagonal * SMOOTH_SHARE;
        let rounded = format!("{distance:.0e}").parse().unwrap_or(distance);
        Self { is_default: true, ..Self::distance(rounded) }
    }

    /// Asks for [`Tolerance::angle`] as well.
    pub fn with_angle(self, angle: f64) -> Self {
        Self { angle: Some(angle), ..self }
    }

    /// Refuses meshes of more triangles than this, instead of [`DEFAULT_MAX_TRIANGLES`].
    pub fn with_max_triangles(self, limit: usize) -> Self {
        Self { max_triangles: limit.min(MOST_INDEXABLE), ..self }
    }

    /// The distance, if one is asked for.
    pub fn max_distance(&self) -> Option<f64> {
        self.distance
    }

    /// The angle in radians, if one is asked for.
    pub fn max_angle(&self) -> Option<f64> {
        self.angle
    }

    pub(crate) fn validate(&self) -> Result<()> {
        match (self.distance, self.angle) {
            (Some(d), _) if !(d > 0.0 && d.is_finite()) => Err(TessellationError::Distance(d)),
            (_, Some(a)) if !(a > 0.0 && a < std::f64::consts::PI) => {
                Err(TessellationError::Angle(a))
            }
            _ => Ok(()),
        }
    }
}

/// A fixed grid of points on every surface.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Grid {
    pub(crate) points: usize,
    pub(crate) quads: bool,
    pub(crate) max_triangles: usize,
}

impl Grid {
    /// `points` × `points` evenly spaced parameters, with two triangles to a cell.
    pub fn new(points: usize) -> Self {
        Self { points, quads: false, max_triangles: DEFAULT_MAX_TRIANGLES }
    }

    /// Keeps each cell as one face: a quad, a triangle at a pole, or a larger polygon where a
    /// neighbouring surface has other points on the shared edge.
    pub fn with_quads(self, quads: bool) -> Self {
        Self { quads, ..self }
    }

    /// Refuses meshes of more triangles than this, instead of [`DEFAULT_MAX_TRIANGLES`].
    pub fn with_max_triangles(self, limit: usize) -> Self {
        Self { max_triangles: limit.min(MOST_INDEXABLE), ..self }
    }

    pub(crate) fn validate(&self, surfaces: usize) -> Result<()> {
        if self.points < 2 {
            return Err(TessellationError::GridTooCoarse(self.points));
        }
        check_count(self.triangles(surfaces), self.max_triangles)
    }

    pub(crate) fn triangles(&self, surfaces: usize) -> f64 {
        2.0 * ((self.points - 1) as f64).powi(2) * surfaces as f64
    }
}

pub(crate) fn check_count(needed: f64, limit: usize) -> Result<()> {
    if needed <= limit as f64 {
        Ok(())
    } else {
        Err(TessellationError::TooManyTriangles { needed, limit })
    }
}
