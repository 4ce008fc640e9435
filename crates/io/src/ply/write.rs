//! Writes PLY.

use std::borrow::Cow;

use batten_mesh::{Attribute, Colour, Mesh};
use nalgebra::{Point2, Vector3};

use super::layout::{Census, Layout, Real, Vertex};
use crate::error::{Result, Warnings};
use crate::numbering::Numbering;
use crate::polygons::{Alike, per_vertex};
use crate::print::Sink;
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

    #[inline]
    fn record(&self, mesh: &Mesh, i: usize, up: Up) -> Vertex {
        let source = self.sources.as_ref().map_or(i, |sources| sources[i] as usize);
        Vertex {
            position: up.point_to_file(&mesh.positions()[source]),
            normal: self
                .normals
                .as_ref()
                .map_or([0.0; 3], |normals| up.vector_to_file(&normals[i])),
            uv: self.uvs.as_ref().map_or([0.0; 2], |uvs| uvs[i].into()),
            colour: self.colours.as_ref().map_or(Colour::WHITE, |colours| colours[i]),
        }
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

pub(crate) fn write(
    out: &mut Sink,
    polygons: Polygons,
    tolerance: Option<f64>,
    options: &WriteOptions,
    warnings: &mut Warnings,
) -> Result<()> {
    let real = match () {
        () if options.ascii => Real::Text,
        () if !options.double && float_is_harmless(polygons, tolerance) => Real::Float,
        () => Real::Double,
    };
    let mesh = match polygons {
        Polygons::Memory(mesh) => mesh,
        Polygons::Spool(spool) => return write_spool(out, spool, real, options.up, warnings),
    };
    let faces = mesh.faces();
    let vertices = match options.split_seams && !faces.is_empty() {
        true => Vertices::split(mesh),
        false => Vertices::joined(mesh, warnings),
    };
    let count = vertices.sources.as_ref().map_or(mesh.positions().len(), Vec::len);
    let census = Census {
        vertices: count,
        faces: faces.len(),
        most_sides: faces.sides().or_else(|| faces.iter().map(<[u32]>::len).max()).unwrap_or(0),
        attributes: [
            vertices.normals.is_some(),
            vertices.uvs.is_some(),
            vertices.colours.is_some(),
        ],
    };
    let layout = Layout::begin(out, real, census)?;
    layout.vertices(out, count, |i| vertices.record(mesh, i, options.up))?;
    layout.faces(out, faces, &vertices.corners)
}

/// Goes through the slabs twice, since all vertices come before the first face.
fn write_spool(
    out: &mut Sink,
    spool: &SpooledMesh,
    real: Real,
    up: Up,
    warnings: &mut Warnings,
) -> Result<()> {
    let [normals, uvs] = spool.seamless;
    let lost: Vec<_> =
        [(normals, "normals"), (uvs, "UVs")].iter().filter(|a| !a.0).map(|a| a.1).collect();
    warn_of_seams(&lost, warnings);
    let census = Census {
        vertices: spool.vertex_count(),
        faces: spool.face_count(),
        most_sides: spool.most_sides,
        attributes: [normals, uvs, false],
    };
    let layout = Layout::begin(out, real, census)?;
    let mut written = 0;
    spool.each_slab(|mesh, indices| {
        let vertices = Vertices::joined(mesh, warnings);
        let new: Vec<usize> =
            (0..indices.len()).filter(|&i| indices[i] as usize >= written).collect();
        written += new.len();
        layout.vertices(out, new.len(), |k| vertices.record(mesh, new[k], up))
    })?;
    spool.each_slab(|mesh, indices| {
        let corners: Vec<u32> =
            mesh.faces().corners().iter().map(|&i| indices[i as usize]).collect();
        layout.faces(out, mesh.faces(), &corners)
    })
}

fn float_is_harmless(mesh: Polygons, tolerance: Option<f64>) -> bool {
    let shift = mesh.largest_shift();
    let small = || shift.is_finite() && shift <= HARMLESS_SHIFT * mesh.accuracy(tolerance);
    shift == 0.0 || (small() && mesh.merged_vertices() == 0)
}
