//! A trimmed face's outline and partitions.

use batten_surfaces::{Coedge, NurbsSurface, Shell};
use nalgebra::Point3;

use super::cells::KeptRegion;
use super::region::Metric;
use crate::marks::{Gap, Lines, Mark, crossings, pcurve, place};
use crate::{Result, Uv};

/// A place within this share of the domain from a line is on it, but for rounding.
const ON_LINE: f64 = 1e-12;
/// Nodes of one vertex that are within this share of the domain are where loops touch. Those
/// farther apart are on the two sides of a seam.
const TOUCHING: f64 = 1e-3;

/// A point of the outline, and the segment that leaves it.
#[derive(Clone, Copy)]
pub(super) struct Node {
    pub uv: Uv,
    pub vertex: u32,
    /// The segment's edge, and that edge's parameters at its ends. A pole has none.
    pub on_edge: Option<(usize, [f64; 2])>,
}

/// A segment of an inner line that lies on the face.
pub(crate) struct Partition {
    /// The parameter that runs along it.
    pub along: usize,
    /// The other parameter's value.
    pub fixed: f64,
    pub ends: [Mark; 2],
    nodes: [usize; 2],
}

#[derive(Clone)]
pub(crate) struct Outline {
    pub(super) lines: Lines,
    pub(super) metric: Metric,
    /// The nodes of the loops, and after them those of the partitions.
    pub(super) nodes: Vec<Node>,
    /// For each node of a loop, the one that follows it with the face on the left.
    pub(super) next: Vec<usize>,
    pub(super) partition_segments: Vec<[usize; 2]>,
    /// The triangles that have been clipped off the loops.
    pub(super) ears: Vec<[usize; 3]>,
    pub(super) kept: KeptRegion,
}

/// The cell that holds `uv`. On a line, it is the one that `towards` points into.
pub(crate) fn cell_at(lines: &Lines, uv: Uv, towards: [f64; 2]) -> [usize; 2] {
    [0, 1].map(|k| {
        let (values, last) = (&lines[k], lines[k].len() - 1);
        let nudged = uv[k] + (ON_LINE * (values[last] - values[0])).copysign(towards[k]);
        values[1..last].partition_point(|&value| value <= nudged)
    })
}

/// Moves a value into the domain, and onto a line that it misses only by rounding.
fn settle(values: &[f64], value: f64) -> f64 {
    let (low, high) = (values[0], values[values.len() - 1]);
    let reach = ON_LINE * (high - low);
    let line = values.get(values.partition_point(|&line| line < value - reach));
    line.copied().filter(|&line| line <= value + reach).unwrap_or(value).clamp(low, high)
}

/// A coedge's marks in its own parameter, rising, each with its edge's parameter.
fn own_marks(
    shell: &Shell,
    coedge: &Coedge,
    edges: &[Vec<Mark>],
    crossed: &[f64],
) -> Vec<(Mark, f64)> {
    let Some(edge) = coedge.edge() else {
        let ((from, to), vertex) = (coedge.range(), coedge.vertices()[0] as u32);
        let inner = crossed.iter().copied().filter(|&at| from < at && at < to);
        return [from]
            .into_iter()
            .chain(inner)
            .chain([to])
            .map(|at| (Mark { at, vertex }, at))
            .collect();
    };
    let own = |mark: &Mark| (Mark { at: shell.own_parameter(coedge, mark.at), ..*mark }, mark.at);
    let mut marks: Vec<_> = edges[edge].iter().map(own).collect();
    if !coedge.is_forward() {
        marks.reverse();
    }
    marks
}

impl Outline {
    /// The `next` of a node that has left its loop.
    pub(super) const CLIPPED: usize = usize::MAX;

    /// `steps` is about how many edges of the mesh would span the whole domain, each way.
    pub fn new(
        shell: &Shell,
        face: usize,
        lines: &Lines,
        edges: &[Vec<Mark>],
        steps: [f64; 2],
    ) -> Result<Self> {
        let (mut nodes, mut next) = (Vec::new(), Vec::new());
        for walk in shell.loops(face) {
            let (first, mut snaps) = (nodes.len(), Vec::new());
            for coedge in walk {
                let pcurve = pcurve(shell, face, coedge, lines)?;
                let crossings = crossings(&pcurve, lines);
                let crossed: Vec<f64> = crossings.iter().map(|crossing| crossing.at).collect();
                let marks = own_marks(shell, coedge, edges, &crossed);
                for crossing in crossings {
                    let nearest = marks
                        .windows(2)
                        .take_while(|pair| pair[0].0.at.midpoint(pair[1].0.at) < crossing.at);
                    snaps.push((nodes.len() + nearest.count(), crossing));
                }
                nodes.extend(marks.windows(2).map(|pair| {
                    let ((mark, from), (_, to)) = (pair[0], pair[1]);
                    let uv = pcurve.point(mark.at);
                    let uv = [0, 1].map(|k| settle(&lines[k], uv[k]));
                    Node {
                        uv,
                        vertex: mark.vertex,
                        on_edge: coedge.edge().map(|edge| (edge, [from, to])),
                    }
                }));
            }
            // The mark made for a crossing may have given way to one within the shell's resolution.
            for (node, crossing) in snaps {
                let node = if node == nodes.len() { first } else { node };
                nodes[node].uv[crossing.axis] = crossing.value;
            }
            next.extend((first + 1..nodes.len()).chain([first]));
        }
        let widths = lines.each_ref().map(|values| values[values.len() - 1] - values[0]);
        let corners = [[lines[0][0], lines[1][0]], lines.each_ref().map(|at| at[at.len() - 1])];
        let metric = Metric::new(corners, [0, 1].map(|k| steps[k] / widths[k]));
        let (partition_segments, ears, kept) = Default::default();
        let mut outline =
            Self { lines: lines.clone(), metric, nodes, next, partition_segments, ears, kept };
        outline.join_touching_nodes(widths);
        Ok(outline)
    }

