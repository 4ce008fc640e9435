//! Runs that a signal or a lack of memory ends.

use std::io::Read;
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Stdio};

use crate::Folder;

impl Folder {
    /// The command, as a shell runs it after `prelude`.
    fn after(&self, prelude: &str, arguments: &str) -> Command {
        let (batten, mut shell) = (self.command(arguments), Command::new("sh"));
        shell.current_dir(&self.0).arg("-c").arg(format!("{prelude}; exec \"$0\" \"$@\""));
        shell.arg(batten.get_program()).args(batten.get_args());
        shell
    }
}

#[test]
fn a_signal_that_is_not_ignored_cleans_up_and_then_kills() {
    const SIGTERM: i32 = 15;
    const SIGXCPU: i32 = 24;
    let folder = Folder::new();
    folder.write("in.obj", &format!("v 0 0 0\nv 1 0 0\nv 0 1 0\n{}", "f 1 2 3\n".repeat(50_000)));
    for (prelude, signals, cause) in
        [("ulimit -c 0", "XCPU", SIGXCPU), ("trap '' HUP", "HUP TERM", SIGTERM)]
    {
        // Standard output is written after the temporary file, and stalls as nothing drains it.
        let mut command = folder.after(prelude, "convert in.obj -o a.ply -o - --format stl");
        let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
        child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        assert_eq!(folder.file_count(), 2);
        let kill = format!("for s in {signals}; do kill -$s {}; done", child.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        assert_eq!((child.wait().unwrap().signal(), folder.file_count()), (Some(cause), 1));
    }
}

#[test]
fn running_out_of_memory_is_an_error_that_leaves_nothing() {
    let folder = Folder::new();
    let arguments = "subdivide data/cages/cube.obj --levels 11 -o a.stl --threads 2";
    let output = folder.after("ulimit -v 200000", arguments).output().unwrap();
    assert_eq!((output.status.code(), folder.file_count()), (Some(1), 0), "{output:?}");
    assert!(output.stderr.starts_with(b"error: out of memory"), "{output:?}");
}

#[test]
fn a_script_makes_do_with_few_addresses() {
    let folder = Folder::new();
    folder.write("short.rhai", "sphere(1)");
    folder.write("deep.rhai", "fn f() { f() } f()");
    let run = |name| folder.after("ulimit -v 400000", &format!("run {name} --threads 8")).output();
    assert!(run("short.rhai").unwrap().status.success());
    assert!(String::from_utf8_lossy(&run("deep.rhai").unwrap().stderr).contains("memory allows"));
}
