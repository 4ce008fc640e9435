//! Where a level's vertices end up, and the normals there.
//!
//! The masks are left eigenvectors of a vertex's subdivision matrix: see Halstead, Kass and DeRose,
//! "Efficient, fair interpolation using Catmull–Clark surfaces" (1993).

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use batten_mesh::{Attribute, HalfEdgeId, VertexId};
use nalgebra::Vector3;
use rayon::prelude::*;

use crate::fill::tabulate;
use crate::level::{Level, Value};
use crate::schemes::approximating::{Rule, loop_ring_weight};
use crate::schemes::doo_sabin_weights::{first_harmonic, shrunk_corners};
use crate::{Scheme, Subdivision};

type Vector = Vector3<f64>;

/// Tangents at a smaller angle than this span no plane that rounding has not spoilt.
const MIN_SINE: f64 = 1e-9;

/// The limit at each vertex. As in OpenSubdiv, sharpness that has not yet decayed counts as infinite.
pub(crate) fn limit_values<const N: usize>(
    level: &Level,
    options: &Subdivision,
    values: &[Value<N>],
) -> Vec<Value<N>> {
    if options.scheme == Scheme::DooSabin {
        // A face keeps its centroid at every step, so a vertex tends to that of its own face.
        let corners = shrunk_corners(level, options.weights, values);
        return tabulate(level.vertices().len(), |v| match Rule::of(level, v) {
            Rule::Corner => values[v],
            Rule::Crease([a, b]) => values[v] * 0.75 + (values[a] + values[b]) * 0.125,
            Rule::Smooth => {
                level.outgoing(v).map(&corners).sum::<Value<N>>() / level.outgoing(v).count() as f64
            }
        });
    }
    tabulate(level.vertices().len(), |v| match Rule::of(level, v) {
        Rule::Corner => values[v],
        Rule::Crease([a, b]) => (values[v] * 4.0 + values[a] + values[b]) / 6.0,
        Rule::Smooth => {
            let valence = level.outgoing(v).count();
            let n = valence as f64;
            let spokes = level.outgoing(v).map(|h| values[level.target(h)]).sum::<Value<N>>();
            if options.scheme == Scheme::Loop {
                let weight = loop_ring_weight(valence);
                return values[v].lerp(&(spokes / n), weight / (weight + 0.375));
            }
            if valence == 2 {
                // OpenSubdiv leaves such a vertex where it is, and results are meant to agree.
                return values[v];
            }
            let diagonals = level.outgoing(v).map(|h| level.diagonal(h, values)).sum::<Value<N>>();
            (values[v] * (n * n) + spokes * 4.0 + diagonals) / (n * (n + 5.0))
        }
    })
}

/// The limit normal at each vertex; for each corner if creases give a vertex several.
pub(crate) fn limit_normals(
    level: &Level,
    options: &Subdivision,
    points: &[Vector],
) -> Attribute<Vector> {
    let shrunk = (options.scheme == Scheme::DooSabin)
        .then(|| shrunk_corners(level, options.weights, points));
    let normal = |fan: &[HalfEdgeId]| {
        let ring = Ring { level, points, fan };
        let tangents = match (Rule::of(level, level.origin(fan[0])), &shrunk) {
            (Rule::Corner, _) => None,
            (Rule::Smooth, Some(shrunk)) => {
                let first = shrunk(fan[0]);
                Some(first_harmonic(fan.len(), fan.iter().map(|&h| shrunk(h) - first)))
            }
            (Rule::Crease(_), Some(shrunk)) => {
                let inward =
                    fan.iter().map(|&h| shrunk(h) - points[level.origin(h)]).sum::<Vector>()
                        / fan.len() as f64;
                let (first, last) = (ring.spoke(0), ring.spoke(fan.len()));
                Some([first - last, inward - (first + last) / 8.0])
            }
            (Rule::Smooth, None) => Some(ring.smooth_tangents(options.scheme)),
            (Rule::Crease(_), None) => Some(ring.crease_tangents(options.scheme)),
        };
        let exact = tangents.and_then(|[u, v]| {
            u.cross(&v).try_normalize(MIN_SINE * u.norm_squared().max(v.norm_squared()))
        });
        exact.unwrap_or_else(|| ring.mean_normal())
    };
    // The half-edges around a vertex, from a sharp edge if that matters, and their sectors.
    let gather = |fan: &mut Vec<HalfEdgeId>, v| {
        fan.clear();
        fan.extend(level.outgoing(v));
        let is_split = Rule::of(level, v) != Rule::Smooth;
        let start = fan.iter().position(|&h| is_split && level.sharpness(h) > 0.0);
        fan.rotate_left(start.unwrap_or(0));
        move |_: &HalfEdgeId, &h: &HalfEdgeId| !is_split || level.sharpness(h) == 0.0
    };
    let first_sectors = (0..level.vertices().len()).into_par_iter().map_init(Vec::new, |fan, v| {
        let together = gather(fan, VertexId::new(v));
        fan.chunk_by(together).next().map_or(Vector::z(), normal)
    });
    let mut normals: Vec<_> = first_sectors.collect();
    if level.edge_sharpness.is_empty() {
        return Attribute::per_vertex(normals);
    }
    let (mut indices, mut fan) = (level.polygons().corners().to_vec(), Vec::new());
    for v in level.vertices() {
        let together = gather(&mut fan, v);
        for sector in fan.chunk_by(together).skip(1) {
            sector.iter().for_each(|&h| indices[h] = normals.len() as u32);
            normals.push(normal(sector));
        }
    }
    Attribute::per_corner(normals, Arc::new(indices))
}

