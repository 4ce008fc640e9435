//! Doo–Sabin's weights, which shrink each face toward its centroid.

use std::collections::HashMap;
use std::f64::consts::TAU;

use batten_mesh::HalfEdgeId;

use crate::Weights;
use crate::level::{Level, Value};

/// The next level's value at a corner, for those who want each once and have no room for all.
pub(crate) fn shrunk_corners<const N: usize>(
    level: &Level,
    weights: Weights,
    old: &[Value<N>],
) -> impl Fn(HalfEdgeId) -> Value<N> + Sync {
    let shrink_face = move |face: usize, out: &mut [Value<N>]| {
        let vertices = level.polygons().face(face);
        shrink(weights, |k| old[vertices[k] as usize], out);
    };
    let polygons = level.polygons().iter().enumerate().filter(|(_, vertices)| vertices.len() != 4);
    let polygons: HashMap<_, _> = polygons
        .map(|(face, vertices)| {
            let mut out = vec![Value::zeros(); vertices.len()];
            shrink_face(face, &mut out);
            (face, out)
        })
        .collect();
    move |h| {
        let (face, mut quad) = (level.face(h).index(), [Value::zeros(); 4]);
        let corners = level.polygons().range(face);
        if corners.len() != 4 {
            return polygons[&face][h.index() - corners.start];
        }
        shrink_face(face, &mut quad);
        quad[h.index() - corners.start]
    }
}

#[inline(always)]
pub(super) fn quarter<const N: usize>(from: Value<N>, to: Value<N>) -> Value<N> {
    from * 0.75 + to * 0.25
}

/// The new vertices of one face, from its corners. The cost is linear in their number.
#[inline(always)]
pub(crate) fn shrink<const N: usize>(
    weights: Weights,
    corner: impl Fn(usize) -> Value<N>,
    out: &mut [Value<N>],
) {
    if let (Weights::Classic, [a, b, c, d]) = (weights, &mut *out) {
        let [p, q, r, s] = [corner(0), corner(1), corner(2), corner(3)];
        let (pq, qp, sr, rs) = (quarter(p, q), quarter(q, p), quarter(s, r), quarter(r, s));
        (*a, *b, *c, *d) = (quarter(pq, sr), quarter(qp, rs), quarter(rs, qp), quarter(sr, pq));
        return;
    }
    let n = out.len();
    let centroid = (0..n).map(&corner).sum::<Value<N>>() / n as f64;
    let offset = |k| corner(k) - centroid;
    if weights == Weights::Centroid {
        return out.iter_mut().enumerate().for_each(|(k, slot)| *slot = centroid + offset(k) * 0.5);
    }
    // The cosine weights are a quarter of the polygon's first harmonic.
    let [x, y] = first_harmonic(n, (0..n).map(offset));
    for (k, slot) in out.iter_mut().enumerate() {
        let (sin, cos) = (TAU * k as f64 / n as f64).sin_cos();
        *slot = centroid + offset(k) * 0.25 + (x * cos + y * sin) / (2 * n) as f64;
    }
}

/// The sums of `n` values weighted by the cosine and by the sine of their share of a turn.
pub(crate) fn first_harmonic<const N: usize>(
    n: usize,
    values: impl Iterator<Item = Value<N>>,
) -> [Value<N>; 2] {
    values.enumerate().fold([Value::zeros(); 2], |[x, y], (k, value)| {
        let (sin, cos) = (TAU * k as f64 / n as f64).sin_cos();
        [x + value * cos, y + value * sin]
    })
}
