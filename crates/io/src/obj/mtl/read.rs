//! Reads material files, with tobj.

use std::collections::{HashMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

use batten_mesh::{Colour, Material, Texture};

use super::OTHER_COLOURS;
use crate::colour_space::ColourSpace;
use crate::error::{Result, Warnings, malformed};
use crate::load::read_text;
use crate::read_options::ReadOptions;
use crate::text::{self, Words, number, quoted};
use crate::texture::split_options;

/// The materials met so far.
#[derive(Default)]
pub(in crate::obj) struct Library {
    materials: HashMap<String, Material>,
    tried: HashSet<String>,
    /// Where each was looked for.
    pub files: Vec<PathBuf>,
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
        let place = |name: &str| Some(folder?.join(name.replace('\\', "/")));
        let find = |name: &str| place(name).filter(|path| path.is_file());
        let several = find(names).is_none() && Words(names).all(|name| name.contains('.'));
        for name in if several { Words(names).collect() } else { vec![names] } {
            if !self.tried.insert(name.to_owned()) {
                continue;
            }
            self.files.extend(place(name));
            let Some(path) = find(name) else {
                warnings.add(format!("the material file {} was not found", quoted(name)));
                continue;
            };
            if !options.file_filter.0(&path) {
                warnings.add(format!("the material file {} may not be opened", quoted(name)));
                continue;
            }
            match (Reader { path: &path, options, warnings }).read() {
                Ok(all) => self.materials.extend(all.into_iter().map(|m| (m.name().into(), m))),
                Err(error) => warnings.add(format!("passed over {}", error.in_file(&path))),
            }
        }
    }

    pub fn material(&self, name: &str) -> Material {
        self.materials.get(name).cloned().unwrap_or_else(|| Material::new(name))
    }
}

struct Reader<'a> {
    path: &'a Path,
    options: &'a ReadOptions,
    warnings: &'a mut Warnings,
}

impl Reader<'_> {
    fn read(&mut self) -> Result<Vec<Material>> {
        let mut tidied = String::new();
        for (line, text) in (1..).zip(read_text(self.path)?.lines()) {
            match tidy(line, text, self.options.colour_space) {
                Ok(statement) => tidied.extend([&statement, "\n"]),
                Err(error) => {
                    let error = error.at_line(line).in_file(self.path);
                    self.warnings.add(format!("passed over {error}"));
                }
            }
        }
        let (materials, _) = match tobj::load_mtl_buf(&mut tidied.as_bytes()) {
            Ok(loaded) => loaded,
            Err(error) => malformed!("{error}"),
        };
        Ok(materials.into_iter().map(|material| self.convert(material)).collect())
    }

    fn convert(&mut self, from: tobj::Material) -> Material {
        let mut others: Vec<(usize, &str, &str)> = (from.unknown_param.iter())
            .filter_map(|(key, value)| {
                let (line, keyword) = key.split_once(':')?;
                Some((line.parse().ok()?, keyword, value.as_str()))
            })
            .collect();
        others.sort();
        // Transparency, which programs disagree about; opacity outranks it.
        let clear = others.extract_if(.., |other| other.1.eq_ignore_ascii_case("tr")).last();
        let clear = clear.and_then(|other| number(other.2).ok()).filter(|&clear| clear < 1.0);
        let opacity = from.dissolve.map(channel).or(clear.map(|clear| 1.0 - channel(clear)));

        let mut material = Material::new(from.name);
        if from.diffuse.is_some() || opacity.is_some() {
            let [r, g, b] = from.diffuse.map_or([1.0; 3], |colour| colour.map(channel));
            material = material.with_colour(Colour::rgba(r, g, b, opacity.unwrap_or(1.0)));
        }
        let colours = [from.ambient, from.specular, from.emissive];
        let colours = colours.map(|colour| colour.map(|[r, g, b]| format!("{r} {g} {b}")));
        let known = OTHER_COLOURS.into_iter().zip(colours).chain([
            ("Ns", from.shininess.map(|value| value.to_string())),
            ("Ni", from.optical_density.map(|value| value.to_string())),
            ("illum", from.illumination_model.map(|value| value.to_string())),
            ("map_Ka", from.ambient_texture),
            ("map_Kd", from.diffuse_texture),
            ("map_Ks", from.specular_texture),
            ("map_Ns", from.shininess_texture),
            ("map_d", from.dissolve_texture),
            ("map_Bump", from.normal_texture),
        ]);
        let known = known.filter_map(|(keyword, value)| Some((keyword, value?)));
        let others = others.into_iter().map(|(_, keyword, value)| (keyword, value.to_owned()));
        known.chain(others).fold(material, |material, (keyword, value)| {
            if !names_an_image(keyword) {
                return material.with_property(keyword, value);
            }
            self.texture(keyword, &value).into_iter().fold(material, Material::with_texture)
        })
    }

    fn texture(&mut self, keyword: &str, value: &str) -> Option<Texture> {
        let (options, name) = split_options(value);
        if name.is_empty() {
            return None;
        }
        let path = self.locate(name);
        if !self.options.file_filter.0(&path) {
            self.warnings.add(format!("the texture {} may not be opened", quoted(name)));
            return None;
        }
        Some(Texture::new(keyword, path).with_options(options))
    }

    /// Where an image is, or would be. Files often name a place on their author's machine, and
    /// come with the image beside them.
    fn locate(&self, name: &str) -> PathBuf {
        let folder = self.path.parent().filter(|folder| !folder.as_os_str().is_empty());
        let folder = folder.unwrap_or(".".as_ref());
        let folder = fs::canonicalize(folder).unwrap_or_else(|_| folder.into());
        let slashed = name.replace('\\', "/");
        let has_drive = matches!(slashed.as_bytes(), [_, b':', b'/', ..] | [b'/', b'/', ..]);
        let named = if has_drive { name.into() } else { folder.join(&slashed) };
        let beside = folder.join(slashed.rsplit('/').next().unwrap_or_default());
        if !named.is_file() && beside.is_file() { beside } else { named }
    }
}

