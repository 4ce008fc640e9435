//! Writes OBJ: the mesh first, so that its indices are the file's, then lines and free forms.

use std::io::Write;
use std::ops::Range;

use batten_mesh::Mesh;
use nalgebra::Point3;

use super::FIRST_LINE;
use super::mtl::{MaterialFile, Materials, NO_MATERIAL, material_of};
use super::write_freeform::{Counts, write_all};
use crate::content::{Content, Polyline};
use crate::error::{Result, Warnings};
use crate::polygons::{per_vertex, runs};
use crate::print::{Print, Sink, line_name, print_each};
use crate::up::Up;

/// `library` is the material file, if one is written.
pub(crate) fn write(
    out: &mut Sink,
    content: &Content,
    library: Option<&MaterialFile>,
    up: Up,
    warnings: &mut Warnings,
) -> Result<()> {
    let materials = Materials::of(content, warnings);
    out.write_all(FIRST_LINE.as_bytes())?;
    if let Some(library) = library {
        out.write_all(library.reference().as_bytes())?;
    } else if materials.need_a_file() {
        warnings.add("left out the materials' colours and textures, which need a second file");
    }
    let mut writer = Writer { out, up, materials: &materials, counts: Counts::default() };
    if let Some(mesh) = content.mesh() {
        writer.mesh(mesh, warnings)?;
    }
    content.polylines().iter().try_for_each(|polyline| writer.polyline(polyline))?;
    write_all(writer.out, content.curves(), &mut writer.counts, up)?;
    for (i, part) in content.model().iter().flat_map(|model| model.parts()).enumerate() {
        if i > 0 || !part.name().is_empty() {
            writeln!(writer.out, "o {}", line_name(part.name(), warnings))?;
        }
        if library.is_some() {
            writeln!(writer.out, "usemtl {}", materials.name(material_of(part).as_ref()))?;
        }
        write_all(writer.out, part.shell().faces(), &mut writer.counts, up)?;
    }
    Ok(())
}

struct Writer<'a, 'b> {
    out: &'a mut Sink<'b>,
    up: Up,
    materials: &'a Materials,
    counts: Counts,
}

impl Writer<'_, '_> {
    /// Writes `v` statements, each with what `extra` adds, and returns their indices.
    fn points(
        &mut self,
        points: &[Point3<f64>],
        extra: impl Fn(&mut Vec<u8>, usize) + Sync,
    ) -> Result<Range<usize>> {
        let (up, first) = (self.up, self.counts.vertices + 1);
        print_each(self.out, 0..points.len(), |buffer, i| {
            extra(buffer.text("v").numbers(&up.point_to_file(&points[i])), i);
            buffer.push(b'\n');
        })?;
        self.counts.vertices += points.len();
        Ok(first..first + points.len())
    }

    fn mesh(&mut self, mesh: &Mesh, warnings: &mut Warnings) -> Result<()> {
        let colours = mesh.colours().and_then(|colours| per_vertex(colours, mesh));
        if colours.is_none() && mesh.colours().is_some() {
            warnings.add("left out the colours, which have seams that OBJ cannot hold");
        }
        if colours.iter().any(|colours| colours.iter().any(|colour| colour.a < 1.0)) {
            warnings.add("left out the opacity of the vertices, which PLY, glTF and 3MF keep");
        }
        let uvs = mesh.uvs().map_or(&[][..], |uvs| uvs.values());
        let (normals, up) = (mesh.normals().map_or(&[][..], |normals| normals.values()), self.up);
        self.out.expect(mesh.positions().len() + uvs.len() + normals.len() + mesh.faces().len());
        self.points(mesh.positions(), |buffer, i| {
            for channel in
                colours.iter().flat_map(|colours| [colours[i].r, colours[i].g, colours[i].b])
            {
                buffer.text(" ").text(zmij::Buffer::new().format(channel));
            }
        })?;
        print_each(self.out, 0..uvs.len(), |buffer, i| {
            buffer.text("vt").numbers(uvs[i].coords.as_slice()).text("\n");
        })?;
        print_each(self.out, 0..normals.len(), |buffer, i| {
            buffer.text("vn").numbers(&up.vector_to_file(&normals[i])).text("\n");
        })?;
        self.parts(mesh, warnings)?;
        for ([a, b], sharpness) in mesh.creases().edges() {
            writeln!(self.out, "t crease 2/1/0 {a} {b} {}", sharpness.min(f64::MAX))?;
        }
        for (vertex, sharpness) in mesh.creases().corners() {
            writeln!(self.out, "t corner 1/1/0 {vertex} {}", sharpness.min(f64::MAX))?;
        }
        Ok(())
    }

    /// Parts are groups, not objects, since they may share vertices.
    fn parts(&mut self, mesh: &Mesh, warnings: &mut Warnings) -> Result<()> {
        let mut current = ("", NO_MATERIAL);
        for run in &runs(mesh) {
            let (name, material) = (run.name(), self.materials.name(run.material()));
            if name != current.0 {
                writeln!(self.out, "g {}", line_name(name, warnings))?;
            }
            if material != current.1 {
                writeln!(self.out, "usemtl {material}")?;
            }
            current = (name, material);
            self.faces(mesh, run.faces())?;
        }
        Ok(())
    }

    fn faces(&mut self, mesh: &Mesh, range: Range<usize>) -> Result<()> {
        let faces = mesh.faces();
        let uvs = mesh.uvs().map(|uvs| uvs.corner_indices(faces));
        let normals = mesh.normals().map(|normals| normals.corner_indices(faces));
        Ok(print_each(self.out, range, |buffer, face| {
            buffer.push(b'f');
            for corner in faces.range(face) {
                buffer.text(" ").integer(faces.corners()[corner] as usize + 1);
                if let Some(uvs) = uvs {
                    buffer.text("/").integer(uvs[corner] as usize + 1);
                }
                if let Some(normals) = normals {
                    let slashes = if uvs.is_some() { "/" } else { "//" };
                    buffer.text(slashes).integer(normals[corner] as usize + 1);
                }
            }
            buffer.push(b'\n');
        })?)
    }

    fn polyline(&mut self, polyline: &Polyline) -> Result<()> {
        let points = polyline.points();
        crate::content::check_polyline(points)?;
        let indices = self.points(points, |_, _| ())?;
        write!(self.out, "l")?;
        print_each(self.out, 0..polyline.segment_count() + 1, |buffer, i| {
            buffer.text(" ").integer(indices.start + i % indices.len());
        })?;
        Ok(writeln!(self.out)?)
    }
}
