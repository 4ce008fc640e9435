//! The layout of an IGES file: sections of numbered lines, each 80 columns wide.

use std::fmt::Display;
use std::io::Write;

use crate::error::{FileError, Result};
use crate::print::{Real, Sink};
use crate::units::Units;

/// The columns that hold data; in the parameter section the last 8 of them point to the entity.
const COLUMNS: usize = 72;
const PARAMETER_COLUMNS: usize = 64;
/// A line's number has 7 columns.
const MOST_LINES: usize = 9_999_999;

/// The first line of an entity in the directory, by which others refer to it.
pub(super) type Pointer = usize;

/// How an entity is used: the digits of its status number.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Independent = 0,
    Definition = 200,
    /// It exists only as a piece of another.
    Piece = 10000,
    /// A piece that lies in a surface's parameter plane.
    Pcurve = 10500,
    /// It belongs to a group.
    Member = 20000,
}

/// An entity's line in the directory.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub kind: usize,
    pub form: i64,
    pub role: Role,
    pub colour: Option<Pointer>,
}

impl Entry {
    pub fn new(kind: usize, role: Role) -> Self {
        Self { kind, form: 0, role, colour: None }
    }
}

/// A list of parameters.
#[derive(Default)]
pub(super) struct Record(Vec<String>);

impl Record {
    pub fn with(mut self, values: impl IntoIterator<Item: Display>) -> Self {
        self.0.extend(values.into_iter().map(|value| value.to_string()));
        self
    }

    pub fn reals<'a>(self, values: impl IntoIterator<Item = &'a f64>) -> Self {
        self.with(values.into_iter().copied().map(Real))
    }

    /// IGES is printable ASCII, so any other unit of UTF-16 is spelt out, as in `\U+00E9`.
    pub fn text(self, text: &str) -> Self {
        let spell = |unit: u16| match char::from_u32(unit.into()) {
            Some(c @ ' '..='~') => c.to_string(),
            _ => format!(r"\U+{unit:04X}"),
        };
        let text: String = text.replace(r"\U+", r"\U+005CU+").encode_utf16().map(spell).collect();
        self.with([format!("{}H{text}", text.len())])
    }

    /// Lines of at most `width` characters. Only a string longer than that is broken.
    fn lines(&self, width: usize) -> Vec<String> {
        let (mut lines, mut line) = (Vec::new(), String::new());
        for (i, value) in self.0.iter().enumerate() {
            if line.len() + value.len() >= width && !line.is_empty() {
                lines.push(std::mem::take(&mut line));
            }
            line.push_str(value);
            line.push(if i + 1 == self.0.len() { ';' } else { ',' });
            while line.len() > width {
                lines.push(line.drain(..width).collect());
            }
        }
        lines.push(line);
        lines
    }
}

struct Section {
    letter: char,
    lines: usize,
    text: Vec<u8>,
}

impl Section {
    fn new(letter: char) -> Self {
        Self { letter, lines: 0, text: Vec::new() }
    }

    fn line(&mut self, data: &str) -> Result<()> {
        self.lines += 1;
        if self.lines > MOST_LINES {
            return Err(FileError::unsupported("the model is too large for IGES; use .step"));
        }
        Ok(writeln!(self.text, "{data:COLUMNS$}{}{:7}", self.letter, self.lines)?)
    }
}

/// A file whose entities are being added.
pub(super) struct File {
    directory: Section,
    parameters: Section,
}

impl File {
    pub fn new() -> Self {
        Self { directory: Section::new('D'), parameters: Section::new('P') }
    }

    pub fn add(&mut self, entry: Entry, mut record: Record) -> Result<Pointer> {
        let Entry { kind, form, role, colour } = entry;
        let (pointer, first) = (self.directory.lines + 1, self.parameters.lines + 1);
        record.0.insert(0, kind.to_string());
        let lines = record.lines(PARAMETER_COLUMNS);
        for line in &lines {
            self.parameters.line(&format!("{line:PARAMETER_COLUMNS$}{pointer:8}"))?;
        }
        let (zero, status, count) = (format!("{:8}", 0), role as usize, lines.len());
        let colour = colour.map_or(0, |colour| -(colour as isize));
        self.directory.line(&format!("{kind:8}{first:8}{}{status:08}", zero.repeat(6)))?;
        self.directory
            .line(&format!("{kind:8}{zero}{colour:8}{count:8}{form:8}{:24}{zero}", ""))?;
        Ok(pointer)
    }

    /// `resolution` is the shortest length that matters, and `reach` the largest coordinate.
    pub fn write(self, out: &mut Sink, units: Units, resolution: f64, reach: f64) -> Result<()> {
        /// Fixed, so that a model always gives the same bytes.
        const DATE: &str = "19700101.000000";
        /// The bits of an integer, then the largest power of ten and the digits of `f32` and `f64`.
        const NUMBERS: [usize; 5] = [32, 38, 6, 308, 15];
        const VERSION_5_3: usize = 11;
        let (flag, unit) = match units {
            Units::Inches => (1, "IN"),
            Units::Millimetres => (2, "MM"),
            Units::Feet => (4, "FT"),
            Units::Metres => (6, "M"),
            Units::Micrometres => (9, "UM"),
            Units::Centimetres => (10, "CM"),
        };
        let names = [",", ";", "model", "model.igs", "Batten", "Batten"];
        let record = names.into_iter().fold(Record::default(), Record::text);
        let record = record.with(NUMBERS).text("model").reals(&[1.0]).with([flag]).text(unit);
        let record = record.with([1]).reals(&[1.0]).text(DATE).reals(&[resolution, reach]);
        let record = record.with(["", ""]).with([VERSION_5_3, 0]).text(DATE);

        let [mut start, mut global, mut end] = ['S', 'G', 'T'].map(Section::new);
        start.line("Batten")?;
        record.lines(COLUMNS).iter().try_for_each(|line| global.line(line))?;
        let sections = [start, global, self.directory, self.parameters];
        let counts = sections.each_ref().map(|s| format!("{}{:7}", s.letter, s.lines));
        end.line(&counts.concat())?;
        Ok(sections.iter().chain([&end]).try_for_each(|section| out.write_all(&section.text))?)
    }
}
