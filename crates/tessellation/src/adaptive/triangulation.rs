//! A triangulation of a rectangle of the domain, with flips and splits.
//!
//! Half-edge `3t + k` leaves corner `k` of triangle `t`, anticlockwise.

use nalgebra::Vector2;

use super::window::Sample;
use crate::Uv;

/// No twin, or no shared vertex.
pub(super) const NONE: u32 = u32::MAX;

#[derive(Clone)]
pub(super) struct Triangulation {
    /// The nodes on the rectangle's sides come first.
    pub nodes: Vec<Sample>,
    /// The mesh vertex of each node on a side. The nodes along a pole all have the same one.
    pub shared: Vec<u32>,
    /// The node that each half-edge leaves.
    pub origins: Vec<u32>,
    pub twins: Vec<u32>,
}

#[inline(always)]
pub(super) fn next(half: usize) -> usize {
    if half % 3 == 2 { half - 2 } else { half + 1 }
}

#[inline(always)]
pub(super) fn previous(half: usize) -> usize {
    if half.is_multiple_of(3) { half + 2 } else { half - 1 }
}

pub(super) fn is_anticlockwise([a, b, c]: [Uv; 3]) -> bool {
    (b[0] - a[0]) * (c[1] - a[1]) > (b[1] - a[1]) * (c[0] - a[0])
}

impl Triangulation {
    /// Finds the twins of the given triangles.
    pub fn new(nodes: Vec<Sample>, shared: Vec<u32>, origins: Vec<u32>) -> Self {
        let mut twins = vec![NONE; origins.len()];
        // Half-edges still without a twin, as a linked list at their lower node.
        let (mut heads, mut links) = (vec![NONE; nodes.len()], vec![NONE; origins.len()]);
        for half in 0..origins.len() {
            let (from, to) = (origins[half], origins[next(half)]);
            let head = &mut heads[from.min(to) as usize];
            let mut other = *head;
            while other != NONE
                && (origins[other as usize], origins[next(other as usize)]) != (to, from)
            {
                other = links[other as usize];
            }
            if other == NONE {
                links[half] = std::mem::replace(head, half as u32);
            } else {
                (twins[half], twins[other as usize]) = (other, half as u32);
            }
        }
        Self { nodes, shared, origins, twins }
    }

    /// The two nodes of each half-edge that has no twin.
    pub fn rim(&self) -> Vec<[u32; 2]> {
        let halves = (0..self.origins.len()).filter(|&half| self.twin(half).is_none());
        halves.map(|half| [self.origins[half], self.origins[next(half)]]).collect()
    }

    /// Makes sides of the edges between these nodes, though they have a triangle on either hand.
    pub fn open(&mut self, sides: &[[u32; 2]]) {
        let mut sides = sides.to_vec();
        sides.sort_unstable();
        for half in (0..self.origins.len()).filter(|_| !sides.is_empty()) {
            if sides.binary_search(&[self.origins[half], self.origins[next(half)]]).is_ok() {
                self.twins[half] = NONE;
            }
        }
    }

    pub fn triangle_count(&self) -> usize {
        self.origins.len() / 3
    }

    #[inline(always)]
    pub fn origin(&self, half: usize) -> &Sample {
        &self.nodes[self.origins[half] as usize]
    }

    /// The corners of a triangle.
    #[inline(always)]
    pub fn samples(&self, triangle: usize) -> [&Sample; 3] {
        [0, 1, 2].map(|k| self.origin(3 * triangle + k))
    }

    #[inline(always)]
    pub fn twin(&self, half: usize) -> Option<usize> {
        (self.twins[half] != NONE).then_some(self.twins[half] as usize)
    }

    /// The mesh vertex that a half-edge leaves, if it is on a side.
    #[inline(always)]
    pub fn shared_vertex(&self, half: usize) -> Option<u32> {
        self.shared.get(self.origins[half] as usize).copied()
    }

    #[inline(always)]
    pub fn is_along_pole(&self, half: usize) -> bool {
        self.twins[half] == NONE && self.shared_vertex(half) == self.shared_vertex(next(half))
    }

    /// Whether the triangle has a side along a pole, and so is a line that the mesh leaves out.
    #[inline(always)]
    pub fn is_collapsed(&self, triangle: usize) -> bool {
        (3 * triangle..3 * triangle + 3).any(|half| self.is_along_pole(half))
    }

    /// Whether a triangle's height is more than a `share` of its length, in a domain of these
    /// `widths` scaled to a square, and its corners go anticlockwise.
    pub fn is_anticlockwise(&self, triangle: usize, widths: [f64; 2], share: f64) -> bool {
        let [a, b, c] = self.samples(triangle).map(|corner| Vector2::from(corner.uv));
        let [first, second] = [b - a, c - a].map(|side| side.component_div(&Vector2::from(widths)));
        first.perp(&second) > share * first.norm_squared().max(second.norm_squared())
    }

