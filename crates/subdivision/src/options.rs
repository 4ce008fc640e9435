//! The schemes, and the choices within them.

use std::fmt;

use batten_mesh::Progress;

use crate::Named;

/// The number of steps that is taken where none is given, for cages and polylines alike.
pub const DEFAULT_LEVELS: u32 = 2;

/// The most faces that a subdivision makes unless told otherwise: about 2 GB of quads.
pub const DEFAULT_MAX_FACES: usize = 50_000_000;

/// A scheme for polygon cages.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scheme {
    /// Cuts corners; any polygons; biquadratic B-splines on a regular grid.
    #[default]
    DooSabin,
    /// Makes quads of any polygons; bicubic B-splines on a regular grid; honours creases.
    CatmullClark,
    /// Splits triangles in four; honours creases.
    Loop,
    /// Kobbelt's √3: triples the triangles.
    Sqrt3,
    /// Zorin's modified butterfly: splits triangles in four and passes through the vertices.
    Butterfly,
    /// The four-point scheme on quads: makes quads of any polygons and passes through the vertices.
    Kobbelt,
}

impl Scheme {
    /// Whether the scheme takes triangles only.
    pub fn needs_triangles(self) -> bool {
        matches!(self, Self::Loop | Self::Sqrt3 | Self::Butterfly)
    }

    /// Whether the scheme honours a mesh's creases. The others ignore them.
    pub fn honours_creases(self) -> bool {
        matches!(self, Self::CatmullClark | Self::Loop)
    }

    /// Whether points and normals of the scheme's limit surface can be worked out.
    pub fn has_limit(self) -> bool {
        matches!(self, Self::DooSabin | Self::CatmullClark | Self::Loop)
    }
}

impl fmt::Display for Scheme {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::DooSabin => "Doo–Sabin",
            Self::CatmullClark => "Catmull–Clark",
            Self::Loop => "Loop",
            Self::Sqrt3 => "√3",
            Self::Butterfly => "butterfly",
            Self::Kobbelt => "Kobbelt",
        })
    }
}

/// Where Doo–Sabin puts the new vertex in a face of n sides.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Weights {
    /// (n + 5)/4n on its own corner and (3 + 2 cos(2πk/n))/4n on the corner k steps away.
    #[default]
    Classic,
    /// Halfway between its corner and the centroid.
    Centroid,
}

/// What becomes of an open cage's border.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Boundary {
    /// The border is kept, as a smooth curve that depends on the border's vertices alone.
    #[default]
    EdgeOnly,
    /// The same, and a vertex with a single face stays a corner. Not for Doo–Sabin or √3.
    EdgeAndCorner,
    /// Border edges and vertices get no faces, so the mesh shrinks. For Doo–Sabin only.
    Drop,
}

impl fmt::Display for Boundary {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut known = Self::NAMES.iter().filter(|known| known.value == *self);
        known.try_for_each(|known| f.write_str(known.name))
    }
}

/// How to subdivide a cage.
#[derive(Clone, Debug)]
#[must_use]
pub struct Subdivision {
    pub(crate) scheme: Scheme,
    pub(crate) levels: u32,
    pub(crate) weights: Weights,
    pub(crate) boundary: Boundary,
    pub(crate) limit: bool,
    pub(crate) max_faces: usize,
    pub(crate) progress: Progress,
}

impl Subdivision {
    /// `levels` steps of `scheme`.
    pub fn new(scheme: Scheme, levels: u32) -> Self {
        let (weights, boundary, progress) = Default::default();
        Self {
            scheme,
            levels,
            weights,
            boundary,
            limit: false,
            max_faces: DEFAULT_MAX_FACES,
            progress,
        }
    }

    /// Sets the number of steps.
    pub fn with_levels(self, levels: u32) -> Self {
        Self { levels, ..self }
    }

    /// Sets the weights of Doo–Sabin.
    pub fn with_weights(self, weights: Weights) -> Self {
        Self { weights, ..self }
    }

    /// Sets the rule for borders.
    pub fn with_boundary(self, boundary: Boundary) -> Self {
        Self { boundary, ..self }
    }

    /// Moves the last level to the limit surface and gives it that surface's normals.
    pub fn with_limit(self, limit: bool) -> Self {
        Self { limit, ..self }
    }

    /// Refuses a result of more faces, in place of [`DEFAULT_MAX_FACES`].
    pub fn with_max_faces(self, max_faces: usize) -> Self {
        Self { max_faces, ..self }
    }

    /// Reports to `progress`, and stops when that is cancelled.
    pub fn with_progress(self, progress: Progress) -> Self {
        Self { progress, ..self }
    }
}
