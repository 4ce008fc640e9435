//! Doo–Sabin: a vertex for each corner, and a face for each face, edge and vertex, in that order.
//!
//! ```text
//!      h ──────▶ next(h)       The quad of an edge is [next(h), h, next(twin), twin].
//!      │    edge    │          On a kept border its last two corners are new vertices,
//! next(twin) ◀──── twin        a quarter of the way along the edge from each end.
//! ```

use std::collections::HashMap;
use std::f64::consts::TAU;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use batten_mesh::{Faces, zeroed};
use rayon::prelude::*;

use crate::edges::Edges;
use crate::error::Result;
use crate::fill::{BLOCK, fill, fill_runs, tabulate};
use crate::level::{Level, NONE, Value, first_corner, side_of};
use crate::{Boundary, Subdivision, Weights};

pub(crate) struct DooSabin<'a> {
    level: &'a Level,
    weights: Weights,
    keeps_border: bool,
    /// After two steps, every vertex that gets a face gets a quad.
    is_settled: bool,
    /// The border half-edges that get two vertices each, in order.
    border: Vec<u32>,
}

/// Where the faces of the edges and the vertices go.
struct Plan {
    /// The lower half-edge of each edge that gets a quad.
    halves: Vec<u32>,
    /// The first corner of each vertex's face, which may have none, and then the end.
    fans: Vec<u32>,
    fan_count: usize,
}

impl<'a> DooSabin<'a> {
    /// `depth` counts the steps already taken.
    pub fn new(level: &'a Level, options: &Subdivision, depth: u32) -> Self {
        let keeps_border = options.boundary != Boundary::Drop;
        let border = if keeps_border { border_half_edges(&level.twins) } else { Vec::new() };
        Self { level, weights: options.weights, keeps_border, is_settled: depth >= 2, border }
    }

    /// The new vertex on a border half-edge near its origin. The next one is near its target.
    fn border_vertex(&self, h: usize) -> usize {
        self.level.half_edges() + 2 * self.border.partition_point(|&b| (b as usize) < h)
    }

    fn quad_edges(&self) -> Vec<u32> {
        Edges::new(&self.level.twins, self.keeps_border).halves
    }

    /// The sides of a vertex's face, or 0 if it gets none. At valence 2 the two quads meet instead.
    fn sides_at(&self, v: usize) -> usize {
        if self.is_settled && (self.keeps_border || self.level.border_from(v).is_none()) {
            return 4;
        }
        match (self.level.around(v).count(), self.level.border_from(v)) {
            (faces, Some(_)) if self.keeps_border => faces + 2,
            (faces, None) if faces > 2 => faces,
            _ => 0,
        }
    }

    pub fn faces(&self) -> Result<Faces> {
        self.faces_in(&self.plan())
    }

    fn plan(&self) -> Plan {
        let (level, halves) = (self.level, self.quad_edges());
        let first_fan = (level.half_edges() + 4 * halves.len()) as u32;
        let sides = |v: usize| v.checked_sub(1).map_or(first_fan, |v| self.sides_at(v) as u32);
        let mut fans = tabulate(level.vertices() + 1, sides);
        let (mut end, mut fan_count) = (fans[0], 0);
        for slot in &mut fans[1..] {
            fan_count += usize::from(*slot > 0);
            end += *slot;
            *slot = end;
        }
        Plan { halves, fans, fan_count }
    }

