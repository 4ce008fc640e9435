//! An entity: its parameters, its transformation, its name and its colour.

use nalgebra::{Affine3, Matrix3, Point3, Vector3};

use super::sections::{Directory, Entry};
use crate::cad::{DEEPEST, FaceName, Rgb};
use crate::error::{FileError, Limit, Place, Result, malformed};
use crate::iges::kinds::{COLOUR, NAME_FORM, PROPERTY, TRANSFORMATION};
use crate::print::one_line;
use crate::read_options::within;
use crate::text;

/// A matrix whose columns are this close to being orthonormal is a rotation with few digits.
const NEARLY_RIGID: f64 = 1e-4;

/// The standard's colours 1 to 8.
const PALETTE: [Rgb; 8] = [
    [0.0, 0.0, 0.0],
    [1.0, 0.0, 0.0],
    [0.0, 1.0, 0.0],
    [0.0, 0.0, 1.0],
    [1.0, 1.0, 0.0],
    [1.0, 0.0, 1.0],
    [0.0, 1.0, 1.0],
    [1.0, 1.0, 1.0],
];

#[derive(Clone, Copy)]
pub(super) struct Entity<'a> {
    pub file: &'a Directory<'a>,
    /// Its place in the directory, counted from 0.
    pub index: usize,
    /// How many references led here.
    depth: usize,
}

impl<'a> std::ops::Deref for Entity<'a> {
    type Target = Entry<'a>;

    fn deref(&self) -> &Entry<'a> {
        &self.file.entries[self.index]
    }
}

impl<'a> Entity<'a> {
    pub fn at(file: &'a Directory<'a>, index: usize) -> Self {
        Self { file, index, depth: 0 }
    }

    /// What other entities point to it by.
    pub fn number(&self) -> u64 {
        2 * self.index as u64 + 1
    }

    pub fn place(&self) -> Place {
        Place::Entity { number: self.number(), line: self.line }
    }

    pub fn face_name(&self) -> FaceName {
        (format!("#{}", self.number()), self.place())
    }

    /// The error for an entity that is not the `expected` kind of thing, or none that is read.
    pub fn unknown(&self, expected: &str) -> FileError {
        let message =
            format!("type {}, form {}, is no {expected} that Batten reads", self.kind, self.form);
        FileError::unsupported(message).at(self.place())
    }

    pub fn follow(&self, pointer: i64) -> Result<Self> {
        let index = (pointer.unsigned_abs() / 2) as usize;
        if pointer % 2 == 0 || index >= self.file.entries.len() {
            let message = format!("it refers to #{pointer}, which is not in the file");
            return Err(FileError::malformed(message).at(self.place()));
        }
        if within(Limit::Nesting, self.depth + 1, DEEPEST).is_err() {
            let message = format!("its references are circular, or more than {DEEPEST} deep");
            return Err(FileError::malformed(message).at(self.place()));
        }
        Ok(Self { index, depth: self.depth + 1, ..*self })
    }

    /// Reads the parameters, and gives any error this entity's place.
    pub fn read<T>(&self, read: impl FnOnce(&mut Fields<'a, '_>) -> Result<T>) -> Result<T> {
        let attempt = || {
            let text = self.file.parameters(self)?;
            let mut fields =
                Fields { owner: *self, words: Words::new(&text, self.file.global.delimiters) };
            match fields.count()? {
                kind if kind == self.kind => read(&mut fields),
                kind => {
                    malformed!("the directory has type {}, but the parameters {kind}", self.kind)
                }
            }
        };
        attempt().map_err(|error| error.at(self.place()))
    }

    /// The map from the space in which it is defined, given that of what it is a piece of.
    pub fn within(&self, outer: &Affine3<f64>) -> Result<Affine3<f64>> {
        if self.transform == 0 {
            return Ok(*outer);
        }
        self.follow(self.transform)?.as_map(outer)
    }

    /// This transformation, and then `outer`.
    pub fn as_map(&self, outer: &Affine3<f64>) -> Result<Affine3<f64>> {
        if self.kind != TRANSFORMATION {
            return Err(self.unknown("transformation"));
        }
        let rows =
            self.read(|fields| Ok([fields.numbers::<4>()?, fields.numbers()?, fields.numbers()?]))?;
        let mut linear = Matrix3::from_fn(|i, j| rows[i][j]);
        let excess = |linear: &Matrix3<f64>| linear.tr_mul(linear) - Matrix3::identity();
        if excess(&linear).amax() <= NEARLY_RIGID {
            // Each of Newton's steps towards the nearest orthogonal matrix doubles its digits.
            (0..3).for_each(|_| linear -= linear * excess(&linear) / 2.0);
        }
        let own = linear.to_homogeneous().append_translation(&rows.map(|row| row[3]).into());
        Ok(self.within(outer)? * Affine3::from_matrix_unchecked(own))
    }

    /// Its own colour. One that cannot be read is none.
    pub fn rgb(&self) -> Option<Rgb> {
        if self.colour >= 0 {
            return PALETTE.get(usize::try_from(self.colour - 1).ok()?).copied();
        }
        let definition = self.follow(self.colour).ok().filter(|entity| entity.kind == COLOUR)?;
        Some(definition.read(|fields| fields.numbers()).ok()?.map(|percent| percent / 100.0))
    }
}

