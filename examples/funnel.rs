//! A funnel as a solid: ruled walls between circles, sewn into one closed shell.
//!
//! `cargo run --release --example funnel` writes `funnel.stl`, and the exact surfaces as
//! `funnel.obj`.

use batten::io::WriteOptions;
use batten::prelude::*;

/// (radius, height) in millimetres, up the outside and down the inside.
const PROFILE: [(f64, f64); 6] =
    [(5.0, 0.0), (7.0, 35.0), (40.0, 80.0), (38.0, 80.0), (5.5, 35.5), (3.6, 0.0)];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let ring = |k: usize| {
        let (radius, height) = PROFILE[k % PROFILE.len()];
        NurbsCurve::circle(Point3::new(0.0, 0.0, height), radius)
    };
    let mut walls = Vec::new();
    for k in 0..PROFILE.len() {
        walls.push(ruled(&ring(k)?, &ring(k + 1)?)?);
    }
    let funnel = Shell::sew(walls)?;
    batten::io::write_with("funnel.obj", &funnel, &WriteOptions::new().with_exact(true))?;

    let mesh = tessellate(&funnel, Tolerance::distance(0.02))?;
    batten::io::write("funnel.stl", &mesh)?;
    println!("funnel.stl: {} triangles, {:.0} mm³", mesh.faces().len(), mesh.volume());
    Ok(())
}
