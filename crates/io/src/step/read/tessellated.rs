//! The tessellated bodies of AP242.

use std::sync::Arc;

use batten_curves::NurbsCurve;
use batten_mesh::{Attribute, Faces, Mesh};
use nalgebra::{Point3, Vector3};

use super::space::{Space, components};
use super::syntax::{Entity, Fields};
use crate::error::{Result, malformed};

impl Space<'_> {
    /// A tessellated solid or shell, or one of their faces, or a set of triangles. Faces may each
    /// have their own coordinates, so equal points are welded.
    pub fn mesh(&self, item: &Entity) -> Result<Mesh> {
        let mut triangles = Triangles::default();
        if let kind @ ("TESSELLATED_SOLID" | "TESSELLATED_SHELL") = item.kind() {
            let is_face = |part: &&Entity| part.kind().contains("FACE");
            for face in item.fields(kind, 1).each(Fields::entity)?.iter().filter(is_face) {
                triangles.add(self, face).map_err(|error| face.locate(error))?;
            }
        } else {
            triangles.add(self, item).map_err(|error| item.locate(error))?;
        }
        triangles.into_mesh().map_err(|error| item.locate(error))
    }

    /// The lines of a `TESSELLATED_CURVE_SET`.
    pub fn line_strips(&self, set: &Entity) -> Result<Vec<NurbsCurve<3>>> {
        let mut fields = set.fields("TESSELLATED_CURVE_SET", 1);
        let points = self.coordinates_list(&fields.entity()?)?;
        let lines = fields.each(|strip| {
            let strip = strip.each(|index| Ok(points[index_below(index, points.len())?]))?;
            Ok(NurbsCurve::polyline(&strip)?)
        });
        lines.map_err(|error| set.locate(error))
    }

    fn coordinates_list(&self, list: &Entity) -> Result<Vec<Point3<f64>>> {
        let points = list.fields("COORDINATES_LIST", 1).skip(1).each(|at| self.coordinates(at))?;
        self.reading.spend(1, points.len())?;
        Ok(points)
    }
}

#[derive(Default)]
struct Triangles {
    positions: Vec<Point3<f64>>,
    /// Where each list of coordinates lies in `positions`. Many faces may share one.
    lists: hashbrown::HashMap<u64, std::ops::Range<usize>>,
    corners: Vec<u32>,
    normals: Vec<Vector3<f64>>,
}

impl Triangles {
    fn add(&mut self, space: &Space, face: &Entity) -> Result<()> {
        let (has_link, is_complex) = match face.kind() {
            "TRIANGULATED_FACE" => (true, false),
            "COMPLEX_TRIANGULATED_FACE" => (true, true),
            "TRIANGULATED_SURFACE_SET" => (false, false),
            "COMPLEX_TRIANGULATED_SURFACE_SET" => (false, true),
            _ => return Err(face.unknown("tessellated face")),
        };
        let mut fields = face.fields(face.kind(), 1);
        let list = fields.id()?;
        if !self.lists.contains_key(&list) {
            let start = self.positions.len();
            self.positions.extend(space.coordinates_list(&face.follow(list)?)?);
            self.lists.insert(list, start..self.positions.len());
        }
        let points = self.lists[&list].clone();
        let normals = fields.skip(1).each(components)?;
        let chosen = fields.skip(has_link.into()).each(|index| index_below(index, points.len()))?;
        let count = if chosen.is_empty() { points.len() } else { chosen.len() };
        let mut runs = || fields.each(|run| run.each(|index| index_below(index, count)));
        // A list of triangles is one of strips that are three long.
        let (strips, fans) = (runs()?, if is_complex { runs()? } else { Vec::new() });

        let in_strip =
            |strip: &[usize], i: usize| [strip[i + i % 2], strip[i + 1 - i % 2], strip[i + 2]];
        let strips = strips.iter().flat_map(|run| (2..run.len()).map(|i| in_strip(run, i - 2)));
        let fans = fans.iter().flat_map(|run| (2..run.len()).map(|i| [run[0], run[i - 1], run[i]]));
        let before = self.corners.len();
        for triangle in strips.chain(fans) {
            let corners = triangle.map(|i| points.start + chosen.get(i).copied().unwrap_or(i));
            let [a, b, c] = corners.map(|corner| self.positions[corner]);
            // Strips turn by repeating a point.
            if a == b || b == c || c == a {
                continue;
            }
            let flat = (b - a).cross(&(c - a)).try_normalize(0.0).unwrap_or(Vector3::z());
            let given =
                |i: usize| normals.get(if normals.len() == 1 { 0 } else { i })?.try_normalize(0.0);
            self.normals.extend(triangle.map(|i| given(i).unwrap_or(flat)));
            self.corners.extend(corners.map(|corner| corner as u32));
        }
        space.reading.spend(1, (self.corners.len() - before) / 3)
    }

    fn into_mesh(self) -> Result<Mesh> {
        let indices = Arc::new((0..self.normals.len() as u32).collect());
        let mesh = Mesh::new(self.positions, Faces::uniform(3, self.corners)?)?;
        Ok(mesh.with_normals(Attribute::per_corner(self.normals, indices))?.welded(0.0)?)
    }
}

/// An index that the file counts from 1, counted from 0.
fn index_below(fields: &mut Fields, count: usize) -> Result<usize> {
    match fields.count()? {
        index if (1..=count).contains(&index) => Ok(index - 1),
        index => malformed!("there is no point {index} among {count}"),
    }
}
