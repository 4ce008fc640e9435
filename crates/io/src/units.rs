//! The unit of length.

use std::fmt;
use std::str::FromStr;

use crate::error::FileError;
use crate::text;

/// What a length of 1 in the model stands for.
///
/// STEP, IGES, DXF and 3MF state it and keep the numbers; glTF is scaled to metres.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Units {
    /// `um`
    Micrometres,
    /// `mm`
    #[default]
    Millimetres,
    /// `cm`
    Centimetres,
    /// `m`
    Metres,
    /// `in`
    Inches,
    /// `ft`
    Feet,
}

/// Each unit's size in millimetres, and its names, the symbol first.
const TABLE: [(Units, f64, &[&str]); 6] = [
    (Units::Micrometres, 0.001, &["um", "µm", "micrometre", "micrometer", "micron"]),
    (Units::Millimetres, 1.0, &["mm", "millimetre", "millimeter"]),
    (Units::Centimetres, 10.0, &["cm", "centimetre", "centimeter"]),
    (Units::Metres, 1000.0, &["m", "metre", "meter"]),
    (Units::Inches, 25.4, &["in", "inch", "inches"]),
    (Units::Feet, 304.8, &["ft", "foot", "feet"]),
];

impl Units {
    pub(crate) fn millimetres(self) -> f64 {
        TABLE[self as usize].1
    }

    /// The symbol of the unit that is so many millimetres long, or else that length.
    pub(crate) fn name_of(millimetres: f64) -> String {
        /// Files round a unit's size to about this share of it.
        const ROUNDED: f64 = 1e-6;
        let row = TABLE.iter().find(|row| (millimetres / row.1 - 1.0).abs() < ROUNDED);
        row.map_or_else(|| format!("{} mm", millimetres as f32), |row| row.0.to_string())
    }
}

impl FromStr for Units {
    type Err = FileError;

    /// Takes a symbol such as `mm`, or a name such as `metres` or `inch`, in any letter case.
    fn from_str(word: &str) -> Result<Self, FileError> {
        let lower = word.to_lowercase();
        let singular = lower.strip_suffix('s').filter(|stem| stem.len() > 3).unwrap_or(&lower);
        let row = TABLE.iter().find(|row| row.2.contains(&&*lower) || row.2.contains(&singular));
        row.map(|row| row.0).ok_or_else(|| {
            let (word, known) = (text::quoted(word), TABLE.map(|row| row.2[0]).join(", "));
            FileError::unsupported(format!("{word} is not a known unit; use one of {known}"))
        })
    }
}

impl fmt::Display for Units {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(TABLE[*self as usize].2[0])
    }
}
