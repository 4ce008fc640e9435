//! Doo–Sabin: a vertex for each corner, and a face for each face, edge and vertex, in that order.
//!
//! ```text
//!      h ──────▶ next(h)       The quad of an edge is [next(h), h, next(twin), twin].
//!      │    edge    │          On a kept border its last two corners are new vertices,
//! next(twin) ◀──── twin        a quarter of the way along the edge from each end.
//! ```

use std::f64::consts::TAU;

use batten_mesh::{Faces, zeroed};

use crate::error::Result;
use crate::level::{Level, NONE, Value, fill, fill_runs, tabulate};
use crate::{Boundary, Subdivision, Weights};

pub(crate) struct DooSabin<'a> {
    level: &'a Level,
    weights: Weights,
    keeps_border: bool,
    /// The border half-edges that get two vertices each, in order.
    border: Vec<u32>,
}

impl<'a> DooSabin<'a> {
    pub fn new(level: &'a Level, options: &Subdivision) -> Self {
        let keeps_border = options.boundary != Boundary::Drop;
        let mut border = Vec::new();
        if keeps_border && level.twins.contains(&NONE) {
            border.extend(
                (0..level.half_edges() as u32).filter(|&h| level.twins[h as usize] == NONE),
            );
        }
        Self { level, weights: options.weights, keeps_border, border }
    }

    /// The new vertex on a border half-edge near its origin. The next one is near its target.
    fn border_vertex(&self, h: usize) -> usize {
        self.level.half_edges() + 2 * self.border.partition_point(|&b| (b as usize) < h)
    }

    /// The lower half-edge of each edge that gets a quad.
    fn quad_edges(&self) -> Vec<u32> {
        let mut halves = vec![0; (self.level.half_edges() + self.border.len()) / 2 + 1];
        let mut count = 0;
        for (&twin, h) in self.level.twins.iter().zip(0..) {
            halves[count] = h;
            count += usize::from(twin > h && (self.keeps_border || twin != NONE));
        }
        halves.truncate(count);
        halves
    }

    /// The sides of a vertex's face, or 0 if it gets none. At valence 2 the two quads meet instead.
    fn sides_at(&self, v: usize) -> usize {
        match (self.level.around(v).count(), self.level.border_from(v)) {
            (faces, Some(_)) if self.keeps_border => faces + 2,
            (faces, None) if faces > 2 => faces,
            _ => 0,
        }
    }

    pub fn faces(&self) -> Result<Faces> {
        Ok(self.layout()?.0)
    }

    /// The faces, with the half-edge behind each edge's quad.
    fn layout(&self) -> Result<(Faces, Vec<u32>)> {
        let level = self.level;
        let (halves, starts) = rayon::join(
            || self.quad_edges(),
            || {
                let mut starts = tabulate(level.vertices() + 1, |v| {
                    v.checked_sub(1).map_or(0, |v| self.sides_at(v) as u32)
                });
                (1..starts.len()).for_each(|v| starts[v] += starts[v - 1]);
                starts
            },
        );
        let (first_quad, first_fan) = (level.half_edges(), level.half_edges() + 4 * halves.len());
        let mut corners: Vec<u32> = zeroed(first_fan + starts[level.vertices()] as usize);
        let mut offsets = Vec::with_capacity(level.faces.len() + halves.len() + starts.len());
        let list_offsets = || {
            offsets.extend((0..level.faces.len()).map(|face| level.faces.range(face).start as u32));
            offsets.extend((0..=halves.len()).map(|edge| (first_quad + 4 * edge) as u32));
            offsets.extend(
                starts
                    .windows(2)
                    .filter(|run| run[0] < run[1])
                    .map(|run| first_fan as u32 + run[1]),
            );
        };
        rayon::join(list_offsets, || {
            fill(&mut corners[..first_quad], |h| h as u32);
            fill(corners[first_quad..first_fan].as_chunks_mut().0, |edge| {
                let h = halves[edge] as usize;
                let [c, d] = match level.twin(h) {
                    Some(twin) => [level.next(twin), twin],
                    None => [self.border_vertex(h), self.border_vertex(h) + 1],
                };
                [level.next(h), h, c, d].map(|v| v as u32)
            });
            fill_runs(
                &mut corners[first_fan..],
                level.vertices(),
                |v| starts[v] as usize,
                |v, out| {
                    out.iter_mut().zip(level.around(v)).for_each(|(slot, h)| *slot = h as u32);
                    if let (Some(first), [.., last, arriving, leaving]) =
                        (level.border_from(v), out)
                    {
                        *arriving = self.border_vertex(level.previous(*last as usize)) as u32 + 1;
                        *leaving = self.border_vertex(first) as u32;
                    }
                },
            );
        });
        Ok((Faces::polygons(offsets, corners)?, halves))
    }

    pub fn level(&self) -> Result<Level> {
        let (level, (faces, halves)) = (self.level, self.layout()?);
        let mut twins = vec![NONE; faces.corners().len()];
        let link =
            |twins: &mut [u32], a: usize, b: usize| (twins[a], twins[b]) = (b as u32, a as u32);
        let mut slot = level.half_edges();
        for h in halves.into_iter().map(|h| h as usize) {
            link(&mut twins, h, slot);
            if let Some(twin) = level.twin(h) {
                link(&mut twins, twin, slot + 2);
            }
            slot += 4;
        }
        // `twins[h]` is now the side of the edge's quad that lies along `h`. The side after it is at
        // the origin of `h`, and the side before it at the target.
        let first_quad = level.half_edges();
        let beside = |twins: &[u32], h: usize, steps: usize| {
            let side = twins[h] as usize - first_quad;
            first_quad + (side & !3 | (side + steps) & 3)
        };
        for v in 0..level.vertices() {
            let (sides, border) = (self.sides_at(v), level.border_from(v));
            if sides > 0 {
                for (h, side) in level.around(v).zip(slot..) {
                    let across = beside(&twins, level.previous(h), 3);
                    link(&mut twins, side, across);
                }
                slot += sides;
                if let Some(first) = border {
                    let across = beside(&twins, first, 1);
                    link(&mut twins, slot - 1, across);
                }
            } else if let (None, Some(h)) = (border, level.around(v).next()) {
                let (a, b) = (beside(&twins, h, 1), beside(&twins, level.previous(h), 3));
                link(&mut twins, a, b);
            }
        }
        Ok(Level::new(faces, twins, level.half_edges() + 2 * self.border.len()))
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
        let start =
            |face| if face < faces.len() { faces.range(face).start } else { level.half_edges() };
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
        let start =
            |face| if face < faces.len() { faces.range(face).start } else { faces.corners().len() };
        fill_runs(&mut new, faces.len(), start, |face, out| {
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