/// One line as tobj needs it. tobj knows keywords in one letter case only, takes comments for parts
/// of names, panics at a colour of one number, and gives up the file at any other fault. Of the
/// statements that it does not know it keeps one for each keyword, so these get their line's number.
fn tidy(line: usize, text: &str, space: ColourSpace) -> Result<String> {
    const KNOWN: &str =
        "newmtl Ka Kd Ks Ke Ns Ni d illum map_Ka map_Kd map_Ks map_Ns map_d map_Bump";
    let text = text.replace(|c: char| c.is_control() || c == '\u{feff}', " ");
    let mut words = Words(&text);
    let Some(written) = words.next().filter(|word| !word.starts_with('#')) else {
        return Ok(String::new());
    };
    let keyword = KNOWN.split(' ').find(|known| known.eq_ignore_ascii_case(written));
    let (name, values) = (text::name(words.0), text::uncommented(words.0));
    let numbers = || Words(values).map(number).collect::<Result<Vec<_>>>();
    // As in `Ka spectral sky.rfl` and `d -halo 0.5`.
    let is_special = ["spectral", "xyz", "-halo"].iter().any(|word| values.starts_with(word));
    Ok(match keyword {
        Some("newmtl") if name.is_empty() => format!("newmtl {}", super::NO_MATERIAL),
        Some(keyword @ "newmtl") => format!("{keyword} {name}"),
        Some(keyword) if names_an_image(keyword) && name.is_empty() => String::new(),
        Some(keyword) if names_an_image(keyword) => format!("{keyword} {name}"),
        Some(keyword) if !is_special => match (keyword, &numbers()?[..]) {
            ("Ka" | "Kd" | "Ks" | "Ke", &[r, g, b, ..] | &[r @ g @ b]) => {
                let [r, g, b] = [r, g, b].map(|channel| space.to_memory(channel));
                format!("{keyword} {r} {g} {b}")
            }
            ("Ns" | "Ni" | "d", &[value]) => format!("{keyword} {value}"),
            ("illum", &[model]) => format!("illum {}", model as u8),
            _ => malformed!("`{keyword}` has the wrong number of values"),
        },
        _ if written.contains(char::is_whitespace) => {
            malformed!("{} is no keyword", quoted(written))
        }
        _ if names_an_image(written) => format!("{line}:{written} {name}"),
        _ => format!("{line}:{written} {values}"),
    })
}

fn names_an_image(keyword: &str) -> bool {
    match keyword.to_ascii_lowercase().as_str() {
        "bump" | "decal" | "disp" | "norm" | "refl" => true,
        "map_aat" => false,
        other => other.starts_with("map_"),
    }
}

/// tobj's numbers are `f32` or `f64`, as any other user of it in a program may decide.
fn channel(value: impl Into<f64>) -> f32 {
    value.into().clamp(0.0, 1.0) as f32
}
