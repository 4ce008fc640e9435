//! The regions into which a face falls along the pieces that are drawn on it.
//!
//! In the face's (u, v) plane its border and those pieces are a planar graph. Walking with the face
//! on the left, and taking the sharpest left turn at each node, goes once round each region (de Berg
//! and others, *Computational Geometry*, chapter 2). Curves may leave a node in the same direction,
//! so they are ordered by where they leave a disc round it: as they do not cross, that order is the
//! true one, however wide the disc. A pole is one node, though it has a length.

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use batten_curves::{Bounds, BoxTree, NurbsCurve};
use batten_surfaces::kernel::{DisjointSets, encloses};
use batten_surfaces::{Coedge, NurbsSurface};
use nalgebra::{Point2, Point3, Vector2};

use super::Imprint;
use crate::error::{Result, unresolved};

/// Joints of one vertex that are within this share of the face's extent are one node.
const SAME_PLACE: f64 = 1e-3;
/// The disc round a node reaches this share of the way to the far side of its smallest curve.
const DISC: f64 = 0.4;
/// Samples of a curve in search of where it leaves a disc, and halvings between two of those.
const SAMPLES: usize = 16;
const HALVINGS: usize = 36;
/// The shares of a region's height at which a line is drawn in search of a point inside it.
const LEVELS: [f64; 7] = [0.4371, 0.7129, 0.1913, 0.5857, 0.8867, 0.0631, 0.9719];
/// The share of the line's widest part at which the point is taken.
const ALONG: f64 = 0.4789;

/// One use of a piece.
#[derive(Clone)]
pub(crate) struct Step {
    pub piece: usize,
    pub forward: bool,
    /// In the direction of the walk.
    pub pcurve: NurbsCurve<2>,
    /// Whether the piece is within the face, and not on its border.
    pub is_inner: bool,
    /// Whether the region is inside the other operand, if the piece tells.
    pub is_inside: Option<bool>,
}

impl Step {
    pub fn reversed(&self) -> Self {
        Self { forward: !self.forward, pcurve: self.pcurve.reversed(), ..*self }
    }

    fn ends(&self) -> [Point2<f64>; 2] {
        let points = self.pcurve.points();
        [points[0], points[points.len() - 1]]
    }
}

/// A connected part of a face.
pub(crate) struct Region {
    pub face: usize,
    /// The outer one first. Seen from outside, each has the region on its left.
    pub loops: Vec<Vec<Step>>,
}

impl Region {
    pub fn steps(&self) -> impl Iterator<Item = &Step> {
        self.loops.iter().flatten()
    }

    pub fn contains(&self, at: Point2<f64>) -> bool {
        self.loops.iter().enumerate().all(|(k, walk)| is_within(walk, at) == (k == 0))
    }

    /// Some points well inside, with their places.
    pub fn samples(
        &self,
        surface: &NurbsSurface,
    ) -> impl Iterator<Item = (Point3<f64>, Point2<f64>)> {
        let bounds = hull(&self.loops[0]);
        LEVELS.into_iter().filter_map(move |share| {
            let level = bounds.low.y + share * bounds.size().y;
            let near = self.steps().map(|step| &step.pcurve).filter(|curve| {
                let bounds = Bounds::of(curve.points());
                bounds.low.y <= level && level <= bounds.high.y
            });
            let crossings =
                near.flat_map(|it| it.crossings(1, &[level]).into_iter().map(|t| it.point(t).x));
            let mut stops: Vec<f64> = crossings.chain([bounds.low.x, bounds.high.x]).collect();
            stops.sort_by(f64::total_cmp);
            let mut gaps: Vec<_> = stops.windows(2).map(|it| (it[0], it[1] - it[0])).collect();
            gaps.retain(|gap| gap.1 > bounds.rounding());
            gaps.sort_by(|a, b| b.1.total_cmp(&a.1));
            let mut places =
                gaps.into_iter().map(|(from, width)| Point2::new(from + ALONG * width, level));
            places.find(|&at| self.contains(at)).map(|at| (surface.point(at.x, at.y), at))
        })
    }
}

fn hull(walk: &[Step]) -> Bounds<2> {
    Bounds::of(walk.iter().flat_map(|step| step.pcurve.points()))
}

fn is_within(walk: &[Step], at: Point2<f64>) -> bool {
    encloses(&mut walk.iter().map(|step| &step.pcurve), at)
}

