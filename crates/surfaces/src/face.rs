//! A surface as a member of a shell.

use crate::{NurbsSurface, TrimLoop};

/// A surface or a trimmed part of one, and which of its sides is the outside.
#[derive(Clone, Debug, PartialEq)]
pub struct Face {
    pub(crate) surface: NurbsSurface,
    pub(crate) loops: Vec<TrimLoop>,
    pub(crate) reversed: bool,
}

impl Face {
    /// The whole of a surface, facing along its normal.
    pub fn new(surface: NurbsSurface) -> Self {
        Self { surface, loops: Vec::new(), reversed: false }
    }

    /// The surface that carries the face.
    pub fn surface(&self) -> &NurbsSurface {
        &self.surface
    }

    /// The outer loop, anticlockwise, and then the holes, clockwise. A whole surface has none.
    pub fn loops(&self) -> &[TrimLoop] {
        &self.loops
    }

    /// Whether the outside lies against the surface's normal.
    pub fn is_reversed(&self) -> bool {
        self.reversed
    }

    /// The same face with its other side out.
    pub fn flipped(self) -> Self {
        Self { reversed: !self.reversed, ..self }
    }

    /// The same loops and side on another surface, which must have the same domain.
    pub(crate) fn with_surface(&self, surface: NurbsSurface) -> Self {
        Self { surface, loops: self.loops.clone(), reversed: self.reversed }
    }
}

impl From<NurbsSurface> for Face {
    fn from(surface: NurbsSurface) -> Self {
        Self::new(surface)
    }
}
