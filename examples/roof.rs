//! A saddle roof: the Coons patch of two arches and two hanging eaves.
//!
//! `cargo run --release --example roof` writes `roof.obj`.

use batten::prelude::*;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let corners =
        [[-6.0, -4.0], [6.0, -4.0], [6.0, 4.0], [-6.0, 4.0]].map(|[x, y]| Point3::new(x, y, 3.0));
    let side = |k: usize, rise: f64| {
        let (from, to) = (corners[k], corners[(k + 1) % 4]);
        NurbsCurve::arc_through(from, from.lerp(&to, 0.5) + rise * Vector3::z(), to)
    };
    let roof = coons([&side(0, -1.0)?, &side(1, 2.5)?, &side(2, -1.0)?, &side(3, 2.5)?])?;

    let mesh = tessellate(&Shell::sew([roof])?, Tolerance::distance(0.002))?;
    batten::io::write("roof.obj", &mesh)?;
    println!("roof.obj: {} triangles, {:.1} m²", mesh.faces().len(), mesh.area());
    Ok(())
}
