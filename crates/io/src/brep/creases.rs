//! Cutting a face where its surface folds. Kernels need smooth faces, and an edge to pick or round.

use std::borrow::Cow;

use batten_curves::KnotVector;
use batten_surfaces::{Coedge, Direction, Face, NurbsSurface, Shell};

use crate::error::Result;

/// A smaller turn of the normal, in radians, is the error of a fit rather than an edge.
pub(crate) const CREASE_ANGLE: f64 = 1.0_f64.to_radians();
/// A reader may take points this close, as a share of the surface's size, for the same.
const SAME_POINT: f64 = 1e-5;
/// Weights that differ by less than this share differ by rounding.
const SAME_WEIGHT: f64 = 1e-9;
/// The normals on the two sides of a knot are compared at these shares of each span along it.
const PROBES: [f64; 3] = [0.2, 0.5, 0.8];

/// The parts of a face between its creases, but for those with no area. A trimmed face stays whole.
pub(super) fn smooth_pieces(shell: &Shell, face: usize) -> Result<Vec<Cow<'_, Face>>> {
    let (face, boundary) = (&shell.faces()[face], &shell.boundaries()[face]);
    let surface = face.surface();
    let [in_u, in_v] = Direction::BOTH.map(|direction| cuts(surface, boundary, direction));
    if !face.loops().is_empty() || (in_u.len(), in_v.len()) == (2, 2) {
        return Ok(vec![Cow::Borrowed(face)]);
    }
    let mut pieces = Vec::new();
    for v in in_v.windows(2) {
        let strip = surface.segment(Direction::V, v[0], v[1])?;
        for u in in_u.windows(2) {
            let piece = Face::new(strip.segment(Direction::U, u[0], u[1])?);
            if has_area(piece.surface()) {
                pieces.push(Cow::Owned(if face.is_reversed() { piece.flipped() } else { piece }));
            }
        }
    }
    Ok(pieces)
}

/// The ends of the domain, and the places between them at which the face is cut.
fn cuts(surface: &NurbsSurface, boundary: &[Coedge], across: Direction) -> Vec<f64> {
    let (breaks, degree) = (surface.knots(across).breaks(), surface.degree(across));
    let creases = breaks.windows(3).filter(|knots| {
        let [(before, _), (knot, times), (after, _)] = [knots[0], knots[1], knots[2]];
        times > degree || times == degree && folds(surface, across, [before, knot, after])
    });
    let (from, to) = surface.domain(across);
    let mut cuts: Vec<_> = creases.map(|knots| knots[1].0).collect();
    if cuts.is_empty() && (closes_unevenly(surface, across) || closes_askew(boundary, across)) {
        cuts.push(halfway(surface.knots(across)));
    }
    [&[from], &cuts[..], &[to]].concat()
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

fn folds(surface: &NurbsSurface, across: Direction, [before, knot, after]: [f64; 3]) -> bool {
    let place = |s: f64, t: f64| if across == Direction::U { [s, t] } else { [t, s] };
    probes(surface, across.other()).any(|(t, end)| {
        match [before, after].map(|side| surface.normal_towards(place(knot, t), place(side, end))) {
            [Some(a), Some(b)] => a.angle(&b) > CREASE_ANGLE,
            [a, b] => a.is_some() || b.is_some(),
        }
    })
}

fn has_area(surface: &NurbsSurface) -> bool {
    probes(surface, Direction::U)
        .any(|(u, _)| probes(surface, Direction::V).any(|(v, _)| surface.normal(u, v).is_some()))
}

/// Parameters inside each span, each with the end of its span.
fn probes(surface: &NurbsSurface, direction: Direction) -> impl Iterator<Item = (f64, f64)> {
    let breaks = surface.knots(direction).breaks();
    (1..breaks.len()).flat_map(move |i| {
        let (from, to) = (breaks[i - 1].0, breaks[i].0);
        PROBES.map(|share| (from + share * (to - from), to))
    })
}
