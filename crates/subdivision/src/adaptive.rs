//! The limit surface of quads at any parameters, by subdividing around irregular vertices only.
//!
//! A quad whose corners are all regular is one B-spline patch. Any other is split, with just enough
//! of its neighbours, and the point is sought in the child that holds it. This is the isolation of
//! Nießner, Loop, Meyer and DeRose, "Feature-adaptive GPU rendering of Catmull–Clark subdivision
//! surfaces" (2012), done on demand.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use batten_mesh::{FaceId, Faces, HalfEdgeMesh, VertexId};
use nalgebra::Vector3;

use crate::Weights;
use crate::error::Result;
use crate::level::{Level, NONE};
use crate::limit::{limit_normals, limit_values};
use crate::quads::{opposite, side};
use crate::schemes::approximating::catmull_clark;
use crate::schemes::doo_sabin_weights::shrink;
use crate::sites::{Site, blend, quadrants};
use crate::split::Split;
use crate::star::Star;
use crate::{Scheme, Subdivision};

type Vector = Vector3<f64>;

/// Halvings after which a face is flat to rounding, since its bend falls fourfold with each.
pub(crate) const MAX_DEPTH: u32 = 28;

/// The B-spline that regular quads tend to, and so where the control points sit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Basis {
    /// Doo–Sabin, seen from its dual: a point for each quad.
    Quadratic,
    /// Catmull–Clark: a point for each vertex.
    Cubic,
}

impl Basis {
    pub fn degree(self) -> usize {
        match self {
            Self::Quadratic => 2,
            Self::Cubic => 3,
        }
    }

    /// The uniform B-splines and their derivatives.
    fn at(self, t: f64) -> [[f64; 4]; 2] {
        let s = 1.0 - t;
        let inner = |t: f64| 2.0 / 3.0 - t * t * (1.0 - t / 2.0);
        let slope = |t: f64| t * (1.5 * t - 2.0);
        match self {
            Self::Quadratic => [[s * s / 2.0, 0.5 + s * t, t * t / 2.0, 0.0], [-s, s - t, t, 0.0]],
            Self::Cubic => [
                [s.powi(3) / 6.0, inner(t), inner(s), t.powi(3) / 6.0],
                [-s * s / 2.0, slope(t), -slope(s), t * t / 2.0],
            ],
        }
    }
}

/// Quads with their control points.
#[derive(Clone, Debug)]
pub(crate) struct ControlMesh {
    pub basis: Basis,
    pub level: Level,
    /// Measured from `origin`, so that tiny faces keep the digits of their normals.
    points: Vec<Vector>,
    origin: Vector,
    /// For each quad, a corner's vertex that keeps it from being one polynomial.
    irregular: Vec<Option<VertexId>>,
}

impl ControlMesh {
    /// One step on any polygons. The child at half-edge `h` is quad `h`.
    pub fn split(basis: Basis, level: &Level, points: &[Vector], origin: Vector) -> Result<Self> {
        let points = match basis {
            Basis::Cubic => catmull_clark(level, points),
            Basis::Quadratic => dual_doo_sabin(level, points),
        };
        Ok(Self::new(basis, Split::Quads.level(level)?, points, origin))
    }

    pub fn new(basis: Basis, level: Level, points: Vec<Vector>, origin: Vector) -> Self {
        let mut irregular = vec![None; level.faces().len()];
        for vertex in level.vertices() {
            if level.is_plain(vertex) && level.outgoing(vertex).count() == 4 {
                continue;
            }
            let star = Star::of(&level, vertex);
            let sectors =
                star.sectors().filter(|s| star.semi_sharp_levels > 0 || !star.is_regular(s));
            sectors.flatten().for_each(|&h| irregular[level.face(h)] = Some(vertex));
        }
        Self { basis, level, points, origin, irregular }
    }

    pub fn refined(&self) -> Result<Self> {
        Self::split(self.basis, &self.level, &self.points, self.origin)
    }

