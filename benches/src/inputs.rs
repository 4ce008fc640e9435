//! Inputs of any size, from formulas.

use std::fmt::Write;

use anyhow::{Context, Result};
use batten::io::{Parsed, ReadOptions};
use batten::prelude::*;

/// About `count` bicubic patches that tile a square of rolling terrain.
pub fn patches(count: usize) -> Result<Vec<NurbsSurface>> {
    let side = count.isqrt().max(1);
    let patch = |patch: usize| {
        let point = |i: usize| {
            let (x, y) = (3 * (patch % side) + i % 4, 3 * (patch / side) + i / 4);
            let (x, y) = (x as f64 / 3.0, y as f64 / 3.0);
            Point3::new(x, y, 0.2 * (1.3 * x).sin() * (1.7 * y).cos())
        };
        Ok(NurbsSurface::bezier(4, (0..16).map(point).collect())?)
    };
    (0..count).map(patch).collect()
}

/// Bicubic patches as a `.bpt` file.
pub fn patch_file(patches: &[NurbsSurface]) -> Result<Vec<u8>> {
    let mut text = format!("{}\n", patches.len());
    for patch in patches {
        text += "3 3\n";
        patch.points().iter().try_for_each(|p| writeln!(text, "{} {} {}", p.x, p.y, p.z))?;
    }
    Ok(text.into_bytes())
}

/// One bicubic surface of 20 × 20 control points.
pub fn waves() -> Result<Model> {
    let file = include_bytes!("../../data/waves.obj");
    let content = Parsed::from_reader(&file[..], "waves", &ReadOptions::new())?.assemble()?;
    content.into_model().context("waves.obj has no surfaces")
}

/// A closed mesh of about `count` quads.
pub fn quads(count: usize) -> Result<Mesh> {
    let side = count.isqrt().max(3) as u32;
    Ok(cages::torus(1.0, 0.3, side, side)?)
}

/// A closed mesh of about `count` triangles.
pub fn triangles(count: usize) -> Result<Mesh> {
    Ok(quads(count / 2)?.triangulated()?)
}

/// Unevenly spaced points on a winding path. `compare/scipy_peer.py` has the same formula.
pub fn path(count: usize) -> Vec<Point3<f64>> {
    let point = |i: usize| {
        let t = 0.01 * (i as f64 + 0.3 * (i as f64).sin());
        Point3::new(t.cos(), (1.1 * t).sin(), 0.1 * t)
    };
    (0..count).map(point).collect()
}
