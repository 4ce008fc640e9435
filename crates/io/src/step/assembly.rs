//! A model's tree as products and their uses. What is placed many times is written once.

use std::collections::HashMap;
use std::io;

use batten_surfaces::{Model, ModelNode, NodeKind};
use nalgebra::Affine3;

use super::file::{File, Id};
use super::product::{Contexts, Product};
use super::shapes::Shapes;
use crate::print::name_or_default;

/// Placements whose matrices differ by less than this share are the same.
const SAME_PLACEMENT: f64 = 1e-12;

/// A product, and where it is in the one that holds it.
pub(super) type Member<'a> = (Product<'a>, Affine3<f64>);

type Group<'a> = (Product<'a>, Vec<Member<'a>>);

pub(super) struct Assembler<'a> {
    model: &'a Model,
    shapes: &'a Shapes,
    contexts: &'a Contexts,
    /// By name and shape.
    parts: HashMap<(&'a str, usize), Product<'a>>,
    /// The first group of each name and list of members.
    groups: HashMap<(&'a str, Vec<Id>), Group<'a>>,
}

impl<'a> Assembler<'a> {
    pub fn new(model: &'a Model, shapes: &'a Shapes, contexts: &'a Contexts) -> Self {
        Self { model, shapes, contexts, parts: HashMap::new(), groups: HashMap::new() }
    }

    pub fn members(
        &mut self,
        file: &mut File,
        nodes: &'a [ModelNode],
    ) -> io::Result<Vec<Member<'a>>> {
        let member = |node: &'a ModelNode| {
            let name = name_or_default(node.name());
            let product = match node.kind() {
                NodeKind::Part(part) => self.part(file, name, *part)?,
                NodeKind::Group(nodes) => self.group(file, name, nodes)?,
            };
            Ok((product, *node.placement()))
        };
        nodes.iter().map(member).collect()
    }

    fn part(&mut self, file: &mut File, name: &'a str, part: usize) -> io::Result<Product<'a>> {
        let key = (name, self.shapes.of_part[part]);
        if let Some(&product) = self.parts.get(&key) {
            return Ok(product);
        }
        let product = self.contexts.product(file, name, &[])?;
        self.shapes.all[key.1].represent(file, &product, self.model.parts()[part].colour())?;
        self.parts.insert(key, product);
        Ok(product)
    }

    fn group(
        &mut self,
        file: &mut File,
        name: &'a str,
        nodes: &'a [ModelNode],
    ) -> io::Result<Product<'a>> {
        let members = self.members(file, nodes)?;
        let key = (name, members.iter().map(|member| member.0.definition).collect());
        let in_place = |(a, b): (&Member, &Member)| {
            (a.1.matrix() - b.1.matrix()).amax() <= SAME_PLACEMENT * a.1.matrix().amax()
        };
        match self.groups.get(&key) {
            Some((product, first)) if first.iter().zip(&members).all(in_place) => Ok(*product),
            _ => {
                let product = self.contexts.assembly(file, name, &members)?;
                self.groups.entry(key).or_insert((product, members));
                Ok(product)
            }
        }
    }
}
