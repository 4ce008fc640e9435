//! The axis that points up.

use std::fmt;
use std::str::FromStr;

use nalgebra::{Point3, Vector3};

use crate::error::FileError;
use crate::text::quoted;

/// The axis that points up in a file. In memory it is always Z.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Up {
    /// As in games and most OBJ files.
    Y,
    /// As in CAD, Blender and slicers.
    #[default]
    Z,
}

impl Up {
    /// Every axis that can be up.
    pub const ALL: &[Self] = &[Self::Y, Self::Z];

    /// The name that [`parse`](str::parse) takes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Y => "y",
            Self::Z => "z",
        }
    }

    /// A direction in memory as the file has it: a quarter turn about X, with no rounding.
    #[inline]
    pub(crate) fn vector_to_file(self, v: &Vector3<f64>) -> [f64; 3] {
        match self {
            Self::Y => [v.x, v.z, 0.0 - v.y],
            Self::Z => [v.x, v.y, v.z],
        }
    }

    /// A point in memory as the file has it.
    #[inline]
    pub(crate) fn point_to_file(self, point: &Point3<f64>) -> [f64; 3] {
        self.vector_to_file(&point.coords)
    }

    /// A file's point or direction as it is in memory.
    #[inline]
    pub(crate) fn to_memory<T: From<[f64; 3]>>(self, [x, y, z]: [f64; 3]) -> T {
        match self {
            Self::Y => [x, 0.0 - z, y].into(),
            Self::Z => [x, y, z].into(),
        }
    }
}

impl FromStr for Up {
    type Err = FileError;

    /// Takes `y` or `z`, in any letter case.
    fn from_str(name: &str) -> Result<Self, FileError> {
        let named = Self::ALL.iter().find(|up| up.name().eq_ignore_ascii_case(name));
        named.copied().ok_or_else(|| {
            FileError::unsupported(format!("{} is not an up axis; use y or z", quoted(name)))
        })
    }
}

impl fmt::Display for Up {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name())
    }
}
