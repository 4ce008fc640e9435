//! Where blends run into each other: two in a mitre, and three or more round a corner.

use std::cell::Cell;

use batten_curves::NurbsCurve;
use batten_surfaces::kernel::traced;
use batten_surfaces::{AnalyticSurface, FaceOutline, Placement};
use nalgebra::{Matrix3, Vector3};

use super::ends::{Ending, Endings, Extent, reversed};
use super::sheet::{Patch, in_order_of_ends};
use super::{Blend, End, Profile, facing};
use crate::error::Result;

const MOST_STEPS: usize = 30;
/// The longest of them, in the blend's size. A longer one could find a crossing elsewhere.
const LONGEST_STEP: f64 = 1.5;
/// The parts in which a mitre is followed.
const STAGES: usize = 6;
/// The share of a parameter's range over which a rate is measured.
const NUDGE: f64 = 1e-6;
/// Added to the equations of a crossing, for a parameter that is not sought.
const DAMPING: f64 = 1e-14;

impl Blend<'_, '_> {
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
    pub fn mitre(&self, first: End, second: End, third: Option<End>) -> Result<Endings> {
        let side = usize::from(self.turn(first, second, 1) < self.turn(first, second, 0));
        let (ends, other_side) = ([first, second], facing(first, second, side));
        let near = self.springs_cross(ends, side)?;
        // It is followed in stages, each from a guess that those before give.
        let (mut stages, hair) = (vec![near], self.tolerance / self.size);
        let mut rate = Vector3::z() / STAGES as f64;
        for stage in 1..=STAGES {
            let found = self.crossing(
                ends,
                side,
                stage as f64 / STAGES as f64,
                stages[stage - 1] + rate,
                true,
            );
            let found = found.filter(|it| stages[stage - 1].z < it.z && it.z <= 1.0 + hair);
            stages.push(found.ok_or_else(|| self.no_room_at(first))?);
            rate = stages[stage] - stages[stage - 1];
        }
        let far = stages[STAGES];
        let solve = |share: f64| {
            let (along, stage) =
                (share * STAGES as f64, ((share * STAGES as f64) as usize).min(STAGES - 1));
            self.crossing(
                ends,
                side,
                share,
                stages[stage].lerp(&stages[stage + 1], along - stage as f64),
                true,
            )
        };
        let (extents, is_lost) = ([0, 1].map(|k| Extent::of([near[k], far[k]])), Cell::new(false));
        let point = |share: f64| {
            let found = if share == 0.0 || is_lost.get() { Some(near) } else { solve(share) };
            is_lost.set(is_lost.get() || found.is_none());
            let found = found.unwrap_or(near);
            (0..2).for_each(|k| extents[k].add(found[k]));
            self.section(first.0, found.x).point(from_side(side, share))
        };
        let curve =
            traced(&[0.0, 1.0], self.accuracy, &point).ok().flatten().filter(|_| !is_lost.get());
        let mut curves = vec![curve.ok_or_else(|| self.no_room_at(first))?];
        let ([own, others], mut stops, mut patches) = (extents, [far.x, far.y], Vec::new());
        let mut own_curves = curves.clone();
        if far.z < 1.0 - hair {
            let face = self.section(first.0, far.x).wall(1 - side);
            let shares = [far.z, 1.0].map(|share| from_side(other_side, share));
            let (rest, [_, stop]) = self.trimmed_by(second, face, shares, &others)?;
            if let Some((rest, third)) =
                rest.as_ref().filter(|it| self.is_beyond(face, it)).zip(third)
            {
                // The first one's spring has passed the third edge, and its face grows up to there.
                let (wall, share) =
                    (self.section(second.0, stop).wall(1 - other_side), from_side(side, 1.0));
                [stops[0], _] = self.trimmed_by(first, wall, [share; 2], &own)?.1;
                let spring = |t: f64| self.section(first.0, t).point(share);
                let beyond = self.path(&self.rails[first.0], [far.x, stops[0]], &spring)?;
                let down = self.way_along(third, [spring(stops[0]), rest.end()])?;
                let walk = [vec![rest.reversed()], beyond.clone(), down].concat();
                patches.push(self.growth(
                    face,
                    if other_side == second.1 { walk } else { reversed(&walk) },
                    first.0,
                )?);
                own_curves.extend(beyond);
            }
            curves.extend(rest);
            stops[1] = stop;
        }
        let ending = Ending::from_side(side, [near.x, stops[0]], own, own_curves);
        let other = Ending::from_side(other_side, [near.y, stops[1]], others, curves);
        Ok((vec![(first, ending), (second, other)], patches))
    }

    /// All the edges at a vertex are blended, and a part of the ball, or a plane, lies between them.
    pub fn corner(&self, ends: &[End]) -> Result<Endings> {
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
