//! Writes STL.

use std::io::{self, Write};
use std::ops::Range;

use batten_mesh::Mesh;
use nalgebra::Vector3;

use super::{FIRST_TRIANGLE, HEADER_BYTES};
use crate::error::{FileError, Result, Warnings};
use crate::polygons::triangulated;
use crate::print::{ITEMS_PER_BUFFER, Print, Sink, line_name, print_ranges};
use crate::single_precision::TOLERABLE_SHIFT;
use crate::spool::Polygons;
use crate::up::Up;
use crate::write_options::WriteOptions;

pub(crate) fn write(
    out: &mut Sink,
    mesh: Polygons,
    tolerance: Option<f64>,
    options: &WriteOptions,
    warnings: &mut Warnings,
) -> Result<()> {
    if mesh.triangles() == 0 {
        return Err(FileError::unsupported(
            "STL cannot hold points without faces; use .obj or .ply",
        ));
    }

    if options.ascii {
        return write_text(out, mesh, options.up, warnings);
    }
    let remedy = "ASCII STL, PLY and OBJ keep every digit";
    let shift = mesh.largest_shift();
    if shift.is_infinite() {
        return Err(FileError::unsupported(format!(
            "a coordinate is too large for binary STL; {remedy}"
        )));
    }
    if shift > TOLERABLE_SHIFT * mesh.accuracy(tolerance) {
        let harm = if tolerance.is_some() { ", which may break the tolerance" } else { "" };
        warnings
            .add(format!("single precision moves vertices by up to {shift:.1e}{harm}; {remedy}"));
    }
    let (written, merged) = rayon::join(
        || write_binary(out, mesh, options.up),
        || if shift > 0.0 { mesh.merged_vertices() } else { 0 },
    );
    if merged > 0 {
        warnings.add(format!("single precision merges {merged} vertices with others; {remedy}"));
    }
    written
}

/// The unit normal, then the corners.
#[inline(always)]
fn facet(mesh: &Mesh, triangle: usize, up: Up) -> [[f64; 3]; 4] {
    let corners = &mesh.faces().corners()[3 * triangle..][..3];
    let corner = |i: usize| &mesh.positions()[corners[i] as usize];
    let (a, b, c) = (corner(0), corner(1), corner(2));
    let normal = (b - a).cross(&(c - a));
    let normal = normal * normal.norm().recip();
    let normal = if normal.sum().is_finite() { normal } else { Vector3::zeros() };
    [up.vector_to_file(&normal), up.point_to_file(a), up.point_to_file(b), up.point_to_file(c)]
}

/// Writes what `print` makes of each batch of triangles.
fn print_facets(
    out: &mut Sink,
    polygons: Polygons,
    print: impl Fn(&mut Vec<u8>, &Mesh, Range<usize>) -> io::Result<()> + Sync,
) -> Result<()> {
    out.expect(polygons.triangles());
    polygons.each_slab(|mesh| {
        let mesh = triangulated(mesh)?;
        Ok(print_ranges(out, 0..mesh.faces().len(), ITEMS_PER_BUFFER, |buffer, batch| {
            print(buffer, &mesh, batch)
        })?)
    })
}

fn write_binary(out: &mut Sink, mesh: Polygons, up: Up) -> Result<()> {
    // A header that began with `solid` would pass for text.
    write!(out, "{:HEADER_BYTES$}", "Binary STL from Batten")?;
    out.write_all(&(mesh.triangles() as u32).to_le_bytes())?;
    print_facets(out, mesh, |buffer, mesh, batch| {
        let triangles = batch.map(|k| {
            let [normal, vertices @ ..] =
                facet(mesh, k, up).map(|v| stl_io::Vector(v.map(|x| x as f32)));
            stl_io::Triangle { normal, vertices }
        });
        // In a loop of their own, the normals' square roots do not wait for each other.
        let triangles: Vec<_> = triangles.collect();
        stl_io::write_stl(&mut Headless { buffer, header_left: FIRST_TRIANGLE }, triangles.iter())
    })
}

/// Keeps only the triangles of a file. stl_io writes whole files, and each thread has a part of one.
struct Headless<'a> {
    buffer: &'a mut Vec<u8>,
    header_left: usize,
}

impl Write for Headless<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let skipped = self.header_left.min(bytes.len());
        self.header_left -= skipped;
        self.buffer.extend_from_slice(&bytes[skipped..]);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// One solid, since many readers stop after the first.
fn write_text(out: &mut Sink, mesh: Polygons, up: Up, warnings: &mut Warnings) -> Result<()> {
    let parts = if let Polygons::Memory(mesh) = mesh { mesh.parts() } else { &[] };
    let name = match parts {
        [part] if !part.name().trim().is_empty() => line_name(part.name(), warnings),
        _ => "mesh".into(),
    };
    writeln!(out, "solid {name}")?;
    print_facets(out, mesh, |buffer, mesh, batch| {
        for [normal, corners @ ..] in batch.map(|k| facet(mesh, k, up)) {
            buffer.text("facet normal").numbers(&normal).text("\n outer loop\n");
            for corner in corners {
                buffer.text("  vertex").numbers(&corner).text("\n");
            }
            buffer.text(" endloop\nendfacet\n");
        }
        Ok(())
    })?;
    Ok(writeln!(out, "endsolid {name}")?)
}
