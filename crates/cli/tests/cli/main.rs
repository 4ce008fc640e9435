//! The program, run as a user runs it.

mod cad;
mod cages;
mod checks;
#[cfg(target_os = "linux")]
mod endings;
mod export;
mod files;
mod fit;
mod frame;
#[cfg(target_os = "linux")]
mod limits;
#[cfg(unix)]
mod manual;
mod run;
mod subdivide;
mod tessellate;

use std::fs;
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

/// An empty working folder.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.0.path().join(name), text).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.0.path().join(name)).unwrap()
    }

    fn file_count(&self) -> usize {
        fs::read_dir(self.0.path()).unwrap().count()
    }

    /// `data/` in the arguments is the project's folder of models.
    fn command(&self, arguments: &str) -> Command {
        let data = concat!(env!("CARGO_MANIFEST_DIR"), "/../../data/");
        let mut command = Command::new(env!("CARGO_BIN_EXE_batten"));
        command.current_dir(&self.0).args(arguments.split(' ').map(|a| a.replace("data/", data)));
        command
    }

    #[track_caller]
    fn run(&self, arguments: &str) -> Output {
        let output = self.command(arguments).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        output
    }

    #[track_caller]
    fn json(&self, arguments: &str) -> Value {
        serde_json::from_slice(&self.run(&format!("{arguments} --json")).stdout).unwrap()
    }

    #[track_caller]
    fn assert_fails(&self, arguments: &str, status: i32, words: &str) {
        let output = self.command(arguments).output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(status), "{message}");
        assert!(message.contains(words) && output.stdout.is_empty(), "{message}");
    }
}
