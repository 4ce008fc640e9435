//! Finds the statements of a file.

use std::borrow::Cow;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use batten_mesh::Progress;
use hashbrown::HashMap;
use rayon::prelude::*;

use super::string::closing_quote;
use super::value::Cursor;
use crate::error::{Cause, FileError, Limit, Place, Result};
use crate::text;

const SIGNATURE: &str = "ISO-10303-21";
const LAST_STATEMENT: &str = "END-ISO-10303-21";
/// The text is handed to threads in pieces of about this many bytes.
const PIECE_BYTES: usize = 1 << 18;

/// The number of an entity.
pub(in crate::step::read) type Id = u64;

/// A file whose entities have been found, but not parsed.
pub(in crate::step::read) struct Exchange<'a> {
    text: &'a str,
    records: Vec<Record>,
    by_id: HashMap<Id, usize>,
    line_ends: OnceLock<Vec<usize>>,
    parsed_bytes: AtomicUsize,
}

/// Where the text between an entity's `=` and `;` lies.
#[derive(Clone, Copy)]
struct Record {
    id: Id,
    start: usize,
    end: usize,
}

/// The whole statements of a piece of text.
#[derive(Default)]
struct Scan {
    records: Vec<Record>,
    /// Where the next statement starts.
    next: usize,
    finished: bool,
}

/// Whether the text opens as a STEP file, perhaps after comments.
pub(crate) fn has_signature(text: &str) -> bool {
    starts_with(Cursor::new(text).rest(), SIGNATURE)
}

fn starts_with(text: &str, word: &str) -> bool {
    text.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word))
}

impl<'a> Exchange<'a> {
    pub fn index(text: &'a str, progress: &Progress) -> Result<Self> {
        if !has_signature(text) {
            let message = format!("a STEP file starts with `{SIGNATURE};`");
            return Err(FileError::malformed(message).at_line(1));
        }
        let mut file = Self {
            text,
            records: Vec::new(),
            by_id: HashMap::new(),
            line_ends: OnceLock::new(),
            parsed_bytes: AtomicUsize::new(0),
        };
        file.records = file.scan_all(progress)?;
        file.by_id.reserve(file.records.len());
        for (index, record) in file.records.iter().enumerate() {
            if let Some(earlier) = file.by_id.insert(record.id, index) {
                let line = file.line(file.records[earlier].start);
                let message = format!("the entity on line {line} has the same number");
                return Err(FileError::malformed(message).at(file.place(record.id)));
            }
        }
        Ok(file)
    }

    /// Threads start where a statement seems to start. A string or comment can look like that too,
    /// so a piece counts only if the one before it ended there; otherwise it is scanned again.
    fn scan_all(&self, progress: &Progress) -> Result<Vec<Record>> {
        let cuts = cuts(self.text);
        progress.announce(cuts.len() - 1);
        let guess = |piece: &[usize]| {
            progress.advance(1).ok()?;
            let mut scan = Scan { next: piece[0], ..Scan::default() };
            while !scan.finished && scan.next < piece[1] {
                scan.statement(&self.text[..piece[1]]).ok()?;
            }
            Some(scan)
        };
        let guesses: Vec<_> = cuts.par_windows(2).map(guess).collect();
        progress.check()?;

        let mut all = Scan::default();
        for (piece, guess) in cuts.windows(2).zip(guesses) {
            if let Some(mut guess) = guess.filter(|_| !all.finished && all.next == piece[0]) {
                all.records.append(&mut guess.records);
                (all.next, all.finished) = (guess.next, guess.finished);
            }
            while !all.finished && all.next < piece[1] {
                all.statement(self.text).map_err(|error| error.at(self.place_after(&all)))?;
            }
        }
        if all.finished { Ok(all.records) } else { Err(cut_off().at(self.place_after(&all))) }
    }

    /// The statement at which a scan stopped, or at the end of the text the last entity.
    fn place_after(&self, scan: &Scan) -> Place {
        let rest = Cursor::new(&self.text[scan.next..]).rest();
        let offset = self.text.len() - rest.len();
        match (Cursor::new(rest).reference(), scan.records.last()) {
            (Ok(number), _) => Place::Entity { number, line: self.line(offset) },
            (_, Some(last)) if rest.is_empty() => {
                Place::Entity { number: last.id, line: self.line(last.start) }
            }
            _ => Place::Line(self.line(offset)),
        }
    }

