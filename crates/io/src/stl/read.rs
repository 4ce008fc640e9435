//! Reads STL. Facet normals are passed over: the winding says the same, and is right more often.

use batten_mesh::Progress;
use rayon::prelude::*;

use super::{FIRST_TRIANGLE, HEADER_BYTES, TRIANGLE_BYTES};
use crate::error::{FileError, Place, Result, Warnings, malformed};
use crate::numbering::{double_key, float_key};
use crate::parsed::Parsed;
use crate::read_options::ReadOptions;
use crate::soup::{Corners, Soup};
use crate::text::{self, Piece, Words, parse_pieces, quoted};

fn claimed_triangles(bytes: &[u8]) -> Option<usize> {
    Some(u32::from_le_bytes(*bytes.get(HEADER_BYTES..)?.first_chunk()?) as usize)
}

fn claimed_length(bytes: &[u8]) -> Option<usize> {
    claimed_triangles(bytes)?.checked_mul(TRIANGLE_BYTES)?.checked_add(FIRST_TRIANGLE)
}

/// Whether the file is exactly as long as a binary STL with its count would be.
pub(crate) fn has_binary_length(bytes: &[u8]) -> bool {
    claimed_triangles(bytes) != Some(0) && claimed_length(bytes) == Some(bytes.len())
}

pub(crate) fn holds_its_triangles(bytes: &[u8]) -> bool {
    claimed_length(bytes).is_some_and(|length| length > FIRST_TRIANGLE && length <= bytes.len())
}

/// Binary files too may begin with `solid`, but their count and first triangles are not text.
pub(crate) fn is_binary(bytes: &[u8]) -> bool {
    let head = text::decode(&bytes[..bytes.len().min(1024)]);
    // Some programs pad the name in a text file with zeros.
    let has_word = |keyword: &&str| Words(&head).any(|word| word.eq_ignore_ascii_case(keyword));
    let has_a_facet = ["facet", "loop", "vertex"].iter().all(has_word);
    has_binary_length(bytes)
        || (head.bytes().any(|byte| byte < b'\t') && !has_a_facet)
        || (bytes.len() == FIRST_TRIANGLE && claimed_triangles(bytes) == Some(0))
}

pub(crate) fn parse(bytes: &[u8], options: &ReadOptions, parsed: &mut Parsed) -> Result<()> {
    let (corners, solids) = if is_binary(bytes) {
        (parse_binary(bytes, parsed)?, Vec::new())
    } else {
        parse_text(&text::decode(bytes), &options.progress, parsed)?
    };
    parsed.soup = Some(Soup { corners, solids, up: options.up });
    Ok(())
}

fn parse_binary(bytes: &[u8], parsed: &mut Parsed) -> Result<Corners> {
    let fault = |message: String, byte| FileError::malformed(message).at(Place::Byte(byte));
    let Some(claimed) = claimed_triangles(bytes) else {
        return Err(fault("the file ends inside its header".into(), bytes.len()));
    };
    let (records, spare) = bytes[FIRST_TRIANGLE..].as_chunks::<TRIANGLE_BYTES>();
    let found = records.len();
    // Programs that cannot seek back leave the count at zero.
    let uncounted = claimed == 0 && spare.is_empty();
    let lie = format!("the file claims {claimed} triangles but holds {found}");
    if found < claimed {
        return Err(fault(lie, bytes.len()));
    } else if found > claimed && uncounted {
        parsed.warnings.add(lie);
    } else if found > claimed && records[claimed..].iter().flatten().any(|&byte| byte != 0) {
        return Err(fault(lie, HEADER_BYTES));
    } else if found > claimed || !spare.is_empty() {
        let extra = bytes.len() - FIRST_TRIANGLE - claimed * TRIANGLE_BYTES;
        parsed.warnings.add(format!("passed over {extra} byte(s) after the last triangle"));
    }
    let records = if uncounted { records } else { &records[..claimed] };
    if records.par_iter().any(|record| record[TRIANGLE_BYTES - 2..] != [0, 0]) {
        parsed.warnings.add("passed over the triangles' spare bytes, which may hold colours");
    }
    let corners_of = |record: &[u8; TRIANGLE_BYTES]| {
        let floats = record[12..].as_chunks::<4>().0;
        [0, 3, 6].map(|i| float_key([0, 1, 2].map(|axis| f32::from_le_bytes(floats[i + axis]))))
    };
    let triangles: Vec<_> = records.par_iter().map(corners_of).collect();
    let finite =
        |corners: &[[u32; 3]; 3]| corners.iter().flatten().all(|&x| f32::from_bits(x).is_finite());
    if let Some(i) = triangles.par_iter().position_first(|corners| !finite(corners)) {
        let message = format!("triangle {} has a coordinate that is not a finite number", i + 1);
        return Err(fault(message, FIRST_TRIANGLE + i * TRIANGLE_BYTES));
    }
    Ok(Corners::Float(triangles))
}

