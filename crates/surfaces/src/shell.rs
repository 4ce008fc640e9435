//! Faces and the edges that they share.

use batten_curves::{Bounds, NurbsCurve};
use nalgebra::{Point2, Point3};

use crate::sew::locate;
use crate::{Direction, Face, NurbsSurface, SurfaceError};

/// A side of a surface's rectangular domain.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    /// Where v is lowest.
    Bottom,
    /// Where u is highest.
    Right,
    /// Where v is highest.
    Top,
    /// Where u is lowest.
    Left,
}

impl Side {
    /// The sides, anticlockwise.
    pub const ALL: [Self; 4] = [Self::Bottom, Self::Right, Self::Top, Self::Left];

    /// The parameter that varies along this side.
    pub fn along(self) -> Direction {
        match self {
            Self::Bottom | Self::Top => Direction::U,
            Self::Right | Self::Left => Direction::V,
        }
    }

    /// Whether the other parameter has its highest value on this side.
    pub fn is_high(self) -> bool {
        matches!(self, Self::Right | Self::Top)
    }

    /// The value that the other parameter has on this side of `surface`.
    pub fn level(self, surface: &NurbsSurface) -> f64 {
        let (low, high) = surface.domain(self.along().other());
        if self.is_high() { high } else { low }
    }

    /// The point of this side of `surface` at which the parameter along it is `at`.
    pub(crate) fn place(self, surface: &NurbsSurface, at: f64) -> Point2<f64> {
        let mut place = Point2::from([self.level(surface); 2]);
        place[self.along() as usize] = at;
        place
    }
}

/// What a coedge is a stretch of.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Course {
    Side(Side),
    /// A curve of one of the face's loops.
    Trim {
        ring: usize,
        curve: usize,
    },
}

impl Course {
    /// Whether a walk with the face on its left follows the parameter.
    pub(crate) fn ascends(self) -> bool {
        !matches!(self, Self::Side(Side::Top | Side::Left))
    }
}

/// A curve between two vertices, which one or more faces border.
#[derive(Clone, Debug)]
pub struct Edge {
    pub(crate) curve: NurbsCurve<3>,
    pub(crate) vertices: [usize; 2],
}

impl Edge {
    /// The edge's shape, taken from the first face that uses it.
    pub fn curve(&self) -> &NurbsCurve<3> {
        &self.curve
    }

    /// The vertices at the curve's start and end; the same one twice for a closed edge.
    pub fn vertices(&self) -> [usize; 2] {
        self.vertices
    }
}

/// A stretch of a face's side or of a trim curve: one use of an edge, or a pole.
#[derive(Clone, Debug)]
pub struct Coedge {
    pub(crate) course: Course,
    pub(crate) range: (f64, f64),
    pub(crate) vertices: [usize; 2],
    pub(crate) edge: Option<usize>,
    pub(crate) forward: bool,
    /// The stretch itself, kept only if its parameter is not a linear function of the edge's.
    pub(crate) own_curve: Option<Box<NurbsCurve<3>>>,
}

impl Coedge {
    /// The side that the stretch lies on, or `None` on a trimmed face.
    pub fn side(&self) -> Option<Side> {
        match self.course {
            Course::Side(side) => Some(side),
            Course::Trim { .. } => None,
        }
    }

    /// The rising range of its own parameter: the surface's along that side, or the trim curve's.
    pub fn range(&self) -> (f64, f64) {
        self.range
    }

    /// The vertices at the two ends of the range.
    pub fn vertices(&self) -> [usize; 2] {
        self.vertices
    }

    /// The edge, or `None` if the stretch has collapsed to a pole.
    pub fn edge(&self) -> Option<usize> {
        self.edge
    }

    /// Whether the edge's parameter rises with its own.
    pub fn is_forward(&self) -> bool {
        self.forward
    }

    /// Whether the walk of [`Shell::loops`] runs the same way as the edge's curve.
    pub fn follows_edge(&self) -> bool {
        self.course.ascends() == self.forward
    }
}

/// Faces sewn along the edges that they share, and oriented alike. See [`Shell::sew`].
#[derive(Clone, Debug)]
pub struct Shell {
    pub(crate) faces: Vec<Face>,
    pub(crate) boundaries: Vec<Vec<Coedge>>,
    pub(crate) edges: Vec<Edge>,
    pub(crate) vertices: Vec<Point3<f64>>,
    pub(crate) tolerance: f64,
    pub(crate) closed: bool,
}

impl Shell {
    /// The faces, in the order given.
    pub fn faces(&self) -> &[Face] {
        &self.faces
    }

    /// The boundary of each face: side by side as in [`Side::ALL`], rising along each side; or on a
    /// trimmed face, along its loops.
    pub fn boundaries(&self) -> &[Vec<Coedge>] {
        &self.boundaries
    }

