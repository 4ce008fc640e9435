//! What the names above a table's columns say.

use super::fields::{is_punctuation, number, split};
use crate::error::Warnings;
use crate::text::quoted;

const AXES: [&str; 3] = ["x", "y", "z"];
/// What surveyors call the axes.
const SURVEY_AXES: [&str; 3] = ["easting", "northing", "elevation"];
/// What a column that only tells the rows apart is called.
const LABELS: &str = "id idx index label name no nr num number point pt row";

/// A name for each column, or none at all.
pub(super) struct Header<'a>(pub Vec<&'a str>);

impl<'a> Header<'a> {
    /// Takes `line` for the header of a table whose first row has these fields, if it can be.
    pub fn new(line: &'a str, separator: u8, first: &[&str]) -> Self {
        let mut header = Self(names(line, separator));
        // A last column for z that was left empty does not unsay the other names.
        if separator != b' ' && header.column(2).is_some_and(|z| z >= first.len()) {
            header.0.truncate(first.len());
        }
        let fits = match header.0.get(first.len()..) {
            // The last columns of a row may be empty.
            Some(more @ [_, ..]) => {
                separator != b' '
                    && header.names_x_and_y()
                    && more.iter().all(|n| axis(n).is_none())
            }
            // Between spaces, the words of a title look like names.
            Some([]) => {
                names_axes(line)
                    || (separator != b' ' && header.0.iter().all(|n| number(n).is_err()))
            }
            None => false,
        };
        if fits { header } else { Self(Vec::new()) }
    }

    /// The one column that is named for an axis.
    fn column(&self, wanted: usize) -> Option<usize> {
        let only = |axis: fn(&str) -> Option<usize>| {
            let mut found = (0..self.0.len()).filter(|&i| axis(self.0[i]) == Some(wanted));
            found.next().filter(|_| found.next().is_none())
        };
        only(plain_axis).or_else(|| only(axis))
    }

    pub fn names_x_and_y(&self) -> bool {
        self.column(0).and(self.column(1)).is_some()
    }

    /// The columns of x, y and perhaps z, and whether too many others could as well be meant.
    pub fn coordinates(&self, first: &[&str], indent: usize) -> (Vec<usize>, bool) {
        let width = first.len() - indent;
        let is_label = |i: usize| width > 2 && self.0.get(i).is_some_and(|name| is_label(name));
        let mut candidates: Vec<_> = (indent..first.len()).filter(|&i| !is_label(i)).collect();
        match [0, 1, 2].map(|axis| self.column(axis)) {
            [Some(x), Some(y), Some(z)] => (vec![x, y, z], false),
            [Some(x), Some(y), None] => {
                candidates.retain(|&i| i != x && i != y && number(first[i]).is_ok());
                match candidates[..] {
                    // A third column of numbers may be z under another name.
                    [z] if z == x.max(y) + 1 && width == 3 => (vec![x, y, z], false),
                    _ => (vec![x, y], width > 3 && !candidates.is_empty()),
                }
            }
            _ if candidates.len() < 2 => (vec![indent, indent + 1], false),
            _ => (candidates.iter().copied().take(3).collect(), candidates.len() > 3),
        }
    }

    /// Says which columns were passed over, and which were taken for an axis that they do not name.
    pub fn report(&self, columns: &[usize], indent: usize, warnings: &mut Warnings) {
        // Two columns can only be a plane curve, unless their names say otherwise.
        if self.0.len() == indent + 2 && self.0.iter().all(|name| axis(name).is_none()) {
            return;
        }
        for (column, name) in self.0.iter().enumerate().skip(indent) {
            let (place, shown) = (column + 1, quoted(name));
            match columns.iter().position(|&taken| taken == column) {
                None => warnings.add(format!("passed over column {place}, {shown}")),
                Some(axis) if plain_axis(name) == Some(axis) => {}
                Some(axis) => {
                    warnings.add(format!("took column {place}, {shown}, for {}", AXES[axis]))
                }
            }
        }
    }
}

/// Whether a line names two axes, and is short enough to be a header.
pub(super) fn names_axes(line: &str) -> bool {
    const LONGEST: usize = 1000;
    let has = |wanted: &usize| line.split(is_punctuation).any(|word| axis(word) == Some(*wanted));
    line.len() <= LONGEST && (0..AXES.len()).filter(has).count() >= 2
}

pub(super) fn names(line: &str, separator: u8) -> Vec<&str> {
    let mut names = Vec::new();
    split(line, separator, &mut names);
    // Units in brackets belong to the name before them.
    names.retain(|name| separator != b' ' || !name.starts_with(['(', '[']));
    names
}

fn words(name: &str) -> impl Iterator<Item = &str> {
    name.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty())
}

/// The axis with which a name such as `X`, `x_m`, `x/c` or `x (mm)` begins.
fn plain_axis(name: &str) -> Option<usize> {
    let first = name.split(|c: char| !c.is_alphabetic()).next()?;
    AXES.iter().position(|axis| first.eq_ignore_ascii_case(axis))
}

/// As [`plain_axis`], and also that of a name such as `Position X` or `easting`.
fn axis(name: &str) -> Option<usize> {
    let of_word = |word: &str| {
        let mut known = AXES.iter().chain(&SURVEY_AXES);
        known.position(|axis| word.eq_ignore_ascii_case(axis)).map(|i| i % AXES.len())
    };
    words(name).find_map(of_word)
}

/// Whether a name is as `id`, `Point No.` or `#`. Data frames leave it empty.
fn is_label(name: &str) -> bool {
    let is_known = |word: &str| LABELS.split(' ').any(|label| word.eq_ignore_ascii_case(label));
    words(name).all(is_known)
}
