//! Fills buffers with numbers, and sends many buffers to a file from all threads in a fixed order.

use std::fmt;
use std::io::{self, Write};
use std::ops::Range;

use batten_mesh::Progress;
use rayon::prelude::*;

use crate::error::{Result, Warnings};
use crate::text::quoted;

/// The vertices or faces that a thread prints at a time.
pub(crate) const ITEMS_PER_BUFFER: usize = 4096;

/// Where a writer sends its bytes. Once the work is cancelled, it takes no more.
pub(crate) struct Sink<'a> {
    out: &'a mut (dyn Write + Send),
    progress: &'a Progress,
    /// Items that are announced but not yet begun.
    expected: usize,
}

impl<'a> Sink<'a> {
    /// Runs `fill` on a sink for `out`, and flushes it.
    pub fn fill(
        out: &'a mut (dyn Write + Send),
        progress: &'a Progress,
        fill: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        // One unit stands for all that is written without `print_each`.
        progress.announce(1);
        let mut sink = Self { out, progress, expected: 0 };
        fill(&mut sink)?;
        sink.flush()?;
        Ok(progress.advance(1 + sink.expected)?)
    }

    /// Announces the items of several calls to [`print_each`], so that progress does not go back.
    pub fn expect(&mut self, items: usize) {
        self.progress.announce(items);
        self.expected += items;
    }
}

impl Write for Sink<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.progress.check().map_err(io::Error::other)?;
        self.out.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// Appends text and binary numbers to a buffer.
pub(crate) trait Print {
    fn text(&mut self, text: &str) -> &mut Self;

    /// The shortest decimal that reads back as the same `f64`.
    fn number(&mut self, value: f64) -> &mut Self;

    fn integer(&mut self, value: usize) -> &mut Self;

    /// Each value as a little-endian `f32`.
    fn floats(&mut self, values: &[f64]) -> &mut Self;

    /// Each value with a space before it.
    fn numbers(&mut self, values: &[f64]) -> &mut Self {
        values.iter().fold(self, |buffer, &value| buffer.text(" ").number(value))
    }
}

impl Print for Vec<u8> {
    #[inline]
    fn text(&mut self, text: &str) -> &mut Self {
        self.extend_from_slice(text.as_bytes());
        self
    }

    #[inline]
    fn number(&mut self, value: f64) -> &mut Self {
        let mut digits = zmij::Buffer::new();
        let text = digits.format(value);
        self.text(text.strip_suffix(".0").unwrap_or(text))
    }

    #[inline]
    fn integer(&mut self, value: usize) -> &mut Self {
        let Some(digits) = eight_digits(value) else {
            return self.text(itoa::Buffer::new().format(value));
        };
        // A copy of fixed length is a single move, where itoa's text takes two calls.
        let zeros = (digits.trailing_zeros() / 8).min(7);
        let text = (digits >> (8 * zeros)) | u64::from_le_bytes([b'0'; 8]);
        self.extend_from_slice(&text.to_le_bytes());
        self.truncate(self.len() - zeros as usize);
        self
    }

    #[inline]
    fn floats(&mut self, values: &[f64]) -> &mut Self {
        for &value in values {
            self.extend_from_slice(&(value as f32).to_le_bytes());
        }
        self
    }
}

/// The decimal digits of a value below 10⁸, one to a byte, with the leading one lowest. Each step
/// divides all its lanes at once, by a multiplication and a shift.
#[inline]
fn eight_digits(value: usize) -> Option<u64> {
    let value = (value < 100_000_000).then_some(value as u64)?;
    let fours = (value / 10_000) | ((value % 10_000) << 32);
    let hundreds = ((fours * 10_486) >> 20) & 0x7f_0000_007f;
    let twos = hundreds | ((fours - 100 * hundreds) << 16);
    let tens = ((twos * 103) >> 10) & 0x000f_000f_000f_000f;
    Some(tens | ((twos - 10 * tens) << 8))
}

/// Writes what `print` makes of each item, in order. Threads fill one batch of buffers while the
/// batch before is written, so memory does not grow with the file.
pub(crate) fn print_each(
    out: &mut Sink,
    items: Range<usize>,
    print: impl Fn(&mut Vec<u8>, usize) + Sync,
) -> io::Result<()> {
    print_batches(out, items, ITEMS_PER_BUFFER, print)
}

/// As [`print_each`], for items of which fewer or more fill a buffer.
pub(crate) fn print_batches(
    out: &mut Sink,
    items: Range<usize>,
    per_buffer: usize,
    print: impl Fn(&mut Vec<u8>, usize) + Sync,
) -> io::Result<()> {
    print_ranges(out, items, per_buffer, |buffer, batch| {
        batch.for_each(|item| print(buffer, item));
        Ok(())
    })
}