/// Positive if anticlockwise. A pole counts as a straight line.
fn area(walk: &[Step]) -> f64 {
    let apex = walk[0].ends()[0];
    let fan = |a: Point2<f64>, b: Point2<f64>| (a - apex).perp(&(b - apex)) / 2.0;
    let swept = |(step, next): (&Step, &Step)| {
        let [start, end] = step.ends();
        let bulge = if step.pcurve.points().len() > 2 { step.pcurve.area() } else { 0.0 };
        bulge + fan(start, end) + fan(end, next.ends()[0])
    };
    walk.iter().zip(walk.iter().cycle().skip(1)).map(swept).sum()
}

/// Where steps meet: a point, or the segment of a pole.
struct Node {
    extent: [Point2<f64>; 2],
    leaving: Vec<usize>,
    arriving: Vec<usize>,
}

/// The steps of one face, with the face on their left in (u, v).
struct Graph {
    steps: Vec<Step>,
    /// The step that each inner one is the reverse of.
    twins: Vec<Option<usize>>,
    nodes: Vec<Node>,
    at_vertex: BTreeMap<usize, Vec<usize>>,
    /// The width and height of the face.
    scale: Vector2<f64>,
}

impl Imprint<'_> {
    pub fn regions(&self, face: usize) -> Result<Vec<Region>> {
        let borders = self.shell.loops(face).into_iter().map(|walk| self.border(face, &walk));
        let mut loops = borders.collect::<Result<Vec<_>>>()?;
        loops.retain(|walk| !walk.is_empty());
        let tangled = || unresolved("the curves on a face cannot be put in order", self.near(face));
        let regions = match self.inner[face].is_empty() {
            true => Vec::from_iter((!loops.is_empty()).then_some(loops)),
            false => self.graph(face, loops)?.regions().ok_or_else(tangled)?,
        };
        let is_reversed = self.shell.faces()[face].is_reversed();
        let outward = |walk: Vec<Step>| match is_reversed {
            true => walk.iter().rev().map(Step::reversed).collect(),
            false => walk,
        };
        Ok(regions
            .into_iter()
            .map(|loops| Region { face, loops: loops.into_iter().map(outward).collect() })
            .collect())
    }

    /// A place to name for a fault on a face.
    pub fn near(&self, face: usize) -> Point3<f64> {
        let shared = self.pieces_of(face).map(|it| &self.pieces[it]).find(|it| it.is_shared);
        shared.map_or(self.bounds[face].centre(), |piece| piece.point(0.5))
    }

    /// The vertices at the start and the end of a step.
    pub fn ends_of(&self, step: &Step) -> [usize; 2] {
        let [start, end] = self.pieces[step.piece].ends;
        if step.forward { [start, end] } else { [end, start] }
    }

    fn border(&self, face: usize, walk: &[&Coedge]) -> Result<Vec<Step>> {
        let mut steps = Vec::new();
        for (coedge, edge) in walk.iter().filter_map(|&coedge| Some((coedge, coedge.edge()?))) {
            let (whole, first) = (self.shell.pcurve(face, coedge)?, steps.len());
            for part in &self.parts[edge] {
                let (low, high) = coedge.range();
                let [a, b] =
                    [part.range.0, part.range.1].map(|t| self.shell.own_parameter(coedge, t));
                // The pcurve of a side that is walked downward keeps its domain.
                let descends = coedge.follows_edge() != coedge.is_forward();
                let [a, b] =
                    [a, b].map(|s| if descends { (low + (high - s)).clamp(low, high) } else { s });
                let pcurve = match part.range == self.wires[edge].curve.domain() {
                    true => whole.clone(),
                    false => whole.segment(a.min(b), a.max(b)).map_err(|_| {
                        unresolved(
                            "an edge is cut within its own gap",
                            self.pieces[part.piece].point(0.5),
                        )
                    })?,
                };
                let forward = coedge.follows_edge() == part.forward;
                steps.push(Step {
                    piece: part.piece,
                    forward,
                    pcurve,
                    is_inner: false,
                    is_inside: None,
                });
            }
            if !coedge.follows_edge() {
                steps[first..].reverse();
            }
        }
        Ok(steps)
    }

    fn graph(&self, face: usize, borders: Vec<Vec<Step>>) -> Result<Graph> {
        let scale = borders.iter().map(|walk| hull(walk)).collect::<Bounds<2>>().size();
        let (steps, twins, nodes, at_vertex) = Default::default();
        let mut graph = Graph { steps, twins, nodes, at_vertex, scale };
        for walk in borders {
            let (first, count) = (graph.steps.len(), walk.len());
            for (k, step) in walk.iter().enumerate() {
                let before = (k + count - 1) % count;
                let node = graph
                    .border_node(self.ends_of(step)[0], [walk[before].ends()[1], step.ends()[0]]);
                graph.nodes[node].arriving.push(first + before);
                graph.nodes[node].leaving.push(first + k);
            }
            graph.steps.extend(walk);
        }
        graph.twins = vec![None; graph.steps.len()];

        let is_reversed = self.shell.faces()[face].is_reversed();
        for inner in &self.inner[face] {
            let (piece, index) = (&self.pieces[inner.piece], graph.steps.len());
            let pcurve = self.face(face).pcurve(&piece.curve, piece.tolerance)?;
            let is_inside = inner.is_left_inside.map(|left| left != is_reversed);
            let step =
                Step { piece: inner.piece, forward: true, pcurve, is_inner: true, is_inside };
            for (k, (vertex, at)) in piece.ends.into_iter().zip(step.ends()).enumerate() {
                let node = graph.nearest_node(vertex, at);
                graph.nodes[node].leaving.push(index + k);
                graph.nodes[node].arriving.push(index + 1 - k);
            }
            let twin = Step { is_inside: is_inside.map(|inside| !inside), ..step.reversed() };
            graph.steps.extend([step, twin]);
            graph.twins.extend([Some(index + 1), Some(index)]);
        }
        Ok(graph)
    }
}

