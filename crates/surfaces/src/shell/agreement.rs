//! How closely an edge and a face's border run together, and whether in step.

use std::cell::OnceCell;

use batten_curves::{KnotVector, NurbsCurve, Projector};
use nalgebra::Point3;

use super::edge::{ends, map_range};
use super::{Coedge, Pcurve};
use crate::ruled::{SAME_RATIO, proportional_weights};
use crate::{Face, SurfaceError};

/// Curves are in step if matching their parameters linearly widens the gap by at most this factor.
const IN_STEP: f64 = 1.05;
/// The share of the resolution that a projected pcurve may slide along its edge.
const SLIDE: f64 = 0.25;

/// How two curves that are meant to be one agree.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Agreement {
    /// Whether one parameter is a linear function of the other.
    pub linear: bool,
    pub gap: f64,
}

impl Agreement {
    /// Compares two clamped curves at samples in every span of both. `None` if they part by more
    /// than `limit`, or pass their common points in different orders.
    pub fn of_curves(
        a: &NurbsCurve<3>,
        b: &NurbsCurve<3>,
        forward: bool,
        limit: f64,
        resolution: f64,
    ) -> Option<Self> {
        if let Some(gap) = gap_of_nets(a, b, forward).filter(|&gap| gap <= limit.min(resolution)) {
            return Some(Self { linear: true, gap });
        }
        let ([a0, a1], [b0, b1]) = (ends(a, true), ends(b, forward));
        let at_ends = Some((a0 - b0).norm().max((a1 - b1).norm())).filter(|&gap| gap <= limit)?;
        let mut gaps = Gaps { in_step: at_ends, nearest: at_ends };
        for (from, to) in [(a, b), (b, a)] {
            let samples = within_spans(from.knots(), a.degree() + b.degree() + 1, from.domain());
            let mut samples = samples.map(|t| (t, from.point(t)));
            gaps.follow(&mut samples, from.domain(), to, forward, [limit, resolution])?;
        }
        Some(gaps.agreement(1e-3 * resolution))
    }

    /// Compares a coedge with the curve that is known to be its edge.
    pub fn of_coedge(
        face: &Face,
        coedge: &Coedge,
        edge: &NurbsCurve<3>,
        resolution: f64,
    ) -> Result<Self, SurfaceError> {
        let (surface, range) = (&face.surface, coedge.range);
        if (coedge.side().is_some() || surface.plane_axes().is_some())
            && let Some(gap) = gap_of_nets(edge, &coedge.lifted(face)?, coedge.forward)
            && gap <= resolution
        {
            return Ok(Self { linear: true, gap });
        }
        let knots = match coedge.pcurve {
            Pcurve::Side(side) => surface.knots(side.along()),
            Pcurve::Trim { ring, curve } => face.loops[ring].curves()[curve].knots(),
        };
        let own_spans = within_spans(knots, knots.degree() + 1, range);
        let edge_spans = within_spans(edge.knots(), edge.degree() + 1, edge.domain());
        let edge_spans = edge_spans.map(|t| map_range(t, edge.domain(), range, coedge.forward));
        let mut at: Vec<f64> = own_spans.chain(edge_spans).collect();
        at.sort_by(f64::total_cmp);
        let point = |s: f64| {
            let uv = coedge.pcurve.place(face, s);
            surface.point(uv.x, uv.y)
        };
        let [start, end] = ends(edge, coedge.forward);
        let at_ends = (point(range.0) - start).norm().max((point(range.1) - end).norm());
        let mut gaps = Gaps { in_step: at_ends, nearest: at_ends };
        let mut samples = at.into_iter().map(|s| (s, point(s)));
        gaps.follow(&mut samples, range, edge, coedge.forward, [f64::INFINITY, resolution]);
        Ok(gaps.agreement(SLIDE * resolution))
    }
}

/// The widest gaps so far between samples and a curve.
struct Gaps {
    /// To the points at linearly matching parameters.
    in_step: f64,
    /// To the nearest points.
    nearest: f64,
}

impl Gaps {
    /// Takes in samples whose parameters rise through `range`. `None` if one is farther from the
    /// curve than `limit`, or they pass along it out of order.
    fn follow(
        &mut self,
        samples: &mut dyn Iterator<Item = (f64, Point3<f64>)>,
        range: (f64, f64),
        curve: &NurbsCurve<3>,
        forward: bool,
        [limit, resolution]: [f64; 2],
    ) -> Option<()> {
        let (projector, (low, high)) = (OnceCell::new(), curve.domain());
        let (mut last, mut lead) = (if forward { low } else { high }, 0.0);
        for (s, point) in samples {
            let t = map_range(s, range, (low, high), forward);
            let in_step = (curve.point(t) - point).norm();
            self.in_step = self.in_step.max(in_step);
            if in_step <= self.nearest {
                (last, lead) = (t, 0.0);
                continue;
            }
            let mut found = curve.closest_from(&point, (t + lead).clamp(low, high));
            if found.distance() > limit.min(2.0 * self.nearest + resolution) {
                found = projector.get_or_init(|| Projector::new(curve)).closest(&point);
            }
            // Samples closer together than the limit may swap places harmlessly.
            let swapped = (found.parameter() < last) == forward
                && (curve.point(last) - point).norm() > 2.0 * limit;
            if found.distance() > limit || swapped {
                return None;
            }
            self.nearest = self.nearest.max(found.distance());
            (last, lead) = (found.parameter(), found.parameter() - t);
        }
        Some(())
    }

    fn agreement(&self, slide: f64) -> Agreement {
        let linear = self.in_step <= IN_STEP * self.nearest + slide;
        Agreement { linear, gap: if linear { self.in_step } else { self.nearest } }
    }
}

/// `count` rising parameters within each span's part of `range`.
fn within_spans(
    knots: &KnotVector,
    count: usize,
    (low, high): (f64, f64),
) -> impl Iterator<Item = f64> {
    let spans = knots.knots().windows(2).map(move |pair| (pair[0].max(low), pair[1].min(high)));
    spans.filter(|(from, to)| from < to).flat_map(move |(from, to)| {
        (0..count).map(move |k| from + (to - from) * (k as f64 + 0.5) / count as f64)
    })
}

/// The widest distance between matching control points, if the knots and weights match.
fn gap_of_nets(a: &NurbsCurve<3>, b: &NurbsCurve<3>, forward: bool) -> Option<f64> {
    let (knots_a, knots_b) = (a.knots().knots(), b.knots().knots());
    let (count, (from, to)) = (a.points().len(), a.domain());
    let turned = |i: usize, count: usize| if forward { i } else { count - 1 - i };
    let same_knot = |i: usize| {
        let mapped = map_range(knots_b[turned(i, knots_b.len())], b.domain(), (from, to), forward);
        (knots_a[i] - mapped).abs() <= SAME_RATIO * (to - from)
    };
    let alike = count == b.points().len()
        && knots_a.len() == knots_b.len()
        && proportional_weights(a, b, !forward)
        && (0..knots_a.len()).all(same_knot);
    let apart = |i: usize| (a.points()[i] - b.points()[turned(i, count)]).norm();
    alike.then(|| (0..count).map(apart).fold(0.0, f64::max))
}
