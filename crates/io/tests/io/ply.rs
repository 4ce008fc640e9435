use batten_io::Format;
use batten_io::Place::{Byte, Line};
use batten_mesh::Colour;

use crate::*;

const VERTICES: &str = "element vertex 3\nproperty float x\nproperty float y\nproperty float z\n";
const FACES: &str = "element face 1\nproperty list uchar int vertex_indices\n";

fn text(body: &str) -> String {
    format!("ply\nformat ascii 1.0\n{VERTICES}{FACES}end_header\n{body}")
}

fn header_of(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).split("end_header").next().unwrap().into()
}

#[test]
fn every_layout_gives_the_same_triangle() {
    let plain = text("0 0 0\n1. 0 0\n\n0 .5 0\n3 0 1 2");
    let coordinates = [0f32, 0., 0., 1., 0., 0., 0., 0.5, 0.];
    let big_endian = [
        format!("ply\nformat binary_big_endian 1.0\n{FACES}{VERTICES}end_header\r\n").into(),
        vec![3],
        [0i32, 1, 2].map(i32::to_be_bytes).concat(),
        coordinates.map(f32::to_be_bytes).concat(),
    ];
    let variants: [Vec<u8>; 6] = [
        plain.replace('\n', "\r").into(),
        plain.to_uppercase().into(),
        format!("\u{feff}{plain}").into(),
        format!("\u{feff}{plain}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        [b"ply\ncomment caf\xe9\n", &plain.as_bytes()[4..]].concat(),
        big_endian.concat(),
    ];
    for bytes in variants {
        let mesh = read_mesh(bytes);
        assert_eq!(
            corner_positions(&mesh),
            [point(0., 0., 0.), point(1., 0., 0.), point(0., 0.5, 0.)]
        );
    }
}

#[test]
fn strips_alternate_their_winding() {
    let strips = text("0 0 0\n1 0 0\n0 1 0\n1 1 0\n9 0 1 2 3 -1 3 3 1 0\n");
    let mesh = read_mesh(strips.replace("face", "tristrips").replace("vertex 3", "vertex 4"));
    assert_eq!(mesh.faces().corners(), [0, 1, 2, 2, 1, 3, 1, 3, 0]);
}

#[test]
fn colours_and_corner_uvs_are_read_and_the_rest_reported() {
    let colours =
        "property uchar red\nproperty uchar green\nproperty uchar blue\nproperty float age\n";
    let content = read(format!(
        "ply\nformat ascii 1.0\n{VERTICES}{colours}{FACES}property list uchar float texcoord\n\
         end_header\n0 0 0 255 51 0 nan\n1 0 0 0 0 0 1\n0 1 0 0 0 0 1\n3 0 1 2 6 0 0 1 0.5 0 0\n"
    ));
    let mesh = content.mesh().unwrap();
    assert_eq!(mesh.colours().unwrap().values()[0], Colour::rgb(1.0, 0.2, 0.0));
    assert_eq!(mesh.uvs().unwrap().values(), [[0.0, 0.0].into(), [1.0, 0.5].into()]);
    assert_eq!(mesh.uvs().unwrap().indices().unwrap(), [0, 1, 0]);
    assert_warns(content.warnings(), "`age`");
}

#[test]
fn real_colours_may_run_to_255_and_stray_lines_are_reported() {
    let extra = "property float r\nproperty float g\nproperty float b\nproperty float nx\n";
    let content = read(format!(
        "ply\nformat ascii 1.0\nCreated by us\n{VERTICES}{extra}end_header\n{}",
        "0 0 0 255 51 0 1\n".repeat(3)
    ));
    assert_eq!(content.mesh().unwrap().colours().unwrap().values()[0], Colour::rgb(1.0, 0.2, 0.0));
    assert_warns(content.warnings(), "`created`");
    assert_warns(content.warnings(), "`nx`");
}

#[test]
fn faults_name_their_place() {
    let refused = |text: String, line, words| assert_refused(Format::Ply, text, Line(line), words);
    let points = "0 0 0\n1 0 0\n0 1 0\n";
    refused(text(&format!("{points}3 0 1 3")), 13, "no vertex 3");
    refused(text(&format!("{points}3 0 1 -1")), 13, "no vertex -1");
    refused(text(&format!("{points}3 0 1 2\n3 0 1 2")), 14, "more data");
    refused(text(points), 12, "face 1 of 1");
    refused(text("0 nan 0\n"), 10, "finite");
    refused(text(points).replace("vertex 3", "vertex 99999999999999"), 12, "vertex 4 of");
    refused(text(points).replace("float z", "real z"), 6, "`real`");

    let (bytes, _) = written(tetrahedron(0.0, 1.0), &options(Format::Ply));
    let last_face = bytes.len() - 13;
    assert_refused(Format::Ply, &bytes[..bytes.len() - 1], Byte(last_face), "face 4 of 4");
    let longer = [&bytes[..], &bytes[last_face..]].concat();
    assert_refused(Format::Ply, longer, Byte(bytes.len()), "13 bytes follow");
}

#[test]
fn an_element_without_properties_costs_nothing() {
    let lie =
        text("0 0 0\n1 0 0\n0 1 0\n3 0 1 2").replace("end_h", "element e 99999999999999\nend_h");
    assert_eq!(read_mesh(lie).faces().len(), 1);
}

#[test]
fn float_is_used_only_where_it_is_harmless() {
    let header = |mesh, options| header_of(&written(mesh, options).0);
    let (ply, double) = (options(Format::Ply), options(Format::Ply).with_double(true));
    assert!(header(tetrahedron(0.0, 0.1), &ply).contains("float x"));
    assert!(header(tetrahedron(1e6, 0.1), &ply).contains("double x"));
    assert!(header(tetrahedron(0.0, 1e300), &ply).contains("double x"));
    assert!(header(read_mesh("v 0 0 0\nv 1 0 0\nv 1.00000001 0 0"), &ply).contains("double x"));
    assert!(header(tetrahedron(0.0, 0.1), &double).contains("double x"));
}

#[test]
fn seams_are_left_out_or_split() {
    let mesh = read_mesh("v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nvt 1 0\nf 1/1 2/1 3/1\nf 3/2 2/1 1/1");
    let (bytes, warnings) = written(&mesh, &options(Format::Ply));
    assert_warns(&warnings, "UVs");
    assert_eq!(read_mesh(bytes).faces(), mesh.faces());

    let split = read_mesh(written(&mesh, &options(Format::Ply).with_split_seams(true)).0);
    assert_eq!(split.faces().corners(), [0, 1, 2, 3, 1, 0]);
    assert_eq!(split.uvs().unwrap().values()[3], [1.0, 0.0].into());
}
