//! CAD files as input.

use std::f64::consts::PI;

use serde_json::json;

use crate::Folder;

/// A folder with `can.step`, a cylinder of radius 1 and height 2 inches.
fn with_can() -> Folder {
    let folder = Folder::new();
    folder.write("can.rhai", "cylinder(1.0, 2.0)");
    folder.json("run can.rhai -o can.step --units in");
    folder
}

#[test]
fn info_gives_exact_measures_in_the_units_asked_for() {
    let folder = with_can();
    for (flags, inch) in [("", 25.4_f64), (" --units in", 1.0)] {
        let info = folder.json(&format!("info can.step{flags}"));
        let volume = info["exact_volume"].as_f64().unwrap();
        assert!((volume / (2.0 * PI * inch.powi(3)) - 1.0).abs() < 1e-9, "{volume}");
        assert_eq!(info["file_units"], json!(["in"]));
        assert_eq!(info["surface_kinds"], json!({"plane": 2, "cylinder": 1}));
        assert_eq!(info["tree"][0]["surfaces"], 3);
        assert!(info["widest_gap"].as_f64().unwrap() < 1e-9);
    }
}

#[test]
fn commands_and_scripts_take_a_step_file() {
    let folder = with_can();
    folder.json("convert can.step -o metric.stp --units cm");
    folder.write("twice.rhai", r#"scaled(read("metric.stp"), 2.0)"#);
    folder.write("inches.rhai", r#"read("metric.stp", #{ units: "in" })"#);
    for (command, scale) in [
        ("tessellate metric.stp -o a.stl --units cm", 2.54_f64),
        ("run twice.rhai -o a.stl --units in", 2.0),
        ("run inches.rhai -o a.stl", 1.0),
    ] {
        let mesh = folder.json(&format!("{command} --tolerance 0.001"));
        let volume = mesh["volume"].as_f64().unwrap() / scale.powi(3);
        assert!(mesh["closed"] == true && (volume - 2.0 * PI).abs() < 0.02, "{command}: {volume}");
    }
}

#[test]
fn a_bad_face_is_named_and_can_be_skipped() {
    let folder = with_can();
    let text = String::from_utf8(folder.read("can.step")).unwrap();
    folder.write("bad.step", &text.replace("CYLINDRICAL_SURFACE", "NEW_SURFACE"));
    folder.assert_fails("tessellate bad.step -o a.stl", 1, "--skip-bad-faces");
    let info = folder.json("info bad.step --skip-bad-faces");
    assert_eq!(info["surfaces"], 2);
    assert!(info["warnings"][0].as_str().unwrap().contains("`NEW_SURFACE` is no surface"));
    folder.assert_fails("info can.step --max-instances 0", 1, "--max-instances");
}