    fn line(&self, offset: usize) -> usize {
        let find = || memchr::memchr_iter(b'\n', self.text.as_bytes()).collect();
        1 + self.line_ends.get_or_init(find).partition_point(|&end| end < offset)
    }

    /// Where the entity is in the file.
    pub fn place(&self, number: Id) -> Place {
        let start = self.by_id.get(&number).map_or(0, |&index| self.records[index].start);
        Place::Entity { number, line: self.line(start) }
    }

    /// The text of an entity that is about to be parsed, if there is one of that number.
    pub(super) fn text_of(&self, id: Id) -> Result<Option<&'a str>> {
        let Some(&index) = self.by_id.get(&id) else { return Ok(None) };
        let Record { start, end, .. } = self.records[index];
        let allowed = crate::cad::most_reread(self.text.len());
        if self.parsed_bytes.fetch_add(end - start, Ordering::Relaxed) > allowed {
            return Err(Cause::PastLimit { limit: Limit::References, allowed }.into());
        }
        Ok(Some(&self.text[start..end]))
    }

    /// The entities for which `choose` gives something, in the file's order. It is shown the
    /// keyword of each, or each keyword of a complex entity until it chooses one.
    pub fn select<T: Send>(&self, choose: impl Fn(&str) -> Option<T> + Sync) -> Vec<(T, Id)> {
        let chosen = |record: &Record| {
            let mut cursor = Cursor::new(&self.text[record.start..record.end]);
            let choice = match cursor.keyword() {
                Some(keyword) => choose(&keyword),
                None => complex_keywords(cursor).find_map(|keyword| choose(&keyword)),
            };
            Some((choice?, record.id))
        };
        self.records.par_iter().filter_map(chosen).collect()
    }
}

fn complex_keywords(mut cursor: Cursor<'_>) -> impl Iterator<Item = Cow<'_, str>> {
    let is_complex = cursor.take(b'(');
    std::iter::from_fn(move || {
        let keyword = cursor.keyword().filter(|_| is_complex)?;
        cursor.list().ok().map(|_| keyword)
    })
}

fn cut_off() -> FileError {
    FileError::malformed(format!("the file is cut off here, before `{LAST_STATEMENT};`"))
}

/// The text's two ends, and between them the first semicolon in each piece's worth of bytes.
fn cuts(text: &str) -> Vec<usize> {
    let pieces = text.as_bytes().chunks(PIECE_BYTES).enumerate().skip(1);
    let inner =
        pieces.filter_map(|(i, piece)| Some(i * PIECE_BYTES + memchr::memchr(b';', piece)?));
    [0].into_iter().chain(inner.map(|semicolon| semicolon + 1)).chain([text.len()]).collect()
}

impl Scan {
    /// Takes one statement. Those of the header, and the marks of sections, hold no geometry.
    fn statement(&mut self, text: &str) -> Result<()> {
        let rest = Cursor::new(&text[self.next..]).rest();
        if starts_with(rest, LAST_STATEMENT) {
            self.finished = true;
            return Ok(());
        }
        let start = text.len() - rest.len();
        let end = semicolon(text.as_bytes(), start).ok_or_else(cut_off)?;
        if rest.starts_with('#') {
            let mut cursor = Cursor::new(&text[start..end]);
            let id = cursor.reference()?;
            cursor.expect(b'=')?;
            self.records.push(Record { id, start: end - cursor.remaining(), end });
        } else if !rest.starts_with(|c: char| c.is_ascii_alphabetic() || "!<;&".contains(c)) {
            let found = text::quoted(&text[start..end]);
            return Err(FileError::malformed(format!("expected an entity, found {found}")));
        }
        self.next = end + 1;
        Ok(())
    }
}

/// The first semicolon from `at` that is in no string or comment.
fn semicolon(bytes: &[u8], mut at: usize) -> Option<usize> {
    loop {
        at += memchr::memchr3(b';', b'\'', b'/', &bytes[at..])?;
        at = match bytes[at..] {
            [b';', ..] => return Some(at),
            [b'\'', ..] => closing_quote(bytes, at)? + 1,
            [_, b'*', ..] => at + 4 + memchr::memmem::find(&bytes[at + 2..], b"*/")?,
            _ => at + 1,
        };
    }
}
