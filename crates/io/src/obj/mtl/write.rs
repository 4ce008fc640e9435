//! Gives the materials of an OBJ file their names, and prints them.

use std::collections::{HashMap, HashSet};
use std::fs;
use std::path::{Component, Path, PathBuf};

use batten_mesh::{Material, Mesh, Part};
use batten_surfaces::{Model, ModelPart};

use super::{NO_MATERIAL, OTHER_COLOURS};
use crate::colour_space::ColourSpace;
use crate::content::Content;
use crate::error::{Result, Warnings};
use crate::print::{line_name, one_line};
use crate::text::{Words, number, quoted};

/// What stands for the colour of a part of a model.
pub(in crate::obj) fn material_of(part: &ModelPart) -> Option<Material> {
    part.colour().map(Material::from_rgb)
}

/// The distinct materials of a file, in order of use, each under a name of its own.
#[derive(Default)]
pub(in crate::obj) struct Materials {
    named: Vec<(Material, String)>,
    /// For the name that materials came with, their places in `named`.
    namesakes: HashMap<String, Vec<usize>>,
}

impl Materials {
    pub fn of(content: &Content, warnings: &mut Warnings) -> Self {
        let of_mesh = content.mesh().into_iter().flat_map(Mesh::parts).filter_map(Part::material);
        let of_model = content.model().into_iter().flat_map(Model::parts).filter_map(material_of);
        let mut all = Self::default();
        let mut taken = HashSet::from([String::new(), NO_MATERIAL.into()]);
        for material in of_mesh.cloned().chain(of_model) {
            let namesakes = all.namesakes.entry(material.name().into()).or_default();
            if namesakes.iter().any(|&i| all.named[i].0 == material) {
                continue;
            }
            let wanted = line_name(material.name(), warnings);
            let (mut name, mut count) = (wanted.clone(), namesakes.len().max(1));
            while !taken.insert(name.clone()) {
                count += 1;
                name = format!("{wanted}_{count}");
            }
            if name != wanted {
                let (wanted, name) = (quoted(&wanted), quoted(&name));
                warnings.add(format!("the name {wanted} is taken, so a material became {name}"));
            }
            namesakes.push(all.named.len());
            all.named.push((material, name));
        }
        all
    }

    /// What `usemtl` calls a material of the content, or the lack of one.
    pub fn name(&self, material: Option<&Material>) -> &str {
        let namesakes = material.and_then(|material| self.namesakes.get(material.name()));
        let mut named = namesakes.into_iter().flatten().map(|&i| &self.named[i]);
        named.find(|(known, _)| Some(known) == material).map_or(NO_MATERIAL, |(_, name)| name)
    }

    /// Materials that are only names need no file.
    pub fn need_a_file(&self) -> bool {
        self.named.iter().any(|(material, _)| *material != Material::new(material.name()))
    }

    /// The text of a material file that lies in `folder`.
    pub(super) fn text(&self, folder: &Path, space: ColourSpace) -> String {
        let folder = fs::canonicalize(folder).unwrap_or_else(|_| folder.into());
        let mut lines = Vec::new();
        for (material, name) in &self.named {
            lines.push(format!("newmtl {name}"));
            if let Some(colour) = material.colour() {
                let channels = [colour.r, colour.g, colour.b].map(f64::from);
                lines.push(format!("Kd {}", printed(&channels, space)));
                lines.push(format!("d {}", colour.a));
            }
            for (keyword, value) in material.properties() {
                let numbers = Words(value).map(number).collect::<Result<Vec<_>>>().ok();
                let colour = numbers.filter(|_| OTHER_COLOURS.contains(&keyword.as_str()));
                let value = colour.map_or_else(|| value.clone(), |colour| printed(&colour, space));
                lines.push(format!("{keyword} {value}"));
            }
            for texture in material.textures() {
                let path = seen_from(&folder, texture.path());
                let path = path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
                let fields = [texture.keyword(), texture.options(), &path];
                lines.push(Vec::from_iter(fields.into_iter().filter(|f| !f.is_empty())).join(" "));
            }
        }
        lines.iter().map(|line| one_line(line) + "\n").collect()
    }
}

/// A colour's channels. Converted ones are cut to the six decimals that single precision supports.
fn printed(channels: &[f64], space: ColourSpace) -> String {
    let print = |&channel: &f64| match space {
        ColourSpace::Srgb => (channel as f32).to_string(),
        _ => ((space.to_file(channel) * 1e6).round() / 1e6).to_string(),
    };
    channels.iter().map(print).collect::<Vec<_>>().join(" ")
}

/// The way from `folder` to an absolute `path`, if they share more than the root.
fn seen_from(folder: &Path, path: &Path) -> PathBuf {
    let shared = folder.components().zip(path.components()).take_while(|(a, b)| a == b);
    let shared: Vec<_> = shared.map(|(component, _)| component).collect();
    if path.is_relative() || !matches!(shared.last(), Some(Component::Normal(_))) {
        return path.into();
    }
    let up = folder.components().skip(shared.len()).map(|_| Component::ParentDir);
    up.chain(path.components().skip(shared.len())).collect()
}
