//! The text of a script, and what can be seen in it without parsing.

use super::code::{code_of, is_word};
use super::mend::insertions;
use crate::ScriptError;

/// A script as it was written, and as Rhai is given it.
#[derive(Clone, Debug)]
pub(crate) struct Source {
    written: String,
    /// What is put into the written text, and at which bytes, in order.
    insertions: Vec<(usize, &'static str)>,
    text: String,
    /// The text without its comments and strings.
    code: String,
}

impl Source {
    pub fn new(written: &str) -> Self {
        let insertions = insertions(&code_of(written));
        let mut text = String::with_capacity(written.len());
        let mut copied = 0;
        for &(offset, insertion) in &insertions {
            text.extend([&written[copied..offset], insertion]);
            copied = offset;
        }
        text.push_str(&written[copied..]);
        Self { written: written.into(), insertions, code: code_of(&text), text }
    }

    /// What Rhai is given. Lines and columns refer to it.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Makes an error point at a line and column, as they were written.
    pub fn locate(&self, error: ScriptError, (line, mut column): (usize, usize)) -> ScriptError {
        let mut lines = self.written.split_inclusive('\n');
        let start: usize = lines.by_ref().take(line - 1).map(str::len).sum();
        let within = start..start + lines.next().map_or(0, str::len);
        for &(offset, insertion) in self.insertions.iter().filter(|(at, _)| within.contains(at)) {
            let place = self.written[start..offset].chars().count() + 1;
            column -= column.saturating_sub(place).min(insertion.len());
        }
        error.at(&self.written, line, column)
    }

    /// The names and keywords, in order.
    pub fn words(&self) -> impl Iterator<Item = &str> {
        let words = self.code.split(|c| !is_word(c));
        words.filter(|word| word.starts_with(|c: char| !c.is_ascii_digit()))
    }

    /// The names that follow one of `keywords`.
    pub fn declared<'a>(&'a self, keywords: &'a [&str]) -> impl Iterator<Item = &'a str> {
        let pairs = self.words().zip(self.words().skip(1));
        pairs.filter(|(keyword, _)| keywords.contains(keyword)).map(|(_, name)| name)
    }

    /// The first of Rhai's own keywords that the code declares as a name.
    pub fn reserved_name(&self) -> Option<&str> {
        const KEYWORDS: &str = "as break catch const continue do else export false fn for if \
            import in let loop private return switch this throw true try until while";
        let mut pairs = self.code.split_whitespace().zip(self.code.split_whitespace().skip(1));
        pairs.find_map(|(keyword, next)| {
            let name = next.split(|c| !is_word(c)).next()?;
            (["let", "const", "fn"].contains(&keyword)
                && KEYWORDS.split(' ').any(|known| known == name))
            .then_some(name)
        })
    }

    /// Whether the code has `name(`.
    pub fn calls(&self, name: &str) -> bool {
        let mut before = self.code.split('(').map(str::trim_end);
        before.any(|code| code.strip_suffix(name).is_some_and(|rest| !rest.ends_with(is_word)))
    }

    /// The line and column at which the last line of code begins.
    pub fn last_line(&self) -> (usize, usize) {
        let code = self.code.trim_end();
        let line = code.rsplit('\n').next().unwrap_or_default();
        self.place(code.len() - line.trim_start().len())
    }

    /// The line and column of the sign in the first `-x ** y`. Rhai negates before it raises,
    /// which is not what mathematics means.
    pub fn negated_power(&self) -> Option<(usize, usize)> {
        let sign = self.code.match_indices("**").find_map(|(power, _)| {
            let before = without_operand(self.code[..power].trim_end());
            let before = before.trim_end().strip_suffix('-')?;
            let earlier = before.trim_end();
            let word = &earlier[earlier.trim_end_matches(is_word).len()..];
            let subtracts = (!word.is_empty() && !["return", "if", "while", "in"].contains(&word))
                || earlier.ends_with([')', ']'])
                || earlier.strip_suffix('.').is_some_and(ends_in_digit);
            (!subtracts).then_some(before.len())
        });
        sign.map(|offset| self.place(offset))
    }

    fn place(&self, offset: usize) -> (usize, usize) {
        let before = &self.text[..self.text.floor_char_boundary(offset)];
        let line = before.rsplit('\n').next().unwrap_or_default();
        (before.matches('\n').count() + 1, line.chars().count() + 1)
    }
}

fn ends_in_digit(code: &str) -> bool {
    code.ends_with(|c: char| c.is_ascii_digit())
}

/// Cuts a last operand, such as `p[i].x` or `sin(a + b)`, from the code.
fn without_operand(code: &str) -> &str {
    let mut depth = 0_usize;
    let start = code.rfind(|c| {
        match c {
            ')' | ']' => depth += 1,
            '(' | '[' if depth > 0 => depth -= 1,
            _ => return depth == 0 && !is_word(c) && c != '.',
        }
        false
    });
    &code[..start.map_or(0, |before| before + 1)]
}