    fn faces_in(&self, plan: &Plan) -> Result<Faces> {
        let (level, Plan { halves, fans, fan_count }) = (self.level, plan);
        let (first_quad, first_fan) = (level.half_edges(), fans[0] as usize);
        let mut corners: Vec<u32> = zeroed(fans[level.vertices()] as usize);
        fill(&mut corners[..first_quad], |h| h as u32);
        fill(corners[first_quad..first_fan].as_chunks_mut().0, |edge| {
            let h = halves[edge] as usize;
            let [c, d] = match level.twin(h) {
                Some(twin) => [level.next(twin), twin],
                None => [self.border_vertex(h), self.border_vertex(h) + 1],
            };
            [level.next(h) as u32, h as u32, c as u32, d as u32]
        });
        let start = |v: usize| fans[v] as usize;
        fill_runs(&mut corners[first_fan..], level.vertices(), start, |v, out| {
            out.iter_mut().zip(level.around(v)).for_each(|(slot, h)| *slot = h as u32);
            if let (Some(first), [.., last, arriving, leaving]) = (level.border_from(v), out) {
                *arriving = self.border_vertex(level.previous(*last as usize)) as u32 + 1;
                *leaving = self.border_vertex(first) as u32;
            }
        });

        let mut offsets = zeroed(level.faces.len() + halves.len() + 1 + fan_count);
        let (of_faces, rest) = offsets.split_at_mut(level.faces.len());
        let (of_edges, of_fans) = rest.split_at_mut(halves.len() + 1);
        let ends = fans.windows(2).filter(|run| run[0] < run[1]).map(|run| run[1]);
        rayon::join(
            || of_fans.iter_mut().zip(ends).for_each(|(slot, end)| *slot = end),
            || {
                fill(of_faces, |face| level.faces.range(face).start as u32);
                fill(of_edges, |edge| (first_quad + 4 * edge) as u32);
            },
        );
        Ok(Faces::polygons(offsets, corners)?)
    }

    pub fn level(&self) -> Result<Level> {
        let plan = self.plan();
        let (faces, twins) = (self.faces_in(&plan)?, self.twins_in(&plan));
        // An inner vertex's lowest half-edge is in its old face, and has the vertex's own number.
        let mut outgoing = tabulate(self.level.half_edges() + 2 * self.border.len(), |v| v as u32);
        for h in border_half_edges(&twins) {
            outgoing[faces.corners()[h as usize] as usize] = h;
        }
        Ok(Level::with_outgoing(faces, twins, outgoing))
    }

    fn twins_in(&self, plan: &Plan) -> Vec<u32> {
        let (level, first_quad) = (self.level, self.level.half_edges());
        // Links are scattered, but no two give one half-edge different twins, so order is of no account.
        let twins = tabulate(plan.fans[level.vertices()] as usize, |_| NONE);
        let twins: Vec<_> = twins.into_iter().map(AtomicU32::new).collect();
        let link = |a: usize, b: usize| {
            twins[a].store(b as u32, Relaxed);
            twins[b].store(a as u32, Relaxed);
        };
        plan.halves.par_iter().with_min_len(BLOCK).enumerate().for_each(|(edge, &h)| {
            link(h as usize, first_quad + 4 * edge);
            if let Some(twin) = level.twin(h as usize) {
                link(twin, first_quad + 4 * edge + 2);
            }
        });
        // `twins[h]` is now the side of the edge's quad that lies along `h`. The side after it is at
        // the origin of `h`, and the side before it at the target.
        let beside = |h: usize, steps: usize| {
            first_quad + side_of(twins[h].load(Relaxed) as usize - first_quad, steps)
        };
        (0..level.vertices()).into_par_iter().with_min_len(BLOCK).for_each(|v| {
            let (fan, border) =
                (plan.fans[v] as usize..plan.fans[v + 1] as usize, level.border_from(v));
            if !fan.is_empty() {
                for (side, h) in fan.clone().zip(level.around(v)) {
                    link(side, beside(level.previous(h), 3));
                }
                if let Some(first) = border {
                    link(fan.end - 1, beside(first, 1));
                }
            } else if border.is_none() {
                level.around(v).for_each(|h| link(beside(h, 1), beside(level.previous(h), 3)));
            }
        });
        twins.into_iter().map(AtomicU32::into_inner).collect()
    }

    pub fn values<const N: usize>(&self, old: &[Value<N>]) -> Vec<Value<N>> {
        self.vertex_values(|h| old[self.level.origin(h)])
    }

    /// The value at each new vertex, from the value `at` each old corner.
    fn vertex_values<const N: usize>(
        &self,
        at: impl Fn(usize) -> Value<N> + Sync,
    ) -> Vec<Value<N>> {
        let (level, faces) = (self.level, &self.level.faces);
        let mut new = zeroed(level.half_edges() + 2 * self.border.len());
        let (inner, border) = new.split_at_mut(level.half_edges());
        let start = first_corner(faces);
        fill_runs(inner, faces.len(), start, |face, out| {
            let first = start(face);
            shrink(self.weights, |k| at(first + k), out);
        });
        fill(border, |i| {
            let h = self.border[i / 2] as usize;
            let ends = [at(h), at(level.next(h))];
            quarter(ends[i % 2], ends[1 - i % 2])
        });
        new
    }

