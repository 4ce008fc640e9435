//! Reading, writing and importing, and the folders that they keep to.

use std::fs;
use std::path::PathBuf;

use batten_script::{ErrorKind, Outcome, RunOptions, Script, ScriptError};
use tempfile::TempDir;

use crate::{assert_errors, printed};

/// A folder `own` for scripts, beside a folder `other`.
struct Folders(TempDir);

impl Folders {
    fn new() -> Self {
        let folders = Self(tempfile::tempdir().unwrap());
        for name in ["own", "other"] {
            fs::create_dir(folders.path(name)).unwrap();
            folders.write(&format!("{name}/points.csv"), "x;y\n0;0\n3;4,5\n1;1\n0;0\n");
            folders.write(&format!("{name}/lib.rhai"), "fn half(x) {\n x / 2 }");
        }
        folders
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().canonicalize().unwrap().join(name)
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.path(name), text).unwrap();
    }

    /// `ROOT/` in the text is the path of the two folders.
    fn script(&self, text: &str) -> Script {
        let root = self.path("").display().to_string();
        Script::new(self.path("own/main.rhai"), text.replace("ROOT/", &root))
    }

    fn run(&self, text: &str) -> Result<Outcome, ScriptError> {
        self.script(text).run(&RunOptions::new())
    }

    #[track_caller]
    fn assert_forbidden(&self, text: &str) {
        let error = self.run(&format!("try {{ {text}; }} catch {{}}")).map(drop).expect_err(text);
        assert_eq!(error.kind(), ErrorKind::Forbidden, "{error}");
    }
}

#[test]
fn files_are_found_beside_the_script() {
    let folders = Folders::new();
    let text = r#"import "lib" as lib; print(read_points("points.csv")); print(lib::half(1));"#;
    let lines = printed(&folders.script(text), RunOptions::new());
    assert_eq!(lines, ["[[0, 0, 0], [3, 4.5, 0], [1, 1, 0], [0, 0, 0]]", "0.5"]);

    let error = folders.run(r#"import "lib" as lib; read("lost.obj")"#).unwrap_err();
    assert_eq!(error.files_read(), ["own/lib.rhai", "own/lost.obj"].map(|name| folders.path(name)));
}

#[test]
fn an_imported_script_has_its_own_errors() {
    let folders = Folders::new();
    let error = folders.run(r#"import "lib" as lib; lib::half("a")"#).unwrap_err();
    assert_eq!((error.path(), error.line()), (&*folders.path("own/lib.rhai"), Some(2)), "{error}");

    folders.write("own/lib.rhai", "\n\nimport \"./lib.rhai\" as again;");
    let error = folders.run(r#"import "lib" as lib;"#).unwrap_err();
    assert!(error.message().contains("imports itself") && error.line() == Some(3), "{error}");
}

#[test]
fn other_folders_must_be_allowed() {
    let folders = Folders::new();
    let allowed = RunOptions::new().with_folder(folders.path("other"));
    for text in [
        r#"read("../other/points.csv")"#,
        r#"read_points("ROOT/other/points.csv")"#,
        r#"import "../other/lib" as lib"#,
        r#"write("ROOT/own/../other/ball.stl", sphere(1))"#,
    ] {
        folders.assert_forbidden(text);
        folders.script(&format!("{text}; ()")).run(&allowed).unwrap();
    }
    folders.assert_forbidden(r#"write("ROOT/own/lost/../../other/ball.stl", sphere(1))"#);
    folders.assert_forbidden(r#"write("ROOT/own-too/ball.stl", sphere(1))"#);
}

#[test]
fn material_files_keep_to_the_folders() {
    let folders = Folders::new();
    folders.write("other/red.mtl", "newmtl red\nKd 1 0 0\n");
    let mesh = "mtllib ../other/red.mtl\nusemtl red\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";
    folders.write("own/mesh.obj", mesh);
    let has_colour = |options: RunOptions| {
        let outcome = folders.script(r#"read("mesh.obj")"#).run(&options).unwrap();
        let parts = outcome.content().unwrap().mesh().unwrap().parts();
        parts[0].material().unwrap().colour().is_some()
    };
    assert!(!has_colour(RunOptions::new()));
    assert!(has_colour(RunOptions::new().with_folder(folders.path("other"))));
}

#[cfg(unix)]
#[test]
fn links_do_not_lead_out() {
    let folders = Folders::new();
    for (link, target) in
        [("door", "other"), ("p.csv", "other/points.csv"), ("new.mtl", "other/new")]
    {
        std::os::unix::fs::symlink(folders.path(target), folders.path("own").join(link)).unwrap();
    }
    folders.assert_forbidden(r#"read("door/points.csv")"#);
    folders.assert_forbidden(r#"read("p.csv")"#);
    folders.assert_forbidden(r#"write("ROOT/own/door/ball.stl", sphere(1))"#);
    folders.assert_forbidden(r#"write("ROOT/own/door/../ball.stl", sphere(1))"#);
    folders.assert_forbidden(r#"write("ROOT/own/p.csv", line(X, Y))"#);
    folders.assert_forbidden(r#"write("ROOT/own/new.obj", sphere(1))"#);
}

#[test]
fn running_writes_nothing() {
    let folders = Folders::new();
    let outcome = folders.run(r#"write("ROOT/own/ball.stl", sphere(1));"#).unwrap();
    assert_eq!(outcome.exports()[0].path(), folders.path("own/ball.stl"));
    assert!(outcome.content().is_none() && !folders.path("own/ball.stl").exists());
    assert_errors(&[
        (r#"write("a.stl", sphere(1)); write("./a.stl", sphere(2));"#, "written twice"),
        (r#"write("a.stl", sphere(1)); read("a.stl")"#, "until the script has ended"),
        (r#"write("a.rhai", sphere(1));"#, "no format"),
        ("sleep(100)", "cannot sleep"),
        ("sleep(100.0)", "cannot sleep"),
        (r#"eval("1")"#, "eval"),
        ("timestamp()", "no function"),
    ]);
}
