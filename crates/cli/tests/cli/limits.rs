//! Bad input and requests past a limit, under caps that the system enforces.

use std::process::Command;

use crate::Folder;

/// 2 GB of address space, and so few seconds of processor time that the work cannot be begun.
const CAPS: &str = "ulimit -v 2000000; ulimit -t 2";

impl Folder {
    /// The command must fail with status 1, and leave the folder and `old.stl` as they were.
    #[track_caller]
    fn assert_refuses(&self, caps: &str, arguments: &str, words: &str) {
        self.write("old.stl", "old");
        let (files, batten) = (self.file_count(), self.command(arguments));
        let mut shell = Command::new("sh");
        shell.current_dir(&self.0).arg("-c").arg(format!("{caps}; exec \"$0\" \"$@\" --threads 2"));
        let output = shell.arg(batten.get_program()).args(batten.get_args()).output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(1), "{arguments}: {output:?}");
        assert!(message.contains(words), "{arguments}: {message}");
        assert_eq!((self.read("old.stl"), self.file_count()), (b"old".to_vec(), files));
    }
}

/// A straight Bézier curve.
fn curve_of_degree(degree: usize) -> String {
    let points: String = (0..=degree).map(|i| format!("v {i} 0 0\n")).collect();
    let indices: String = (1..=degree + 1).map(|i| format!(" {i}")).collect();
    format!("{points}cstype bezier\ndeg {degree}\ncurv 0 1{indices}\nparm u 0 1\nend\n")
}

#[test]
fn too_large_a_result_is_refused_before_it_is_begun() {
    let folder = Folder::new();
    folder.run("fit data/foil.dat -o curve.obj");
    for (arguments, words) in [
        ("subdivide data/cages/cube.obj --levels 30", "--max-faces"),
        ("subdivide data/cages/cube.obj --levels 4294967295", "levels"),
        ("subdivide data/cages/cube.obj --tolerance 1e-14", "--max-faces"),
        ("subdivide data/cages/star.obj --scheme four-point --levels 30", "limit"),
        ("tessellate data/torus.obj --tolerance 1e-14", "--max-triangles"),
        ("tessellate data/waves.obj --tolerance 1e-9", "--max-triangles"),
        ("tessellate data/sphere.obj --angle 1e-6", "--max-triangles"),
        ("tessellate data/can.obj --grid 100000", "--max-triangles"),
        ("tessellate data/can.obj --grid 4294967295", "--max-triangles"),
        ("tessellate curve.obj --tolerance 1e-14", "segments"),
        ("fit data/foil.dat --control-points 4000000000", "points"),
    ] {
        folder.assert_refuses(CAPS, &format!("{arguments} -o old.stl -o new.obj"), words);
    }
}

#[test]
fn a_false_count_or_degree_costs_nothing() {
    let folder = Folder::new();
    let ply = |encoding: &str| {
        format!(
            "ply\nformat {encoding} 1.0\nelement vertex 4000000000\nproperty char x\n\
             property char y\nend_header\n1 2\n"
        )
    };
    let degree = curve_of_degree(1).replace("deg 1", "deg 4000000000");
    for (name, text, words) in [
        ("text.ply", ply("ascii"), "text.ply: line 7"),
        ("binary.ply", ply("binary_big_endian"), "binary.ply: byte"),
        ("a.stl", format!("{:80}zzzz{}", "", "\x01".repeat(50)), "a.stl: byte 134"),
        ("a.bpt", "1\n4000000000 4000000000\n0 0 0\n".into(), "a.bpt: line 2"),
        ("a.obj", degree, "--max-degree"),
    ] {
        folder.write(name, &text);
        folder.assert_refuses(CAPS, &format!("convert {name} -o old.stl"), words);
    }
}

#[test]
fn the_flag_that_a_refusal_names_lifts_it() {
    let folder = Folder::new();
    folder.write("high.obj", &curve_of_degree(40));
    for (arguments, flag, too_low, enough) in [
        ("convert high.obj", "--max-degree", 39, 40),
        ("convert data/saddle.obj", "--max-control-points", 3, 4),
        ("convert data/saddle.obj", "--max-bytes", 10, 1000),
        ("tessellate data/saddle.obj --grid 3", "--max-triangles", 7, 8),
        ("subdivide data/cages/cube.obj --levels 1", "--max-faces", 25, 26),
    ] {
        folder.assert_refuses(CAPS, &format!("{arguments} -o a.obj {flag} {too_low}"), flag);
        folder.run(&format!("{arguments} -o a.obj {flag} {enough}"));
    }
}

#[test]
fn a_disk_that_fills_leaves_the_old_file() {
    let arguments = "tessellate data/torus.obj --grid 100 -o old.stl";
    Folder::new().assert_refuses("ulimit -f 100", arguments, "old.stl: File too large");
}
