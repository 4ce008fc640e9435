//! The text of a script, and what can be seen in it without parsing.

/// A script as Rhai is given it.
#[derive(Clone, Debug)]
pub(crate) struct Source {
    text: String,
    /// The text with every byte of its comments and strings, and all that is not ASCII, blank.
    code: String,
}

impl Source {
    /// Supplies the zero that Rhai needs in `.5` and `1.e3`.
    pub fn new(original: &str) -> Self {
        let code = code_of(original);
        let mut text = String::with_capacity(original.len());
        let mut copied = 0;
        for (dot, _) in code.match_indices('.') {
            let (before, after) = (&code[..dot], &code.as_bytes()[dot + 1..]);
            let word = &before[before.trim_end_matches(|c| is_word(c) || c == '.').len()..];
            let is_whole = !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_digit());
            let zero = match after {
                [b'0'..=b'9', ..] if word.is_empty() => dot,
                [b'e' | b'E', b'0'..=b'9' | b'+' | b'-', ..] if is_whole => dot + 1,
                _ => continue,
            };
            text.extend([&original[copied..zero], "0"]);
            copied = zero;
        }
        text.push_str(&original[copied..]);
        Self { code: code_of(&text), text }
    }

    pub fn text(&self) -> &str {
        &self.text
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

fn is_word(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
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

fn code_of(text: &str) -> String {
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
            (Braces, [b'#', b'!', ..]) if code.is_empty() => (2, Some(Text(b'\n')), false),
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
