//! IGES, DXF, glTF and 3MF, and what all the writers have in common.

use std::f64::consts::FRAC_1_SQRT_2;
use std::fs;
use std::io::{Cursor, read_to_string};

use batten_curves::{KnotVector, NurbsCurve};
use batten_io::{Content, Format, Polyline, Units, write_to};
use batten_mesh::{Attribute, Colour, Material, Mesh, Part};
use batten_surfaces::{Model, ModelPart, cylinder, sphere};
use nalgebra::Point2;
use serde_json::{Value, json};

use crate::{assert_warns, options, point, tetrahedron, written};

const NAME: &str = "a \"b\" <c>&;\né";

fn text<'a>(content: impl Into<Content<'a>>, options: &batten_io::WriteOptions) -> String {
    String::from_utf8(written(content, options).0).unwrap()
}

fn quarter_circle() -> NurbsCurve<3> {
    let points = vec![point(2.0, 0.0, 5.0), point(2.0, 2.0, 5.0), point(0.0, 2.0, 5.0)];
    let weights = vec![1.0, FRAC_1_SQRT_2, 1.0];
    NurbsCurve::rational(KnotVector::clamped(2, 3).unwrap(), points, weights).unwrap()
}

fn painted(mesh: Mesh) -> Mesh {
    let material = Material::new("paint").with_colour(Colour::rgb(1.0, 0.5, 0.0));
    mesh.with_parts(vec![Part::new(NAME, 0..4).with_material(material)]).unwrap()
}

/// The parameters of each entity, found through the directory.
fn iges_entities(text: &str) -> Vec<String> {
    assert!(text.is_ascii() && text.lines().all(|line| line.len() == 80));
    let section = |letter| text.lines().filter(|line| &line[72..73] == letter).collect::<Vec<_>>();
    let counts = ["S", "G", "D", "P"].map(|letter| format!("{letter}{:7}", section(letter).len()));
    assert!(section("T")[0].starts_with(&counts.concat()));
    let field = |line: &str, index: usize| line[8 * index..][..8].trim().parse::<usize>().unwrap();
    let (directory, parameters) = (section("D"), section("P"));
    let entities = directory.chunks(2).map(|entry| {
        let lines = &parameters[field(entry[0], 1) - 1..][..field(entry[1], 3)];
        lines.iter().map(|line| line[..64].trim_end()).collect()
    });
    entities.collect()
}

#[test]
fn iges_has_a_rational_curve_in_the_order_of_the_standard() {
    let expected = "126,2,2,1,0,0,0,0.,0.,0.,1.,1.,1.,1.,0.7071067811865476,1.,\
                    2.,0.,5.,2.,2.,5.,0.,2.,5.,0.,1.,0.,0.,1.;";
    assert_eq!(iges_entities(&text(quarter_circle(), &options(Format::Iges))), [expected]);
}

