//! Materials as glTF has them: a base colour, roughness, metalness, emitted light and normals, with
//! their images inside the file.

use std::path::Path;

use batten_mesh::{Colour, Material, Mesh, Texture};
use serde_json::{Value, json};

use super::buffer::Buffer;
use crate::colour_space::ColourSpace;
use crate::error::{FileError, Result, Warnings};
use crate::load::load;
use crate::read_options::ReadOptions;
use crate::text::{Words, number, quoted};
use crate::texture::option;

const CLAMP_TO_EDGE: u32 = 33071;
const TRANSFORM: &str = "KHR_texture_transform";

/// Describes materials, and gathers their images.
pub(super) struct Palette<'a> {
    buffer: &'a mut Buffer,
    warnings: &'a mut Warnings,
    has_uvs: bool,
    is_translucent: bool,
    /// Each file that was tried, with the index of its image if it made one.
    files: Vec<(&'a Path, Option<usize>)>,
    images: Vec<Value>,
    textures: Vec<Value>,
    has_transforms: bool,
}

impl<'a> Palette<'a> {
    pub fn new(mesh: &Mesh, buffer: &'a mut Buffer, warnings: &'a mut Warnings) -> Self {
        Self {
            buffer,
            warnings,
            has_uvs: mesh.uvs().is_some(),
            is_translucent: is_translucent(mesh),
            files: Vec::new(),
            images: Vec::new(),
            textures: Vec::new(),
            has_transforms: false,
        }
    }

