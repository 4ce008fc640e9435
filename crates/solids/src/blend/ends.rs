//! Where each blend ends, which depends on what else is at its vertex.
//!
//! ```text
//!    ────┬────     ──────╮       ─────╮        ─────┬╮
//!    ────┴────     ──────╯       ───╮╲│        ───╮─┼┤
//!                                   │ │           │ ││
//!     a joint       a cap        a mitre       a corner
//! ```

use std::cell::Cell;

use batten_curves::{Bounds, NurbsCurve};
use batten_surfaces::kernel::{Place, Rail, traced};
use batten_surfaces::{FaceOutline, NurbsSurface, Placement};
use nalgebra::{Point2, Point3};

use super::sheet::Patch;
use super::{Blend, End, SAME_WAY, facing};
use crate::error::Result;

/// The surface that a face grows by reaches this share of its size from its middle.
const REACH: f64 = 0.6;
/// A curve that takes more points than these has met a surface that it only grazes.
const MOST_POINTS: usize = 2000;

/// A face that a blend runs into, and a place near there. A face may meet itself, so its surface
/// alone would not tell which side is meant.
pub(super) type Wall = (usize, Point2<f64>);

/// How a blend ends.
#[derive(Clone)]
pub(super) struct Ending {
    /// The parameters at which the left and the right spring end.
    pub stops: [f64; 2],
    /// The least and the greatest parameter on the way between those.
    pub extent: [f64; 2],
    /// That way, from left to right.
    pub curves: Vec<NurbsCurve<3>>,
}

/// The endings at one vertex, and any faces between them.
pub(super) type Endings = (Vec<(End, Ending)>, Vec<Patch>);

/// Keeps the least and the greatest of some parameters.
pub(super) struct Extent(Cell<[f64; 2]>);

impl Extent {
    pub fn of([a, b]: [f64; 2]) -> Self {
        Self(Cell::new([a.min(b), a.max(b)]))
    }

    pub fn add(&self, t: f64) {
        self.0.update(|[low, high]| [low.min(t), high.max(t)]);
    }
}

impl Ending {
    /// One whose stops and curves are given from this side to the other.
    pub fn from_side(
        side: usize,
        mut stops: [f64; 2],
        extent: Extent,
        mut curves: Vec<NurbsCurve<3>>,
    ) -> Self {
        if side == 1 {
            stops.reverse();
            curves = reversed(&curves);
        }
        stops.into_iter().for_each(|t| extent.add(t));
        Self { stops, extent: extent.0.get(), curves }
    }

    /// The curves as the blend's face walks them at its start, or at its end.
    pub fn walked(&self, end: usize) -> Vec<NurbsCurve<3>> {
        if end == 0 { self.curves.clone() } else { reversed(&self.curves) }
    }
}

pub(super) fn reversed(curves: &[NurbsCurve<3>]) -> Vec<NurbsCurve<3>> {
    curves.iter().rev().map(NurbsCurve::reversed).collect()
}

impl Blend<'_, '_> {
    /// The endings at a vertex that has these sharp ends.
    pub fn endings(&self, sharp: &[End]) -> Result<Endings> {
        self.progress.check()?;
        let (chosen, others): (Vec<End>, Vec<End>) =
            sharp.iter().partition(|it| self.names[it.0].is_some());
        let square = |&end: &End| Ok((end, self.square(end.0, self.rails[end.0].ends()[end.1])?));
        if chosen.iter().all(|&end| self.onward(end).is_some() || self.has_faded(end)) {
            return Ok((chosen.iter().map(square).collect::<Result<_>>()?, Vec::new()));
        }
        if chosen.iter().any(|end| self.convexity[end.0] != self.convexity[chosen[0].0]) {
            return Err(self
                .refusal(chosen[0], "convex and concave edges meet there; do one kind at a time"));
        }
        match (&chosen[..], &others[..]) {
            (&[end], &[a, b]) => self.cap(end, [a, b]),
            (&[a, b], _) => {
                let third = others.first().copied();
                self.mitre(a, b, third).or_else(|_| self.mitre(b, a, third))
            }
            ([_, _, _, ..], []) => self.corner(&chosen),
            _ => Err(self
                .refusal(chosen[0], "more than three edges meet there; choose them all, or two")),
        }
    }

    fn has_faded(&self, end: End) -> bool {
        (self.normal(end, 0) - self.normal(end, 1)).norm() <= SAME_WAY
    }

    /// The ending that is a cross-section.
    pub fn square(&self, edge: usize, t: f64) -> Result<Ending> {
        let section = self.section(edge, t);
        if !section.fits {
            return Err(self.no_room(edge, self.supports.frame(&self.rails[edge], t).base));
        }
        Ok(Ending { stops: [t; 2], extent: [t; 2], curves: vec![section.curve(self.profile)?] })
    }

    pub fn no_room_at(&self, end: End) -> crate::SolidError {
        self.no_room(end.0, self.supports.shell.vertices()[self.vertex(end)])
    }

