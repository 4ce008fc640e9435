//! Finds a table's first row, its separator, and the columns that hold the coordinates.

use nalgebra::Point3;

use super::fields::{content, is_failed_value, number, split, starts_as_number};
use super::header::{Header, names, names_axes};
use super::remarks::{has_missing_value, numbers_a_label};
use crate::error::{Cause, FileError, Result, Warnings, malformed};
use crate::text::{Piece, quoted};

/// In order of preference.
pub(super) const SEPARATORS: &[u8] = b";\t, ";
/// What a spreadsheet calls a row that sums up the others.
const SUMMARIES: [&str; 3] = ["total", "sum", "average"];

/// What the first row and the header above it say of all rows.
pub(super) struct Layout {
    pub separator: u8,
    /// The number of fields, counting the empty ones of `indent`.
    pub width: usize,
    /// The number of empty columns on the left.
    indent: usize,
    /// Those of x, y and perhaps z, counted from 0.
    pub columns: Vec<usize>,
    /// Whether the caller chose the columns, so that the others may be ragged.
    chosen: bool,
    /// Whether the header names the coordinates, so that a row may end after them.
    named: bool,
    /// Whether the first column holds names, so that `#12` there is one of them.
    pub has_labels: bool,
}

impl Layout {
    /// Also returns the text from the first row on. `chosen` counts from 1, and may be empty.
    pub fn find<'a>(
        text: &'a str,
        chosen: &[usize],
        warnings: &mut Warnings,
    ) -> Result<(Self, Piece<'a>)> {
        let (mut headings, mut fields, mut start) = (Vec::new(), Vec::new(), 0);
        let (mut above, mut header) = ("", None);
        for (line, whole) in (1..).zip(text.split_inclusive('\n')) {
            let row = content(whole).filter(|row| !has_missing_value(row, line, warnings));
            let labelled = numbers_a_label(whole).then(|| whole.trim_end());
            for (reading, separator) in row
                .into_iter()
                .chain(labelled)
                .flat_map(|reading| SEPARATORS.iter().map(move |&separator| (reading, separator)))
            {
                split(reading, separator, &mut fields);
                let above = header.unwrap_or(above);
                let header = Header::new(above, separator, &fields);
                let (layout, is_doubtful) = Self::new(separator, &fields, &header, chosen);
                let is_comment = row.is_none() && !layout.has_labels;
                if is_comment || layout.point(&fields).is_err() {
                    continue;
                }
                if chosen.is_empty() {
                    let checked = layout.check_columns(&fields, above, is_doubtful);
                    checked.map_err(|error| error.at_line(line))?;
                    header.report(&layout.columns, layout.indent, warnings);
                }
                layout.check_headings(&headings, warnings)?;
                for (line, text) in (1..).zip(text[..start].lines()) {
                    layout.check_comment(line, text, warnings);
                }
                return Ok((layout, Piece { text: &text[start..], first_line: line }));
            }
            headings.extend(row.map(|row| (line, row)));
            start += whole.len();
            // A header may be a comment.
            let words = whole.trim_start_matches(['#', ' ']).trim_end();
            above = if words.is_empty() { above } else { words };
            header = Some(words).filter(|words| names_axes(words)).or(header);
        }
        match chosen {
            [] => Err(Cause::Columns(
                "no row is two or three numbers; if there are other columns, choose among them"
                    .into(),
            )
            .into()),
            _ => malformed!("no row has numbers in the columns {chosen:?}"),
        }
    }

    /// Also says whether the choice of columns is only a guess.
    fn new(separator: u8, first: &[&str], header: &Header, chosen: &[usize]) -> (Self, bool) {
        let indent = first.iter().take_while(|field| field.is_empty()).count();
        let (columns, is_doubtful) = match chosen {
            [] => header.coordinates(first, indent),
            _ => (chosen.iter().map(|column| column - 1).collect(), false),
        };
        let (width, named) = (first.len().max(header.0.len()), header.names_x_and_y());
        // Between spaces, `#1 2 3` numbers the columns.
        let has_labels = first.first().is_some_and(|field| number(field).is_err())
            && (named || separator != b' ');
        let chosen = !chosen.is_empty();
        (Self { separator, width, indent, columns, chosen, named, has_labels }, is_doubtful)
    }

    /// Those of a row's fields that should be coordinates.
    pub fn coordinates<'a>(&self, fields: &[&'a str]) -> impl Iterator<Item = &'a str> {
        self.columns.iter().filter_map(|&column| fields.get(column).copied())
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
        if let Some(label) = fields.iter().find(|field| is_summary(field)) {
            malformed!("the row is labelled {}, so is hardly a point; remove it", quoted(label));
        }
        // Between spaces, a field too many or too few shifts the others.
        let may_be_ragged = self.chosen || (self.named && fields.len() < self.width);
        if fields.len() != self.width && (!may_be_ragged || self.separator == b' ') {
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

    /// Refuses to guess among many columns.
    fn check_columns(&self, first: &[&str], header: &str, is_doubtful: bool) -> Result<()> {
        const LISTED: usize = 20;
        let names = names(header, self.separator);
        // R leaves the column of row numbers without a name.
        let unnamed_column = names_axes(header) && names.len() == 2 && self.width == 3;
        if !is_doubtful && !unnamed_column {
            return Ok(());
        }
        let names = if names.len() == self.width { &names } else { first };
        let list = (1..=LISTED).zip(names).map(|(i, name)| format!("{i} {}", quoted(name)));
        let (width, list) = (self.width, list.collect::<Vec<_>>().join(", "));
        let but = if unnamed_column { " but 2 names" } else { "" };
        Err(Cause::Columns(format!("there are {width} columns ({list}){but}; choose two or three"))
            .into())
    }

    /// A damaged first row must not pass for a heading.
    fn check_headings(&self, headings: &[(usize, &str)], warnings: &mut Warnings) -> Result<()> {
        let (mut fields, spaced) = (Vec::new(), self.separator == b' ');
        for &(line, heading) in headings {
            split(heading, self.separator, &mut fields);
            let used = || self.coordinates(&fields);
            // A title such as `NACA 2412` also looks like a row of two words.
            let is_value = |field: &str| number(field).is_ok() && (!spaced || field.contains('.'));
            let is_row = fields.len() == self.width && used().any(is_value);
            let lacks_an_end = fields.len() > 1 && fields.iter().all(|f| number(f).is_ok());
            let has_failed = fields.len() == self.width && used().any(is_failed_value);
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

pub(super) fn is_summary(field: &str) -> bool {
    SUMMARIES.iter().any(|summary| field.eq_ignore_ascii_case(summary))
}
