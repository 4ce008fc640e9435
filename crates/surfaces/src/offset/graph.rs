//! The topology of an offset, and the edges and faces that it loses.

use batten_mesh::Progress;
use nalgebra::Point3;
use rayon::prelude::*;

use super::vertices::Vertex;
use super::{CREASE, Flank, Rail, Supports};
use crate::shell::DisjointSets;
use crate::{AnalyticSurface, SurfaceError};

/// Rounds of events. Each does all that it can, so more than a few mean that they undo each other.
const MOST_ROUNDS: usize = 24;
/// Steps along an edge in which its direction is judged.
const STEPS: usize = 8;

/// An edge of the offset.
pub(super) struct Wire<'a> {
    pub rail: Rail<'a>,
    pub ends: [usize; 2],
    /// The rail's parameters at those.
    pub range: [f64; 2],
    /// The shell's edge, if that has only one face.
    pub border: Option<usize>,
    pub is_gone: bool,
}

/// A wire, and whether it is walked forward, which has its first flank on the left.
pub(super) type Use = (usize, bool);

pub(super) struct Graph<'s, 'a> {
    pub supports: &'s Supports<'a>,
    pub progress: &'s Progress,
    pub heights: Vec<f64>,
    /// How closely curves and surfaces are fitted, and the widest gap that may be left.
    pub accuracy: f64,
    pub widest_gap: f64,
    pub vertices: Vec<Vertex>,
    pub wires: Vec<Wire<'a>>,
    /// Each face's loops as seen from outside, with no poles, and on an analytic face no seams.
    pub faces: Vec<Option<Vec<Vec<Use>>>>,
}

pub(super) fn refusal(problem: &'static str, point: Point3<f64>) -> SurfaceError {
    SurfaceError::NoOffset { problem, point }
}

impl<'s, 'a> Graph<'s, 'a> {
    /// The offset in which each face has moved outward by its height.
    pub fn new(
        supports: &'s Supports<'a>,
        heights: Vec<f64>,
        tolerance: f64,
        progress: &'s Progress,
    ) -> Result<Self, SurfaceError> {
        let shell = supports.shell;
        let mut wires = Vec::new();
        for (index, (edge, uses)) in shell.edges().iter().zip(shell.edge_uses()).enumerate() {
            if uses.len() > 2 {
                return Err(refusal("more than two faces meet", edge.curve().start()));
            }
            let rail = Rail::of_edge(supports, index, &uses, |face| heights[face]);
            let ([a, b], border) =
                (rail.flanks.map(|it| it.face), (uses.len() == 1).then_some(index));
            let is_gone = border.is_none() && a == b && supports.face(a).analytic().is_some();
            wires.push(Wire { range: rail.ends(), rail, ends: edge.vertices(), border, is_gone });
        }
        let faces = (0..heights.len()).map(|face| Some(loops(supports, face, &wires))).collect();
        let finest =
            heights.par_iter().enumerate().map(|(face, &height)| supports.finest_fit(face, height));
        let accuracy = tolerance.min(shell.resolution() / 2.0).max(finest.reduce(|| 0.0, f64::max));
        let (widest_gap, vertices) =
            (4.0 * (shell.tolerance() + accuracy) + tolerance, Vertex::all(supports));
        let mut graph =
            Self { supports, progress, heights, accuracy, widest_gap, vertices, wires, faces };
        graph.resolve().map(|()| graph)
    }

    fn resolve(&mut self) -> Result<(), SurfaceError> {
        let swallowed: Vec<bool> = (0..self.faces.len()).map(|it| self.is_swallowed(it)).collect();
        let is_bent = |wire: &Wire| {
            (0..2).any(|k| swallowed[wire.rail.flanks[k].face] && self.bends(wire, k))
        };
        let mut collapsing: Vec<usize> =
            self.live().filter(|&it| is_bent(&self.wires[it])).collect();
        let mut last = self.vertices[0].origin;
        for _ in 0..MOST_ROUNDS {
            self.progress.check()?;
            self.collapse(&collapsing);
            while (0..self.faces.len()).try_fold(false, |any, face| {
                self.squeeze(face, swallowed[face]).map(|did| any | did)
            })? {}
            if self.faces.iter().all(Option::is_none) {
                return Err(refusal("nothing is left", last));
            }
            let unmet = self.place_vertices();
            let live: Vec<usize> = self.live().collect();
            let is_short = |&wire: &usize| self.length(&self.wires[wire]) <= self.accuracy;
            collapsing = match unmet[..] {
                [] => live.into_par_iter().filter(is_short).collect(),
                _ => Vec::new(),
            };
            for &vertex in &unmet {
                last = self.vertices[vertex].origin;
                self.split(vertex)?;
            }
            match collapsing.first() {
                Some(&wire) => last = self.wires[wire].rail.guide.start(),
                None if unmet.is_empty() => return Ok(()),
                None => {}
            }
        }
        Err(refusal("its faces do not meet", last))
    }

