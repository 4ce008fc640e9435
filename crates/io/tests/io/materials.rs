//! Materials on their way through OBJ, and into glTF.

use std::fs;
use std::path::PathBuf;

use batten_io::{ColourSpace, PendingWrite, read_with, write, write_with};
use batten_mesh::{Colour, Material, Part};
use batten_surfaces::{Model, ModelPart, sphere};
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::*;

const TRIANGLE: &str =
    "mtllib kit.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nusemtl wood\nf 1/1 2/1 3/1\n";
/// Only the signature of an image is looked at.
const PNG: &[u8] = b"\x89PNG\r\n\x1a\nrest";

/// A folder with `cage.obj`, its `kit.mtl`, `wood.png` and an empty `out`.
struct Kit(TempDir);

impl Kit {
    fn new(materials: &str) -> Self {
        let kit = Self(tempfile::tempdir().unwrap());
        fs::write(kit.path("cage.obj"), TRIANGLE).unwrap();
        fs::write(kit.path("kit.mtl"), materials).unwrap();
        fs::write(kit.path("wood.png"), PNG).unwrap();
        fs::create_dir(kit.path("out")).unwrap();
        kit
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn text(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn read(&self, name: &str) -> Content<'static> {
        batten_io::read(self.path(name)).unwrap()
    }
}

/// The JSON of a glTF file, its buffer, and the warnings.
fn gltf(content: &Content) -> (Value, Vec<u8>, Vec<String>) {
    let (bytes, warnings) = written(content, &options(Format::Gltf));
    assert!(bytes.len().is_multiple_of(4));
    let length = u32::from_le_bytes(*bytes[12..].first_chunk().unwrap()) as usize;
    (serde_json::from_slice(&bytes[20..][..length]).unwrap(), bytes[28 + length..].into(), warnings)
}

fn painted(name: &str, red: f32) -> Mesh {
    let material = Material::new("paint").with_colour(Colour::rgb(red, 0.0, 0.0));
    tetrahedron(0.0, 1.0).with_parts(vec![Part::new(name, 0..4).with_material(material)]).unwrap()
}

fn material(content: &Content, part: usize) -> Material {
    content.mesh().unwrap().parts()[part].material().unwrap().clone()
}

#[test]
fn every_statement_passes_through_and_textures_are_still_found() {
    let kit = Kit::new(
        "newmtl wood\nKD 0.5\nks .1 .2 .3 # dull\nNs 250.000\nillum 2\nKa spectral sky.rfl\n\
         map_kd -s 2 -3 -clamp on wood.png\nPr 0.4\nrefl -type cube_top C:\\sky\\top.png\n\
         refl -type cube_left maps\\left side.png\nbump D:\\art\\wood.png\nmap_aat on\n",
    );
    let content = kit.read("cage.obj");
    assert_eq!(content.warnings(), [""; 0]);
    assert_eq!(write(kit.path("out/a.obj"), &content).unwrap(), [""; 0]);
    assert_eq!(
        kit.text("out/a.mtl"),
        "newmtl wood\nKd 0.5 0.5 0.5\nd 1\nKs 0.1 0.2 0.3\nNs 250\nillum 2\nKa spectral sky.rfl\n\
         Pr 0.4\nmap_aat on\nmap_Kd -s 2 -3 -clamp on ../wood.png\n\
         refl -type cube_top C:\\sky\\top.png\nrefl -type cube_left ../maps/left side.png\n\
         bump ../wood.png\n"
    );
    let back = material(&kit.read("out/a.obj"), 0);
    assert_eq!(fs::read(back.textures()[0].path()).unwrap(), PNG);
}

#[test]
fn a_bad_statement_costs_only_itself() {
    let kit = Kit::new("newmtl wood\nNs high\nKs 1 2\nKd 1 0 0\n");
    let content = kit.read("cage.obj");
    assert_warns(content.warnings(), "line 2");
    assert_warns(content.warnings(), "line 3");
    assert_eq!(material(&content, 0).colour(), Some(Colour::rgb(1.0, 0.0, 0.0)));
}

#[test]
fn a_material_file_that_was_not_named_is_never_replaced() {
    let theirs = "newmtl wood\nKd 1 1 1\nmap_Kd wood.png\nnewmtl brass\nKd 0.7 0.6 0.2\n";
    let kit = Kit::new(theirs);
    for _ in 0..2 {
        let file =
            PendingWrite::new(kit.path("kit.obj"), kit.read("cage.obj"), &WriteOptions::new());
        let file = file.unwrap();
        assert_eq!(file.paths(), [kit.path("kit.obj"), kit.path("kit-2.mtl")]);
        assert_warns(&file.commit().unwrap(), "kit-2.mtl");
    }
    assert_eq!(kit.text("kit.mtl"), theirs);
    let (_, materials) = tobj::load_obj(kit.path("kit.obj"), &Default::default()).unwrap();
    assert_eq!(materials.unwrap()[0].diffuse_texture.as_deref(), Some("wood.png"));
}

#[test]
fn our_own_material_file_is_replaced_until_it_is_edited() {
    let kit = Kit::new("");
    fs::write(kit.path("a.obj"), "# Batten\nmtllib a.mtl\n").unwrap();
    fs::write(kit.path("a.mtl"), "newmtl old\nKd 1 1 1\nd 1\n").unwrap();
    for red in [0.25, 0.5] {
        assert_eq!(write(kit.path("a.obj"), painted("a", red)).unwrap(), [""; 0]);
        assert_eq!(kit.text("a.mtl"), format!("newmtl paint\nKd {red} 0 0\nd 1\n"));
    }
    fs::write(kit.path("a.mtl"), "newmtl paint\nKd 0 0 1\nd 1\n").unwrap();
    write(kit.path("a.obj"), painted("a", 1.0)).unwrap();
    assert!(kit.text("a.mtl").contains("Kd 0 0 1"));
    assert_eq!(material(&kit.read("a.obj"), 0).colour(), Some(Colour::rgb(1.0, 0.0, 0.0)));
}

#[test]
fn names_come_back_or_are_changed_with_a_warning() {
    let kit = Kit::new("");
    for file in ["a # b.obj", "# c.obj", "d#e.obj", " f .obj"] {
        for (name, back) in [("No. #2", "No. #2"), ("a # b", "a #_b"), ("# a", "#_a")] {
            let warnings = write(kit.path(file), painted(name, 1.0)).unwrap();
            assert_eq!(warnings.len(), usize::from(name != back), "{warnings:?}");
            assert_eq!(kit.read(file).mesh(), Some(&painted(back, 1.0)), "{file}");
        }
    }
}

#[test]
fn unlike_materials_of_one_name_both_keep_their_colours() {
    let kit = Kit::new("");
    let both = Mesh::merge([&painted("a", 0.25), &painted("b", 0.5)]).unwrap();
    assert_warns(&write(kit.path("a.obj"), both).unwrap(), "`paint_2`");
    let reds = [0, 1].map(|part| material(&kit.read("a.obj"), part).colour().unwrap().r);
    assert_eq!(reds, [0.25, 0.5]);
}

#[test]
fn exact_parts_come_back_with_their_colours() {
    let kit = Kit::new("");
    let ball = |radius| ModelPart::new("ball", sphere(radius).unwrap());
    let parts =
        [ball(1.0).with_colour([1.0, 0.5, 0.0]), ball(2.0), ball(3.0).with_colour([0.25; 3])];
    let exact = WriteOptions::new().with_exact(true);
    write_with(kit.path("a.obj"), Model::new(parts.into()), &exact).unwrap();
    let model = kit.read("a.obj").into_model().unwrap();
    let colours: Vec<_> = model.parts().iter().map(ModelPart::colour).collect();
    assert_eq!(colours, [Some([1.0, 0.5, 0.0]), None, Some([0.25; 3])]);
}

#[test]
fn linear_colours_reach_gltf_and_obj_as_they_were() {
    let kit = Kit::new("newmtl wood\nKd 0.5 0.2 0.05\nKe 0.3 0 0\n");
    let linear = ReadOptions::new().with_colour_space("Linear".parse().unwrap());
    let content = read_with(kit.path("cage.obj"), &linear).unwrap();
    let described = &gltf(&content).0["materials"][0];
    let base = &described["pbrMetallicRoughness"]["baseColorFactor"];
    for (found, expected) in
        [(&base[0], 0.5), (&base[2], 0.05), (&described["emissiveFactor"][0], 0.3)]
    {
        assert!((found.as_f64().unwrap() - expected).abs() < 1e-6, "{found}");
    }
    let linear = WriteOptions::new().with_colour_space(ColourSpace::Linear);
    write_with(kit.path("a.obj"), content, &linear).unwrap();
    assert_eq!(kit.text("a.mtl"), "newmtl wood\nKd 0.5 0.2 0.05\nd 1\nKe 0.3 0 0\n");
}

#[test]
fn gltf_holds_each_image_once_and_says_what_it_cannot() {
    let kit = Kit::new(
        "newmtl wood\nNs 562.5\nPm 1\nmap_Kd -o 0.5 0.25 -s 2 4 wood.png\nmap_d wood.png\n\
         norm -bm 3 -clamp on wood.png\nmap_Ke absent.png\nmap_Ks wood.png\n",
    );
    let (root, buffer, warnings) = gltf(&kit.read("cage.obj"));
    assert_eq!(root["images"], json!([{"name": "wood", "mimeType": "image/png", "bufferView": 3}]));
    let [start, length] = ["byteOffset", "byteLength"]
        .map(|key| root["bufferViews"][3][key].as_u64().unwrap() as usize);
    assert_eq!(&buffer[start..][..length], PNG);
    assert_eq!(root["textures"], json!([{"source": 0}, {"source": 0, "sampler": 0}]));

    let (described, surface) =
        (&root["materials"][0], &root["materials"][0]["pbrMetallicRoughness"]);
    assert_eq!([&surface["roughnessFactor"], &surface["metallicFactor"]], [0.25, 1.0]);
    // OBJ's v = 0 goes to 0.25. In glTF these are 1 and 0.75, and 4 × 1 − 3.25 = 0.75.
    let transform = &surface["baseColorTexture"]["extensions"]["KHR_texture_transform"];
    assert_eq!(*transform, json!({"offset": [0.5, -3.25], "scale": [2.0, 4.0]}));
    assert_eq!(described["normalTexture"], json!({"index": 1, "scale": 3.0}));
    assert_eq!(described["alphaMode"], "BLEND");
    assert_warns(&warnings, "absent.png");
    assert_warns(&warnings, "`map_Ks`");
}

#[test]
fn the_file_filter_holds_for_textures() {
    let kit = Kit::new("newmtl wood\nmap_Kd wood.png\n");
    let only_materials = ReadOptions::new().with_file_filter(|path| path.ends_with("kit.mtl"));
    let content = read_with(kit.path("cage.obj"), &only_materials).unwrap();
    assert_warns(content.warnings(), "may not be opened");
    assert!(gltf(&content).0["images"].is_null());
}

#[test]
fn vertex_colours_that_let_light_through_blend_in_gltf() {
    for (alpha, mode) in [(0.4, "BLEND"), (1.0, "OPAQUE")] {
        let content = read(format!("v 0 0 0 1 0 0 {alpha}\nv 1 0 0\nv 0 1 0\nf 1 2 3"));
        assert_eq!(gltf(&content).0["materials"][0]["alphaMode"], mode);
    }
}