    /// The fields of the file's root that describe `materials`.
    pub fn fields(mut self, materials: &[Option<&'a Material>]) -> Vec<(&'static str, Vec<Value>)> {
        let materials = materials.iter().map(|&material| self.material(material)).collect();
        let has_clamps = self.textures.iter().any(|texture| texture.get("sampler").is_some());
        let clamp = has_clamps.then(|| json!({"wrapS": CLAMP_TO_EDGE, "wrapT": CLAMP_TO_EDGE}));
        let mut fields = vec![
            ("materials", materials),
            ("images", self.images),
            ("textures", self.textures),
            ("samplers", Vec::from_iter(clamp)),
            ("extensionsUsed", Vec::from_iter(self.has_transforms.then(|| TRANSFORM.into()))),
        ];
        fields.retain(|(_, list)| !list.is_empty());
        fields
    }

    /// Faces without a material get a plain one, since glTF's own is metal and shows only one side.
    fn material(&mut self, material: Option<&'a Material>) -> Value {
        let colour = material.and_then(Material::colour).unwrap_or(Colour::WHITE);
        let mut described = json!({
            "name": material.map_or("plain", Material::name),
            "pbrMetallicRoughness":
                {"baseColorFactor": linear(colour), "metallicFactor": 0, "roughnessFactor": 0.5},
            "alphaMode": if colour.a < 1.0 || self.is_translucent { "BLEND" } else { "OPAQUE" },
            "doubleSided": true,
        });
        if let Some(material) = material {
            add_properties(material, &mut described);
            self.add_textures(material, &mut described);
        }
        described
    }

    fn add_textures(&mut self, material: &'a Material, described: &mut Value) {
        let is_base = |texture: &&Texture| texture.keyword().eq_ignore_ascii_case("map_Kd");
        let base = material.textures().iter().find(is_base).map(Texture::path);
        for texture in material.textures() {
            let slot = match texture.keyword().to_ascii_lowercase().as_str() {
                "map_kd" => "baseColorTexture",
                "map_ke" => "emissiveTexture",
                // Blender writes a normal map as `map_Bump`; `bump` is a height.
                "norm" | "map_bump" => "normalTexture",
                // glTF takes opacity from the base colour's image, and has no ambient light.
                "map_d" if Some(texture.path()) == base => {
                    described["alphaMode"] = "BLEND".into();
                    continue;
                }
                "map_ka" if Some(texture.path()) == base => continue,
                _ => {
                    let keyword = quoted(texture.keyword());
                    self.warnings
                        .add(format!("left out {keyword} textures, which glTF cannot hold"));
                    continue;
                }
            };
            let Some(mut reference) = self.texture(texture) else { continue };
            match slot {
                "baseColorTexture" => described["pbrMetallicRoughness"][slot] = reference,
                "emissiveTexture" => {
                    if described.get("emissiveFactor").is_none() {
                        described["emissiveFactor"] = json!([1, 1, 1]);
                    }
                    described[slot] = reference;
                }
                _ => {
                    reference["scale"] = option_numbers(texture, "-bm", 1.0)[0].into();
                    described[slot] = reference;
                }
            }
        }
    }

    /// How a material refers to a texture, if the file can hold it.
    fn texture(&mut self, texture: &'a Texture) -> Option<Value> {
        if !self.has_uvs {
            self.warnings.add("left out the textures, since the mesh has no UVs");
            return None;
        }
        let mut described = json!({"source": self.image(texture.path())?});
        if option(texture.options(), "-clamp").next() == Some("on") {
            described["sampler"] = 0.into();
        }
        let mut reference = json!({"index": self.textures.len()});
        self.textures.push(described);
        let ([u, v], scale) =
            (option_numbers(texture, "-o", 0.0), option_numbers(texture, "-s", 1.0));
        if ([u, v], scale) != ([0.0; 2], [1.0; 2]) {
            // v runs down the image in glTF, and up it in OBJ.
            let offset = [u, 1.0 - v - scale[1]];
            reference["extensions"] = json!({TRANSFORM: {"offset": offset, "scale": scale}});
            self.has_transforms = true;
        }
        Some(reference)
    }

    fn image(&mut self, path: &'a Path) -> Option<usize> {
        if let Some(&(_, index)) = self.files.iter().find(|file| file.0 == path) {
            return index;
        }
        let index = match read_image(path) {
            Ok((kind, bytes)) => {
                let name = path.file_stem().unwrap_or_default().to_string_lossy();
                let view = self.buffer.image(&bytes);
                self.images.push(json!({"name": name, "mimeType": kind, "bufferView": view}));
                Some(self.images.len() - 1)
            }
            Err(error) => {
                self.warnings.add(format!("left out the texture {}", error.in_file(path)));
                None
            }
        };
        self.files.push((path, index));
        index
    }
}

/// Whether the colours of the vertices let light through.
pub(super) fn is_translucent(mesh: &Mesh) -> bool {
    mesh.colours().is_some_and(|colours| colours.values().iter().any(|colour| colour.a < 1.0))
}

fn add_properties(material: &Material, described: &mut Value) {
    let numbers = |keyword: &str| {
        let mut properties = material.properties().iter();
        let (_, value) = properties.rfind(|(known, _)| known.eq_ignore_ascii_case(keyword))?;
        Words(value).map(number).collect::<Result<Vec<_>>>().ok()
    };
    let value = |keyword| numbers(keyword)?.first().copied();
    // Blender writes the roughness r as the exponent 1000 (1 − r)².
    let roughness = value("Pr").or(value("Ns").map(|power| 1.0 - (power.max(0.0) / 1000.0).sqrt()));
    for (name, factor) in [("roughnessFactor", roughness), ("metallicFactor", value("Pm"))] {
        if let Some(factor) = factor {
            described["pbrMetallicRoughness"][name] = factor.clamp(0.0, 1.0).into();
        }
    }
    if let Some(&[r, g, b]) = numbers("Ke").as_deref()
        && r.max(g).max(b) > 0.0
    {
        described["emissiveFactor"] = linear(Colour::rgb(r as f32, g as f32, b as f32))[..3].into();
    }
}

/// The first two values of a texture's option.
fn option_numbers(texture: &Texture, name: &str, default: f64) -> [f64; 2] {
    let mut values = option(texture.options(), name).map_while(|word| number(word).ok());
    [(); 2].map(|()| values.next().unwrap_or(default))
}

/// An image's media type and bytes.
fn read_image(path: &Path) -> Result<(&'static str, Vec<u8>)> {
    // A pipe would keep the writer waiting.
    let bytes = if path.metadata()?.is_file() { load(path, &ReadOptions::new())? } else { vec![] };
    match bytes[..] {
        [0x89, b'P', b'N', b'G', ..] => Ok(("image/png", bytes)),
        [0xff, 0xd8, 0xff, ..] => Ok(("image/jpeg", bytes)),
        _ => Err(FileError::unsupported("glTF holds only PNG and JPEG images")),
    }
}

/// An sRGB colour in linear light, to single precision, which hides how `powf` rounds.
pub(super) fn linear(colour: Colour) -> [f64; 4] {
    let [r, g, b, a] = colour.channels().map(|x| f64::from(x.clamp(0.0, 1.0)));
    let [r, g, b] = [r, g, b].map(|channel| ColourSpace::Linear.to_file(channel));
    [r, g, b, a].map(|x| f64::from(x as f32))
}
