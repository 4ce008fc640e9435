use std::ops::Range;

use crate::Colour;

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

/// A named material, perhaps with a diffuse colour.
#[derive(Clone, Debug, PartialEq)]
pub struct Material {
    name: String,
    colour: Option<Colour>,
}

impl Material {
    /// A material known only by its name.
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), colour: None }
    }

    /// A material named after its red, green and blue, as `colour_ff8000`, so that like colours
    /// share one.
    pub fn from_rgb(channels: [f64; 3]) -> Self {
        let [red, green, blue] = channels.map(|channel| (255.0 * channel).round() as u8);
        let [r, g, b] = channels.map(|channel| channel as f32);
        Self::new(format!("colour_{red:02x}{green:02x}{blue:02x}"))
            .with_colour(Colour::rgb(r, g, b))
    }

    /// The same material with a diffuse colour.
    #[must_use]
    pub fn with_colour(self, colour: Colour) -> Self {
        Self { colour: Some(colour), ..self }
    }

    /// The name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The diffuse colour, if there is one.
    pub fn colour(&self) -> Option<Colour> {
        self.colour
    }
}
