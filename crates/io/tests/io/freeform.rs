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
    refused(SQUARE.replace("end", "trim 0 1 1\nend"), 10, "`curv2`");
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

/// `SQUARE`, whose area is 8, with a triangle and a circle of radius 0.1 in its domain.
fn with_loops(loops: &str) -> String {
    let corners = [(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1)];
    let circle = corners.map(|(x, y)| {
        let weight = if x * y == 0 { 1.0 } else { 0.5f64.sqrt() };
        format!("vp {} {} {weight}\n", 0.3 + 0.1 * f64::from(x), 0.3 + 0.1 * f64::from(y))
    });
    format!(
        "vp 0 0\nvp 1 0\nvp 0 1\ncstype bezier\ndeg 1\ncurv2 1 2 3 1\nparm u 0 1 2 3\nend\n{}\
         cstype rat bezier\ndeg 2\ncurv2 -8 -7 -6 -5 -4 -3 -2 -1 -8\nparm u 0 1 2 3 4\nend\n{}",
        circle.concat(),
        SQUARE.replace("end", &format!("{loops}\nend"))
    )
}

#[test]
fn trims_and_holes_are_read_and_written() {
    let hole = 0.08 * std::f64::consts::PI;
    let fine =
        options(Format::Obj).with_tolerance(batten_io::tessellation::Tolerance::distance(1e-6));
    for (loops, area) in [
        ("trim 0 3 1", 4.0),
        ("trim 3 1 1 1 0 -2\nhole 0 4 2", 4.0 - hole),
        ("hole 4 0 -1", 8.0 - hole),
        ("trim 0 3 1\nhole 0 4 2\ntrim 0 4 2", 4.0),
    ] {
        for (range, up) in [("surf 0 1", 1.0), ("surf 1 0", -1.0)] {
            let text = with_loops(loops).replace("surf 0 1", range);
            let (again, _) = written(read(&text), &options(Format::Obj).with_exact(true));
            for content in [read(&text), read(again)] {
                let mesh = content.tessellated(&fine).unwrap().into_mesh().unwrap();
                assert!((mesh.area() - area).abs() < 1e-5, "{loops}: {}", mesh.area());
                let normals = mesh.normals().unwrap().values();
                assert!(normals.iter().all(|normal| normal.z == up));
            }
        }
    }
}

#[test]
fn faults_in_loops_name_their_line() {
    let refused =
        |loops, line, words| assert_refused(Format::Obj, with_loops(loops), Line(line), words);
    refused("trim 0 2 1", 31, "open");
    refused("trim 0 4 2\nhole 0 9 1", 32, "leaves");
    refused("trim 0 4 2\nhole 0 3 1", 31, "hole 1 lies outside");
    refused("trim 0 3", 31, "`curv2`");
    refused("end\ntrim 0 3 1", 32, "between");
}