#[test]
fn iges_has_trimmed_surfaces_names_colours_and_units() {
    let part = ModelPart::new(NAME.repeat(5), cylinder(1.0, 2.0).unwrap());
    let model = Model::new(vec![part.with_colour([1.0, 0.5, 0.0])]);
    let text = text(model, &options(Format::Iges).with_units(Units::Centimetres));
    assert!(text.contains("2HCM,"));
    let entities = iges_entities(&text);
    let count = |start: &str| entities.iter().filter(|entity| entity.starts_with(start)).count();
    assert_eq!(["128,", "144,", "142,", "402,3,", "314,100.,50.,0.;"].map(count), [3, 2, 2, 1, 1]);
    assert_eq!(count(r#"406,1,125Ha "b" <c>&;\U+000A\U+00E9a"#), 1);
}

/// The numbers that have this group code in the entities.
fn dxf_values(text: &str, code: &str) -> Vec<f64> {
    let lines: Vec<_> =
        text.lines().map(str::trim).skip_while(|&line| line != "ENTITIES").collect();
    let pairs = lines[1..].chunks(2).take_while(|pair| pair[1] != "ENDSEC");
    pairs.filter(|pair| pair[0] == code).map(|pair| pair[1].parse().unwrap()).collect()
}

#[test]
fn dxf_has_splines_or_arcs() {
    let spline = text(quarter_circle(), &options(Format::Dxf).with_units(Units::Inches));
    assert!(spline.contains("$INSUNITS\n 70\n1\n"));
    assert_eq!(dxf_values(&spline, "40"), [0.0, 0.0, 0.0, 1.0, 1.0, 1.0]);
    assert_eq!(dxf_values(&spline, "41"), [1.0, FRAC_1_SQRT_2, 1.0]);
    assert_eq!(dxf_values(&spline, "20"), [0.0, 2.0, 2.0]);

    let arc = text(quarter_circle(), &options(Format::Dxf).with_arcs(1e-6));
    assert_eq!((dxf_values(&arc, "10"), dxf_values(&arc, "38")), (vec![2.0, 0.0], vec![5.0]));
    let bulge = dxf_values(&arc, "42")[0];
    assert!((bulge - (2f64.sqrt() - 1.0)).abs() < 1e-12, "{bulge}");

    let ramp = Polyline::new(vec![point(0.0, 0.0, 1.0), point(1.0, 0.0, 2.0)], false);
    assert_eq!(dxf_values(&text(ramp, &options(Format::Dxf)), "30"), [0.0, 1.0, 2.0]);
}

/// The JSON of a `.glb` file, and the values of one attribute of its first primitive.
fn glb(bytes: &[u8], attribute: &str) -> (Value, Vec<f32>) {
    let word = |at: usize| u32::from_le_bytes(bytes[at..][..4].try_into().unwrap()) as usize;
    assert_eq!((&bytes[..4], word(4), word(8), word(12) % 4), (&b"glTF"[..], 2, bytes.len(), 0));
    let root: Value = serde_json::from_slice(&bytes[20..][..word(12)]).unwrap();
    let index = |value: &Value| value.as_u64().unwrap() as usize;
    let accessor = index(&root["meshes"][0]["primitives"][0]["attributes"][attribute]);
    let view = &root["bufferViews"][index(&root["accessors"][accessor]["bufferView"])];
    let data = &bytes[28 + word(12) + index(&view["byteOffset"])..][..index(&view["byteLength"])];
    let values = data.as_chunks().0.iter().map(|&bytes| f32::from_le_bytes(bytes)).collect();
    (root, values)
}

#[test]
fn gltf_is_in_metres_with_y_up_and_linear_colours() {
    let uvs = Attribute::per_vertex(vec![Point2::new(0.5, 0.25); 4]);
    let mesh = painted(tetrahedron(0.0, 2000.0)).with_uvs(uvs).unwrap();
    let bytes = written(&mesh, &options(Format::Gltf)).0;
    let (root, positions) = glb(&bytes, "POSITION");
    assert_eq!(positions, [0.0, 0.0, 0.0, 2.0, 0.0, 0.0, 0.0, 2.0, 0.0, 0.0, 0.0, -2.0]);
    assert_eq!(root["accessors"][0]["min"], json!([0.0, 0.0, -2.0]));
    assert_eq!(glb(&bytes, "TEXCOORD_0").1[..2], [0.5, 0.75]);
    assert_eq!(root["nodes"][0]["name"], NAME);
    let green = &root["materials"][0]["pbrMetallicRoughness"]["baseColorFactor"][1];
    assert!((green.as_f64().unwrap() - 0.21404).abs() < 1e-5);
}

#[test]
fn gltf_keeps_the_digits_of_a_far_model() {
    let options = options(Format::Gltf).with_units(Units::Metres);
    let (bytes, warnings) = written(tetrahedron(1e8, 1.0), &options);
    let (root, positions) = glb(&bytes, "POSITION");
    assert!(warnings.is_empty() && positions.iter().all(|x| x.abs() == 0.5));
    assert_eq!(root["nodes"][0]["translation"], json!([1e8 + 0.5, 1e8 + 0.5, -1e8 - 0.5]));
}

fn three_mf(mesh: &Mesh) -> (String, Vec<String>) {
    let (bytes, warnings) = written(mesh, &options(Format::ThreeMf).with_units(Units::Feet));
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).unwrap();
    (read_to_string(archive.by_name("3D/3dmodel.model").unwrap()).unwrap(), warnings)
}

#[test]
fn three_mf_has_one_closed_object_for_each_separate_part() {
    let halves = vec![Part::new("a", 0..2), Part::new("b", 2..4)];
    let shared = tetrahedron(5.0, 0.5).with_parts(halves).unwrap();
    let (model, warnings) =
        three_mf(&Mesh::merge([&painted(tetrahedron(0.0, 1.0)), &shared]).unwrap());
    assert!(warnings.is_empty());
    let counts =
        ["<object ", "<item ", "<vertex ", "<triangle "].map(|tag| model.matches(tag).count());
    assert_eq!(counts, [2, 2, 8, 8]);
    for piece in [
        r#"unit="foot""#,
        r#"name="a &quot;b&quot; &lt;c&gt;&amp;; é""#,
        r##"displaycolor="#FF8000FF""##,
        r#"<vertex x="5.5" y="5" z="5"/>"#,
    ] {
        assert!(model.contains(piece), "{piece} in {model}");
    }
    let sheet = crate::read_mesh("v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3");
    assert_warns(&three_mf(&sheet).1, "not closed");
}

#[test]
fn exact_obj_keeps_the_colours_of_parts() {
    let path = tempfile::tempdir().unwrap();
    let ball = ModelPart::new("ball", sphere(1.0).unwrap()).with_colour([1.0, 0.5, 0.0]);
    let exact = options(Format::Obj).with_exact(true);
    batten_io::write_with(path.path().join("a.obj"), Model::new(vec![ball]), &exact).unwrap();
    let [obj, mtl] =
        ["a.obj", "a.mtl"].map(|name| fs::read_to_string(path.path().join(name)).unwrap());
    assert!(obj.contains("mtllib a.mtl\no ball\nusemtl colour_ff8000\n"), "{obj}");
    assert_eq!(mtl, "newmtl colour_ff8000\nKd 1 0.5 0\nd 1\n");
}

#[test]
fn a_refusal_says_what_would_work() {
    let (mesh, ball) = (tetrahedron(0.0, 1.0), sphere(1.0).unwrap());
    for (content, format, advice) in [
        (Content::from(&mesh), Format::Step, ".glb or .3mf, or turn a cage into surfaces"),
        (Content::from(&mesh), Format::Dxf, "use .obj, .ply, .stl"),
        (Content::from(&ball), Format::Dxf, "use .obj, .step or .igs"),
        (quarter_circle().into(), Format::Gltf, ".igs or .dxf"),
    ] {
        let error = write_to(Vec::new(), content, &options(format)).unwrap_err().to_string();
        assert!(error.contains(advice), "{error}");
    }
}

#[test]
fn the_bytes_do_not_depend_on_the_threads() {
    let can = cylinder(1.0, 2.0).unwrap();
    for format in [Format::Step, Format::Iges, Format::Gltf, Format::ThreeMf] {
        let [one, three] = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| written(&can, &options(format)).0)
        });
        assert!(one == three, "{format}");
    }
}

#[test]
fn units_go_by_symbol_or_name() {
    let units = ["MM", "metres", "inches", "µm"].map(|name| name.parse::<Units>().unwrap());
    assert_eq!(units, [Units::Millimetres, Units::Metres, Units::Inches, Units::Micrometres]);
    assert!("ms".parse::<Units>().unwrap_err().to_string().contains("um, mm, cm, m, in, ft"));
}
