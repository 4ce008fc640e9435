//! Areas of the plane, from curves that may cross and overlap.
//!
//! The curves are cut at their crossings. A stretch bounds the area if the winding number passes the
//! rule on just one of its sides, and those stretches are linked into loops. For an offset this is
//! the method of Chen and McMains, "Polygon offsetting by computing winding numbers" (2005).

use std::collections::HashMap;

use nalgebra::Point2;

use crate::arrangement::{Arrangement, FINENESS, Stretch, winding_share};
use crate::error::{CurveError, Result};
use crate::measure::{left, turn};
use crate::{Bounds, BoxTree, NurbsCurve, Projector};

/// The share of a stretch at which its sides are tested, and how many tolerances from it.
const PROBE: f64 = 0.4789;
const ASIDE: f64 = 2.0;
/// Stretches are ordered round a node by their chords over this share.
const LEAVING: f64 = 0.05;

/// Which points some closed curves enclose, by how often they wind round them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FillRule {
    /// An odd number of times, so that a curve inside another is a hole whichever way it runs.
    EvenOdd,
    /// Any number of times but none, so that a hole runs against what is round it.
    NonZero,
}

/// A connected area of the plane. Its loops are closed, do not cross, and have it on their left.
#[derive(Clone, Debug, PartialEq)]
pub struct Region {
    outer: NurbsCurve<2>,
    holes: Vec<NurbsCurve<2>>,
}

impl Region {
    /// The areas that some closed curves enclose, in the order of the curves. Those may cross and
    /// overlap, and the loops are exact parts of them.
    pub fn enclosed(curves: &[NurbsCurve<2>], rule: FillRule) -> Result<Vec<Self>> {
        if !curves.iter().all(NurbsCurve::is_closed) {
            return Err(CurveError::Undefined("a curve that is not closed encloses nothing"));
        }
        let loops = boundary(curves, |winding| {
            if rule == FillRule::EvenOdd { winding % 2 != 0 } else { winding != 0 }
        })?;
        Ok(nested(loops))
    }

    /// All that is within `distance` of some regions; or if it is negative, all that is at least so
    /// far inside them. That may be more pieces or fewer, or none. Lines and arcs stay exact, and
    /// other curves keep an estimated `tolerance`.
    pub fn offset(regions: &[Self], distance: f64, tolerance: f64) -> Result<Vec<Self>> {
        let loops: Vec<_> = regions.iter().flat_map(Self::loops).cloned().collect();
        Ok(nested(offset_loops(&loops, distance, tolerance)?))
    }

    /// The loop round it, which runs anticlockwise.
    pub fn outer(&self) -> &NurbsCurve<2> {
        &self.outer
    }

    /// The loops within it, which run clockwise.
    pub fn holes(&self) -> &[NurbsCurve<2>] {
        &self.holes
    }

    /// The outer loop, and then the holes.
    pub fn loops(&self) -> impl Iterator<Item = &NurbsCurve<2>> {
        std::iter::once(&self.outer).chain(&self.holes)
    }

    /// The area, less the holes.
    pub fn area(&self) -> f64 {
        self.loops().map(NurbsCurve::area).sum()
    }
}

/// The loops of the area that some loops have on their left, grown by `distance`.
pub(crate) fn offset_loops(
    loops: &[NurbsCurve<2>],
    distance: f64,
    tolerance: f64,
) -> Result<Vec<NurbsCurve<2>>> {
    /// Places along a loop at which its distance is measured.
    const PROBES: usize = 2;

    let untrimmed =
        loops.iter().filter_map(|curve| curve.untrimmed_offset(-distance, tolerance).transpose());
    let untrimmed: Vec<_> = untrimmed.map(|it| it.map(|it| it.curve)).collect::<Result<_>>()?;
    // A loop that has turned inside out twice over winds as a sound one does, but is too near all
    // along.
    let sources: Vec<_> = loops.iter().map(Projector::new).collect();
    let is_clear = |curve: &NurbsCurve<2>| {
        let least = distance.abs() - 2.0 * (tolerance + Bounds::of(curve.points()).resolution());
        let mut points = curve.knots().steps(PROBES).into_iter().map(|t| curve.point(t));
        least <= 0.0
            || points
                .any(|point| sources.iter().all(|it| it.closest_within(&point, least).is_none()))
    };
    Ok(boundary(&untrimmed, |winding| winding > 0)?.into_iter().filter(is_clear).collect())
}

