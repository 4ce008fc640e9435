//! The pieces of a shell, and which are cavities in which.

use std::collections::HashMap;

use batten_curves::{Bounds, BoxTree};
use nalgebra::{Point3, Vector3};
use rayon::prelude::*;

use super::{BATCH, Coedge, Draft, Shell, uses_in};
use crate::{Direction, SurfaceError};

/// Steps in each span between the points that stand for a piece.
const SAMPLES: usize = 4;
/// How many of those points, spread over a piece, must be in another, besides the outermost.
const PROBES: usize = 24;

/// A solid with its cavities, or a connected sheet. See [`Shell::bodies`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Body {
    outer: Vec<usize>,
    cavities: Vec<Vec<usize>>,
    closed: bool,
}

impl Body {
    /// The faces of the outer skin, rising.
    pub fn outer(&self) -> &[usize] {
        &self.outer
    }

    /// The faces of each cavity, rising.
    pub fn cavities(&self) -> &[Vec<usize>] {
        &self.cavities
    }

    /// Whether it is a solid.
    pub fn is_closed(&self) -> bool {
        self.closed
    }
}

/// Faces that can be reached from each other over edges that have just two faces.
#[derive(Debug)]
pub(super) struct Piece {
    pub faces: Vec<usize>,
    pub closed: bool,
    /// Whether it is closed and faces its own inside.
    pub inward: bool,
    pub bounds: Bounds<3>,
}

#[derive(Debug)]
pub(super) struct Pieces {
    pub all: Vec<Piece>,
    pub of_face: Vec<usize>,
}

impl Pieces {
    pub fn new(shell: &Shell, groups: Vec<Vec<usize>>) -> Self {
        let mut of_face = vec![0; shell.faces.len()];
        let mut balance = vec![[0_usize; 2]; shell.edges.len()];
        let mut all = Vec::new();
        for faces in groups {
            faces.iter().for_each(|&face| of_face[face] = all.len());
            let uses = faces.iter().flat_map(|&face| {
                let reversed = shell.faces[face].reversed;
                let coedges = shell.boundaries[face].iter();
                coedges.filter_map(move |c| Some((c.edge?, c.follows_edge() == reversed)))
            });
            uses.clone().for_each(|(edge, _)| balance[edge] = [0, 0]);
            uses.clone().for_each(|(edge, way)| balance[edge][usize::from(way)] += 1);
            let closed = uses.into_iter().all(|(edge, _)| balance[edge] == [1, 1]);
            let bounds: Bounds<3> = faces.iter().map(|&k| shell.faces[k].surface.bounds).collect();
            let inward = closed && {
                let cones = faces.par_iter().with_min_len(BATCH / 16);
                let cones =
                    cones.map(|&face| shell.faces[face].rough_cone_volume(&bounds.centre()));
                cones.collect::<Vec<_>>().iter().sum::<f64>() < 0.0
            };
            all.push(Piece { faces, closed, inward, bounds });
        }
        Self { all, of_face }
    }
}

impl Shell {
    /// The solids and sheets that the shell consists of, in the order of their first faces.
    ///
    /// A closed piece that lies inside a solid is one of its cavities, and one inside a cavity is
    /// a solid again. Pieces that cross each other are solids of their own. Every operation and
    /// every output goes by this rule. It is judged at a few dozen points of the inner piece, its
    /// outermost among them.
    pub fn bodies(&self) -> Vec<Body> {
        let pieces = self.pieces();
        let body = |piece: &Piece| {
            Some(Body { outer: piece.faces.clone(), cavities: Vec::new(), closed: piece.closed })
        };
        let mut bodies: Vec<_> = pieces.all.iter().map(body).collect();
        for (cavity, holders) in self.holders(pieces, |piece| piece.inward).iter().enumerate() {
            let solids = holders.iter().filter(|&&holder| !pieces.all[holder].inward);
            let size = |&holder: &usize| pieces.all[holder].bounds.diagonal();
            if let Some(&solid) = solids.min_by(|a, b| size(a).total_cmp(&size(b)))
                && let Ok([Some(solid), cavity]) = bodies.get_disjoint_mut([solid, cavity])
            {
                solid.cavities.extend(cavity.take().map(|cavity| cavity.outer));
            }
        }
        bodies.into_iter().flatten().collect()
    }

    /// The shell of some of the faces, in the order given, with the edges that they share.
    ///
    /// # Panics
    /// If there is no such face.
    pub fn subset(&self, faces: &[usize]) -> Result<Self, SurfaceError> {
        let mut draft = Draft { resolution: self.resolution, ..Draft::default() };
        let (mut edges, mut vertices) = (HashMap::new(), HashMap::new());
        for &face in faces {
            draft.face(self.faces[face].clone(), self.boundaries[face].clone());
            for coedge in &self.boundaries[face] {
                for vertex in coedge.vertices {
                    vertices.entry(vertex).or_insert_with(|| draft.vertex(self.vertices[vertex]));
                }
                if let Some(edge) = coedge.edge.filter(|edge| !edges.contains_key(edge)) {
                    edges.insert(edge, draft.edges.len());
                    draft.edges.push(self.edges[edge].clone());
                }
            }
        }
        draft.renumber(|edge| edges[&edge], |vertex| vertices[&vertex]);
        draft.finish()
    }

