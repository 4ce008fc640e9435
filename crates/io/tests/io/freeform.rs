use batten_io::{Cause, Format, Limit, Place::Line, ReadOptions};

use crate::*;

const ARC: &str = "v 1 0 0\nv 1 1 0 0.7071067811865476\nv 0 1 0\n\
                   cstype rat bspline\ndeg 2\ncurv 0 1 1 2 3\nparm u 0 0 0 1 1 1\nend\n";
const SQUARE: &str = "v 0 0 0\nv 2 0 0\nv 0 4 0\nv 2 4 0\ncstype bspline\ndeg 1 1\n\
                      surf 0 1 0 1 1 2 3 4\nparm u 0 0 1 1\nparm v 0 0 1 1\nend\n";

#[test]
fn weights_count_only_when_the_type_is_rational() {
    assert!((read(ARC).curves()[0].point(0.3).coords.norm() - 1.0).abs() < 1e-15);
    assert_eq!(read(ARC.replace("rat ", "")).curves()[0].point(0.5), point(0.75, 0.75, 0.0));
}

#[test]
fn bezier_parameters_are_the_ends_of_segments() {
    let points = "v 0 0 0\nv 1 2 0\nv 2 0 0\nv 3 -2 0\nv 4 0 0\n";
    let content =
        read(format!("{points}cstype bezier\ndeg 2\ncurv 0 3 1 2 3 4 5\nparm u 0 1 3\nend"));
    assert_eq!(content.curves()[0].point(0.5), point(1.0, 1.0, 0.0));
    assert_eq!(content.curves()[0].point(2.0), point(3.0, -1.0, 0.0));
}

#[test]
fn a_range_takes_part_of_a_surface() {
    let bounds = |range: &str| {
        let content = read(SQUARE.replace("surf 0 1 0 1", range));
        content.model().unwrap().parts()[0].shell().control_bounds()
    };
    assert_eq!(bounds("surf 0.5 1 0 0.25"), [point(1.0, 0.0, 0.0), point(2.0, 1.0, 0.0)]);
    assert_eq!(bounds("surf 0 1.000001 0 0")[1], point(2.0, 4.0, 0.0));
}

#[test]
fn faults_name_their_line() {
    let refused = |text: String, line, words| assert_refused(Format::Obj, text, Line(line), words);
    refused(ARC.replace("0 0 0 1 1 1", "0 0 1 0 1 1"), 7, "knot");
    refused(ARC.replace("0.7071067811865476", "0"), 6, "weight");
    refused(ARC.replace("1 2 3", "1 2"), 6, "points");
    refused(ARC.replace("curv 0 1", "curv 0 2"), 6, "leaves");
    refused(ARC.replace("end\n", ""), 6, "`end`");
    refused(ARC.replace("bspline", "taylor"), 4, "not supported");
    refused(SQUARE.replace("end", "trim 0 1 1\nend"), 10, "trimmed");
}

#[test]
fn limits_can_be_lowered_and_raised() {
    let past = |options: ReadOptions| match read_as(ARC, &options).unwrap_err().cause() {
        Cause::PastLimit { limit, .. } => *limit,
        other => panic!("{other}"),
    };
    assert_eq!(past(ReadOptions::new().with_max_degree(1)), Limit::Degree);
    assert_eq!(past(ReadOptions::new().with_max_control_points(2)), Limit::ControlPoints);
    assert_eq!(past(ReadOptions::new().with_max_bytes(20)), Limit::Bytes);
    assert!(
        read_as(ARC, &ReadOptions::new().with_max_degree(2).with_max_control_points(3)).is_ok()
    );
}

#[test]
fn named_patches_that_touch_are_sewn() {
    let square = SQUARE.replace("1 2 3 4", "-4 -3 -2 -1");
    let parts = |x: &str| {
        let body = &square[square.find("cstype").unwrap()..];
        let text = format!("o a\n{square}o b\nv {x} 0 0\nv 5 0 0\nv {x} 4 0\nv 5 4 0\n{body}");
        let model = read(text).into_model().unwrap();
        model.parts().iter().map(|part| part.shell().faces().len()).collect::<Vec<_>>()
    };
    assert_eq!(parts("2"), [2]);
    assert_eq!(parts("3"), [1, 1]);
}

#[test]
fn exact_geometry_is_written_exactly() {
    let content = read(format!("{ARC}o sheet\n{}", SQUARE.replace("1 2 3 4", "4 5 6 7")));
    let back = read(written(&content, &options(Format::Obj).with_exact(true)).0);
    assert_eq!(back.curves(), content.curves());
    let [before, after] = [&content, &back].map(|content| &content.model().unwrap().parts()[0]);
    assert_eq!((after.name(), after.shell().faces()), ("sheet", before.shell().faces()));
}
