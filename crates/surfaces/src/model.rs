//! Several named shells as one thing to tessellate or export.

use nalgebra::Affine3;

use crate::{Shell, SurfaceError, Transform};

/// A shell with a name.
#[derive(Clone, Debug)]
pub struct ModelPart {
    name: String,
    shell: Shell,
    colour: Option<[f64; 3]>,
}

impl ModelPart {
    /// Names a shell. The name may be empty.
    pub fn new(name: impl Into<String>, shell: Shell) -> Self {
        Self { name: name.into(), shell, colour: None }
    }

    /// Gives the part a colour: red, green and blue in sRGB, each clamped to 0 to 1. NaN is 0.
    pub fn with_colour(self, colour: [f64; 3]) -> Self {
        Self { colour: Some(colour.map(|c| if c > 0.0 { c.min(1.0) } else { 0.0 })), ..self }
    }

    /// The part's colour, if it has one.
    pub fn colour(&self) -> Option<[f64; 3]> {
        self.colour
    }

    /// The part's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The part's geometry.
    pub fn shell(&self) -> &Shell {
        &self.shell
    }
}

/// Named shells, which are not sewn to each other.
#[derive(Clone, Debug, Default)]
pub struct Model {
    parts: Vec<ModelPart>,
}

impl Model {
    /// A model of these parts.
    pub fn new(parts: Vec<ModelPart>) -> Self {
        Self { parts }
    }

    /// The parts, in the order given.
    pub fn parts(&self) -> &[ModelPart] {
        &self.parts
    }
}

impl From<Shell> for Model {
    fn from(shell: Shell) -> Self {
        Self::new(vec![ModelPart::new("", shell)])
    }
}

impl Transform for ModelPart {
    fn transformed(&self, map: &Affine3<f64>) -> Result<Self, SurfaceError> {
        Ok(Self { name: self.name.clone(), shell: self.shell.transformed(map)?, ..*self })
    }
}
