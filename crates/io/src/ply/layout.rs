//! The header and records of a PLY file that is being written.
//!
//! ply-rs prints the header and binary records. Text records are printed here, since its general
//! formatting of numbers takes over three times as long.

use batten_mesh::{Colour, Faces};
use ply_rs_bw::ply::{
    Addable, ElementDef, Encoding, Header, PropertyAccess, PropertyDef, PropertyType, ScalarType,
};
use ply_rs_bw::writer::Writer;

use crate::error::{FileError, Result};
use crate::print::{ITEMS_PER_BUFFER, Print, Sink, print_each, print_ranges};

/// How positions are written. Normals and UVs are `float` unless all is text.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Real {
    Text,
    Float,
    Double,
}

/// What a file is to hold.
pub(super) struct Census {
    pub vertices: usize,
    pub faces: usize,
    pub most_sides: usize,
    /// Whether there are normals, UVs and colours.
    pub attributes: [bool; 3],
}

/// The elements of a file whose header is written.
pub(super) struct Layout {
    is_text: bool,
    attributes: [bool; 3],
    vertex: ElementDef,
    face: ElementDef,
}

impl Layout {
    /// Writes the header.
    pub fn begin(out: &mut Sink, real: Real, census: Census) -> Result<Self> {
        use ScalarType::{Double, Float, Int, UChar};

        if i32::try_from(census.vertices).is_err() {
            return Err(FileError::unsupported("PLY cannot number so many vertices"));
        }
        let (is_text, [normals, uvs, colours]) = (real == Real::Text, census.attributes);
        let mut vertex = ElementDef { count: census.vertices, ..ElementDef::new("vertex".into()) };
        for (present, scalar, names) in [
            (true, if real == Real::Float { Float } else { Double }, "x y z"),
            (normals, if is_text { Double } else { Float }, "nx ny nz"),
            (uvs, if is_text { Double } else { Float }, "s t"),
            (colours, UChar, "red green blue alpha"),
        ] {
            for name in names.split(' ').filter(|_| present) {
                let scalar = PropertyType::Scalar(scalar.clone());
                vertex.properties.add(PropertyDef::new(name.into(), scalar));
            }
        }
        let mut face = ElementDef { count: census.faces, ..ElementDef::new("face".into()) };
        let length = if census.most_sides > u8::MAX.into() { Int } else { UChar };
        let list = PropertyType::List(length, Int);
        face.properties.add(PropertyDef::new("vertex_indices".into(), list));

        let encoding = if is_text { Encoding::Ascii } else { Encoding::BinaryLittleEndian };
        let mut header = Header { encoding, comments: vec!["Batten".into()], ..Header::new() };
        header.elements.add(vertex.clone());
        header.elements.add(face.clone());
        Writer::<Vertex>::new().write_header(out, &header)?;
        out.expect(census.vertices + census.faces);
        Ok(Self { is_text, attributes: census.attributes, vertex, face })
    }

    /// Writes `count` vertices.
    pub fn vertices(
        &self,
        out: &mut Sink,
        count: usize,
        vertex: impl Fn(usize) -> Vertex + Sync,
    ) -> Result<()> {
        if !self.is_text {
            return binary(out, &self.vertex, count, vertex);
        }
        let [normals, uvs, colours] = self.attributes;
        Ok(print_each(out, 0..count, |buffer, i| {
            let Vertex { position: [x, y, z], normal, uv, colour } = vertex(i);
            buffer.number(x).numbers(&[y, z]);
            if normals {
                buffer.numbers(&normal);
            }
            if uvs {
                buffer.numbers(&uv);
            }
            if colours {
                buffer.numbers(&colour.channels().map(|channel| byte(channel).into()));
            }
            buffer.text("\n");
        })?)
    }

    /// Writes `faces`, with these vertices at their corners.
    pub fn faces(&self, out: &mut Sink, faces: &Faces, corners: &[u32]) -> Result<()> {
        let corners = |face| &corners[faces.range(face)];
        if !self.is_text {
            return binary(out, &self.face, faces.len(), |i| {
                Face(bytemuck::cast_slice(corners(i)))
            });
        }
        Ok(print_each(out, 0..faces.len(), |buffer, face| {
            buffer.integer(corners(face).len());
            corners(face).iter().for_each(|&corner| _ = buffer.text(" ").integer(corner as usize));
            buffer.text("\n");
        })?)
    }
}

fn binary<E: PropertyAccess>(
    out: &mut Sink,
    element: &ElementDef,
    count: usize,
    record: impl Fn(usize) -> E + Sync,
) -> Result<()> {
    Ok(print_ranges(out, 0..count, ITEMS_PER_BUFFER, |buffer, batch| {
        for i in batch {
            Writer::new().write_little_endian_element(buffer, &record(i), element)?;
        }
        Ok(())
    })?)
}

fn byte(channel: f32) -> u8 {
    (channel * 255.0).round() as u8
}

/// A vertex in the file's coordinates. What the header does not list is passed over.
pub(super) struct Vertex {
    pub position: [f64; 3],
    pub normal: [f64; 3],
    pub uv: [f64; 2],
    pub colour: Colour,
}

impl PropertyAccess for Vertex {
    fn new() -> Self {
        Self { position: [0.0; 3], normal: [0.0; 3], uv: [0.0; 2], colour: Colour::WHITE }
    }

    #[inline]
    fn get_double(&self, name: &str) -> Option<f64> {
        Some(match *name.as_bytes() {
            [axis @ b'x'..=b'z'] => self.position[usize::from(axis - b'x')],
            [b'n', axis @ b'x'..=b'z'] => self.normal[usize::from(axis - b'x')],
            [axis @ b's'..=b't'] => self.uv[usize::from(axis - b's')],
            _ => return None,
        })
    }

    #[inline]
    fn get_float(&self, name: &str) -> Option<f32> {
        self.get_double(name).map(|value| value as f32)
    }

    #[inline]
    fn get_uchar(&self, name: &str) -> Option<u8> {
        let channel = ["red", "green", "blue", "alpha"].iter().position(|&known| known == name)?;
        Some(byte(self.colour.channels()[channel]))
    }
}

struct Face<'a>(&'a [i32]);

impl PropertyAccess for Face<'_> {
    fn new() -> Self {
        Self(&[])
    }

    #[inline]
    fn get_list_int(&self, _: &str) -> Option<&[i32]> {
        Some(self.0)
    }
}
