//! Closing a shell's planar borders.

use std::collections::HashMap;

use batten_curves::NurbsCurve;

use super::planar::Plane;
use crate::{EdgeUse, FaceOutline, Shell, ShellBuilder, SurfaceError};

/// The share of the resolution by which a border may leave its plane, besides its own gaps.
const FLATNESS: f64 = 0.5;
/// Borders of more edges than this are not searched for a fold, which takes cubic time.
const MOST_FOLDED_EDGES: usize = 256;

/// Free edges end to end.
#[derive(Clone, Default)]
struct Border {
    uses: Vec<EdgeUse>,
    /// For each use, the vertex that it leaves, and its curve from there.
    starts: Vec<usize>,
    curves: Vec<NurbsCurve<3>>,
}

impl Shell {
    /// The shell with flat faces over its planar borders.
    ///
    /// A border inside another in the same plane is a hole in that one's cap, as on a pipe. A
    /// border that folds once, as on a wedge of a ball, gets a cap on each side of the fold. Other
    /// borders stay open, and it is an error if all do. A closed shell comes back as it is.
    pub fn capped(&self) -> Result<Self, SurfaceError> {
        let borders = self.borders();
        if borders.is_empty() {
            return Ok(self.clone());
        }
        let (count, mut builder) = (borders.len(), ShellBuilder::from(self.clone()));
        let mut caps: Vec<(Plane, Vec<Vec<EdgeUse>>)> = Vec::new();
        for border in borders {
            let gap =
                border.starts.iter().map(|&vertex| self.vertex_gaps()[vertex]).fold(0.0, f64::max);
            let slack = FLATNESS * self.resolution() + gap;
            for (plane, part) in border.flat_parts(slack, &mut builder) {
                match caps.iter_mut().find(|(known, _)| known.distance(&part.curves) <= slack) {
                    Some((_, loops)) => loops.push(part.uses),
                    None => caps.push((plane, vec![part.uses])),
                }
            }
        }
        // A cap on a flat sheet would only cover it again.
        let points = || self.faces.iter().flat_map(|face| face.surface().points());
        caps.retain(|(plane, _)| plane.distance_of(points()) > self.resolution());
        if caps.is_empty() {
            return Err(SurfaceError::NoPlanarBorder { borders: count });
        }
        for (plane, loops) in caps {
            builder.face(
                loops.into_iter().fold(FaceOutline::on(plane.analytic()), FaceOutline::with_loop),
            );
        }
        builder.build()
    }

    /// The closed chains of edges that have one face.
    fn borders(&self) -> Vec<Border> {
        let mut free: Vec<bool> = self.edge_uses().iter().map(|uses| uses.len() == 1).collect();
        let mut at_vertex = vec![Vec::new(); self.vertices.len()];
        for (index, edge) in self.edges.iter().enumerate().filter(|&(index, _)| free[index]) {
            edge.vertices.iter().for_each(|&vertex| at_vertex[vertex].push(index));
        }

        let mut borders = Vec::new();
        for seed in 0..self.vertices.len() {
            let (mut walk, mut vertex, mut place_in_walk) =
                (Border::default(), seed, HashMap::new());
            while let Some(&index) = at_vertex[vertex].iter().find(|&&index| free[index]) {
                free[index] = false;
                let edge = &self.edges[index];
                let forward = edge.vertices[0] == vertex;
                place_in_walk.insert(vertex, walk.uses.len());
                walk.push(index, forward, vertex, &edge.curve);
                vertex = edge.vertices[usize::from(forward)];
                if let Some(&start) = place_in_walk.get(&vertex) {
                    let border = walk.split_off(start);
                    border.starts.iter().for_each(|vertex| _ = place_in_walk.remove(vertex));
                    borders.push(border);
                }
            }
        }
        borders
    }
}

impl Border {
    fn push(&mut self, edge: usize, forward: bool, start: usize, curve: &NurbsCurve<3>) {
        self.uses.push(EdgeUse::new(edge, forward));
        self.starts.push(start);
        self.curves.push(if forward { curve.clone() } else { curve.reversed() });
    }

    fn split_off(&mut self, at: usize) -> Self {
        let (uses, starts) = (self.uses.split_off(at), self.starts.split_off(at));
        Self { uses, starts, curves: self.curves.split_off(at) }
    }

    /// The border in its plane; or its two halves in theirs, each closed by an edge along the fold;
    /// or nothing.
    fn flat_parts(mut self, slack: f64, builder: &mut ShellBuilder) -> Vec<(Plane, Self)> {
        let plane_of = |chain: &[NurbsCurve<3>]| {
            Plane::spanning(chain).filter(|it| it.distance(chain) <= slack)
        };
        if let Some(plane) = plane_of(&self.curves) {
            return vec![(plane, self)];
        }
        let count = if self.curves.len() <= MOST_FOLDED_EDGES { self.curves.len() } else { 0 };
        let half = |from: usize, to: usize| {
            let mut chain: Vec<_> = (from..to).map(|k| self.curves[k % count].clone()).collect();
            let fold = NurbsCurve::line(chain[chain.len() - 1].end(), chain[0].start()).ok()?;
            chain.push(fold.clone());
            Some((plane_of(&chain)?, fold))
        };
        let mut folds = (0..count).flat_map(|from| (from + 1..count).map(move |to| (from, to)));
        let found =
            folds.find_map(|(from, to)| Some((from, to, half(from, to)?, half(to, from + count)?)));
        let Some((from, to, (first_plane, fold), (second_plane, _))) = found else {
            return Vec::new();
        };

        let ends = [self.starts[to], self.starts[from]];
        let edge = builder.edge(fold.clone(), ends);
        self.uses.rotate_left(from);
        self.starts.rotate_left(from);
        self.curves.rotate_left(from);
        let mut second = self.split_off(to - from);
        self.push(edge, true, ends[0], &fold);
        second.push(edge, false, ends[1], &fold);
        vec![(first_plane, self), (second_plane, second)]
    }
}