    /// The curve in which a blend meets a face, over some shares of the way across it; and the
    /// parameters at those.
    pub fn trimmed_by(
        &self,
        end: End,
        (face, near): Wall,
        [from, to]: [f64; 2],
        extent: &Extent,
    ) -> Result<(Option<NurbsCurve<3>>, [f64; 2])> {
        let (rail, vertex) = (&self.rails[end.0], self.supports.shell.vertices()[self.vertex(end)]);
        let near = self.supports.foot(face, &vertex, near);
        let (is_lost, count) = (Cell::new(false), Cell::new(0));
        let solve = |share: f64| {
            let height = |t| {
                self.foot_on_skin(&mut { face }, &self.section(end.0, t).point(share), &near).height
            };
            let (t, left) = self.supports.root(rail, rail.ends()[end.1], height);
            is_lost.set(
                is_lost.get() || !(left.abs() <= self.tolerance && self.section(end.0, t).fits),
            );
            count.set(count.get() + 1);
            is_lost.set(is_lost.get() || count.get() > MOST_POINTS);
            extent.add(t);
            t
        };
        let stops = [solve(from), solve(to)];
        let point = |along: f64| match from + (to - from) * along {
            _ if is_lost.get() => vertex,
            share => self.section(end.0, solve(share)).point(share),
        };
        let curve = traced(&[0.0, 1.0], self.accuracy, &point);
        if is_lost.get() { Err(self.no_room_at(end)) } else { Ok((curve?, stops)) }
    }

    /// The blend runs into the face across its end, which shrinks or grows to meet it.
    fn cap(&self, end: End, mut beside: [End; 2]) -> Result<Endings> {
        if self.turn(end, beside[0], 0) > self.turn(end, beside[1], 0) {
            beside.reverse();
        }
        let across = 1 - facing(end, beside[0], 0);
        let face =
            (self.rails[beside[0].0].flanks[across].face, self.frame_at(beside[0]).feet[across].at);
        let extent = Extent::of([self.rails[end.0].ends()[end.1]; 2]);
        let (curve, stops) = self.trimmed_by(end, face, [0.0, 1.0], &extent)?;
        let curve = curve.ok_or_else(|| self.no_room_at(end))?;
        let (ends, grows) = ([curve.start(), curve.end()], self.is_beyond(face, &curve));
        let (ending, vertex) = (
            Ending::from_side(0, stops, extent, vec![curve]),
            self.supports.shell.vertices()[self.vertex(end)],
        );
        let mut patches = Vec::new();
        if grows {
            let [left, right] = [
                self.way_along(beside[0], [ends[0], vertex])?,
                self.way_along(beside[1], [vertex, ends[1]])?,
            ];
            let walk = [reversed(&ending.curves), left, right].concat();
            patches.push(self.growth(
                face,
                if end.1 == 0 { walk } else { reversed(&walk) },
                end.0,
            )?);
        }
        Ok((vec![(end, ending)], patches))
    }

    /// Whether a curve on a face's surface is off the face, and off those that go on from it.
    pub fn is_beyond(&self, (mut face, near): Wall, curve: &NurbsCurve<3>) -> bool {
        let middle = curve.point(curve.domain().0.midpoint(curve.domain().1));
        let near = self.supports.foot(face, &middle, near);
        let foot = self.foot_on_skin(&mut face, &middle, &near);
        self.supports.face(face).place(&foot.point, Some(foot.at), self.accuracy) == Place::Outside
    }

    /// What a face grows by, within a loop, to meet the blend of an edge.
    pub fn growth(
        &self,
        (face, near): Wall,
        walk: Vec<NurbsCurve<3>>,
        edge: usize,
    ) -> Result<Patch> {
        let outline = match self.supports.face(face).analytic() {
            Some((&surface, true)) => FaceOutline::on(surface),
            Some((&surface, false)) => FaceOutline::on(surface).flipped(),
            // A spline may end too soon, so its continuation is fitted over a tangent plane.
            None => {
                let hull = Bounds::of(walk.iter().flat_map(NurbsCurve::points));
                let foot = self.supports.foot(face, &hull.centre(), near);
                let plane = Placement::new(foot.point, foot.normal, hull.size())?;
                let below = |x: f64, y: f64| {
                    self.supports
                        .foot(face, &(foot.point + plane.x() * x + plane.y() * y), foot.at)
                        .point
                };
                let range = (-REACH * hull.diagonal(), REACH * hull.diagonal());
                let surface =
                    NurbsSurface::from_function(below, range, range, self.tolerance / 4.0);
                FaceOutline::on(surface.map_err(|_| self.no_room(edge, hull.centre()))?)
            }
        };
        Ok(Patch { outline, walk, like: face, edge })
    }

    /// The way between two points near the end of an edge, along that or its continuation.
    pub fn way_along(
        &self,
        (edge, end): End,
        points: [Point3<f64>; 2],
    ) -> Result<Vec<NurbsCurve<3>>> {
        let mut rail: Rail = self.rails[edge].clone();
        rail.flanks.iter_mut().for_each(|flank| flank.height = 0.0);
        let range = points.map(|point| self.supports.parameter(&rail, &point, rail.ends()[end]));
        self.path(&rail, range, &|t| {
            self.supports.station(&rail, &self.supports.frame(&rail, t)).point
        })
    }

    /// The path of a point from one parameter of a rail to another, which may be lower, if it moves.
    pub fn path(
        &self,
        rail: &Rail,
        [from, to]: [f64; 2],
        point: &dyn Fn(f64) -> Point3<f64>,
    ) -> Result<Vec<NurbsCurve<3>>> {
        if from == to {
            return Ok(Vec::new());
        }
        let curve = Vec::from_iter(traced(
            &rail.breaks([from.min(to), from.max(to)]),
            self.accuracy,
            point,
        )?);
        Ok(if from < to { curve } else { reversed(&curve) })
    }
}
