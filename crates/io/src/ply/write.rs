//! Writes PLY.

use std::borrow::Cow;
use std::io::Write;

use batten_mesh::{Attribute, Colour, Faces, Mesh};
use nalgebra::{Point2, Vector3};

use crate::error::{Result, Warnings};
use crate::numbering::Numbering;
use crate::polygons::{Alike, per_vertex};
use crate::print::{Print, Sink, print_each};
use crate::spool::{Polygons, SpooledMesh};
use crate::up::Up;
use crate::write_options::WriteOptions;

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
        warn_of_seams(&lost, warnings);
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

fn warn_of_seams(lost: &[&str], warnings: &mut Warnings) {
    if !lost.is_empty() {
        warnings.add(format!(
            "left out the {}, which have seams; OBJ or the split-seams option keeps them",
            lost.join(" and ")
        ));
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

/// How the records are written.
#[derive(Clone, Copy)]
struct Layout {
    position: Real,
    attribute: Real,
    long_faces: bool,
    up: Up,
}

pub(crate) fn write(
    out: &mut Sink,
    polygons: Polygons,
    tolerance: Option<f64>,
    options: &WriteOptions,
    warnings: &mut Warnings,
) -> Result<()> {
    let (position, attribute) = match () {
        () if options.ascii => (Real::Text, Real::Text),
        () if !options.double && float_is_harmless(polygons, tolerance) => {
            (Real::Float, Real::Float)
        }
        () => (Real::Double, Real::Float),
    };
    let layout = |most_sides: usize| Layout {
        position,
        attribute,
        long_faces: most_sides > u8::MAX.into(),
        up: options.up,
    };
    let mesh = match polygons {
        Polygons::Memory(mesh) => mesh,
        Polygons::Spool(spool) => {
            return write_spool(out, spool, layout(spool.most_sides), warnings);
        }
    };
    let faces = mesh.faces();
    let layout =
        layout(faces.sides().or_else(|| faces.iter().map(<[u32]>::len).max()).unwrap_or(0));
    let vertices = match options.split_seams && !faces.is_empty() {
        true => Vertices::split(mesh),
        false => Vertices::joined(mesh, warnings),
    };
    let count = vertices.sources.as_ref().map_or(mesh.positions().len(), Vec::len);
    let present = [vertices.normals.is_some(), vertices.uvs.is_some(), vertices.colours.is_some()];
    layout.header(out, count, faces.len(), present)?;
    print_each(out, 0..count, |buffer, i| layout.vertex(buffer, mesh, &vertices, i))?;
    layout.faces(out, faces, &vertices.corners)
}

/// Goes through the slabs twice, since all vertices come before the first face.
fn write_spool(
    out: &mut Sink,
    spool: &SpooledMesh,
    layout: Layout,
    warnings: &mut Warnings,
) -> Result<()> {
    let [normals, uvs] = spool.seamless;
    let lost: Vec<_> =
        [(normals, "normals"), (uvs, "UVs")].iter().filter(|a| !a.0).map(|a| a.1).collect();
    warn_of_seams(&lost, warnings);
    layout.header(out, spool.vertex_count(), spool.face_count(), [normals, uvs, false])?;
    let mut written = 0;
    spool.each_slab(|mesh, indices| {
        let mut vertices = Vertices::joined(mesh, warnings);
        (vertices.normals, vertices.uvs) =
            (vertices.normals.filter(|_| normals), vertices.uvs.filter(|_| uvs));
        let new: Vec<usize> =
            (0..indices.len()).filter(|&i| indices[i] as usize >= written).collect();
        written += new.len();
        Ok(print_each(out, 0..new.len(), |buffer, k| {
            layout.vertex(buffer, mesh, &vertices, new[k])
        })?)
    })?;
    spool.each_slab(|mesh, indices| {
        let corners: Vec<u32> =
            mesh.faces().corners().iter().map(|&i| indices[i as usize]).collect();
        layout.faces(out, mesh.faces(), &corners)
    })
}

impl Layout {
    fn is_text(self) -> bool {
        self.position == Real::Text
    }

    fn header(
        self,
        out: &mut Sink,
        vertices: usize,
        faces: usize,
        [normals, uvs, colours]: [bool; 3],
    ) -> Result<()> {
        let encoding = if self.is_text() { "ascii" } else { "binary_little_endian" };
        writeln!(out, "ply\nformat {encoding} 1.0\ncomment Batten\nelement vertex {vertices}")?;
        for (present, scalar, names) in [
            (true, self.position.name(), "x y z"),
            (normals, self.attribute.name(), "nx ny nz"),
            (uvs, self.attribute.name(), "s t"),
            (colours, "uchar", "red green blue alpha"),
        ] {
            for name in names.split(' ').filter(|_| present) {
                writeln!(out, "property {scalar} {name}")?;
            }
        }
        let length = if self.long_faces { "int" } else { "uchar" };
        writeln!(
            out,
            "element face {faces}\nproperty list {length} int vertex_indices\nend_header"
        )?;
        out.expect(vertices + faces);
        Ok(())
    }

    #[inline]
    fn vertex(self, buffer: &mut Vec<u8>, mesh: &Mesh, vertices: &Vertices, i: usize) {
        let source = vertices.sources.as_ref().map_or(i, |sources| sources[i] as usize);
        self.position.print(buffer, &self.up.point_to_file(&mesh.positions()[source]));
        if let Some(normals) = &vertices.normals {
            self.attribute.print(buffer, &self.up.vector_to_file(&normals[i]));
        }
        if let Some(uvs) = &vertices.uvs {
            self.attribute.print(buffer, uvs[i].coords.as_slice());
        }
        if let Some(colours) = &vertices.colours {
            let bytes = colours[i].channels().map(|channel| (channel * 255.0).round() as u8);
            match self.is_text() {
                true => Real::Text.print(buffer, &bytes.map(f64::from)),
                false => buffer.extend(bytes),
            }
        }
        if self.is_text() {
            buffer.pop();
            buffer.push(b'\n');
        }
    }

    /// Writes `faces`, with these vertices at their corners.
    fn faces(self, out: &mut Sink, faces: &Faces, corners: &[u32]) -> Result<()> {
        Ok(print_each(out, 0..faces.len(), |buffer, face| {
            let corners = &corners[faces.range(face)];
            if self.is_text() {
                buffer.integer(corners.len());
                corners.iter().for_each(|&corner| _ = buffer.text(" ").integer(corner as usize));
                buffer.push(b'\n');
            } else {
                let length = (corners.len() as u32).to_le_bytes();
                if self.long_faces {
                    buffer.extend(length)
                } else {
                    buffer.push(length[0])
                }
                corners.iter().for_each(|corner| buffer.extend_from_slice(&corner.to_le_bytes()));
            }
        })?)
    }
}

fn float_is_harmless(mesh: Polygons, tolerance: Option<f64>) -> bool {
    let shift = mesh.largest_shift();
    let small = || shift.is_finite() && shift <= HARMLESS_SHIFT * mesh.accuracy(tolerance);
    shift == 0.0 || (small() && mesh.merged_vertices() == 0)
}
