//! What a format's parser leaves, and its assembly into [`Content`].

use std::path::PathBuf;

use batten_surfaces::{Face, Model, ModelPart, Shell};

use crate::content::Content;
use crate::error::{Result, Warnings};
use crate::soup::Soup;

/// A file that is parsed, but whose surfaces are not yet sewn nor its STL triangles welded.
/// It lets a caller read from a stream, or time the two steps apart.
#[derive(Debug, Default)]
pub struct Parsed {
    pub(crate) name: PathBuf,
    pub(crate) content: Content<'static>,
    pub(crate) soup: Option<Soup>,
    pub(crate) surfaces: Vec<SurfacePart>,
    pub(crate) warnings: Warnings,
}

/// Faces that are to be sewn into one part of a model.
#[derive(Debug, Default)]
pub(crate) struct SurfacePart {
    pub name: String,
    pub colour: Option<[f64; 3]>,
    pub faces: Vec<Face>,
}

impl Parsed {
    /// Sews and welds.
    pub fn assemble(self) -> Result<Content<'static>> {
        let Self { name, mut content, soup, surfaces, warnings } = self;
        if let Some(soup) = soup {
            content = content.with_mesh(soup.weld().map_err(|error| error.in_file(&name))?);
        }
        if !surfaces.is_empty() {
            content = content.with_model(sew(surfaces).map_err(|error| error.in_file(&name))?);
        }
        Ok(Content { warnings, ..content })
    }
}

/// Some programs give every patch a name of its own, so open parts are joined where they meet.
fn sew(parts: Vec<SurfacePart>) -> Result<Model> {
    let sew = |SurfacePart { name, colour, faces }| {
        Ok(colour
            .into_iter()
            .fold(ModelPart::new(name, Shell::sew(faces)?), ModelPart::with_colour))
    };
    let parts = parts.into_iter().map(sew).collect::<Result<Vec<_>>>()?;
    Ok(Model::new(parts).with_open_parts_joined()?)
}
