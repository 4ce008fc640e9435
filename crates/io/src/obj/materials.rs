//! The `.mtl` file beside an OBJ file. Of a material, only the name, colour and opacity are kept.

use std::collections::{BTreeMap, HashSet};
use std::io::Write;
use std::path::Path;

use batten_mesh::{Colour, Material, Mesh, Part};
use batten_surfaces::{Model, ModelPart};

use crate::content::Content;
use crate::error::{Result, Warnings};
use crate::load::read_text;
use crate::print::{Sink, one_line};
use crate::read_options::ReadOptions;
use crate::text::{self, Words, number, quoted};

/// The colours of the materials met so far.
#[derive(Default)]
pub(super) struct Library {
    colours: BTreeMap<String, Colour>,
    tried: HashSet<String>,
}

impl Library {
    /// `names` is one file name, perhaps with spaces, or several. Geometry is worth having without
    /// its colours, so a fault here is a warning.
    pub fn load(
        &mut self,
        folder: Option<&Path>,
        names: &str,
        options: &ReadOptions,
        warnings: &mut Warnings,
    ) {
        let find = |name: &str| Some(folder?.join(name.replace('\\', "/"))).filter(|p| p.is_file());
        let several = find(names).is_none() && Words(names).all(|name| name.contains('.'));
        for name in if several { Words(names).collect() } else { vec![names] } {
            if !self.tried.insert(name.to_owned()) {
                continue;
            }
            let Some(path) = find(name) else {
                warnings.add(format!("the material file {} was not found", quoted(name)));
                continue;
            };
            if !options.file_filter.0(&path) {
                warnings.add(format!("the material file {} may not be opened", quoted(name)));
            } else if let Err(error) = read_text(&path).and_then(|text| self.parse(&text, warnings))
            {
                warnings.add(format!("passed over the rest of {}", error.in_file(&path)));
            }
        }
    }

    fn parse(&mut self, text: &str, warnings: &mut Warnings) -> Result<()> {
        let (mut name, mut has_opacity) = ("", false);
        for (line, text) in (1..).zip(text.lines()) {
            let mut words = Words(text);
            let keyword = words.next().unwrap_or_default().to_ascii_lowercase();
            let channels = || {
                let channel = |word| number(word).map(|value| value.clamp(0.0, 1.0) as f32);
                let channels = Words(text::uncommented(words.0)).map(channel);
                channels.collect::<Result<Vec<_>>>().map_err(|error| error.at_line(line))
            };
            match keyword.as_str() {
                "newmtl" => (name, has_opacity) = (text::name(words.0), false),
                "kd" | "d" | "tr" if !name.is_empty() => {
                    let colour = self.colours.entry(name.to_owned()).or_insert(Colour::WHITE);
                    match (keyword.as_str(), &channels()?[..]) {
                        ("kd", &[r, g, b, ..]) => *colour = Colour::rgba(r, g, b, colour.a),
                        ("kd", &[grey]) => *colour = Colour::rgba(grey, grey, grey, colour.a),
                        ("d", &[opacity]) => (colour.a, has_opacity) = (opacity, true),
                        // Transparency, which programs disagree about; opacity outranks it.
                        ("tr", &[clear]) if !has_opacity && clear < 1.0 => colour.a = 1.0 - clear,
                        _ => {}
                    }
                }
                map if map.starts_with("map_") => warnings.add("passed over texture maps"),
                _ => {}
            }
        }
        Ok(())
    }

    pub fn material(&self, name: &str) -> Material {
        let colour = self.colours.get(name).copied();
        colour.into_iter().fold(Material::new(name), Material::with_colour)
    }
}

/// Stands in for "no material", which OBJ cannot go back to. Blender uses the same name.
pub(super) const NO_MATERIAL: &str = "(null)";

/// A name that stays one name: it cannot break, continue or comment out its line.
pub(super) fn statement_name(name: &str) -> String {
    let name = one_line(name).replace(" # ", " #_");
    let name = name.trim();
    name.strip_suffix('\\').map_or_else(|| name.to_owned(), |start| format!("{start}/"))
}

/// What stands for the colour of a part of a model.
pub(super) fn material_of(part: &ModelPart) -> Option<Material> {
    part.colour().map(Material::from_rgb)
}

fn materials(content: &Content) -> impl Iterator<Item = Material> {
    let of_mesh = content.mesh().into_iter().flat_map(Mesh::parts).filter_map(Part::material);
    let of_model = content.model().into_iter().flat_map(Model::parts).filter_map(material_of);
    of_mesh.cloned().chain(of_model)
}

/// Materials that are only names need no file, and must not replace the one that defines them.
pub(crate) fn has_colours(content: &Content) -> bool {
    materials(content).any(|material| material.colour().is_some())
}

pub(crate) fn write_materials(out: &mut Sink, content: &Content) -> Result<()> {
    let mut written = HashSet::new();
    for material in materials(content) {
        if written.insert(material.name().to_owned()) {
            writeln!(out, "newmtl {}", statement_name(material.name()))?;
            if let Some(Colour { r, g, b, a }) = material.colour() {
                writeln!(out, "Kd {r} {g} {b}\nd {a}")?;
            }
        }
    }
    Ok(())
}
