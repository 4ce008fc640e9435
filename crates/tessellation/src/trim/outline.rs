//! A trimmed face's outline and partitions, and the triangles of its cells.

use batten_surfaces::{Coedge, NurbsSurface, Shell};
use nalgebra::Point3;

use super::region::{Metric, Region, Tangle};
use crate::marks::{Lines, Mark, crossings, place};
use crate::{Result, Uv};

/// A place within this share of the domain from a line is on it, but for rounding.
const ON_LINE: f64 = 1e-12;
/// Inner points keep this many steps from the outline and the partitions.
const CLEARANCE: f64 = 0.4;

/// A point of the outline, and the segment that leaves it.
#[derive(Clone, Copy)]
pub(super) struct Node {
    pub uv: Uv,
    vertex: u32,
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

/// The part of the face between four lines.
pub(crate) struct Cell {
    /// Which gap between the lines it is, each way.
    pub index: [usize; 2],
    /// Those on the outline or a partition come first.
    pub places: Vec<Uv>,
    /// The mesh vertex of each of those first places.
    pub shared: Vec<u32>,
    /// Three places for each triangle, anticlockwise.
    pub corners: Vec<u32>,
}

pub(crate) struct Outline {
    lines: Lines,
    metric: Metric,
    /// The nodes of the loops, and after them those of the partitions.
    pub(super) nodes: Vec<Node>,
    /// For each node of a loop, the one that follows it with the face on the left.
    pub(super) next: Vec<usize>,
    partition_segments: Vec<[usize; 2]>,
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
                let pcurve = shell.pcurve(face, coedge)?;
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
            // The mark made for a crossing may have given way to one within the sewing tolerance.
            for (node, crossing) in snaps {
                let node = if node == nodes.len() { first } else { node };
                nodes[node].uv[crossing.axis] = crossing.value;
            }
            next.extend((first + 1..nodes.len()).chain([first]));
        }
        let widths = lines.each_ref().map(|values| values[values.len() - 1] - values[0]);
        let metric = Metric {
            origin: [lines[0][0], lines[1][0]],
            scale: [0, 1].map(|k| steps[k] / widths[k]),
        };
        Ok(Self { lines: lines.clone(), metric, nodes, next, partition_segments: Vec::new() })
    }

    /// Some place of the face, to name in an error.
    pub fn start(&self) -> Uv {
        self.nodes[0].uv
    }

    /// The farthest that a node's vertex is from the surface at the node.
    pub fn gap(&self, surface: &NurbsSurface, positions: &[Point3<f64>]) -> f64 {
        let gap = |node: &Node| {
            (surface.point(node.uv[0], node.uv[1]) - positions[node.vertex as usize]).norm()
        };
        self.nodes.iter().map(gap).fold(0.0, f64::max)
    }

    fn places(&self) -> Vec<Uv> {
        self.nodes.iter().map(|node| node.uv).collect()
    }

    pub(super) fn region(&self) -> std::result::Result<Region, Tangle> {
        Region::new(self.metric, &self.places(), &self.next, &self.partition_segments)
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
            let mut last = start;
            for uv in between(uv, self.nodes[end].uv)? {
                self.next[last] = self.push(uv, vertex);
                last = self.next.len();
                self.next.push(end);
            }
        }
        Ok(())
    }

    /// Finds the partitions, each from one node or crossing of lines to the next. `vertex_at` makes the
    /// vertex of such a crossing. `None` if the outline is tangled.
    pub fn partitions(&mut self, mut vertex_at: impl FnMut(Uv) -> u32) -> Option<Vec<Partition>> {
        let [us, vs] = self.lines.clone().map(|values| values[1..values.len() - 1].to_vec());
        if us.is_empty() && vs.is_empty() {
            return Some(Vec::new());
        }
        let region = self.region().ok()?;
        for uv in vs.iter().flat_map(|&v| us.iter().map(move |&u| [u, v])) {
            if region.contains(uv) {
                self.push(uv, vertex_at(uv));
            }
        }
        let mut partitions = Vec::new();
        for (along, values) in [vs, us].into_iter().enumerate() {
            let key = |node: usize| [1 - along, along].map(|k| self.nodes[node].uv[k]);
            let on_line = |&node: &usize| {
                values.binary_search_by(|line| line.total_cmp(&key(node)[0])).is_ok()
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

    /// Triangulates the face, with those `seeds` that lie well inside it. `None` if it is tangled.
    pub fn cells(&self, seeds: &[Uv]) -> Option<Vec<Cell>> {
        let (mut region, mut places) = (self.region().ok()?, self.places());
        places.extend(
            seeds.iter().filter(|&&uv| region.contains(uv) && region.is_clear(uv, CLEARANCE)),
        );
        if places.len() > self.nodes.len() {
            region =
                Region::new(self.metric, &places, &self.next, &self.partition_segments).ok()?;
        }
        // No triangle crosses a line, so the low corner of its box tells its cell without rounding.
        let cell = |triangle: &[usize; 3]| {
            [0, 1].map(|k| {
                let low =
                    triangle.iter().map(|&node| places[node][k]).fold(f64::INFINITY, f64::min);
                self.lines[k][1..self.lines[k].len() - 1].partition_point(|&line| line <= low)
            })
        };
        let mut triangles: Vec<_> =
            region.triangles().map(|triangle| (cell(&triangle), triangle)).collect();
        triangles.sort_by_key(|&(cell, _)| cell);

        let mut local = vec![0; places.len()];
        let cells = triangles.chunk_by(|a, b| a.0 == b.0).map(|triangles| {
            let corners = || triangles.iter().flat_map(|&(_, triangle)| triangle);
            let mut used: Vec<usize> = corners().collect();
            used.sort_unstable();
            used.dedup();
            used.iter().zip(0..).for_each(|(&node, index)| local[node] = index);
            Cell {
                index: triangles[0].0,
                places: used.iter().map(|&node| places[node]).collect(),
                shared: used.iter().map_while(|&node| Some(self.nodes.get(node)?.vertex)).collect(),
                corners: corners().map(|node| local[node]).collect(),
            }
        });
        Some(cells.collect())
    }
}
