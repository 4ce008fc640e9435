//! A tessellation too large for memory, kept in a file on its way to STL or PLY.

use std::collections::HashMap;
use std::fs::File;
use std::io::{Read, Seek, Write};
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use batten_mesh::{Attribute, Mesh};
use batten_surfaces::Model;
use batten_tessellation::{Slab, TessellationWarning, Tessellator};
use nalgebra::{Point2, Point3, Vector3};

use crate::error::Result;
use crate::polygons::{Alike, faces, per_vertex};
use crate::single_precision::{accuracy, largest_shift, merged_vertices};

/// The most triangles that stay in memory on their way to STL or PLY, where they take about 0.5 GB.
pub const DEFAULT_TRIANGLES_IN_MEMORY: usize = 5_000_000;

/// A mesh that waits in an unnamed file. See [`WriteOptions::with_spool`](crate::WriteOptions::with_spool).
#[derive(Debug)]
pub struct SpooledMesh {
    file: Mutex<File>,
    records: Vec<Record>,
    vertices: usize,
    faces: usize,
    area: f64,
    volume: f64,
    closed: bool,
    triangles: usize,
    pub(crate) most_sides: usize,
    /// The largest or the sum, over the slabs, of the figures in [`crate::single_precision`].
    shift: f64,
    merged: usize,
    accuracy: f64,
    /// Whether the normals, and the UVs, are the same all round every vertex.
    pub(crate) seamless: [bool; 2],
}

/// The lengths of one slab's arrays in the file.
#[derive(Debug)]
struct Record {
    vertices: usize,
    faces: usize,
    corners: usize,
    /// Whether it has normals, and UVs. Once they are known to have seams, they are left out.
    attributes: [bool; 2],
}

/// Where a tessellation has ended up.
pub(crate) enum Tessellation {
    Memory(Box<Mesh>),
    Spool(Arc<SpooledMesh>),
}

/// Tessellates, into a file in `folder` if there are more than about `in_memory` triangles.
pub(crate) fn tessellate(
    tessellator: &Tessellator,
    model: &Model,
    folder: &Path,
    in_memory: usize,
) -> Result<(Tessellation, Vec<TessellationWarning>)> {
    let mut warnings = Vec::new();
    let (mut held, mut count, mut spooler) = (Vec::new(), 0, None);
    tessellator.slabs(model, in_memory, |slab| -> Result<()> {
        count += slab.mesh().faces().len();
        warnings.extend_from_slice(slab.warnings());
        if spooler.is_none() && (!slab.shared().is_empty() || count > in_memory && !held.is_empty())
        {
            spooler = Some(Spooler::new(model, folder)?);
        }
        held.push(slab);
        spooler
            .as_mut()
            .map_or(Ok(()), |spooler| held.drain(..).try_for_each(|slab| spooler.push(&slab)))
    })?;
    let tessellation = match (spooler, <[Slab; 1]>::try_from(held)) {
        (Some(spooler), _) => Tessellation::Spool(Arc::new(spooler.mesh)),
        (None, Ok([only])) => Tessellation::Memory(only.into_mesh().into()),
        (None, Err(slabs)) => {
            Tessellation::Memory(Mesh::merge(slabs.iter().map(Slab::mesh))?.into())
        }
    };
    Ok((tessellation, warnings))
}

struct Spooler {
    mesh: SpooledMesh,
    /// The apex of the cones that make up the volume.
    apex: Option<Point3<f64>>,
    /// For each shared vertex met so far: its index in the whole mesh, its normal and its UV.
    met: HashMap<u32, (u32, Vector3<f32>, Point2<f32>)>,
}

impl Spooler {
    fn new(model: &Model, folder: &Path) -> Result<Self> {
        let mesh = SpooledMesh {
            file: Mutex::new(tempfile::tempfile_in(folder).or_else(|_| tempfile::tempfile())?),
            records: Vec::new(),
            vertices: 0,
            faces: 0,
            area: 0.0,
            volume: 0.0,
            closed: model.parts().iter().all(|part| part.prototype().is_closed()),
            triangles: 0,
            most_sides: 0,
            shift: 0.0,
            merged: 0,
            accuracy: 0.0,
            seamless: [true; 2],
        };
        Ok(Self { mesh, apex: None, met: HashMap::new() })
    }

