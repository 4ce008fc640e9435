//! Gives each product the items of its representations.

use hashbrown::HashSet;

use super::super::census::{Census, Role};
use super::super::shapes::{faces, is_body, is_tessellated};
use super::super::space::Space;
use super::super::syntax::Id;
use super::{Item, Structure};
use crate::error::Result;

impl<'a> Structure<'a> {
    /// Fills the nodes that are new, and those that their mapped items add.
    pub(super) fn fill(&mut self) -> Result<()> {
        let first = self.filled;
        // Ties are followed for all before any item is, so that a mapped item finds its owner.
        let mut gathered: Vec<_> =
            (first..self.nodes.len()).map(|node| self.gather(node)).collect();
        while self.filled < self.nodes.len() {
            let node = self.filled;
            let own = match gathered.get_mut(node - first) {
                Some(own) => std::mem::take(own),
                None => self.gather(node),
            };
            self.fill_node(node, &own)?;
            self.filled += 1;
        }
        Ok(())
    }

    /// The node's representations, and all that are tied to them but those that define another node.
    fn gather(&mut self, node: usize) -> Vec<Id> {
        let mut found = self.nodes[node].representations[0].clone();
        let (mut seen, mut pending): (HashSet<Id>, _) =
            (found.iter().copied().collect(), found.clone());
        while let Some(next) = pending.pop() {
            for &tied in
                self.ties.get(&next).into_iter().flatten().filter(|&&tied| seen.insert(tied))
            {
                let owner = *self.owners.entry(tied).or_insert(node);
                if owner == node {
                    pending.push(tied);
                }
                if !self.nodes[owner].representations[0].contains(&tied) {
                    found.push(tied);
                }
            }
        }
        found
    }

    fn fill_node(&mut self, node: usize, own: &[Id]) -> Result<()> {
        let (mut seen, mut items) = (HashSet::new(), Vec::new());
        for &representation in own {
            items.extend(self.items(node, representation, &mut seen)?);
        }
        // AP242 may give a body twice, exactly and as triangles.
        if items.iter().any(|item| is_body(item.entity.kind())) {
            items.retain(|item| !is_tessellated(item.entity.kind()));
        }
        // An aspect mostly points out faces that the product has anyway, but may be a body of its own.
        let mut known_faces: Option<HashSet<Id>> = None;
        for aspect in std::mem::take(&mut self.nodes[node].representations[1]) {
            for item in self.plain_items(aspect, &mut seen)? {
                if !is_body(item.entity.kind()) {
                    continue;
                }
                let known = known_faces.get_or_insert_with(|| {
                    let bodies = items.iter().filter(|item| is_body(item.entity.kind()));
                    bodies
                        .flat_map(|body| faces(&body.entity))
                        .flatten()
                        .map(|used| used.face)
                        .collect()
                });
                if faces(&item.entity)?.iter().all(|used| known.insert(used.face)) {
                    items.push(item);
                }
            }
        }
        self.nodes[node].items = items;
        Ok(())
    }

    /// Gives a node the instances that a representation's mapped items are, and returns its other items.
    fn items(
        &mut self,
        node: usize,
        representation: Id,
        seen: &mut HashSet<Id>,
    ) -> Result<Vec<Item<'a>>> {
        let items = self.plain_items(representation, seen)?;
        let (mapped, others): (Vec<_>, _) =
            items.into_iter().partition(|item| item.entity.is("MAPPED_ITEM"));
        for item in mapped {
            let instance = self.mapped_instance(&item)?;
            self.nodes[node].instances.push(instance);
            self.nodes[node].mapped += 1;
        }
        Ok(others)
    }

    /// The items of a representation that have not been `seen`.
    pub(super) fn plain_items(&mut self, id: Id, seen: &mut HashSet<Id>) -> Result<Vec<Item<'a>>> {
        let (representation, colour) = (self.representation(id, id)?, self.styles.of_item(id));
        let item = |&id: &Id| {
            Ok(Item {
                entity: representation.entity.follow(id)?,
                space: representation.space,
                colour,
            })
        };
        representation.items.iter().filter(|&&id| seen.insert(id)).map(item).collect()
    }

    /// In a file whose products have no shape, takes every representation, or failing that every body.
    pub(super) fn take_unowned(&mut self, census: &Census) -> Result<()> {
        for id in census.all(Role::Representation) {
            self.owner(id, id)?;
        }
        self.fill()?;
        if self.nodes.iter().all(|node| node.items.is_empty()) {
            let space = Space::unstated(self.reading);
            for id in census.all(Role::Body) {
                let (entity, node) = (self.file.entity(id)?, self.add_node(id, String::new()));
                self.nodes[node].items.push(Item { entity, space, colour: None });
            }
        }
        Ok(())
    }
}
