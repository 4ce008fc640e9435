//! Where each blend ends, which depends on what else is at its vertex.
//!
//! ```text
//!    ────┬────     ──────╮       ─────╮        ─────┬╮
//!    ────┴────     ──────╯       ───╮╲│        ───╮─┼┤
//!                                   │ │           │ ││
//!     a joint       a cap        a mitre       a corner
//! ```

use std::cell::Cell;

use batten_curves::NurbsCurve;
use batten_surfaces::kernel::{Place, Rail, traced};
use batten_surfaces::{AnalyticSurface, FaceOutline, Placement};
use nalgebra::{Matrix3, Point3, Vector3};

use super::sheet::{Patch, in_order_of_ends};
use super::{Blend, End, Profile, SAME_WAY, facing};
use crate::error::Result;

const MOST_STEPS: usize = 30;
/// The longest of them, in the blend's size. A longer one could find a crossing elsewhere.
const LONGEST_STEP: f64 = 1.5;
/// The share of a parameter's range over which a rate is measured.
const NUDGE: f64 = 1e-6;
/// Added to the equations of a crossing, for a parameter that is not sought.
const DAMPING: f64 = 1e-14;

/// How a blend ends.
#[derive(Clone, Default)]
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
struct Extent(Cell<[f64; 2]>);

impl Extent {
    fn of([a, b]: [f64; 2]) -> Self {
        Self(Cell::new([a.min(b), a.max(b)]))
    }

    fn add(&self, t: f64) {
        self.0.update(|[low, high]| [low.min(t), high.max(t)]);
    }
}

