//! A parsed entity, its attributes, and the way from it to those that it refers to.

use std::borrow::Cow;

use super::value::Cursor;
use super::{Exchange, Id, Value, string};
use crate::cad::DEEPEST;
use crate::error::{Cause, FileError, Limit, Place, Result};
use crate::text;

/// Each instance has its own copy of a name, so names are cut to this many characters.
const LONGEST_NAME: usize = 1000;

/// Keywords of a complex entity that say less about it than its others do.
const SUPERTYPES: [&str; 22] = [
    "BOUNDED_CURVE",
    "BOUNDED_SURFACE",
    "B_SPLINE_CURVE",
    "B_SPLINE_SURFACE",
    "CONIC",
    "CONNECTED_FACE_SET",
    "CURVE",
    "EDGE",
    "ELEMENTARY_SURFACE",
    "GEOMETRIC_REPRESENTATION_ITEM",
    "LOOP",
    "PATH",
    "PLACEMENT",
    "POINT",
    "RATIONAL_B_SPLINE_CURVE",
    "RATIONAL_B_SPLINE_SURFACE",
    "REPRESENTATION_ITEM",
    "SOLID_MODEL",
    "SURFACE",
    "SWEPT_SURFACE",
    "TESSELLATED_ITEM",
    "TOPOLOGICAL_REPRESENTATION_ITEM",
];

/// An instance of one type, `LINE(…)`, or a complex one of several, `(CURVE()LINE(…)…)`.
pub(in crate::step::read) struct Entity<'a> {
    file: &'a Exchange<'a>,
    id: Id,
    form: Form<'a>,
    trail: Trail,
}

enum Form<'a> {
    /// The attributes of all its supertypes come before its own.
    Simple(Partial<'a>),
    /// Each type has only its own attributes.
    Complex(Vec<Partial<'a>>),
}

struct Partial<'a> {
    keyword: Cow<'a, str>,
    values: Vec<Value<'a>>,
}

/// How an entity was reached. Keeping the entity met at each depth that is a power of two finds
/// a cycle without keeping the path, as in Brent's algorithm.
#[derive(Clone, Copy)]
struct Trail {
    depth: usize,
    milestone: Id,
}

impl<'a> Exchange<'a> {
    /// An entity that is known to exist.
    pub fn entity(&'a self, id: Id) -> Result<Entity<'a>> {
        self.referred(id, id)
    }

    /// The entity that `owner` refers to by `id`.
    pub fn referred(&'a self, id: Id, owner: Id) -> Result<Entity<'a>> {
        let entity = self.parse(id, Trail { depth: 0, milestone: id })?;
        entity.ok_or_else(|| dangling(id).at(self.place(owner)))
    }

    fn parse(&'a self, id: Id, trail: Trail) -> Result<Option<Entity<'a>>> {
        let Some(text) = self.text_of(id)? else { return Ok(None) };
        let form = Form::parse(&mut Cursor::new(text)).map_err(|error| error.at(self.place(id)))?;
        Ok(Some(Entity { file: self, id, form, trail }))
    }
}

fn dangling(id: Id) -> FileError {
    FileError::malformed(format!("it refers to #{id}, which is not in the file"))
}

impl<'a> Form<'a> {
    fn parse(cursor: &mut Cursor<'a>) -> Result<Self> {
        let partial = |cursor: &mut Cursor<'a>| -> Result<_> {
            let keyword = cursor.keyword().ok_or_else(|| cursor.unexpected("a keyword"))?;
            Ok(Partial { keyword, values: cursor.list()? })
        };
        let form = if cursor.take(b'(') {
            let mut partials = vec![partial(cursor)?];
            while !cursor.take(b')') {
                partials.push(partial(cursor)?);
            }
            Self::Complex(partials)
        } else {
            Self::Simple(partial(cursor)?)
        };
        if cursor.rest().is_empty() { Ok(form) } else { Err(cursor.unexpected("`;`")) }
    }
}

impl<'a> Entity<'a> {
    pub fn id(&self) -> Id {
        self.id
    }

    pub fn place(&self) -> Place {
        self.file.place(self.id)
    }

    fn partials(&self) -> &[Partial<'a>] {
        match &self.form {
            Form::Simple(partial) => std::slice::from_ref(partial),
            Form::Complex(partials) => partials,
        }
    }

    /// The keyword; of a complex entity, the first that is no mere supertype.
    pub fn kind(&self) -> &str {
        let partials = match &self.form {
            Form::Simple(partial) => return &partial.keyword,
            Form::Complex(partials) => partials,
        };
        let telling = partials.iter().find(|partial| !SUPERTYPES.contains(&&*partial.keyword));
        &telling.unwrap_or(&partials[0]).keyword
    }

    /// Whether it is written with this keyword, alone or among others.
    pub fn is(&self, keyword: &str) -> bool {
        self.partials().iter().any(|partial| partial.keyword == keyword)
    }

    /// The attributes that the type `keyword` declares, which has `inherited` more from its supertypes.
    pub fn fields(&self, keyword: &str, inherited: usize) -> Fields<'_, 'a> {
        let values = match &self.form {
            Form::Simple(partial) => partial.values.get(inherited..),
            Form::Complex(partials) => {
                partials.iter().find(|partial| partial.keyword == keyword).map(|p| &p.values[..])
            }
        };
        Fields { owner: self, values: values.unwrap_or_default() }
    }

    /// The name of a representation item. `NONE` is what several programs write for no name.
    pub fn name(&self) -> String {
        self.fields("REPRESENTATION_ITEM", 0).name()
    }

    /// The entity that this one refers to by `id`.
    pub fn follow(&self, id: Id) -> Result<Self> {
        let depth = self.trail.depth + 1;
        if id == self.id || id == self.trail.milestone {
            return Err(self.fault(format!("the reference to #{id} is circular")));
        } else if depth > DEEPEST {
            return Err(self.locate(Cause::PastLimit { limit: Limit::Nesting, allowed: DEEPEST }));
        }
        let milestone = if depth.is_power_of_two() { id } else { self.trail.milestone };
        let entity = self.file.parse(id, Trail { depth, milestone })?;
        entity.ok_or_else(|| self.locate(dangling(id)))
    }

    /// Places an error at this entity, unless it has a place already.
    pub fn locate(&self, error: impl Into<FileError>) -> FileError {
        error.into().at(self.place())
    }

    pub fn fault(&self, message: impl Into<String>) -> FileError {
        self.locate(FileError::malformed(message))
    }

    /// The error for an entity that is used as a `role` and is of no kind known for that.
    pub fn unknown(&self, role: &str) -> FileError {
        let kind = text::quoted(self.kind());
        self.locate(FileError::unsupported(format!("{kind} is no {role} that Batten reads")))
    }

    /// The entity itself, if it has this keyword.
    pub fn of_kind(self, keyword: &str) -> Result<Self> {
        if self.is(keyword) {
            return Ok(self);
        }
        Err(self.fault(format!("expected {keyword}, found {}", text::quoted(self.kind()))))
    }
}

/// Attributes, or the items of a list, to be taken in order.
#[derive(Clone, Copy)]
pub(in crate::step::read) struct Fields<'e, 'a> {
    owner: &'e Entity<'a>,
    values: &'e [Value<'a>],
}

impl<'e, 'a> Fields<'e, 'a> {
    pub fn values(&self) -> &'e [Value<'a>] {
        self.values
    }

