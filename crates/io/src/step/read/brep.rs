//! Builds a shell with the file's own topology. Faces, edges and surfaces are each decoded in parallel.

use batten_curves::NurbsCurve;
use batten_surfaces::kernel::BasisSurface;
use batten_surfaces::{EdgeUse, FaceOutline, Shell};
use hashbrown::{HashMap, HashSet};
use nalgebra::Point3;
use rayon::prelude::*;

use super::edges::Edge;
use super::faces::{Face, FaceUse, face_name};
use super::shapes::Shapes;
use super::space::Space;
use super::syntax::Id;
use crate::cad::{Body, Notes, Rgb};
use crate::error::Result;

/// The edges that could be decoded.
type Edges = HashMap<Id, Edge>;

impl Shapes<'_> {
    /// The shell of these faces, unless none can be read. Faces with no colour of their own or
    /// their shell's are left without.
    pub fn shell(
        &self,
        space: &Space,
        uses: &[FaceUse],
        notes: &mut Notes,
    ) -> Result<Option<Shell>> {
        let mut seen = HashSet::new();
        let uses: Vec<_> = uses.iter().filter(|used| seen.insert(used.face)).collect();
        let decode = |used: &&FaceUse| {
            let entity = self.file.referred(used.face, used.owner)?;
            space.face(entity, used.forward)
        };
        let faces: Vec<_> = uses.par_iter().map(decode).collect();

        let mut seen = HashSet::new();
        let loops = faces.iter().flatten().flat_map(|face| face.edge_loops.iter().flatten());
        let ids: Vec<Id> = loops.map(|&(edge, _)| edge).filter(|&edge| seen.insert(edge)).collect();
        let decode = |&id: &Id| Some((id, space.edge(&self.file.entity(id).ok()?).ok()?));
        let edges: Edges =
            ids.par_iter().filter_map(decode).collect::<Vec<_>>().into_iter().collect();

        let outline =
            |face: Result<_>| face.and_then(|face| Ok((outline(space, &face, &edges)?, face)));
        let outlines: Vec<_> = faces.into_par_iter().map(outline).collect();

        let mut topology = Topology::new(Body::new(space.reading), edges);
        for (used, outline) in uses.iter().zip(outlines) {
            match outline {
                Ok((outline, face)) => {
                    let owners = [used.face, face.entity.id(), used.owner];
                    topology.add(
                        &face,
                        outline,
                        owners.iter().find_map(|&id| self.styles.of_item(id)),
                    )?;
                }
                Err(error) => {
                    space.reading.skip(error.in_face(self.face_name(used.face).0), notes)?
                }
            }
        }
        topology.body.build(|face| self.face_name(face), notes)
    }

    pub fn face_name(&self, face: Id) -> crate::cad::FaceName {
        let unread = |_| (format!("#{face}"), self.file.place(face));
        self.file.entity(face).map_or_else(unread, |face| face_name(&face))
    }
}

/// The face's surface, without loops as yet.
fn outline(space: &Space, face: &Face, edges: &Edges) -> Result<FaceOutline> {
    space.reading.options.progress.check()?;
    let polygons = face.polygons.iter().map(|points| NurbsCurve::polyline(points));
    let polygons =
        polygons.collect::<Result<Vec<_>, _>>().map_err(|error| face.entity.locate(error))?;
    let mut boundary: Vec<_> = polygons.iter().collect();
    for (id, _) in face.edge_loops.iter().flatten() {
        match edges.get(id) {
            Some(edge) => boundary.push(&edge.curve),
            // Errors cannot be copied, so each face of a bad edge finds its own.
            None => _ = space.edge(&face.entity.follow(*id)?)?,
        }
    }
    let surface = match face.surface {
        Some(id) => space.surface(&face.entity.follow(id)?),
        None => BasisSurface::plane_of(&face.polygons).map_err(Into::into),
    };
    let same_sense = face.same_sense || face.surface.is_none();
    let outline =
        surface.and_then(|surface| space.reading.outline(&surface, &boundary, same_sense));
    outline.map_err(|error| face.entity.locate(error))
}

/// Gives each vertex and edge to the builder when a face first uses it.
struct Topology<'a> {
    body: Body<'a>,
    waiting: Edges,
    edges: HashMap<Id, usize>,
    vertices: HashMap<Id, usize>,
    /// The corners of polygons, which are the same if their coordinates are.
    corners: HashMap<[u64; 3], usize>,
    sides: HashMap<[usize; 2], usize>,
}

impl<'a> Topology<'a> {
    fn new(body: Body<'a>, waiting: Edges) -> Self {
        let (edges, vertices, corners, sides) = Default::default();
        Self { body, waiting, edges, vertices, corners, sides }
    }

    fn add(&mut self, face: &Face, mut outline: FaceOutline, colour: Option<Rgb>) -> Result<()> {
        for edges in &face.edge_loops {
            let uses = edges
                .iter()
                .filter_map(|&(id, forward)| Some(EdgeUse::new(self.edge(id)?, forward)));
            outline = outline.with_loop(uses.collect::<Vec<_>>());
        }
        for polygon in &face.polygons {
            let sides = polygon.iter().zip(polygon.iter().cycle().skip(1)).filter(|(a, b)| a != b);
            outline = outline
                .with_loop(sides.map(|(a, b)| self.side([*a, *b])).collect::<Result<Vec<_>>>()?);
        }
        self.body
            .face(colour.into_iter().fold(outline, FaceOutline::with_colour), face.entity.id());
        Ok(())
    }

    fn edge(&mut self, id: Id) -> Option<usize> {
        if let Some(Edge { vertices, curve }) = self.waiting.remove(&id) {
            let builder = &mut self.body.builder;
            let vertex =
                |(id, point)| *self.vertices.entry(id).or_insert_with(|| builder.vertex(point));
            let ends = vertices.map(vertex);
            self.edges.insert(id, builder.edge(curve, ends));
        }
        self.edges.get(&id).copied()
    }

    fn side(&mut self, points: [Point3<f64>; 2]) -> Result<EdgeUse> {
        let builder = &mut self.body.builder;
        let [from, to] = points.map(|point| {
            // Adding zero makes −0 into 0.
            let key = [point.x, point.y, point.z].map(|x| (x + 0.0).to_bits());
            *self.corners.entry(key).or_insert_with(|| builder.vertex(point))
        });
        if let Some(&edge) = self.sides.get(&[to, from]) {
            return Ok(EdgeUse::new(edge, false));
        }
        let line = NurbsCurve::line(points[0], points[1])?;
        let edge = self.sides.entry([from, to]).or_insert_with(|| builder.edge(line, [from, to]));
        Ok(EdgeUse::new(*edge, true))
    }
}
