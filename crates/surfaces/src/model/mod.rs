//! Several named shells as one thing to tessellate or export.

mod part;
mod tree;

use nalgebra::Affine3;

pub use self::part::ModelPart;
pub(crate) use self::tree::Group;
pub use self::tree::{ModelNode, NodeKind};
use crate::{Shell, SurfaceError, Transform};

/// Named shells, which are not sewn to each other. They may be instances of one another, and may
/// be grouped in a tree.
///
/// ```
/// # use batten_surfaces::*;
/// # use nalgebra::Vector3;
/// let spoke = Model::new(vec![ModelPart::new("spoke", cuboid(Vector3::new(9.0, 1.0, 1.0))?)]);
/// let mut spokes = Vec::new();
/// for k in 0..5 {
///     spokes.extend_from_slice(spoke.placed(&Axis::Z.rotation(1.2 * k as f64))?.parts());
/// }
/// let wheel = Model::new(spokes).grouped("wheel");
/// assert!(wheel.parts()[4].shares_shell_with(&spoke.parts()[0]));
/// assert!(matches!(wheel.tree()[0].kind(), NodeKind::Group(members) if members.len() == 5));
/// # Ok::<(), SurfaceError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Model {
    parts: Vec<ModelPart>,
}

impl Model {
    /// A model of these parts. Those that come from other models stay in their groups.
    pub fn new(parts: Vec<ModelPart>) -> Self {
        Self { parts }
    }

    /// The parts, in the order given, with each instance as a part of its own.
    pub fn parts(&self) -> &[ModelPart] {
        &self.parts
    }

    /// The model with each part [`placed`](ModelPart::placed) by `map`.
    pub fn placed(&self, map: &Affine3<f64>) -> Result<Self, SurfaceError> {
        Ok(Self::new(self.parts.iter().map(|part| part.placed(map)).collect::<Result<_, _>>()?))
    }

    /// The model with all its parts in one new group, whose frame is at the origin.
    pub fn grouped(mut self, name: &str) -> Self {
        let group = tree::Group::new(name);
        self.parts.iter_mut().for_each(|part| part.groups.insert(0, group.clone()));
        self
    }

    /// The groups and parts at the top of the tree, in the order in which they first occur.
    pub fn tree(&self) -> Vec<ModelNode> {
        tree::nodes(&self.parts, (0..self.parts.len()).collect(), 0, &Affine3::identity())
    }

    /// For each part, the first that [shares its shell](ModelPart::shares_shell_with), which may be
    /// itself.
    pub fn originals(&self) -> Vec<usize> {
        let mut first = std::collections::HashMap::new();
        let shells = self.parts.iter().map(|part| std::ptr::from_ref(part.prototype()));
        shells.enumerate().map(|(index, shell)| *first.entry(shell).or_insert(index)).collect()
    }
}

impl From<Shell> for Model {
    fn from(shell: Shell) -> Self {
        Self::new(vec![ModelPart::new("", shell)])
    }
}

impl Transform for Model {
    fn transformed(&self, map: &Affine3<f64>) -> Result<Self, SurfaceError> {
        let parts = self.parts().iter().map(|part| part.transformed(map));
        Ok(Self::new(parts.collect::<Result<_, _>>()?))
    }
}
