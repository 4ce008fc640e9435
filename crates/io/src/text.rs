//! The one layer between bytes and the text readers: encodings, lines and numbers.

use std::borrow::Cow;

use batten_mesh::Progress;
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use rayon::prelude::*;

use crate::error::{Result, malformed};

/// Text is handed to threads in pieces of about this many bytes.
const PIECE_BYTES: usize = 1 << 18;

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark, and takes anything else for
/// Latin-1. Every line of the result ends in LF or CRLF, or at the end of the text.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let (marked, mark) = Encoding::for_bom(bytes).unzip();
    let bytes = &bytes[mark.unwrap_or(0)..];
    let text = match marked.or_else(|| unmarked_utf16(bytes)) {
        Some(encoding) => encoding.decode_without_bom_handling(bytes).0,
        None => str::from_utf8(bytes)
            .map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(bytes).0, Cow::Borrowed),
    };
    let bytes = text.as_bytes();
    let lone_cr = memchr::memchr_iter(b'\r', bytes).any(|i| bytes.get(i + 1) != Some(&b'\n'));
    // DOS programs end a file with Ctrl-Z, and some pad it with zeros.
    let length = text.trim_end_matches(['\0', '\x1a']).len();
    match text {
        _ if lone_cr => text[..length].replace("\r\n", "\n").replace('\r', "\n").into(),
        Cow::Borrowed(text) => text[..length].into(),
        Cow::Owned(mut text) => {
            text.truncate(length);
            text.into()
        }
    }
}

/// UTF-16 that begins with Latin letters has a zero in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    match bytes {
        [1..=255, 0, 1..=255, 0, ..] => Some(UTF_16LE),
        [0, 1..=255, 0, 1..=255, ..] => Some(UTF_16BE),
        _ => None,
    }
}

/// The lines that hold more than a `#` comment, trimmed and numbered from 1.
pub(crate) fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    (1..).zip(split_lines(text).map(uncommented)).filter(|(_, line)| !line.is_empty())
}

/// As [`str::lines`], but quicker, and any `\r` stays.
pub(crate) fn split_lines(text: &str) -> impl Iterator<Item = &str> + Clone {
    let unended = (!text.is_empty() && !text.ends_with('\n')).then_some(text.len());
    let ends = memchr::memchr_iter(b'\n', text.as_bytes()).chain(unended);
    ends.scan(0, |start, end| Some(&text[std::mem::replace(start, end + 1)..end]))
}

/// A line without its `#` comment and the space around it.
#[inline]
pub(crate) fn uncommented(line: &str) -> &str {
    let start = memchr::memchr_iter(b'#', line.as_bytes()).find(|&i| is_comment(line, i));
    line[..start.unwrap_or(line.len())].trim()
}

/// Whether the `#` at `index` starts a comment. Older Windows programs print NaN and infinity as
/// `1.#QNAN` and `1.#INF`, which must not be read as 1.
pub(crate) fn is_comment(line: &str, index: usize) -> bool {
    !(line[..index].ends_with("1.") && line[index + 1..].starts_with(['I', 'J', 'Q', 'R', 'S']))
}

/// The rest of a line as a name. That may hold a `#`, as in `Material #25`, so only one with space
/// on both sides starts a comment.
pub(crate) fn name(rest: &str) -> &str {
    let is_lone =
        |&i: &usize| rest[..i].ends_with([' ', '\t']) && rest[i + 1..].starts_with([' ', '\t']);
    rest[..memchr::memchr_iter(b'#', rest.as_bytes()).find(is_lone).unwrap_or(rest.len())]
        .trim_matches(|c: char| c.is_whitespace() || c == '\0')
}

/// Whole lines of a longer text.
#[derive(Clone, Copy)]
pub(crate) struct Piece<'a> {
    pub text: &'a str,
    pub first_line: usize,
}

impl<'a> Piece<'a> {
    /// Cuts the text into pieces to be parsed in parallel, only after lines that `may_end` one.
    pub fn split(self, may_end: impl Fn(&str) -> bool) -> Vec<Self> {
        let Self { mut text, mut first_line } = self;
        let mut pieces = Vec::new();
        while !text.is_empty() {
            let head = &text.as_bytes()[..PIECE_BYTES.min(text.len())];
            let mut end = memchr::memrchr(b'\n', head).map_or(0, |i| i + 1);
            for line in text[end..].split_inclusive('\n') {
                end += line.len();
                if end >= PIECE_BYTES && may_end(line) {
                    break;
                }
            }
            let (piece, rest) = text.split_at(end);
            pieces.push(Self { text: piece, first_line });
            first_line += memchr::memchr_iter(b'\n', piece.as_bytes()).count();
            text = rest;
        }
        pieces
    }

