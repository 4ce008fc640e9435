//! Outlines that are tangled within the face's gaps.
//!
//! The pcurves of a real face may overshoot at a corner, or cross where the face is thinner than
//! its gaps, and no division of the edges parts them. Such a tangle is cut off an ear at a time.
//! An ear is a triangle of three consecutive nodes. It stays in the mesh, whichever way it faces,
//! so the mesh stays closed; and it is thinner than the gap, so it strays no farther than that.
//!
//! ```text
//!   ──────●──╲─╱            ──────●╌╌╌╌●
//!             ╳      →             ╲ear│
//!            │ ●                     ╲ │
//!            ●                         ●
//! ```

use std::ops::Range;

use batten_surfaces::NurbsSurface;
use nalgebra::{Point3, Vector2, Vector3};
use rayon::prelude::*;

use super::Outline;
use super::region::Tangle;
use crate::marks::Gap;

/// Each round parts every crossing, and triangulates what is left.
const MOST_ROUNDS: usize = 512;

/// Which of the ears at a crossing goes first.
#[derive(Clone, Copy)]
enum Order {
    /// This eats a thin spike from its tip.
    Sharpest,
    /// This keeps to the place where two smooth loops graze each other.
    Shortest,
}

#[derive(Clone)]
struct Clipper {
    outline: Outline,
    /// For each node of the loops: its point of the surface, and the node before it.
    points: Vec<Point3<f64>>,
    previous: Vec<usize>,
    thickest: f64,
    order: Order,
}

impl Clipper {
    fn new(outline: &Outline, surface: &NurbsSurface, thickest: f64, order: Order) -> Self {
        let nodes = &outline.nodes[..outline.next.len()];
        let points = nodes.iter().map(|node| surface.point(node.uv[0], node.uv[1])).collect();
        let mut previous = vec![0; nodes.len()];
        outline.next.iter().enumerate().for_each(|(node, &next)| previous[next] = node);
        Self { outline: outline.clone(), points, previous, thickest, order }
    }

    fn ear(&self, tip: usize) -> [usize; 3] {
        [self.previous[tip], tip, self.outline.next[tip]]
    }

    /// A node's rank in the order, if its ear may be clipped: it is thin enough, crosses no
    /// line, and has no pole for a side.
    fn rank(&self, tip: usize) -> Option<f64> {
        if self.outline.is_clipped(tip) {
            return None;
        }
        let (ear, nodes) = (self.ear(tip), &self.outline.nodes);
        let [a, b, c] = ear.map(|node| self.points[node]);
        let (back, ahead) = (a - b, c - b);
        let longest = back.norm().max(ahead.norm()).max((c - a).norm());
        let is_allowed = ear[0] != ear[2]
            && back.cross(&ahead).norm() <= self.thickest * longest
            && ear[..2].iter().all(|&node| nodes[node].on_edge.is_some())
            && self.outline.in_one_cell(&ear.map(|node| nodes[node].uv));
        let lengths = back.norm() * ahead.norm();
        is_allowed.then(|| match self.order {
            Order::Sharpest if lengths > 0.0 => back.dot(&ahead) / lengths,
            Order::Sharpest => 1.0,
            Order::Shortest => -longest,
        })
    }

    /// Clips the first of these ears in the order.
    fn clip_one_of(&mut self, tips: impl Iterator<Item = usize>) -> Option<[usize; 3]> {
        let scored = tips.filter_map(|tip| Some((self.rank(tip)?, tip)));
        let ear @ [before, tip, after] = self.ear(scored.max_by(|a, b| a.0.total_cmp(&b.0))?.1);
        let outline = &mut self.outline;
        (outline.next[before], self.previous[after]) = (after, before);
        outline.next[tip] = Outline::CLIPPED;
        // The two uses of an edge that sticks out of the face cancel.
        if outline.nodes[before].vertex != outline.nodes[after].vertex {
            outline.ears.push(ear);
        }
        Some(ear)
    }