    /// One step on the quads around `vertex` and on those that touch them.
    fn isolate(&self, vertex: VertexId) -> Result<Isolation> {
        let level = &self.level;
        let quads_at = |v| level.outgoing(v).map(|h| level.face(h));
        let sides_of = |quad| level.sides(quad);
        let near = sorted(quads_at(vertex).flat_map(sides_of).map(|h| level.origin(h)));
        let quads = sorted(near.into_iter().flat_map(quads_at));
        let sides: Vec<_> = quads.iter().copied().flat_map(sides_of).collect();
        let twins = sides.iter().map(|&h| sides.binary_search(&level.twin(h)?).ok());
        let twins = twins.map(|twin| twin.map_or(NONE, |t| t as u32)).collect();
        let part = HalfEdgeMesh::glued(Faces::uniform(4, vec![0; sides.len()])?, twins);
        let (part, sources) = level.excerpt(part, |h| sides[h]);
        let mut points: Vec<_> = match self.basis {
            Basis::Cubic => sources.iter().map(|&h| self.points[level.origin(h)]).collect(),
            Basis::Quadratic => quads.iter().map(|&quad| self.points[quad]).collect(),
        };
        let shift = points[0];
        points.iter_mut().for_each(|point| *point -= shift);
        let mesh = Self::split(self.basis, &part, &points, self.origin + shift)?;
        Ok(Isolation { mesh, parents: quads, closer: Vec::new() })
    }

    /// Samples a quad that is regular, or too small for that to matter.
    fn sample(&self, quad: FaceId, sites @ [us, vs]: [&[Site]; 2], out: &mut [Vector]) {
        if self.irregular[quad].is_none() {
            return blend(
                (&self.grid(quad), 4, self.origin),
                |t| (0, self.basis.at(t)[0]),
                sites,
                out,
            );
        }
        for (u, v) in vs.iter().flat_map(|v| us.iter().map(move |u| (u, v))) {
            out[u.offset + v.offset] = PatchPoint { mesh: self, quad, u: u.at, v: v.at }.position();
        }
    }

    /// The limit at a quad's first corner, if nothing there is sharp.
    fn plain_limit(&self, quad: FaceId) -> Option<Vector> {
        let level = &self.level;
        let vertex = Some(level.origin(side(quad, 0))).filter(|&vertex| level.is_plain(vertex))?;
        let (fan, valence) = (level.outgoing(vertex), level.outgoing(vertex).count() as f64);
        let local = match self.basis {
            Basis::Quadratic => fan.map(|h| self.points[level.face(h)]).sum::<Vector>() / valence,
            Basis::Cubic => {
                let ring = fan
                    .map(|h| self.points[level.target(h)] * 4.0 + level.diagonal(h, &self.points));
                (self.points[vertex] * valence + ring.sum::<Vector>() / valence) / (valence + 5.0)
            }
        };
        Some(self.origin + local)
    }

    /// The B-spline points of a regular quad, in rows of four.
    fn grid(&self, quad: FaceId) -> [Vector; 16] {
        let (level, mut grid) = (&self.level, [Vector::zeros(); 16]);
        let across = |h| level.twin(h).filter(|_| !level.is_infinitely_sharp(h));
        if self.basis == Basis::Quadratic {
            /// For each side, the places of the quad across it and of the one across its origin.
            const PLACES: [[usize; 2]; 4] = [[1, 0], [6, 2], [9, 10], [4, 8]];
            grid[5] = self.points[quad];
            for (h, places) in level.sides(quad).zip(PLACES) {
                let diagonal = across(h).and_then(|t| across(level.next(t)));
                for (place, h) in places.into_iter().zip([across(h), diagonal]) {
                    grid[place] = h.map_or(grid[5], |h| self.points[level.face(h)]);
                }
            }
            return grid;
        }
        /// For each side, the places of its origin, and of that vertex's neighbours across the
        /// side, across the side before, and across both.
        const PLACES: [[usize; 4]; 4] =
            [[5, 1, 4, 0], [6, 7, 2, 3], [10, 14, 11, 15], [9, 8, 13, 12]];
        for (h, places) in level.sides(quad).zip(PLACES) {
            let vertices = [
                Some(h),
                across(h).map(opposite),
                across(level.previous(h)).map(|t| level.previous(t)),
                across(h).and_then(|t| across(level.next(t))).map(|t| level.previous(t)),
            ];
            for (place, h) in places.into_iter().zip(vertices) {
                grid[place] = h.map_or(Vector::zeros(), |h| self.points[level.origin(h)]);
            }
        }
        // Beyond a sharp side the B-spline goes straight on.
        for sharp in (0..4).filter(|&k| level.is_infinitely_sharp(side(quad, k))) {
            for i in 0..4 {
                let place = |row: usize| {
                    [4 * row + i, 4 * i + 3 - row, 12 - 4 * row + i, 4 * i + row][sharp]
                };
                grid[place(0)] = grid[place(1)] * 2.0 - grid[place(2)];
            }
        }
        grid
    }
}

