//! Finds a table's first row, its separator, and the columns that hold the coordinates.

use nalgebra::Point3;

use super::fields::{content, is_failed_formula, is_punctuation, number, split, starts_as_number};
use crate::error::{FileError, Result, Warnings, malformed};
use crate::text::{Piece, quoted};

/// In order of preference.
const SEPARATORS: &[u8] = b";\t, ";
/// What a spreadsheet calls a row that sums up the others.
const SUMMARIES: [&str; 3] = ["total", "sum", "average"];

/// What the first row and the header above it say of all rows.
pub(super) struct Layout {
    separator: u8,
    /// The number of fields, counting the empty ones of `indent`.
    width: usize,
    /// The number of empty columns on the left.
    indent: usize,
    /// Those of x, y and perhaps z, counted from 0.
    pub columns: Vec<usize>,
    /// Whether the caller chose the columns, so that the others may be ragged.
    chosen: bool,
}

impl Layout {
    /// Also returns the text from the first row on. `chosen` counts from 1, and may be empty.
    pub fn find<'a>(
        text: &'a str,
        chosen: &[usize],
        warnings: &mut Warnings,
    ) -> Result<(Self, Piece<'a>)> {
        let (mut headings, mut fields, mut start) = (Vec::new(), Vec::new(), 0);
        let (mut above, mut header) = ("", "");
        for (line, whole) in (1..).zip(text.split_inclusive('\n')) {
            let row = content(whole).filter(|row| !has_missing_value(row, line, warnings));
            for &separator in SEPARATORS {
                let Some(row) = row else { break };
                split(row, separator, &mut fields);
                let names = names(header, separator);
                let layout = Self::new(separator, &fields, &names, chosen);
                if layout.point(&fields).is_ok() {
                    let above = if header.is_empty() { above } else { header };
                    let checked = layout.check_columns(&fields, above, warnings);
                    checked.map_err(|error| error.at_line(line))?;
                    layout.check_headings(&headings, warnings)?;
                    return Ok((layout, Piece { text: &text[start..], first_line: line }));
                }
            }
            headings.extend(row.map(|row| (line, row)));
            start += whole.len();
            // A header may be a comment.
            let words = whole.trim_start_matches(['#', ' ']).trim_end();
            above = if words.is_empty() { above } else { words };
            if is_header(words) {
                header = words;
            }
        }
        match chosen {
            [] => malformed!(
                "no row is two or three numbers; if there are other columns, choose with --columns"
            ),
            _ => malformed!("no row has numbers in the columns {chosen:?}"),
        }
    }

    fn new(separator: u8, fields: &[&str], names: &[&str], chosen: &[usize]) -> Self {
        let width = fields.len();
        let indent = fields.iter().take_while(|field| field.is_empty()).count();
        let named = |axis| {
            let mut found = (0..names.len()).filter(|&i| axis_of(names[i]) == Some(axis));
            found.next().filter(|_| found.next().is_none() && names.len() == width)
        };
        let columns = match (named(b'x'), named(b'y'), named(b'z')) {
            _ if !chosen.is_empty() => chosen.iter().map(|column| column - 1).collect(),
            (Some(x), Some(y), Some(z)) => vec![x, y, z],
            // A third column of numbers may be z under another name.
            (Some(x), Some(y), None) if width == x.max(y) + 2 && width == indent + 3 => {
                [x, y].into_iter().chain(number(fields[width - 1]).map(|_| width - 1)).collect()
            }
            (Some(x), Some(y), None) => vec![x, y],
            _ => (indent..width.clamp(indent + 2, indent + 3)).collect(),
        };
        Self { separator, width, indent, columns, chosen: !chosen.is_empty() }
    }

    pub fn may_be_airfoil(&self) -> bool {
        self.separator.is_ascii_whitespace() && self.width == self.indent + 2
    }

    /// Splits a row into `fields`, and reads its point.
    pub fn read_row<'a>(&self, row: &'a str, fields: &mut Vec<&'a str>) -> Result<Point3<f64>> {
        split(row, self.separator, fields);
        self.checked_point(fields).or_else(|error| {
            // Tabs and spaces are often mixed, and rows indented unevenly.
            fields.clear();
            fields.resize(self.indent, "");
            fields.extend(row.split_whitespace());
            match self.separator == b'\t' && fields.len() == self.width {
                true => self.point(fields).map_err(|_| error),
                false => Err(error),
            }
        })
    }

    fn checked_point(&self, fields: &[&str]) -> Result<Point3<f64>> {
        let point = self.point(fields)?;
        let is_summary = |field: &&&str| SUMMARIES.iter().any(|s| field.eq_ignore_ascii_case(s));
        if let Some(label) = fields.iter().find(is_summary) {
            malformed!("the row is labelled {}, so is hardly a point; remove it", quoted(label));
        }
        // Between spaces, a field too many or too few shifts the others.
        if fields.len() != self.width && (!self.chosen || self.separator == b' ') {
            malformed!("the row has {} columns, but the first has {}", fields.len(), self.width);
        }
        if !self.chosen && fields[..self.indent].iter().any(|field| !field.is_empty()) {
            malformed!("the row has a value in a column where the first row has none");
        }
        Ok(point)
    }

    fn point(&self, fields: &[&str]) -> Result<Point3<f64>> {
        let mut point = Point3::origin();
        for (axis, &column) in self.columns.iter().enumerate() {
            let Some(field) = fields.get(column) else {
                malformed!("the row has no column {}", column + 1)
            };
            point[axis] = number(field)?;
        }
        Ok(point)
    }

    /// Refuses to guess among many columns, and says what was guessed among few.
    fn check_columns(&self, first: &[&str], header: &str, warnings: &mut Warnings) -> Result<()> {
        const LISTED: usize = 20;
        if self.chosen {
            return Ok(());
        }
        let names = names(header, self.separator);
        // R leaves the column of row numbers without a name.
        let unnamed_column = is_header(header) && names.len() == 2 && self.width == 3;
        if self.width - self.indent > 3 || unnamed_column {
            let names = if names.len() == self.width { &names } else { first };
            let list = (1..=LISTED).zip(names).map(|(i, name)| format!("{i} {}", quoted(name)));
            malformed!(
                "there are {} columns ({}){}; choose two or three, as in --columns 1,2",
                self.width,
                list.collect::<Vec<_>>().join(", "),
                if unnamed_column { " but 2 names" } else { "" }
            );
        }
        if is_header(header) && names.len() == self.width {
            for (column, name) in names.iter().enumerate().skip(self.indent) {
                let (place, shown) = (column + 1, quoted(name));
                if !self.columns.contains(&column) {
                    warnings.add(format!("passed over column {place}, {shown}"));
                } else if self.columns.get(2) == Some(&column) && axis_of(name) != Some(b'z') {
                    warnings.add(format!("took column {place}, {shown}, for z"));
                }
            }
        }
        Ok(())
    }

    /// A damaged first row must not pass for a heading.
    fn check_headings(&self, headings: &[(usize, &str)], warnings: &mut Warnings) -> Result<()> {
        let (mut fields, spaced) = (Vec::new(), self.separator == b' ');
        for &(line, heading) in headings {
            split(heading, self.separator, &mut fields);
            let used = || self.columns.iter().filter_map(|&column| fields.get(column));
            let is_failed = |field: &str| {
                field.parse::<f64>().is_ok_and(|value| !value.is_finite())
                    || is_failed_formula(field)
                    || field.contains("1.#")
            };
            // A title such as `NACA 2412` also looks like a row of two words.
            let is_value = |field: &&str| number(field).is_ok() && (!spaced || field.contains('.'));
            let is_row = fields.len() == self.width && used().any(is_value);
            let lacks_an_end = fields.len() > 1 && fields.iter().all(|f| number(f).is_ok());
            let has_failed = fields.len() == self.width && used().any(|field| is_failed(field));
            if has_failed || (!spaced && (is_row || lacks_an_end)) {
                self.point(&fields).map_err(|error| error.at_line(line))?;
            }
            if heading.matches('"').count() % 2 == 1 {
                let (unquoted, mut fields) = (heading.replace('"', ""), Vec::new());
                split(&unquoted, self.separator, &mut fields);
                if self.point(&fields).is_ok() {
                    let message = "a quote is not closed on its line";
                    return Err(FileError::malformed(message).at_line(line));
                }
            }
            if is_row || starts_as_number(heading) {
                warnings.add(format!("line {line}: took {} for a heading", quoted(heading)));
            }
        }
        Ok(())
    }
}