/// What a piece of a text file holds. Pieces end between facets.
#[derive(Default)]
struct Facets {
    corners: Vec<[u64; 3]>,
    solids: Vec<(String, usize)>,
    /// The number of corners before the facet being read.
    open_facet: Option<usize>,
    ends_a_solid: bool,
    warnings: Warnings,
}

fn parse_text(
    text: &str,
    progress: &Progress,
    parsed: &mut Parsed,
) -> Result<(Corners, Vec<(String, usize)>)> {
    let ends_facet = |line: &str| line.trim().eq_ignore_ascii_case("endfacet");
    let pieces = Piece { text, first_line: 1 }.split(ends_facet);
    let pieces = parse_pieces(&pieces, progress, |_, piece| Facets::parse(piece))?;
    let (mut corners, mut solids, mut triangles, mut ended) = (Vec::new(), Vec::new(), 0, false);
    for piece in pieces {
        solids.extend(piece.solids.into_iter().map(|(name, first)| (name, triangles + first)));
        piece.warnings.0.into_iter().take(1).for_each(|warning| parsed.warnings.add(warning));
        triangles += piece.corners.len() / 3;
        corners.push(piece.corners);
        ended = piece.ends_a_solid || (ended && corners.last().is_some_and(Vec::is_empty));
    }
    if !ended && triangles == 0 {
        let last_line = text.lines().count().max(1);
        return Err(FileError::malformed("the file ends before its first facet").at_line(last_line));
    } else if !ended {
        parsed.warnings.add("there is no `endsolid`, so the file may have been cut off");
    }
    if solids.first().is_some_and(|solid| solid.1 > 0) {
        solids.insert(0, (String::new(), 0));
    }
    Ok((Corners::Double(corners), solids))
}

impl Facets {
    fn parse(piece: Piece) -> Result<Self> {
        let mut facets = Self::default();
        let mut last_line = piece.first_line;
        for (line, text) in (piece.first_line..).zip(text::split_lines(piece.text)) {
            match facets.parse_line(Words(text)) {
                Err(_) if facets.ends_a_solid && !Words(text).any(is_keyword) => {
                    facets.warnings.add(text::trailing_words(line, text))
                }
                parsed => parsed.map_err(|error| error.at_line(line))?,
            }
            last_line = line;
        }
        match facets.open_facet {
            Some(_) => Err(FileError::malformed("the file ends inside a facet").at_line(last_line)),
            None => Ok(facets),
        }
    }

    /// A line usually has one statement, but the format allows any layout.
    fn parse_line(&mut self, mut words: Words) -> Result<()> {
        while let Some(word) = words.next() {
            let is = |keyword: &str| word.eq_ignore_ascii_case(keyword);
            match self.open_facet {
                _ if word.starts_with('#') => break,
                Some(_) if is("vertex") => self.corners.push(double_key(words.coordinates()?)),
                Some(_) if is("outer") || is("loop") || is("endloop") => {}
                Some(_) if is("normal") => _ = words.nth(2),
                Some(start) if is("endfacet") => match self.corners.len() - start {
                    3 => self.open_facet = None,
                    found => malformed!("a facet needs 3 vertices, but this has {found}"),
                },
                Some(_) => malformed!("expected `vertex` or `endfacet`, found {}", quoted(word)),
                None if is("facet") => {
                    (self.open_facet, self.ends_a_solid) = (Some(self.corners.len()), false);
                }
                None if is("solid") => {
                    let name = take_name(&mut words, &["facet", "normal"]);
                    self.solids.push((name.to_owned(), self.corners.len() / 3));
                }
                None if is("endsolid") || is("end") => {
                    self.ends_a_solid = true;
                    take_name(&mut words, &["solid"]);
                }
                None => malformed!("expected `facet` or `endsolid`, found {}", quoted(word)),
            }
        }
        Ok(())
    }
}

fn is_keyword(word: &str) -> bool {
    ["facet", "loop", "vertex", "endfacet"].iter().any(|keyword| word.eq_ignore_ascii_case(keyword))
}

/// A name runs to the end of its line, unless more facets are on that line: then to `keywords`.
fn take_name<'a>(words: &mut Words<'a>, keywords: &[&str]) -> &'a str {
    let begins = |mut words: Words, keywords: &[&str]| {
        keywords.iter().all(|keyword| words.next().is_some_and(|w| w.eq_ignore_ascii_case(keyword)))
    };
    let find = |mut words: Words<'a>, keywords| {
        while !begins(words, keywords) {
            words.next()?;
        }
        Some(words)
    };
    let line = words.0;
    let rest = find(*words, keywords).filter(|&rest| find(rest, &["endfacet"]).is_some());
    *words = rest.unwrap_or(Words(""));
    text::name(&line[..line.len() - words.0.len()])
}

/// Whether text that begins with `solid` goes on as STL, and not as a table with such a title.
pub(crate) fn resembles(head: &str) -> bool {
    let goes_on = |word: &str| ["facet", "endsolid"].iter().any(|k| word.eq_ignore_ascii_case(k));
    Words(head).any(goes_on) || head.bytes().any(|byte| byte < b'\t') || head.lines().count() < 2
}
