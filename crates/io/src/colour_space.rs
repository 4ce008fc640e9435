//! What the numbers of a colour mean.

use std::fmt;
use std::str::FromStr;

use crate::error::FileError;
use crate::text::quoted;

/// What the colours of a material file mean, which MTL does not say. In memory they are sRGB.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ColourSpace {
    /// `srgb`: as a colour picker shows them, and as CAD programs and three.js take them.
    #[default]
    Srgb,
    /// `linear`: in proportion to the light, as Blender reads and writes them.
    Linear,
}

impl ColourSpace {
    /// Every colour space.
    pub const ALL: &[Self] = &[Self::Srgb, Self::Linear];

    /// The name that [`parse`](str::parse) takes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Srgb => "srgb",
            Self::Linear => "linear",
        }
    }

    /// A channel in memory as the file has it, by the curve of IEC 61966-2-1.
    pub(crate) fn to_file(self, channel: f64) -> f64 {
        match self {
            Self::Srgb => channel,
            Self::Linear if channel <= 0.04045 => channel / 12.92,
            Self::Linear => ((channel + 0.055) / 1.055).powf(2.4),
        }
    }

    /// A file's channel as it is in memory.
    pub(crate) fn to_memory(self, channel: f64) -> f64 {
        match self {
            Self::Srgb => channel,
            Self::Linear if channel <= 0.003_130_8 => channel * 12.92,
            Self::Linear => 1.055 * channel.powf(2.4f64.recip()) - 0.055,
        }
    }
}

impl FromStr for ColourSpace {
    type Err = FileError;

    /// Takes `srgb` or `linear`, in any letter case.
    fn from_str(name: &str) -> Result<Self, FileError> {
        let named = Self::ALL.iter().find(|space| space.name().eq_ignore_ascii_case(name));
        named.copied().ok_or_else(|| {
            let name = quoted(name);
            FileError::unsupported(format!("{name} is not a colour space; use srgb or linear"))
        })
    }
}

impl fmt::Display for ColourSpace {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name())
    }
}
