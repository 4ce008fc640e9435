//! Whether a fitted curve crosses itself where its points do not.
//!
//! A curve that keeps advancing in one direction cannot cross itself. So it is cut into runs that
//! each turn little, and only runs whose boxes overlap are intersected.

use nalgebra::{Point, SVector};

use crate::{Bezier, Bounds, BoxTree, NurbsCurve};

/// The cosine of 44°. Within two runs that turn no more, no two directions are opposed.
const LEAST_AGREEMENT: f64 = 0.72;
/// How often a span is halved to make it turn less. Only a cusp needs more.
const DEPTH: usize = 8;
/// Within this share of the size from a sharp tip, its two sides cannot be told apart.
const TIP: f64 = 1e-5;
/// Two parts that come within this share of the size touch.
const TOUCH: f64 = 1e-12;
/// Two runs whose unit tangents differ by less than this are joined smoothly.
const SMOOTH: f64 = 1e-3;
/// Longer lists of points are not searched, which would cost more than their fit.
const MOST_POINTS: usize = 20_000;

/// A part of a curve that stays near the direction in which it starts.
struct Run<const D: usize> {
    range: (f64, f64),
    leaving: SVector<f64, D>,
    arriving: SVector<f64, D>,
    bounds: Bounds<D>,
}

/// The two parameters of a place where `curve` crosses or touches itself, unless the polygon of
/// `points` does so too.
pub(super) fn stray_crossing<const D: usize>(
    curve: &NurbsCurve<D>,
    points: &[Point<f64, D>],
) -> Option<[f64; 2]> {
    if D < 2 || points.len() > MOST_POINTS {
        return None;
    }
    let found = crossing(curve)?;
    let ring = [points, &points[..usize::from(curve.is_closed())]].concat();
    crossing(&NurbsCurve::polyline(&ring).ok()?).is_none().then_some(found)
}

fn crossing<const D: usize>(curve: &NurbsCurve<D>) -> Option<[f64; 2]> {
    let bounds = Bounds::of(curve.points());
    let runs = runs(curve, bounds.rounding());
    let tree = BoxTree::new(runs.iter().map(|run| run.bounds));
    let touch = TOUCH * bounds.diagonal() + bounds.rounding();
    let follows =
        |a: usize, b: usize| a + 1 == b || (a + 1 == runs.len() && b == 0 && curve.is_closed());
    let between = |i: usize, j: usize| {
        let joints: Vec<_> = [[i, j], [j, i]].into_iter().filter(|&[a, b]| follows(a, b)).collect();
        if joints.iter().any(|&[a, b]| (runs[a].arriving - runs[b].leaving).norm() < SMOOTH) {
            return None;
        }
        let [a, b] = [i, j].map(|k| curve.segment(runs[k].range.0, runs[k].range.1).ok());
        let hits = a?.intersections(&b?, touch).ok()?;
        let is_joint = |point: Point<f64, D>| {
            let mut tips = joints.iter().map(|&[a, _]| curve.point(runs[a].range.1));
            tips.any(|tip| (tip - point).norm() <= TIP * bounds.diagonal())
        };
        hits.iter().find(|hit| !is_joint(hit.point())).map(|hit| hit.parameters().into())
    };
    (0..runs.len()).find_map(|i| {
        tree.overlapping(runs[i].bounds).filter(|&j| j > i).find_map(|j| between(i, j))
    })
}

fn runs<const D: usize>(curve: &NurbsCurve<D>, noise: f64) -> Vec<Run<D>> {
    let mut pending: Vec<(Bezier<D>, usize)> =
        curve.beziers().into_iter().rev().map(|span| (span, 0)).collect();
    let mut runs: Vec<Run<D>> = Vec::new();
    while let Some((span, depth)) = pending.pop() {
        let points = span.points();
        let legs: Vec<_> =
            points.windows(2).filter_map(|leg| (leg[1] - leg[0]).try_normalize(noise)).collect();
        let (Some(&leaving), Some(&arriving)) = (legs.first(), legs.last()) else { continue };
        let keeps = |way: &SVector<f64, D>| legs.iter().all(|leg| leg.dot(way) > LEAST_AGREEMENT);
        if let Some((a, b)) = (depth < DEPTH && !keeps(&leaving)).then(|| span.halves()).flatten() {
            pending.extend([(b, depth + 1), (a, depth + 1)]);
            continue;
        }
        let bounds = Bounds::of(&points);
        match runs.last_mut() {
            Some(run) if keeps(&run.leaving) => {
                (run.range.1, run.arriving) = (span.domain().1, arriving);
                run.bounds = run.bounds.union(bounds);
            }
            _ => runs.push(Run { range: span.domain(), leaving, arriving, bounds }),
        }
    }
    runs
}
