//! Cutting a face where its surface folds. Kernels need smooth faces, and an edge to pick or round.

use std::borrow::Cow;

use batten_surfaces::{Direction, Face, NurbsSurface};

use crate::error::Result;

/// A smaller turn of the normal, in radians, is the error of a fit rather than an edge.
const CREASE_ANGLE: f64 = 1.0_f64.to_radians();
/// The normals on the two sides of a knot are compared at these shares of each span along it.
const PROBES: [f64; 3] = [0.2, 0.5, 0.8];

/// The parts of a face between its creases, but for those with no area. A trimmed face stays whole.
pub(super) fn smooth_pieces(face: &Face) -> Result<Vec<Cow<'_, Face>>> {
    let surface = face.surface();
    let [in_u, in_v] = Direction::BOTH.map(|direction| cuts(surface, direction));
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

/// The ends of the domain, and the creases between them.
fn cuts(surface: &NurbsSurface, across: Direction) -> Vec<f64> {
    let (breaks, degree) = (surface.knots(across).breaks(), surface.degree(across));
    let creases = breaks.windows(3).filter(|knots| {
        let [(before, _), (knot, times), (after, _)] = [knots[0], knots[1], knots[2]];
        times > degree || times == degree && folds(surface, across, [before, knot, after])
    });
    let (from, to) = surface.domain(across);
    [from].into_iter().chain(creases.map(|knots| knots[1].0)).chain([to]).collect()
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
