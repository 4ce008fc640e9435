//! Writes STEP, to application protocol 214: solids, sheets and curves, with names, colours and
//! instances.

mod assembly;
mod edges;
mod face;
mod file;
mod geometry;
mod planar;
mod product;
mod read;
mod revolved;
mod shapes;
mod topology;

use batten_surfaces::Model;
use nalgebra::Affine3;

use self::assembly::Assembler;
use self::file::{File, List, add};
use self::product::Contexts;
pub(crate) use self::read::{has_signature, parse};
use self::shapes::Shapes;
use self::topology::Topology;
use crate::content::Content;
use crate::error::Result;
use crate::print::{Sink, name_or_default};
use crate::write_options::WriteOptions;
use crate::{brep, spline};

/// Gaps are found by sampling, so the file states this many times the widest.
const GAP_MARGIN: f64 = 2.0;

pub(crate) fn write(out: &mut Sink, content: &Content, options: &WriteOptions) -> Result<()> {
    let empty = Model::default();
    let model = content.model().unwrap_or(&empty);
    let tree = model.tree();
    let title = if let [only] = &tree[..] { name_or_default(only.name()) } else { "model" };
    let file = &mut File::begin(out, title, options.up)?;

    let mut topology = Topology::new(file)?;
    let shapes = Shapes::write(file, &mut topology, model)?;
    let uncertainty = brep::resolution(options.units).max(GAP_MARGIN * topology.gap);
    let contexts = Contexts::new(file, options.units, uncertainty)?;

    let mut members = Assembler::new(model, &shapes, &contexts).members(file, &tree)?;
    if content.has_lines() {
        let lines = spline::lines(content, options.up)?;
        let curves = lines.iter().map(|line| file.curve(line, 3)).collect::<Result<Vec<_>, _>>()?;
        let set = add!(file, "GEOMETRIC_CURVE_SET('',{})", List(&curves))?;
        let product = contexts.product(file, "curves", &[])?;
        product.represent(file, "GEOMETRICALLY_BOUNDED_WIREFRAME_SHAPE_REPRESENTATION", &[set])?;
        members.push((product, Affine3::identity()));
    }
    // Many programs open only the first product that they find, and only a use has a place.
    if members.len() > 1 || members.iter().any(|member| member.1 != Affine3::identity()) {
        contexts.assembly(file, "model", &members)?;
    }
    Ok(file.end()?)
}
