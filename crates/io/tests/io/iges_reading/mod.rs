//! Reading IGES. The files are written here entity by entity, and the values are closed forms.

mod draft;
mod faults;
mod geometry;
mod structure;
mod topology;

use self::draft::Draft;
use crate::cad::{assert_near, assert_solid, only_shell, refusal};
use crate::{read, read_as};

const ORIGIN: [f64; 3] = [0.0; 3];

#[track_caller]
fn assert_area(draft: &Draft, area: f64) {
    assert_near(only_shell(&read(draft.finish())).area(), area);
}
