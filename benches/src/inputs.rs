//! Inputs of any size, from formulas.

use std::fmt::Write;

use anyhow::{Context, Result};
use batten::io::{Parsed, ReadOptions};
use batten::nalgebra::{self, Translation3};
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

/// The middles of `count` squares of side 10, in rows, and the width of the square that holds them.
fn places(count: usize) -> (impl Iterator<Item = Vector3<f64>>, f64) {
    let side = (count as f64).sqrt().ceil().max(1.0) as usize;
    let place =
        move |k: usize| Vector3::new((k % side) as f64 + 0.5, (k / side) as f64 + 0.5, 0.0) * 10.0;
    ((0..count.max(1)).map(place), 10.0 * side as f64)
}

/// A square plate with round holes.
pub fn drilled_plate(holes: usize) -> Result<Shell> {
    let (centres, width) = places(holes);
    let corners = [[0.0, 0.0], [width, 0.0], [width, width], [0.0, width], [0.0, 0.0]];
    let outline = NurbsCurve::polyline(&corners.map(|[x, y]| Point3::new(x, y, 0.0)))?;
    let holes = centres.map(|centre| NurbsCurve::circle(centre.into(), 3.0));
    let face = Face::planar(&outline, &holes.collect::<Result<Vec<_>, _>>()?)?;
    Ok(extrude(&face, Vector3::z() * 5.0)?)
}

/// That plate before it is drilled, and the drills.
pub fn plate_and_drills(holes: usize) -> Result<(Shell, Vec<Shell>)> {
    let ((centres, width), drill) = (places(holes), cylinder(3.0, 7.0)?);
    let drills = centres.map(|centre| drill.translated(centre - Vector3::z()));
    Ok((cuboid(Vector3::new(width, width, 5.0))?, drills.collect::<Result<_, _>>()?))
}

/// Cylinders, cones, spheres and tori by turns, each with a shell of its own.
pub fn primitives(count: usize) -> Result<Model> {
    let kinds = [cylinder(3.0, 7.0)?, frustum(3.0, 1.0, 4.0)?, sphere(2.0)?, torus(3.0, 0.5)?];
    let solids = places(count).0.zip(kinds.iter().cycle());
    let parts = solids.map(|(place, solid)| Ok(ModelPart::new("", solid.translated(place)?)));
    Ok(Model::new(parts.collect::<Result<_>>()?))
}

/// Many uses of one small plate.
pub fn instances(count: usize) -> Result<Model> {
    let part = ModelPart::new("plate", drilled_plate(1)?);
    let placed =
        |place: Vector3<f64>| part.placed(&nalgebra::convert(Translation3::from(place * 2.0)));
    Ok(Model::new(places(count).0.map(placed).collect::<Result<_, _>>()?))
}

/// One bicubic surface of rolling terrain, with holes trimmed out of it.
pub fn pierced_waves(holes: usize) -> Result<Shell> {
    let (centres, width) = places(holes);
    let side = 4 + width as usize / 10;
    let point = |k: usize| {
        let [x, y] = [k % side, k / side].map(|i| width * i as f64 / (side - 1) as f64);
        Point3::new(x, y, 3.0 * (0.13 * x).sin() * (0.17 * y).cos())
    };
    let knots = KnotVector::clamped(3, side)?;
    let surface = NurbsSurface::new(knots.clone(), knots, (0..side * side).map(point).collect())?;
    let hole = |centre: Vector3<f64>| {
        Ok(TrimLoop::new(vec![NurbsCurve::circle((centre.xy() / width).into(), 3.0 / width)?])?)
    };
    Ok(Shell::sew([Face::trimmed(surface, None, centres.map(hole).collect::<Result<_>>()?)?])?)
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
