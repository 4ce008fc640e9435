use std::sync::Arc;

/// Values on a mesh: one for each vertex, or indexed from each corner so that seams can exist.
#[derive(Clone, Debug, PartialEq)]
pub struct Attribute<T> {
    pub(crate) values: Vec<T>,
    pub(crate) indices: Option<Arc<Vec<u32>>>,
}

impl<T> Attribute<T> {
    /// One value for each vertex.
    pub fn per_vertex(values: Vec<T>) -> Self {
        Self { values, indices: None }
    }

    /// One index into `values` for each corner. Attributes may share their indices.
    pub fn per_corner(values: Vec<T>, indices: Arc<Vec<u32>>) -> Self {
        Self { values, indices: Some(indices) }
    }

    /// The values.
    pub fn values(&self) -> &[T] {
        &self.values
    }

    /// The index of each corner's value, or `None` if the values belong to the vertices.
    pub fn indices(&self) -> Option<&[u32]> {
        self.indices.as_ref().map(|indices| indices.as_slice())
    }

    /// The index of each corner's value on the mesh with these faces, however it is stored.
    pub fn corner_indices<'a>(&'a self, faces: &'a crate::Faces) -> &'a [u32] {
        self.indices().unwrap_or(faces.corners())
    }
}

/// An sRGB colour with opacity, each channel from 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Colour {
    /// Red.
    pub r: f32,
    /// Green.
    pub g: f32,
    /// Blue.
    pub b: f32,
    /// Opacity.
    pub a: f32,
}

impl Colour {
    /// Opaque white, the colour of what has none.
    pub const WHITE: Self = Self::rgb(1.0, 1.0, 1.0);

    /// An opaque colour.
    pub const fn rgb(r: f32, g: f32, b: f32) -> Self {
        Self::rgba(r, g, b, 1.0)
    }

    /// A colour with opacity.
    pub const fn rgba(r: f32, g: f32, b: f32, a: f32) -> Self {
        Self { r, g, b, a }
    }

    /// The red, green and blue that `#rrggbb` stands for, each from 0 to 1.
    pub fn parse_rgb(text: &str) -> Option<[f64; 3]> {
        let is_hex =
            |digits: &&str| digits.len() == 6 && digits.bytes().all(|b| b.is_ascii_hexdigit());
        let digits = text.strip_prefix('#').filter(is_hex)?;
        let [_, rgb @ ..] = u32::from_str_radix(digits, 16).ok()?.to_be_bytes();
        Some(rgb.map(|channel| f64::from(channel) / 255.0))
    }

    /// Red, green, blue and opacity.
    pub const fn channels(self) -> [f32; 4] {
        [self.r, self.g, self.b, self.a]
    }
}
