//! What a caller should know about a mesh that was made all the same.

use std::fmt;
use std::mem::discriminant;

use batten_surfaces::Model;
use nalgebra::Point3;

/// A way in which one shell or its mesh falls short, and a place where it does.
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
    /// The shell is all but closed. Only [`TessellationWarning::of_cracks`] looks for this.
    #[non_exhaustive]
    Crack {
        /// The widest gap between its borders.
        width: f64,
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

    /// What to tell a user of warnings about `model`: the first few of each kind, the widest first,
    /// each with its part's name, and how many more there are. Every skipped face is listed.
    pub fn messages(warnings: &[Self], model: &Model) -> Vec<String> {
        /// An assembly of many parts must not fill the terminal.
        const MOST_OF_A_KIND: usize = 5;

        let message = |warning: &&Self| match model.parts().get(warning.part).map(|p| p.name()) {
            None | Some("") if model.parts().len() == 1 => warning.to_string(),
            None | Some("") => format!("part {}: {warning}", warning.part),
            Some(name) => format!("`{}`: {warning}", name.replace(char::is_control, " ")),
        };
        let (mut rest, mut messages) = (Vec::from_iter(warnings), Vec::new());
        while let Some(kind) = rest.first().map(|first| discriminant(&first.kind)) {
            let mut alike: Vec<_> =
                rest.extract_if(.., |w| discriminant(&w.kind) == kind).collect();
            alike.sort_by(|a, b| b.width().total_cmp(&a.width()));
            let is_loss = matches!(alike[0].kind, WarningKind::SkippedFace { .. });
            let shown = if is_loss { alike.len() } else { MOST_OF_A_KIND };
            messages.extend(alike.iter().take(shown).map(message));
            match alike.len().saturating_sub(shown) {
                0 => {}
                1 => messages.push(message(&alike[shown])),
                more => messages.push(format!("{more} more parts have the same fault")),
            }
        }
        messages
    }

    fn width(&self) -> f64 {
        match self.kind {
            WarningKind::Gap { width } | WarningKind::Crack { width } => width,
            _ => 0.0,
        }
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
            WarningKind::Crack { width } => write!(
                out,
                "the shell is all but closed, and so no solid: it has a gap of {} at {place}; \
                 sewing at a tolerance above that closes it",
                rounded(format!("{width:.2e}"))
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
