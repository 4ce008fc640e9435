//! Writes PLY.

use std::borrow::Cow;
use std::io::Write;

use batten_mesh::{Attribute, Colour, Mesh};
use nalgebra::{Point2, Vector3};

use crate::WriteOptions;
use crate::error::{Result, Warnings};
use crate::numbering::Numbering;
use crate::polygons::{Alike, per_vertex};
use crate::print::{Print, Sink, print_each};
use crate::rounding::{accuracy, largest_shift, merged_vertices};

/// `float` is harmless if it merges no vertices and uses at most this share of a mesh's accuracy.
const HARMLESS_SHIFT: f64 = 1e-3;

/// A mesh as PLY has it, with everything on the vertices.
struct Vertices<'a> {
    /// The mesh's vertex for each of these, if any are repeated.
    sources: Option<Vec<u32>>,
    corners: Cow<'a, [u32]>,
    normals: Option<Cow<'a, [Vector3<f64>]>>,
    uvs: Option<Cow<'a, [Point2<f64>]>>,
    colours: Option<Cow<'a, [Colour]>>,
}

impl<'a> Vertices<'a> {
    /// Keeps the mesh joined, at the cost of attributes that have seams.
    fn joined(mesh: &'a Mesh, warnings: &mut Warnings) -> Self {
        fn keep<'a, T: Alike>(
            attribute: Option<&'a Attribute<T>>,
            mesh: &Mesh,
            name: &'static str,
            lost: &mut Vec<&str>,
        ) -> Option<Cow<'a, [T]>> {
            let values = per_vertex(attribute?, mesh);
            lost.extend(values.is_none().then_some(name));
            values
        }
        let mut lost = Vec::new();
        let normals = keep(mesh.normals(), mesh, "normals", &mut lost);
        let uvs = keep(mesh.uvs(), mesh, "UVs", &mut lost);
        let colours = keep(mesh.colours(), mesh, "colours", &mut lost);
        if !lost.is_empty() {
            warnings.add(format!(
                "left out the {}, which have seams; OBJ or the split-seams option keeps them",
                lost.join(" and ")
            ));
        }
        Self { sources: None, corners: mesh.faces().corners().into(), normals, uvs, colours }
    }

    /// One vertex for each distinct set of a corner's values.
    fn split(mesh: &'a Mesh) -> Self {
        fn pick<T: Alike>(
            from: Option<&Attribute<T>>,
            keys: &[[u32; 4]],
            slot: usize,
        ) -> Option<Cow<'static, [T]>> {
            from.map(|from| keys.iter().map(|key| from.values()[key[slot] as usize]).collect())
        }
        let corners = mesh.faces().corners();
        let indices = [
            None,
            mesh.normals().and_then(Attribute::indices),
            mesh.uvs().and_then(Attribute::indices),
            mesh.colours().and_then(Attribute::indices),
        ];
        let keys = (0..corners.len()).map(|i| indices.map(|indices| indices.unwrap_or(corners)[i]));
        let Numbering { numbers, keys } = Numbering::new(keys, mesh.positions().len());
        Self {
            sources: Some(keys.iter().map(|key| key[0]).collect()),
            corners: numbers.into(),
            normals: pick(mesh.normals(), &keys, 1),
            uvs: pick(mesh.uvs(), &keys, 2),
            colours: pick(mesh.colours(), &keys, 3),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Real {
    Text,
    Float,
    Double,
}

impl Real {
    fn name(self) -> &'static str {
        if self == Self::Float { "float" } else { "double" }
    }

    #[inline]
    fn print(self, buffer: &mut Vec<u8>, values: &[f64]) {
        match self {
            Self::Text => values.iter().for_each(|&value| _ = buffer.number(value).text(" ")),
            Self::Float => _ = buffer.floats(values),
            Self::Double => values.iter().for_each(|value| buffer.extend(value.to_le_bytes())),
        }
    }
}

pub(crate) fn write(
    out: &mut Sink,
    mesh: &Mesh,
    tolerance: Option<f64>,
    options: &WriteOptions,
    warnings: &mut Warnings,
) -> Result<()> {
    let (faces, ascii, up) = (mesh.faces(), options.ascii, options.up);
    let (position, attribute) = match () {
        () if ascii => (Real::Text, Real::Text),
        () if !options.double && float_is_harmless(mesh, tolerance) => (Real::Float, Real::Float),
        () => (Real::Double, Real::Float),
    };
    let vertices = match options.split_seams && !faces.is_empty() {
        true => Vertices::split(mesh),
        false => Vertices::joined(mesh, warnings),
    };
    let Vertices { sources, corners, normals, uvs, colours } = &vertices;
    let count = sources.as_ref().map_or(mesh.positions().len(), Vec::len);
    let most_sides = faces.sides().or_else(|| faces.iter().map(<[u32]>::len).max());
    let long_faces = most_sides.is_some_and(|sides| sides > u8::MAX.into());

    let encoding = if ascii { "ascii" } else { "binary_little_endian" };
    writeln!(out, "ply\nformat {encoding} 1.0\ncomment Batten\nelement vertex {count}")?;
    for (present, scalar, names) in [
        (true, position.name(), "x y z"),
        (normals.is_some(), attribute.name(), "nx ny nz"),
        (uvs.is_some(), attribute.name(), "s t"),
        (colours.is_some(), "uchar", "red green blue alpha"),
    ] {
        for name in names.split(' ').filter(|_| present) {
            writeln!(out, "property {scalar} {name}")?;
        }
    }
    let length = if long_faces { "int" } else { "uchar" };
    writeln!(out, "element face {}\nproperty list {length} int vertex_indices", faces.len())?;
    writeln!(out, "end_header")?;

    out.expect(count + faces.len());
    print_each(out, 0..count, |buffer, i| {
        let source = sources.as_ref().map_or(i, |sources| sources[i] as usize);
        position.print(buffer, &up.point_to_file(&mesh.positions()[source]));
        if let Some(normals) = normals {
            attribute.print(buffer, &up.vector_to_file(&normals[i]));
        }
        if let Some(uvs) = uvs {
            attribute.print(buffer, uvs[i].coords.as_slice());
        }
        if let Some(colours) = colours {
            let bytes = colours[i].channels().map(|channel| (channel * 255.0).round() as u8);
            match ascii {
                true => Real::Text.print(buffer, &bytes.map(f64::from)),
                false => buffer.extend(bytes),
            }
        }
        if ascii {
            buffer.pop();
            buffer.push(b'\n');
        }
    })?;
    Ok(print_each(out, 0..faces.len(), |buffer, face| {
        let corners = &corners[faces.range(face)];
        if ascii {
            buffer.integer(corners.len());
            corners.iter().for_each(|&corner| _ = buffer.text(" ").integer(corner as usize));
            buffer.push(b'\n');
        } else {
            let length = (corners.len() as u32).to_le_bytes();
            if long_faces {
                buffer.extend(length)
            } else {
                buffer.push(length[0])
            }
            corners.iter().for_each(|corner| buffer.extend_from_slice(&corner.to_le_bytes()));
        }
    })?)
}

fn float_is_harmless(mesh: &Mesh, tolerance: Option<f64>) -> bool {
    let shift = largest_shift(mesh);
    let small = || shift.is_finite() && shift <= HARMLESS_SHIFT * accuracy(mesh, tolerance);
    shift == 0.0 || (small() && merged_vertices(mesh) == 0)
}
