//! Tells a table's rows from its comments, and from the notes below it.

use super::fields::{content, is_failed_value, number, split, starts_as_number};
use super::layout::{Layout, is_summary};
use crate::error::Warnings;
use crate::text::{Piece, quoted, trailing_words};

impl Layout {
    /// The row that a line holds, without its comment.
    pub fn row<'a>(&self, line: usize, text: &'a str, warnings: &mut Warnings) -> Option<&'a str> {
        let row = content(text);
        if text.contains('#') && !row.is_some_and(|row| self.is_row(row)) {
            if (row.is_some() || self.has_labels) && numbers_a_label(text) && self.is_row(text) {
                warnings.add("kept rows whose labels have a `#`, which elsewhere starts a comment");
                return Some(text);
            }
            if row.is_none() {
                self.check_comment(line, text, warnings);
            }
        }
        row.filter(|row| !has_missing_value(row, line, warnings))
    }

    /// A comment that has the shape of a row may not have been meant as one.
    pub fn check_comment(&self, line: usize, text: &str, warnings: &mut Warnings) {
        let Some(words) = text.trim_start().strip_prefix('#') else { return };
        let words = words.trim_start_matches(['#', ' ']);
        let mut fields = Vec::new();
        split(words, self.separator, &mut fields);
        let is_damaged =
            self.separator != b' ' && fields.len() == self.width && self.has_a_value(&fields);
        if is_damaged || content(words).is_some_and(|row| self.is_row(row)) {
            warnings.add(format!("line {line}: took {} for a comment", quoted(text.trim())));
        }
    }

    /// The text up to the last line that is a row, or a damaged one.
    pub fn without_notes<'a>(&self, body: Piece<'a>, warnings: &mut Warnings) -> Piece<'a> {
        let (mut rest, mut notes) = (body.text, None);
        while let Some((before, last)) = rest.trim_end().rsplit_once('\n') {
            if let Some(words) = content(last) {
                let stands_apart = before.rsplit('\n').next().is_some_and(|s| s.trim().is_empty());
                if self.is_row(last) || !self.is_note(words, stands_apart) {
                    break;
                }
                notes = Some((before, words));
            }
            rest = before;
        }
        let Some((text, words)) = notes else { return body };
        warnings.add(trailing_words(body.first_line + text.matches('\n').count() + 1, words));
        Piece { text, ..body }
    }

    fn is_note(&self, text: &str, stands_apart: bool) -> bool {
        let mut fields = Vec::new();
        split(text, self.separator, &mut fields);
        let words = text.split_whitespace().filter(|word| word.starts_with(char::is_alphabetic));
        let (words, numbers) = (words.count(), fields.iter().filter(|f| number(f).is_ok()).count());
        if self.is_row(text) || (starts_as_number(text) && words < 2) || numbers > words.max(1) {
            return false;
        }
        // Between spaces, a note such as `Figure 3` has a number where a row has one.
        let may_be_row = self.separator != b' '
            || (fields.len() == self.width
                && (!stands_apart || fields.iter().any(|f| is_summary(f))));
        !(may_be_row && self.has_a_value(&fields))
    }

    fn is_row(&self, text: &str) -> bool {
        self.read_row(text, &mut Vec::new()).is_ok()
    }

    fn has_a_value(&self, fields: &[&str]) -> bool {
        self.coordinates(fields).any(|field| number(field).is_ok() || is_failed_value(field))
    }
}

/// Whether a line's first `#` is as in `#12` or `P#12`.
pub(super) fn numbers_a_label(text: &str) -> bool {
    text.split_once('#').is_some_and(|(_, rest)| rest.starts_with(|c: char| c.is_ascii_digit()))
}

/// Airfoil tables put dots where a side has no point. The row is left out, with a warning.
pub(super) fn has_missing_value(row: &str, line: usize, warnings: &mut Warnings) -> bool {
    let missing = row.ends_with("...") && starts_as_number(row);
    if missing {
        warnings.add(format!("line {line}: left out a row with a missing value"));
    }
    missing
}
