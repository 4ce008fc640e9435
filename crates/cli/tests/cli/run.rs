//! `batten run`.

use std::f64::consts::PI;

use crate::Folder;

const CAN: &str = r#"print("making"); cylinder(1, parameter("height", 2, 1, 9))"#;

#[test]
fn the_last_value_goes_to_each_output() {
    let folder = Folder::new();
    folder.write("can.rhai", CAN);
    let report = folder.json("run can.rhai -o can.stl -o can.step --set height=3 --tolerance 1e-4");
    assert!((report["volume"].as_f64().unwrap() - 3.0 * PI).abs() < 2e-3);
    assert_eq!((&report["closed"], &report["tolerance"]), (&true.into(), &1e-4.into()));
    let height =
        serde_json::json!({"name": "height", "value": 3, "default": 2, "range": [1.0, 9.0]});
    assert_eq!(report["parameters"][0], height);
    assert_eq!(folder.json("info can.stl")["faces"], report["faces"]);
    assert!(folder.read("can.step").starts_with(b"ISO-10303-21"));

    folder.run("run can.rhai -o can.obj --exact");
    assert_eq!(folder.json("info can.obj")["surfaces"], 3);
}

#[test]
fn with_nothing_to_write_it_lists_the_parameters() {
    let folder = Folder::new();
    folder.write("can.rhai", CAN);
    let output = folder.run("run can.rhai");
    let text = String::from_utf8(output.stdout).unwrap();
    assert!(text.contains("volume") && text.contains("--set height=2  (1 to 9)"), "{text}");
    assert_eq!(output.stderr, b"making\n");
    folder.assert_fails("run can.rhai -o can.stl --set heigth=3", 2, "did you mean `height`?");
    folder.assert_fails("run can.rhai -o can.stl --set height", 2, "NAME=VALUE");
    assert_eq!(folder.file_count(), 1);
}

#[test]
fn a_script_writes_its_own_files_with_its_own_options() {
    let folder = Folder::new();
    folder.write(
        "all.rhai",
        r#"write("fine.stl", sphere(1), #{ tolerance: 0.001, ascii: true });
           write("coarse.stl", sphere(1));
           write("exact.obj", sphere(1), #{ exact: true });
           write("inches.step", sphere(1), #{ units: "in" });
           write("ring.svg", circle([0, 0], 1));"#,
    );
    assert_eq!(folder.json("run all.rhai --tolerance 0.1")["outputs"].as_array().unwrap().len(), 5);
    let faces = |name| folder.json(&format!("info {name}"))["faces"].as_u64().unwrap();
    assert!(faces("fine.stl") > 20 * faces("coarse.stl"));
    assert!(folder.read("fine.stl").starts_with(b"solid"));
    assert_eq!(folder.json("info exact.obj")["surfaces"], 1);
    assert!(String::from_utf8(folder.read("inches.step")).unwrap().to_lowercase().contains("inch"));
    folder.assert_fails("run all.rhai -o last.stl", 1, "does not end with a shape");
}

#[test]
fn a_failure_writes_nothing() {
    let folder = Folder::new();
    folder.write("old.stl", "old");
    for (rest, words) in [
        ("sphere(-1)", "bad.rhai:2:1: sphere"),
        (r#"write("line.stl", line(X, Y)); sphere(1)"#, "line.stl"),
        ("line(X, Y)", "new.stl"),
        ("loop {}", "--max-operations raises the limit"),
        (r#"read("../other.obj")"#, "--allow FOLDER"),
    ] {
        folder.write("bad.rhai", &format!("write(\"old.stl\", sphere(1));\n{rest}"));
        folder.assert_fails("run bad.rhai -o new.stl --max-operations 10000", 1, words);
        assert_eq!((folder.file_count(), folder.read("old.stl")), (2, b"old".into()));
    }
}
