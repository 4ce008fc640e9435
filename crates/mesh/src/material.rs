//! What a part is made of. Beyond its colour, a material is kept in the words of Wavefront's MTL.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::Colour;

/// A named material, perhaps with a diffuse colour, other properties and textures.
#[derive(Clone, Debug, PartialEq)]
pub struct Material {
    name: String,
    colour: Option<Colour>,
    // Every part has a copy of its material, so the lists are shared.
    properties: Arc<Vec<(String, String)>>,
    textures: Arc<Vec<Texture>>,
}

impl Material {
    /// A material known only by its name.
    pub fn new(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            colour: None,
            properties: Arc::default(),
            textures: Arc::default(),
        }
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

    /// The same material with one more statement of MTL, such as `Ns` and `250`. Colours are sRGB.
    #[must_use]
    pub fn with_property(mut self, keyword: impl Into<String>, value: impl Into<String>) -> Self {
        Arc::make_mut(&mut self.properties).push((keyword.into(), value.into()));
        self
    }

    /// The same material with one more texture.
    #[must_use]
    pub fn with_texture(mut self, texture: Texture) -> Self {
        Arc::make_mut(&mut self.textures).push(texture);
        self
    }

    /// The name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The diffuse colour, if there is one.
    pub fn colour(&self) -> Option<Colour> {
        self.colour
    }

    /// The keyword and value of each statement that is neither the colour nor a texture.
    pub fn properties(&self) -> &[(String, String)] {
        &self.properties
    }

    /// The textures.
    pub fn textures(&self) -> &[Texture] {
        &self.textures
    }
}

/// An image file that varies one property of a [`Material`] by the mesh's UVs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Texture {
    keyword: String,
    options: String,
    path: PathBuf,
}

impl Texture {
    /// The image at `path`, for what an MTL keyword such as `map_Kd` stands for. A material file
    /// gets a relative path as it is, and an absolute one as seen from its own folder.
    pub fn new(keyword: impl Into<String>, path: impl Into<PathBuf>) -> Self {
        Self { keyword: keyword.into(), options: String::new(), path: path.into() }
    }

    /// The same texture with MTL's options, such as `-s 2 2 -clamp on`.
    #[must_use]
    pub fn with_options(self, options: impl Into<String>) -> Self {
        Self { options: options.into(), ..self }
    }

    /// The MTL keyword.
    pub fn keyword(&self) -> &str {
        &self.keyword
    }

    /// The options, which may be empty.
    pub fn options(&self) -> &str {
        &self.options
    }

    /// The image file, which need not exist.
    pub fn path(&self) -> &Path {
        &self.path
    }
}
