//! The parallel stage of reading OBJ: vertex data and faces.

use std::borrow::Cow;

use batten_mesh::Colour;
use nalgebra::{Point2, Point3, Vector3};
use rayon::prelude::*;

use crate::error::{Result, malformed};
use crate::read_options::ReadOptions;
use crate::text::{
    Piece, Words, number, number_or_nan, parse_pieces, quoted, split_lines, uncommented,
};
use crate::up::Up;
use crate::vertex_colours::UNPAINTED;

/// Marks a corner that has no UV or no normal.
pub(super) const MISSING: u32 = u32::MAX;

/// Numbers of `v`, `vt` and `vn` statements.
#[derive(Clone, Copy, Default)]
pub(super) struct Counts {
    pub positions: usize,
    uvs: usize,
    normals: usize,
}

/// A statement left for the second stage.
pub(super) struct Statement<'a> {
    pub line: usize,
    pub text: Cow<'a, str>,
    pub positions_before: usize,
    pub faces_before: usize,
}

/// The data of a file or of a piece of it. Optional arrays end at their last given value.
#[derive(Default)]
pub(super) struct Scan<'a> {
    pub positions: Vec<Point3<f64>>,
    pub weights: Vec<f64>,
    pub colours: Vec<Colour>,
    /// The colours of ZBrush's `#MRGB` comments, one for each vertex.
    pub paint: Vec<Colour>,
    /// UVs and normals are NaN where the file's are not finite.
    pub uvs: Vec<Point2<f64>>,
    pub normals: Vec<Vector3<f64>>,
    pub sides: Vec<u32>,
    pub corners: Vec<u32>,
    pub corner_uvs: Vec<u32>,
    pub corner_normals: Vec<u32>,
    /// Whether faces refer to UVs or normals although the file has none.
    pub dangling: bool,
    pub statements: Vec<Statement<'a>>,
}

/// Counting first tells each piece what its negative indices mean, and which are out of range.
pub(super) fn scan<'a>(text: &'a str, options: &ReadOptions) -> Result<Scan<'a>> {
    let pieces = Piece { text, first_line: 1 }.split(|line| continued(line).is_none());
    let mut before: Vec<Counts> = pieces.par_iter().map(|&piece| count(piece)).collect();
    let mut total = Counts::default();
    for counts in &mut before {
        let own = std::mem::replace(counts, total);
        total.positions += own.positions;
        total.uvs += own.uvs;
        total.normals += own.normals;
    }
    let scans = parse_pieces(&pieces, &options.progress, |i, piece| {
        let mut scanner =
            Scanner { scan: Scan::default(), before: before[i], total, up: options.up };
        for (line, text) in statements(piece) {
            scanner.statement(line, text).map_err(|error| error.at_line(line))?;
        }
        Ok(scanner.scan)
    })?;
    let mut whole = Scan::default();
    let sum = |length: fn(&Scan) -> usize| scans.iter().map(length).sum();
    whole.positions.reserve_exact(total.positions);
    whole.uvs.reserve_exact(total.uvs);
    whole.normals.reserve_exact(total.normals);
    whole.sides.reserve_exact(sum(|scan| scan.sides.len()));
    whole.corners.reserve_exact(sum(|scan| scan.corners.len()));
    whole.corner_uvs.reserve_exact(sum(|scan| scan.corner_uvs.len()));
    whole.corner_normals.reserve_exact(sum(|scan| scan.corner_normals.len()));
    scans.into_iter().for_each(|scan| whole.append(scan));
    Ok(whole)
}

/// The line without its closing backslash, if it has one. A comment does not continue.
#[inline]
fn continued(line: &str) -> Option<&str> {
    line.trim_ascii_end().strip_suffix('\\').filter(|start| !start.contains('#'))
}

