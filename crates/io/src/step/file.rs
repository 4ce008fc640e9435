//! The syntax of ISO 10303-21: numbered entities, lists, reals and strings.

use std::fmt::{self, Display};
use std::io::{self, Write};

use hashbrown::HashMap;

use crate::print::Sink;
use crate::up::Up;

/// The bytes that are gathered before they are passed on.
const BUFFER: usize = 1 << 16;

/// The `DATA` section, as it is being written.
pub(super) struct File<'a, 'b> {
    out: &'a mut Sink<'b>,
    /// Entities that have not yet gone there.
    text: Vec<u8>,
    entities: usize,
    /// The control points on the borders of the shell's surfaces and curves, by their bits.
    pub shared_points: HashMap<[u64; 3], Id>,
    /// The axis that points up in the file.
    pub up: Up,
}

/// A reference to an entity.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Id(usize);

/// Writes an entity, given as to `format!`, and returns its [`Id`].
macro_rules! add {
    ($file:expr, $($entity:tt)*) => {
        $file.add(format_args!($($entity)*))
    };
}
pub(super) use add;

impl<'a, 'b> File<'a, 'b> {
    /// The time stamp is fixed, so that a model always gives the same bytes.
    pub fn begin(out: &'a mut Sink<'b>, name: &str, up: Up) -> io::Result<Self> {
        writeln!(
            out,
            "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\n\
             FILE_NAME({},'1970-01-01T00:00:00',(''),(''),'Batten','Batten','');\n\
             FILE_SCHEMA(('AUTOMOTIVE_DESIGN {{ 1 0 10303 214 1 1 1 1 }}'));\nENDSEC;\nDATA;",
            Text(name)
        )?;
        Ok(Self { out, text: Vec::new(), entities: 0, shared_points: HashMap::new(), up })
    }

    pub fn add(&mut self, entity: fmt::Arguments) -> io::Result<Id> {
        let id = self.reserve();
        writeln!(self.text, "{id}={entity};")?;
        if self.text.len() >= BUFFER {
            self.append(&[])?;
        }
        Ok(id)
    }

    /// The number for an entity that is yet to be written, with [`Self::append`].
    pub fn reserve(&mut self) -> Id {
        self.entities += 1;
        Id(self.entities)
    }

    pub fn append(&mut self, entities: &[u8]) -> io::Result<()> {
        self.out.write_all(&self.text)?;
        self.text.clear();
        self.out.write_all(entities)
    }

    pub fn end(&mut self) -> io::Result<()> {
        self.append(b"ENDSEC;\nEND-ISO-10303-21;\n")
    }
}

impl Display for Id {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("#")?;
        f.write_str(itoa::Buffer::new().format(self.0))
    }
}

/// Items in brackets, a few to a line, since some readers limit the length of a line.
pub(super) struct List<I>(pub I);

impl<I: IntoIterator<Item: Display> + Clone> Display for List<I> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        const ITEMS_PER_LINE: usize = 8;
        f.write_str("(")?;
        for (i, item) in self.0.clone().into_iter().enumerate() {
            if i > 0 {
                f.write_str(if i % ITEMS_PER_LINE == 0 { ",\n" } else { "," })?;
            }
            item.fmt(f)?;
        }
        f.write_str(")")
    }
}

pub(super) fn logical(value: bool) -> &'static str {
    if value { ".T." } else { ".F." }
}

/// A string. All but printable ASCII is written as code points.
pub(super) struct Text<'a>(pub &'a str);

impl Display for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("'")?;
        for (at, c) in self.0.char_indices() {
            // Open CASCADE takes any apostrophe before a comma or a bracket for the string's end.
            let seems_last = || self.0[at + 1..].trim_start_matches(' ').starts_with([',', ')']);
            match c {
                '\'' if seems_last() => write!(f, r"\X2\0027\X0\"),
                '\'' | '\\' => write!(f, "{c}{c}"),
                ' '..='~' => write!(f, "{c}"),
                ..='\u{ffff}' => write!(f, r"\X2\{:04X}\X0\", u32::from(c)),
                _ => write!(f, r"\X4\{:08X}\X0\", u32::from(c)),
            }?;
        }
        f.write_str("'")
    }
}
