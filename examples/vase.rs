//! A vase with a wall of even thickness, as in `vase.rhai`: one profile, revolved and thickened.
//!
//! `cargo run --release --example vase` writes `vase.stl` to print and `vase.step` for CAD.

use batten::prelude::*;

/// Control points as (radius, height) in millimetres. The first four make the base flat.
const OUTLINE: [(f64, f64); 9] = [
    (0.0, 0.0),
    (10.0, 0.0),
    (20.0, 0.0),
    (27.5, 0.0),
    (42.5, 15.0),
    (57.5, 67.5),
    (15.0, 108.0),
    (15.0, 135.0),
    (30.0, 150.0),
];
const WALL: f64 = 2.0;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let points = OUTLINE.map(|(radius, height)| Point3::new(radius, 0.0, height));
    let profile = NurbsCurve::new(KnotVector::clamped(3, points.len())?, points.into())?;
    let vase = thicken(&revolve(&profile, Axis::Z)?, -WALL, 0.002)?;

    batten::io::write("vase.step", &vase)?;
    batten::io::write("vase.stl", tessellate(&vase, Tolerance::distance(0.05))?)?;
    println!("vase.stl, vase.step: {:.0} mm³", vase.volume()?);
    Ok(())
}
