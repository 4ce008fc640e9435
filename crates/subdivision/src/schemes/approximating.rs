//! Catmull–Clark and Loop, with semi-sharp creases.
//!
//! The sharp rules are those of Hoppe and others, "Piecewise smooth surface reconstruction" (1994).
//! Sharpness that decays by one at each level is from DeRose, Kass and Truong, "Subdivision
//! surfaces in character animation" (1998), in the form that OpenSubdiv gives it.

use std::f64::consts::TAU;

use batten_mesh::{HalfEdgeId, VertexId, zeroed};

use crate::fill::fill;
use crate::level::{Level, SHARP, Value};
use crate::split::{Split, decayed};

/// Catmull and Clark, "Recursively generated B-spline surfaces on arbitrary topological meshes" (1978).
pub(crate) fn catmull_clark<const N: usize>(level: &Level, old: &[Value<N>]) -> Vec<Value<N>> {
    let mut new = zeroed(Split::Quads.vertices(level));
    let (vertex_points, rest) = new.split_at_mut(level.vertices().len());
    let (face_points, edge_points) = rest.split_at_mut(level.faces().len());
    fill(
        face_points,
        #[inline(always)]
        |face| level.centroid(face, old),
    );
    let centre = |h| face_points[level.face(h)];
    fill_edges(
        edge_points,
        level,
        old,
        #[inline(always)]
        |ends, h, twin| (ends + centre(h) + centre(twin)) * 0.25,
    );
    let ring = |h| old[level.behind(h)] + centre(h);
    fill_vertices(vertex_points, level, old, 4, ring, |own, sum, valence| {
        let share = 1.0 / valence as f64;
        own * (1.0 - 2.0 * share) + sum * (share * share)
    });
    new
}

/// Loop, "Smooth subdivision surfaces based on triangles" (1987).
pub(super) fn loop_scheme<const N: usize>(level: &Level, old: &[Value<N>]) -> Vec<Value<N>> {
    let mut new = zeroed(Split::Triangles.vertices(level));
    let (vertex_points, edge_points) = new.split_at_mut(level.vertices().len());
    let apex = |h| old[level.behind(h)];
    fill_edges(
        edge_points,
        level,
        old,
        #[inline(always)]
        |ends, h, twin| ends * 0.375 + (apex(h) + apex(twin)) * 0.125,
    );
    fill_vertices(vertex_points, level, old, 6, apex, |own, sum, valence| {
        let weight = loop_ring_weight(valence);
        own * (1.0 - weight) + sum * (weight / valence as f64)
    });
    new
}

/// The weight that Loop's rule gives to all of a vertex's neighbours together.
#[inline]
pub(crate) fn loop_ring_weight(valence: usize) -> f64 {
    if valence == 6 { 0.375 } else { 0.625 - (0.375 + 0.25 * (TAU / valence as f64).cos()).powi(2) }
}

/// `smooth` gets the sum of an edge's ends and its two half-edges.
fn fill_edges<const N: usize>(
    out: &mut [Value<N>],
    level: &Level,
    old: &[Value<N>],
    smooth: impl Fn(Value<N>, HalfEdgeId, HalfEdgeId) -> Value<N> + Sync,
) {
    let edges = level.edges();
    fill(
        out,
        #[inline(always)]
        |edge| {
            let h = edges.half(edge);
            let (ends, sharpness) =
                (old[level.origin(h)] + old[level.target(h)], level.sharpness(h));
            match level.twin(h) {
                Some(twin) if sharpness == 0.0 => smooth(ends, h, twin),
                Some(twin) if sharpness < 1.0 => {
                    smooth(ends, h, twin).lerp(&(ends * 0.5), sharpness.into())
                }
                _ => ends * 0.5,
            }
        },
    );
}

/// How sharp edges and its own sharpness make a vertex behave.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Rule {
    /// At most one sharp edge.
    Smooth,
    /// On a crease between these two neighbours.
    Crease([VertexId; 2]),
    /// Fixed; so is a vertex that no face uses.
    Corner,
}

impl Rule {
    #[inline(always)]
    pub fn of(level: &Level, v: VertexId) -> Self {
        let plain = level.edge_sharpness.is_empty() && level.corner_sharpness(v) == 0.0;
        if plain && level.leaving(v).is_some_and(|h| level.twin(h).is_some()) {
            return Self::Smooth;
        }
        Self::with_sharpness(level, v, |sharpness| sharpness)
    }

