//! The lines of an IGES file, and the directory that says where each entity's parameters are.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::global::Global;
use crate::cad::{Notes, Reading, most_reread};
use crate::error::{FileError, Limit, Result, malformed};
use crate::read_options::within;
use crate::text;

const LINE_WIDTH: usize = 80;
/// The width of a directory's fields, and of the pointer that ends a line of parameters.
const FIELD_WIDTH: usize = 8;

/// A line without its section's letter and its own number.
#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    /// In the file, counted from 1.
    pub number: usize,
    pub data: &'a str,
}

/// What the directory says of an entity.
pub(super) struct Entry<'a> {
    pub kind: usize,
    pub form: i64,
    pub transform: i64,
    /// A number of the standard's palette, or the negative of a pointer.
    pub colour: i64,
    pub label: &'a str,
    pub is_hidden: bool,
    /// Whether it claims to exist only as a piece of another.
    pub is_dependent: bool,
    /// Whether it claims to be an annotation, or to serve only in constructing or placing.
    pub is_auxiliary: bool,
    /// The line of the file at which its parameters start.
    pub line: usize,
    parameters: Range<usize>,
}

pub(super) struct Directory<'a> {
    pub reading: &'a Reading<'a>,
    pub global: Global,
    pub entries: Vec<Entry<'a>>,
    parameters: Vec<Line<'a>>,
    reread: AtomicUsize,
    most_reread: usize,
}

/// Whether the text begins with a numbered line of the start or the global section.
pub(crate) fn has_signature(head: &str) -> bool {
    lines(head).next().is_some_and(|(_, line)| {
        section_of(line).is_some_and(|(letter, data)| {
            matches!(letter, 'S' | 'G') && line[data.len() + 1..].trim().parse() == Ok(1)
        })
    })
}

/// The lines that are not blank. Some files have no line ends, but records of a fixed width.
fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let is_one_line = !text.trim_end().contains('\n') && text.is_ascii();
    let width = if is_one_line { LINE_WIDTH } else { usize::MAX };
    let records = text.lines().flat_map(move |line| {
        let starts = (0..line.len().max(1)).step_by(width);
        starts.map(move |start| &line[start..line.len().min(start.saturating_add(width))])
    });
    (1..).zip(records).filter(|(_, line)| !line.trim().is_empty())
}

/// The letter is sought from the right, since text before it may have changed its width.
fn section_of(line: &str) -> Option<(char, &str)> {
    let numbered = line.trim_end().trim_end_matches(|c: char| c.is_ascii_digit() || c == ' ');
    let letter = numbered.chars().next_back().filter(char::is_ascii_alphabetic)?;
    let data = &numbered[..numbered.len() - 1];
    (data.len() > LINE_WIDTH - 2 * FIELD_WIDTH).then_some((letter.to_ascii_uppercase(), data))
}

impl<'a> Directory<'a> {
    pub fn index(text: &'a str, reading: &'a Reading<'a>, notes: &mut Notes) -> Result<Self> {
        let (mut global, mut directory, mut parameters) = (Vec::new(), Vec::new(), Vec::new());
        let (mut last, mut has_ended) = (1, false);
        for (number, line) in lines(text) {
            last = number;
            match section_of(line) {
                Some(('S', _)) => {}
                Some(('G', data)) => global.push(Line { number, data }),
                Some(('D', data)) => directory.push(Line { number, data }),
                Some(('P', data)) => parameters.push(Line { number, data }),
                Some(('T', _)) => {
                    has_ended = true;
                    break;
                }
                Some(('B' | 'C', _)) if global.is_empty() => {
                    return Err(FileError::unsupported("binary and compressed IGES are not read"));
                }
                _ if text.trim_end().ends_with(line.trim_end()) && number > 1 => {}
                _ => {
                    let message = "the line does not end in a section's letter and a number";
                    return Err(FileError::malformed(message).at_line(number));
                }
            }
        }
        if !has_ended {
            let message = "the file is cut off: it has no terminate section";
            return Err(FileError::malformed(message).at_line(last));
        }
        let first = global.first().map_or(last, |line| line.number);
        let global: String = global.iter().map(|line| line.data).collect();
        let global = Global::read(&global, notes).map_err(|error| error.at_line(first))?;
        let entry = |pair: &[Line<'a>]| {
            Entry::read(pair, &parameters).map_err(|error| error.at_line(pair[0].number))
        };
        let entries = directory.chunks(2).map(entry).collect::<Result<_>>()?;
        let (reread, most_reread) = (AtomicUsize::new(0), most_reread(text.len()));
        Ok(Self { reading, global, entries, parameters, reread, most_reread })
    }

    /// An entity's parameters as one text.
    pub fn parameters(&self, entry: &Entry) -> Result<String> {
        let lines = &self.parameters[entry.parameters.clone()];
        let reread = self.reread.fetch_add(LINE_WIDTH * lines.len(), Ordering::Relaxed);
        within(Limit::References, reread, self.most_reread)?;
        let data = |line: &Line<'a>| {
            line.data.get(..line.data.len().saturating_sub(FIELD_WIDTH)).unwrap_or(line.data)
        };
        Ok(lines.iter().map(data).collect())
    }
}

impl<'a> Entry<'a> {
    fn read(pair: &[Line<'a>], parameters: &[Line]) -> Result<Self> {
        let [first, second] = pair else { malformed!("a directory entry lacks its second line") };
        let field = |line: &Line<'a>, k: usize| {
            line.data.get(k * FIELD_WIDTH..(k + 1) * FIELD_WIDTH).unwrap_or_default()
        };
        let whole = |text: &str| match text.trim() {
            "" => Ok(0),
            digits => digits.parse::<i64>().or_else(|_| {
                malformed!(
                    "expected a whole number in the directory, found {}",
                    text::quoted(digits)
                )
            }),
        };
        let status = |k: usize| whole(field(first, 8).get(2 * k..2 * k + 2).unwrap_or_default());
        let count = |text: &str| whole(text).map(|value| value.max(0) as usize);
        let (kind, start) = (count(field(first, 0))?, count(field(first, 1))?.saturating_sub(1));
        let end = (start + count(field(second, 3))?.max(1)).min(parameters.len());
        if start >= end && kind != 0 {
            malformed!("an entity's parameters start at line {} of only {end}", start + 1);
        }
        Ok(Self {
            kind,
            form: whole(field(second, 4))?,
            transform: whole(field(first, 6))?,
            colour: whole(field(second, 2))?,
            label: field(second, 7).trim(),
            is_hidden: status(0)? == 1,
            is_dependent: status(1)? % 2 == 1,
            is_auxiliary: matches!(status(2)?, 1 | 4..),
            line: parameters.get(start).unwrap_or(first).number,
            parameters: start.min(end)..end,
        })
    }
}
