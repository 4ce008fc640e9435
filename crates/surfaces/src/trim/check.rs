//! Whether some loops bound a face.

use batten_curves::{Bounds, BoxTree, Intersection, NurbsCurve};
use nalgebra::Point2;

use super::TrimLoop;
use super::chain::{JOINT_GAP, SAME_PLACE};
use crate::SurfaceError;

/// Spans shorter than this many times [`SAME_PLACE`] would make the two beside them touch.
const SHORTEST_SPAN: f64 = 100.0;

/// Neighbouring spans are compared without this share of each end, where they meet.
const JOINT_SHARE: f64 = 0.01;
/// The sine of the least angle at which neighbours cross, rather than close in on a cusp.
const CUSP: f64 = 0.01;
/// A spline through a sharp tail may curl at its tip. Within this share of the face, that passes.
const TIP: f64 = 1e-3;
/// A span is halved at most this often in search of parts that cannot loop.
const MOST_HALVINGS: usize = 8;

/// The loops are the outer one and then the holes.
pub(super) fn check(loops: &[TrimLoop], domain: [(f64, f64); 2]) -> Result<(), SurfaceError> {
    for (index, ring) in loops.iter().enumerate() {
        for (low, high) in ring.curves().iter().map(NurbsCurve::bounds) {
            for (axis, (from, to)) in domain.into_iter().enumerate() {
                let slack = JOINT_GAP * (to - from);
                let outside = |value: &f64| !(from - slack..=to + slack).contains(value);
                if let Some(value) = [low[axis], high[axis]].into_iter().find(outside) {
                    let parameter = ['u', 'v'][axis];
                    return Err(SurfaceError::LoopOutside { index, parameter, value, from, to });
                }
            }
        }
    }
    check_crossings(loops)?;

    let bounds = |ring: &TrimLoop| Bounds::of(ring.curves().iter().flat_map(NurbsCurve::points));
    let tree = BoxTree::new(loops.iter().map(bounds));
    for (index, hole) in loops.iter().enumerate().skip(1) {
        let point = hole.curves()[0].start();
        let others = tree.overlapping(point.into()).filter(|&other| other != index);
        if !others.filter(|&other| loops[other].encloses(point)).eq([0]) {
            return Err(SurfaceError::StrayHole { index });
        }
    }
    Ok(())
}

/// One span of a loop, with the face scaled to the unit square.
struct Span {
    ring: usize,
    curve: NurbsCurve<2>,
    /// The index of the next span of the loop.
    next: usize,
}

/// Where two spans cross or touch. Neighbours may meet in a cusp, as an airfoil's do.
fn crossing(
    a: &NurbsCurve<2>,
    b: &NurbsCurve<2>,
    neighbours: bool,
) -> Result<Option<Point2<f64>>, SurfaceError> {
    if !neighbours {
        return Ok(a.intersections(b, SAME_PLACE)?.first().map(Intersection::point));
    }
    let joints = [(a.start(), b.end()), (a.end(), b.start())];
    let at_tip = |hit: &Intersection<2>| {
        joints
            .iter()
            .any(|ends| [ends.0, ends.1].iter().all(|end| (hit.point() - end).norm() < TIP))
    };
    let [a, b] =
        [a, b].map(|span| span.with_domain(0.0, 1.0)?.segment(JOINT_SHARE, 1.0 - JOINT_SHARE));
    let (a, b) = (a?, b?);
    let is_steep = |hit: &&Intersection<2>| {
        let (s, t) = hit.parameters();
        a.tangent(s).zip(b.tangent(t)).is_some_and(|(a, b)| a.perp(&b).abs() > CUSP)
    };
    Ok(a.intersections(&b, SAME_PLACE)?
        .iter()
        .filter(|hit| !at_tip(hit))
        .find(is_steep)
        .map(Intersection::point))
}

/// Where a Bézier curve crosses itself. One whose control polygon always advances along its chord
/// cannot.
fn own_crossing(span: &NurbsCurve<2>) -> Result<Option<Point2<f64>>, SurfaceError> {
    let (mut pending, mut parts) = (vec![(span.clone(), 0)], Vec::new());
    while let Some((part, halvings)) = pending.pop() {
        let (chord, (from, to)) = (part.end() - part.start(), part.domain());
        let advances = part.points().windows(2).all(|leg| (leg[1] - leg[0]).dot(&chord) >= 0.0);
        if advances && chord.norm() > SAME_PLACE || halvings == MOST_HALVINGS {
            parts.push(part);
        } else {
            let (first, second) = part.split(from.midpoint(to))?;
            pending.extend([(second, halvings + 1), (first, halvings + 1)]);
        }
    }
    let is_at_tip = |point: &Point2<f64>| {
        [span.start(), span.end()].iter().any(|end| (point - end).norm() < TIP)
    };
    for (k, part) in parts.iter().enumerate() {
        for other in &parts[k + 1..] {
            if let Some(point) = crossing(part, other, true)?.filter(|point| !is_at_tip(point)) {
                return Ok(Some(point));
            }
        }
    }
    Ok(None)
}

fn check_crossings(loops: &[TrimLoop]) -> Result<(), SurfaceError> {
    let [low, high] =
        Bounds::of(loops.iter().flat_map(TrimLoop::curves).flat_map(NurbsCurve::points)).corners();
    let mut spans: Vec<Span> = Vec::new();
    for (ring, chain) in loops.iter().enumerate() {
        let first = spans.len();
        for curve in chain.curves() {
            let scaled = curve.mapped(|p| Point2::from((p - low).component_div(&(high - low))))?;
            for curve in scaled.beziers().iter().map(NurbsCurve::from) {
                let [from, to] = Bounds::of(curve.points()).corners();
                if (to - from).norm() > SHORTEST_SPAN * SAME_PLACE {
                    spans.push(Span { ring, curve, next: spans.len() + 1 });
                }
            }
        }
        spans[first..].last_mut().ok_or(SurfaceError::EmptyLoop)?.next = first;
    }

    let boxes: Vec<_> = spans.iter().map(|span| Bounds::of(span.curve.points())).collect();
    let tree = BoxTree::new(boxes.iter().copied());
    for (a, span) in spans.iter().enumerate() {
        for b in tree.overlapping(boxes[a].grown(2.0 * SAME_PLACE)).filter(|&b| a <= b) {
            let found = match a == b {
                true => own_crossing(&span.curve)?,
                false => {
                    crossing(&span.curve, &spans[b].curve, span.next == b || spans[b].next == a)?
                }
            };
            if let Some(point) = found {
                let at = low + point.coords.component_mul(&(high - low));
                let loops = [span.ring, spans[b].ring];
                return Err(SurfaceError::LoopsCross { loops, u: at.x, v: at.y, point: None });
            }
        }
    }
    Ok(())
}