/// Airfoil tables put dots where a side has no point. The row is left out, with a warning.
pub(super) fn has_missing_value(row: &str, line: usize, warnings: &mut Warnings) -> bool {
    let missing = row.ends_with("...") && starts_as_number(row);
    if missing {
        warnings.add(format!("line {line}: left out a row with a missing value"));
    }
    missing
}

/// The axis in a name such as `X`, `x_m`, `x/c` or `x (mm)`.
fn axis_of(name: &str) -> Option<u8> {
    let rest = name.strip_prefix(['x', 'y', 'z', 'X', 'Y', 'Z'])?;
    (!rest.starts_with(char::is_alphabetic)).then(|| name.as_bytes()[0].to_ascii_lowercase())
}

/// Whether a line names both x and y, and is short enough to be a header.
fn is_header(line: &str) -> bool {
    const LONGEST: usize = 1000;
    let has = |axis| line.split(is_punctuation).any(|word| axis_of(word) == Some(axis));
    line.len() <= LONGEST && has(b'x') && has(b'y')
}

fn names(header: &str, separator: u8) -> Vec<&str> {
    let mut names = Vec::new();
    split(header, separator, &mut names);
    // Units in brackets belong to the name before them.
    names.retain(|name| separator != b' ' || !name.starts_with(['(', '[']));
    names
}