/// Doo–Sabin's step, in which the points of the quads around a vertex are the corners of a face.
fn dual_doo_sabin(level: &Level, points: &[Vector]) -> Vec<Vector> {
    let mut new = vec![Vector::zeros(); level.half_edges().len()];
    let (mut fan, mut shrunk) = (Vec::new(), Vec::new());
    for vertex in level.vertices() {
        fan.clear();
        fan.extend(level.outgoing(vertex));
        shrunk.resize(fan.len(), Vector::zeros());
        shrink(Weights::Classic, |k| points[level.face(fan[k])], &mut shrunk);
        fan.iter().zip(&shrunk).for_each(|(&h, &point)| new[h] = point);
    }
    new
}

fn sorted<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut items: Vec<_> = items.collect();
    items.sort_unstable();
    items.dedup();
    items
}

/// The next level near one vertex. It is right for the children of the quads at that vertex.
struct Isolation {
    mesh: ControlMesh,
    /// The quads that were split, rising.
    parents: Vec<FaceId>,
    /// The isolations made so far of its own vertices.
    closer: Vec<(VertexId, Isolation)>,
}

impl Isolation {
    fn child(&self, parent: FaceId, corner: usize) -> FaceId {
        FaceId::new(4 * self.parents.partition_point(|&other| other < parent) + corner)
    }

    fn closer(&mut self, vertex: VertexId) -> Result<&mut Self> {
        let known = self.closer.iter().position(|closer| closer.0 == vertex);
        if known.is_none() {
            self.closer.push((vertex, self.mesh.isolate(vertex)?));
        }
        let index = known.unwrap_or(self.closer.len() - 1);
        Ok(&mut self.closer[index].1)
    }

    fn sample(
        &mut self,
        parent: FaceId,
        sites: [&[Site]; 2],
        depth: u32,
        out: &mut [Vector],
    ) -> Result<()> {
        for (corner, [us, vs]) in quadrants(sites) {
            let quad = self.child(parent, corner);
            match (self.mesh.irregular[quad].filter(|_| depth < MAX_DEPTH), &us[..], &vs[..]) {
                (None, ..) => self.mesh.sample(quad, [&us, &vs], out),
                (_, [u @ Site { at: 0.0, .. }], [v @ Site { at: 0.0, .. }])
                    if let Some(limit) = self.mesh.plain_limit(quad) =>
                {
                    out[u.offset + v.offset] = limit;
                }
                (Some(vertex), ..) => {
                    self.closer(vertex)?.sample(quad, [&us, &vs], depth + 1, out)?
                }
            }
        }
        Ok(())
    }
}

/// Finds points of the limit surface, and keeps the subdivisions that took for the points that follow.
pub(crate) struct Evaluator<'a> {
    root: &'a ControlMesh,
    isolations: HashMap<VertexId, Isolation>,
}

impl<'a> Evaluator<'a> {
    pub fn new(root: &'a ControlMesh) -> Self {
        Self { root, isolations: HashMap::new() }
    }

