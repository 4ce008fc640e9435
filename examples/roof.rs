//! A saddle roof, as in `roof.rhai`: the Coons patch of two arches and two hanging eaves,
//! thickened into a slab.
//!
//! `cargo run --release --example roof` writes `roof.obj`.

use batten::prelude::*;

const RISE: f64 = 25.0;
const SAG: f64 = 10.0;
const SLAB: f64 = 2.0;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let corners = [[-60.0, -40.0], [60.0, -40.0], [60.0, 40.0], [-60.0, 40.0]]
        .map(|[x, y]| Point3::new(x, y, 0.0));
    let side = |k: usize, lift: f64| {
        let (from, to) = (corners[k], corners[(k + 1) % 4]);
        NurbsCurve::arc_through(from, from.lerp(&to, 0.5) + lift * Vector3::z(), to)
    };
    let patch = coons([&side(0, -SAG)?, &side(1, RISE)?, &side(2, -SAG)?, &side(3, RISE)?])?;
    let roof = thicken(&Shell::sew([patch])?, SLAB, 0.002)?;

    batten::io::write("roof.obj", tessellate(&roof, Tolerance::distance(0.02))?)?;
    println!("roof.obj: {:.0} mm³", roof.volume()?);
    Ok(())
}