    pub fn live(&self) -> impl Iterator<Item = usize> {
        (0..self.wires.len()).filter(|&wire| !self.wires[wire].is_gone)
    }

    /// The vertices in the order of the walk.
    pub fn ends(&self, (wire, forward): Use) -> [usize; 2] {
        let [start, end] = self.wires[wire].ends;
        if forward { [start, end] } else { [end, start] }
    }

    /// What is on the other side.
    pub fn opposite(&self, (wire, forward): Use) -> Flank<'a> {
        self.wires[wire].rail.flanks[usize::from(forward)]
    }

    /// Whether the face moves to its centre of curvature, or past it.
    fn is_swallowed(&self, face: usize) -> bool {
        use AnalyticSurface::{Cylinder, Sphere, Torus};
        let Some((
            Cylinder { radius, .. } | Sphere { radius, .. } | Torus { minor_radius: radius, .. },
            faces_out,
        )) = self.supports.face(face).analytic()
        else {
            return false;
        };
        radius + self.heights[face] * if faces_out { 1.0 } else { -1.0 } <= self.accuracy
    }

    /// Whether a wire goes round the centre that swallows the face of one of its flanks.
    fn bends(&self, wire: &Wire, flank: usize) -> bool {
        let analytic = self.supports.face(wire.rail.flanks[flank].face).analytic();
        let Some((surface, _)) = analytic else { return false };
        let bearing = |t: f64| match (surface, wire.rail.guide.point(t)) {
            (AnalyticSurface::Torus { .. }, point) => {
                surface.normal_near(&surface.point(0.0, surface.parameters(&point).1))
            }
            (_, point) => surface.normal_near(&point),
        };
        let first = bearing(wire.range[0]);
        wire.rail
            .guide
            .knots()
            .steps(STEPS)
            .into_iter()
            .any(|t| (bearing(t) - first).norm() > CREASE)
    }

    /// About how long a wire is, and negative if it runs backwards.
    fn length(&self, wire: &Wire) -> f64 {
        let [from, to] = wire.range;
        let frame = |k: usize| {
            self.supports.frame(&wire.rail, from + (to - from) * k as f64 / STEPS as f64)
        };
        let frames: Vec<_> = (0..=STEPS).map(frame).collect();
        frames
            .windows(2)
            .map(|it| (it[1].mitre - it[0].mitre).dot(&it[0].tangent.lerp(&it[1].tangent, 0.5)))
            .sum()
    }

    /// Makes a vertex of each of some wires.
    fn collapse(&mut self, wires: &[usize]) {
        let mut sets = DisjointSets::new(self.vertices.len());
        for &wire in wires {
            let wire = &mut self.wires[wire];
            wire.is_gone = true;
            sets.unite(wire.ends[0], wire.ends[1]);
        }
        let sets = sets.into_sets();
        self.wires.iter_mut().for_each(|wire| wire.ends = wire.ends.map(|end| sets[end]));
        for face in &mut self.faces {
            let Some(loops) = face.as_mut().filter(|loops| !loops.is_empty()) else { continue };
            loops.iter_mut().for_each(|walk| walk.retain(|step| !self.wires[step.0].is_gone));
            loops.retain(|walk| !walk.is_empty());
            face.take_if(|loops| loops.is_empty());
        }
    }

    /// The stretches of a face's loops that each have one neighbour.
    fn runs(&self, face: usize) -> Vec<Vec<Use>> {
        let is_same = |a: &Use, b: &Use| self.opposite(*a).face == self.opposite(*b).face;
        let mut runs = Vec::new();
        for mut walk in self.faces[face].clone().into_iter().flatten() {
            let start = (1..walk.len()).find(|&k| !is_same(&walk[k - 1], &walk[k]));
            walk.rotate_left(start.unwrap_or(0));
            runs.extend(walk.chunk_by(is_same).map(<[Use]>::to_vec));
        }
        runs
    }

    /// Removes a face if it has no width left, and returns whether it did.
    fn squeeze(&mut self, face: usize, is_swallowed: bool) -> Result<bool, SurfaceError> {
        if self.faces[face].is_none() {
            return Ok(false);
        }
        match &self.runs(face)[..] {
            [] if is_swallowed => {}
            [only] if is_swallowed => self.collapse(&Vec::from_iter(only.iter().map(|it| it.0))),
            [first, second] if is_swallowed || self.have_crossed(face, first, second) => {
                self.merge(face, first, second)?;
            }
            _ => return Ok(false),
        }
        self.faces[face] = None;
        Ok(true)
    }

    /// Whether the two sides of a face have changed places.
    fn have_crossed(&self, face: usize, first: &[Use], second: &[Use]) -> bool {
        if [first[0], second[0]].iter().any(|&step| self.opposite(step).face == face) {
            return false;
        }
        let (wire, forward) = first[first.len() / 2];
        let rail = &self.wires[wire].rail;
        let here = self.supports.frame(rail, rail.ends()[0].midpoint(rail.ends()[1]));
        let nearest = second.iter().filter_map(|&(wire, _)| {
            let rail = &self.wires[wire].rail;
            Some((rail, rail.guide.closest_point(here.base).ok()?))
        });
        let Some((other, nearest)) =
            nearest.min_by(|a, b| a.1.distance().total_cmp(&b.1.distance()))
        else {
            return false;
        };
        let there = self.supports.frame(other, nearest.parameter());
        let onward = if forward { here.tangent } else { -here.tangent };
        let inward = here.feet[usize::from(!forward)].normal.cross(&onward);
        let across =
            self.supports.station(other, &there).point - self.supports.station(rail, &here).point;
        (there.base - here.base).dot(&inward) > nearest.distance() / 2.0
            && across.dot(&inward) <= self.accuracy
    }

    /// Gives a face's `first` side to the neighbour along its `second`.
    fn merge(&mut self, face: usize, first: &[Use], second: &[Use]) -> Result<(), SurfaceError> {
        let (heir, point) = (self.opposite(second[0]), self.wires[first[0].0].rail.guide.start());
        if [face, heir.face].contains(&self.opposite(first[0]).face) || heir.face == face {
            return Err(refusal("a face shrinks to nothing", point));
        }
        for &(wire, forward) in first {
            self.wires[wire].rail.flanks[usize::from(!forward)] = Flank { coedge: None, ..heir };
        }
        first.iter().for_each(|step| self.wires[step.0].rail.planes = None);
        second.iter().for_each(|step| self.wires[step.0].is_gone = true);
        let (old, new) = (self.ends(second[0])[0], self.ends(first[first.len() - 1])[1]);
        self.wires
            .iter_mut()
            .flat_map(|wire| &mut wire.ends)
            .filter(|end| **end == old)
            .for_each(|end| *end = new);
        for walk in self.faces[heir.face].iter_mut().flatten() {
            if let Some(at) = walk.iter().position(|step| step.0 == second[0].0) {
                walk.splice(at..=at, first.iter().copied());
                walk.retain(|step| !self.wires[step.0].is_gone);
            }
        }
        Ok(())
    }
}

/// A face's loops. One falls in two where a seam is taken out.
fn loops(supports: &Supports, face: usize, wires: &[Wire]) -> Vec<Vec<Use>> {
    let is_reversed = supports.shell.faces()[face].is_reversed();
    let walks = supports.shell.loops(face).into_iter().map(|walk| {
        let steps =
            walk.iter().filter_map(|it| Some((it.edge()?, it.follows_edge() != is_reversed)));
        if is_reversed { steps.rev().collect() } else { steps.collect() }
    });
    let (mut pending, mut loops): (Vec<Vec<Use>>, _) = (walks.collect(), Vec::new());
    while let Some(mut walk) = pending.pop() {
        let Some(there) = walk.iter().position(|step| wires[step.0].is_gone) else {
            loops.extend((!walk.is_empty()).then_some(walk));
            continue;
        };
        walk.rotate_left(there);
        let seam = walk[0].0;
        pending.extend(walk.split(|step| step.0 == seam).map(<[Use]>::to_vec));
    }
    loops.reverse();
    loops
}