    pub(super) fn pieces(&self) -> &Pieces {
        self.derived.pieces.get_or_init(|| Pieces::new(self, self.connected_faces(|_| ())))
    }

    /// The faces of each piece, rising. `step` is told of each face as it is first reached: the
    /// use of the edge that the search came from, and the new face's.
    pub(super) fn connected_faces(
        &self,
        mut step: impl FnMut([(usize, &Coedge); 2]),
    ) -> Vec<Vec<usize>> {
        let mut uses = vec![(0_usize, [None; 2]); self.edges.len()];
        for (edge, face, coedge) in uses_in(&self.boundaries) {
            let (count, first_two) = &mut uses[edge];
            first_two[(*count).min(1)] = Some((face, coedge));
            *count += 1;
        }
        let (mut groups, mut seen) = (Vec::new(), vec![false; self.faces.len()]);
        for seed in 0..self.faces.len() {
            if std::mem::replace(&mut seen[seed], true) {
                continue;
            }
            let (mut group, mut next) = (vec![seed], 0);
            while let Some(&face) = group.get(next) {
                next += 1;
                for edge in self.boundaries[face].iter().filter_map(|coedge| coedge.edge) {
                    let (2, [Some(a), Some(b)]) = uses[edge] else { continue };
                    let [here, there] = if a.0 == face { [a, b] } else { [b, a] };
                    if !std::mem::replace(&mut seen[there.0], true) {
                        step([here, there]);
                        group.push(there.0);
                    }
                }
            }
            group.sort_unstable();
            groups.push(group);
        }
        groups
    }

    /// For each closed piece that is `wanted`, the closed pieces that it lies in.
    pub(super) fn holders(&self, pieces: &Pieces, wanted: fn(&Piece) -> bool) -> Vec<Vec<usize>> {
        let closed: Vec<usize> = (0..pieces.all.len()).filter(|&k| pieces.all[k].closed).collect();
        if closed.len() < 2 {
            return vec![Vec::new(); pieces.all.len()];
        }
        let tree = BoxTree::new(closed.iter().map(|&k| pieces.all[k].bounds));
        let holders_of = |(inner, piece): (usize, &Piece)| {
            let coedges = piece.faces.iter().flat_map(|&face| &self.boundaries[face]);
            let corners = Bounds::of(coedges.map(|coedge| &self.vertices[coedge.vertices[0]]));
            let around = |bounds: &Bounds<3>| {
                corners.corners().iter().all(|end| bounds.distance(end) <= self.resolution)
            };
            let probes = std::cell::LazyCell::new(|| self.probes(piece));
            let holds = |&outer: &usize| {
                let mut any_inside = false;
                probes.iter().all(|&probe| {
                    let inside = self.is_within_piece(pieces, outer, probe, self.resolution);
                    any_inside |= inside == Some(true);
                    inside != Some(false)
                }) && any_inside
            };
            let others = tree.search(around).map(|k| closed[k]).filter(|&outer| outer != inner);
            others.filter(|_| piece.closed && wanted(piece)).filter(holds).collect()
        };
        pieces.all.par_iter().enumerate().map(holders_of).collect()
    }

    /// Points of a piece: first its outermost in 26 directions, then some spread over it.
    fn probes(&self, piece: &Piece) -> Vec<Point3<f64>> {
        let mut points = Vec::new();
        for &index in &piece.faces {
            for edge in self.boundaries[index].iter().filter_map(|coedge| coedge.edge) {
                let curve = &self.edges[edge].curve;
                points.extend(curve.knots().steps(SAMPLES).into_iter().map(|t| curve.point(t)));
            }
            let face = &self.faces[index];
            let [us, vs] = Direction::BOTH.map(|way| face.surface.knots(way).steps(SAMPLES));
            let grid = vs.iter().flat_map(|&v| us.iter().map(move |&u| (u, v)));
            let kept = grid.filter(|&(u, v)| face.contains(u, v));
            points.extend(kept.map(|(u, v)| face.surface.point(u, v)));
        }
        let outermost = (0..27).filter(|&k| k != 13).filter_map(|k| {
            let way = Vector3::from([k % 3, k / 3 % 3, k / 9].map(|step| f64::from(step) - 1.0));
            points.iter().max_by(|a, b| (*a - *b).dot(&way).total_cmp(&0.0))
        });
        let mut probes = Vec::new();
        for point in outermost.chain(points.iter().step_by(points.len() / PROBES + 1)) {
            probes.extend((!probes.contains(point)).then_some(*point));
        }
        probes
    }
}
