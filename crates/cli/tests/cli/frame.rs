use std::process::Stdio;

use crate::Folder;

const PYRAMID: &str = "v 0 0 0\nv 2 0 0\nv 2 2 0\nv 0 2 0\nv 1 1 3\n\
                       f 4 3 2 1\nf 1 2 5\nf 2 3 5\nf 3 4 5\nf 4 1 5\n";

fn with_pyramid() -> Folder {
    let folder = Folder::new();
    folder.write("in.obj", PYRAMID);
    folder
}

#[test]
#[cfg(not(feature = "view"))]
fn a_build_without_the_viewer_says_how_to_get_it() {
    let folder = Folder::new();
    for arguments in ["view data/vase.obj --screenshot vase.png", "edit"] {
        let output = folder.command(arguments).output().unwrap();
        assert_eq!(output.status.code(), Some(1));
        assert!(String::from_utf8_lossy(&output.stderr).contains("--features view"));
    }
}

#[test]
fn every_output_holds_the_same_solid() {
    let folder = with_pyramid();
    let report = folder.json("convert in.obj -o a.obj -o a.PLY -o a.stl");
    assert!(["read", "compute", "write"].iter().all(|step| report["seconds"][step].is_f64()));
    for (name, faces) in [("a.obj", 5), ("a.PLY", 5), ("a.stl", 6)] {
        let info = folder.json(&format!("info {name}"));
        assert_eq!((&info["vertices"], &info["faces"]), (&5.into(), &faces.into()));
        assert_eq!(info["closed"], true);
        assert!((info["volume"].as_f64().unwrap() - 4.0).abs() < 1e-12);
        assert!((info["area"].as_f64().unwrap() - (4.0 + 4.0 * 10f64.sqrt())).abs() < 1e-12);
    }
}

#[test]
fn the_summary_is_one_line_unless_quiet() {
    let folder = with_pyramid();
    assert_eq!(folder.run("convert in.obj -o a.ply").stdout, b"wrote a.ply: 5 vertices, 5 faces\n");
    assert_eq!(folder.run("convert in.obj -o a.ply --quiet").stdout, b"");
}

#[test]
fn bad_usage_and_bad_input_have_their_own_status() {
    let folder = with_pyramid();
    folder.write("bad.obj", &PYRAMID.replace("f 1 2 5", "f 1 2 6"));
    folder.assert_fails("convert bad.obj -o a.stl", 1, "bad.obj: line 7:");
    folder.assert_fails("info absent.obj", 1, "absent.obj");
    folder.assert_fails("info in.obj --max-bytes 10", 1, "--max-bytes");
    folder.assert_fails("convert in.obj", 2, "--output");
    folder.assert_fails("convert in.obj -o a.xyz", 2, ".obj, .ply, .stl");
    folder.assert_fails("convert in.obj -o -", 2, "--format");
    folder.assert_fails("convert in.obj -o - --format obj --json", 2, "standard output");
    folder.assert_fails("convert in.obj -o a.stl --format ply", 2, "extensions");
}

#[test]
fn no_output_is_replaced_if_one_fails() {
    let folder = with_pyramid();
    folder.write("old.stl", "old");
    folder.assert_fails("convert in.obj -o old.stl -o absent/a.ply", 1, "no folder");
    if cfg!(target_os = "linux") {
        folder.assert_fails("convert in.obj -o old.stl -o /dev/full --format ply", 1, "space");
    }
    assert_eq!((folder.read("old.stl"), folder.file_count()), (b"old".to_vec(), 2));
}

#[test]
fn commands_join_in_a_pipe() {
    let folder = with_pyramid();
    let mut first = folder.command("convert in.obj -o - --format ply -q");
    let mut first = first.stdout(Stdio::piped()).spawn().unwrap();
    let mut second = folder.command("convert - -o - --format obj");
    let output = second.stdin(first.stdout.take().unwrap()).output().unwrap();
    assert!(first.wait().unwrap().success());
    assert_eq!(String::from_utf8(output.stdout).unwrap(), format!("# Batten\n{PYRAMID}"));
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    for arguments in ["convert in.obj -o - --format obj -q", "info in.obj", "completions bash"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let folder = with_pyramid();
        let output = folder.command(arguments).stdout(writer).output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
    }
}

#[cfg(unix)]
#[test]
fn ctrl_c_leaves_no_temporary_file() {
    use std::io::Read;
    use std::os::unix::process::ExitStatusExt;

    let folder = Folder::new();
    folder.write("in.obj", &format!("{PYRAMID}{}", "f 1 2 3\n".repeat(50_000)));
    folder.write("old.ply", "old");
    // Standard output is written after the temporary file, and stalls because nothing drains it.
    let mut command = folder.command("convert in.obj -o old.ply -o - --format stl");
    let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    assert_eq!(folder.file_count(), 3);
    let kill = format!("kill -INT {}", child.id());
    assert!(std::process::Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    assert_eq!(child.wait().unwrap().signal(), Some(2));
    assert_eq!((folder.read("old.ply"), folder.file_count()), (b"old".to_vec(), 2));
}
