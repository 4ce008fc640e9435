//! A surface as a member of a shell.

use crate::NurbsSurface;

/// A surface, and which of its sides is the outside.
#[derive(Clone, Debug, PartialEq)]
pub struct Face {
    surface: NurbsSurface,
    reversed: bool,
}

impl Face {
    /// The whole of a surface, facing along its normal.
    pub fn new(surface: NurbsSurface) -> Self {
        Self { surface, reversed: false }
    }

    /// The surface that carries the face.
    pub fn surface(&self) -> &NurbsSurface {
        &self.surface
    }

    /// Whether the outside lies against the surface's normal.
    pub fn is_reversed(&self) -> bool {
        self.reversed
    }

    /// The same face with its other side out.
    pub fn flipped(self) -> Self {
        Self { reversed: !self.reversed, ..self }
    }
}

impl From<NurbsSurface> for Face {
    fn from(surface: NurbsSurface) -> Self {
        Self::new(surface)
    }
}
