//! Every text reader takes every way of saving text. Each sample has the point (0.5, 1, 1000).

use batten_io::Place::Line;

use crate::*;

/// Each format with a sample, and the line of the point.
const SAMPLES: [(Format, &str, usize); 6] = [
    (Format::Obj, "v 0 0 0\nv 0.5 1.0 1000\nv 2 0 0\nf 1 2 3\n", 2),
    (
        Format::Obj,
        "v 0 0 0\nv 0.5 1.0 1000\ncstype bspline\ndeg 1\ncurv 0 1 1 2\nparm u 0 0 1 1\nend\n",
        2,
    ),
    (
        Format::Ply,
        "ply\nformat ascii 1.0\nelement vertex 2\nproperty float x\nproperty float y\n\
         property float z\nend_header\n0 0 0\n0.5 1.0 1000\n",
        9,
    ),
    (
        Format::Stl,
        "solid a\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 0.5 1.0 1000\n\
         vertex 2 0 0\nendloop\nendfacet\nendsolid a\n",
        5,
    ),
    (Format::Patches, "1\n1 1\n0 0 0\n0.5 1.0 1000\n2 0 0\n2 1 0\n", 4),
    (Format::Csv, "x y z\n0 0 0\n0.5 1.0 1000\n", 3),
];

fn points(content: &Content) -> Vec<Point3<f64>> {
    match (content.mesh(), content.model(), content.curves()) {
        (Some(mesh), ..) => mesh.positions(),
        (_, Some(model), _) => model.parts()[0].shell().faces()[0].surface().points(),
        (.., [curve]) => curve.points(),
        _ => content.polylines()[0].points(),
    }
    .to_vec()
}

fn variants(text: &str) -> Vec<Vec<u8>> {
    let utf16 = |mark: &str, bytes: fn(u16) -> [u8; 2]| {
        format!("{mark}{text}").encode_utf16().flat_map(bytes).collect()
    };
    let (first, rest) = text.split_once('\n').unwrap();
    vec![
        format!("\u{feff}{text}").into(),
        utf16("\u{feff}", u16::to_le_bytes),
        utf16("\u{feff}", u16::to_be_bytes),
        utf16("", u16::to_le_bytes),
        [first.as_bytes(), b"\n# caf\xe9\n", rest.as_bytes()].concat(),
        text.replace('\n', "\r").into(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', " \n\n  ").into(),
        text.replace('\n', "\t# note\n").into(),
        text.replace(' ', "\t").into(),
        text.to_uppercase().into(),
        text.replace("0.5 1.0 1000", ".5 +1. 1E+003").into(),
        format!("{}\x1a", text.trim()).into(),
    ]
}

#[test]
fn text_may_be_saved_or_typed_in_many_ways() {
    for (format, text, _) in SAMPLES {
        let expected = points(&read(text));
        assert_eq!(expected[..2], [point(0.0, 0.0, 0.0), point(0.5, 1.0, 1000.0)], "{format}");
        for (i, bytes) in variants(text).iter().enumerate() {
            let content = read(bytes);
            assert_eq!(points(&content), expected, "{format}, variant {i}");
            assert_eq!(content.warnings(), [""; 0], "{format}, variant {i}");
        }
    }
}

#[test]
fn no_spelling_of_nan_or_infinity_is_a_coordinate() {
    for (format, text, line) in SAMPLES {
        for word in ["nan", "-Inf", "1e999", "1.#QNAN0", "-1.#IND00", "1.#INF", "-nan(ind)"] {
            assert_refused(format, text.replace("1000", word), Line(line), word);
        }
    }
}

#[test]
fn a_file_cut_inside_a_point_is_refused() {
    for (format, text, line) in SAMPLES {
        assert_refused(format, &text[..text.find(" 1.0 1000").unwrap()], Line(line), "");
    }
}
