//! One face on its way from loops of edges to a region of its (u, v) plane.

use std::borrow::Cow;

use batten_curves::{Bounds, NurbsCurve};
use nalgebra::{Point2, Point3, Vector2};

use super::chart::Chart;
use super::loops::{chained, without_seams};
use super::outline::{Carrier, EdgeUse, FaceOutline};
use super::whole::whole_face;
use crate::shell::Draft;
use crate::{Face, Shell, SurfaceError};

/// A coedge in the making, in the direction of its loop's walk.
#[derive(Clone)]
pub(super) struct Step {
    /// The edge, and whether the walk runs with it. A pole has none.
    pub edge: Option<(usize, bool)>,
    pub vertices: [usize; 2],
    /// Clamped, in the coordinates of the chart.
    pub pcurve: NurbsCurve<2>,
    /// If it is a straight line on which one coordinate is constant, that coordinate.
    pub fixed: Option<usize>,
}

/// Steps end to end, with the face on their left in the chart.
pub(super) type Loop = Vec<Step>;

impl Step {
    /// A step along a parameter line.
    pub fn line(
        edge: Option<(usize, bool)>,
        vertices: [usize; 2],
        [start, end]: [Point2<f64>; 2],
        fixed: usize,
    ) -> Result<Self, SurfaceError> {
        Ok(Self { edge, vertices, pcurve: NurbsCurve::line(start, end)?, fixed: Some(fixed) })
    }

    pub fn start(&self) -> Point2<f64> {
        self.pcurve.points()[0]
    }

    pub fn end(&self) -> Point2<f64> {
        self.pcurve.points()[self.pcurve.points().len() - 1]
    }

    pub fn shift(&mut self, offset: Vector2<f64>) -> Result<(), SurfaceError> {
        if offset != Vector2::zeros() {
            self.pcurve = self.pcurve.mapped(|point| point + offset)?;
        }
        Ok(())
    }

    pub fn reversed(&self) -> Self {
        Self {
            edge: self.edge.map(|(edge, forward)| (edge, !forward)),
            vertices: [self.vertices[1], self.vertices[0]],
            pcurve: self.pcurve.reversed(),
            fixed: self.fixed,
        }
    }
}

pub(super) fn reverse(walk: &mut Loop) {
    *walk = walk.iter().rev().map(Step::reversed).collect();
}

/// The box of a loop's control points.
pub(super) fn hull(walk: &Loop) -> Bounds<2> {
    Bounds::of(walk.iter().flat_map(|step| step.pcurve.points()))
}

pub(super) enum Outcome {
    Laid(Laid),
    /// These edges must first be cut, at these parameters.
    Cut(Vec<(usize, f64)>),
}

/// Faces, with the vertices and edges that they add to a draft.
pub(super) struct Laid {
    /// Its own edges and vertices are numbered on from those that the draft had.
    pub added: Draft,
    pub first_edge: usize,
    pub first_vertex: usize,
}

impl Laid {
    pub fn add_to(self, draft: &mut Draft) {
        let Self { mut added, first_edge, first_vertex } = self;
        let moved =
            |k: usize, first: usize, now: usize| if k < first { k } else { k - first + now };
        added.renumber(
            |edge| moved(edge, first_edge, draft.edges.len()),
            |vertex| moved(vertex, first_vertex, draft.vertices.len()),
        );
        draft.extend(added);
    }
}

pub(super) struct Layout<'a> {
    pub draft: &'a Draft,
    pub chart: Chart<'a>,
    /// The diagonal of the whole shell.
    pub size: f64,
    /// The farthest that an edge has been found from the surface.
    pub gap: f64,
    /// A place that is found within this distance is taken without a search for a better one. Only
    /// such a search widens it, or a projection that is stuck would excuse itself step by step.
    pub expected: f64,
    new_vertices: Vec<Point3<f64>>,
    /// The ends of the seams, whose curves come last.
    pub new_edges: Vec<[usize; 2]>,
}

impl<'a> Layout<'a> {
    pub fn of(
        draft: &'a Draft,
        outline: &'a FaceOutline,
        size: f64,
    ) -> Result<Outcome, SurfaceError> {
        let (first_edge, first_vertex) = (draft.edges.len(), draft.vertices.len());
        let laid = |added: Draft| Ok(Outcome::Laid(Laid { added, first_edge, first_vertex }));
        if let (Carrier::Spline(surface), []) = (&outline.carrier, &outline.loops[..])
            && !Chart::new(&outline.carrier, &[], draft.resolution)?.is_closed()
        {
            // A face with no edges shares none, but may meet itself.
            let mut whole =
                Draft::from(Shell::sew([dressed(Face::new(surface.clone()), outline)])?);
            whole.renumber(|edge| edge + first_edge, |vertex| vertex + first_vertex);
            return laid(whole);
        }
        if !outline.loops.is_empty() && outline.edges().next().is_none() {
            // All its edges have shrunk to a point, and it with them.
            return laid(Draft::default());
        }
        if let Some((surface, boundary)) = whole_face(draft, outline) {
            let mut added = Draft::default();
            added.face(dressed(Face::new(surface.clone()), outline), boundary);
            return laid(added);
        }

        let edges: Vec<_> = outline.edges().map(|edge| &draft.edges[edge].curve).collect();
        let chart = Chart::new(&outline.carrier, &edges, draft.resolution)?;
        // A seam through the centre of a horn torus would leap from one pole to the other.
        let walks = if chart.is_horn() {
            without_seams(&outline.loops).into()
        } else {
            Cow::from(&outline.loops)
        };
        let edges = walks.iter().flatten().map(|step| (step.edge, &draft.edges[step.edge].curve));
        let cuts = chart.passes_through_poles(edges);
        if !cuts.is_empty() {
            return Ok(Outcome::Cut(cuts));
        }
        let (new_vertices, new_edges) = Default::default();
        let (gap, expected) = (0.0, draft.resolution);
        let mut layout = Self { draft, chart, size, gap, expected, new_vertices, new_edges };
        let mut loops = Vec::new();
        for walk in walks.iter().filter(|walk| !walk.is_empty()) {
            for mut walk in chained(walk, draft)? {
                if outline.reversed {
                    walk = walk.iter().rev().map(EdgeUse::reversed).collect();
                }
                let steps = layout.project_loop(&walk)?;
                loops.extend(layout.without_slits(layout.bridge_poles(steps, &walk)?));
            }
        }
        if loops.is_empty() && !outline.loops.is_empty() && !layout.chart.is_closed() {
            return laid(Draft::default());
        }
        layout.pair_windings(&mut loops)?;
        let cuts = layout.insert_seams(&mut loops)?;
        if !cuts.is_empty() {
            return Ok(Outcome::Cut(cuts));
        }
        let mut added = layout.faces(loops)?;
        added.faces = added.faces.into_iter().map(|face| dressed(face, outline)).collect();
        added.vertices = layout.new_vertices;
        laid(added)
    }

    /// Points on the surface that are closer than this cannot be told apart by their edges.
    pub fn slack(&self) -> f64 {
        self.draft.resolution + 2.0 * self.gap
    }

    pub fn new_vertex(&mut self, point: Point3<f64>) -> usize {
        self.new_vertices.push(point);
        self.draft.vertices.len() + self.new_vertices.len() - 1
    }

    pub fn new_edge(&mut self, vertices: [usize; 2]) -> usize {
        self.new_edges.push(vertices);
        self.draft.edges.len() + self.new_edges.len() - 1
    }
}

fn dressed(mut face: Face, outline: &FaceOutline) -> Face {
    (face.reversed, face.colour) = (outline.reversed, outline.colour);
    face
}