    /// As [`lines`], numbered as in the whole text.
    pub fn lines(self) -> impl Iterator<Item = (usize, &'a str)> {
        lines(self.text).map(move |(number, line)| (self.first_line + number - 1, line))
    }
}

/// Runs `parse` on each piece and its index, in parallel. The error is the first in the text.
pub(crate) fn parse_pieces<'a, T: Send>(
    pieces: &[Piece<'a>],
    progress: &Progress,
    parse: impl Fn(usize, Piece<'a>) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    progress.announce(pieces.iter().map(|piece| piece.text.len()).sum());
    let parse = |(i, &piece): (usize, &Piece<'a>)| {
        progress.check()?;
        let parsed = parse(i, piece)?;
        progress.advance(piece.text.len())?;
        Ok(parsed)
    };
    pieces.par_iter().enumerate().map(parse).collect::<Vec<_>>().into_iter().collect()
}

/// The words of a line, split at ASCII space. Unlike std's splitters it gives up the rest.
#[derive(Clone, Copy)]
pub(crate) struct Words<'a>(pub &'a str);

impl<'a> Iterator for Words<'a> {
    type Item = &'a str;

    #[inline]
    fn next(&mut self) -> Option<&'a str> {
        let start = self.0.bytes().position(|byte| byte > b' ')?;
        let text = &self.0[start..];
        let end = text.bytes().position(|byte| byte <= b' ').unwrap_or(text.len());
        let (word, rest) = text.split_at(end);
        self.0 = rest;
        Some(word)
    }
}

impl<'a> Words<'a> {
    /// The next word, which the format demands; `what` names it in the error.
    #[inline(always)]
    pub fn require(&mut self, what: &str) -> Result<&'a str> {
        match self.next() {
            Some(word) => Ok(word),
            None => malformed!("the line ends where {what} should be"),
        }
    }

    /// The next three words as coordinates.
    #[inline]
    pub fn coordinates(&mut self) -> Result<[f64; 3]> {
        let mut next = |what| number(self.require(what)?);
        Ok([next("x")?, next("y")?, next("z")?])
    }

    /// What has not been taken, trimmed.
    pub fn rest(self) -> &'a str {
        self.0.trim()
    }
}

/// A finite number, in any of the forms `1`, `+1.`, `.5`, `1E+003` and Fortran's `1D3`.
#[inline]
pub(crate) fn number(word: &str) -> Result<f64> {
    match word.parse::<f64>() {
        Ok(value) if value.is_finite() => Ok(value),
        _ => unusual_number(word),
    }
}

#[cold]
fn unusual_number(word: &str) -> Result<f64> {
    let plain = word.trim().replace(['d', 'D'], "e").replace('\u{2212}', "-");
    match plain.parse::<f64>() {
        Ok(value) if value.is_finite() => Ok(value),
        Ok(_) => malformed!("{} is not a finite number", quoted(word)),
        Err(_) if word.is_empty() => malformed!("a number is missing"),
        Err(_) if plain.replace(',', ".").parse::<f64>().is_ok() => {
            malformed!("{} has a comma where a decimal point is needed", quoted(word))
        }
        Err(_) => malformed!("expected a number, found {}", quoted(word)),
    }
}

/// Whether a word is NaN or infinity, as any C library prints them.
pub(crate) fn is_not_finite(word: &str) -> bool {
    let bare = word.trim_start_matches(['+', '-']).to_ascii_lowercase();
    bare.starts_with("nan(")
        || bare.starts_with("1.#")
        || bare.parse().is_ok_and(|x: f64| !x.is_finite())
}

/// As [`number`], for a value that can be done without: what is not finite gives NaN.
#[inline]
pub(crate) fn number_or_nan(word: &str) -> Result<f64> {
    number(word).or_else(|error| if is_not_finite(word) { Ok(f64::NAN) } else { Err(error) })
}

/// The warning for words that follow a file's data.
pub(crate) fn trailing_words(line: usize, text: &str) -> String {
    format!("line {line}: passed over the words after the data, from {}", quoted(text.trim()))
}

/// A whole number that is not negative; `3.` and `3.0` count as 3.
pub(crate) fn count(word: &str) -> Result<usize> {
    word.parse().or_else(|_| whole(number(word)?))
}

/// As [`count`], of a number that is parsed already.
pub(crate) fn whole(value: f64) -> Result<usize> {
    if value < 0.0 || value.fract() != 0.0 {
        malformed!("expected a whole number from 0 up, found {value:?}");
    }
    Ok(value as usize)
}

/// Text from a file, made short and safe to show on a terminal.
pub(crate) fn quoted(text: &str) -> String {
    const LONGEST: usize = 40;
    let shown: String = text.chars().take(LONGEST).collect();
    let more = if shown.len() < text.len() { "…" } else { "" };
    format!("`{}{more}`", shown.escape_debug())
}