impl Ending {
    /// One whose stops and curves are given from this side to the other.
    fn from_side(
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
            (&[a, b], _) => self.mitre(a, b).or_else(|_| self.mitre(b, a)),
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

    fn no_room_at(&self, end: End) -> crate::SolidError {
        self.no_room(end.0, self.supports.shell.vertices()[self.vertex(end)])
    }

    /// The curve in which a blend meets a face, over some shares of the way across it; and the
    /// parameters at those.
    fn trimmed_by(
        &self,
        end: End,
        face: usize,
        [from, to]: [f64; 2],
        extent: &Extent,
    ) -> Result<(Option<NurbsCurve<3>>, [f64; 2])> {
        let (rail, vertex) = (&self.rails[end.0], self.supports.shell.vertices()[self.vertex(end)]);
        let near = self.supports.foot(face, &vertex, self.supports.place_near(face, &vertex));
        let is_lost = Cell::new(false);
        let solve = |share: f64| {
            let height = |t| {
                self.foot_on_skin(&mut { face }, &self.section(end.0, t).point(share), &near).height
            };
            let (t, left) = self.supports.root(rail, rail.ends()[end.1], height);
            is_lost.set(
                is_lost.get() || !(left.abs() <= self.tolerance && self.section(end.0, t).fits),
            );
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
        let face = self.rails[beside[0].0].flanks[1 - facing(end, beside[0], 0)].face;
        let extent = Extent::of([self.rails[end.0].ends()[end.1]; 2]);
        let (curve, stops) = self.trimmed_by(end, face, [0.0, 1.0], &extent)?;
        let curve = curve.ok_or_else(|| self.no_room_at(end))?;
        let (middle, ends) = (
            curve.point(curve.domain().0.midpoint(curve.domain().1)),
            [curve.start(), curve.end()],
        );
        let ending = Ending::from_side(0, stops, extent, vec![curve]);

        let mut under = face;
        let near = self.supports.foot(face, &middle, self.supports.place_near(face, &middle));
        let foot = self.foot_on_skin(&mut under, &middle, &near);
        if self.supports.face(under).place(&foot.point, Some(foot.at), self.accuracy)
            != Place::Outside
        {
            return Ok((vec![(end, ending)], Vec::new()));
        }
        let [left, right] = [0, 1].map(|side| self.way_from(beside[side], &ends[side]));
        let walk = [reversed(&ending.curves), reversed(&left?), right?].concat();
        let walk = if end.1 == 0 { walk } else { reversed(&walk) };
        let original = &self.supports.shell.faces()[face];
        let (outline, faces_out) = match self.supports.face(face).analytic() {
            Some((&surface, faces_out)) => (FaceOutline::on(surface), faces_out),
            None => (FaceOutline::on(original.surface().clone()), !original.is_reversed()),
        };
        let outline = if faces_out { outline } else { outline.flipped() };
        Ok((vec![(end, ending)], vec![Patch { outline, walk, like: face, edge: end.0 }]))
    }

    /// The way from the vertex of an end to a point of its edge, or of that edge continued.
    fn way_from(&self, (edge, end): End, point: &Point3<f64>) -> Result<Vec<NurbsCurve<3>>> {
        let mut rail: Rail = self.rails[edge].clone();
        rail.flanks.iter_mut().for_each(|flank| flank.height = 0.0);
        let from = rail.ends()[end];
        let to = self.supports.parameter(&rail, point, from);
        let on_edge = |t| self.supports.station(&rail, &self.supports.frame(&rail, t)).point;
        if from == to {
            return Ok(Vec::new());
        }
        let curve = Vec::from_iter(traced(
            &rail.breaks([from.min(to), from.max(to)]),
            self.accuracy,
            &on_edge,
        )?);
        Ok(if from < to { curve } else { reversed(&curve) })
    }

    /// Where two blends meet, by Newton's method on their two parameters and, if it is `free`, on
    /// the share across the second. Shares are from the first one's `side`.
    fn crossing(
        &self,
        ends: [End; 2],
        side: usize,
        share: f64,
        mut at: Vector3<f64>,
        free: bool,
    ) -> Option<Vector3<f64>> {
        let sides = [side, facing(ends[0], ends[1], side)];
        let point = |k: usize, t: f64, share: f64| {
            self.section(ends[k].0, t).point(from_side(sides[k], share))
        };
        let widths = ends.map(|(edge, _)| self.rails[edge].ends()).map(|[from, to]| to - from);
        // Rates are measured towards the middle of each edge, where it is known best.
        let nudges = [0, 1].map(|k| NUDGE * widths[k] * if ends[k].1 == 0 { 1.0 } else { -1.0 });
        let mut best = (f64::INFINITY, at);
        for _ in 0..MOST_STEPS {
            let (a, b) = (point(0, at.x, share), point(1, at.y, at.z));
            let miss = (b - a).norm();
            best = if miss < best.0 { (miss, at) } else { best };
            if miss <= self.supports.settled || best.0 <= self.accuracy && miss > best.0 {
                break;
            }
            let across = if free { b - point(1, at.y, at.z + NUDGE) } else { Vector3::zeros() };
            let rates = Matrix3::from_columns(&[
                point(0, at.x + nudges[0], share) - a,
                b - point(1, at.y + nudges[1], at.z),
                across,
            ]);
            let normal = rates.transpose() * rates;
            let step = (normal + Matrix3::identity() * (DAMPING * normal.trace()))
                .cholesky()?
                .solve(&(rates.transpose() * (b - a)));
            let length = (rates.column(0) * step.x).norm().max((rates.column(1) * step.y).norm());
            let step = step / (length / (LONGEST_STEP * self.size)).max(1.0);
            at += step.component_mul(&Vector3::new(nudges[0], nudges[1], NUDGE));
        }
        (best.0 <= self.tolerance).then_some(best.1)
    }

    /// The parameters at which two blends' springs cross, on this side of the first.
    fn springs_cross(&self, ends: [End; 2], side: usize) -> Result<Vector3<f64>> {
        let [a, b] = ends.map(|(edge, end)| self.rails[edge].ends()[end]);
        self.crossing(ends, side, 0.0, Vector3::new(a, b, 0.0), false)
            .ok_or_else(|| self.no_room_at(ends[0]))
    }

    /// Two blends run into each other, from the face that they share. If the first is the narrower
    /// one, what is left of the second runs into the first one's other face.
    fn mitre(&self, first: End, second: End) -> Result<Endings> {
        let side = usize::from(self.turn(first, second, 1) < self.turn(first, second, 0));
        let (ends, other_side) = ([first, second], facing(first, second, side));
        let near = self.springs_cross(ends, side)?;
        let solve = |share: f64, across: f64| {
            self.crossing(ends, side, share, Vector3::new(near.x, near.y, across), true)
        };
        let hair = self.tolerance / self.size;
        let far = solve(1.0, 1.0).filter(|far| 0.0 < far.z && far.z <= 1.0 + hair);
        let far = far.ok_or_else(|| self.no_room_at(first))?;
        let (extents, is_lost) = ([0, 1].map(|k| Extent::of([near[k], far[k]])), Cell::new(false));
        let point = |share: f64| {
            let found = if share == 0.0 || is_lost.get() {
                Some(near)
            } else {
                solve(share, share * far.z)
            };
            is_lost.set(is_lost.get() || found.is_none());
            let found = found.unwrap_or(near);
            (0..2).for_each(|k| extents[k].add(found[k]));
            self.section(first.0, found.x).point(from_side(side, share))
        };
        let curve =
            traced(&[0.0, 1.0], self.accuracy, &point).ok().flatten().filter(|_| !is_lost.get());
        let mut curves = vec![curve.ok_or_else(|| self.no_room_at(first))?];
        let ([own, others], mut stop) = (extents, far.y);
        let ending = Ending::from_side(side, [near.x, far.x], own, curves.clone());
        if far.z < 1.0 - hair {
            let face = self.section(first.0, far.x).faces[1 - side];
            let shares = [far.z, 1.0].map(|share| from_side(other_side, share));
            let (rest, stops) = self.trimmed_by(second, face, shares, &others)?;
            curves.extend(rest);
            stop = stops[1];
        }
        let other = Ending::from_side(other_side, [near.y, stop], others, curves);
        Ok((vec![(first, ending), (second, other)], Vec::new()))
    }

    /// All the edges at a vertex are blended, and a part of the ball, or a plane, lies between them.
    fn corner(&self, ends: &[End]) -> Result<Endings> {
        let (mut endings, mut walk) = (Vec::new(), Vec::new());
        for &end in ends {
            let stop = |side: usize| -> Result<f64> {
                let others = ends.iter().copied().filter(|&other| other != end);
                let next = others
                    .min_by(|&a, &b| self.turn(end, a, side).total_cmp(&self.turn(end, b, side)));
                Ok(self.springs_cross([end, next.unwrap_or(end)], side)?.x)
            };
            let stops = [stop(0)?, stop(1)?];
            let [left, right] = stops.map(|t| self.section(end.0, t));
            let curve = match self.profile {
                Profile::Flat => NurbsCurve::line(left.contacts[0], right.contacts[1])?,
                Profile::Round if (left.centre - right.centre).norm() <= self.tolerance => {
                    left.curve(self.profile)?
                }
                Profile::Round => {
                    return Err(self.refusal(end, "no ball touches all the faces that meet there"));
                }
            };
            let ending = Ending::from_side(0, stops, Extent::of(stops), vec![curve]);
            walk.extend(ending.walked(1 - end.1));
            endings.push((end, ending));
        }
        let (walk, edge) = (in_order_of_ends(walk), ends[0].0);
        let starts: Vec<_> = walk.iter().map(NurbsCurve::start).collect();
        let outline = if self.profile == Profile::Round {
            let centre = self.section(edge, endings[0].1.stops[0]).centre;
            // Its poles and its seam are kept clear of the face.
            let ahead: Vector3<f64> = starts.iter().map(|start| start - centre).sum();
            let placement = Placement::new(centre, ahead.cross(&(starts[0] - centre)), -ahead)?;
            let ball = FaceOutline::on(AnalyticSurface::Sphere { placement, radius: self.size });
            if self.convexity[edge] > 0.0 { ball } else { ball.flipped() }
        } else {
            let normal = (starts[1] - starts[0]).cross(&(starts[2] - starts[0]));
            FaceOutline::on(AnalyticSurface::Plane {
                placement: Placement::new(starts[0], normal, Vector3::x())?,
            })
        };
        Ok((endings, vec![Patch { outline, walk, like: self.rails[edge].flanks[0].face, edge }]))
    }
}

/// The share from the left, for one that is from this side.
fn from_side(side: usize, share: f64) -> f64 {
    if side == 0 { share } else { 1.0 - share }
}
