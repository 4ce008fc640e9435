//! The values of an entity's attributes.

use std::borrow::Cow;

use super::Id;
use super::string::closing_quote;
use crate::error::{FileError, Result, malformed};
use crate::text;

/// Lists in lists. The deepest in any schema, a volume's control points, has four with the entity's own.
const DEEPEST_LIST: usize = 16;

#[derive(Clone, Debug)]
pub(in crate::step::read) enum Value<'a> {
    /// `$`, or the `*` of an attribute that a subtype derives.
    Absent,
    Number(f64),
    Reference(Id),
    /// What is between the quotes, not yet decoded.
    Text(&'a str),
    /// What is between the dots, in capitals.
    Enumeration(Cow<'a, str>),
    List(Vec<Value<'a>>),
}

/// A place in the text of a statement. Every method first steps over space and comments.
pub(super) struct Cursor<'a> {
    text: &'a str,
    at: usize,
    depth: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, at: 0, depth: 0 }
    }

    /// The number of bytes left, with any space and comments.
    pub fn remaining(&self) -> usize {
        self.text.len() - self.at
    }

    pub fn rest(&mut self) -> &'a str {
        self.peek();
        &self.text[self.at..]
    }

    #[inline]
    fn peek(&mut self) -> Option<u8> {
        let bytes = self.text.as_bytes();
        loop {
            match *bytes.get(self.at)? {
                ..=b' ' => self.at += 1,
                b'/' if bytes.get(self.at + 1) == Some(&b'*') => {
                    let length = memchr::memmem::find(&bytes[self.at + 2..], b"*/");
                    self.at = length.map_or(bytes.len(), |length| self.at + length + 4);
                }
                byte => return Some(byte),
            }
        }
    }

    /// Steps over `byte` if it comes next.
    #[inline]
    pub fn take(&mut self, byte: u8) -> bool {
        let found = self.peek() == Some(byte);
        self.at += usize::from(found);
        found
    }

    #[inline]
    pub fn expect(&mut self, byte: u8) -> Result<()> {
        if self.take(byte) { Ok(()) } else { Err(self.unexpected(&format!("`{}`", byte as char))) }
    }

    #[cold]
    pub fn unexpected(&mut self, expected: &str) -> FileError {
        let found = match self.rest() {
            "" => "`;`".into(),
            rest => text::quoted(rest),
        };
        FileError::malformed(format!("expected {expected}, found {found}"))
    }

    /// A run of ASCII bytes of one class. A line may be broken anywhere, even within it.
    #[inline]
    fn token(&mut self, belongs: impl Fn(u8) -> bool) -> Cow<'a, str> {
        let (rest, is_break) = (self.rest(), |byte: u8| byte == b'\r' || byte == b'\n');
        let run = |belongs: &dyn Fn(u8) -> bool| rest.bytes().take_while(|&b| belongs(b)).count();
        let length = rest.bytes().take_while(|&byte| belongs(byte)).count();
        if !rest.as_bytes().get(length).is_some_and(|&byte| is_break(byte)) {
            self.at += length;
            return rest[..length].into();
        }
        let length = run(&|byte| belongs(byte) || is_break(byte));
        self.at += length;
        rest[..length].replace(['\r', '\n'], "").into()
    }

    /// A name, in capitals.
    pub fn keyword(&mut self) -> Option<Cow<'a, str>> {
        self.peek().filter(|byte| byte.is_ascii_alphabetic() || *byte == b'!')?;
        Some(self.word())
    }

    fn word(&mut self) -> Cow<'a, str> {
        let word = self.token(|byte| byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'!');
        let is_lower = word.bytes().any(|byte| byte.is_ascii_lowercase());
        if is_lower { word.to_ascii_uppercase().into() } else { word }
    }

    pub fn reference(&mut self) -> Result<Id> {
        self.expect(b'#')?;
        let digits = self.token(|byte| byte.is_ascii_digit());
        digits.parse().map_err(|_| self.unexpected("an entity's number after `#`"))
    }

    /// Values between brackets.
    pub fn list(&mut self) -> Result<Vec<Value<'a>>> {
        self.expect(b'(')?;
        if self.depth == DEEPEST_LIST {
            malformed!("lists are nested more than {DEEPEST_LIST} deep");
        }
        self.depth += 1;
        let mut values = Vec::new();
        while !self.take(b')') {
            values.push(self.value()?);
            if !self.take(b',') && self.peek() != Some(b')') {
                return Err(self.unexpected("`,` or `)`"));
            }
        }
        self.depth -= 1;
        Ok(values)
    }

    fn value(&mut self) -> Result<Value<'a>> {
        let next = self.text.as_bytes().get(self.at + 1).copied().unwrap_or(0);
        Ok(match self.peek() {
            Some(b'#') => Value::Reference(self.reference()?),
            Some(b'(') => Value::List(self.list()?),
            Some(b',') => Value::Absent,
            Some(b'$' | b'*') => {
                self.at += 1;
                Value::Absent
            }
            Some(b'\'') => Value::Text(self.quoted(closing_quote(self.text.as_bytes(), self.at))?),
            Some(b'"') => {
                let length = self.text[self.at + 1..].find('"');
                Value::Text(self.quoted(length.map(|length| self.at + 1 + length))?)
            }
            Some(b'.') if !next.is_ascii_digit() => {
                self.at += 1;
                let word = self.word();
                self.expect(b'.')?;
                Value::Enumeration(word)
            }
            Some(b'0'..=b'9' | b'+' | b'-' | b'.') => {
                let digits = self.token(|b| b.is_ascii_alphanumeric() || b"+-.".contains(&b));
                Value::Number(text::number(&digits)?)
            }
            // A value with its type, as in `LENGTH_MEASURE(1.)`. Its place says as much.
            _ => match self.keyword() {
                Some(_) => self.list()?.pop().unwrap_or(Value::Absent),
                None => return Err(self.unexpected("a value")),
            },
        })
    }

    fn quoted(&mut self, close: Option<usize>) -> Result<&'a str> {
        let Some(close) = close else { malformed!("a string is not closed") };
        let open = std::mem::replace(&mut self.at, close + 1);
        Ok(&self.text[open + 1..close])
    }
}