    /// The rule once all semi-sharp features have decayed.
    pub fn at_limit(level: &Level, v: VertexId) -> Self {
        Self::with_sharpness(level, v, |sharpness| if sharpness < SHARP { 0.0 } else { SHARP })
    }

    fn with_sharpness(level: &Level, v: VertexId, adjust: impl Fn(f32) -> f32) -> Self {
        if adjust(level.corner_sharpness(v)) > 0.0 || level.leaving(v).is_none() {
            return Self::Corner;
        }
        let mut sharp = level.spokes(v).filter(|&(sharpness, _)| adjust(sharpness) > 0.0);
        match [sharp.next(), sharp.next(), sharp.next()] {
            [_, _, Some(_)] => Self::Corner,
            [Some((_, a)), Some((_, b)), None] => Self::Crease([a, b]),
            _ => Self::Smooth,
        }
    }
}

/// `rule` gets a smooth vertex, the sum of `ring` over the half-edges out of it, and their number.
///
/// A walk round one vertex waits for memory at each step. So several are walked side by side for
/// the `regular` number of steps, and only those that prove not to be are walked again.
#[inline(always)]
fn fill_vertices<const N: usize>(
    out: &mut [Value<N>],
    level: &Level,
    old: &[Value<N>],
    regular: usize,
    ring: impl Fn(HalfEdgeId) -> Value<N> + Sync,
    rule: impl Fn(Value<N>, Value<N>, usize) -> Value<N> + Sync,
) {
    const LANES: usize = 8;
    let smooth = |v: VertexId| {
        let (sum, valence) =
            level.outgoing(v).fold((Value::zeros(), 0), |(sum, n), h| (sum + ring(h), n + 1));
        rule(old[v], sum, valence)
    };
    let alone = |v: VertexId| match Rule::of(level, v) {
        Rule::Smooth => smooth(v),
        rule => sharp_vertex(level, old, v, rule, &smooth),
    };
    if !level.edge_sharpness.is_empty() {
        return fill(out, alone);
    }
    let (groups, rest) = out.as_chunks_mut::<LANES>();
    let after = (groups.len() * LANES..).map(VertexId::new);
    rest.iter_mut().zip(after).for_each(|(out, v)| *out = alone(v));
    fill(
        groups,
        #[inline(always)]
        |group: usize| {
            let vertex = |lane: usize| VertexId::new(group * LANES + lane);
            let (mut firsts, mut is_regular) = ([HalfEdgeId::new(0); LANES], [false; LANES]);
            for lane in 0..LANES {
                if let Some(h) = level.leaving(vertex(lane)) {
                    (firsts[lane], is_regular[lane]) =
                        (h, level.corner_sharpness(vertex(lane)) == 0.0);
                }
            }
            let (mut sums, mut places) = ([Value::zeros(); LANES], firsts);
            for step in 1..regular + 1 {
                for lane in 0..LANES {
                    let onward = level.twin(level.previous(places[lane]));
                    sums[lane] += ring(places[lane]);
                    places[lane] = onward.unwrap_or(firsts[lane]);
                    is_regular[lane] &=
                        onward.is_some() & ((places[lane] == firsts[lane]) == (step == regular));
                }
            }
            for (lane, sum) in sums.iter_mut().enumerate() {
                *sum = if is_regular[lane] {
                    rule(old[vertex(lane)], *sum, regular)
                } else {
                    alone(vertex(lane))
                };
            }
            sums
        },
    );
}

/// Where the rule changes at this step, the two are blended by the mean sharpness that runs out.
#[cold]
fn sharp_vertex<const N: usize>(
    level: &Level,
    old: &[Value<N>],
    v: VertexId,
    rule: Rule,
    smooth: &dyn Fn(VertexId) -> Value<N>,
) -> Value<N> {
    let point = |rule| match rule {
        Rule::Smooth => smooth(v),
        Rule::Crease([a, b]) => old[v] * 0.75 + (old[a] + old[b]) * 0.125,
        Rule::Corner => old[v],
    };
    let later = Rule::with_sharpness(level, v, decayed);
    if later == rule {
        return point(rule);
    }
    let all = level.spokes(v).map(|(sharpness, _)| sharpness).chain([level.corner_sharpness(v)]);
    let expiring = all.filter(|&sharpness| sharpness > 0.0 && decayed(sharpness) == 0.0);
    let weight = expiring.clone().map(f64::from).sum::<f64>() / expiring.count() as f64;
    point(later).lerp(&point(rule), weight)
}
