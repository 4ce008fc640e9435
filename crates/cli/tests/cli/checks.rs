//! Where shapes run into themselves or are open: on request, and unasked.

use batten::prelude::*;
use batten::surfaces::{AnalyticSurface, EdgeUse, FaceOutline, Placement, ShellBuilder};
use serde_json::{Value, json};

use crate::Folder;

/// A can whose lid floats 0.001 above it.
const AJAR: &str = "sew([extrude(circle([0, 0], 5), Z * 10), planar(circle([0, 0], 5)), \
                    planar(circle([0, 0, 10.001], 5))])";
/// One shell of two unit balls, which meet in a circle in the plane x = 0.5.
const OVERLAP: &str = "sew([sphere(1), sphere(1).translated(X)])";

fn with_script(text: &str) -> Folder {
    let folder = Folder::new();
    folder.write("a.rhai", text);
    folder
}

#[track_caller]
fn only_warning(report: &Value) -> &str {
    let [warning] = &report["warnings"].as_array().unwrap()[..] else { panic!("{report}") };
    warning.as_str().unwrap()
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

#[test]
fn a_solid_that_is_all_but_closed_gets_a_warning_in_any_format() {
    let folder = with_script(AJAR);
    for outputs in ["-o a.stl", "-o a.step", "-o a.igs -o a.glb", "--exact -o a.obj"] {
        let report = folder.json(&format!("run a.rhai {outputs}"));
        let warning = only_warning(&report);
        assert!(warning.contains("gap of 0.001 at (") && warning.contains(", 10"), "{warning}");
    }
    let report = folder.json("info a.obj");
    assert_eq!(report["opening_count"], 2);
    for opening in report["openings"].as_array().unwrap() {
        assert!((number(&opening["gap"]) - 0.001).abs() < 1e-9, "{opening}");
        assert!((number(&opening["point"][2]) - 10.0).abs() < 0.002, "{opening}");
    }
    let text = String::from_utf8(folder.run("info a.obj").stdout).unwrap();
    assert!(text.contains("2 openings:\n  gap 0.001 at ("), "{text}");
}

#[test]
fn sound_solids_and_plain_sheets_get_no_warning() {
    for shape in ["torus(2, 1)", "extrude(circle([0, 0], 5), Z)", "[sphere(1), cuboid([1, 1, 1])]"]
    {
        let folder = with_script(shape);
        for outputs in ["-o a.stl", "-o a.step"] {
            assert_eq!(folder.json(&format!("run a.rhai {outputs}"))["warnings"], json!([]));
        }
    }
}

#[test]
fn a_solid_that_runs_into_itself_gets_one_warning_however_it_is_written() {
    let folder = with_script(&format!("part(\"pair\", {OVERLAP})"));
    for outputs in ["-o a.stl", "-o a.step", "-o a.glb -t 0.02", "-o a.obj --grid 9"] {
        let report = folder.json(&format!("run a.rhai {outputs}"));
        let warning = only_warning(&report);
        assert!(warning.starts_with("`pair`: the solid runs into itself at (0.5"), "{warning}");
    }
    folder.write("b.rhai", &format!("write(\"b.step\", {OVERLAP});"));
    assert!(only_warning(&folder.json("run b.rhai")).starts_with("b.step: the solid runs into"));

    folder.run("run a.rhai --exact -o a.obj");
    let report = folder.json("info a.obj");
    let [x, y, z] = [0, 1, 2].map(|k| number(&report["self_intersections"][0]["point"][k]));
    assert!((x - 0.5).abs() < 1e-3 && (y * y + z * z - 0.75).abs() < 1e-3, "{report}");
    assert_eq!(report["self_intersections"][0]["faces"], json!([0, 1]));
}

#[test]
fn a_mesh_is_checked_too() {
    let cube = "cages::cuboid([2, 2, 2])";
    let folder = with_script(&format!("merge([{cube}, {cube}.translated([1, 1, 1])])"));
    assert!(only_warning(&folder.json("run a.rhai -o a.obj")).contains("mesh runs into itself"));
    // Each of the three faces at one cube's buried corner crosses two of the other's.
    assert_eq!(folder.json("info a.obj")["self_intersection_count"], 6);
    let text = String::from_utf8(folder.run("info a.obj").stdout).unwrap();
    assert!(text.contains("6 self-intersections:\n  faces ") && text.ends_with("and 1 more\n"));
    assert!(folder.json("info a.obj --quick").get("self_intersections").is_none());
    assert_eq!(folder.json("info data/cages/cube.obj")["self_intersection_count"], 0);
}

#[test]
fn scripts_find_the_same_places() {
    let folder = with_script(&format!(
        "let pair = {OVERLAP};
         print(round(100 * self_intersections(pair)[0].point.x));
         print(round(100 * self_intersections(tessellate(pair, #{{ tolerance: 0.002 }}))[0].point.x));
         print(openings({AJAR}).map(|opening| round(1e6 * opening.gap)));
         print(openings(pair).len() + self_intersections(sphere(1)).len());
         sphere(1)"
    ));
    let printed = String::from_utf8(folder.run("run a.rhai").stderr).unwrap();
    assert!(printed.starts_with("50\n50\n[1000, 1000]\n0\n"), "{printed}");
}

#[test]
fn the_tessellator_is_heard_in_commands_and_in_scripts() {
    // These balls meet at so flat an angle that their walls face each other there.
    let pair = "sew([sphere(1), sphere(1).translated(1.9 * X)])";
    let folder = with_script(pair);
    let words = "the solid runs into itself at (0.9";
    assert!(only_warning(&folder.json("run a.rhai -o a.stl")).starts_with(words));
    folder.run("run a.rhai --exact -o a.obj --quiet");
    assert!(only_warning(&folder.json("tessellate a.obj -o a.stl")).starts_with(words));
    folder.write("b.rhai", &format!("tessellate({pair}); cuboid([1, 1, 1])"));
    assert!(only_warning(&folder.json("run b.rhai")).starts_with(&format!("b.rhai:1: {words}")));
}

#[test]
fn a_shell_that_cannot_be_searched_is_not_called_sound() {
    let bow_tie =
        [[0.0, 0.0], [4.0, 2.0], [4.0, 0.0], [0.0, 3.0]].map(|[x, y]| Point3::new(x, y, 0.0));
    let mut builder = ShellBuilder::new();
    let vertices = bow_tie.map(|corner| builder.vertex(corner));
    let sides = [[0, 1], [1, 2], [2, 3], [3, 0]].map(|[a, b]| {
        let line = NurbsCurve::line(bow_tie[a], bow_tie[b]).unwrap();
        EdgeUse::new(builder.edge(line, [vertices[a], vertices[b]]), true)
    });
    let placement = Placement::new(Point3::origin(), Vector3::z(), Vector3::x()).unwrap();
    builder.face(FaceOutline::on(AnalyticSurface::Plane { placement }).with_loop(sides));
    let folder = Folder::new();
    batten::io::write(folder.0.path().join("a.step"), builder.build().unwrap()).unwrap();

    let output = folder.run("info a.step");
    assert!(
        String::from_utf8_lossy(&output.stderr).contains("could not look for self-intersections")
    );
    assert!(!String::from_utf8_lossy(&output.stdout).contains("self-intersections"));
}
