//! From a line of a table to its fields, and from a field to a number.

use crate::error::{FileError, Result, Warnings};
use crate::text::{self, quoted};

/// A line without its comment, unless nothing but separators is left.
pub(super) fn content(line: &str) -> Option<&str> {
    let mut end = line.len();
    if line.contains('#') {
        let mut quoted = false;
        let comment = line.bytes().enumerate().position(|(i, byte)| {
            quoted ^= byte == b'"';
            byte == b'#' && !quoted && text::is_comment(line, i) && !is_failed_formula(&line[i..])
        });
        end = comment.unwrap_or(end);
    }
    Some(line[..end].trim_end()).filter(|line| !line.chars().all(is_punctuation))
}

/// Whether the character parts or quotes fields in any form of table.
pub(super) fn is_punctuation(c: char) -> bool {
    c.is_whitespace() || matches!(c, ';' | ',' | '"')
}

/// Whether the text begins as a spreadsheet marks an error, in any language: `#DIV/0!`, `#WERT!`.
fn is_failed_formula(text: &str) -> bool {
    /// "Not available" is the one error that has no closing mark, in most languages.
    const NOT_AVAILABLE: &str = "N/A N/B N/D NV I/T Н/Д Δ/Υ YOK HIÁNYZIK NENÍ_K_DISPOZICI";
    let Some(rest) = text.strip_prefix('#') else { return false };
    let rest = rest.trim_start_matches(['¡', '¿']);
    let after = rest.trim_start_matches(|c: char| c.is_uppercase() || "/0_.".contains(c));
    let name = &rest[..rest.len() - after.len()];
    NOT_AVAILABLE.split(' ').any(|known| known == name)
        || (!name.is_empty() && after.starts_with(['!', '?']))
}

/// Whether a field is what a program prints for a number that it could not work out.
pub(super) fn is_failed_value(field: &str) -> bool {
    text::is_not_finite(field) || is_failed_formula(field)
}

/// Fills `fields`, less quotes and empty fields at the end. A space stands for any white space.
pub(super) fn split<'a>(line: &'a str, separator: u8, fields: &mut Vec<&'a str>) {
    let bare = |field: &'a str| field.trim().trim_matches(['"', '\'']).trim();
    fields.clear();
    if separator != b' ' && !line.contains('"') {
        fields.extend(line.split(char::from(separator)).map(bare));
    } else {
        let mut quoted = false;
        let parts = line.split(|c: char| {
            quoted ^= c == '"';
            !quoted && (c == separator.into() || (separator == b' ' && c.is_whitespace()))
        });
        fields.extend(parts.filter(|part| separator != b' ' || !part.is_empty()).map(bare));
    }
    fields.truncate(fields.iter().rposition(|field| !field.is_empty()).map_or(0, |last| last + 1));
}

/// A comma left inside a field is a decimal comma. Airfoil tables put estimates in brackets.
pub(super) fn number(field: &str) -> Result<f64> {
    let bare = field.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).unwrap_or(field);
    match bare.split_once(',') {
        Some((whole, fraction)) if !fraction.is_empty() => {
            text::number(&format!("{whole}.{fraction}")).or_else(|_| text::number(field))
        }
        _ => text::number(bare),
    }
}

pub(super) fn starts_as_number(line: &str) -> bool {
    line.trim_start().trim_start_matches(['+', '-', '.']).starts_with(|c: char| c.is_ascii_digit())
}

/// How a table uses points and commas, which may also group thousands, and brackets, which may
/// also mean minus.
#[derive(Clone, Copy, Default)]
pub(super) struct Marks<'a> {
    point: Uses<'a>,
    comma: Uses<'a>,
    bracket: Option<(usize, &'a str)>,
}

/// The first line and field in which a mark is certainly decimal, and the first in which it is not.
#[derive(Clone, Copy, Default)]
struct Uses<'a> {
    certain: Option<(usize, &'a str)>,
    doubtful: Option<(usize, &'a str)>,
}

impl<'a> Marks<'a> {
    pub fn note(&mut self, line: usize, field: &'a str) {
        if field.starts_with('(') {
            self.bracket.get_or_insert((line, field));
        }
        let digits = field.trim_start_matches(['+', '-']).as_bytes();
        let Some(mark) = digits.iter().position(|byte| matches!(byte, b'.' | b',')) else { return };
        let uses = if digits[mark] == b'.' { &mut self.point } else { &mut self.comma };
        let may_group = matches!(mark, 1..=3)
            && digits[0] != b'0'
            && digits.len() == mark + 4
            && digits[mark + 1..].iter().all(u8::is_ascii_digit);
        if may_group { &mut uses.doubtful } else { &mut uses.certain }.get_or_insert((line, field));
    }

    pub fn followed_by(self, later: Self) -> Self {
        let join = |a: Uses<'a>, b: Uses<'a>| Uses {
            certain: a.certain.or(b.certain),
            doubtful: a.doubtful.or(b.doubtful),
        };
        Self {
            point: join(self.point, later.point),
            comma: join(self.comma, later.comma),
            bracket: self.bracket.or(later.bracket),
        }
    }

    /// Refuses `1.234` in a table with decimal commas, and the reverse. Brackets are taken only in
    /// what `may_be_airfoil`.
    pub fn check(self, may_be_airfoil: bool, warnings: &mut Warnings) -> Result<()> {
        if let Some((line, field)) = self.bracket {
            let field = quoted(field);
            if !may_be_airfoil {
                let message = format!("{field} may be negative; use a minus sign, or no brackets");
                return Err(FileError::malformed(message).at_line(line));
            }
            warnings.add(format!("line {line}: took the brackets of {field} for an estimate"));
        }
        for (this, other) in [(self.point, self.comma), (self.comma, self.point)] {
            if let (Some((line, field)), Some((other_line, other))) =
                (this.doubtful, other.certain.or(other.doubtful))
            {
                let (field, other) = (quoted(field), quoted(other));
                let message = format!(
                    "{field} may be thousands, since line {other_line} has {other}; use one \
                     decimal mark, and none for thousands"
                );
                return Err(FileError::malformed(message).at_line(line));
            }
        }
        if let Uses { certain: None, doubtful: Some((line, field)) } = self.comma {
            warnings.add(format!("line {line}: took the comma in {} as decimal", quoted(field)));
        }
        Ok(())
    }
}