    /// Clips ears from two segments that cross, each named by the node that it leaves, until what
    /// takes their place crosses nothing beside them. `None` if an ear is too thick.
    fn part(&mut self, mut pair: [usize; 2]) -> Option<()> {
        loop {
            let tips = pair.into_iter().chain(pair.map(|node| self.outline.next[node]));
            let [before, tip, _] = self.clip_one_of(tips)?;
            let [own, other] = pair.map(|node| self.ear(if node == tip { before } else { node }));
            let mut near = own.into_iter().flat_map(|a| other.map(|b| [a, b]));
            let Some(next) = near.find(|&pair| self.cross(pair)) else { return Some(()) };
            pair = next;
        }
    }

    /// Whether the segments that leave two nodes cross between their ends.
    fn cross(&self, pair: [usize; 2]) -> bool {
        let Outline { nodes, next, .. } = &self.outline;
        let [a, b] = pair.map(|node| [node, next[node]].map(|k| Vector2::from(nodes[k].uv)));
        let parts = |[from, to]: [Vector2<f64>; 2], ends: [Vector2<f64>; 2]| {
            ends.map(|end| (to - from).perp(&(end - from))).iter().product::<f64>() < 0.0
        };
        parts(a, b) && parts(b, a)
    }

    /// Turns the loop of these nodes into nothing but ears, if it is nowhere too thick.
    fn clip_if_thin(&mut self, nodes: Range<usize>) {
        // Its area is at most half its length times its thickness.
        let sides =
            nodes.clone().map(|node| [node, self.outline.next[node]].map(|k| self.points[k]));
        let (area, length) = sides.fold((Vector3::zeros(), 0.0), |(area, length), [from, to]| {
            let apex = self.points[nodes.start];
            (area + (from - apex).cross(&(to - apex)), length + (to - from).norm())
        });
        if nodes.len() < 3 || area.norm() > self.thickest * length {
            return;
        }
        let mut trial = self.clone();
        let mut ear = trial.clip_one_of(nodes.clone());
        for _ in 3..nodes.len() {
            let Some([before, _, after]) = ear else { return };
            // Going on from the last ear works along both sides of the loop together.
            ear = trial.clip_one_of([before, after].into_iter());
            ear = ear.or_else(|| trial.clip_one_of(nodes.clone()));
        }
        if ear.is_some() {
            trial.outline.next[nodes].fill(Outline::CLIPPED);
            *self = trial;
        }
    }
}

impl Outline {
    /// The height of the thickest ear that faces the wrong way, at its tip.
    pub fn overlap(&self, surface: &NurbsSurface) -> Gap {
        let mut overlap = Gap::default();
        for ear in &self.ears {
            let [p, q, r] = ear.map(|node| Vector2::from(self.nodes[node].uv));
            let [a, b, c] = [p, q, r].map(|uv| surface.point(uv.x, uv.y));
            if (q - p).perp(&(r - p)) < 0.0 {
                let longest = (a - b).norm().max((c - b).norm()).max((c - a).norm());
                overlap.widen(Gap { width: (a - b).cross(&(c - b)).norm() / longest, point: b });
            }
        }
        overlap
    }

    /// The outline untangled, if ears no thicker than `thickest` can do that.
    pub(super) fn clipped(&self, surface: &NurbsSurface, thickest: f64) -> Option<Self> {
        let orders = [Order::Sharpest, Order::Shortest].into_par_iter();
        orders.find_map_first(|order| self.clip(Clipper::new(self, surface, thickest, order)))
    }

    fn clip(&self, mut clipper: Clipper) -> Option<Self> {
        // A thin loop may be inside out, or reach through another, and bounds next to nothing.
        let ends = (0..self.next.len()).filter(|&node| self.next[node] <= node);
        ends.for_each(|last| clipper.clip_if_thin(self.next[last]..last + 1));
        if clipper.outline.next.iter().all(|&next| next == Self::CLIPPED) {
            return Some(clipper.outline);
        }
        for _ in 0..MOST_ROUNDS {
            let pairs = match clipper.outline.region() {
                Ok(region) => {
                    clipper.outline.kept.keep(region);
                    return Some(clipper.outline);
                }
                Err(Tangle::Crossings(pairs)) => pairs,
                Err(Tangle::Elsewhere) => return None,
            };
            let before = clipper.outline.next.clone();
            for pair in pairs {
                if pair.iter().all(|&node| clipper.outline.next[node] == before[node]) {
                    clipper.part(pair)?;
                }
            }
        }
        None
    }
}
