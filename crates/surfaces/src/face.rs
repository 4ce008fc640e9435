//! A surface as a member of a shell.

use std::sync::OnceLock;

use crate::{AnalyticSurface, NurbsSurface, TrimLoop};

/// A surface or a trimmed part of one, and which of its sides is the outside.
#[derive(Clone, Debug)]
pub struct Face {
    pub(crate) surface: NurbsSurface,
    pub(crate) loops: Vec<TrimLoop>,
    pub(crate) reversed: bool,
    pub(crate) colour: Option<[f64; 3]>,
    /// Set by a maker that knows it, and otherwise recognised when first asked for.
    analytic: OnceLock<Option<Box<AnalyticSurface>>>,
}

impl Face {
    /// The whole of a surface, facing along its normal.
    pub fn new(surface: NurbsSurface) -> Self {
        Self {
            surface,
            loops: Vec::new(),
            reversed: false,
            colour: None,
            analytic: OnceLock::new(),
        }
    }

    /// The surface that carries the face.
    pub fn surface(&self) -> &NurbsSurface {
        &self.surface
    }

    /// The plane, cylinder, cone, sphere or torus that the surface lies on, if any. See
    /// [`AnalyticSurface::of`].
    pub fn analytic(&self) -> Option<&AnalyticSurface> {
        self.analytic.get_or_init(|| AnalyticSurface::of(&self.surface).map(Box::new)).as_deref()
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

    /// Gives the face a colour of its own, which overrides its part's: red, green and blue in sRGB,
    /// each clamped to 0 to 1. NaN is 0.
    pub fn with_colour(self, colour: [f64; 3]) -> Self {
        Self { colour: Some(clamped_colour(colour)), ..self }
    }

    /// The face's own colour, if it has one.
    pub fn colour(&self) -> Option<[f64; 3]> {
        self.colour
    }

    /// The same loops, side and colour on another surface, which must have the same domain.
    pub(crate) fn with_surface(&self, surface: NurbsSurface) -> Self {
        Self { loops: self.loops.clone(), analytic: OnceLock::new(), ..self.part(surface) }
    }

    /// The whole of a part of the face's surface, with the same side and colour.
    pub(crate) fn part(&self, surface: NurbsSurface) -> Self {
        let (reversed, colour) = (self.reversed, self.colour);
        Self { reversed, colour, ..Self::new(surface) }.lying_on(self.known_analytic())
    }

    /// What the face is already known to lie on.
    pub(crate) fn known_analytic(&self) -> Option<AnalyticSurface> {
        self.analytic.get()?.as_deref().copied()
    }

    /// Records what the face lies on, if that is known.
    pub(crate) fn lying_on(self, known: Option<AnalyticSurface>) -> Self {
        Self { analytic: known.map_or_else(OnceLock::new, |it| Some(Box::new(it)).into()), ..self }
    }
}

impl PartialEq for Face {
    fn eq(&self, other: &Self) -> bool {
        (&self.surface, &self.loops, self.reversed, self.colour)
            == (&other.surface, &other.loops, other.reversed, other.colour)
    }
}

impl From<NurbsSurface> for Face {
    fn from(surface: NurbsSurface) -> Self {
        Self::new(surface)
    }
}

pub(crate) fn clamped_colour(colour: [f64; 3]) -> [f64; 3] {
    colour.map(|channel| if channel > 0.0 { channel.min(1.0) } else { 0.0 })
}
