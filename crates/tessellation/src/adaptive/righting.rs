//! Rights the slivers that face against a sound surface.
//!
//! Three corners that are nearly in line may turn one way in the domain and the other way in space,
//! since parameter lines curve. Halving such a triangle only makes more like it. What helps is a
//! better shape, so this tries the local changes of mesh optimisation, and takes the one that leaves
//! the triangles most upright: flipping an edge, moving a corner, or putting a new node beside an
//! edge (Freitag and Ollivier-Gooch, "Tetrahedral mesh improvement using swapping and smoothing",
//! 1997). Nothing is proven here; the block is refined again afterwards.

use super::criteria::uprightness;
use super::triangulation::{Triangulation, is_anticlockwise, next, previous};
use super::window::{Sample, Window, blend};
use crate::Uv;

/// A triangle that leans less than the angle of this cosine cannot be bettered.
const UPRIGHT_ENOUGH: f64 = 0.7;
/// A change must gain this much.
const LEAST_GAIN: f64 = 0.01;
/// Three unit normals with a shorter sum than this are on a fold of the surface itself.
const FOLDED: f64 = 2.0;
/// The shares of the way to its neighbours at which a node is tried.
const SHARES: [f64; 3] = [0.15, 0.4, 0.7];

enum Change {
    Flip([usize; 2]),
    Move(usize, Sample),
    Split([usize; 2], Sample),
}

/// Makes the best change to a triangle and its neighbours, if any gains. Says whether one did.
pub(super) fn improve(mesh: &mut Triangulation, window: &Window, triangle: usize) -> bool {
    let halves = [0, 1, 2].map(|k| 3 * triangle + k);
    let [a, b, c] = halves.map(|half| mesh.origin(half).normal);
    if (a + b + c).norm() < FOLDED {
        return false;
    }
    let view = View { mesh, window };
    let changes = halves.into_iter().flat_map(|h| [view.flip(h), view.shift(h), view.split(h)]);
    let best = changes.flatten().max_by(|a, b| a.0.total_cmp(&b.0));
    match best.filter(|(gain, _)| *gain > LEAST_GAIN).map(|(_, change)| change) {
        Some(Change::Flip([half, twin])) => _ = mesh.flip(half, twin),
        Some(Change::Move(node, sample)) => mesh.nodes[node] = sample,
        Some(Change::Split([half, twin], sample)) => _ = mesh.split_edge(half, twin, sample),
        None => return false,
    }
    true
}

fn lean(corners: [&Sample; 3]) -> f64 {
    (UPRIGHT_ENOUGH - uprightness(corners)).max(0.0)
}

/// Each method gives a change, and by how much it lessens the sum of the triangles' leans.
struct View<'a> {
    mesh: &'a Triangulation,
    window: &'a Window<'a>,
}

impl View<'_> {
    /// The lean of the triangle between a half-edge and an apex; infinite if it is turned over in
    /// the domain.
    fn lean_over(&self, half: usize, apex: &Sample) -> f64 {
        let corners = [self.mesh.origin(half), self.mesh.origin(next(half)), apex];
        if !is_anticlockwise(corners.map(|corner| corner.uv)) {
            f64::INFINITY
        } else if self.mesh.is_along_pole(half) {
            0.0
        } else {
            lean(corners)
        }
    }

    fn lean_of(&self, half: usize) -> f64 {
        let corners = [half, next(half), previous(half)].map(|half| self.mesh.origin(half));
        if self.mesh.is_collapsed(half / 3) { 0.0 } else { lean(corners) }
    }

    fn flip(&self, half: usize) -> Option<(f64, Change)> {
        let twin = self.mesh.twin(half)?;
        let [c, d] = [half, twin].map(|half| self.mesh.origin(previous(half)));
        let after = self.lean_over(next(half), d) + self.lean_over(next(twin), c);
        Some((self.lean_of(half) + self.lean_of(twin) - after, Change::Flip([half, twin])))
    }

    /// Moves the node that a half-edge leaves, unless it is on a side.
    fn shift(&self, first: usize) -> Option<(f64, Change)> {
        let (mut ring, mut half) = (Vec::new(), first);
        while ring.is_empty() || half != first {
            ring.push(next(half));
            half = self.mesh.twin(previous(half))?;
        }
        let node = self.mesh.origins[first] as usize;
        let (after, sample) = self.best_apex(&ring, self.mesh.nodes[node].uv)?;
        let before: f64 = ring.iter().map(|&half| self.lean_of(half)).sum();
        (node >= self.mesh.shared.len()).then_some((before - after, Change::Move(node, sample)))
    }

    fn split(&self, half: usize) -> Option<(f64, Change)> {
        let twin = self.mesh.twin(half)?;
        let middle = blend(self.mesh.origin(half).uv, self.mesh.origin(twin).uv, 0.5);
        let ring = [next(half), previous(half), next(twin), previous(twin)];
        let (after, sample) = self.best_apex(&ring, middle)?;
        // Of two changes that do as well, the one that adds no triangles wins.
        let gain = self.lean_of(half) + self.lean_of(twin) - after - LEAST_GAIN;
        Some((gain, Change::Split([half, twin], sample)))
    }

    /// The place, on the way from `start` to a ring of half-edges, whose fan leans least.
    fn best_apex(&self, ring: &[usize], start: Uv) -> Option<(f64, Sample)> {
        let targets = ring.iter().flat_map(|&half| {
            let [a, b] = [half, next(half)].map(|half| self.mesh.origin(half).uv);
            [a, blend(a, b, 0.5)]
        });
        let places = targets.flat_map(|target| SHARES.map(|share| blend(start, target, share)));
        let fans = places
            .map(|uv| self.window.sample(uv))
            .map(|apex| (ring.iter().map(|&half| self.lean_over(half, &apex)).sum::<f64>(), apex));
        fans.min_by(|a, b| a.0.total_cmp(&b.0))
    }
}