/// The parameters of an entity, in turn. One that is left out is 0, or empty.
pub(super) struct Fields<'a, 'b> {
    owner: Entity<'a>,
    words: Words<'b>,
}

impl<'a> Fields<'a, '_> {
    /// `None` if it is left out, as those at the end may be.
    pub fn optional(&mut self) -> Result<Option<f64>> {
        let word = self.words.next().map(str::trim).filter(|word| !word.is_empty());
        word.map(text::number).transpose()
    }

    pub fn number(&mut self) -> Result<f64> {
        Ok(self.optional()?.unwrap_or(0.0))
    }

    pub fn numbers<const N: usize>(&mut self) -> Result<[f64; N]> {
        let mut numbers = [0.0; N];
        numbers.iter_mut().try_for_each(|slot| self.number().map(|number| *slot = number))?;
        Ok(numbers)
    }

    pub fn point(&mut self) -> Result<Point3<f64>> {
        self.numbers().map(Point3::from)
    }

    pub fn vector(&mut self) -> Result<Vector3<f64>> {
        self.numbers().map(Vector3::from)
    }

    pub fn count(&mut self) -> Result<usize> {
        text::whole(self.number()?)
    }

    pub fn flag(&mut self) -> Result<bool> {
        Ok(self.number()? != 0.0)
    }

    pub fn skip(&mut self, count: usize) {
        self.words.by_ref().take(count).for_each(drop);
    }

    /// `None` for a pointer that is 0.
    pub fn pointer(&mut self) -> Result<Option<Entity<'a>>> {
        let pointer = self.number()? as i64;
        (pointer != 0).then(|| self.owner.follow(pointer)).transpose()
    }

    pub fn entity(&mut self) -> Result<Entity<'a>> {
        self.pointer()?.ok_or_else(|| FileError::malformed("a pointer is missing"))
    }

    /// So many items. The parameters must not run out, so the count cannot ask for more than is there.
    pub fn repeat<T>(
        &mut self,
        count: usize,
        mut item: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let next = |done: usize| match self.words.has_ended {
            true => malformed!("the parameters end after {done} of {count} items"),
            false => item(self),
        };
        (0..count).map(next).collect()
    }

    /// A count, and so many items.
    pub fn list<T>(&mut self, item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let count = self.count()?;
        self.repeat(count, item)
    }

    /// A string. `\U+00E9` stands for a unit of UTF-16.
    pub fn text(&mut self) -> String {
        let mut pieces = self.words.next().unwrap_or_default().split(r"\U+");
        let mut units: Vec<u16> = pieces.next().unwrap_or_default().encode_utf16().collect();
        for piece in pieces {
            match piece.get(..4).and_then(|digits| u16::from_str_radix(digits, 16).ok()) {
                Some(unit) => units.extend([unit].into_iter().chain(piece[4..].encode_utf16())),
                None => units.extend(r"\U+".encode_utf16().chain(piece.encode_utf16())),
            }
        }
        one_line(&String::from_utf16_lossy(&units))
    }

    /// After an entity's own parameters: the name among its properties, or else its label.
    pub fn name(&mut self) -> String {
        let properties = self.list(Self::pointer).and_then(|_| self.list(Self::pointer));
        let mut properties = properties.into_iter().flatten().flatten();
        let name = properties.find(|entity| (entity.kind, entity.form) == (PROPERTY, NAME_FORM));
        let name =
            name.and_then(|name| name.read(|fields| fields.count().map(|_| fields.text())).ok());
        name.unwrap_or_else(|| one_line(self.owner.label))
    }
}

/// The words between delimiters. A string is written as its length, an H, and its characters.
pub(super) struct Words<'a> {
    rest: &'a str,
    delimiters: [char; 2],
    has_ended: bool,
}

impl<'a> Words<'a> {
    pub fn new(text: &'a str, delimiters: [char; 2]) -> Self {
        Self { rest: text, delimiters, has_ended: false }
    }

    pub fn rest(&self) -> &'a str {
        self.rest
    }

    /// The string that the text starts with, and what follows it. Some writers count bytes.
    fn string(&self) -> Option<(&'a str, &'a str)> {
        let text = self.rest.trim_start_matches(' ');
        let (digits, rest) = text.split_at(text.find(|c: char| !c.is_ascii_digit())?);
        let (rest, length) = (rest.strip_prefix(['H', 'h'])?, digits.parse::<usize>().ok()?);
        let in_characters = rest.char_indices().nth(length).map(|(at, _)| at);
        let mut splits = [Some(length), in_characters]
            .into_iter()
            .flatten()
            .filter_map(|at| rest.split_at_checked(at));
        splits.find(|(_, after)| after.trim_start_matches(' ').starts_with(self.delimiters))
    }
}

impl<'a> Iterator for Words<'a> {
    type Item = &'a str;

    fn next(&mut self) -> Option<&'a str> {
        if self.has_ended {
            return None;
        }
        let (string, rest) =
            self.string().map_or((None, self.rest), |(word, rest)| (Some(word), rest));
        let (word, rest) = rest.split_at(rest.find(self.delimiters).unwrap_or(rest.len()));
        self.has_ended = !rest.starts_with(self.delimiters[0]);
        self.rest = rest.strip_prefix(self.delimiters[0]).unwrap_or_default();
        Some(string.unwrap_or(word))
    }
}
