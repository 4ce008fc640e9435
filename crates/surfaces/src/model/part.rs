//! A shell with a name, a colour and a place.

use std::sync::{Arc, OnceLock};

use batten_curves::Bounds;
use nalgebra::{Affine3, Point3};

use super::tree::Group;
use crate::face::clamped_colour;
use crate::transform::is_rigid;
use crate::{Shell, SurfaceError, Transform};

/// A shell with a name. It may be an instance: a rigid placement of a shell that other parts share.
#[derive(Clone, Debug)]
pub struct ModelPart {
    name: String,
    colour: Option<[f64; 3]>,
    prototype: Arc<Shell>,
    /// The box of the prototype's control points.
    bounds: Bounds<3>,
    instance: Option<Arc<Instance>>,
    /// The groups that it is in, the outermost first.
    pub(crate) groups: Vec<Group>,
}

#[derive(Debug)]
struct Instance {
    placement: Affine3<f64>,
    shell: OnceLock<Shell>,
}

impl ModelPart {
    /// Names a shell. The name may be empty.
    pub fn new(name: impl Into<String>, shell: Shell) -> Self {
        let (name, bounds, prototype) =
            (name.into(), shell.control_bounds().into(), Arc::new(shell));
        Self { name, colour: None, prototype, bounds, instance: None, groups: Vec::new() }
    }

    /// The same part under another name.
    pub fn with_name(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    /// Gives the part a colour: red, green and blue in sRGB, each clamped to 0 to 1. NaN is 0.
    pub fn with_colour(self, colour: [f64; 3]) -> Self {
        Self { colour: Some(clamped_colour(colour)), ..self }
    }

    /// The part's colour, if it has one. A face's own overrides it.
    pub fn colour(&self) -> Option<[f64; 3]> {
        self.colour
    }

    /// The part's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The part's geometry, in the model's space. An instance's is made when first asked for, so
    /// work on the [`prototype`](Self::prototype) where that will do.
    pub fn shell(&self) -> &Shell {
        let Some(instance) = &self.instance else { return &self.prototype };
        instance.shell.get_or_init(|| {
            self.prototype.image(&instance.placement).expect("`placed` has checked the placement")
        })
    }

    /// The shell before its placement.
    pub fn prototype(&self) -> &Shell {
        &self.prototype
    }

    /// The rigid motion that takes the prototype to the model's space, if the part is an instance.
    pub fn placement(&self) -> Option<&Affine3<f64>> {
        self.instance.as_deref().map(|instance| &instance.placement)
    }

    /// Whether the two have the very same prototype.
    pub fn shares_shell_with(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.prototype, &other.prototype)
    }

    /// A box that holds the part, in the model's space, found without placing its shell.
    pub fn control_bounds(&self) -> Bounds<3> {
        self.placement().map_or(self.bounds, |placement| image_of(self.bounds, placement))
    }

    /// An instance of the part, moved by `map`, which shares its shell. A map that scales or
    /// mirrors gives a part with a shell of its own.
    pub fn placed(&self, map: &Affine3<f64>) -> Result<Self, SurfaceError> {
        let placement = self.placement().map_or(*map, |placement| map * placement);
        // Far from the origin only the shell itself can tell whether it is still resolved.
        let is_near = image_of(self.bounds, &placement).rounding() < self.prototype.resolution();
        if !(is_rigid(&placement) && is_near) {
            return self.copied(map);
        }
        let instance = Some(Arc::new(Instance { placement, shell: OnceLock::new() }));
        Ok(Self { instance, groups: self.moved_groups(map), ..self.clone() })
    }

    fn copied(&self, map: &Affine3<f64>) -> Result<Self, SurfaceError> {
        let whole = self.placement().map_or(*map, |placement| map * placement);
        let part = Self::new(self.name.clone(), self.prototype.transformed(&whole)?);
        Ok(Self { colour: self.colour, groups: self.moved_groups(map), ..part })
    }

    fn moved_groups(&self, map: &Affine3<f64>) -> Vec<Group> {
        self.groups.iter().map(|group| group.moved(map)).collect()
    }
}

/// An instance stays one under a rigid motion. Any other part gets a shell of its own.
impl Transform for ModelPart {
    fn transformed(&self, map: &Affine3<f64>) -> Result<Self, SurfaceError> {
        if self.instance.is_some() { self.placed(map) } else { self.copied(map) }
    }
}

fn image_of(bounds: Bounds<3>, map: &Affine3<f64>) -> Bounds<3> {
    let corner = |k: usize| [0, 1, 2].map(|axis| bounds.corners()[k >> axis & 1][axis]);
    (0..8).map(|k| map * Point3::from(corner(k))).collect()
}
