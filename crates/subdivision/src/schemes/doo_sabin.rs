//! Doo–Sabin: a vertex for each corner, and a face for each face, edge and vertex, in that order.
//!
//! See Doo and Sabin, "Behaviour of recursive division surfaces near extraordinary points" (1978).
//! A new vertex has the number of the half-edge at whose corner it lies.
//!
//! ```text
//!      h ──────▶ next(h)       The quad of an edge is [next(h), h, next(twin), twin].
//!      │    edge    │          On a kept border its last two corners are new vertices,
//! next(twin) ◀──── twin        a quarter of the way along the edge from each end.
//! ```

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use batten_mesh::{FaceId, Faces, HalfEdgeId, HalfEdgeMesh, VertexId, zeroed};
use rayon::prelude::*;

use super::doo_sabin_weights::{quarter, shrink};
use crate::edges::Edges;
use crate::error::Result;
use crate::fill::{BLOCK, fill, fill_runs, tabulate};
use crate::level::{Level, NONE, Value, first_corner};
use crate::{Boundary, Subdivision, Weights};

pub(crate) struct DooSabin<'a> {
    level: &'a Level,
    weights: Weights,
    keeps_border: bool,
    /// After two steps, every vertex that gets a face gets a quad.
    is_settled: bool,
    /// The border half-edges that get two vertices each, in order.
    border: Vec<HalfEdgeId>,
}

/// Where the faces of the edges and the vertices go.
struct Plan {
    /// The edges that get a quad.
    edges: Edges,
    /// The first corner of each vertex's face, which may have none, and then the end.
    fans: Vec<u32>,
    fan_count: usize,
}

impl<'a> DooSabin<'a> {
    /// `depth` counts the steps already taken.
    pub fn new(level: &'a Level, options: &Subdivision, depth: u32) -> Self {
        let keeps_border = options.boundary != Boundary::Drop;
        let border = if keeps_border { border_half_edges(level.twins()) } else { Vec::new() };
        Self { level, weights: options.weights, keeps_border, is_settled: depth >= 2, border }
    }

    /// The new vertex on a border half-edge near its origin. The next one is near its target.
    fn border_vertex(&self, h: HalfEdgeId) -> u32 {
        (self.level.half_edges().len() + 2 * self.border.partition_point(|&b| b < h)) as u32
    }

    fn quad_edges(&self) -> Edges {
        Edges::new(self.level, self.keeps_border)
    }

    /// The sides of a vertex's face, or 0 if it gets none. At valence 2 the two quads meet instead.
    fn sides_at(&self, v: VertexId) -> usize {
        if self.is_settled && (self.keeps_border || !self.level.is_on_border(v)) {
            return 4;
        }
        match (self.level.outgoing(v).count(), self.level.border_from(v)) {
            (faces, Some(_)) if self.keeps_border => faces + 2,
            (faces, None) if faces > 2 => faces,
            _ => 0,
        }
    }

    pub fn faces(&self) -> Result<Faces> {
        self.faces_in(&self.plan())
    }

    fn plan(&self) -> Plan {
        let (level, edges) = (self.level, self.quad_edges());
        let first_fan = (level.half_edges().len() + 4 * edges.len()) as u32;
        let sides = |v: usize| {
            v.checked_sub(1).map_or(first_fan, |v| self.sides_at(VertexId::new(v)) as u32)
        };
        let mut fans = tabulate(level.vertices().len() + 1, sides);
        let (mut end, mut fan_count) = (fans[0], 0);
        for slot in &mut fans[1..] {
            fan_count += usize::from(*slot > 0);
            end += *slot;
            *slot = end;
        }
        Plan { edges, fans, fan_count }
    }

    fn faces_in(&self, plan: &Plan) -> Result<Faces> {
        let (level, Plan { edges, fans, fan_count }) = (self.level, plan);
        let (first_quad, first_fan) = (level.half_edges().len(), fans[0] as usize);
        let mut corners: Vec<u32> = zeroed(fans[level.vertices().len()] as usize);
        fill(&mut corners[..first_quad], |h: HalfEdgeId| h.into());
        fill(corners[first_quad..first_fan].as_chunks_mut().0, |edge| {
            let h = edges.half(edge);
            let [c, d] = match level.twin(h) {
                Some(twin) => [level.next(twin).into(), twin.into()],
                None => [self.border_vertex(h), self.border_vertex(h) + 1],
            };
            [level.next(h).into(), h.into(), c, d]
        });
        let start = |v: usize| fans[v] as usize;
        fill_runs(&mut corners[first_fan..], level.vertices().len(), start, |v, out| {
            out.iter_mut().zip(level.outgoing(v)).for_each(|(slot, h)| *slot = h.into());
            if let (Some(first), [.., last, arriving, leaving]) = (level.border_from(v), out) {
                *arriving = self.border_vertex(level.previous(HalfEdgeId::new(*last as usize))) + 1;
                *leaving = self.border_vertex(first);
            }
        });

        let mut offsets = zeroed(level.faces().len() + edges.len() + 1 + fan_count);
        let (of_faces, rest) = offsets.split_at_mut(level.faces().len());
        let (of_edges, of_fans) = rest.split_at_mut(edges.len() + 1);
        let ends = fans.windows(2).filter(|run| run[0] < run[1]).map(|run| run[1]);
        rayon::join(
            || of_fans.iter_mut().zip(ends).for_each(|(slot, end)| *slot = end),
            || {
                fill(of_faces, |face: usize| level.polygons().range(face).start as u32);
                fill(of_edges, |edge: usize| (first_quad + 4 * edge) as u32);
            },
        );
        Ok(Faces::polygons(offsets, corners)?)
    }