    pub fn skip(&mut self, count: usize) -> &mut Self {
        self.values = self.values.get(count..).unwrap_or_default();
        self
    }

    fn take<T>(&mut self, what: &str, convert: impl Fn(&'e Value<'a>) -> Option<T>) -> Result<T> {
        let Some((value, rest)) = self.values.split_first() else {
            return Err(self.owner.fault(format!("{what} is missing")));
        };
        self.values = rest;
        convert(value).ok_or_else(|| {
            let found = match value {
                Value::Absent => "nothing".into(),
                Value::Number(number) => format!("{number:?}"),
                Value::Reference(id) => format!("#{id}"),
                Value::Text(_) => "a string".into(),
                Value::Enumeration(word) => text::quoted(&format!(".{word}.")),
                Value::List(_) => "a list".into(),
            };
            self.owner.fault(format!("expected {what}, found {found}"))
        })
    }

    /// What `read` takes, unless the attribute is left out.
    pub fn optional<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<Option<T>> {
        if let None | Some(Value::Absent) = self.values.first() {
            self.skip(1);
            return Ok(None);
        }
        read(self).map(Some)
    }

    pub fn number(&mut self) -> Result<f64> {
        self.take("a number", |value| if let Value::Number(x) = value { Some(*x) } else { None })
    }

    pub fn count(&mut self) -> Result<usize> {
        text::whole(self.number()?).map_err(|error| self.owner.locate(error))
    }

    pub fn id(&mut self) -> Result<Id> {
        let id = |value: &Value| if let Value::Reference(id) = value { Some(*id) } else { None };
        self.take("a reference", id)
    }

    pub fn entity(&mut self) -> Result<Entity<'a>> {
        self.owner.follow(self.id()?)
    }

    pub fn enumeration(&mut self) -> Result<&'e str> {
        self.take("a word between dots", |value| match value {
            Value::Enumeration(word) => Some(&**word),
            _ => None,
        })
    }

    /// A Boolean. Unknown is true, as is one that is left out.
    pub fn flag(&mut self) -> Result<bool> {
        Ok(!matches!(self.optional(Self::enumeration)?, Some("F" | "FALSE")))
    }

    /// A string, or the empty one for anything that stands for no name.
    pub fn name(&mut self) -> String {
        let name = match self.values.first() {
            Some(Value::Text(written)) => {
                string::decode(written).chars().take(LONGEST_NAME).collect()
            }
            _ => String::new(),
        };
        self.skip(1);
        if name == "NONE" || name.trim().is_empty() { String::new() } else { name }
    }

    /// The items of a list. One that is left out is empty.
    pub fn list(&mut self) -> Result<Self> {
        let values = self.take("a list", |value| match value {
            Value::List(values) => Some(&values[..]),
            Value::Absent => Some(&[]),
            _ => None,
        })?;
        Ok(Self { values, ..*self })
    }

    /// A list, each of whose items `read` takes.
    pub fn each<T>(&mut self, mut read: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let list = self.list()?;
        let mut items = Vec::with_capacity(list.values.len());
        for values in list.values.chunks(1) {
            items.push(read(&mut Self { values, ..list })?);
        }
        Ok(items)
    }
}
