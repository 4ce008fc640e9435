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

use batten_surfaces::NurbsSurface;
use nalgebra::Point3;

use super::Outline;
use super::region::Tangle;

/// Each round takes an ear from every crossing, and triangulates what is left.
const MOST_ROUNDS: usize = 64;

struct Clipper {
    outline: Outline,
    /// For each node of the loops: its point of the surface, and the node before it.
    points: Vec<Point3<f64>>,
    previous: Vec<usize>,
    thickest: f64,
}

impl Clipper {
    fn new(outline: &Outline, surface: &NurbsSurface, thickest: f64) -> Self {
        let nodes = &outline.nodes[..outline.next.len()];
        let points = nodes.iter().map(|node| surface.point(node.uv[0], node.uv[1])).collect();
        let mut previous = vec![0; nodes.len()];
        outline.next.iter().enumerate().for_each(|(node, &next)| previous[next] = node);
        Self { outline: outline.clone(), points, previous, thickest }
    }

    fn ear(&self, tip: usize) -> [usize; 3] {
        [self.previous[tip], tip, self.outline.next[tip]]
    }

    /// The cosine of the angle at a node, if its ear may be clipped: it is thin enough, crosses no
    /// line, and has no pole for a side.
    fn sharpness(&self, tip: usize) -> Option<f64> {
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
        is_allowed.then(|| if lengths > 0.0 { back.dot(&ahead) / lengths } else { 1.0 })
    }

    /// Clips the sharpest of these ears. A thin spike is so eaten from its tip.
    fn clip_one_of(&mut self, tips: impl Iterator<Item = usize>) -> Option<[usize; 3]> {
        let scored = tips.filter_map(|tip| Some((self.sharpness(tip)?, tip)));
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
}

impl Outline {
    /// The outline as nothing but ears, if it is one loop that is nowhere thicker than `thickest`.
    pub(super) fn all_ears(&self, surface: &NurbsSurface, thickest: f64) -> Option<Self> {
        let count = self.next.len();
        if count < 3 || self.next[count - 1] != 0 {
            return None;
        }
        let mut clipper = Clipper::new(self, surface, thickest);
        let [mut before, _, mut after] = clipper.clip_one_of(0..count)?;
        for _ in 3..count {
            // Going on from the last ear works along both sides of the face together.
            let ear = clipper.clip_one_of([before, after].into_iter());
            [before, _, after] = ear.or_else(|| clipper.clip_one_of(0..count))?;
        }
        clipper.outline.next.fill(Self::CLIPPED);
        Some(clipper.outline)
    }

    /// The outline without its crossings, if ears no thicker than `thickest` can take them away.
    pub(super) fn without_crossings(
        &self,
        mut pairs: Vec<[usize; 2]>,
        surface: &NurbsSurface,
        thickest: f64,
    ) -> Option<Self> {
        let mut clipper = Clipper::new(self, surface, thickest);
        for _ in 0..MOST_ROUNDS {
            let before = clipper.outline.next.clone();
            for pair in pairs {
                if pair.iter().all(|&node| clipper.outline.next[node] == before[node]) {
                    clipper.clip_one_of(pair.into_iter().chain(pair.map(|node| before[node])))?;
                }
            }
            match clipper.outline.region() {
                Ok(_) => return Some(clipper.outline),
                Err(Tangle::Crossings(left)) => pairs = left,
                Err(Tangle::Elsewhere) => return None,
            }
        }
        None
    }
}
