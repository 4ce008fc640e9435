use batten_io::{Format, Place::Line, ReadOptions, Up};
use batten_mesh::{Colour, Part};

use crate::*;

const TRIANGLE: &str = "v 0 0 0\nv 1 0 0\nv 0 0.5 1000\nf 1 2 3\n";

#[test]
fn lines_may_continue_and_indices_look_either_way() {
    for text in [
        TRIANGLE.replace('\n', " # note \\\r\n\r\n"),
        "v 0 -0 +0\nv 1 0 \\\n0\nv 0 .5 1000\nf -3 \\\r\n -2 -1".into(),
        "f 1 2 3\nv 0 0 0 0.5\nv 1 0 0 2\nv 0 5d-1 1D3\n".into(),
    ] {
        let mesh = read_mesh(text);
        assert_eq!(mesh.positions(), [point(0., 0., 0.), point(1., 0., 0.), point(0., 0.5, 1e3)]);
        assert_eq!(mesh.faces().corners(), [0, 1, 2]);
    }
}

#[test]
fn faults_name_their_line() {
    for (statement, words) in [
        ("f 1 2 4", "no vertex 4"),
        ("f 0 1 2", "counts from 1"),
        ("f -4 1 2", "no vertex -4"),
        ("f 1/1 2/1 3/2\nvt 0 0", "no UV 2"),
        ("f 1 2", "at least 3"),
        ("v 1 2", "where z should be"),
        ("v 1 nan 2", "not a finite number"),
        ("v 1 1e999 2", "not a finite number"),
        ("v 1,5 0 0", "decimal point"),
        ("t crease 2/1/0 0 3 1", "no vertex 3"),
        ("t crease 99999999999/1/0 0 1", "line ends"),
        ("1 2 3", "expected a statement"),
        ("v1 0 0", "expected a statement"),
        ("v,1,0,0", "expected a statement"),
        ("\u{a0}v 1 0 0", "expected a statement"),
    ] {
        assert_refused(Format::Obj, format!("{TRIANGLE}{statement}"), Line(5), words);
    }
}

#[test]
fn indices_and_line_numbers_carry_across_parallel_pieces() {
    let count = 20_000;
    let triangle =
        |i| format!("v {i} 0 0\nv {i} 1 0\nv {i} 0 1\nvt {i} 0\nf -3/-1 \\\n-2/-1 -1/-1\n");
    let text: String = (0..count).map(triangle).collect();
    let mesh = read_mesh(&text);
    assert!(mesh.faces().corners().iter().copied().eq(0..3 * count));
    assert!(
        mesh.uvs().unwrap().indices().unwrap().iter().copied().eq((0..3 * count).map(|i| i / 3))
    );
    assert_refused(Format::Obj, text + "v x", Line(6 * count as usize + 1), "`x`");
}

#[test]
fn groups_materials_and_tags_are_kept() {
    let mesh = read_mesh(
        "v 0 0 0 255 0 0\nv 1 0 0 0 51 0\nv 0 1 0 0 0 0\nf 1 2 3\ng lid\nusemtl Material #2\n\
         f 1 2 3\nf 1 2 3\ng\nusemtl\nf 1 2 3\nt crease 4/1/0 0 1 1 2 2.5\nt corner 1/1/0 2 10\n",
    );
    let [part] = mesh.parts() else { panic!("{:?}", mesh.parts()) };
    assert_eq!((part.name(), part.faces()), ("lid", 1..3));
    assert_eq!(part.material().unwrap().name(), "Material #2");
    assert_eq!(mesh.colours().unwrap().values()[1], Colour::rgb(0.0, 0.2, 0.0));
    assert!(mesh.creases().edges().eq([([0, 1], 2.5), ([1, 2], 2.5)]));
    assert_eq!(mesh.creases().corner(2), 10.0);
    assert_eq!(read_mesh(written(&mesh, &options(Format::Obj)).0), mesh);
}

#[test]
fn what_is_passed_over_is_said_once() {
    let content = read(format!("{TRIANGLE}p 1\np 2\nvn 0 0 1\nvt 1 1\nf 1/1/1 2/1/1 3/1/1\n"));
    for words in ["`p`", "normals", "UVs"] {
        assert_warns(content.warnings(), words);
    }
    assert_warns(read(format!("{TRIANGLE}f 1//1 2//2 3//3")).warnings(), "the file has none");
}

#[test]
fn segments_join_into_a_polyline() {
    let content = read("v 0 0 0\nv 3 0 0\nv 3 4 0\nl 1 2\nl 2 3\nl 1 3\n");
    let [polyline] = content.polylines() else { panic!("{content:?}") };
    assert!(polyline.is_closed() && content.mesh().is_none());
    assert_eq!((polyline.points().len(), polyline.length()), (3, 12.0));
    assert_eq!(read(written(&content, &options(Format::Obj)).0).polylines(), content.polylines());
}

#[test]
fn names_cannot_become_statements() {
    for name in ["a\nv 9 9 9", "a\rv 9 9 9", "back\\", "Würfel \"1\" <b>"] {
        let mesh = tetrahedron(0.0, 1.0).with_parts(vec![Part::new(name, 0..4)]).unwrap();
        for format in [Format::Obj, Format::Stl] {
            let back = read_mesh(written(&mesh, &options(format).with_ascii(true)).0);
            assert_eq!(corner_positions(&back), corner_positions(&mesh));
            assert_eq!(back.positions().len(), 4);
            assert_eq!(back.parts()[0].name().chars().count(), name.chars().count());
        }
    }
}

#[test]
fn up_turns_a_quarter_about_x() {
    let mesh = read_mesh("v 1 2 3\n");
    let (bytes, _) = written(&mesh, &options(Format::Obj).with_up(Up::Y));
    assert_eq!(read_mesh(&bytes).positions(), [point(1.0, 3.0, -2.0)]);
    assert_eq!(read_as(&bytes, &ReadOptions::new().with_up(Up::Y)).unwrap().mesh(), Some(&mesh));
}

#[test]
fn tobj_reads_what_is_written() {
    let mesh =
        read_mesh("v 0 0 0\nv 0.1 0 0\nv 0 1e-9 0\nvt 0.25 1\nvn 0 0 1\ng a\nf 1/1/1 2/1/1 3/1/1");
    let (bytes, _) = written(&mesh, &options(Format::Obj));
    let no_materials = |_: &_| Err(tobj::LoadError::OpenFileFailed);
    let (models, _) =
        tobj::load_obj_buf(&mut &bytes[..], &Default::default(), no_materials).unwrap();
    assert_eq!(models[0].name, "a");
    assert_eq!(models[0].mesh.positions, [0.0, 0.0, 0.0, 0.1, 0.0, 0.0, 0.0, 1e-9, 0.0]);
    assert_eq!(models[0].mesh.texcoords, [0.25, 1.0]);
    assert_eq!(models[0].mesh.normals, [0.0, 0.0, 1.0]);
}
