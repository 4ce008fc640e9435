//! The functions that scripts can call, under the library's names.

mod basics;
mod cages;
mod curve_measures;
mod curves;
mod files;
mod meshes;
mod splines;
mod surfaces;

use std::sync::LazyLock;

use crate::binding::Library;
use crate::fault::{Result, fail};

pub(crate) fn all() -> &'static Library {
    static ALL: LazyLock<Library> = LazyLock::new(|| {
        let mut library = Library::default();
        basics::add(&mut library);
        curves::add(&mut library);
        splines::add(&mut library);
        curve_measures::add(&mut library);
        surfaces::add(&mut library);
        meshes::add(&mut library);
        cages::add(&mut library);
        files::add(&mut library);
        library
    });
    &ALL
}

/// The library clamps a parameter to its domain, which in a script would hide a mistake.
fn inside(t: f64, (from, to): (f64, f64)) -> Result<f64> {
    /// The share of the domain by which a sum of steps may overshoot.
    const ROUNDING: f64 = 1e-9;

    let clamped = t.clamp(from, to);
    if (t - clamped).abs() > ROUNDING * (to - from) {
        fail!("the parameter {t} is outside the domain, which is from {from} to {to}");
    }
    Ok(clamped)
}

/// The tolerance of an operation on something of this size, if a script gives none.
fn default_tolerance(size: f64) -> f64 {
    /// Well below what a mesh shows or a machine makes.
    const SHARE: f64 = 1e-5;
    SHARE * size
}
