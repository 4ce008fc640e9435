//! Where one product is placed in another.

use hashbrown::HashSet;
use nalgebra::Affine3;

use super::super::syntax::{Entity, Id};
use super::{Item, Structure, WITH_MAP, related, subject};
use crate::cad::{Instance, Rgb};
use crate::error::Result;

impl<'a> Structure<'a> {
    /// Takes a `CONTEXT_DEPENDENT_SHAPE_REPRESENTATION`, and gives the entities that it accounts for.
    pub(super) fn place_usage(&mut self, placed: &Entity<'a>) -> Result<Vec<Id>> {
        let mut fields = placed.fields("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION", 0);
        let (relationship, usage) = (fields.entity()?, subject(&fields.entity()?)?);
        let Some(usage) = usage.filter(|usage| usage.is("NEXT_ASSEMBLY_USAGE_OCCURRENCE")) else {
            return Ok(Vec::new());
        };
        let [child, parent] = self.products_of(&usage)?;
        // The child's representation should come first, but many programs put the parent's there.
        let [first, second] = related(&relationship)?.map(|id| self.owners.get(&id).copied());
        let is_reversed = first != Some(child) && (first == Some(parent) || second == Some(child));
        let map = self.relationship_map(&relationship)?;
        let map = if is_reversed { inverse(map, &relationship)? } else { map };
        let colour = self.colour_of(&usage).or(self.styles.of_instance(relationship.id()));
        self.nodes[parent].instances.push(Instance {
            product: child,
            map,
            colour,
            place: usage.place(),
        });
        Ok(vec![relationship.id(), usage.id()])
    }

    /// Takes a relationship with a map that no usage goes with.
    pub(super) fn place_representation(&mut self, relationship: &Entity<'a>) -> Result<()> {
        let [child, parent] = related(relationship)?.map(|id| self.owner(relationship.id(), id));
        let (product, parent, map) = (child?, parent?, self.relationship_map(relationship)?);
        if product != parent {
            let (colour, place) =
                (self.styles.of_instance(relationship.id()), relationship.place());
            self.nodes[parent].instances.push(Instance { product, map, colour, place });
        }
        Ok(())
    }

    /// Takes the usages that no relationship places. Unless a mapped item of the parent stands for
    /// one, it is placed by a mapped item of its own, or else where it was modelled.
    pub(super) fn place_rest<'e>(
        &mut self,
        usages: impl Iterator<Item = &'e Entity<'a>>,
    ) -> Result<()>
    where
        'a: 'e,
    {
        let mapped = self.nodes.iter().enumerate().flat_map(|(parent, node)| {
            node.instances[..node.mapped].iter().map(move |instance| [instance.product, parent])
        });
        let mapped: HashSet<[usize; 2]> = mapped.collect();
        for usage in usages {
            let pair @ [product, parent] = self.products_of(usage)?;
            if mapped.contains(&pair) {
                continue;
            }
            let mut map = Affine3::identity();
            if let Some(&shape) = self.usage_shapes.get(&usage.id()) {
                let items = self.plain_items(shape, &mut HashSet::new())?;
                if let Some(item) = items.iter().find(|item| item.entity.is("MAPPED_ITEM")) {
                    map = self.mapped_instance(item)?.map;
                }
            }
            let (colour, place) = (self.colour_of(usage), usage.place());
            self.nodes[parent].instances.push(Instance { product, map, colour, place });
        }
        Ok(())
    }

    pub(super) fn mapped_instance(&mut self, item: &Item<'a>) -> Result<Instance> {
        let mut fields = item.entity.fields("MAPPED_ITEM", 1);
        let (source, target) = (fields.entity()?, item.space.map(&fields.entity()?)?);
        let mut fields = source.fields("REPRESENTATION_MAP", 0);
        let (origin, representation) = (fields.entity()?, fields.id()?);
        let origin = self.representation(representation, source.id())?.space.map(&origin)?;
        Ok(Instance {
            product: self.owner(source.id(), representation)?,
            map: target * inverse(origin, &source)?,
            colour: self.styles.of_item(item.entity.id()),
            place: item.entity.place(),
        })
    }

    /// Some programs state an instance both ways, as a mapped item and as a relationship.
    pub(super) fn drop_twice_stated(&mut self) {
        let key = |instance: &Instance| {
            (instance.product, instance.map.matrix().map(|x| (x + 0.0).to_bits()))
        };
        for node in self.nodes.iter_mut().filter(|node| node.mapped > 0) {
            let related = node.instances.split_off(node.mapped);
            let stated: HashSet<_> = related.iter().map(key).collect();
            node.instances.retain(|instance| !stated.contains(&key(instance)));
            node.instances.extend(related);
        }
    }

    /// The child and the parent.
    fn products_of(&mut self, usage: &Entity) -> Result<[usize; 2]> {
        let mut fields = usage.fields("PRODUCT_DEFINITION_RELATIONSHIP", 0);
        let (parent, child) = (fields.skip(3).entity()?, fields.entity()?);
        Ok([self.product(&child)?, self.product(&parent)?])
    }

    fn colour_of(&self, usage: &Entity) -> Option<Rgb> {
        self.styles.of_instance(*self.usage_shapes.get(&usage.id())?)
    }

    /// The map from a relationship's first representation to its second.
    fn relationship_map(&mut self, relationship: &Entity<'a>) -> Result<Affine3<f64>> {
        if !relationship.is(WITH_MAP) {
            return Ok(Affine3::identity());
        }
        let [a, b] = related(relationship)?;
        let (first, second) = (
            self.representation(a, relationship.id())?,
            self.representation(b, relationship.id())?,
        );
        let operator = relationship.fields(WITH_MAP, 4).entity()?;
        if !operator.is("ITEM_DEFINED_TRANSFORMATION") {
            return second.space.map(&operator);
        }
        let mut fields = operator.fields("ITEM_DEFINED_TRANSFORMATION", 0);
        let (mut from, mut to) = (fields.skip(2).entity()?, fields.entity()?);
        let fits = |from: &Entity, to: &Entity| {
            first.members.contains(&from.id()) && second.members.contains(&to.id())
        };
        if fits(&to, &from) && !fits(&from, &to) {
            std::mem::swap(&mut from, &mut to);
        }
        Ok(second.space.map(&to)? * inverse(first.space.map(&from)?, &operator)?)
    }
}

fn inverse(map: Affine3<f64>, owner: &Entity) -> Result<Affine3<f64>> {
    map.try_inverse().ok_or_else(|| owner.fault("the transformation flattens space"))
}