impl Graph {
    fn new_node(&mut self, vertex: usize, extent: [Point2<f64>; 2]) -> usize {
        self.at_vertex.entry(vertex).or_default().push(self.nodes.len());
        self.nodes.push(Node { extent, leaving: Vec::new(), arriving: Vec::new() });
        self.nodes.len() - 1
    }

    /// How far a place is from a node, as a share of the face.
    fn distance(&self, node: usize, at: Point2<f64>) -> f64 {
        let [start, end] = self.nodes[node].extent;
        let [offset, along] = [at - start, end - start].map(|it| it.component_div(&self.scale));
        let share = offset.dot(&along) / along.norm_squared().max(f64::MIN_POSITIVE);
        (offset - along * share.clamp(0.0, 1.0)).norm()
    }

    fn nearest(&self, vertex: usize, at: Point2<f64>) -> Option<usize> {
        let nodes = self.at_vertex.get(&vertex)?.iter().copied();
        nodes.min_by(|&a, &b| self.distance(a, at).total_cmp(&self.distance(b, at)))
    }

    fn border_node(&mut self, vertex: usize, extent: [Point2<f64>; 2]) -> usize {
        let is_same =
            |&node: &usize| extent.iter().all(|&at| self.distance(node, at) <= SAME_PLACE);
        let same = self.nearest(vertex, extent[0]).filter(is_same);
        same.unwrap_or_else(|| self.new_node(vertex, extent))
    }

    fn nearest_node(&mut self, vertex: usize, at: Point2<f64>) -> usize {
        self.nearest(vertex, at).unwrap_or_else(|| self.new_node(vertex, [at; 2]))
    }

    /// The step that follows each, unless two would have the same.
    fn successors(&self) -> Option<Vec<usize>> {
        let (mut next, mut is_taken) = (vec![0; self.steps.len()], vec![false; self.steps.len()]);
        for (index, node) in self.nodes.iter().enumerate() {
            let angles = (node.leaving.len() > 1).then(|| self.angles(index));
            for (k, &step) in node.arriving.iter().enumerate() {
                let turn = |&other: &usize| match &angles {
                    Some(_) if self.twins[step] == Some(node.leaving[other]) => TAU,
                    Some([leaving, arriving]) => (arriving[k] - leaving[other]).rem_euclid(TAU),
                    None => 0.0,
                };
                let sharpest =
                    (0..node.leaving.len()).min_by(|a, b| turn(a).total_cmp(&turn(b)))?;
                next[step] = node.leaving[sharpest];
                (!std::mem::replace(&mut is_taken[next[step]], true)).then_some(())?;
            }
        }
        Some(next)
    }

