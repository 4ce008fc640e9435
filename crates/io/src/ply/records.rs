//! Walks the records of a PLY body, text or binary, and keeps the properties that are wanted.

use batten_mesh::Progress;
use rayon::prelude::*;

use super::header::{Element, Scalar};
use crate::error::{FileError, Place, Result, Warnings, malformed};
use crate::text::{self, Piece, Words};

/// What is done with a property.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Ignored,
    /// It goes to this column of [`Table::columns`].
    Column(usize),
    /// As `Column`, but the mesh can do without it, so it need not be finite.
    Optional(usize),
    /// The vertices of a face.
    Polygon,
    /// The vertices of triangle strips, with −1 between strips.
    Strips,
}

impl Role {
    pub fn column(self) -> Option<usize> {
        if let Self::Column(column) | Self::Optional(column) = self { Some(column) } else { None }
    }
}

/// How one element is read.
pub(super) struct Plan<'a> {
    pub element: &'a Element,
    /// One for each property.
    pub roles: Vec<Role>,
    pub vertex_count: usize,
}

/// What was kept of an element.
#[derive(Default)]
pub(super) struct Table {
    pub columns: Vec<Vec<f64>>,
    /// The number of corners of each face.
    pub sides: Vec<u32>,
    pub corners: Vec<u32>,
}

/// A supply of numbers.
trait Source {
    fn next(&mut self, scalar: Scalar) -> Result<f64>;

    fn next_or_nan(&mut self, scalar: Scalar) -> Result<f64> {
        self.next(scalar)
    }

    fn skip(&mut self, scalar: Scalar) -> Result<()> {
        self.next(scalar).map(drop)
    }
}

impl Source for Words<'_> {
    fn next(&mut self, _: Scalar) -> Result<f64> {
        text::number(self.require("a value")?)
    }

    fn next_or_nan(&mut self, _: Scalar) -> Result<f64> {
        text::number_or_nan(self.require("a value")?)
    }

    fn skip(&mut self, _: Scalar) -> Result<()> {
        self.require("a value").map(drop)
    }
}

struct Binary<'a> {
    rest: &'a [u8],
    big_endian: bool,
}

impl Binary<'_> {
    #[inline(always)]
    fn take<const N: usize>(&mut self) -> Result<[u8; N]> {
        let Some((&(mut bytes), rest)) = self.rest.split_first_chunk::<N>() else {
            malformed!("the file ends");
        };
        self.rest = rest;
        if self.big_endian {
            bytes.reverse();
        }
        Ok(bytes)
    }
}

impl Source for Binary<'_> {
    #[inline(always)]
    fn next(&mut self, scalar: Scalar) -> Result<f64> {
        Ok(match scalar {
            Scalar::I8 => i8::from_le_bytes(self.take()?).into(),
            Scalar::U8 => u8::from_le_bytes(self.take()?).into(),
            Scalar::I16 => i16::from_le_bytes(self.take()?).into(),
            Scalar::U16 => u16::from_le_bytes(self.take()?).into(),
            Scalar::I32 => i32::from_le_bytes(self.take()?).into(),
            Scalar::U32 => u32::from_le_bytes(self.take()?).into(),
            Scalar::I64 => i64::from_le_bytes(self.take()?) as f64,
            Scalar::U64 => u64::from_le_bytes(self.take()?) as f64,
            Scalar::F32 => f32::from_le_bytes(self.take()?).into(),
            Scalar::F64 => f64::from_le_bytes(self.take()?),
        })
    }
}

impl Plan<'_> {
    /// Tables grow as records arrive, so a lying count costs no memory.
    fn table(&self) -> Table {
        let columns =
            self.roles.iter().filter_map(|role| role.column()).max().map_or(0, |last| last + 1);
        Table { columns: vec![Vec::new(); columns], ..Table::default() }
    }

    /// An element without properties has no records, whatever its count.
    fn records(&self) -> usize {
        if self.roles.is_empty() { 0 } else { self.element.count }
    }

    #[inline(always)]
    fn read_record(&self, source: &mut impl Source, table: &mut Table) -> Result<()> {
        for (property, &role) in self.element.properties.iter().zip(&self.roles) {
            let length = match property.length {
                Some(scalar) => match source.next(scalar)? {
                    length if f64::from(length as u32) == length => length as u32,
                    length => malformed!("a list has the length {length}"),
                },
                None => 1,
            };
            let scalar = property.scalar;
            match role {
                Role::Ignored => (0..length).try_for_each(|_| source.skip(scalar))?,
                Role::Column(column) => {
                    for _ in 0..length {
                        match source.next(scalar)? {
                            value if value.is_finite() => table.columns[column].push(value),
                            value => malformed!("`{}` is {value}", property.name),
                        }
                    }
                }
                Role::Optional(column) => {
                    for _ in 0..length {
                        table.columns[column].push(source.next_or_nan(scalar)?);
                    }
                }
                Role::Polygon if length < 3 => malformed!("a face has only {length} corners"),
                Role::Polygon => {
                    table.sides.push(length);
                    for _ in 0..length {
                        table.corners.push(self.vertex(source.next(scalar)?)?);
                    }
                }
                Role::Strips => self.read_strips(source, scalar, length, table)?,
            }
        }
        Ok(())
    }

    fn read_strips(
        &self,
        source: &mut impl Source,
        scalar: Scalar,
        length: u32,
        table: &mut Table,
    ) -> Result<()> {
        let (mut a, mut b, mut run) = (0, 0, 0);
        for _ in 0..length {
            let index = source.next(scalar)?;
            if index == -1.0 || index == f64::from(u32::MAX) {
                run = 0;
                continue;
            }
            let c = self.vertex(index)?;
            // A repeated vertex turns the strip, and makes no triangle.
            if run >= 2 && a != b && b != c && c != a {
                table.sides.push(3);
                table.corners.extend(if run % 2 == 0 { [a, b, c] } else { [b, a, c] });
            }
            (a, b, run) = (b, c, run + 1u32);
        }
        Ok(())
    }

    #[inline]
    fn vertex(&self, value: f64) -> Result<u32> {
        let index = value as u32;
        if f64::from(index) != value || index as usize >= self.vertex_count {
            malformed!("there is no vertex {value}: there are {}, from 0", self.vertex_count);
        }
        Ok(index)
    }

    fn in_record(&self, error: FileError, record: usize) -> FileError {
        let Element { name, count, .. } = self.element;
        let name = name.escape_debug();
        FileError::malformed(format!("{} ({name} {} of {count})", error.cause(), record + 1))
    }
}

