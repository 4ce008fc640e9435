//! `batten view` and `batten edit` in real windows. These need Xvfb, xdotool and a Vulkan driver.
#![cfg(target_os = "linux")]

mod screen;

use std::fs;
use std::process::Command;

use screen::{HEIGHT, Screen, WIDTH};

const LEFT: u8 = 1;
const RIGHT: u8 = 3;
const WHEEL_DOWN: u8 = 5;

/// Where the canvas starts, right of the panel.
const CANVAS: usize = 310;

/// The box round the bluish pixels of the canvas, below any message: left, top, width and height.
fn model(screen: &Screen) -> Option<[usize; 4]> {
    let pixels = screen.pixels();
    let places = (0..WIDTH * HEIGHT).map(|i| [i % WIDTH, i / WIDTH]);
    // The compass is in the lower left corner.
    let places = places.filter(|&[x, y]| x > CANVAS && (x > CANVAS + 90 || y < HEIGHT - 100));
    let blue = places
        .filter(|&[x, y]| matches!(pixels[y * WIDTH + x], [r, _, b] if b > r.saturating_add(15)));
    let boxes = blue.map(|[x, y]| [x, y, x, y]);
    let whole =
        boxes.reduce(|a, b| [a[0].min(b[0]), a[1].min(b[1]), a[2].max(b[2]), a[3].max(b[3])]);
    whole.map(|[left, top, right, bottom]| [left, top, right - left, bottom - top])
}

fn is_dimmed(screen: &mut Screen) -> bool {
    screen.pixels()[0][0] < 200
}

#[test]
fn the_editor_follows_clicks_and_drags_and_asks_before_it_discards_them() {
    let mut screen = Screen::new();
    screen.start("edit");
    for place in [[400, 350], [500, 150], [600, 400], [700, 150], [800, 350]] {
        screen.click(place, LEFT);
    }
    screen.click([600, 400], RIGHT);
    screen.drag([700, 150], [750, 100], LEFT);
    screen.drag([400, 350], [450, 400], LEFT);
    screen.xdotool("key ctrl+z ctrl+q");
    screen.wait_for("the question", is_dimmed);
    assert!(screen.title().starts_with("Untitled*"));
    screen.xdotool("key Escape");
    screen.wait_for("the question to go", |screen| !is_dimmed(screen));

    screen.xdotool("key ctrl+s");
    screen.wait_for("the dialog", is_dimmed);
    screen.xdotool("key ctrl+a type drawn.obj");
    screen.xdotool("key Return");
    screen.wait_for("the save", |screen| screen.title().starts_with("drawn.obj -"));
    screen.xdotool("key ctrl+q");
    screen.wait_for("the end", Screen::has_exited);

    // An empty canvas has 50 pixels to the unit.
    let saved = batten::io::read(screen.file("drawn.obj")).unwrap();
    let points = saved.curves()[0].points();
    assert_eq!(points.len(), 4);
    for (point, [x, y]) in points.iter().zip([[0.0, 0.0], [2.0, 4.0], [7.0, 5.0], [8.0, 0.0]]) {
        let offset = point - points[0];
        assert!((offset.x - x).hypot(offset.y - y) < 0.02, "{points:?}");
    }
}

#[test]
fn a_saved_script_reloads_under_the_same_camera_and_a_broken_one_leaves_the_model() {
    let mut screen = Screen::new();
    let script = screen.file("ball.rhai");
    fs::write(&script, "sphere(2)").unwrap();
    screen.start("view ball.rhai");
    screen.wait_for("the model", |screen| model(screen).is_some_and(|[.., height]| height > 450));
    let [.., large] = model(&screen).unwrap();

    fs::write(&script, "sphere(1)").unwrap();
    let is_half = |[.., height]: [usize; 4]| height.abs_diff(large / 2) < 12;
    screen.wait_for("a ball of half the size", |screen| model(screen).is_some_and(is_half));
    let [left, ..] = model(&screen).unwrap();
    screen.drag([500, 500], [560, 500], RIGHT);
    screen.wait_for("the pan", |screen| {
        model(screen).is_some_and(|[x, ..]| x.abs_diff(left + 60) < 4)
    });
    let panned = model(&screen);

    fs::write(&script, "sphere(").unwrap();
    let is_red = |&[r, g, _]: &[u8; 3]| r > g.saturating_add(60);
    screen.wait_for("the message", |screen| screen.pixels()[..100 * WIDTH].iter().any(is_red));
    assert_eq!(model(&screen), panned);
    screen.click([660, 320], WHEEL_DOWN);
    let is_smaller = |[.., height]: [usize; 4]| height < large / 2 - 20;
    screen.wait_for("the zoom", |screen| model(screen).is_some_and(is_smaller));

    screen.xdotool("key ctrl+s");
    screen.wait_for("the dialog", is_dimmed);
    screen.xdotool("key Return ctrl+q");
    screen.wait_for("the end", Screen::has_exited);
    let exported = batten::io::read(screen.file("ball.stl")).unwrap().into_mesh().unwrap();
    assert!((exported.volume() - 4.0 / 3.0 * std::f64::consts::PI).abs() < 0.05);
}

#[test]
fn a_missing_display_or_adapter_gets_a_message() {
    let folder = tempfile::tempdir().unwrap();
    let run = |arguments: &[&str], hidden: &[&str]| {
        let mut batten = Command::new(env!("CARGO_BIN_EXE_batten"));
        batten
            .args(arguments)
            .current_dir(&folder)
            .env_remove("DISPLAY")
            .env_remove("WAYLAND_DISPLAY");
        let output = batten.envs(hidden.iter().map(|name| (name, "none.json"))).output().unwrap();
        (output.status.code(), String::from_utf8(output.stderr).unwrap())
    };
    let (status, message) = run(&["edit"], &[]);
    assert!(
        status == Some(1) && message.contains("no display") && !message.contains("panic"),
        "{message}"
    );

    let (picture, drivers) = (
        ["edit", "--screenshot", "out.png"],
        ["VK_ICD_FILENAMES", "__EGL_VENDOR_LIBRARY_FILENAMES"],
    );
    let (status, message) = run(&picture, &drivers);
    assert!(
        status == Some(1) && message.contains("no graphics adapter") && !message.contains("panic"),
        "{message}"
    );
    assert!(!folder.path().join("out.png").exists());

    assert_eq!(run(&picture, &[]).0, Some(0));
    assert!(fs::read(folder.path().join("out.png")).unwrap().starts_with(b"\x89PNG"));
}