    /// The directions in which the steps that leave a node, and those that arrive, cross its disc.
    fn angles(&self, index: usize) -> [Vec<f64>; 2] {
        let node = &self.nodes[index];
        let place = |step: usize, arrives: bool, share: f64| {
            let (from, to) = self.steps[step].pcurve.domain();
            self.steps[step].pcurve.point(if arrives {
                to - (to - from) * share
            } else {
                from + (to - from) * share
            })
        };
        let shares = || (1..=SAMPLES).map(|k| k as f64 / SAMPLES as f64);
        let reach = |&step: &usize| {
            shares().map(|it| self.distance(index, place(step, false, it))).fold(0.0, f64::max)
        };
        let radius = DISC
            * node.leaving.iter().chain(&node.arriving).map(reach).fold(f64::INFINITY, f64::min);
        let angle = |step: usize, arrives: bool| {
            let is_out = |share: f64| self.distance(index, place(step, arrives, share)) > radius;
            let mut outer = shares().find(|&share| is_out(share)).unwrap_or(1.0);
            let mut inner = outer - 1.0 / SAMPLES as f64;
            let is_straight = self.steps[step].pcurve.points().len() == 2;
            for _ in 0..if is_straight && node.extent[0] == node.extent[1] { 0 } else { HALVINGS } {
                let middle = inner.midpoint(outer);
                *(if is_out(middle) { &mut outer } else { &mut inner }) = middle;
            }
            let way =
                place(step, arrives, outer) - nalgebra::center(&node.extent[0], &node.extent[1]);
            (way.y / self.scale.y).atan2(way.x / self.scale.x)
        };
        let leaving: Vec<f64> = node.leaving.iter().map(|&step| angle(step, false)).collect();
        let of_twin = |step: usize| {
            Some(leaving[node.leaving.iter().position(|&it| Some(it) == self.twins[step])?])
        };
        let arriving =
            node.arriving.iter().map(|&step| of_twin(step).unwrap_or_else(|| angle(step, true)));
        let arriving = arriving.collect();
        [leaving, arriving]
    }

    /// The loops of each region, the outer first.
    fn regions(self) -> Option<Vec<Vec<Vec<Step>>>> {
        let (next, mut components) = (self.successors()?, DisjointSets::new(self.steps.len()));
        for (step, &successor) in next.iter().enumerate() {
            components.unite(step, successor);
            components.unite(step, self.twins[step].unwrap_or(step));
        }
        let mut steps: Vec<_> = self.steps.into_iter().map(Some).collect();
        let mut walks = Vec::new();
        for first in 0..steps.len() {
            let round = std::iter::successors(Some(first), |&step| Some(next[step]));
            let walk: Vec<Step> = round.map_while(|step| steps[step].take()).collect();
            walks.extend((!walk.is_empty()).then(|| (components.find(first), walk)));
        }
        // Each part of the graph but that of the outer border is a hole in something, along its
        // loop of least area. All other loops go round a region.
        let areas: Vec<f64> = walks.iter().map(|(_, walk)| area(walk)).collect();
        let mut least = BTreeMap::new();
        for (k, &(component, _)) in walks.iter().enumerate().filter(|(_, walk)| walk.0 != 0) {
            let least = least.entry(component).or_insert(k);
            *least = if areas[k] < areas[*least] { k } else { *least };
        }
        let (holes, outers): (Vec<usize>, Vec<usize>) =
            (0..walks.len()).partition(|k| least.get(&walks[*k].0) == Some(k));
        let tree = BoxTree::new(outers.iter().map(|&k| hull(&walks[k].1)));
        let holder = |&hole: &usize| {
            let (component, walk) = &walks[hole];
            let (from, to) = walk[0].pcurve.domain();
            let at = walk[0].pcurve.point(from + (to - from) * ALONG);
            let around = tree.overlapping(at.into()).filter(|&k| walks[outers[k]].0 != *component);
            let around = around.filter(|&k| is_within(&walks[outers[k]].1, at));
            around.min_by(|&a, &b| areas[outers[a]].total_cmp(&areas[outers[b]]))
        };
        let holders = holes.iter().map(holder).collect::<Option<Vec<_>>>()?;
        let mut take = |k: usize| std::mem::take(&mut walks[k].1);
        let mut regions: Vec<_> = outers.iter().map(|&k| vec![take(k)]).collect();
        holes.into_iter().zip(holders).for_each(|(hole, outer)| regions[outer].push(take(hole)));
        Some(regions)
    }
}
