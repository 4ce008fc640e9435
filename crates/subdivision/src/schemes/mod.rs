//! The rules of each scheme, and one step of any of them.

pub(crate) mod approximating;
pub(crate) mod doo_sabin;
pub(crate) mod doo_sabin_weights;
mod interpolating;
mod sqrt3;

use batten_mesh::{FaceId, Faces};

use crate::error::Result;
use crate::level::{Level, Value};
use crate::split::Split;
use crate::{Scheme, Subdivision};
use doo_sabin::DooSabin;
use sqrt3::Sqrt3;

impl Scheme {
    /// The split of a scheme whose child faces each lie within one parent.
    pub(crate) fn split(self) -> Option<Split> {
        match self {
            Self::CatmullClark | Self::Kobbelt => Some(Split::Quads),
            Self::Loop | Self::Butterfly => Some(Split::Triangles),
            Self::DooSabin | Self::Sqrt3 => None,
        }
    }
}

/// The step from one level to the next.
pub(crate) enum Step<'a> {
    Split(&'a Level, Split, Scheme),
    DooSabin(DooSabin<'a>),
    Sqrt3(Sqrt3<'a>),
}

impl<'a> Step<'a> {
    /// `depth` counts the steps already taken.
    pub fn new(level: &'a Level, options: &Subdivision, depth: u32) -> Self {
        match options.scheme.split() {
            Some(split) => Self::Split(level, split, options.scheme),
            None if options.scheme == Scheme::Sqrt3 => Self::Sqrt3(Sqrt3::new(level, depth)),
            None => Self::DooSabin(DooSabin::new(level, options, depth)),
        }
    }

    /// The next level's faces alone, which is all that the last level needs.
    pub fn faces(&self) -> Result<Faces> {
        match self {
            Self::Split(level, split, _) => split.faces(level),
            Self::DooSabin(step) => step.faces(),
            Self::Sqrt3(step) => step.faces(),
        }
    }

    pub fn level(&self) -> Result<Level> {
        match self {
            Self::Split(level, split, _) => split.level(level),
            Self::DooSabin(step) => step.level(),
            Self::Sqrt3(step) => step.level(),
        }
    }

    /// The next level's value at each vertex.
    pub fn values<const N: usize>(&self, values: &[Value<N>]) -> Vec<Value<N>> {
        match self {
            Self::Split(level, _, Scheme::CatmullClark) => {
                approximating::catmull_clark(level, values)
            }
            Self::Split(level, _, Scheme::Loop) => approximating::loop_scheme(level, values),
            Self::Split(level, Split::Quads, _) => interpolating::kobbelt(level, values),
            Self::Split(level, Split::Triangles, _) => interpolating::butterfly(level, values),
            Self::DooSabin(step) => step.values(values),
            Self::Sqrt3(step) => step.values(values),
        }
    }

    /// The face from which each new face takes its part.
    pub fn parents(&self) -> Vec<FaceId> {
        match self {
            Self::Split(level, Split::Quads, _) => {
                level.half_edges().map(|h| level.face(h)).collect()
            }
            Self::Split(level, Split::Triangles, _) => {
                level.faces().flat_map(|face| [face; 4]).collect()
            }
            Self::DooSabin(step) => step.parents(),
            Self::Sqrt3(step) => step.parents(),
        }
    }
}
