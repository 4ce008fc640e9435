//! Reads IGES: curves, surfaces, trimmed faces and solids, with their groups, subfigures and colours.
//!
//! 1. `sections` finds the entities, and `census` those that nothing else is built from.
//! 2. `structure` makes a product of each subfigure and of the rest.
//! 3. A solid or shell goes to the builder with the file's topology, in `brep`. Most files have none,
//!    so `trimmed` builds each face alone, and the faces of a group are then sewn.
//! 4. [`assemble`] places the products in each other.
//!
//! The entities and their parameters are those of the IGES specification, version 5.3.

mod brep;
mod census;
mod conic;
mod curves;
mod entity;
mod global;
mod sections;
mod splines;
mod structure;
mod surfaces;
mod trimmed;

use self::census::Census;
use self::sections::Directory;
pub(crate) use self::sections::has_signature;
use self::structure::Structure;
use crate::cad::{Notes, Reading, assemble};
use crate::error::{Result, malformed};
use crate::parsed::Parsed;
use crate::read_options::ReadOptions;

pub(crate) fn parse(text: &str, options: &ReadOptions, parsed: &mut Parsed) -> Result<()> {
    let (reading, mut notes) = (&Reading::new(options), Notes::default());
    let file = &Directory::index(text, reading, &mut notes)?;
    let census = Census::of(file, &mut notes);
    let products = Structure::read(file, &census, &mut notes)?;
    parsed.warnings = notes.into_warnings();
    if products.iter().all(|product| product.bodies.is_empty() && product.wires.is_empty()) {
        let reason = parsed.warnings.0.last().map(|text| format!("; {text}"));
        malformed!("the file holds no shape{}", reason.unwrap_or_default());
    }
    parsed.content = assemble(products, [file.global.millimetres], reading)?;
    Ok(())
}
