//! An edge in a surface's parameters, with the edge's own direction and pace. Kernels compare the
//! two at equal parameters, and take any difference for a gap.

use batten_curves::{KnotVector, NurbsCurve};
use batten_surfaces::{Coedge, Direction, NurbsSurface, Shell};
use nalgebra::Point2;

use super::ACCURACY;
use crate::brep::EdgeUse;
use crate::error::Result;

/// A span is halved at most this often. Each halving gains a factor of 16.
const MOST_HALVINGS: usize = 7;
/// Knots closer than this share of the domain are one knot, found twice.
const SAME_KNOT: f64 = 1e-9;

/// The trace of an edge, and the widest gap found between its image and the edge.
pub(super) fn along_edge(
    shell: &Shell,
    surface: &NurbsSurface,
    edge: &NurbsCurve<3>,
    step: &EdgeUse,
) -> Result<(NurbsCurve<2>, f64)> {
    let with_gap = |trace: NurbsCurve<2>| {
        let distance = |t: f64| {
            let uv = trace.point(t);
            (surface.point(uv.x, uv.y) - edge.point(t)).norm()
        };
        let probes = samples(edge, edge.degree() + 2).chain(samples(&trace, trace.degree() + 1));
        let gap = probes.map(distance).fold(0.0, f64::max);
        (trace, gap)
    };
    let trace = if step.forward { step.trace.clone() } else { step.trace.reversed() };
    let (from, to) = edge.domain();
    let scaled = with_gap(trace.with_domain(from, to)?);
    if scaled.1 <= ACCURACY * shell.tolerance() {
        return Ok(scaled);
    }
    let fitted = with_gap(repaced(shell, surface, edge, step.coedge, &trace)?);
    // If the fit gains little, the gap is between the faces themselves.
    Ok(if 2.0 * fitted.1 < scaled.1 { fitted } else { scaled })
}

/// Cubics in the edge's parameter that follow `trace`, which runs the edge's way at its own pace.
fn repaced(
    shell: &Shell,
    surface: &NurbsSurface,
    edge: &NurbsCurve<3>,
    coedge: &Coedge,
    trace: &NurbsCurve<2>,
) -> Result<NurbsCurve<2>> {
    let (low, high) = coedge.range();
    let turned = |s: f64| if coedge.is_forward() { s } else { low + high - s };
    let exact = |t: f64| trace.point(turned(shell.own_parameter(coedge, t)));
    let image = |uv: Point2<f64>| surface.point(uv.x, uv.y);

    // The pace may change abruptly at a knot of either curve.
    let own_knots = match coedge.side() {
        // Exchanging u and v may have changed which knots lie along the side.
        Some(_) => {
            let direction = Direction::BOTH[(trace.end() - trace.start()).iamax()];
            surface.knots(direction).breaks().iter().map(|knot| knot.0).collect::<Vec<_>>()
        }
        None => trace.knots().breaks().iter().map(|knot| turned(knot.0)).collect(),
    };
    let mut ends: Vec<_> = samples(edge, 1).collect();
    let apart = SAME_KNOT * (edge.domain().1 - edge.domain().0);
    for s in own_knots.into_iter().filter(|&s| low < s && s < high) {
        let t = shell.edge_parameter(coedge, s);
        let place = ends.partition_point(|&end| end < t).clamp(1, ends.len() - 1);
        if t - ends[place - 1] > apart && ends[place] - t > apart {
            ends.insert(place, t);
        }
    }

    let (mut knots, mut points) = (vec![ends[0]; 4], vec![trace.start()]);
    let mut pending: Vec<_> = ends.windows(2).rev().map(|span| (span[0], span[1], 0)).collect();
    while let Some((from, to, halvings)) = pending.pop() {
        let at = |sixths: f64| exact(from + (to - from) * sixths / 6.0);
        let start = at(0.0);
        let [b, c, d] = [at(2.0), at(4.0), exact(to)].map(|point| point - start);
        let net = [3.0 * b - 1.5 * c + d / 3.0, 3.0 * c - 1.5 * b - d * (5.0 / 6.0), d];
        let error = |sixths: f64| {
            let (t, s) = (sixths / 6.0, 1.0 - sixths / 6.0);
            let cubic = start + 3.0 * s * t * (s * net[0] + t * net[1]) + t * t * t * net[2];
            (image(cubic) - image(at(sixths))).norm()
        };
        let fits = [1.0, 3.0, 5.0].into_iter().all(|t| error(t) <= ACCURACY * shell.tolerance());
        if fits || halvings == MOST_HALVINGS {
            points.extend(net.map(|arm| start + arm));
            knots.extend([to; 3]);
        } else {
            let middle = from.midpoint(to);
            pending.extend([(middle, to, halvings + 1), (from, middle, halvings + 1)]);
        }
    }
    knots.push(edge.domain().1);
    Ok(NurbsCurve::new(KnotVector::new(3, knots)?, points)?)
}

/// The parameters that divide each span into equal steps.
pub(super) fn samples<const D: usize>(
    curve: &NurbsCurve<D>,
    steps: usize,
) -> impl Iterator<Item = f64> {
    let breaks = curve.knots().breaks();
    let inner = (0..steps * (breaks.len() - 1)).map(move |i| {
        let (from, to) = (breaks[i / steps].0, breaks[i / steps + 1].0);
        from + (to - from) * (i % steps) as f64 / steps as f64
    });
    inner.chain([curve.domain().1])
}
