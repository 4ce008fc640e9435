//! Plane curves cut at their crossings into a graph.

use nalgebra::Point2;

use crate::error::Result;
use crate::measure::turn;
use crate::{Bezier, Bounds, BoxTree, NurbsCurve, Projector};

/// A span is halved at most this often to keep it from crossing itself.
const MOST_HALVINGS: usize = 4;
/// Cuts are one node within so many tolerances.
const SAME_NODE: f64 = 4.0;

/// The shares of the resolution within which curves meet. What is as narrow as that may be seen in
/// one place and missed in another, and the next is then tried.
pub(crate) const FINENESS: [f64; 4] = [0.05, 0.002, 0.6, 1e-4];

/// A range of one of the curves, which nothing crosses.
#[derive(Clone, Copy)]
pub(crate) struct Stretch {
    pub curve: usize,
    /// It falls if the stretch runs against its curve.
    pub range: [f64; 2],
    pub nodes: [usize; 2],
}

impl Stretch {
    pub fn reversed(self) -> Self {
        let ([from, to], [start, end]) = (self.range, self.nodes);
        Self { range: [to, from], nodes: [end, start], ..self }
    }

    /// The parameter at a share of the way along.
    pub fn at(&self, share: f64) -> f64 {
        self.range[0] + (self.range[1] - self.range[0]) * share
    }
}

pub(crate) struct Arrangement<'a> {
    pub curves: &'a [NurbsCurve<2>],
    /// In order along the curves. Those that are shorter than the tolerance are left out.
    pub stretches: Vec<Stretch>,
    pub tolerance: f64,
    /// Parts of spans that do not cross themselves, each with its curve.
    arcs: Vec<(usize, NurbsCurve<2>)>,
    boxes: BoxTree<2>,
}

impl<'a> Arrangement<'a> {
    /// Curves meet within this share of their resolution.
    pub fn new(curves: &'a [NurbsCurve<2>], fineness: f64) -> Result<Self> {
        let bounds = Bounds::of(curves.iter().flat_map(NurbsCurve::points));
        let tolerance = fineness * bounds.resolution() + 16.0 * bounds.rounding();
        let mut arcs = Vec::new();
        for (index, curve) in curves.iter().enumerate() {
            curve.beziers().into_iter().for_each(|span| add_simple(&mut arcs, index, span, 0));
        }
        let hull = |arc: &NurbsCurve<2>| Bounds::of(arc.points()).grown(tolerance);
        let boxes = BoxTree::new(arcs.iter().map(|(_, arc)| hull(arc)));
        // Curves that overlap do so up to the end of one of them.
        let mut points: Vec<_> =
            arcs.iter().flat_map(|(_, arc)| [arc.start(), arc.end()]).collect();
        let projectors: Vec<_> = arcs.iter().map(|(_, arc)| Projector::new(arc)).collect();
        for (a, (_, arc)) in arcs.iter().enumerate() {
            for (_, other) in boxes.overlapping(hull(arc)).filter(|&b| a < b).map(|b| &arcs[b]) {
                let is_on =
                    |&t: &f64| projectors[a].closest_within(&other.point(t), tolerance).is_some();
                if !other.knots().steps(other.degree() + 1).iter().all(is_on) {
                    points.extend(arc.intersections(other, tolerance)?.iter().map(|it| it.point()));
                }
            }
        }

        // Each is cut at every point that it passes, so that all that coincide are cut alike.
        let (tree, mut stretches) =
            (BoxTree::new(points.iter().map(|&it| Bounds::from(it))), Vec::new());
        for ((curve, arc), projector) in arcs.iter().zip(&projectors) {
            let passed = tree
                .overlapping(hull(arc))
                .filter_map(|it| projector.closest_within(&points[it], tolerance));
            let mut cuts: Vec<f64> =
                passed.map(|it| it.parameter()).chain(<[f64; 2]>::from(arc.domain())).collect();
            cuts.sort_by(f64::total_cmp);
            stretches.extend(cuts.windows(2).map(|it| Stretch {
                curve: *curve,
                range: [it[0], it[1]],
                nodes: [0; 2],
            }));
        }
        let ends: Vec<_> =
            stretches.iter().flat_map(|it| it.range.map(|t| curves[it.curve].point(t))).collect();
        let nodes = clusters(&ends, SAME_NODE * tolerance);
        stretches
            .iter_mut()
            .zip(nodes.chunks(2))
            .for_each(|(it, nodes)| it.nodes = [nodes[0], nodes[1]]);
        stretches.retain(|it| it.nodes[0] != it.nodes[1]);
        Ok(Self { curves, stretches, tolerance, arcs, boxes })
    }

