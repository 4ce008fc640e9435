//! Cutting faces for CAD kernels, which need smooth faces, plain seams, and an edge to pick or round.

use std::borrow::Cow;

use batten_curves::KnotVector;
use batten_surfaces::{Coedge, Direction, NurbsSurface, Shell, SplitShell, SurfaceError};

use crate::error::Result;

/// A smaller turn of the normal, in radians, is the error of a fit rather than an edge.
pub(crate) const CREASE_ANGLE: f64 = 1.0_f64.to_radians();
/// A reader may take points this close, as a share of the surface's size, for the same.
const SAME_POINT: f64 = 1e-5;
/// Weights that differ by less than this share differ by rounding.
const SAME_WEIGHT: f64 = 1e-9;

/// The shell cut at its creases, unless that would open it, between its analytic shapes, and where a
/// kernel would misread a face.
pub(super) fn cut_for_kernels(mut shell: Cow<Shell>) -> Result<Cow<Shell>> {
    let smooth = match shell.split_at_creases(CREASE_ANGLE) {
        Err(SurfaceError::NoFaces) => None,
        split => changed(split?).filter(|smooth| smooth.is_closed() || !shell.is_closed()),
    };
    shell = smooth.map_or(shell, Cow::Owned);
    shell = changed(shell.split_at_analytic_joints()?).map_or(shell, Cow::Owned);
    let cuts_of = |face: usize| {
        let (surface, boundary) = (shell.faces()[face].surface(), &shell.boundaries()[face]);
        Direction::BOTH.map(|across| cuts(surface, boundary, across))
    };
    Ok(changed(shell.split_faces(cuts_of)?).map_or(shell, Cow::Owned))
}

fn changed(split: SplitShell) -> Option<Shell> {
    match split.shell {
        Cow::Borrowed(_) => None,
        Cow::Owned(shell) => Some(shell),
    }
}

/// The knots at which the surface may come apart, or else one cut that does away with an odd seam.
fn cuts(surface: &NurbsSurface, boundary: &[Coedge], across: Direction) -> Vec<f64> {
    let (breaks, degree) = (surface.knots(across).breaks(), surface.degree(across));
    let inner = breaks[1..breaks.len() - 1].iter();
    let mut cuts: Vec<_> = inner.filter(|knot| knot.1 > degree).map(|knot| knot.0).collect();
    if cuts.is_empty() && (closes_unevenly(surface, across) || closes_askew(boundary, across)) {
        cuts.push(halfway(surface.knots(across)));
    }
    cuts
}

/// The middle knot, if there is an inner one; a cut near a knot would leave a sliver of a span.
pub(crate) fn halfway(knots: &KnotVector) -> f64 {
    let (breaks, (from, to)) = (knots.breaks(), knots.domain());
    if breaks.len() > 2 { breaks[breaks.len() / 2].0 } else { from.midpoint(to) }
}

/// Whether opposite sides meet shifted or reversed. To a kernel a seam lies one period across.
fn closes_askew(boundary: &[Coedge], across: Direction) -> bool {
    let on_side = |high: bool| {
        boundary.iter().filter(move |coedge| {
            coedge.side().is_some_and(|side| side.along() != across && side.is_high() == high)
        })
    };
    on_side(false).filter(|low| low.edge().is_some()).any(|low| {
        on_side(true)
            .filter(|high| high.edge() == low.edge())
            .any(|high| (high.range(), high.is_forward()) != (low.range(), low.is_forward()))
    })
}

/// Whether the surface closes on itself with other weights than it began with. Open CASCADE makes
/// a closed surface periodic by dropping its last row, which would change the shape of this one.
fn closes_unevenly(surface: &NurbsSurface, across: Direction) -> bool {
    let (from, to) = surface.domain(across);
    let side = |t| surface.weights().and_then(|_| surface.iso_curve(across, t).ok());
    let (Some(first), Some(last)) = (side(from), side(to)) else { return false };
    let [low, high] = surface.control_bounds();
    let near = SAME_POINT * (high - low).norm();
    let mut rows = 0..first.points().len();
    rows.clone().all(|i| (first.points()[i] - last.points()[i]).norm() <= near)
        && rows.any(|i| (first.weight(i) / last.weight(i) - 1.0).abs() > SAME_WEIGHT)
}
