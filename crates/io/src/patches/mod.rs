//! Bézier patch lists, in their four dialects. The first three begin with the number of patches.
//!
//! - `.bpt`: each patch has a line with its two degrees (in some files, its points per side),
//!   then its points.
//! - `.bez`: sixteen points for each patch, and no line between.
//! - Newell's: a line of sixteen indices for each patch, the number of points, then the points.
//! - `BEZ`, the numbers of points and of patches, the points, then sixteen indices for each patch.

mod free_layout;
mod nets;

use std::ops::Range;

use rayon::prelude::*;

use self::nets::{BICUBIC_POINTS, Line, Net};
use crate::error::{FileError, Result, Warnings};
use crate::parsed::{Parsed, SurfacePart};
use crate::read_options::ReadOptions;
use crate::text::{self, Piece, Words, count, number};

/// The values of a piece of the file.
#[derive(Default)]
struct Values {
    values: Vec<f64>,
    /// Each line's number, and where its values lie.
    lines: Vec<(usize, Range<usize>)>,
}

/// A table of points too may begin with a count, but of its rows.
pub(crate) fn resembles(text: &str) -> bool {
    if after_keyword(text).is_some() {
        return true;
    }
    let mut lines = text::lines(text).map(|(_, line)| line);
    let (Some(Ok(claimed)), Some(second)) = (lines.next().map(count), lines.next()) else {
        return false;
    };
    fields(second).all(|field| number(field).is_ok())
        && match fields(second).count() {
            2 => lines.next().is_some_and(|third| fields(third).count() > 2),
            BICUBIC_POINTS => true,
            fields => fields.is_multiple_of(3) && (claimed != 1 + lines.count() || claimed == 1),
        }
}

pub(crate) fn parse(text: &str, options: &ReadOptions, parsed: &mut Parsed) -> Result<()> {
    let text = without_notes(text, &mut parsed.warnings);
    let indexed = after_keyword(text);
    let pieces = indexed.unwrap_or(Piece { text, first_line: 1 }).split(|_| true);
    let pieces = text::parse_pieces(&pieces, &options.progress, |_, piece| Values::parse(piece))?;
    let lines = || pieces.iter().flat_map(Values::lines);
    let (claimed, nets) = match indexed {
        Some(_) => nets::points_first(lines(), options)?,
        None => nets::counted(lines(), options).or_else(|error| {
            let values: Vec<f64> = pieces.iter().flat_map(|piece| &piece.values).copied().collect();
            let rows = free_layout::rows(&values).ok_or(error)?;
            if lines().nth(1).is_some() {
                parsed.warnings.add("the lines are irregular, so the numbers were read in order");
            }
            // A row is said to be on the line of its first value.
            let mut places = lines().flat_map(|(line, values)| values.iter().map(move |_| line));
            let placed = rows
                .into_iter()
                .map(|row| (places.by_ref().take(row.len()).min().unwrap_or(1), row));
            nets::counted(placed, options)
        })?,
    };
    drop(pieces);
    if nets.is_empty() {
        return Err(FileError::malformed("the file ends before its first patch").at_line(1));
    }
    if nets.len() != claimed {
        let found = nets.len();
        parsed.warnings.add(format!("the file claims {claimed} patches but holds {found}"));
    }
    let faces: Vec<_> = nets.into_par_iter().map(Net::into_face).collect();
    let faces = faces.into_iter().collect::<Result<_>>()?;
    parsed.surfaces.push(SurfacePart { faces, ..SurfacePart::default() });
    Ok(())
}

/// What follows `BEZ`, if the text begins so.
fn after_keyword(text: &str) -> Option<Piece<'_>> {
    let (first_line, _) = text::lines(text).next()?;
    let start = text.split_inclusive('\n').take(first_line - 1).map(str::len).sum();
    let mut words = Words(&text[start..]);
    let is_keyword = words.next()?.eq_ignore_ascii_case("bez");
    is_keyword.then_some(Piece { text: words.0, first_line })
}

/// The text without any last lines that begin with a word.
fn without_notes<'a>(mut text: &'a str, warnings: &mut Warnings) -> &'a str {
    let is_note = |line: &str| {
        Words(line)
            .next()
            .is_some_and(|word| word.starts_with(char::is_alphabetic) && !text::is_not_finite(word))
    };
    let mut note = None;
    while let Some((before, last)) = text.trim_end().rsplit_once('\n')
        && is_note(last)
    {
        (text, note) = (before, Some(last));
    }
    if let Some(note) = note {
        warnings.add(text::trailing_words(text.matches('\n').count() + 2, note));
    }
    text
}

impl Values {
    fn parse(piece: Piece) -> Result<Self> {
        let mut parsed = Self::default();
        for (line, text) in piece.lines() {
            let start = parsed.values.len();
            for field in fields(text) {
                parsed.values.push(number(field).map_err(|error| error.at_line(line))?);
            }
            parsed.lines.push((line, start..parsed.values.len()));
        }
        Ok(parsed)
    }

    fn lines(&self) -> impl Iterator<Item = Line<'_>> {
        self.lines.iter().map(|(line, range)| (*line, &self.values[range.clone()]))
    }
}

/// Commas part fields only where they cannot be decimal commas: `1,2,3` and `1, 2, 3`.
fn fields(line: &str) -> impl Iterator<Item = &str> {
    let spaced = text::Words(line).nth(1).is_some();
    let words = text::Words(line).flat_map(move |word| word.split(move |c| c == ',' && !spaced));
    words.map(|word| word.trim_matches(',')).filter(|word| !word.is_empty())
}