    fn isolation(&mut self, vertex: VertexId) -> Result<&mut Isolation> {
        Ok(match self.isolations.entry(vertex) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(slot) => slot.insert(self.root.isolate(vertex)?),
        })
    }

    /// Finds the points at a grid of sites in a quad, which is far quicker than one by one.
    pub fn sample(&mut self, quad: FaceId, sites: [&[Site]; 2], out: &mut [Vector]) -> Result<()> {
        match self.root.irregular[quad] {
            Some(vertex) => self.isolation(vertex)?.sample(quad, sites, 1, out)?,
            None => self.root.sample(quad, sites, out),
        }
        Ok(())
    }

    /// The same place in a quad that is regular, or too small for that to matter.
    pub fn locate(&mut self, mut quad: FaceId, mut u: f64, mut v: f64) -> Result<PatchPoint<'_>> {
        let Some(vertex) = self.root.irregular[quad] else {
            return Ok(PatchPoint { mesh: self.root, quad, u, v });
        };
        let mut view = self.isolation(vertex)?;
        for depth in 1.. {
            let corner;
            (corner, u, v) = quadrant(u, v);
            quad = view.child(quad, corner);
            let Some(vertex) = view.mesh.irregular[quad].filter(|_| depth < MAX_DEPTH) else {
                break;
            };
            view = view.closer(vertex)?;
        }
        Ok(PatchPoint { mesh: &view.mesh, quad, u, v })
    }
}

/// What an [`Evaluator`] finds.
pub(crate) struct PatchPoint<'a> {
    mesh: &'a ControlMesh,
    quad: FaceId,
    u: f64,
    v: f64,
}

impl PatchPoint<'_> {
    pub fn position(&self) -> Vector {
        let Self { mesh, quad, u, v } = *self;
        let local = match mesh.basis {
            basis if self.is_regular() => weigh(&mesh.grid(quad), basis.at(u)[0], basis.at(v)[0]),
            Basis::Quadratic => mesh.points[quad],
            Basis::Cubic => {
                let limit = limit_values(&mesh.level, &cubic(), &mesh.points);
                self.blend(&limit, mesh.level.polygons().corners())
            }
        };
        mesh.origin + local
    }

    /// The unit normal of a cubic patch. Where there is none, that of a point close by.
    pub fn normal(&self) -> Vector {
        /// A step toward the middle that leaves a collapsed side and keeps half the digits.
        const NUDGE: f64 = 1e-8;
        let Self { mesh, quad, u, v } = *self;
        if !self.is_regular() {
            let normals = limit_normals(&mesh.level, &cubic(), &mesh.points);
            let sum = self.blend(normals.values(), normals.corner_indices(mesh.level.polygons()));
            return sum.try_normalize(0.0).unwrap_or(Vector::z());
        }
        let grid = mesh.grid(quad);
        let normal = |nudge: f64| {
            let [[along, d_along], [up, d_up]] =
                [u, v].map(|t| mesh.basis.at(t + (0.5 - t) * nudge));
            weigh(&grid, d_along, up).cross(&weigh(&grid, along, d_up)).try_normalize(0.0)
        };
        normal(0.0).or_else(|| normal(NUDGE)).unwrap_or(Vector::z())
    }

    fn is_regular(&self) -> bool {
        self.mesh.irregular[self.quad].is_none()
    }

    /// Bilinear interpolation between the values at the quad's corners.
    fn blend(&self, values: &[Vector], indices: &[u32]) -> Vector {
        let Self { quad, u, v, .. } = *self;
        let weights = [(1.0 - u) * (1.0 - v), u * (1.0 - v), u * v, (1.0 - u) * v];
        indices[side(quad, 0).index()..]
            .iter()
            .zip(weights)
            .map(|(&i, w)| values[i as usize] * w)
            .sum()
    }
}

fn cubic() -> Subdivision {
    Subdivision::new(Scheme::CatmullClark, 0)
}

fn weigh(grid: &[Vector; 16], along: [f64; 4], up: [f64; 4]) -> Vector {
    (0..16).map(|i| grid[i] * (along[i % 4] * up[i / 4])).sum()
}

/// The corner of a quad nearest to (u, v), and the parameters in that corner's child.
pub(crate) fn quadrant(u: f64, v: f64) -> (usize, f64, f64) {
    match (u < 0.5, v < 0.5) {
        (true, true) => (0, 2.0 * u, 2.0 * v),
        (false, true) => (1, 2.0 * v, 2.0 - 2.0 * u),
        (false, false) => (2, 2.0 - 2.0 * u, 2.0 - 2.0 * v),
        (true, false) => (3, 2.0 - 2.0 * v, 2.0 * u),
    }
}
