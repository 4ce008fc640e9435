//! The schemes that pass through the cage: modified butterfly and Kobbelt's.

use std::f64::consts::TAU;

use batten_mesh::{HalfEdgeId, VertexId, zeroed};

use crate::fill::fill;
use crate::level::{Level, Value};
use crate::split::Split;

/// Zorin, Schröder and Sweldens, "Interpolating subdivision for meshes with arbitrary topology" (1996).
pub(super) fn butterfly<const N: usize>(level: &Level, old: &[Value<N>]) -> Vec<Value<N>> {
    // Beyond a border, a wing is the triangle's own mirror image.
    let wing = |h| match level.twin(h) {
        Some(twin) => old[level.behind(twin)],
        None => old[level.origin(h)] + old[level.target(h)] - old[level.behind(h)],
    };
    let half = |h| {
        let wings = wing(level.next(h)) + wing(level.previous(h));
        old[level.origin(h)] * 0.5 + old[level.behind(h)] * 0.125 - wings * 0.0625
    };
    let extraordinary = |h| {
        let v = level.origin(h);
        let n = level.outgoing(v).count();
        (n != 6 && !level.is_on_border(v)).then(|| {
            let ring = level.fan(h).enumerate();
            ring.fold(old[v], |sum, (j, h)| {
                sum + (old[level.target(h)] - old[v]) * butterfly_weight(n, j)
            })
        })
    };
    with_edge_points(level, Split::Triangles, old, |h, twin| {
        match (extraordinary(h), extraordinary(twin)) {
            (Some(a), Some(b)) => (a + b) * 0.5,
            (Some(point), None) | (None, Some(point)) => point,
            (None, None) => half(h) + half(twin),
        }
    })
}

/// The weight of the neighbour `j` steps round a vertex of valence `n`.
fn butterfly_weight(n: usize, j: usize) -> f64 {
    match n {
        2 => [0.375, -0.125][j],
        3 => [5.0 / 12.0, -1.0 / 12.0, -1.0 / 12.0][j],
        4 => [0.375, 0.0, -0.125, 0.0][j],
        _ => {
            let angle = TAU * j as f64 / n as f64;
            (0.25 + angle.cos() + 0.5 * (2.0 * angle).cos()) / n as f64
        }
    }
}

/// Kobbelt, "Interpolatory subdivision on open quadrilateral nets with arbitrary topology" (1996).
pub(super) fn kobbelt<const N: usize>(level: &Level, old: &[Value<N>]) -> Vec<Value<N>> {
    // The point that continues the edge `h` backwards through its origin.
    let beyond = |h| {
        let v = level.origin(h);
        if level.is_on_border(v) {
            return old[v] * 2.0 - old[level.target(h)];
        }
        let n = level.outgoing(v).count();
        if let (4, Some(opposite)) = (n, level.fan(h).nth(2)) {
            return old[level.target(opposite)];
        }
        let times = |j, near: &[usize]| near.iter().filter(|&&k| k % n == j).count() as f64;
        level.fan(h).enumerate().fold(Value::zeros(), |sum, (j, h)| {
            let spoke = 4.0 / n as f64 - times(j, &[n - 1, 0, 1]);
            let diagonal = (times(j, &[n - 2, n - 1, 0, 1]) - 4.0 / n as f64) / 9.0;
            sum + old[level.target(h)] * spoke + level.diagonal(h, old) * diagonal
        })
    };
    let mut new = with_edge_points(level, Split::Quads, old, |h, twin| {
        four_point(beyond(h), old[level.origin(h)], old[level.origin(twin)], beyond(twin))
    });
    let (face_points, edge_points) =
        new[level.vertices().len()..].split_at_mut(level.faces().len());
    let edge_of = level.edge_of();
    let on_edge = |h| edge_points[edge_of(h) as usize];
    let opposite = |h| match level.sides(level.face(h)).len() {
        4 => on_edge(level.next(level.next(h))),
        _ => level.centroid(level.face(h), old) * 2.0 - on_edge(h),
    };
    fill(face_points, |face| {
        let sides = level.sides(face);
        let outer = |h| level.twin(h).map_or_else(|| on_edge(h) * 2.0 - opposite(h), opposite);
        sides.clone().map(|h| on_edge(h) * 9.0 - outer(h)).sum::<Value<N>>()
            / (8 * sides.len()) as f64
    });
    new
}

/// Copies the old vertices and adds the edge points: four-point on a border, `inner` elsewhere.
fn with_edge_points<const N: usize>(
    level: &Level,
    split: Split,
    old: &[Value<N>],
    inner: impl Fn(HalfEdgeId, HalfEdgeId) -> Value<N> + Sync,
) -> Vec<Value<N>> {
    let edges = level.edges();
    let beyond = |end: VertexId, other: VertexId, side: usize| match level.border_neighbours(end) {
        Some(neighbours) if level.corner_sharpness(end) == 0.0 => old[neighbours[side]],
        _ => old[end] * 2.0 - old[other],
    };
    let mut new = zeroed(split.vertices(level));
    new[..old.len()].copy_from_slice(old);
    fill(&mut new[split.first_edge_point(level)..], |edge| {
        let h = edges.half(edge);
        let (a, b) = (level.origin(h), level.target(h));
        match level.twin(h) {
            Some(twin) => inner(h, twin),
            None => four_point(beyond(a, b, 0), old[a], old[b], beyond(b, a, 1)),
        }
    });
    new
}

fn four_point<const N: usize>(a: Value<N>, b: Value<N>, c: Value<N>, d: Value<N>) -> Value<N> {
    ((b + c) * 9.0 - (a + d)) / 16.0
}
