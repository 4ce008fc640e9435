//! Choosing faces and edges, by where they are and by what they are.

use std::borrow::Cow;

use batten_curves::{Name, Named};
use nalgebra::{Point3, Vector3};
use rayon::prelude::*;

use super::Shell;
use crate::offset::{CREASE, Rail, Supports};
use crate::{AnalyticCurve, AnalyticSurface};

/// What a face lies on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FaceKind {
    /// A plane.
    Plane,
    /// A circular cylinder.
    Cylinder,
    /// A circular cone.
    Cone,
    /// A sphere.
    Sphere,
    /// A torus.
    Torus,
    /// Any other surface.
    Spline,
}

impl Named for FaceKind {
    const KIND: &'static str = "kind of face";
    const NAMES: &'static [Name<Self>] = &[
        Name::new(Self::Plane, "plane", "On a plane"),
        Name::new(Self::Cylinder, "cylinder", "On a circular cylinder"),
        Name::new(Self::Cone, "cone", "On a circular cone"),
        Name::new(Self::Sphere, "sphere", "On a sphere"),
        Name::new(Self::Torus, "torus", "On a torus"),
        Name::new(Self::Spline, "spline", "On any other surface"),
    ];
}

/// What an edge is like. One edge is of several kinds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EdgeKind {
    /// A ridge, which a fillet takes material from.
    Convex,
    /// A valley, which a fillet adds material to.
    Concave,
    /// It has only one face.
    Border,
    /// The shapes of the Boolean that made the shell met along it.
    New,
    /// Straight.
    Line,
    /// On a circle.
    Circle,
    /// On an ellipse.
    Ellipse,
    /// On any other curve.
    Spline,
}

impl Named for EdgeKind {
    const KIND: &'static str = "kind of edge";
    const NAMES: &'static [Name<Self>] = &[
        Name::new(Self::Convex, "convex", "A ridge"),
        Name::new(Self::Concave, "concave", "A valley"),
        Name::new(Self::Border, "border", "With only one face"),
        Name::new(Self::New, "new", "Where the shapes of the last Boolean met"),
        Name::new(Self::Line, "line", "Straight"),
        Name::new(Self::Circle, "circle", "On a circle"),
        Name::new(Self::Ellipse, "ellipse", "On an ellipse"),
        Name::new(Self::Spline, "spline", "On any other curve"),
    ];
}

impl Shell {
    /// The faces that pass a test. It is given, face by face, the centroid and the outward unit
    /// normal where the face is nearest to that.
    pub fn select_faces(
        &self,
        mut test: impl FnMut(Point3<f64>, Vector3<f64>) -> bool,
    ) -> Vec<usize> {
        let described = self.faces.par_iter().enumerate().map(|(index, face)| {
            let centre = face.centroid();
            let (u, v) = match face.surface.plane_axes() {
                Some(_) => (0.0, 0.0),
                None => self
                    .closest_among(&|it| it == index, &centre)
                    .map_or((0.0, 0.0), |it| it.0.parameters()),
            };
            let normal = face.surface.normal(u, v).unwrap_or_default();
            (centre, if face.reversed { -normal } else { normal })
        });
        let described: Vec<_> = described.collect();
        (0..described.len()).filter(|&face| test(described[face].0, described[face].1)).collect()
    }

    /// The edges that pass a test. It is given, edge by edge, the point halfway along and the unit
    /// tangent there. Seams, and other edges across which the shell is smooth, are not offered.
    pub fn select_edges(
        &self,
        mut test: impl FnMut(Point3<f64>, Vector3<f64>) -> bool,
    ) -> Vec<usize> {
        let passes = |&(edge, _): &(usize, EdgeKind)| {
            let curve = &self.edges[edge].curve;
            let halfway = curve.equally_spaced(3).map_or(curve.domain().0, |it| it[1]);
            test(curve.point(halfway), curve.tangent(halfway).unwrap_or_default())
        };
        self.sharp_edges().into_iter().filter(passes).map(|(edge, _)| edge).collect()
    }

    /// The faces of a kind.
    pub fn faces_of_kind(&self, kind: FaceKind) -> Vec<usize> {
        let kind_of = |face: usize| match self.faces[face].analytic() {
            Some(AnalyticSurface::Plane { .. }) => FaceKind::Plane,
            Some(AnalyticSurface::Cylinder { .. }) => FaceKind::Cylinder,
            Some(AnalyticSurface::Cone { .. }) => FaceKind::Cone,
            Some(AnalyticSurface::Sphere { .. }) => FaceKind::Sphere,
            Some(AnalyticSurface::Torus { .. }) => FaceKind::Torus,
            None => FaceKind::Spline,
        };
        (0..self.faces.len()).filter(|&face| kind_of(face) == kind).collect()
    }

    /// The edges of a kind, among those that [`select_edges`](Self::select_edges) offers.
    pub fn edges_of_kind(&self, kind: EdgeKind) -> Vec<usize> {
        let shape = |edge: usize| match self.edges[edge].analytic() {
            Some(AnalyticCurve::Line { .. }) => EdgeKind::Line,
            Some(AnalyticCurve::Circle { .. }) => EdgeKind::Circle,
            Some(AnalyticCurve::Ellipse { .. }) => EdgeKind::Ellipse,
            None => EdgeKind::Spline,
        };
        let is_one = |&(edge, sharpness): &(usize, EdgeKind)| match kind {
            EdgeKind::Convex | EdgeKind::Concave | EdgeKind::Border => sharpness == kind,
            EdgeKind::New => self.edges[edge].is_new,
            _ => shape(edge) == kind,
        };
        self.sharp_edges().into_iter().filter(is_one).map(|(edge, _)| edge).collect()
    }

    /// The edges that are not smooth, each with whether it is convex, concave or a border.
    fn sharp_edges(&self) -> Vec<(usize, EdgeKind)> {
        let supports = Supports::new(self);
        let sharpness = |(edge, uses): (usize, Vec<_>)| {
            if uses.len() == 1 {
                return Some((edge, EdgeKind::Border));
            }
            let convexity = supports.convexity(&Rail::of_edge(&supports, edge, &uses, |_| 0.0));
            let kind = if convexity > 0.0 { EdgeKind::Convex } else { EdgeKind::Concave };
            (convexity.abs() > CREASE).then_some((edge, kind))
        };
        self.edge_uses().into_par_iter().enumerate().filter_map(sharpness).collect()
    }

    /// The same shell with no edge [new](EdgeKind::New).
    #[doc(hidden)]
    pub fn aged(&self) -> Cow<'_, Self> {
        let mut shell = Cow::Borrowed(self);
        if self.edges.iter().any(|edge| edge.is_new) {
            shell.to_mut().edges.iter_mut().for_each(|edge| edge.is_new = false);
        }
        shell
    }
}