    pub fn point(&self, stretch: &Stretch, share: f64) -> Point2<f64> {
        self.curves[stretch.curve].point(stretch.at(share))
    }

    /// How often the curves, which must close, wind anticlockwise round a point.
    pub fn winding(&self, at: Point2<f64>) -> i32 {
        let ray = Bounds::from([at, Point2::new(f64::MAX, at.y)]);
        self.boxes.overlapping(ray).map(|arc| winding_share(&self.arcs[arc].1, at)).sum()
    }

    /// One curve along some stretches that follow each other.
    pub fn joined(&self, walk: &[Stretch]) -> Result<NurbsCurve<2>> {
        let goes_on = |a: &Stretch, b: &Stretch| {
            // What was left out between them may be a loop.
            let between = |share: f64| {
                self.curves[a.curve].point(a.range[1] + (b.range[0] - a.range[1]) * share)
            };
            let is_at_joint = |&share: &f64| {
                (between(share) - self.point(a, 1.0)).norm() <= 2.0 * SAME_NODE * self.tolerance
            };
            let rises = a.range[0] < a.range[1];
            a.curve == b.curve
                && rises == (b.range[0] < b.range[1])
                && rises == (a.range[0] < b.range[0])
                && [0.1, 0.3, 0.5, 0.8].iter().all(is_at_joint)
        };
        let part = |run: &[Stretch]| {
            let (from, to) = (run[0].range[0], run[run.len() - 1].range[1]);
            let part = self.curves[run[0].curve].segment(from.min(to), from.max(to))?;
            Ok(if from < to { part } else { part.reversed() })
        };
        let joined = NurbsCurve::join(
            &walk.chunk_by(goes_on).map(part).collect::<Result<Vec<_>>>()?,
            f64::MAX,
        )?;
        Ok(if walk[0].nodes[0] == walk[walk.len() - 1].nodes[1] { joined.shut() } else { joined })
    }
}

/// What a curve adds to the winding number about a point: its crossings of the ray along x.
pub(crate) fn winding_share(curve: &NurbsCurve<2>, at: Point2<f64>) -> i32 {
    let (start, end) = curve.domain();
    let stops: Vec<f64> =
        std::iter::once(start).chain(curve.crossings(1, &[at.y])).chain([end]).collect();
    // The ends count as above or below by themselves, so that neighbours agree on them.
    let between = stops.windows(2).map(|it| curve.point(it[0].midpoint(it[1])).y > at.y);
    let is_above: Vec<bool> = std::iter::once(curve.start().y > at.y)
        .chain(between)
        .chain([curve.end().y > at.y])
        .collect();
    let changes = is_above
        .windows(2)
        .zip(&stops)
        .filter(|(pair, t)| pair[0] != pair[1] && curve.point(**t).x > at.x);
    changes.map(|(pair, _)| if pair[1] { 1 } else { -1 }).sum()
}

/// Adds a span in parts whose control polygons turn too little for them to cross themselves.
fn add_simple(arcs: &mut Vec<(usize, NurbsCurve<2>)>, curve: usize, span: Bezier<2>, depth: usize) {
    let legs: Vec<_> =
        span.points().windows(2).map(|it| it[1] - it[0]).filter(|it| it.norm() > 0.0).collect();
    let turning: f64 = legs.windows(2).map(|it| turn(it[0], it[1]).abs()).sum();
    match span.halves().filter(|_| turning >= std::f64::consts::PI && depth < MOST_HALVINGS) {
        Some((a, b)) => {
            [a, b].into_iter().for_each(|half| add_simple(arcs, curve, half, depth + 1))
        }
        None => arcs.push((curve, span.into())),
    }
}

/// For each point, the first of those that it is linked to by steps of at most `within`.
pub(crate) fn clusters<const D: usize>(
    points: &[nalgebra::Point<f64, D>],
    within: f64,
) -> Vec<usize> {
    let (tree, mut firsts) =
        (BoxTree::new(points.iter().map(|&it| Bounds::from(it))), vec![usize::MAX; points.len()]);
    for first in 0..points.len() {
        let mut pending = vec![first];
        while let Some(point) = pending.pop() {
            if firsts[point] == usize::MAX {
                firsts[point] = first;
                let near = tree.overlapping(Bounds::from(points[point]).grown(within));
                pending.extend(near.filter(|&other| firsts[other] == usize::MAX));
            }
        }
    }
    firsts
}
