//! Sewing: finding by geometry which faces share which edges.

mod junctions;
pub(crate) mod locate;
mod matching;
mod orient;

use batten_curves::NurbsCurve;
use nalgebra::Point3;
use rayon::prelude::*;

use crate::shell::{Course, control_bounds};

use crate::{Coedge, Edge, Face, Shell, Side, SurfaceError};

/// Faces or curves that are worth handing to another thread.
const BATCH: usize = 256;

/// A stretch of a face's boundary on its way to becoming a coedge.
struct Piece {
    face: usize,
    course: Course,
    /// Clamped, with the course's parameter.
    curve: NurbsCurve<3>,
    vertices: [usize; 2],
}

impl Piece {
    fn is_pole(&self, tolerance: f64) -> bool {
        let points = self.curve.points();
        self.vertices[0] == self.vertices[1]
            && points.iter().all(|p| (p - points[0]).norm() <= tolerance)
    }
}

impl Shell {
    /// Sews faces whose sides coincide to a millionth of the size of the whole.
    ///
    /// Sides may differ in direction, degree and knots, may meet in a T, and may belong to one
    /// face, as a seam. A side that has shrunk to a point is a pole. Each connected group of faces
    /// is turned to agree with its first face, or to face outward if it is closed; but one that is
    /// given facing inward within another stays so, as a cavity. The cost is
    /// O(n log n) in the faces.
    pub fn sew(faces: impl IntoIterator<Item: Into<Face>>) -> Result<Self, SurfaceError> {
        let faces: Vec<Face> = faces.into_iter().map(Into::into).collect();
        let tolerance = control_bounds(&faces).resolution();
        Self::sew_within(faces, tolerance)
    }

    /// As [`Shell::sew`], joining sides that are within `tolerance` of each other.
    pub fn sew_within(
        faces: impl IntoIterator<Item: Into<Face>>,
        tolerance: f64,
    ) -> Result<Self, SurfaceError> {
        let faces: Vec<Face> = faces.into_iter().map(Into::into).collect();
        if faces.is_empty() {
            return Err(SurfaceError::NoFaces);
        }
        if !(tolerance.is_finite() && tolerance >= 0.0) {
            return Err(SurfaceError::Tolerance(tolerance));
        }
        let mut pieces = sides(&faces)?;
        let vertices = junctions::merge_ends(&mut pieces, tolerance);
        let mut links = matching::link(&pieces, tolerance);
        let cuts = junctions::cuts(&pieces, &links, &vertices, tolerance);
        if cuts.iter().any(|cuts| !cuts.is_empty()) {
            pieces = junctions::cut(pieces, &cuts)?;
            links = matching::link(&pieces, tolerance);
        }
        let mut shell = assemble(faces, pieces, &links, vertices, tolerance);
        orient::orient(&mut shell);
        Ok(shell)
    }
}

/// The sides of the whole faces, and the trim curves of the others.
fn sides(faces: &[Face]) -> Result<Vec<Piece>, SurfaceError> {
    let mut courses = Vec::with_capacity(4 * faces.len());
    for (face, loops) in faces.iter().map(Face::loops).enumerate() {
        if loops.is_empty() {
            courses.extend(Side::ALL.map(|side| (face, Course::Side(side))));
        }
        for (ring, curves) in loops.iter().map(|ring| 0..ring.curves().len()).enumerate() {
            courses.extend(curves.map(|curve| (face, Course::Trim { ring, curve })));
        }
    }
    let pieces = courses.into_par_iter().with_min_len(BATCH).map(|(face, course)| {
        let surface = faces[face].surface();
        let curve = match course {
            Course::Side(side) => surface.iso_curve(side.along().other(), side.level(surface))?,
            Course::Trim { ring, curve } => {
                surface.curve_along(&faces[face].loops[ring].curves()[curve])?
            }
        };
        let curve = if curve.knots().is_clamped() { curve } else { curve.clamped() };
        Ok(Piece { face, course, curve, vertices: [0; 2] })
    });
    pieces.collect()
}

fn assemble(
    faces: Vec<Face>,
    pieces: Vec<Piece>,
    links: &[Option<matching::Link>],
    vertices: Vec<Point3<f64>>,
    tolerance: f64,
) -> Shell {
    let mut boundaries = vec![Vec::new(); faces.len()];
    let mut edges = Vec::new();
    let mut edge_of = vec![0; pieces.len()];
    for (index, (Piece { face, course, curve, vertices }, link)) in
        pieces.into_iter().zip(links).enumerate()
    {
        let mut coedge = Coedge {
            course,
            range: curve.domain(),
            vertices,
            edge: None,
            forward: true,
            own_curve: None,
        };
        if let Some(link) = link {
            if link.first == index {
                edge_of[index] = edges.len();
                edges.push(Edge { curve, vertices });
            } else if !link.linear {
                coedge.own_curve = Some(Box::new(curve));
            }
            (coedge.edge, coedge.forward) = (Some(edge_of[link.first]), link.forward);
        }
        boundaries[face].push(coedge);
    }
    Shell { faces, boundaries, edges, vertices, tolerance, closed: false }
}
