//! What a caller should know about a mesh that was made all the same.

use std::fmt;

use nalgebra::Point3;

/// A way in which the mesh of one shell falls short, and a place where it does.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TessellationWarning {
    pub(crate) part: usize,
    pub(crate) kind: WarningKind,
    pub(crate) point: Point3<f64>,
}

/// What a [`TessellationWarning`] is about. A shell gets one for each skipped face, and at most
/// one of each other kind.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum WarningKind {
    /// Faces miss their shared edges by more than half the tolerance. The mesh is closed there,
    /// and may be farther from the faces than the tolerance by up to `width`.
    #[non_exhaustive]
    Gap {
        /// The farthest that a vertex of the mesh is from a face that uses it.
        width: f64,
    },
    /// The solid runs into itself, and so its mesh does too.
    SelfIntersection,
    /// The mesh of a solid crosses itself, since parting two of its walls would cost too much.
    CloseWalls,
    /// Some triangles face against the surface, which folds or turns too sharply to follow.
    Fold,
    /// A face could not be meshed, and was [left out](crate::Tessellator::with_skip_bad_faces).
    #[non_exhaustive]
    SkippedFace {
        /// The face of the shell, counted from 0.
        face: usize,
    },
}

impl TessellationWarning {
    /// Which of a model's parts it concerns, counted from 0. A lone shell is part 0.
    pub fn part(&self) -> usize {
        self.part
    }

    /// What is amiss.
    pub fn kind(&self) -> WarningKind {
        self.kind
    }

    /// Where: the widest gap, or one of the places.
    pub fn point(&self) -> Point3<f64> {
        self.point
    }
}

impl fmt::Display for TessellationWarning {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let decimals = 5.0 - self.point.coords.amax().max(f64::MIN_POSITIVE).log10().floor();
        let [x, y, z] = [0, 1, 2]
            .map(|k| rounded(format!("{:.*}", decimals.clamp(0.0, 17.0) as usize, self.point[k])));
        let place = format_args!("({x}, {y}, {z})");
        match self.kind {
            WarningKind::Gap { width } => write!(
                out,
                "faces miss their edges by up to {}, at {place}: along such edges the mesh may be \
                 off by that much more than the tolerance",
                rounded(format!("{width:.1e}"))
            ),
            WarningKind::SelfIntersection => write!(out, "the solid runs into itself at {place}"),
            WarningKind::CloseWalls => write!(
                out,
                "the mesh crosses itself at {place}, where two walls are closer than the tolerance"
            ),
            WarningKind::SkippedFace { face } => {
                write!(out, "face {face} is degenerate near {place}, and is left out of the mesh")
            }
            WarningKind::Fold => {
                write!(
                    out,
                    "the surface folds at {place}, and some triangles there face against it"
                )
            }
        }
    }
}

/// A printed number as a number again, which prints without trailing zeros or a negative zero.
fn rounded(digits: String) -> f64 {
    digits.parse::<f64>().unwrap_or_default() + 0.0
}
