//! The functions that scripts can call, under the library's names.

mod basics;
mod booleans;
mod cages;
mod checks;
mod curve_measures;
mod curves;
mod files;
mod finishing;
mod meshes;
mod modelling;
mod shells;
mod sketches;
mod splines;
mod surfaces;
mod transforms;

use std::sync::LazyLock;

use batten_curves::default_tolerance;

use crate::binding::Library;
use crate::fault::{Result, fail};

pub(crate) fn all() -> &'static Library {
    static ALL: LazyLock<Library> = LazyLock::new(|| {
        let mut library = Library::default();
        basics::add(&mut library);
        curves::add(&mut library);
        sketches::add(&mut library);
        splines::add(&mut library);
        curve_measures::add(&mut library);
        surfaces::add(&mut library);
        shells::add(&mut library);
        modelling::add(&mut library);
        booleans::add(&mut library);
        finishing::add(&mut library);
        transforms::add(&mut library);
        meshes::add(&mut library);
        cages::add(&mut library);
        checks::add(&mut library);
        files::add(&mut library);
        library
    });
    &ALL
}

/// The library clamps a parameter to its domain, which in a script would hide a mistake.
pub(crate) fn inside(t: f64, (from, to): (f64, f64)) -> Result<f64> {
    /// The share of the domain by which a sum of steps may overshoot.
    const OVERSHOOT: f64 = 1e-9;

    let clamped = t.clamp(from, to);
    if (t - clamped).abs() > OVERSHOOT * (to - from) {
        fail!("the parameter {t} is outside the domain, which is from {from} to {to}");
    }
    Ok(clamped)
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_manual_lists_every_function_and_no_other() {
        let manual = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/scripting.md");
        let manual = std::fs::read_to_string(manual).unwrap();
        let reference = manual.split_once("\n## Functions").unwrap().1;
        let rows = reference.lines().filter_map(|line| line.strip_prefix("| `"));
        let cells = rows.map(|row| row.split(" |").next().unwrap());
        let mut listed: Vec<_> = cells.flat_map(|cell| cell.split('`').step_by(2)).collect();
        listed.retain(|signature| !signature.is_empty());

        let library = super::all();
        let bound: Vec<_> = library.names().flat_map(|name| library.signatures(name)).collect();
        let missing: Vec<_> = bound.iter().filter(|form| !listed.contains(form)).collect();
        let stale: Vec<_> = listed.iter().filter(|form| !bound.contains(form)).collect();
        assert!(missing.is_empty() && stale.is_empty(), "missing {missing:#?}, stale {stale:#?}");
    }
}