    /// Gives exactly one place to the nodes at which loops touch, or an edge is used twice.
    fn join_touching_nodes(&mut self, widths: [f64; 2]) {
        let mut order: Vec<_> = self.nodes.iter().map(|node| node.vertex).zip(0..).collect();
        order.sort_unstable();
        for same in order.chunk_by(|a, b| a.0 == b.0).filter(|same| same.len() > 1) {
            let same: Vec<usize> = same.iter().map(|&(_, node)| node).collect();
            if same.iter().any(|&node| self.nodes[node].on_edge.is_none()) {
                continue;
            }
            for (index, &node) in same.iter().enumerate() {
                let own = self.nodes[node].uv;
                let mut earlier = same[..index].iter().map(|&other| self.nodes[other].uv);
                let touched = earlier.find(|&uv| {
                    (0..2).all(|k| (uv[k] - own[k]).abs() <= TOUCHING * widths[k])
                        && self.in_one_cell(&[uv, own])
                });
                self.nodes[node].uv = touched.unwrap_or(own);
            }
        }
    }

    /// Whether no line passes between these places.
    pub(super) fn in_one_cell(&self, places: &[Uv]) -> bool {
        self.lines.iter().enumerate().all(|(k, lines)| {
            let low = places.iter().map(|uv| uv[k]).fold(f64::INFINITY, f64::min);
            let above = lines.get(lines.partition_point(|&line| line <= low));
            above.is_none_or(|&line| places.iter().all(|uv| uv[k] <= line))
        })
    }

    pub(super) fn is_clipped(&self, node: usize) -> bool {
        self.next.get(node) == Some(&Self::CLIPPED)
    }

    /// Whether ears have been clipped off it, which may face either way.
    pub fn has_ears(&self) -> bool {
        !self.ears.is_empty()
    }

    /// Some place of the face, to name in an error.
    pub fn start(&self) -> Uv {
        self.nodes[0].uv
    }

    /// The farthest that a node's vertex is from the surface at the node.
    pub fn gap(&self, surface: &NurbsSurface, positions: &[Point3<f64>]) -> Gap {
        let mut gap = Gap::default();
        for &Node { uv: [u, v], vertex, .. } in &self.nodes {
            gap.widen(Gap::between(positions[vertex as usize], surface.point(u, v)));
        }
        gap
    }

    fn push(&mut self, uv: Uv, vertex: u32) -> usize {
        self.nodes.push(Node { uv, vertex, on_edge: None });
        self.nodes.len() - 1
    }

    /// Puts the places that `between` gives into each segment along a pole. Partitions come later.
    pub fn spread_poles(&mut self, between: impl Fn(Uv, Uv) -> Result<Vec<Uv>>) -> Result<()> {
        for start in 0..self.next.len() {
            let (Node { uv, vertex, on_edge: None }, end) = (self.nodes[start], self.next[start])
            else {
                continue;
            };
            if end == Self::CLIPPED || uv == self.nodes[end].uv {
                continue;
            }
            let mut last = start;
            for uv in between(uv, self.nodes[end].uv)? {
                self.next[last] = self.push(uv, vertex);
                last = self.next.len();
                self.next.push(end);
                self.kept.take();
            }
        }
        Ok(())
    }

    /// Finds the partitions, each from one node or crossing of lines to the next. `vertex_at` makes
    /// the vertex of such a crossing. `None` if the outline is tangled.
    pub fn partitions(&mut self, mut vertex_at: impl FnMut(Uv) -> u32) -> Option<Vec<Partition>> {
        if self.lines.iter().all(|values| values.len() == 2) {
            return Some(Vec::new());
        }
        let [us, vs] = self.lines.each_ref().map(|values| values[1..values.len() - 1].to_vec());
        let region = self.kept.take().or_else(|| self.region().ok())?;
        for uv in vs.iter().flat_map(|&v| us.iter().map(move |&u| [u, v])) {
            if region.contains(uv) {
                self.push(uv, vertex_at(uv));
            }
        }
        let mut partitions = Vec::new();
        for (along, values) in [vs, us].into_iter().enumerate() {
            let key = |node: usize| [1 - along, along].map(|k| self.nodes[node].uv[k]);
            let on_line = |&node: &usize| {
                !self.is_clipped(node)
                    && values.binary_search_by(|line| line.total_cmp(&key(node)[0])).is_ok()
            };
            let mut stops: Vec<usize> = (0..self.nodes.len()).filter(on_line).collect();
            stops.sort_by(|&a, &b| {
                key(a)[0].total_cmp(&key(b)[0]).then(key(a)[1].total_cmp(&key(b)[1]))
            });
            for nodes in stops.windows(2).map(|pair| [pair[0], pair[1]]) {
                let [[fixed, from], [other, to]] = nodes.map(key);
                if fixed == other && region.contains(place(along, from.midpoint(to), fixed)) {
                    let ends = nodes
                        .map(|node| Mark { at: key(node)[1], vertex: self.nodes[node].vertex });
                    partitions.push(Partition { along, fixed, ends, nodes });
                }
            }
        }
        self.kept.keep(region);
        Some(partitions)
    }

    /// Builds a partition, with these rising marks between its ends.
    pub fn add_partition(&mut self, partition: &Partition, inner: &[Mark]) {
        let mut last = partition.nodes[0];
        for mark in inner {
            let node = self.push(place(partition.along, mark.at, partition.fixed), mark.vertex);
            self.partition_segments.push([std::mem::replace(&mut last, node), node]);
        }
        self.partition_segments.push([last, partition.nodes[1]]);
    }
}
