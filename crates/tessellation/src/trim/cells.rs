//! From an outline to the triangles of its cells.

use std::sync::{Mutex, PoisonError};

use super::Outline;
use super::region::{CLEARANCE, Region, Tangle};
use crate::Uv;

/// The part of the face between four lines.
pub(crate) struct Cell {
    /// Which gap between the lines it is, each way.
    pub index: [usize; 2],
    /// Those on the outline or a partition come first.
    pub places: Vec<Uv>,
    /// The mesh vertex of each of those first places.
    pub shared: Vec<u32>,
    /// Three places for each triangle, anticlockwise but for clipped ears.
    pub corners: Vec<u32>,
    /// The segments of the outline that have the face on both sides.
    pub slits: Vec<[u32; 2]>,
}

/// The region of an outline's loops, from when they are found sound until they are triangulated.
/// A copy has none, since it is made to be changed.
#[derive(Default)]
pub(super) struct KeptRegion(Mutex<Option<Box<Region>>>);

impl KeptRegion {
    pub fn keep(&self, region: Region) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = Some(Box::new(region));
    }

    pub fn take(&self) -> Option<Region> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).take().map(|region| *region)
    }
}

impl Clone for KeptRegion {
    fn clone(&self) -> Self {
        Self::default()
    }
}

/// An outline's distinct points. Where loops touch, several nodes are one site.
struct Sites {
    /// The first node at each site, and the site of each node that is not clipped.
    nodes: Vec<usize>,
    of_node: Vec<usize>,
    /// For each node, the first with the same place and vertex.
    first: Vec<usize>,
    /// The segments between sites, and the node that each leaves.
    rim: Vec<[usize; 2]>,
    starts: Vec<usize>,
}

impl Outline {
    fn sites(&self) -> Result<Sites, Tangle> {
        let points = self.nodes[..self.next.len()].iter().map(|node| self.metric.map(node.uv));
        let keys: Vec<_> =
            points.map(|at| [(at.x + 0.0).to_bits(), (at.y + 0.0).to_bits()]).collect();
        let key = |node: usize| keys[node];
        let mut order: Vec<usize> = (0..self.next.len()).collect();
        order.sort_unstable_by_key(|&node| (key(node), self.nodes[node].vertex, node));
        let mut first = Vec::from_iter(0..self.nodes.len());
        let is_same = |&a: &usize, &b: &usize| {
            key(a) == key(b) && self.nodes[a].vertex == self.nodes[b].vertex
        };
        for same in order.chunk_by(is_same) {
            same.iter().for_each(|&node| first[node] = same[0]);
        }
        order.retain(|&node| !self.is_clipped(node));
        let clashes = order.windows(2).filter(|p| key(p[0]) == key(p[1]) && !is_same(&p[0], &p[1]));
        let clashes: Vec<_> = clashes.map(|pair| [pair[0], pair[1]]).collect();
        if !clashes.is_empty() {
            return Err(Tangle::Crossings(clashes));
        }

        let (mut nodes, mut of_node) = (Vec::new(), vec![usize::MAX; first.len()]);
        for node in (0..first.len()).filter(|&node| !self.is_clipped(node)) {
            if of_node[first[node]] == usize::MAX {
                of_node[first[node]] = nodes.len();
                nodes.push(first[node]);
            }
            of_node[node] = of_node[first[node]];
        }
        let (mut rim, mut starts) = (Vec::new(), Vec::new());
        for (from, &to) in self.next.iter().enumerate().filter(|&(k, _)| !self.is_clipped(k)) {
            let edge = |node: usize| self.nodes[node].on_edge.map(|(edge, _)| edge);
            // Two edges of one chord each would be taken for a slit.
            if self.next[to] == from && (to == from || edge(from) != edge(to)) {
                return Err(Tangle::Elsewhere);
            }
            if of_node[from] != of_node[to] {
                rim.push([of_node[from], of_node[to]]);
                starts.push(from);
            } else if edge(from).is_some() {
                return Err(Tangle::Crossings(vec![[from, to]]));
            }
        }
        Ok(Sites { nodes, of_node, first, rim, starts })
    }