    pub fn level(&self) -> Result<Level> {
        let plan = self.plan();
        let (faces, twins) = (self.faces_in(&plan)?, self.twins_in(&plan));
        // An inner vertex's lowest half-edge is in its old face, and has the vertex's own number.
        let mut outgoing =
            tabulate(self.level.half_edges().len() + 2 * self.border.len(), |v: VertexId| v.into());
        for h in border_half_edges(&twins) {
            outgoing[faces.corners()[h] as usize] = h.into();
        }
        Ok(Level::new(HalfEdgeMesh::from_valid(faces, twins, outgoing)))
    }

    fn twins_in(&self, plan: &Plan) -> Vec<u32> {
        let (level, first_quad) = (self.level, self.level.half_edges().len());
        // Links are scattered, but no two give one half-edge different twins, so order is of no account.
        let twins = tabulate(plan.fans[level.vertices().len()] as usize, |_: usize| NONE);
        let twins: Vec<_> = twins.into_iter().map(AtomicU32::new).collect();
        let link = |a: usize, b: usize| {
            twins[a].store(b as u32, Relaxed);
            twins[b].store(a as u32, Relaxed);
        };
        (0..plan.edges.len()).into_par_iter().with_min_len(BLOCK).for_each(|edge| {
            let h = plan.edges.half(edge);
            link(h.index(), first_quad + 4 * edge);
            if let Some(twin) = level.twin(h) {
                link(twin.index(), first_quad + 4 * edge + 2);
            }
        });
        // `twins[h]` is now the side of the edge's quad that lies along `h`. The side after it is at
        // the origin of `h`, and the side before it at the target.
        let beside = |h: HalfEdgeId, steps: usize| {
            let along = twins[h].load(Relaxed) as usize - first_quad;
            first_quad + (along & !3 | (along + steps) & 3)
        };
        (0..level.vertices().len()).into_par_iter().with_min_len(BLOCK).for_each(|v| {
            let (fan, v) = (plan.fans[v] as usize..plan.fans[v + 1] as usize, VertexId::new(v));
            let border = level.border_from(v);
            if !fan.is_empty() {
                for (side, h) in fan.clone().zip(level.outgoing(v)) {
                    link(side, beside(level.previous(h), 3));
                }
                if let Some(first) = border {
                    link(fan.end - 1, beside(first, 1));
                }
            } else if border.is_none() {
                level.outgoing(v).for_each(|h| link(beside(h, 1), beside(level.previous(h), 3)));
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
        at: impl Fn(HalfEdgeId) -> Value<N> + Sync,
    ) -> Vec<Value<N>> {
        let (level, faces) = (self.level, self.level.polygons());
        let mut new = zeroed(level.half_edges().len() + 2 * self.border.len());
        let (inner, border) = new.split_at_mut(level.half_edges().len());
        let start = first_corner(faces);
        fill_runs(inner, faces.len(), start, |face, out| {
            let first = start(face);
            shrink(self.weights, |k| at(HalfEdgeId::new(first + k)), out);
        });
        fill(border, |i: usize| {
            let h = self.border[i / 2];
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
        let source = |v: usize| match v.checked_sub(level.half_edges().len()) {
            None => HalfEdgeId::new(v),
            Some(i) if i % 2 == 0 => self.border[i / 2],
            Some(i) => level.next(self.border[i / 2]),
        };
        let mut new = zeroed(faces.corners().len());
        fill_runs(&mut new, faces.len(), first_corner(&faces), |face: usize, out| {
            let vertices = faces.face(face);
            let sources = || vertices.iter().map(|&v| source(v as usize));
            for ((slot, &v), h) in out.iter_mut().zip(vertices).zip(sources()) {
                let mates = sources().filter(|&mate| level.origin(mate) == level.origin(h));
                let home =
                    if face < level.faces().len() { old[h] } else { old[mates.min().unwrap_or(h)] };
                let before = level.twin(h).filter(|&t| old[level.next(t)] == home);
                let after = level
                    .twin(level.previous(h))
                    .filter(|&t| old[t] == home)
                    .map(|t| level.next(t));
                *slot = match before.or(after) {
                    _ if old[h] == home => at_vertex[v as usize],
                    Some(_) if before.zip(after).is_some() && vertices.len() == 4 => {
                        let far = |c: &HalfEdgeId| sources().any(|s| s == *c);
                        quarter(home, old[before.filter(far).or(after).unwrap_or(h)])
                    }
                    Some(far) => quarter(home, old[far]),
                    None => home,
                };
            }
        });
        Ok(new)
    }

    pub fn parents(&self) -> Vec<FaceId> {
        let (level, edges) = (self.level, self.quad_edges());
        let edges = (0..edges.len()).map(|edge| edges.half(edge));
        let fans = level.vertices().filter(|&v| self.sides_at(v) > 0);
        let fans = fans.filter_map(|v| level.outgoing(v).min());
        level.faces().chain(edges.chain(fans).map(|h| level.face(h))).collect()
    }
}

fn border_half_edges(twins: &[u32]) -> Vec<HalfEdgeId> {
    let blocks = twins.par_chunks(BLOCK).enumerate().filter(|(_, twins)| twins.contains(&NONE));
    let found = blocks.flat_map_iter(|(block, twins)| {
        (block * BLOCK..)
            .zip(twins)
            .filter(|(_, twin)| **twin == NONE)
            .map(|(h, _)| HalfEdgeId::new(h))
    });
    found.collect()
}