/// Lines with their continuations joined, each numbered by where it starts.
fn statements(piece: Piece<'_>) -> impl Iterator<Item = (usize, Cow<'_, str>)> {
    let lines = split_lines(piece.text).map(|line| line.strip_suffix('\r').unwrap_or(line));
    let mut lines = (piece.first_line..).zip(lines);
    std::iter::from_fn(move || {
        let (number, mut line) = lines.next()?;
        // Files joined end to end have byte-order marks inside.
        line = line.trim_start_matches('\u{feff}');
        let mut joined = String::new();
        while let Some(start) = continued(line) {
            joined.extend([start, " "]);
            line = lines.next().map_or("", |(_, line)| line);
        }
        Some((number, if joined.is_empty() { line.into() } else { (joined + line).into() }))
    })
}

enum Keyword {
    Position,
    Uv,
    Normal,
    Face,
    Paint,
    Comment,
    Other,
}

#[inline]
fn keyword(words: &mut Words) -> Keyword {
    match words.next().unwrap_or("#").as_bytes() {
        [b'v' | b'V'] => Keyword::Position,
        [b'v' | b'V', b't' | b'T'] => Keyword::Uv,
        [b'v' | b'V', b'n' | b'N'] => Keyword::Normal,
        [b'f' | b'F'] | [b'f' | b'F', b'o' | b'O'] => Keyword::Face,
        b"#MRGB" => Keyword::Paint,
        [b'#', ..] => Keyword::Comment,
        _ => Keyword::Other,
    }
}

fn count(piece: Piece) -> Counts {
    let mut counts = Counts::default();
    for (_, text) in statements(piece) {
        match keyword(&mut Words(&text)) {
            Keyword::Position => counts.positions += 1,
            Keyword::Uv => counts.uvs += 1,
            Keyword::Normal => counts.normals += 1,
            _ => {}
        }
    }
    counts
}

struct Scanner<'a> {
    scan: Scan<'a>,
    before: Counts,
    total: Counts,
    up: Up,
}

impl<'a> Scanner<'a> {
    fn statement(&mut self, line: usize, text: Cow<'a, str>) -> Result<()> {
        let mut words = Words(&text);
        let keyword = keyword(&mut words);
        let mut words = Words(uncommented(words.0));
        match keyword {
            Keyword::Position => self.position(words)?,
            Keyword::Uv => {
                let u = number_or_nan(words.require("u")?)?;
                self.scan.uvs.push(Point2::new(u, words.next().map_or(Ok(0.0), number_or_nan)?));
            }
            Keyword::Normal => {
                let mut next = |what| number_or_nan(words.require(what)?);
                self.scan.normals.push(self.up.to_memory([next("x")?, next("y")?, next("z")?]));
            }
            Keyword::Paint => self.scan.paint.extend(words.flat_map(paint)),
            Keyword::Face => self.face(words)?,
            Keyword::Comment => {}
            Keyword::Other => self.scan.statements.push(Statement {
                line,
                text,
                positions_before: self.before.positions + self.scan.positions.len(),
                faces_before: self.scan.sides.len(),
            }),
        }
        Ok(())
    }

    fn position(&mut self, mut words: Words) -> Result<()> {
        let scan = &mut self.scan;
        let index = scan.positions.len();
        scan.positions.push(self.up.to_memory(words.coordinates()?));
        let (mut extra, mut found) = ([1.0; 4], 0);
        for word in words {
            extra[found.min(3)] = number(word)?;
            found += 1;
        }
        let [r, g, b, a] = extra.map(|x| x as f32);
        match found {
            0 => {}
            1 => append_at(&mut scan.weights, index, 1.0, &extra[..1]),
            3 | 4 => append_at(&mut scan.colours, index, UNPAINTED, &[Colour::rgba(r, g, b, a)]),
            _ => malformed!(
                "a vertex is x y z, then perhaps a weight or a colour, but this has {} numbers",
                found + 3
            ),
        }
        Ok(())
    }

