//! Kobbelt's √3 subdivision: a vertex in each triangle, then every old edge flipped.
//!
//! Each half-edge gets one child. A border edge cannot flip; every second step cuts it in three.
//! See Kobbelt, "√3-subdivision" (2000).

use std::f64::consts::TAU;

use batten_mesh::{FaceId, Faces, HalfEdgeId, HalfEdgeMesh, VertexId, zeroed};

use crate::error::Result;
use crate::fill::{fill, tabulate};
use crate::level::{Level, NONE, Value};

pub(crate) struct Sqrt3<'a> {
    level: &'a Level,
    /// The border half-edges to cut, in order; no face has two. The first point of each takes the
    /// place of its face's centre, and the second points follow the centres.
    cut: Vec<HalfEdgeId>,
}

impl<'a> Sqrt3<'a> {
    pub fn new(level: &'a Level, depth: u32) -> Self {
        let candidates = level.half_edges().take_while(|_| depth % 2 == 1);
        Self { level, cut: candidates.filter(|&h| level.twin(h).is_none()).collect() }
    }

    fn is_cut(&self, h: HalfEdgeId) -> bool {
        !self.cut.is_empty() && self.level.twin(h).is_none()
    }

    fn vertices(&self) -> usize {
        self.level.vertices().len() + self.level.faces().len() + self.cut.len()
    }

    /// The new vertex that faces the half-edge from inside its triangle.
    #[inline(always)]
    fn apex(&self, h: HalfEdgeId) -> VertexId {
        let (level, before) = (self.level, self.level.previous(h));
        let among_new = if self.is_cut(before) {
            level.faces().len() + self.cut.partition_point(|&c| c < before)
        } else {
            level.face(h).index()
        };
        VertexId::new(level.vertices().len() + among_new)
    }

    pub fn faces(&self) -> Result<Faces> {
        let level = self.level;
        let triangle = |h| match level.twin(h) {
            Some(twin) => [level.origin(h), self.apex(twin), self.apex(h)],
            None if self.is_cut(h) => [self.apex(h), self.apex(level.next(h)), level.behind(h)],
            None => [level.origin(h), level.target(h), self.apex(h)],
        };
        let corners = tabulate(level.half_edges().len(), |h| triangle(h).map(u32::from));
        Ok(Faces::uniform(3, corners.into_flattened())?)
    }

    pub fn level(&self) -> Result<Level> {
        let level = self.level;
        let mut twins = vec![NONE; 3 * level.half_edges().len()];
        let mut link = |a: usize, b: usize| (twins[a], twins[b]) = (b as u32, a as u32);
        let child = |h: HalfEdgeId, side| 3 * h.index() + side;
        for h in level.half_edges() {
            let (before, after) = (level.previous(h), level.next(h));
            if let Some(twin) = level.twin(h) {
                link(child(h, 1), child(twin, 1));
            }
            if self.is_cut(h) {
                level.twin(after).into_iter().for_each(|twin| link(child(h, 1), child(twin, 0)));
                link(child(h, 2), child(before, 2));
            } else if !self.is_cut(before) && !self.is_cut(after) {
                link(child(h, 2), level.twin(before).map_or(child(before, 1), |t| child(t, 0)));
            }
        }
        Ok(Level::new(HalfEdgeMesh::from_twins(self.faces()?, twins, self.vertices())))
    }

    pub fn values<const N: usize>(&self, old: &[Value<N>]) -> Vec<Value<N>> {
        let level = self.level;
        let along = |v, [before, own, after]: [f64; 3]| match level.border_neighbours(v) {
            Some([a, b]) => (old[a] * before + old[v] * own + old[b] * after) / 27.0,
            None => old[v],
        };
        let mut new = zeroed(self.vertices());
        let (vertex_points, face_points) = new.split_at_mut(level.vertices().len());
        fill(vertex_points, |v| match level.border_from(v) {
            Some(h) if self.is_cut(h) => along(v, [4.0, 19.0, 4.0]),
            Some(_) => old[v],
            None => relaxed(old[v], level.outgoing(v).map(|h| old[level.target(h)])),
        });
        fill(&mut face_points[..level.faces().len()], |face| level.centroid(face, old));
        for &h in &self.cut {
            new[self.apex(h)] = along(level.origin(h), [1.0, 16.0, 10.0]);
            new[self.apex(level.next(h))] = along(level.target(h), [10.0, 16.0, 1.0]);
        }
        new
    }

    /// The next level's value at each corner. Both triangles across a seam go to the side of the
    /// lower face, and their corner on the other side takes the value at the middle of the seam.
    pub fn corner_values<const N: usize>(&self, old: &[Value<N>]) -> Vec<Value<N>> {
        let level = self.level;
        let on_edge = |h: HalfEdgeId, t| old[h].lerp(&old[level.next(h)], t);
        let apex = |h: HalfEdgeId| match (level.previous(h), level.next(h)) {
            (before, _) if self.is_cut(before) => on_edge(before, 2.0 / 3.0),
            (_, after) if self.is_cut(after) => on_edge(after, 1.0 / 3.0),
            _ => level.sides(level.face(h)).map(|h| old[h]).sum::<Value<N>>() / 3.0,
        };
        let moved = tabulate(level.vertices().len(), |v| {
            let mut values = level.outgoing(v).map(|h| old[h]);
            let whole =
                values.next().filter(|first| !level.is_on_border(v) && values.all(|x| x == *first));
            whole.map_or(Value::repeat(f64::NAN), |own| {
                relaxed(own, level.outgoing(v).map(|h| old[level.next(h)]))
            })
        });
        let corner = |h: HalfEdgeId| {
            Some(moved[level.origin(h)]).filter(|x| !x[0].is_nan()).unwrap_or(old[h])
        };
        let triangle = |h: HalfEdgeId| match level.twin(h) {
            Some(t) if old[h] == old[level.next(t)] && old[t] == old[level.next(h)] => {
                [corner(h), apex(t), apex(h)]
            }
            Some(t) if h < t => [corner(h), on_edge(h, 0.5), apex(h)],
            Some(t) => [corner(level.next(t)), apex(t), on_edge(t, 0.5)],
            None if self.is_cut(h) => {
                [on_edge(h, 1.0 / 3.0), on_edge(h, 2.0 / 3.0), corner(level.previous(h))]
            }
            None => [corner(h), corner(level.next(h)), apex(h)],
        };
        tabulate(level.half_edges().len(), triangle).into_flattened()
    }

    pub fn parents(&self) -> Vec<FaceId> {
        let level = self.level;
        level.half_edges().map(|h| level.face(level.twin(h).map_or(h, |t| t.min(h)))).collect()
    }
}

#[inline]
fn relaxed<const N: usize>(own: Value<N>, ring: impl Iterator<Item = Value<N>>) -> Value<N> {
    let (sum, n) = ring.fold((Value::zeros(), 0.0), |(sum, n), value| (sum + value, n + 1.0));
    if n == 0.0 {
        return own;
    }
    // Nearly every vertex has six neighbours, and a cosine takes longer than the rest.
    let cosine = if n == 6.0 { 0.5 } else { (TAU / n).cos() };
    own.lerp(&(sum / n), (4.0 - 2.0 * cosine) / 9.0)
}
