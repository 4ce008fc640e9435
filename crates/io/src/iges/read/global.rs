//! The global section: how parameters are parted, and what lengths mean.

use super::entity::Words;
use crate::cad::Notes;
use crate::error::{Result, malformed};
use crate::text;

/// The standard's flag for each unit, its names, and its size in millimetres.
const UNITS: [(usize, &[&str], f64); 10] = [
    (1, &["IN", "INCH"], 25.4),
    (2, &["MM"], 1.0),
    (4, &["FT"], 304.8),
    (5, &["MI"], 1_609_344.0),
    (6, &["M"], 1000.0),
    (7, &["KM"], 1e6),
    (8, &["MIL"], 0.0254),
    (9, &["UM"], 0.001),
    (10, &["CM"], 10.0),
    (11, &["UIN"], 0.000_025_4),
];

pub(super) struct Global {
    /// What parts two parameters, and what ends the last.
    pub delimiters: [char; 2],
    /// The size of the file's unit.
    pub millimetres: f64,
}

impl Global {
    pub fn read(section: &str, notes: &mut Notes) -> Result<Self> {
        let stated = |text: &str| text.trim_start().strip_prefix("1H")?.chars().next();
        let between = stated(section).unwrap_or(',');
        let mut words = Words::new(section, [between, '\n']);
        words.next();
        let end = stated(words.rest()).unwrap_or(';');
        let words: Vec<_> = Words::new(section, [between, end]).collect();
        // The standard numbers them from 1.
        let word = |number: usize| words.get(number - 1).map_or("", |word| word.trim());
        let number = |number: usize| text::number(word(number)).ok();

        let by_flag = UNITS.iter().find(|unit| number(14) == Some(unit.0 as f64));
        let name = word(15).to_ascii_uppercase();
        let millimetres = match by_flag.or(UNITS.iter().find(|unit| unit.1.contains(&&*name))) {
            Some(unit) => unit.2,
            None if word(14).is_empty() && name.is_empty() => {
                notes.warn("the file states no unit of length; it is taken to be the inch");
                UNITS[0].2
            }
            None => {
                malformed!("the unit {} is unknown", text::quoted(&format!("{} {name}", word(14))))
            }
        };
        if let Some(scale) = number(13).filter(|&scale| scale > 0.0 && scale != 1.0) {
            notes.warn(format!(
                "the file says that it is drawn to a scale of {scale}; it is read as drawn"
            ));
        }
        Ok(Self { delimiters: [between, end], millimetres })
    }
}
