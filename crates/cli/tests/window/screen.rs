//! An X server of the test's own, with `batten` running on it.

use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use tempfile::TempDir;

/// Long enough for a software driver on a busy machine.
const PATIENCE: Duration = Duration::from_secs(180);

pub const WIDTH: usize = 900;
pub const HEIGHT: usize = 640;

/// A process that ends with the test.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

pub struct Screen {
    batten: Option<Running>,
    _server: Running,
    display: String,
    folder: TempDir,
}

impl Screen {
    pub fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let server = Command::new("Xvfb")
            .args(["-displayfd", "1", "-noreset", "-nocursor", "-nolisten", "tcp", "-screen", "0"])
            .args([format!("{WIDTH}x{HEIGHT}x24"), "-fbdir".into()])
            .arg(folder.path())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn();
        let mut server = Running(server.expect("this test needs Xvfb"));
        let mut number = String::new();
        BufReader::new(server.0.stdout.as_mut().unwrap()).read_line(&mut number).unwrap();
        Self { batten: None, _server: server, display: format!(":{}", number.trim()), folder }
    }

    /// A file in the folder where `batten` runs.
    pub fn file(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// Starts `batten`, and gives the keyboard to its window, which fills the screen.
    pub fn start(&mut self, arguments: &str) {
        let batten = Command::new(env!("CARGO_BIN_EXE_batten"))
            .args(arguments.split(' '))
            .arg(format!("--size={WIDTH}x{HEIGHT}"))
            .current_dir(self.folder.path())
            .env("DISPLAY", &self.display)
            .env("WINIT_X11_SCALE_FACTOR", "1")
            .env_remove("WAYLAND_DISPLAY")
            .spawn();
        self.batten = Some(Running(batten.unwrap()));
        self.wait_for("the first frame", |screen| screen.pixels()[0] != [0; 3]);
        self.xdotool("search --name Batten windowfocus");
    }

    pub fn xdotool(&self, arguments: &str) -> String {
        let mut xdotool = Command::new("xdotool");
        let output = xdotool.args(arguments.split(' ')).env("DISPLAY", &self.display).output();
        String::from_utf8(output.expect("this test needs xdotool").stdout).unwrap()
    }

    pub fn click(&self, [x, y]: [usize; 2], button: u8) {
        self.xdotool(&format!("mousemove {x} {y} click {button}"));
    }

    pub fn drag(&self, [x, y]: [usize; 2], [to_x, to_y]: [usize; 2], button: u8) {
        self.xdotool(&format!(
            "mousemove {x} {y} mousedown {button} mousemove {to_x} {to_y} mouseup {button}"
        ));
    }

    pub fn title(&self) -> String {
        self.xdotool("search --name Batten getwindowname")
    }

    /// The screen, row by row. Xvfb keeps it in a file, which ends in the pixels as BGRX.
    pub fn pixels(&self) -> Vec<[u8; 3]> {
        let bytes = std::fs::read(self.file("Xvfb_screen0")).unwrap();
        bytes[bytes.len() - 4 * WIDTH * HEIGHT..].chunks(4).map(|p| [p[2], p[1], p[0]]).collect()
    }

    pub fn has_exited(&mut self) -> bool {
        let status = self.batten.as_mut().unwrap().0.try_wait().unwrap();
        status.inspect(|status| assert!(status.success(), "{status}")).is_some()
    }

    pub fn wait_for(&mut self, what: &str, mut done: impl FnMut(&mut Self) -> bool) {
        let start = Instant::now();
        while !done(self) {
            assert!(start.elapsed() < PATIENCE, "waited in vain for {what}");
            assert!(!self.has_exited() || done(self), "batten ended before {what}");
            std::thread::sleep(Duration::from_millis(100));
        }
    }
}