/// Consecutive faces around a vertex, seen from that vertex.
struct Ring<'a> {
    level: &'a Level,
    points: &'a [Vector],
    fan: &'a [HalfEdgeId],
}

impl Ring<'_> {
    fn centre(&self) -> Vector {
        self.points[self.level.origin(self.fan[0])]
    }

    /// Edge `i`, of which there is one more than there are faces.
    fn spoke(&self, i: usize) -> Vector {
        let end = self
            .fan
            .get(i)
            .map_or_else(|| self.level.behind(self.fan[i - 1]), |&h| self.level.target(h));
        self.points[end] - self.centre()
    }

    fn diagonal(&self, i: usize) -> Vector {
        self.level.diagonal(self.fan[i], self.points) - self.centre()
    }

    /// For where the surface has no tangent plane: the faces' normals, weighted by area.
    fn mean_normal(&self) -> Vector {
        let sum: Vector =
            (0..self.fan.len()).map(|i| self.spoke(i).cross(&self.spoke(i + 1))).sum();
        sum.try_normalize(0.0).unwrap_or(Vector::z())
    }

    fn smooth_tangents(&self, scheme: Scheme) -> [Vector; 2] {
        let n = self.fan.len();
        if scheme == Scheme::Loop {
            return first_harmonic(n, (0..n).map(|i| self.spoke(i)));
        }
        let weight = spoke_weight(TAU / n as f64);
        first_harmonic(
            n,
            (0..n).map(|i| {
                self.spoke(i) * weight + self.diagonal(i) + self.diagonal((i + n - 1) % n)
            }),
        )
    }

    /// Along the crease, and across it by the left eigenvector whose inner weights are half a sine wave.
    fn crease_tangents(&self, scheme: Scheme) -> [Vector; 2] {
        let faces = self.fan.len();
        let (first, last) = (self.spoke(0), self.spoke(faces));
        if faces == 1 {
            return [first, last];
        }
        let angle = PI / faces as f64;
        let sine = |i: usize| (angle * i as f64).sin();
        let (spoke, diagonal, eigenvalue, from_end) = if scheme == Scheme::Loop {
            (1.0, 0.0, 0.375 + angle.cos() / 4.0, 0.125)
        } else {
            let weight = spoke_weight(angle);
            (weight, 1.0, 0.25 + weight / 16.0, 0.25 + weight / 16.0)
        };
        let (mut across, mut total) = (Vector::zeros(), 0.0);
        for i in 0..faces {
            let (on_spoke, on_diagonal) = (spoke * sine(i), diagonal * (sine(i) + sine(i + 1)));
            across += self.spoke(i) * on_spoke + self.diagonal(i) * on_diagonal;
            total += on_spoke + on_diagonal;
        }
        let on_ends = (from_end * sine(1) - total / 8.0) / (eigenvalue - 0.25);
        [first - last, (across + (first + last) * on_ends) / total]
    }
}

/// The weight of edges against diagonals in Catmull–Clark's tangent masks.
fn spoke_weight(angle: f64) -> f64 {
    1.0 + angle.cos() + (angle / 2.0).cos() * (2.0 * (9.0 + angle.cos())).sqrt()
}