/// As [`print_batches`], but `print` is given all of a buffer's items at once, and may fail.
pub(crate) fn print_ranges(
    out: &mut Sink,
    items: Range<usize>,
    per_buffer: usize,
    print: impl Fn(&mut Vec<u8>, Range<usize>) -> io::Result<()> + Sync,
) -> io::Result<()> {
    let progress = out.progress;
    progress.announce(items.len().saturating_sub(out.expected));
    out.expected = out.expected.saturating_sub(items.len());
    let fill = |slot: &mut Vec<u8>, start: usize| -> io::Result<()> {
        // The slots lie side by side, so threads that grew them in place would share a cache line.
        let mut buffer = std::mem::take(slot);
        buffer.clear();
        let batch = start..items.end.min(start + per_buffer);
        if !batch.is_empty() {
            print(&mut buffer, batch.clone())?;
        }
        *slot = buffer;
        // If the work is cancelled, the sink says so when it is given the buffer.
        let _ = progress.advance(batch.len());
        Ok(())
    };
    if items.len() <= per_buffer {
        let mut buffer = Vec::new();
        fill(&mut buffer, items.start)?;
        return out.write_all(&buffer);
    }
    let mut send = |batch: &[Vec<u8>]| batch.iter().try_for_each(|buffer| out.write_all(buffer));
    let buffers = 4 * rayon::current_num_threads();
    let (mut full, mut spare) = (vec![Vec::new(); buffers], vec![Vec::new(); buffers]);
    for start in items.clone().step_by(buffers * per_buffer) {
        let refill = || {
            let spare = spare.par_iter_mut().enumerate();
            spare.try_for_each(|(i, buffer)| fill(buffer, start + i * per_buffer))
        };
        let (sent, filled) = rayon::join(|| send(&full), refill);
        sent.and(filled)?;
        std::mem::swap(&mut full, &mut spare);
    }
    send(&full)
}

/// The name of a part in a format where every object has one.
pub(crate) fn name_or_default(name: &str) -> &str {
    if name.is_empty() { "part" } else { name }
}

/// A name for a format whose names end with the line: line breaks and other control characters
/// become spaces, so that no name can start a statement.
pub(crate) fn one_line(name: &str) -> String {
    name.replace(|c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}'), " ")
}

/// A name that ends a line of OBJ or STL, changed with a warning where it would break, continue or
/// comment out that line.
pub(crate) fn line_name(name: &str, warnings: &mut Warnings) -> String {
    let mut safe = format!(" {}", one_line(name).trim());
    while safe.contains(" # ") {
        safe = safe.replace(" # ", " #_");
    }
    let safe = safe.trim_start();
    let safe = safe.strip_suffix('\\').map_or_else(|| safe.to_owned(), |start| format!("{start}/"));
    if safe != name {
        warnings.add(format!("changed the name {} to {}", quoted(name), quoted(&safe)));
    }
    safe
}

/// Text for an XML element or attribute. Line breaks and what XML forbids become spaces, since
/// lib3mf refuses a character given by its number.
pub(crate) fn xml_text(text: &str) -> String {
    let escape = |c: char| match c {
        '&' => "&amp;".into(),
        '<' => "&lt;".into(),
        '>' => "&gt;".into(),
        '"' => "&quot;".into(),
        ..' ' | '\u{fffe}' | '\u{ffff}' => " ".into(),
        _ => c.to_string(),
    };
    text.chars().map(escape).collect()
}

/// A number as STEP and IGES have it: the shortest that reads back, always with a decimal point.
#[derive(Clone, Copy)]
pub(crate) struct Real(pub f64);

impl fmt::Display for Real {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut digits = zmij::Buffer::new();
        // Adding zero turns −0 into 0.
        let text = digits.format(self.0 + 0.0);
        match text.split_once('e') {
            None => f.write_str(text.strip_suffix('0').unwrap_or(text)),
            Some((mantissa, power)) if mantissa.contains('.') => write!(f, "{mantissa}E{power}"),
            Some((mantissa, power)) => write!(f, "{mantissa}.E{power}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Print;

    #[test]
    fn integers_are_printed_as_the_standard_library_does() {
        let in_each_half = (0..10_000).flat_map(|k| [k, 10_000 * k, 10_001 * k]);
        for value in in_each_half.chain([100_000_000, usize::MAX]) {
            assert_eq!(Vec::new().text("f ").integer(value), format!("f {value}").as_bytes());
        }
    }
}
