//! Small insertions that make Rhai accept what people write.

use super::code::is_word;
use super::size::WEIGH_THIS;
use crate::functions;

/// Rhai's methods of arrays that take a closure and leave the array as it is.
const READERS: [&str; 8] = ["all", "filter", "find", "index_of", "map", "reduce", "some", "zip"];

/// What to put into the code, and before which bytes, in order.
pub(super) fn insertions(code: &str) -> Vec<(usize, &'static str)> {
    let mut insertions: Vec<_> = missing_zeros(code).map(|offset| (offset, "0")).collect();
    insertions.extend(changes_of_this(code).map(|offset| (offset, WEIGH_THIS)));
    for (start, end) in locked_variables(code) {
        insertions.extend([(start, "["), (end, "][0]")]);
    }
    insertions.extend(code.starts_with("#!").then_some((0, "//")));
    insertions.sort();
    insertions
}

/// Where `.5` and `1.e3` lack a zero.
fn missing_zeros(code: &str) -> impl Iterator<Item = usize> {
    code.match_indices('.').filter_map(|(dot, _)| {
        let (before, after) = (&code[..dot], &code.as_bytes()[dot + 1..]);
        let word = &before[before.trim_end_matches(is_word).len()..];
        let is_whole = !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_digit());
        match after {
            [b'0'..=b'9', ..] if word.is_empty() && !before.ends_with('.') => Some(dot),
            [b'e' | b'E', b'0'..=b'9' | b'+' | b'-', ..] if is_whole => Some(dot + 1),
            _ => None,
        }
    })
}

/// The starts of the statements that may make `this` grow: those that begin with it, or with a call
/// that takes it first.
fn changes_of_this(code: &str) -> impl Iterator<Item = usize> {
    code.match_indices("this").filter_map(|(start, this)| {
        let (before, after) = (&code[..start], &code[start + this.len()..]);
        if before.ends_with(is_word) || after.starts_with(is_word) {
            return None;
        }
        let call = before.trim_end().strip_suffix('(').map(|name| name.trim_end_matches(is_word));
        let before = call.unwrap_or(before);
        // In `do { … } while(this < 9)`, what looks like a call is the end of a statement.
        let name = code[before.len()..].split(|c| !is_word(c)).next();
        let is_condition = matches!(name, Some("while" | "until"));
        (before.trim_end().ends_with([';', '{', '}']) && !is_condition).then_some(before.len())
    })
}

/// The variables, as ranges of bytes, that begin a chain of calls and are used by a closure in it,
/// as in `curve.equally_spaced(9).map(|t| curve.point(t))`. Rhai locks such a variable, and then
/// fails. Where the chain only reads it, a copy does as well.
fn locked_variables(code: &str) -> impl Iterator<Item = (usize, usize)> {
    let starts = code.match_indices(|c: char| c.is_ascii_alphabetic() || c == '_');
    starts.filter_map(|(start, _)| {
        if code[..start].ends_with(|c| is_word(c) || c == '.' || c == ':') {
            return None;
        }
        let rest = code[start..].trim_start_matches(is_word);
        let name = &code[start..code.len() - rest.len()];
        let (calls, _) = chain(rest).split_once('|')?;
        let (_, method) = calls.split_once('(')?.0.rsplit_once('.')?;
        // Rhai's `split` cuts an array short.
        let reads = READERS.contains(&method)
            || (method != "split" && !functions::all().signatures(method).is_empty());
        let is_used = chain(rest)[calls.len()..].split(|c| !is_word(c)).any(|word| word == name);
        (reads && is_used).then_some((start, start + name.len()))
    })
}

/// The calls, properties and indices with which the code begins.
fn chain(code: &str) -> &str {
    let mut depth = 0_usize;
    let ends = |&(offset, c): &(usize, char)| {
        match c {
            '(' | '[' => depth += 1,
            ')' | ']' if depth > 0 => depth -= 1,
            _ if depth > 0 || c == '.' || is_word(c) => {}
            _ => return !c.is_whitespace() || !code[offset..].trim_start().starts_with('.'),
        }
        false
    };
    &code[..code.char_indices().find(ends).map_or(code.len(), |(offset, _)| offset)]
}
