//! Catmull–Clark and Loop, with semi-sharp creases.
//!
//! The sharp rules are those of Hoppe and others, "Piecewise smooth surface reconstruction" (1994).
//! Sharpness that decays by one at each level is from DeRose, Kass and Truong, "Subdivision
//! surfaces in character animation" (1998), in the form that OpenSubdiv gives it.

use std::f64::consts::TAU;

use batten_mesh::{HalfEdgeId, VertexId, zeroed};

use crate::fill::{fill, fill_in_step};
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
    let centres = &*face_points;
    fill_edges(
        edge_points,
        level,
        old,
        #[inline(always)]
        |ends, h, twin| (ends + centres[level.face(h)] + centres[level.face(twin)]) * 0.25,
    );
    fill_vertices(
        vertex_points,
        level,
        old,
        #[inline(always)]
        |v| {
            let (mut sum, mut valence) = (Value::zeros(), 0);
            for h in level.outgoing(v) {
                sum += old[level.behind(h)] + centres[level.face(h)];
                valence += 1;
            }
            let share = 1.0 / f64::from(valence);
            old[v] * (1.0 - 2.0 * share) + sum * (share * share)
        },
    );
    new
}

/// Loop, "Smooth subdivision surfaces based on triangles" (1987).
pub(super) fn loop_scheme<const N: usize>(level: &Level, old: &[Value<N>]) -> Vec<Value<N>> {
    let mut new = zeroed(Split::Triangles.vertices(level));
    let (vertex_points, edge_points) = new.split_at_mut(level.vertices().len());
    fill_edges(
        edge_points,
        level,
        old,
        #[inline(always)]
        |ends, h, twin| ends * 0.375 + (old[level.behind(h)] + old[level.behind(twin)]) * 0.125,
    );
    fill_vertices(
        vertex_points,
        level,
        old,
        #[inline(always)]
        |v| {
            let (mut sum, mut valence) = (Value::zeros(), 0);
            for h in level.outgoing(v) {
                sum += old[level.behind(h)];
                valence += 1;
            }
            let weight = loop_ring_weight(valence);
            old[v] * (1.0 - weight) + sum * (weight / valence as f64)
        },
    );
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

fn fill_vertices<const N: usize>(
    out: &mut [Value<N>],
    level: &Level,
    old: &[Value<N>],
    smooth: impl Fn(VertexId) -> Value<N> + Sync,
) {
    fill_in_step(
        out,
        &level.generations,
        #[inline(always)]
        |v| match Rule::of(level, v) {
            Rule::Smooth => smooth(v),
            rule => sharp_vertex(level, old, v, rule, &smooth),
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
