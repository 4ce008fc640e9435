use batten_io::{Format, Place::Line};

use crate::*;

/// The points of the bicubic patch (3u, 3v, 9uv), each as `form` prints it.
fn points(form: impl Fn(usize, usize, usize) -> String) -> String {
    (0..16).map(|i| form(i % 4, i / 4, (i % 4) * (i / 4))).collect()
}

fn one_per_line() -> String {
    points(|x, y, z| format!("{x} {y} {z}\n"))
}

fn indexed() -> String {
    let indices: Vec<_> = (1..=16).map(|i| i.to_string()).collect();
    format!("1\n{}\n16\n{}", indices.join(","), points(|x, y, z| format!("{x},{y},{z}\n")))
}

#[test]
fn every_dialect_gives_the_same_patch() {
    let rows = points(|x, y, z| format!("{x} {y} {z}{}", if x == 3 { "\r\n" } else { "\t" }));
    for text in [
        format!("# patches\n1\n\n3 3\n{}", one_per_line()),
        format!("1\n4 4\n{rows}"),
        format!("1\n{rows}"),
        format!("1\n{}", one_per_line()),
        indexed(),
    ] {
        let content = read(&text);
        let [face] = content.model().unwrap().parts()[0].shell().faces() else { panic!("{text}") };
        assert!((face.surface().point(0.5, 0.25) - point(1.5, 0.75, 1.125)).norm() < 1e-14);
        assert!(content.warnings().is_empty());
    }
}

#[test]
fn the_second_degree_runs_along_a_row() {
    let content = read("1\n1 2\n0 0 0\n1 0 2\n2 0 0\n0 1 0\n1 1 2\n2 1 0\n");
    let surface = content.model().unwrap().parts()[0].shell().faces()[0].surface();
    assert_eq!(surface.point(0.5, 0.5), point(1.0, 0.5, 1.0));
}

#[test]
fn a_wrong_patch_count_is_a_warning() {
    assert_warns(read(format!("99999999999999\n{}", one_per_line())).warnings(), "but holds 1");
}

#[test]
fn faults_name_their_line() {
    let refused =
        |text: &str, line, words| assert_refused(Format::Patches, text, Line(line), words);
    refused("1\n3 3\n0 0 0\n", 2, "needs 16 points");
    refused("1\n99999999999 99999999999\n0 0 0\n", 2, "but 1 follow");
    refused(&format!("2\n3 3\n{}", "0 0 0\n".repeat(9)), 2, "needs 16 points");
    refused("1\n0 0 0\n0 0 1\n", 3, "2 of a patch's 16");
    refused("1\n3 3\n0 0 inf\n", 3, "finite");
    refused(&indexed().replace(",16\n", ",17\n"), 2, "no point 17");
    refused(&indexed().replace("\n16\n", "\n17\n"), 3, "claims 17 points");
}
