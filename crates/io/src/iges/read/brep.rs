//! Solids and shells, whose faces say which edges they share.

use batten_curves::{Bounds, NurbsCurve};
use batten_surfaces::kernel::BasisCurve;
use batten_surfaces::{EdgeUse, FaceOutline, Shell};
use hashbrown::HashMap;
use nalgebra::{Affine3, Point3};
use rayon::prelude::*;

use super::curves::Curve;
use super::entity::{Entity, Fields};
use super::surfaces::Surface;
use crate::cad::{Body, Notes, Rgb};
use crate::error::{FileError, Result};
use crate::iges::kinds::*;

/// A curve whose ends are within this share of its size of its vertices is the whole edge.
const AT_END: f64 = 1e-3;

/// A list, by its place in the directory, and an item of it, counted from 1.
type Item = (usize, usize);

struct Face<'a> {
    entity: Entity<'a>,
    surface: Entity<'a>,
    /// Whether the outside is where the surface's normal points.
    agrees: bool,
    colour: Option<Rgb>,
    /// Each has the face on its left as seen from outside.
    loops: Vec<Vec<(Item, bool)>>,
}

#[derive(Clone, Copy)]
struct Edge<'a> {
    curve: Entity<'a>,
    vertices: [Item; 2],
}

/// The lists of edges and of vertices that have been met.
#[derive(Default)]
struct Lists<'a> {
    edges: HashMap<usize, Vec<Edge<'a>>>,
    points: HashMap<usize, Vec<Point3<f64>>>,
}

/// The name and the shell of a solid, a shell or a face.
pub(super) fn body(
    entity: &Entity,
    outer: &Affine3<f64>,
    colour: Option<Rgb>,
    notes: &mut Notes,
) -> Result<(String, Option<Shell>)> {
    let (file, map) = (entity.file, &entity.within(outer)?);
    let (mut used, mut lists, mut faces) = (Vec::new(), Lists::default(), Vec::new());
    let name = faces_of(entity, true, colour, &mut used)?;
    for (entity, agrees, colour) in used {
        match lists.face(entity, agrees, colour) {
            Ok(face) => faces.push(face),
            Err(error) => file.reading.skip(error.in_face(entity.face_name().0), notes)?,
        }
    }

    let mut items: Vec<Item> =
        faces.iter().flat_map(|face| face.loops.iter().flatten()).map(|step| step.0).collect();
    items.sort_unstable();
    items.dedup();
    let curves: Vec<_> = items.par_iter().map(|&item| lists.curve(item, map).ok()).collect();
    let place_of = |item: Item| items.partition_point(|&other| other < item);
    let outline = |face: &Face| -> Result<FaceOutline> {
        let curve = |&(item, _): &(Item, bool)| match &curves[place_of(item)] {
            Some(curve) => Ok(curve),
            None => Err(lists
                .curve(item, map)
                .err()
                .unwrap_or_else(|| FileError::malformed("an edge cannot be read"))),
        };
        let boundary = face.loops.iter().flatten().map(curve).collect::<Result<Vec<_>>>()?;
        let surface = Surface::read(&face.surface, map)?;
        let basis = if boundary.is_empty() { surface.whole() } else { surface.basis.clone() };
        let same_sense = surface.same_sense() == face.agrees;
        let outline = face.surface.file.reading.outline(&basis, &boundary, same_sense)?;
        Ok(face.colour.into_iter().fold(outline, FaceOutline::with_colour))
    };
    let outlines: Vec<_> = faces.par_iter().map(outline).collect();

    let (mut body, mut vertices, mut edges) = (Body::new(file.reading), HashMap::new(), Vec::new());
    for (&(list, item), curve) in items.iter().zip(curves) {
        let ends = lists.edges[&list][item - 1].vertices.map(|vertex| {
            *vertices
                .entry(vertex)
                .or_insert_with(|| body.builder.vertex(map * lists.point(vertex)))
        });
        edges.push(curve.map(|curve| body.builder.edge(curve, ends)));
    }
    for (face, outline) in faces.iter().zip(outlines) {
        let step =
            |&(item, forward): &(Item, bool)| Some(EdgeUse::new(edges[place_of(item)]?, forward));
        let with_loop =
            |outline: FaceOutline, walk: &Vec<_>| outline.with_loop(walk.iter().filter_map(step));
        match outline {
            Ok(outline) => {
                body.face(face.loops.iter().fold(outline, with_loop), face.entity.index as u64)
            }
            Err(error) => file
                .reading
                .skip(error.at(face.entity.place()).in_face(face.entity.face_name().0), notes)?,
        }
    }
    Ok((name, body.build(|index| Entity::at(file, index as usize).face_name(), notes)?))
}

