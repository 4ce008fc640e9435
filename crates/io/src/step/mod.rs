//! Writes STEP, to application protocol 214: solids, sheets and curves, with names and colours.

mod edges;
mod face;
mod file;
mod geometry;
mod planar;
mod product;
mod topology;
mod trace;

use batten_surfaces::{Model, ModelPart};

use self::file::{File, Id, List, Text, add};
use self::product::Contexts;
use self::topology::Topology;
use crate::brep::{self, Body};
use crate::content::Content;
use crate::error::Result;
use crate::print::{Sink, name_or_default};
use crate::spline;
use crate::write_options::WriteOptions;

/// How far a plane or a trace may be from what it stands for, as a share of the sewing tolerance.
const ACCURACY: f64 = 1e-3;
/// Gaps are found by sampling, so the file states this many times the widest.
const GAP_MARGIN: f64 = 2.0;

pub(crate) fn write(out: &mut Sink, content: &Content, options: &WriteOptions) -> Result<()> {
    let parts = content.model().map_or(&[][..], Model::parts);
    let title = if let [only] = parts { name_or_default(only.name()) } else { "model" };
    let file = &mut File::begin(out, title)?;

    let mut topology = Topology::new(file, options.up)?;
    let shapes = parts.iter().map(|part| Shape::write(file, &mut topology, part));
    let shapes = shapes.collect::<Result<Vec<_>>>()?;
    let uncertainty = brep::resolution(options.units).max(GAP_MARGIN * topology.gap);
    let contexts = Contexts::new(file, options.units, uncertainty)?;

    let mut products = Vec::new();
    for (part, Shape { solids, sheets }) in parts.iter().zip(shapes) {
        let product = contexts.product(file, name_or_default(part.name()))?;
        product.represent(file, "ADVANCED_BREP_SHAPE_REPRESENTATION", &solids)?;
        product.represent(file, "MANIFOLD_SURFACE_SHAPE_REPRESENTATION", &sheets)?;
        if let Some(colour) = part.colour() {
            product.paint(file, &[solids, sheets].concat(), colour)?;
        }
        products.push(product);
    }
    if content.has_lines() {
        let lines = spline::lines(content, options.up)?;
        let curves = lines.iter().map(|line| file.curve(line, 3)).collect::<Result<Vec<_>, _>>()?;
        let set = add!(file, "GEOMETRIC_CURVE_SET('',{})", List(&curves))?;
        let product = contexts.product(file, "curves")?;
        product.represent(file, "GEOMETRICALLY_BOUNDED_WIREFRAME_SHAPE_REPRESENTATION", &[set])?;
        products.push(product);
    }
    if products.len() > 1 {
        contexts.assembly(file, "model", &products)?;
    }
    Ok(file.end()?)
}

/// The bodies of a part, once written.
#[derive(Default)]
struct Shape {
    solids: Vec<Id>,
    sheets: Vec<Id>,
}

impl Shape {
    fn write(file: &mut File, topology: &mut Topology, part: &ModelPart) -> Result<Self> {
        let (mut shape, name) = (Self::default(), Text(name_or_default(part.name())));
        for Body { shell, voids } in brep::bodies(part.shell())? {
            let outer = topology.shell(file, &shell)?;
            let mut cavities = Vec::new();
            for void in voids {
                let void = topology.shell(file, &void)?;
                cavities.push(add!(file, "ORIENTED_CLOSED_SHELL('',*,{void},.F.)")?);
            }
            if !shell.is_closed() {
                shape.sheets.push(add!(file, "SHELL_BASED_SURFACE_MODEL({name},({outer}))")?);
            } else if cavities.is_empty() {
                shape.solids.push(add!(file, "MANIFOLD_SOLID_BREP({name},{outer})")?);
            } else {
                shape.solids.push(add!(
                    file,
                    "BREP_WITH_VOIDS({name},{outer},{})",
                    List(&cavities)
                )?);
            }
        }
        Ok(shape)
    }
}