    /// The region, with these inner points. A tangle names each segment by the node that it leaves.
    fn region_on(&self, sites: &Sites, seeds: &[Uv]) -> Result<Region, Tangle> {
        let places =
            sites.nodes.iter().map(|&node| self.nodes[node].uv).chain(seeds.iter().copied());
        let partitions = self.partition_segments.iter().map(|ends| ends.map(|k| sites.of_node[k]));
        let (places, partitions): (Vec<_>, Vec<_>) = (places.collect(), partitions.collect());
        Region::new(self.metric, &places, &sites.rim, &partitions).map_err(|tangle| match tangle {
            Tangle::Crossings(pairs) => {
                Tangle::Crossings(pairs.iter().map(|pair| pair.map(|k| sites.starts[k])).collect())
            }
            Tangle::Elsewhere => Tangle::Elsewhere,
        })
    }

    pub(super) fn region(&self) -> Result<Region, Tangle> {
        self.region_on(&self.sites()?, &[])
    }

    /// Triangulates the face, with those `seeds` that lie well inside it. `None` if it is tangled.
    pub fn cells(&self, seeds: &[Uv]) -> Option<Vec<Cell>> {
        let sites = self.sites().ok()?;
        let mut region = self.kept.take().or_else(|| self.region_on(&sites, &[]).ok())?;
        let is_inside = |&uv: &Uv| {
            self.is_off_lines(uv) && region.contains(uv) && region.is_clear(uv, CLEARANCE)
        };
        let seeds: Vec<Uv> = seeds.iter().copied().filter(is_inside).collect();
        if !(seeds.is_empty() && self.partition_segments.is_empty()) {
            region = self.region_on(&sites, &seeds).ok()?;
        }
        let places: Vec<Uv> = self.nodes.iter().map(|node| node.uv).chain(seeds).collect();
        let place_of = |site: usize| {
            sites.nodes.get(site).copied().unwrap_or(site + self.nodes.len() - sites.nodes.len())
        };
        let ears = self.ears.iter().map(|ear| ear.map(|node| sites.first[node]));
        let triangles = region.triangles().into_iter().map(|it| it.map(place_of)).chain(ears);
        let mut triangles: Vec<_> = triangles
            .map(|triangle| (self.cell_of(triangle.map(|k| places[k])), triangle))
            .collect();
        triangles.sort_by_key(|&(cell, _)| cell);

        let slits: Vec<_> = region.slits.iter().map(|ends| ends.map(place_of)).collect();
        let mut local = vec![0; places.len()];
        let cells = triangles.chunk_by(|(a, _), (b, _)| a == b).map(|triangles| {
            let corners = || triangles.iter().flat_map(|&(_, triangle)| triangle);
            let mut used: Vec<usize> = corners()
                .filter(|&node| std::mem::replace(&mut local[node], u32::MAX) != u32::MAX)
                .collect();
            used.sort_unstable();
            used.iter().zip(0..).for_each(|(&node, index)| local[node] = index);
            let own =
                slits.iter().filter(|ends| ends.iter().all(|k| used.binary_search(k).is_ok()));
            let (index, _) = triangles[0];
            Cell {
                index,
                places: used.iter().map(|&node| places[node]).collect(),
                shared: used.iter().map_while(|&node| Some(self.nodes.get(node)?.vertex)).collect(),
                corners: corners().map(|node| local[node]).collect(),
                slits: own.map(|ends| ends.map(|node| local[node])).collect(),
            }
        });
        Some(cells.collect())
    }

    /// Whether a place has its clearance from the inner lines.
    fn is_off_lines(&self, uv: Uv) -> bool {
        (0..2).all(|k| {
            let (inner, reach) =
                (&self.lines[k][1..self.lines[k].len() - 1], CLEARANCE / self.metric.scale[k]);
            let next = inner.get(inner.partition_point(|&line| line < uv[k] - reach));
            next.is_none_or(|&line| line > uv[k] + reach)
        })
    }

    fn cell_of(&self, corners: [Uv; 3]) -> [usize; 2] {
        // No triangle crosses a line, so the low corner of its box tells its cell without rounding.
        [0, 1].map(|k| {
            let low = corners.iter().map(|uv| uv[k]).fold(f64::INFINITY, f64::min);
            self.lines[k][1..self.lines[k].len() - 1].partition_point(|&line| line <= low)
        })
    }
}
