//! A pebble with a stub: a box cage, one face pulled out, smoothed by Doo–Sabin.
//!
//! `cargo run --release --example pebble` writes `pebble.ply`.

use batten::prelude::*;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let block = cages::cuboid(Vector3::new(40.0, 30.0, 20.0))?;
    let is_top =
        |face: &[u32]| face.iter().all(|&vertex| block.positions()[vertex as usize].z > 0.0);
    let top = block.faces().iter().position(is_top).ok_or("the box has no top")?;
    let cage = cages::extrude_faces(&block, &[top], Vector3::new(15.0, 0.0, 20.0))?;

    let pebble = subdivide(&cage, Subdivision::new(Scheme::DooSabin, 4))?;
    batten::io::write("pebble.ply", &pebble)?;
    println!("pebble.ply: {} faces, {:.0} mm³", pebble.faces().len(), pebble.volume());
    Ok(())
}
