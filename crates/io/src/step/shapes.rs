//! The bodies of a model's parts.

use std::io;

use batten_surfaces::{Model, ModelPart};

use super::file::{File, Id, List, Text, add};
use super::product::Product;
use super::topology::Topology;
use crate::brep::{self, Body};
use crate::distinct::Distinct;
use crate::error::Result;
use crate::print::name_or_default;

/// One shape for all the parts that have the same shell and colour. In STEP a colour belongs to the
/// body, and not to its use.
pub(super) struct Shapes {
    pub all: Vec<Shape>,
    pub of_part: Vec<usize>,
}

/// The bodies of a part, once written.
#[derive(Default)]
pub(super) struct Shape {
    solids: Vec<Id>,
    sheets: Vec<Id>,
    /// The faces that have a colour of their own.
    painted: Vec<(Id, [f64; 3])>,
}

impl Shapes {
    pub fn write(file: &mut File, topology: &mut Topology, model: &Model) -> Result<Self> {
        let Distinct { firsts, of_part } = Distinct::shapes_of(model);
        let all = firsts.into_iter().map(|part| Shape::write(file, topology, &model.parts()[part]));
        Ok(Self { all: all.collect::<Result<_>>()?, of_part })
    }
}

impl Shape {
    fn write(file: &mut File, topology: &mut Topology, part: &ModelPart) -> Result<Self> {
        let (mut shape, name) = (Self::default(), Text(name_or_default(part.name())));
        for Body { shell, voids } in brep::bodies(part.prototype())? {
            let outer = topology.shell(file, &shell, &mut shape.painted)?;
            let mut cavities = Vec::new();
            for void in voids {
                let void = topology.shell(file, &void, &mut shape.painted)?;
                cavities.push(add!(file, "ORIENTED_CLOSED_SHELL('',*,{void},.F.)")?);
            }
            if !shell.is_closed() {
                shape.sheets.push(add!(file, "SHELL_BASED_SURFACE_MODEL({name},({outer}))")?);
            } else if cavities.is_empty() {
                shape.solids.push(add!(file, "MANIFOLD_SOLID_BREP({name},{outer})")?);
            } else {
                let cavities = List(&cavities);
                shape.solids.push(add!(file, "BREP_WITH_VOIDS({name},{outer},{cavities})")?);
            }
        }
        Ok(shape)
    }

    /// Makes it the shape of a product.
    pub fn represent(
        &self,
        file: &mut File,
        product: &Product,
        colour: Option<[f64; 3]>,
    ) -> io::Result<()> {
        product.represent(file, "ADVANCED_BREP_SHAPE_REPRESENTATION", &self.solids)?;
        product.represent(file, "MANIFOLD_SURFACE_SHAPE_REPRESENTATION", &self.sheets)?;
        let bodies =
            self.solids.iter().chain(&self.sheets).filter_map(|&body| Some((body, colour?)));
        product.paint(file, bodies.chain(self.painted.iter().copied()))
    }
}
