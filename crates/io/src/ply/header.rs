//! The header of a PLY file, which lists its elements and their properties.

use crate::error::{FileError, Result, Warnings, malformed};
use crate::text::{self, Words, count, quoted};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Encoding {
    Text,
    LittleEndian,
    BigEndian,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Scalar {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    I64,
    U64,
    F32,
    F64,
}

pub(super) struct Property {
    /// In lower case.
    pub name: String,
    pub scalar: Scalar,
    /// The type of the length, if the property is a list.
    pub length: Option<Scalar>,
}

pub(super) struct Element {
    /// In lower case.
    pub name: String,
    pub count: usize,
    pub properties: Vec<Property>,
    pub line: usize,
}

pub(super) struct Header {
    pub encoding: Encoding,
    pub elements: Vec<Element>,
    /// Where the data begins.
    pub bytes: usize,
    pub lines: usize,
}

impl Header {
    pub fn parse(bytes: &[u8], warnings: &mut Warnings) -> Result<Self> {
        let mut header =
            Self { encoding: Encoding::Text, elements: Vec::new(), bytes: 0, lines: 0 };
        let (mut begun, mut encoding) = (false, None);
        // After a header whose lines end in CR alone, an LF is the first byte of the data.
        let mut lone_cr = false;
        while let Some(length) = memchr::memchr2(b'\n', b'\r', &bytes[header.bytes..])
            .or(Some(bytes.len() - header.bytes).filter(|&rest| rest > 0))
        {
            let (line, after) = bytes[header.bytes..].split_at(length);
            let crlf = after.starts_with(b"\r\n") && !lone_cr;
            lone_cr |= header.lines == 0 && after.starts_with(b"\r") && !crlf;
            header.bytes += length + after.len().min(1) + usize::from(crlf);
            header.lines += 1;
            let line = text::decode(line).to_ascii_lowercase();
            let mut words = Words(text::uncommented(&line));
            let Some(keyword) = words.next() else { continue };
            let mut statement = || {
                match keyword {
                    "ply" => begun = true,
                    _ if !begun => malformed!("a PLY file begins with `ply`"),
                    "format" => encoding = Some(Encoding::parse(words.require("the encoding")?)?),
                    "element" => header.add_element(words)?,
                    "property" => header.add_property(words)?,
                    "end_header" => match encoding {
                        Some(encoding) => header.encoding = encoding,
                        None => malformed!("the header has no `format` line"),
                    },
                    _ if text::number(keyword).is_ok() => malformed!("data before `end_header`"),
                    "comment" if line.contains("texturefile") => {
                        warnings.add("passed over the texture image");
                    }
                    "comment" | "obj_info" => {}
                    // Some programs write comments without their keyword.
                    _ => warnings.add(format!("passed over {} in the header", quoted(keyword))),
                }
                Ok(())
            };
            statement().map_err(|error| error.at_line(header.lines))?;
            if keyword == "end_header" {
                return Ok(header);
            }
        }
        Err(FileError::malformed("the file ends before `end_header`").at_line(header.lines.max(1)))
    }

    fn add_element(&mut self, mut words: Words) -> Result<()> {
        let name = words.require("the element's name")?.to_owned();
        let count = count(words.require("the element's count")?)?;
        self.elements.push(Element { name, count, properties: Vec::new(), line: self.lines });
        Ok(())
    }

    fn add_property(&mut self, mut words: Words) -> Result<()> {
        let Some(element) = self.elements.last_mut() else {
            malformed!("a property comes before any element");
        };
        let (mut length, mut scalar) = (None, words.require("a type")?);
        if scalar == "list" {
            length = Some(Scalar::parse(words.require("the type of the length")?)?);
            scalar = words.require("the type of the items")?;
        }
        let scalar = Scalar::parse(scalar)?;
        let name = words.require("the property's name")?.to_owned();
        element.properties.push(Property { name, scalar, length });
        Ok(())
    }
}

impl Encoding {
    fn parse(word: &str) -> Result<Self> {
        Ok(match word {
            "ascii" => Self::Text,
            "binary_little_endian" => Self::LittleEndian,
            "binary_big_endian" => Self::BigEndian,
            _ => malformed!("{} is not a PLY encoding", quoted(word)),
        })
    }
}

impl Scalar {
    fn parse(word: &str) -> Result<Self> {
        Ok(match word {
            "char" | "int8" => Self::I8,
            "uchar" | "uint8" => Self::U8,
            "short" | "int16" => Self::I16,
            "ushort" | "uint16" => Self::U16,
            "int" | "int32" => Self::I32,
            "uint" | "uint32" => Self::U32,
            "int64" => Self::I64,
            "uint64" => Self::U64,
            "float" | "float32" => Self::F32,
            "double" | "float64" => Self::F64,
            _ => malformed!("{} is not a PLY type", quoted(word)),
        })
    }

    /// The value of a colour channel at full strength.
    pub fn full_colour(self) -> f64 {
        match self {
            Self::F32 | Self::F64 => 1.0,
            Self::U16 => 65535.0,
            _ => 255.0,
        }
    }
}
