//! Files that are ordinary to those who made them, and easy to misread.

use std::io::{Cursor, read_to_string};

use batten_io::Place::Line;
use batten_mesh::{Colour, Part};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::*;

const CORNERS: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\n";
const FACES: &str = "f 1 3 2\nf 1 2 4\nf 2 3 4\nf 1 4 3\n";

fn names(text: String) -> Vec<String> {
    read_mesh(text).parts().iter().map(Part::name).map(String::from).collect()
}

fn colours(content: &Content) -> Vec<[f32; 3]> {
    content.mesh().unwrap().colours().unwrap().values().iter().map(|c| [c.r, c.g, c.b]).collect()
}

fn ply(properties: &str, vertices: &str) -> String {
    let properties: String =
        properties.split(' ').map(|p| format!("property float {p}\n")).collect();
    format!(
        "ply\nformat ascii 1.0\nelement vertex 3\n{properties}element face 1\n\
         property list uchar int vertex_indices\nend_header\n{vertices}3 0 1 2\n"
    )
}

#[test]
fn objects_stay_apart_whatever_their_groups() {
    let two = |group| format!("{CORNERS}o Left\ng {group}\n{FACES}o Right\ng {group}\n{FACES}");
    for none in ["off", "", "default", "(null)"] {
        assert_eq!(names(two(none)), ["Left", "Right"]);
    }
    assert_eq!(names(two("body")), ["Left_body", "Right_body"]);
    assert_eq!(names(format!("{CORNERS}o jar\ng lid\n{FACES}g off\n{FACES}")), ["lid", "jar"]);
    assert_eq!(names(format!("{CORNERS}g on\n{FACES}g off\n{FACES}")), ["on", "off"]);
}

#[test]
fn zbrush_paint_is_kept_or_reported() {
    let content = read(format!("{CORNERS}#MRGB ffff0000ff00ff00\n#MRGB 000000ffff333333\n{FACES}"));
    assert_eq!(colours(&content), [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0], [0.2; 3]]);
    assert_warns(read(format!("{CORNERS}#MRGB ffff0000\n{FACES}")).warnings(), "1 colours for 4");
}

#[test]
fn one_bright_channel_does_not_darken_the_rest() {
    let content = read("v 0 0 0 1 0 0\nv 1 0 0 .5 .5 .5\nv 0 0 1 2.5 1 1\n");
    assert_eq!(colours(&content), [[1.0, 0.0, 0.0], [0.5; 3], [1.0; 3]]);
    assert_warns(content.warnings(), "clamped");
    let content = read("v 0 0 0\nv 1 0 0 255 51 0\nv 0 0 1\n");
    assert_eq!(colours(&content), [[1.0; 3], [1.0, 0.2, 0.0], [1.0; 3]]);
}

#[test]
fn obj_says_that_it_leaves_out_opacity() {
    let content = read(ply("x y z red green blue alpha", &"0 0 0 1 0 0 .5\n".repeat(3)));
    assert_eq!(
        content.mesh().unwrap().colours().unwrap().values()[0],
        Colour::rgba(1., 0., 0., 0.5)
    );
    assert_warns(&written(content, &options(Format::Obj)).1, "opacity");
}

#[test]
fn normals_and_uvs_that_are_not_finite_cost_only_themselves() {
    for nan in ["nan", "-nan(ind)", "1.#QNAN0", "inf"] {
        let obj = format!("{CORNERS}vn {nan} 0 1\nvt 1 {nan}\nvt 1 1\nf 1/1/1 2/2/1 3/2/1\n");
        let vertices = format!("0 0 0 {nan} 0 1 1 {nan}\n1 0 0 0 0 1 1 1\n0 1 0 0 0 1 1 1\n");
        for content in [read(obj), read(ply("x y z nx ny nz s t", &vertices))] {
            let mesh = content.mesh().unwrap();
            assert!(mesh.normals().is_none() && mesh.area() == 0.5);
            assert_eq!(mesh.uvs().unwrap().values()[..2], [[0.0; 2].into(), [1.0; 2].into()]);
            assert_warns(content.warnings(), "normals");
            assert_warns(content.warnings(), "UVs");
        }
    }
}

