//! A face, made ready for many questions about points near it.

use batten_curves::{Bounds, BoxTree, Projector};
use nalgebra::{Point2, Point3, Vector3};

use super::patch::Patches;
use crate::lazy::Lazy;
use crate::measure::Locator;
use crate::trim::encloses;
use crate::{AnalyticSurface, Coedge, Direction, Face, Shell};

/// The point of a surface below another.
#[derive(Clone, Copy, Debug)]
pub struct Foot {
    /// Its (u, v). On an analytic surface that is not worked out.
    pub at: Point2<f64>,
    /// The point. It is on the border if the other lies beyond the surface.
    pub point: Point3<f64>,
    /// The outward unit normal.
    pub normal: Vector3<f64>,
    /// How far the other point is above the tangent plane.
    pub height: f64,
}

/// Where a point of a face's surface is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    /// On the face, and clear of its edges.
    Inside,
    /// On an edge.
    Border,
    /// Trimmed away.
    Outside,
}

/// One face of a shell, with indices that are built when first needed.
pub struct IndexedFace<'a> {
    pub(super) shell: &'a Shell,
    pub(super) index: usize,
    pub(super) face: &'a Face,
    /// What it lies on, and the sign that turns that one's normal outward.
    pub(super) analytic: Option<(AnalyticSurface, f64)>,
    pub(super) bounds: Bounds<3>,
    locator: Locator<'a>,
    patches: Lazy<Patches>,
    /// The boxes of the coedges, grown by their gaps, and their curves.
    border: Lazy<(BoxTree<3>, Vec<Lazy<Projector<3>>>)>,
    loops: Lazy<BoxTree<2>>,
}

impl<'a> IndexedFace<'a> {
    /// The face with this index.
    pub fn new(shell: &'a Shell, index: usize) -> Self {
        let face = &shell.faces()[index];
        let surface = face.surface();
        let analytic = face.analytic().and_then(|&analytic| {
            let [u, v] = Direction::BOTH.map(|way| surface.domain(way)).map(|(a, b)| a.midpoint(b));
            let agree =
                analytic.normal_near(&surface.point(u, v)).dot(&surface.normal(u, v)?) > 0.0;
            Some((analytic, if agree == face.is_reversed() { -1.0 } else { 1.0 }))
        });
        let (bounds, locator) = (Self::bounds_of(shell, index), Locator::new(surface, [None; 2]));
        let (patches, border, loops) = Default::default();
        Self { shell, index, face, analytic, bounds, locator, patches, border, loops }
    }

    /// A box that holds a face of a shell and its edges.
    pub fn bounds_of(shell: &Shell, face: usize) -> Bounds<3> {
        let surface = shell.faces()[face].surface();
        let edges = shell.boundaries()[face].iter().map(|coedge| edge_bounds(shell, coedge));
        let inner = surface.plane_axes().is_none().then_some(surface.bounds);
        edges.chain(inner).collect()
    }

    /// What it lies on, and whether that one's normal points outward.
    pub fn analytic(&self) -> Option<(&AnalyticSurface, bool)> {
        self.analytic.as_ref().map(|(surface, sign)| (surface, *sign > 0.0))
    }

    pub(super) fn patches(&self) -> &Patches {
        self.patches.get_or_init(|| Patches::new(self.face))
    }

    /// The foot that is nearest to the place `near`.
    pub(super) fn foot(&self, target: &Point3<f64>, near: Point2<f64>) -> Foot {
        if let Some((analytic, sign)) = &self.analytic {
            let (point, normal) = analytic.closest(target);
            let normal = normal * *sign;
            return Foot { at: near, point, normal, height: (target - point).dot(&normal) };
        }
        let (surface, (at, offset, [du, dv])) =
            (self.face.surface(), self.locator.descend(target, near));
        let [width, height] = surface.widths();
        let normal = surface.regular_normal(du * width, dv * height);
        let normal = normal.or_else(|| surface.normal(at.x, at.y)).unwrap_or_else(Vector3::z);
        let normal = if self.face.is_reversed() { -normal } else { normal };
        Foot { at, point: target - offset, normal, height: offset.dot(&normal) }
    }

    /// The foot of a point that is expected `within` a distance of the surface.
    pub fn find_foot(&self, target: &Point3<f64>, within: f64) -> Foot {
        let near =
            if self.analytic.is_some() { None } else { Some(self.locate(target, None, within)) };
        self.foot(target, near.unwrap_or_default())
    }