    /// The next level's value at each corner. A face across a seam goes to the side of its lowest
    /// parent, and its corners on other sides take values on the seam.
    pub fn corner_values<const N: usize>(&self, old: &[Value<N>]) -> Result<Vec<Value<N>>> {
        let (level, faces) = (self.level, self.faces()?);
        let at_vertex = self.vertex_values(|h| old[h]);
        // The old corner nearest to a new vertex.
        let source = |v: usize| match v.checked_sub(level.half_edges()) {
            None => v,
            Some(i) if i % 2 == 0 => self.border[i / 2] as usize,
            Some(i) => level.next(self.border[i / 2] as usize),
        };
        let mut new = zeroed(faces.corners().len());
        fill_runs(&mut new, faces.len(), first_corner(&faces), |face, out| {
            let vertices = faces.face(face);
            let sources = || vertices.iter().map(|&v| source(v as usize));
            for ((slot, &v), h) in out.iter_mut().zip(vertices).zip(sources()) {
                let mates = sources().filter(|&mate| level.origin(mate) == level.origin(h));
                let home =
                    if face < level.faces.len() { old[h] } else { old[mates.min().unwrap_or(h)] };
                let before = level.twin(h).filter(|&t| old[level.next(t)] == home);
                let after = level
                    .twin(level.previous(h))
                    .filter(|&t| old[t] == home)
                    .map(|t| level.next(t));
                *slot = match before.or(after) {
                    _ if old[h] == home => at_vertex[v as usize],
                    Some(_) if before.zip(after).is_some() && vertices.len() == 4 => {
                        let far = |c: &usize| sources().any(|s| s == *c);
                        quarter(home, old[before.filter(far).or(after).unwrap_or(h)])
                    }
                    Some(far) => quarter(home, old[far]),
                    None => home,
                };
            }
        });
        Ok(new)
    }

    pub fn parents(&self) -> Vec<usize> {
        let level = self.level;
        let edges = self.quad_edges().into_iter().map(|h| h as usize);
        let fans = (0..level.vertices())
            .filter(|&v| self.sides_at(v) > 0)
            .filter_map(|v| level.around(v).min());
        (0..level.faces.len()).chain(edges.chain(fans).map(|h| level.face(h))).collect()
    }
}

fn border_half_edges(twins: &[u32]) -> Vec<u32> {
    let blocks = twins.par_chunks(BLOCK).enumerate().filter(|(_, twins)| twins.contains(&NONE));
    let found = blocks.flat_map_iter(|(block, twins)| {
        ((block * BLOCK) as u32..).zip(twins).filter(|(_, twin)| **twin == NONE).map(|(h, _)| h)
    });
    found.collect()
}

/// The next level's value at a corner, for those who want each once and have no room for all.
pub(crate) fn shrunk_corners<const N: usize>(
    level: &Level,
    weights: Weights,
    old: &[Value<N>],
) -> impl Fn(usize) -> Value<N> + Sync {
    let shrink_face = move |face: usize, out: &mut [Value<N>]| {
        let vertices = level.faces.face(face);
        shrink(weights, |k| old[vertices[k] as usize], out);
    };
    let polygons = level.faces.iter().enumerate().filter(|(_, vertices)| vertices.len() != 4);
    let polygons: HashMap<_, _> = polygons
        .map(|(face, vertices)| {
            let mut out = vec![Value::zeros(); vertices.len()];
            shrink_face(face, &mut out);
            (face, out)
        })
        .collect();
    move |h| {
        let (face, mut quad) = (level.face(h), [Value::zeros(); 4]);
        let corners = level.faces.range(face);
        if corners.len() != 4 {
            return polygons[&face][h - corners.start];
        }
        shrink_face(face, &mut quad);
        quad[h - corners.start]
    }
}

fn quarter<const N: usize>(from: Value<N>, to: Value<N>) -> Value<N> {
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