    /// The corners of a triangle and its neighbour across an edge that follows neither parameter,
    /// anticlockwise from an end of that edge.
    pub fn quad(&self, triangle: usize) -> Option<[&Sample; 4]> {
        let slants = |&half: &usize| {
            (0..2).all(|k| self.origin(half).uv[k] != self.origin(next(half)).uv[k])
        };
        let half = (3 * triangle..3 * triangle + 3).find(slants)?;
        Some(
            [next(half), previous(half), half, previous(self.twin(half)?)]
                .map(|half| self.origin(half)),
        )
    }

    /// Replaces the triangles `old`, which fill the polygon of the half-edges `rim`, by `new`. The
    /// first new triangles take the old ones' places. Returns the indices of them all.
    fn replace<const N: usize>(
        &mut self,
        old: &[usize],
        rim: &[usize],
        new: [[u32; 3]; N],
    ) -> [usize; N] {
        let mut outside = [(NONE, NONE, NONE); 4];
        for (entry, &half) in outside.iter_mut().zip(rim) {
            *entry = (self.origins[half], self.origins[next(half)], self.twins[half]);
        }
        let count = self.triangle_count();
        let triangles: [usize; N] =
            std::array::from_fn(|k| old.get(k).copied().unwrap_or_else(|| count + k - old.len()));
        self.origins.resize(3 * (count + N - old.len()), NONE);
        self.twins.resize(self.origins.len(), NONE);
        for (triangle, corners) in triangles.iter().zip(new) {
            self.origins[3 * triangle..][..3].copy_from_slice(&corners);
        }
        let halves = triangles.iter().flat_map(|triangle| 3 * triangle..3 * triangle + 3);
        for half in halves.clone() {
            let (from, to) = (self.origins[half], self.origins[next(half)]);
            let twin = match outside.iter().find(|entry| (entry.0, entry.1) == (from, to)) {
                Some(entry) => entry.2,
                None => (halves.clone())
                    .find(|&other| (self.origins[other], self.origins[next(other)]) == (to, from))
                    .map_or(NONE, |other| other as u32),
            };
            self.twins[half] = twin;
            if twin != NONE {
                self.twins[twin as usize] = half as u32;
            }
        }
        triangles
    }

    /// The ends of a half-edge and the far corner of its triangle.
    fn corners(&self, half: usize) -> [u32; 3] {
        [half, next(half), previous(half)].map(|half| self.origins[half])
    }

    fn push(&mut self, node: Sample) -> u32 {
        self.nodes.push(node);
        self.nodes.len() as u32 - 1
    }

    /// Whether a flip would leave two triangles of the domain, neither of them a needle.
    pub fn can_flip(&self, half: usize, twin: usize) -> bool {
        const LEAST_SHARE: f64 = 0.02;
        let [a, b, c, d] =
            [half, twin, previous(half), previous(twin)].map(|half| self.origin(half).uv);
        let [left, right] =
            [a, b].map(|p| (d[0] - p[0]) * (c[1] - p[1]) - (d[1] - p[1]) * (c[0] - p[0]));
        left.min(-right) > LEAST_SHARE * (left - right).abs()
    }

    /// Exchanges an inner edge for the other diagonal of its two triangles.
    pub fn flip(&mut self, half: usize, twin: usize) -> [usize; 2] {
        let ([a, b, c], [.., d]) = (self.corners(half), self.corners(twin));
        let rim = [next(half), previous(half), next(twin), previous(twin)];
        self.replace(&[half / 3, twin / 3], &rim, [[a, d, c], [b, c, d]])
    }

    /// Puts a node on an inner edge.
    pub fn split_edge(&mut self, half: usize, twin: usize, node: Sample) -> [usize; 4] {
        let ([a, b, c], [.., d], m) = (self.corners(half), self.corners(twin), self.push(node));
        let rim = [next(half), previous(half), next(twin), previous(twin)];
        self.replace(&[half / 3, twin / 3], &rim, [[a, m, c], [m, b, c], [b, m, d], [m, a, d]])
    }

    /// Puts a node inside the triangle of a half-edge.
    pub fn split_triangle(&mut self, half: usize, node: Sample) -> [usize; 3] {
        let ([a, b, c], m) = (self.corners(half), self.push(node));
        self.replace(
            &[half / 3],
            &[half, next(half), previous(half)],
            [[a, b, m], [b, c, m], [c, a, m]],
        )
    }
}
