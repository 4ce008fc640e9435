use batten_io::Format;
use batten_io::Place::{Byte, Line};

use crate::*;

const FACET: &str = "facet normal 0 0 nan\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex -0 1E+000 0\n\
                     endloop\nendfacet\n";

fn binary() -> Vec<u8> {
    written(tetrahedron(0.0, 1.0), &options(Format::Stl)).0
}

#[test]
fn solids_become_parts_of_one_welded_mesh() {
    let second = FACET.replace("-0", "0").to_uppercase();
    let content = read(format!(" solid Mond 月\n{FACET}endsolid\nSOLID b\n{second}"));
    let mesh = content.mesh().unwrap();
    assert_eq!(mesh.faces().corners(), [0, 1, 2, 0, 1, 2]);
    assert!(mesh.parts().iter().map(|part| part.name()).eq(["Mond 月", "b"]));
    assert_warns(content.warnings(), "endsolid");
}

#[test]
fn solids_may_share_one_line() {
    let mesh = read_mesh(format!("solid a\n{FACET}endsolid a\n").repeat(2).replace('\n', "\t"));
    assert!(mesh.parts().iter().map(|p| (p.name(), p.faces())).eq([("a", 0..1), ("a", 1..2)]));
    let named = read_mesh(format!("solid a facet normal\n{FACET}endsolid a solid"));
    assert_eq!(named.parts()[0].name(), "a facet normal");
}

#[test]
fn colours_in_the_spare_bytes_are_reported() {
    let mut bytes = binary();
    bytes[133] = 0x80;
    assert_warns(read(bytes).warnings(), "colours");
}

#[test]
fn a_binary_file_may_begin_with_solid_or_be_miscounted_harmlessly() {
    let mut bytes = binary();
    bytes[..6].copy_from_slice(b"solid ");
    let mut uncounted = bytes.clone();
    uncounted[80] = 0;
    for (bytes, warnings) in [([&bytes[..], b"\n"].concat(), 1), (uncounted, 1), (bytes, 0)] {
        let content = read(bytes);
        assert_eq!(
            corner_positions(content.mesh().unwrap()),
            corner_positions(&tetrahedron(0.0, 1.0))
        );
        assert_eq!(content.warnings().len(), warnings);
    }
}

#[test]
fn faults_name_their_place() {
    let patched =
        |at: usize, patch: [u8; 4]| [&binary()[..at], &patch, &binary()[at + 4..]].concat();
    assert_refused(Format::Stl, &binary()[..200], Byte(200), "claims 4 triangles but holds 2");
    assert_refused(Format::Stl, patched(80, [255; 4]), Byte(284), "claims 4294967295");
    assert_refused(Format::Stl, patched(80, [3, 0, 0, 0]), Byte(80), "claims 3");
    assert_refused(Format::Stl, patched(146, f32::NAN.to_le_bytes()), Byte(134), "triangle 2");
    assert_refused(Format::Stl, format!("solid\n{}", &FACET[..45]), Line(4), "inside a facet");
    assert_refused(Format::Stl, "solid cube\n", Line(1), "before its first facet");
    let two_corners = FACET.replace("vertex 1 0 0\n", "");
    assert_refused(Format::Stl, format!("solid\n{two_corners}"), Line(7), "has 2");
}

#[test]
fn harmful_rounding_is_reported() {
    let warnings = |origin| written(tetrahedron(origin, 0.1), &options(Format::Stl)).1;
    assert!(warnings(0.0).is_empty());
    assert_warns(&warnings(1e5), "moves vertices");
    assert_warns(&warnings(1e8), "merges 3 vertices");
    assert!(
        batten_io::write_to(Vec::new(), tetrahedron(0.0, 1e300), &options(Format::Stl)).is_err()
    );
}

#[test]
fn stl_io_reads_what_is_written() {
    for ascii in [false, true] {
        let (bytes, _) = written(tetrahedron(0.0, 2.0), &options(Format::Stl).with_ascii(ascii));
        let mesh = stl_io::read_stl(&mut std::io::Cursor::new(bytes)).unwrap();
        mesh.validate().unwrap();
        assert_eq!((mesh.vertices.len(), mesh.faces.len()), (4, 4));
        assert_eq!(mesh.faces[0].normal.0, [0.0, -1.0, 0.0]);
        assert_eq!(mesh.vertices[1].0, [2.0, 0.0, 0.0]);
    }
}
