//! Which representations make up each product, and which products it places.
//!
//! ```text
//! PRODUCT_DEFINITION ← PRODUCT_DEFINITION_SHAPE ← SHAPE_DEFINITION_REPRESENTATION → representation
//!    ↑ parent, child                                                                    ↑ ↑
//! NEXT_ASSEMBLY_USAGE_OCCURRENCE ← … ← CONTEXT_DEPENDENT_SHAPE_REPRESENTATION → relationship, with a map
//! ```
//!
//! A relationship without a map ties two representations of one product together. An instance can
//! also be a `MAPPED_ITEM` in the parent's representation, with or without a usage to go with it.

mod instances;
mod items;

use std::rc::Rc;

use hashbrown::{HashMap, HashSet};

use super::census::{Census, Role};
use super::space::Space;
use super::styles::Styles;
use super::syntax::{Entity, Exchange, Fields, Id};
use crate::cad::{Instance, Reading, Rgb};
use crate::error::Result;

const WITH_MAP: &str = "REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION";

/// A product whose items are not yet decoded.
#[derive(Default)]
pub(super) struct Node<'a> {
    pub name: String,
    pub items: Vec<Item<'a>>,
    pub instances: Vec<Instance>,
    /// How many of the instances, which come first, are mapped items.
    mapped: usize,
    /// Its own representations, and those of its shape aspects.
    representations: [Vec<Id>; 2],
}

pub(super) struct Item<'a> {
    pub entity: Entity<'a>,
    pub space: Space<'a>,
    /// That of its representation.
    pub colour: Option<Rgb>,
}

struct Representation<'a> {
    entity: Entity<'a>,
    items: Vec<Id>,
    members: HashSet<Id>,
    space: Space<'a>,
}

pub(super) struct Structure<'a> {
    file: &'a Exchange<'a>,
    reading: &'a Reading<'a>,
    styles: &'a Styles,
    nodes: Vec<Node<'a>>,
    /// How many of the nodes have been given their items.
    filled: usize,
    /// The node of each product definition and representation.
    owners: HashMap<Id, usize>,
    representations: HashMap<Id, Rc<Representation<'a>>>,
    /// The representations that each is tied to without a map.
    ties: HashMap<Id, Vec<Id>>,
    /// The representation of each usage that has one of its own.
    usage_shapes: HashMap<Id, Id>,
}