    /// A face's coedges as closed walks, the outer first, with the face on their left in the
    /// (u, v) plane. Seen from the outside of a reversed face, it is on their right.
    ///
    /// # Panics
    /// If there is no such face.
    pub fn loops(&self, face: usize) -> Vec<Vec<&Coedge>> {
        let ring = |coedge: &Coedge| match coedge.course {
            Course::Side(_) => 0,
            Course::Trim { ring, .. } => ring,
        };
        let walks = self.boundaries[face].chunk_by(|a, b| ring(a) == ring(b)).map(|coedges| {
            let mut walk: Vec<&Coedge> = coedges.iter().collect();
            let sides = walk.chunk_by_mut(|a, b| a.side() == b.side());
            sides.filter(|side| !side[0].course.ascends()).for_each(<[_]>::reverse);
            walk
        });
        walks.collect()
    }

    /// The (u, v) curve of one of a face's coedges, over its range, in the direction of the walk
    /// of [`Shell::loops`].
    ///
    /// # Panics
    /// If the face has no such coedge.
    pub fn trace(&self, face: usize, coedge: &Coedge) -> Result<NurbsCurve<2>, SurfaceError> {
        let (face, (from, to)) = (&self.faces[face], coedge.range);
        Ok(match coedge.course {
            Course::Trim { ring, curve } => face.loops[ring].curves()[curve].segment(from, to)?,
            Course::Side(side) => {
                let ends = if coedge.course.ascends() { [from, to] } else { [to, from] };
                let [start, end] = ends.map(|at| side.place(&face.surface, at));
                NurbsCurve::line(start, end)?.with_domain(from, to)?
            }
        })
    }

    /// The edges, shared and free.
    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    /// For each edge, the faces that border it, each with its coedge. A free edge has one.
    pub fn edge_uses(&self) -> Vec<Vec<(usize, &Coedge)>> {
        let mut uses = vec![Vec::new(); self.edges.len()];
        for (face, boundary) in self.boundaries.iter().enumerate() {
            for coedge in boundary {
                if let Some(edge) = coedge.edge {
                    uses[edge].push((face, coedge));
                }
            }
        }
        uses
    }

    /// The ends of edges, and the poles.
    pub fn vertices(&self) -> &[Point3<f64>] {
        &self.vertices
    }

    /// The distance within which the faces were sewn.
    pub fn tolerance(&self) -> f64 {
        self.tolerance
    }

    /// Whether every edge has two faces that agree on the outside, so that there is an inside.
    pub fn is_closed(&self) -> bool {
        self.closed
    }

    /// The lowest and highest corner of the box of all control points.
    pub fn control_bounds(&self) -> [Point3<f64>; 2] {
        control_bounds(&self.faces).corners()
    }

    /// The own parameter of `coedge` at the point where its edge has the parameter `t`.
    /// A pole has no edge, so `t` is returned.
    pub fn own_parameter(&self, coedge: &Coedge, t: f64) -> f64 {
        let Some(edge) = coedge.edge.map(|edge| &self.edges[edge].curve) else { return t };
        let guess = map_range(t, edge.domain(), coedge.range, coedge.forward);
        coedge.own_curve.as_ref().map_or(guess, |own| self.transfer(edge, t, own, guess))
    }

    /// The inverse of [`Shell::own_parameter`].
    pub fn edge_parameter(&self, coedge: &Coedge, s: f64) -> f64 {
        let Some(edge) = coedge.edge.map(|edge| &self.edges[edge].curve) else { return s };
        let guess = map_range(s, coedge.range, edge.domain(), coedge.forward);
        coedge.own_curve.as_ref().map_or(guess, |own| self.transfer(own, s, edge, guess))
    }

    fn transfer(&self, from: &NurbsCurve<3>, t: f64, to: &NurbsCurve<3>, guess: f64) -> f64 {
        let (start, end) = from.domain();
        if t <= start || t >= end {
            return guess;
        }
        locate::nearest_to_guess(to, &from.point(t), guess, self.tolerance)
    }
}

pub(crate) fn control_bounds(faces: &[Face]) -> Bounds<3> {
    faces.iter().map(|face| face.surface().bounds).collect()
}

/// Maps one range linearly onto another, with the ends exact.
pub(crate) fn map_range(t: f64, from: (f64, f64), to: (f64, f64), forward: bool) -> f64 {
    if forward && from == to {
        return t;
    }
    let share = (t - from.0) / (from.1 - from.0);
    let share = if forward { share } else { 1.0 - share };
    (to.0 * (1.0 - share) + to.1 * share).clamp(to.0, to.1)
}
