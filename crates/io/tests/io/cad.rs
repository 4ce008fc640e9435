//! What the tests of the CAD readers share.

use batten_io::tessellation::{Tolerance, tessellate};
use batten_io::{Content, FileError, ReadOptions};
use batten_surfaces::Shell;

use crate::{read, read_as};

#[track_caller]
pub fn assert_near(found: f64, expected: f64) {
    assert!((found - expected).abs() <= 1e-6 * expected.abs(), "{found} is not {expected}");
}

#[track_caller]
pub fn only_shell(content: &Content) -> Shell {
    let [part] = content.model().unwrap().parts() else { panic!("there are several parts") };
    part.shell().clone()
}

/// The file holds one solid of this volume, whose mesh is closed and faces outward.
#[track_caller]
pub fn assert_solid(file: &str, volume: f64) {
    let shell = only_shell(&read(file));
    assert_near(shell.volume().unwrap(), volume);
    let tolerance = 1e-3 * volume.cbrt();
    let mesh = tessellate(&shell, Tolerance::distance(tolerance)).unwrap();
    assert!(mesh.check().is_closed());
    assert!((mesh.volume() - volume).abs() < tolerance * shell.area(), "{}", mesh.volume());
}

#[track_caller]
pub fn refusal(file: &str) -> FileError {
    read_as(file, &ReadOptions::new()).unwrap_err()
}