impl<'a> Structure<'a> {
    pub fn read(
        file: &'a Exchange<'a>,
        census: &Census,
        styles: &'a Styles,
        reading: &'a Reading<'a>,
    ) -> Result<Vec<Node<'a>>> {
        let (nodes, filled, owners, representations, ties, usage_shapes) = Default::default();
        let mut structure = Self {
            file,
            reading,
            styles,
            nodes,
            filled,
            owners,
            representations,
            ties,
            usage_shapes,
        };
        let entities = |role| census.all(role).into_iter().map(|id| file.entity(id));
        for definition in entities(Role::ShapeDefinition) {
            structure.define(&definition?)?;
        }
        let mut placing = Vec::new();
        for relationship in entities(Role::Relationship) {
            let relationship = relationship?;
            let [a, b] = related(&relationship)?;
            if relationship.is(WITH_MAP) {
                placing.push(relationship);
            } else {
                relationship.follow(a).and(relationship.follow(b))?;
                structure.ties.entry(a).or_default().push(b);
                structure.ties.entry(b).or_default().push(a);
            }
        }
        structure.fill()?;
        let mut placed = HashSet::new();
        for placed_usage in entities(Role::PlacedUsage) {
            placed.extend(structure.place_usage(&placed_usage?)?);
        }
        for relationship in
            placing.iter().filter(|relationship| !placed.contains(&relationship.id()))
        {
            structure.place_representation(relationship)?;
        }
        structure.fill()?;
        let unplaced = entities(Role::Usage).collect::<Result<Vec<_>>>()?;
        structure.place_rest(unplaced.iter().filter(|usage| !placed.contains(&usage.id())))?;
        if structure.nodes.iter().all(|node| node.items.is_empty()) {
            structure.take_unowned(census)?;
        }
        structure.drop_twice_stated();
        Ok(structure.nodes)
    }

    /// Gives a representation to its product. Most properties are no shapes, and are not looked at.
    fn define(&mut self, definition: &Entity<'a>) -> Result<()> {
        let mut fields = definition.fields("PROPERTY_DEFINITION_REPRESENTATION", 0);
        let property = match fields.entity() {
            Err(_) if !definition.is("SHAPE_DEFINITION_REPRESENTATION") => return Ok(()),
            property => property?,
        };
        let is_shape = property.is("PRODUCT_DEFINITION_SHAPE");
        if !is_shape && !definition.is("SHAPE_DEFINITION_REPRESENTATION") {
            return Ok(());
        }
        let representation = fields.entity()?.id();
        let Some(subject) = subject(&property)? else { return Ok(()) };
        if subject.is("NEXT_ASSEMBLY_USAGE_OCCURRENCE") {
            self.usage_shapes.insert(subject.id(), representation);
        } else if subject.is("SHAPE_ASPECT") {
            let shape = subject.fields("SHAPE_ASPECT", 0).skip(2).entity()?;
            if let Some(product) = self::subject(&shape)?.filter(is_product) {
                let node = self.product(&product)?;
                self.nodes[node].representations[1].push(representation);
            }
        } else if is_product(&subject) {
            let node = self.product(&subject)?;
            self.owners.entry(representation).or_insert(node);
            self.nodes[node].representations[0].push(representation);
        }
        Ok(())
    }

    fn product(&mut self, definition: &Entity) -> Result<usize> {
        if let Some(&node) = self.owners.get(&definition.id()) {
            return Ok(node);
        }
        let version = definition.fields("PRODUCT_DEFINITION", 0).skip(2).entity()?;
        let product = version.fields("PRODUCT_DEFINITION_FORMATION", 0).skip(2).entity()?;
        let mut fields = product.fields("PRODUCT", 0);
        let (number, name) = (fields.name(), fields.name());
        Ok(self.add_node(definition.id(), if name.is_empty() { number } else { name }))
    }

    /// The node that a representation belongs to. One that is no product's is a node by itself.
    fn owner(&mut self, referrer: Id, representation: Id) -> Result<usize> {
        if let Some(&node) = self.owners.get(&representation) {
            return Ok(node);
        }
        let name = self.file.referred(representation, referrer)?.fields("REPRESENTATION", 0).name();
        let node = self.add_node(representation, name);
        self.nodes[node].representations[0].push(representation);
        Ok(node)
    }

    fn add_node(&mut self, id: Id, name: String) -> usize {
        self.owners.insert(id, self.nodes.len());
        self.nodes.push(Node { name, ..Node::default() });
        self.nodes.len() - 1
    }

    fn representation(&mut self, id: Id, referrer: Id) -> Result<Rc<Representation<'a>>> {
        if let Some(known) = self.representations.get(&id) {
            return Ok(known.clone());
        }
        let entity = self.file.referred(id, referrer)?;
        let mut fields = entity.fields("REPRESENTATION", 0);
        let items = fields.skip(1).each(Fields::id)?;
        let space = match fields.optional(Fields::entity)? {
            Some(context) => Space::of(&context, self.reading)?,
            None => Space::unstated(self.reading),
        };
        let members = items.iter().copied().collect();
        let representation = Rc::new(Representation { entity, items, members, space });
        Ok(self.representations.entry(id).or_insert(representation).clone())
    }
}

/// The two representations of a relationship; if it has a map, the child's and the parent's.
fn related(relationship: &Entity) -> Result<[Id; 2]> {
    let mut fields = relationship.fields("REPRESENTATION_RELATIONSHIP", 0);
    Ok([fields.skip(2).id()?, fields.id()?])
}

/// What a property is a property of.
fn subject<'a>(property: &Entity<'a>) -> Result<Option<Entity<'a>>> {
    property.fields("PROPERTY_DEFINITION", 0).skip(2).optional(Fields::entity)
}

fn is_product(entity: &Entity) -> bool {
    entity.is("PRODUCT_DEFINITION") || entity.is("PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS")
}