#[test]
fn words_after_the_data_get_a_warning() {
    let write = |options: WriteOptions| written(tetrahedron(0.0, 1.0), &options).0;
    for file in [
        write(options(Format::Ply)),
        write(options(Format::Ply).with_ascii(true)),
        write(options(Format::Stl).with_ascii(true)),
        "1\n1 1\n0 0 0\n1 0 0\n0 1 0\n1 1 1\n".into(),
        "My foil\n1 0\n0 0\n.5 -.1\n".into(),
    ] {
        let (plain, noted) = (read(&file), read([&file[..], b"\nDone in 3 s.\nBye"].concat()));
        assert_warns(noted.warnings(), "after the data, from `Done in 3 s.");
        assert_eq!((noted.mesh(), noted.polylines()), (plain.mesh(), plain.polylines()));
    }
}

#[test]
fn a_text_stl_may_be_padded_with_zeros() {
    let mesh = read_mesh(
        "solid a\0\0\0\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 1 0\n\
         endloop\nendfacet\nendsolid a\n\0",
    );
    assert_eq!((mesh.area(), mesh.parts()[0].name()), (0.5, "a"));
}

#[test]
fn patches_may_list_their_points_first_or_ignore_lines() {
    let points: String =
        (0..16).map(|i| format!("{} {} {}\n", i % 4, i / 4, (i % 4) * (i / 4))).collect();
    let indices: String = (1..=16).map(|i| format!("{i} ")).collect();
    let one_line = |text: String| text.replace('\n', " ");
    for text in [
        format!("BEZ 16 1\n{points}{indices}"),
        format!("# a saddle\nbez\n16 1\n{points}{indices}"),
        one_line(format!("1 3 3 {points}")),
        one_line(format!("1 4 4 {points}")),
        one_line(format!("1 {points}")),
        one_line(format!("1 {indices} 16 {points}")),
        format!("1 3 3 {points}").replace(' ', "\n"),
    ] {
        let content = read_as(&text, &ReadOptions::new().with_format(Format::Patches)).unwrap();
        let [face] = content.model().unwrap().parts()[0].shell().faces() else { panic!("{text}") };
        assert!((face.surface().point(0.5, 0.25) - point(1.5, 0.75, 1.125)).norm() < 1e-14);
    }
    assert_refused(Format::Patches, "1 1 1 0 0 0 1 0 0 0 1 0 1 1", Line(1), "alone on its line");
}

#[test]
fn three_mf_leaves_out_an_object_without_triangles() {
    let content = read(format!("{CORNERS}v 7 7 7\nv 8 8 8\no good\n{FACES}o sliver\nf 5 5 6\n"));
    let (bytes, warnings) = written(content, &options(Format::ThreeMf));
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).unwrap();
    let model = read_to_string(archive.by_name("3D/3dmodel.model").unwrap()).unwrap();
    assert_eq!(
        ["<object ", "<item ", "<triangle "].map(|tag| model.matches(tag).count()),
        [1, 1, 4]
    );
    assert!(warnings.len() == 1 && warnings[0].contains("`sliver`"), "{warnings:?}");
    let nothing = read(format!("{CORNERS}f 1 1 2"));
    assert!(write_to(Vec::new(), nothing, &options(Format::ThreeMf)).is_err());
}

#[test]
fn lines_are_not_joined_at_a_fork() {
    let content = read(format!("{CORNERS}l 1 2\nl 1 3\nl 1 4\n"));
    assert_eq!(content.polylines().len(), 3);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 200,
        rng_seed: RngSeed::Fixed(3),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn edges_in_any_order_and_direction_are_one_polyline(
        order in Just(Vec::from_iter(0..9usize)).prop_shuffle(),
        turned: [bool; 9],
        closed: bool,
    ) {
        let mut text: String = (0..9).map(|i| format!("v {i} 0 0\n")).collect();
        for i in order.into_iter().filter(|&i| closed || i < 8) {
            let [a, b] = if turned[i] { [(i + 1) % 9, i] } else { [i, (i + 1) % 9] };
            text += &format!("l {} {}\n", a + 1, b + 1);
        }
        let content = read(text);
        let found: Vec<_> = content.polylines().iter().map(|l| (l.is_closed(), l.length())).collect();
        prop_assert_eq!(found, [(closed, if closed { 16.0 } else { 8.0 })]);
    }
}
