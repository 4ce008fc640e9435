//! The groups of a model, as a tree.

use std::collections::HashMap;
use std::sync::Arc;

use nalgebra::{Affine3, Point3};

use super::ModelPart;
use crate::transform::{affine, is_rigid, rigid_inverse};

/// One occurrence of a group, as each of its parts remembers it.
#[derive(Clone, Debug)]
pub(crate) struct Group {
    /// Its address tells this group from others of the same name.
    pub name: Arc<str>,
    /// Rigid, in the model's space.
    pub frame: Affine3<f64>,
}

impl Group {
    pub fn new(name: &str) -> Self {
        Self { name: name.into(), frame: Affine3::identity() }
    }

    /// Of a map that is not rigid, the frame follows only what it does to the origin.
    pub fn moved(&self, map: &Affine3<f64>) -> Self {
        let frame = Some(map * self.frame).filter(is_rigid).unwrap_or_else(|| {
            affine(nalgebra::Matrix3::identity(), (map * (self.frame * Point3::origin())).coords)
        });
        Self { name: self.name.clone(), frame }
    }

    /// Placing a group twice makes two occurrences of it.
    fn identity(&self) -> (*const u8, Vec<u64>) {
        (self.name.as_ptr(), self.frame.matrix().iter().map(|x| x.to_bits()).collect())
    }
}

/// A group or a part in the tree of a [`Model`](super::Model).
#[derive(Clone, Debug, PartialEq)]
pub struct ModelNode {
    name: String,
    placement: Affine3<f64>,
    kind: NodeKind,
}

/// What a [`ModelNode`] holds.
#[derive(Clone, Debug, PartialEq)]
pub enum NodeKind {
    /// The [`prototype`](ModelPart::prototype) of the part with this index.
    Part(usize),
    /// Further nodes.
    Group(Vec<ModelNode>),
}

impl ModelNode {
    /// The name of the group or the part.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The rigid motion from this node's space to that of the group that it is in.
    pub fn placement(&self) -> &Affine3<f64> {
        &self.placement
    }

    /// What it holds.
    pub fn kind(&self) -> &NodeKind {
        &self.kind
    }
}

/// The nodes for the `members` of a group that is `depth` deep and has this frame.
pub(super) fn nodes(
    parts: &[ModelPart],
    members: Vec<usize>,
    depth: usize,
    frame: &Affine3<f64>,
) -> Vec<ModelNode> {
    let (mut children, mut known) = (Vec::<Vec<usize>>::new(), HashMap::new());
    for member in members {
        let group = parts[member].groups.get(depth);
        match group.map(|group| *known.entry(group.identity()).or_insert(children.len())) {
            Some(child) if child < children.len() => children[child].push(member),
            _ => children.push(vec![member]),
        }
    }
    let inverse = rigid_inverse(frame);
    let node = |members: Vec<usize>| {
        let (first, part) = (members[0], &parts[members[0]]);
        match part.groups.get(depth) {
            Some(Group { name, frame }) => ModelNode {
                name: name.to_string(),
                placement: inverse * frame,
                kind: NodeKind::Group(nodes(parts, members, depth + 1, frame)),
            },
            None => ModelNode {
                name: part.name().into(),
                placement: part.placement().map_or(inverse, |placement| inverse * placement),
                kind: NodeKind::Part(first),
            },
        }
    };
    children.into_iter().map(node).collect()
}
