//! Shows a lampshade in a window, or the file that is named.
//!
//! ```sh
//! cargo run --release --features view --example preview [FILE]
//! ```

use batten::prelude::*;
use batten::viewer::Preview;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    if let Some(file) = std::env::args_os().nth(1) {
        return Ok(Preview::open(file).show()?);
    }
    let rim = NurbsCurve::circle(Point3::new(0.0, 0.0, 0.0), 40.0)?;
    let neck = NurbsCurve::circle(Point3::new(10.0, 0.0, 60.0), 15.0)?;
    let shade = Shell::sew([ruled(&rim, &neck)?])?;
    Ok(Preview::new(shade).show()?)
}