    /// The foot of a point on each use of an edge that it is on, or else its only one.
    pub(super) fn feet(&self, target: &Point3<f64>, within: f64) -> Vec<Foot> {
        let mut feet = Vec::new();
        if self.analytic.is_none() {
            feet.extend(self.edges_at(target, within).map(|(coedge, t)| {
                self.foot(target, self.shell.place_on_edge(self.index, coedge, t))
            }));
        }
        feet.dedup_by(|a, b| a.at == b.at);
        if feet.is_empty() { vec![self.find_foot(target, within)] } else { feet }
    }

    /// The (u, v) of the closest point. One that is found from `near`, and is `within` a distance,
    /// is taken without a search.
    pub fn locate(
        &self,
        target: &Point3<f64>,
        near: Option<Point2<f64>>,
        within: f64,
    ) -> Point2<f64> {
        match self.face.surface().plane_coordinates() {
            Some(coordinates) => coordinates(target),
            None => self.locator.locate(target, near, within),
        }
    }

    /// The coedges whose edges' boxes meet these bounds, each with its curve.
    pub(super) fn edges_near(
        &self,
        bounds: Bounds<3>,
    ) -> impl Iterator<Item = (&'a Coedge, usize, &Projector<3>)> {
        let (shell, boundary) = (self.shell, &self.shell.boundaries()[self.index]);
        let (boxes, curves) = self.border.get_or_init(|| {
            let boxes = BoxTree::new(boundary.iter().map(|coedge| edge_bounds(shell, coedge)));
            (boxes, boundary.iter().map(|_| Lazy::default()).collect())
        });
        boxes.overlapping(bounds).filter_map(move |k| {
            let edge = boundary[k].edge()?;
            let curve = curves[k].get_or_init(|| Projector::new(shell.edges()[edge].curve()));
            Some((&boundary[k], edge, curve))
        })
    }

    /// The coedges whose edges come `within` a distance of a point, give or take their gaps, each
    /// with the edge's parameter there.
    pub fn edges_at(
        &self,
        point: &Point3<f64>,
        within: f64,
    ) -> impl Iterator<Item = (&'a Coedge, f64)> {
        self.edges_near(Bounds::from(*point).grown(within)).filter_map(
            move |(coedge, edge, curve)| {
                let found = curve.closest_within(point, within + self.shell.edges()[edge].gap())?;
                Some((coedge, found.parameter()))
            },
        )
    }

    /// Whether a point is within `margin` of the face's box.
    pub fn may_hold(&self, point: &Point3<f64>, margin: f64) -> bool {
        self.bounds.distance(point) <= margin
    }

    /// Where a point is that lies within `margin` of the surface. `near` is a guess of its (u, v).
    pub fn place(&self, point: &Point3<f64>, near: Option<Point2<f64>>, margin: f64) -> Place {
        if !self.may_hold(point, margin) {
            Place::Outside
        } else if self.edges_at(point, margin).next().is_some() {
            Place::Border
        } else if self.holds(point, near, 2.0 * margin) {
            Place::Inside
        } else {
            Place::Outside
        }
    }

    /// Whether a point is `within` a distance of the surface, and within the trims.
    pub(super) fn holds(
        &self,
        point: &Point3<f64>,
        near: Option<Point2<f64>>,
        within: f64,
    ) -> bool {
        if !self.may_hold(point, within) {
            return false;
        }
        let at = self.locate(point, near.filter(|_| self.analytic.is_none()), within);
        (self.face.surface().point(at.x, at.y) - point).norm() <= within && self.keeps(at)
    }

    fn keeps(&self, at: Point2<f64>) -> bool {
        let loops = self.face.loops();
        let hull = |k: usize| Bounds::of(loops[k].curves().iter().flat_map(|curve| curve.points()));
        let tree = self.loops.get_or_init(|| BoxTree::new((0..loops.len()).map(hull)));
        let around = tree.overlapping(at.into());
        loops.is_empty() || around.filter(|&k| encloses(&mut loops[k].curves().iter(), at)).eq([0])
    }
}

fn edge_bounds(shell: &Shell, coedge: &Coedge) -> Bounds<3> {
    match coedge.edge().map(|edge| &shell.edges()[edge]) {
        Some(edge) => Bounds::of(edge.curve().points()).grown(edge.gap()),
        None => shell.vertices()[coedge.vertices()[0]].into(),
    }
}