    fn push(&mut self, slab: &Slab) -> Result<()> {
        let (all, mesh) = (&mut self.mesh, slab.mesh());
        let (positions, polygons) = (mesh.positions(), mesh.faces());
        let Some(&first) = positions.first() else { return Ok(()) };
        let normals = mesh
            .normals()
            .filter(|_| all.seamless[0])
            .and_then(|normals| per_vertex(normals, mesh));
        let uvs = mesh.uvs().filter(|_| all.seamless[1]).and_then(|uvs| per_vertex(uvs, mesh));
        let attributes = [normals.is_some(), uvs.is_some()];
        all.seamless = attributes;

        let mut indices = Vec::with_capacity(positions.len());
        for vertex in 0..positions.len() {
            let mut index = all.vertices as u32;
            if let Some(&number) = slab.shared().get(vertex) {
                let normal = normals.as_ref().map_or(Alike::UNUSED, |normals| normals[vertex]);
                let uv = uvs.as_ref().map_or(Alike::UNUSED, |uvs| uvs[vertex]).cast();
                let known = self.met.entry(number).or_insert((index, normal.cast(), uv));
                all.seamless[0] &= normal.is_like(&known.1.cast());
                all.seamless[1] &= uv == known.2;
                index = known.0;
            }
            all.vertices += usize::from(index as usize == all.vertices);
            indices.push(index);
        }
        let sides: Vec<u32> = polygons.iter().map(|face| face.len() as u32).collect();
        let apex = *self.apex.get_or_insert(first);
        all.area += mesh.area();
        all.volume += mesh.volume_from(apex);
        all.shift = all.shift.max(largest_shift(mesh));
        all.merged += merged_vertices(mesh);
        all.accuracy = all.accuracy.max(accuracy(mesh, None));
        all.faces += sides.len();
        all.triangles += polygons.corners().len() - 2 * sides.len();
        all.most_sides = sides.iter().fold(all.most_sides, |most, &sides| most.max(sides as usize));

        let file = all.file.get_mut().unwrap_or_else(PoisonError::into_inner);
        file.write_all(bytemuck::cast_slice(positions))?;
        for numbers in [&indices, &sides, polygons.corners()] {
            file.write_all(bytemuck::cast_slice(numbers))?;
        }
        file.write_all(bytemuck::cast_slice(normals.as_deref().unwrap_or_default()))?;
        file.write_all(bytemuck::cast_slice(uvs.as_deref().unwrap_or_default()))?;
        let (vertices, corners) = (positions.len(), polygons.corners().len());
        all.records.push(Record { vertices, faces: sides.len(), corners, attributes });
        Ok(())
    }
}

impl SpooledMesh {
    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        self.vertices
    }

    /// The number of faces.
    pub fn face_count(&self) -> usize {
        self.faces
    }

    /// As [`Mesh::area`].
    pub fn area(&self) -> f64 {
        self.area
    }

    /// As [`Mesh::volume`].
    pub fn volume(&self) -> f64 {
        self.volume
    }

    /// Whether it was made from closed shells, and so is closed itself.
    pub fn is_closed(&self) -> bool {
        self.closed
    }

    /// Calls `visit` with each slab, and the index in the whole mesh of each of its vertices.
    /// Indices are given out in the order in which vertices are first met.
    pub(crate) fn each_slab(
        &self,
        mut visit: impl FnMut(&Mesh, &[u32]) -> Result<()>,
    ) -> Result<()> {
        fn read<T: bytemuck::Pod>(file: &mut File, count: usize) -> Result<Vec<T>> {
            let mut values = batten_mesh::zeroed(count);
            file.read_exact(bytemuck::cast_slice_mut(&mut values))?;
            Ok(values)
        }
        let file = &mut *self.file.lock().unwrap_or_else(PoisonError::into_inner);
        file.rewind()?;
        for record in &self.records {
            let (positions, indices) = (read(file, record.vertices)?, read(file, record.vertices)?);
            let (sides, corners) = (read(file, record.faces)?, read(file, record.corners)?);
            let mut mesh = Mesh::new(positions, faces(&sides, corners)?)?;
            if record.attributes[0] {
                mesh = mesh.with_normals(Attribute::per_vertex(read(file, record.vertices)?))?;
            }
            if record.attributes[1] {
                mesh = mesh.with_uvs(Attribute::per_vertex(read(file, record.vertices)?))?;
            }
            visit(&mesh, &indices)?;
        }
        Ok(())
    }
}

/// The polygons that STL and PLY are written from, wherever they are.
#[derive(Clone, Copy)]
pub(crate) enum Polygons<'a> {
    Memory(&'a Mesh),
    Spool(&'a SpooledMesh),
}

impl Polygons<'_> {
    pub fn each_slab(self, mut visit: impl FnMut(&Mesh) -> Result<()>) -> Result<()> {
        match self {
            Self::Memory(mesh) => visit(mesh),
            Self::Spool(spool) => spool.each_slab(|mesh, _| visit(mesh)),
        }
    }

    /// The number of triangles that the faces make.
    pub fn triangles(self) -> usize {
        match self {
            Self::Memory(mesh) => mesh.faces().corners().len() - 2 * mesh.faces().len(),
            Self::Spool(spool) => spool.triangles,
        }
    }

    pub fn largest_shift(self) -> f64 {
        match self {
            Self::Memory(mesh) => largest_shift(mesh),
            Self::Spool(spool) => spool.shift,
        }
    }

    pub fn merged_vertices(self) -> usize {
        match self {
            Self::Memory(mesh) => merged_vertices(mesh),
            Self::Spool(spool) => spool.merged,
        }
    }

    pub fn accuracy(self, tolerance: Option<f64>) -> f64 {
        match self {
            Self::Memory(mesh) => accuracy(mesh, tolerance),
            Self::Spool(spool) => tolerance.unwrap_or(spool.accuracy),
        }
    }
}
