//! An assembly: a table whose legs are instances of one part. It writes `table.step`.

use batten::nalgebra::{self, Translation3};
use batten::prelude::*;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let at = |x, y, z| nalgebra::convert(Translation3::new(x, y, z));
    let leg = ModelPart::new("leg", cylinder(25.0, 700.0)?).with_colour([0.0, 0.0, 1.0]);
    let corners = [[0.0, 0.0], [900.0, 0.0], [900.0, 500.0], [0.0, 500.0]];
    let legs = corners.iter().map(|&[x, y]| leg.placed(&at(x, y, 0.0)));
    let legs = Model::new(legs.collect::<Result<_, _>>()?).grouped("legs");

    let top = ModelPart::new("top", cuboid(Vector3::new(1000.0, 600.0, 30.0))?);
    let mut parts = vec![top.with_colour([1.0, 0.5, 0.0]).placed(&at(0.0, 0.0, 700.0))?];
    parts.extend_from_slice(legs.placed(&at(50.0, 50.0, 0.0))?.parts());
    batten::io::write("table.step", Model::new(parts).grouped("table"))?;
    Ok(())
}
