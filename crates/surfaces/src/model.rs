//! Several named shells as one thing to tessellate or export.

use crate::Shell;

/// A shell with a name.
#[derive(Clone, Debug)]
pub struct ModelPart {
    name: String,
    shell: Shell,
}

impl ModelPart {
    /// Names a shell. The name may be empty.
    pub fn new(name: impl Into<String>, shell: Shell) -> Self {
        Self { name: name.into(), shell }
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
