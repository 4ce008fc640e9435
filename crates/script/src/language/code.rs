//! Tells a script's code from its comments and strings.

pub(super) fn is_word(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

/// What a byte of a script lies in.
#[derive(Clone, Copy)]
enum Within {
    Braces,
    Comment,
    /// A string or a line comment, and the byte that ends it.
    Text(u8),
    /// A `#"…"#` string, and the number of its hashes.
    Raw(usize),
}

/// The text with every byte of its comments and strings, and all that is not ASCII, blank.
pub(super) fn code_of(text: &str) -> String {
    use Within::{Braces, Comment, Raw, Text};

    let mut code = String::with_capacity(text.len());
    let mut open = Vec::new();
    let mut rest = text.as_bytes();
    while !rest.is_empty() {
        let hashes = |from: usize| rest[from..].iter().take_while(|&&byte| byte == b'#').count();
        let within = open.last().copied().unwrap_or(Braces);
        // The bytes to take, what they open, and whether they close something.
        let (len, opens, closes) = match (within, rest) {
            (Braces | Comment, [b'/', b'*', ..]) => (2, Some(Comment), false),
            (Comment, [b'*', b'/', ..]) => (2, None, true),
            (Braces, [b'/', b'/', ..]) => (2, Some(Text(b'\n')), false),
            (Braces, [quote @ (b'"' | b'\'' | b'`'), ..]) => (1, Some(Text(*quote)), false),
            (Braces, [b'#', ..]) => match hashes(0) {
                count if rest.get(count) == Some(&b'"') => (count + 1, Some(Raw(count)), false),
                count => (count, None, false),
            },
            (Braces, [b'{', ..]) => (1, Some(Braces), false),
            (Braces, [b'}', ..]) => (1, None, true),
            (Text(b'`'), [b'$', b'{', ..]) => (2, Some(Braces), false),
            (Text(b'"' | b'\''), [b'\\', _, ..]) => (2, None, false),
            (Text(end), [byte, ..]) => (1, None, *byte == end),
            (Raw(count), [b'"', ..]) if hashes(1) >= count => (count + 1, None, true),
            _ => (1, None, false),
        };
        if closes {
            open.pop();
        }
        open.extend(opens);
        let is_code = matches!((within, opens), (Braces, None) | (_, Some(Braces)));
        let shown = |&byte: &u8| byte == b'\n' || (is_code && byte.is_ascii());
        code.extend(rest[..len].iter().map(|byte| if shown(byte) { *byte as char } else { ' ' }));
        rest = &rest[len..];
    }
    code
}