/// The loops round the points whose winding number `is_inside`.
fn boundary(
    curves: &[NurbsCurve<2>],
    is_inside: impl Fn(i32) -> bool,
) -> Result<Vec<NurbsCurve<2>>> {
    if curves.is_empty() {
        return Ok(Vec::new());
    }
    let mut place = Point2::origin();
    for fineness in FINENESS {
        let graph = Arrangement::new(curves, fineness)?;
        match linked(&graph, &is_inside) {
            Ok(walks) => return walks.iter().map(|walk| graph.joined(walk)).collect(),
            Err(loose_end) => place = loose_end,
        }
    }
    Err(CurveError::Tangled { x: place.x, y: place.y })
}

/// The stretches of each of those loops, or else a place where one does not go on.
fn linked(
    graph: &Arrangement,
    is_inside: impl Fn(i32) -> bool,
) -> std::result::Result<Vec<Vec<Stretch>>, Point2<f64>> {
    let curves = graph.curves;
    let (mut kept, mut leaving) = (Vec::<Stretch>::new(), HashMap::<usize, Vec<usize>>::new());
    for &stretch in &graph.stretches {
        let middle = graph.point(&stretch, PROBE);
        let tangent = curves[stretch.curve].tangent(stretch.at(PROBE)).unwrap_or_default();
        let [on_left, on_right] = [ASIDE, -ASIDE]
            .map(|it| is_inside(graph.winding(middle + left(tangent) * (it * graph.tolerance))));
        let stretch = if on_left { stretch } else { stretch.reversed() };
        // Two with the same nodes and the area on the same side are one, unless they part.
        let is_twin = |&other: &usize| {
            let ([from, to], other) = (kept[other].range, kept[other]);
            let part = || curves[other.curve].segment(from.min(to), from.max(to));
            other.nodes == stretch.nodes
                && part().is_ok_and(|it| {
                    Projector::new(&it).closest_within(&middle, ASIDE * graph.tolerance).is_some()
                })
        };
        if on_left != on_right
            && !leaving.get(&stretch.nodes[0]).is_some_and(|it| it.iter().any(is_twin))
        {
            leaving.entry(stretch.nodes[0]).or_default().push(kept.len());
            kept.push(stretch);
        }
    }

    let (mut is_used, mut loops) = (vec![false; kept.len()], Vec::new());
    for first in 0..kept.len() {
        let (mut walk, mut next) = (Vec::<Stretch>::new(), Some(first).filter(|&it| !is_used[it]));
        while let Some(index) = next {
            let stretch = kept[index];
            is_used[index] = true;
            walk.push(stretch);
            // A walk that comes back to a node has made a loop, which may touch others there.
            if let Some(start) = walk.iter().position(|it| it.nodes[0] == stretch.nodes[1]) {
                loops.push(walk.split_off(start));
            }
            let arriving = graph.point(&stretch, 1.0) - graph.point(&stretch, 1.0 - LEAVING);
            let leftward = |&k: &usize| {
                turn(arriving, graph.point(&kept[k], LEAVING) - graph.point(&kept[k], 0.0))
            };
            let options = leaving.get(&stretch.nodes[1]).into_iter().flatten().copied();
            next = options
                .filter(|&it| !is_used[it] && !walk.is_empty())
                .max_by(|a, b| leftward(a).total_cmp(&leftward(b)));
        }
        if let Some(last) = walk.last() {
            return Err(graph.point(last, 1.0));
        }
    }
    Ok(loops)
}

/// Gives each clockwise loop to the smallest anticlockwise one round it.
fn nested(loops: Vec<NurbsCurve<2>>) -> Vec<Region> {
    let (outers, holes): (Vec<_>, Vec<_>) =
        loops.into_iter().map(|it| (it.area(), it)).partition(|it| it.0 > 0.0);
    let boxes = BoxTree::new(outers.iter().map(|it| Bounds::of(it.1.points())));
    let mut regions: Vec<_> =
        outers.iter().map(|it| Region { outer: it.1.clone(), holes: Vec::new() }).collect();
    for (_, hole) in holes {
        let at = hole.point(hole.domain().0 + PROBE * (hole.domain().1 - hole.domain().0));
        let around = boxes.overlapping(at.into()).filter(|&k| winding_share(&outers[k].1, at) != 0);
        if let Some(smallest) = around.min_by(|&a, &b| outers[a].0.total_cmp(&outers[b].0)) {
            regions[smallest].holes.push(hole);
        }
    }
    regions
}
