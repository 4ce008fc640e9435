//! Reads STEP: the shapes, assemblies, names and colours of application protocols 203, 214 and 242.
//!
//! 1. `syntax` finds the entities, and `census` those that reading starts from.
//! 2. `styles` collects the colours, and `structure` the products with their items and instances.
//! 3. `shapes` decodes each item once, in parallel and in the units of its `space`. A body's
//!    topology goes to the shell builder as the file states it.
//! 4. [`assemble`] places the products in each other.
//!
//! The entities and their attributes are those of ISO 10303-41, -42, -43, -44 and -46.

mod brep;
mod census;
mod curves;
mod edges;
mod faces;
mod sets;
mod shapes;
mod space;
mod splines;
mod structure;
mod styles;
mod surfaces;
mod syntax;
mod tessellated;

use hashbrown::HashSet;
use rayon::prelude::*;

use self::census::{Census, Role};
use self::shapes::{Shape, Shapes};
use self::structure::{Item, Node, Structure};
use self::styles::Styles;
use self::syntax::Exchange;
pub(crate) use self::syntax::has_signature;
use crate::cad::{Notes, Product, Reading, assemble};
use crate::error::{Result, malformed};
use crate::parsed::Parsed;
use crate::read_options::ReadOptions;

pub(crate) fn parse(text: &str, options: &ReadOptions, parsed: &mut Parsed) -> Result<()> {
    let (file, reading) = (&Exchange::index(text, &options.progress)?, &Reading::new(options));
    let (census, notes) = (Census::of(file), &mut Notes::default());
    let styles = &Styles::read(file, &census.all(Role::Style), notes);
    let nodes = Structure::read(file, &census, styles, reading)?;
    let items: Vec<&Item> = nodes.iter().flat_map(|node| &node.items).collect();
    report_unread(&census, &items, notes);

    let shapes = Shapes { file, styles };
    let decode = |item: &&Item| shapes.shape(&item.space, &item.entity, item.colour);
    let decoded: Vec<_> = items.par_iter().map(decode).collect();
    let decoded = decoded.into_iter().collect::<Result<Vec<_>>>()?;
    let shaped = items.iter().zip(&decoded).filter(|(_, shape)| !shape.is_empty());
    let units: Vec<_> = shaped.map(|(item, _)| item.space.millimetres).collect();
    if units.contains(&None) {
        notes.warn("the file states no unit of length; it is taken to be the millimetre");
    }

    let mut decoded = decoded.into_iter();
    let product = |node: Node| {
        let shapes = decoded.by_ref().take(node.items.len()).collect();
        product(node, shapes, notes)
    };
    let products = nodes.into_iter().map(product).collect::<Result<_>>()?;
    parsed.warnings = std::mem::take(notes).into_warnings();
    if units.is_empty() {
        let reason = parsed.warnings.0.last().map(|text| format!("; {text}"));
        malformed!("the file holds no shape{}", reason.unwrap_or_default());
    }
    parsed.content =
        assemble(products, units.into_iter().map(|unit| unit.unwrap_or(1.0)), reading)?;
    Ok(())
}

/// A product's only body has the product's name. One of several has its own, if it has one.
fn product(node: Node, shapes: Vec<Shape>, notes: &mut Notes) -> Result<Product> {
    let bodies = shapes.iter().filter(|shape| shape.shell.is_some() || shape.mesh.is_some());
    let is_one = bodies.count() == 1 && !node.name.is_empty();
    let mut product = Product { name: node.name, instances: node.instances, ..Product::default() };
    for mut shape in shapes {
        let name =
            if is_one || shape.name.is_empty() { &product.name } else { &shape.name }.clone();
        product.bodies.extend(shape.take_part(&name));
        product.meshes.extend(shape.take_mesh(&name)?);
        product.wires.append(&mut shape.wires);
        notes.append(shape.notes);
    }
    Ok(product)
}

fn report_unread(census: &Census, items: &[&Item], notes: &mut Notes) {
    let read: HashSet<_> = items.iter().map(|item| item.entity.id()).collect();
    let unread: Vec<_> =
        census.all(Role::Body).into_iter().filter(|id| !read.contains(id)).collect();
    if let [first, ..] = unread[..] {
        let count = unread.len();
        notes.warn(format!(
            "bodies that are not a product's own shape are passed over: {count}, from #{first}"
        ));
    }
    if let kinds @ [_, ..] = &census.passed_over()[..] {
        notes.warn(format!("what is not shape is passed over: {}", kinds.join(", ")));
    }
}