/// Reads a binary body that begins at `start`, and also returns the bytes left over.
pub(super) fn read_binary<'a>(
    bytes: &'a [u8],
    start: usize,
    big_endian: bool,
    plans: &[Plan],
    progress: &Progress,
) -> Result<(Vec<Table>, &'a [u8])> {
    const RECORDS_PER_REPORT: usize = 1 << 16;
    let mut unreported = bytes.len() - start;
    progress.announce(unreported);
    let mut source = Binary { rest: &bytes[start..], big_endian };
    let mut tables = Vec::new();
    for plan in plans {
        let mut table = plan.table();
        for record in 0..plan.records() {
            let place = Place::Byte(bytes.len() - source.rest.len());
            let read = plan.read_record(&mut source, &mut table);
            read.map_err(|error| plan.in_record(error, record).at(place))?;
            if record.is_multiple_of(RECORDS_PER_REPORT) {
                progress.advance(unreported - source.rest.len())?;
                unreported = source.rest.len();
            }
        }
        tables.push(table);
    }
    progress.advance(unreported)?;
    Ok((tables, source.rest))
}

/// Reads a text body, a record to a line, in parallel.
pub(super) fn read_text(
    body: Piece,
    plans: &[Plan],
    progress: &Progress,
    warnings: &mut Warnings,
) -> Result<Vec<Table>> {
    let pieces = body.split(|_| true);
    let lengths: Vec<usize> = pieces.par_iter().map(|piece| piece.lines().count()).collect();
    let piece_starts = starts(lengths.into_iter());
    let element_starts = starts(plans.iter().map(Plan::records));
    let locate = |record: usize| {
        let element = element_starts.partition_point(|&start| start <= record) - 1;
        (element, record - element_starts[element])
    };
    let read = text::parse_pieces(&pieces, progress, |i, piece| {
        let mut tables: Vec<(usize, Table)> = Vec::new();
        for (record, (line, text)) in (piece_starts[i]..).zip(piece.lines()) {
            let (element, record) = locate(record);
            let Some(plan) = plans.get(element) else {
                if Words(text).any(|word| text::number_or_nan(word).is_err()) {
                    continue;
                }
                let message = "the file has more data than its header counts";
                return Err(FileError::malformed(message).at_line(line));
            };
            if tables.last().is_none_or(|last| last.0 != element) {
                tables.push((element, plan.table()));
            }
            let (mut words, last) = (Words(text), tables.len() - 1);
            let read = plan.read_record(&mut words, &mut tables[last].1).and_then(|()| {
                if !words.rest().is_empty() {
                    malformed!("the line has more values than the header lists");
                }
                Ok(())
            });
            read.map_err(|error| plan.in_record(error, record).at_line(line))?;
        }
        Ok(tables)
    })?;
    let mut tables: Vec<_> = plans.iter().map(Plan::table).collect();
    read.into_iter().flatten().for_each(|(element, table)| tables[element].append(table));
    let (element, record) = locate(piece_starts[pieces.len()]);
    if let Some(plan) = plans.get(element) {
        let last_line = body.first_line + body.text.lines().count() - 1;
        let error = plan.in_record(FileError::malformed("the file ends"), record);
        return Err(error.at_line(last_line));
    }
    let records = element_starts[plans.len()];
    if piece_starts[pieces.len()] > records {
        let i = piece_starts.partition_point(|&start| start <= records) - 1;
        let words = pieces[i].lines().nth(records - piece_starts[i]);
        words.into_iter().for_each(|(line, text)| warnings.add(text::trailing_words(line, text)));
    }
    Ok(tables)
}

/// Where each of a series of runs starts, and where the last ends.
fn starts(lengths: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut total = 0usize;
    let ends = lengths.map(|length| {
        total = total.saturating_add(length);
        total
    });
    [0].into_iter().chain(ends).collect()
}

impl Table {
    pub fn append(&mut self, mut other: Self) {
        self.columns
            .iter_mut()
            .zip(&mut other.columns)
            .for_each(|(ours, theirs)| ours.append(theirs));
        self.sides.append(&mut other.sides);
        self.corners.append(&mut other.corners);
    }
}
