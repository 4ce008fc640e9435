use std::ops::Range;

use crate::Material;

/// A named run of faces: an OBJ group or object.
#[derive(Clone, Debug, PartialEq)]
pub struct Part {
    name: String,
    faces: Range<usize>,
    material: Option<Material>,
}

impl Part {
    /// The faces in `faces`, under `name`.
    pub fn new(name: impl Into<String>, faces: Range<usize>) -> Self {
        Self { name: name.into(), faces, material: None }
    }

    /// The same part made of `material`.
    #[must_use]
    pub fn with_material(self, material: Material) -> Self {
        Self { material: Some(material), ..self }
    }

    /// The same name and material on other faces.
    #[must_use]
    pub fn with_faces(self, faces: Range<usize>) -> Self {
        Self { faces, ..self }
    }

    /// The name, which may be empty and need not be unique.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The faces.
    pub fn faces(&self) -> Range<usize> {
        self.faces.clone()
    }

    /// The material, if there is one.
    pub fn material(&self) -> Option<&Material> {
        self.material.as_ref()
    }
}