    fn face(&mut self, words: Words) -> Result<()> {
        let Self { scan, before, total, .. } = self;
        let first = scan.corners.len();
        for word in words {
            let corner = scan.corners.len();
            let (position, rest) = until_slash(word);
            let (uv, normal) = until_slash(rest);
            let so_far = before.positions + scan.positions.len();
            scan.corners.push(index(position, "vertex", so_far, total.positions)?);
            // Some files refer to UVs or normals of which they have none at all.
            scan.dangling |=
                (!uv.is_empty() && total.uvs == 0) || (!normal.is_empty() && total.normals == 0);
            if !uv.is_empty() && total.uvs > 0 {
                let uv = index(uv, "UV", before.uvs + scan.uvs.len(), total.uvs)?;
                append_at(&mut scan.corner_uvs, corner, MISSING, &[uv]);
            }
            if !normal.is_empty() && total.normals > 0 {
                let so_far = before.normals + scan.normals.len();
                let normal = index(normal, "normal", so_far, total.normals)?;
                append_at(&mut scan.corner_normals, corner, MISSING, &[normal]);
            }
        }
        match scan.corners.len() - first {
            sides @ ..3 => malformed!("a face needs at least 3 corners, but this has {sides}"),
            sides => scan.sides.push(sides as u32),
        }
        Ok(())
    }
}

/// ZBrush gives each vertex eight hexadecimal digits: its mask, red, green and blue.
fn paint(digits: &str) -> impl Iterator<Item = Colour> {
    digits.as_bytes().as_chunks::<8>().0.iter().filter_map(|digits| {
        let bytes = u32::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()?.to_be_bytes();
        let [_, r, g, b] = bytes.map(|byte| f32::from(byte) / 255.0);
        Some(Colour::rgb(r, g, b))
    })
}

#[inline]
pub(super) fn until_slash(word: &str) -> (&str, &str) {
    word.bytes().position(|byte| byte == b'/').map_or((word, ""), |i| (&word[..i], &word[i + 1..]))
}

/// Resolves an index that counts from 1, or back from the last of the `so_far` items.
#[inline]
pub(super) fn index(word: &str, what: &str, so_far: usize, total: usize) -> Result<u32> {
    match word.parse::<i64>() {
        Ok(index) if index > 0 && index <= total as i64 => Ok((index - 1) as u32),
        Ok(index) if index < 0 && index >= -(so_far as i64) => Ok((so_far as i64 + index) as u32),
        Ok(0) => malformed!("there is no {what} 0: OBJ counts from 1"),
        Ok(index @ ..0) => malformed!("there is no {what} {index}: only {so_far} come before"),
        Ok(index) => malformed!("there is no {what} {index}: the file has {total}"),
        Err(_) => malformed!("expected the index of a {what}, found {}", quoted(word)),
    }
}

/// Puts `values` at `start` of an optional array, filling the gap before them.
#[inline]
fn append_at<T: Copy>(array: &mut Vec<T>, start: usize, filler: T, values: &[T]) {
    if !values.is_empty() {
        array.resize(start, filler);
        array.extend_from_slice(values);
    }
}

impl Scan<'_> {
    fn append(&mut self, piece: Self) {
        let (positions, corners, faces) =
            (self.positions.len(), self.corners.len(), self.sides.len());
        append_at(&mut self.weights, positions, 1.0, &piece.weights);
        append_at(&mut self.colours, positions, UNPAINTED, &piece.colours);
        append_at(&mut self.corner_uvs, corners, MISSING, &piece.corner_uvs);
        append_at(&mut self.corner_normals, corners, MISSING, &piece.corner_normals);
        self.dangling |= piece.dangling;
        self.positions.extend(piece.positions);
        self.paint.extend(piece.paint);
        self.uvs.extend(piece.uvs);
        self.normals.extend(piece.normals);
        self.sides.extend(piece.sides);
        self.corners.extend(piece.corners);
        for mut statement in piece.statements {
            statement.faces_before += faces;
            self.statements.push(statement);
        }
    }
}