/// Adds each face with its sense and colour, and returns the entity's name.
fn faces_of<'a>(
    entity: &Entity<'a>,
    agrees: bool,
    colour: Option<Rgb>,
    found: &mut Vec<(Entity<'a>, bool, Option<Rgb>)>,
) -> Result<String> {
    let colour = entity.rgb().or(colour);
    if entity.kind == FACE {
        entity.file.reading.spend(1, 4)?;
        found.push((*entity, agrees, colour));
        return Ok(String::new());
    }
    let mut member = |fields: &mut Fields<'a, '_>| {
        faces_of(&fields.entity()?, fields.flag()? == agrees, colour, found)
    };
    entity.read(|fields| {
        match entity.kind {
            SOLID => member(fields).and_then(|_| fields.list(member))?,
            SHELL => fields.list(member)?,
            _ => return Err(entity.unknown("shell or face")),
        };
        Ok(fields.name())
    })
}

impl<'a> Lists<'a> {
    fn face(&mut self, entity: Entity<'a>, agrees: bool, colour: Option<Rgb>) -> Result<Face<'a>> {
        let (surface, rings) = entity.read(|fields| {
            let (surface, count, _) = (fields.entity()?, fields.count()?, fields.flag()?);
            Ok((surface, fields.repeat(count, Fields::entity)?))
        })?;
        let mut loops = Vec::new();
        for ring in rings {
            if ring.kind != LOOP {
                return Err(ring.unknown("loop"));
            }
            let step = |fields: &mut Fields<'a, '_>| {
                let (is_vertex, list, item) = (fields.flag()?, fields.entity()?, fields.count()?);
                let forward = fields.flag()? == agrees;
                fields.list(|fields| fields.numbers::<2>())?;
                // A vertex marks a pole or an apex, which the surface shows anyway.
                Ok(if is_vertex { None } else { Some((self.edge(list, item)?, forward)) })
            };
            let mut walk: Vec<_> =
                ring.read(|fields| fields.list(step))?.into_iter().flatten().collect();
            if !agrees {
                walk.reverse();
            }
            loops.extend((!walk.is_empty()).then_some(walk));
        }
        Ok(Face { entity, surface, agrees, colour: colour.or(surface.rgb()), loops })
    }

    fn edge(&mut self, list: Entity<'a>, item: usize) -> Result<Item> {
        if list.kind != EDGE_LIST {
            return Err(list.unknown("list of edges"));
        }
        if !self.edges.contains_key(&list.index) {
            let edge = |fields: &mut Fields<'a, '_>| {
                let curve = fields.entity()?;
                let start = self.vertex(fields.entity()?, fields.count()?)?;
                Ok(Edge {
                    curve,
                    vertices: [start, self.vertex(fields.entity()?, fields.count()?)?],
                })
            };
            let edges = list.read(|fields| fields.list(edge))?;
            self.edges.insert(list.index, edges);
        }
        listed(list, item, self.edges[&list.index].len())
    }

    fn vertex(&mut self, list: Entity, item: usize) -> Result<Item> {
        if list.kind != VERTEX_LIST {
            return Err(list.unknown("list of vertices"));
        }
        if !self.points.contains_key(&list.index) {
            self.points.insert(list.index, list.read(|fields| fields.list(Fields::point))?);
        }
        listed(list, item, self.points[&list.index].len())
    }

    fn point(&self, (list, item): Item) -> Point3<f64> {
        self.points[&list][item - 1]
    }

    /// The part of an edge's curve from its first vertex to its second.
    fn curve(&self, (list, item): Item, map: &Affine3<f64>) -> Result<NurbsCurve<3>> {
        let Edge { curve: entity, vertices } = self.edges[&list][item - 1];
        let between = || {
            let (curve, [start, end]) =
                (Curve::read(&entity, map)?, vertices.map(|vertex| map * self.point(vertex)));
            let whole = curve.nurbs()?;
            let near = AT_END * Bounds::of(whole.points()).diagonal();
            let fits = |start: Point3<f64>, end: Point3<f64>| {
                (whole.start() - start).norm().max((whole.end() - end).norm()) <= near
            };
            Ok(match curve.basis {
                _ if fits(start, end) => whole,
                _ if fits(end, start) => whole.reversed(),
                BasisCurve::Spline(_) => whole.between(start, end, true)?,
                basis => basis.between(start, end, true)?,
            })
        };
        between().map_err(|error: FileError| error.at(entity.place()))
    }
}

fn listed(list: Entity, item: usize, count: usize) -> Result<Item> {
    if (1..=count).contains(&item) {
        return Ok((list.index, item));
    }
    Err(FileError::malformed(format!(
        "it refers to item {item} of #{}, which has {count}",
        list.number()
    )))
}
