//! Which pieces between the same two vertices are the same curve.

use batten_curves::NurbsCurve;
use rayon::prelude::*;

use super::{BATCH, Piece, locate};
use crate::ruled::{SAME_RATIO, proportional_weights};
use crate::shell::map_range;

/// How a piece lies on the first piece of its edge, which may be itself.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub first: usize,
    pub forward: bool,
    /// Whether one parameter is a linear function of the other.
    pub linear: bool,
}

/// Links every piece but the poles.
pub(super) fn link(pieces: &[Piece], tolerance: f64) -> Vec<Option<Link>> {
    let mut order: Vec<([usize; 2], usize)> = (pieces.iter().enumerate())
        .filter(|(_, piece)| !piece.is_pole(tolerance))
        .map(|(k, &Piece { vertices: [a, b], .. })| ([a.min(b), a.max(b)], k))
        .collect();
    order.sort_unstable();
    let groups: Vec<_> = order.chunk_by(|a, b| a.0 == b.0).collect();
    let linked = groups.par_iter().with_min_len(BATCH).flat_map_iter(|group| {
        let mut links: Vec<Link> = Vec::with_capacity(group.len());
        for &(_, k) in *group {
            let earlier =
                group.iter().zip(&links).filter(|((_, first), link)| link.first == *first);
            let found = earlier.into_iter().find_map(|(&(_, first), _)| {
                let (forward, linear) = compare(&pieces[first], &pieces[k], tolerance)?;
                Some(Link { first, forward, linear })
            });
            links.push(found.unwrap_or(Link { first: k, forward: true, linear: true }));
        }
        links
    });
    let mut links = vec![None; pieces.len()];
    for (&(_, k), link) in order.iter().zip(linked.collect::<Vec<_>>()) {
        links[k] = Some(link);
    }
    links
}

/// If the pieces coincide: whether they run the same way, and whether at the same pace.
fn compare(a: &Piece, b: &Piece, tolerance: f64) -> Option<(bool, bool)> {
    let ways = [true, false]
        .into_iter()
        .filter(|&forward| a.vertices[0] == b.vertices[usize::from(!forward)]);
    let (a, b) = (&a.curve, &b.curve);
    if let Some(forward) = ways.clone().find(|&forward| same_net(a, b, forward, tolerance)) {
        return Some((forward, true));
    }
    ways.into_iter().find_map(|forward| {
        let linear = follows(a, b, forward, tolerance)? & follows(b, a, forward, tolerance)?;
        Some((forward, linear))
    })
}

fn same_net(a: &NurbsCurve<3>, b: &NurbsCurve<3>, forward: bool, tolerance: f64) -> bool {
    let (knots_a, knots_b) = (a.knots().knots(), b.knots().knots());
    let (count, (from, to)) = (a.points().len(), a.domain());
    let turned = |i: usize, count: usize| if forward { i } else { count - 1 - i };
    count == b.points().len()
        && knots_a.len() == knots_b.len()
        && (0..count).all(|i| (a.points()[i] - b.points()[turned(i, count)]).norm() <= tolerance)
        && proportional_weights(a, b, !forward)
        && (0..knots_a.len()).all(|i| {
            let mapped =
                map_range(knots_b[turned(i, knots_b.len())], b.domain(), (from, to), forward);
            (knots_a[i] - mapped).abs() <= SAME_RATIO * (to - from)
        })
}

/// If samples from every span of `a` lie in order on `b`: whether at linearly related parameters.
fn follows(a: &NurbsCurve<3>, b: &NurbsCurve<3>, forward: bool, tolerance: f64) -> Option<bool> {
    let count = a.degree() + b.degree() + 1;
    let (low, high) = b.domain();
    let (mut last, mut linear) = (if forward { low } else { high }, true);
    for ((from, to), _) in locate::spans(a) {
        for t in (0..count).map(|k| from + (to - from) * (k as f64 + 0.5) / count as f64) {
            let (point, guess) = (a.point(t), map_range(t, a.domain(), (low, high), forward));
            let found = locate::find(b, &point, guess, tolerance)?;
            // Samples closer together than the tolerance may swap places harmlessly.
            if (found < last) == forward && (b.point(last) - point).norm() > 2.0 * tolerance {
                return None;
            }
            linear &= (found - guess).abs() <= SAME_RATIO * (high - low);
            last = found;
        }
    }
    Some(linear)
}
