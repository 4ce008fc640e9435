//! Blocks whose shared vertices are off the surface.
//!
//! Triangles are proven on the face's own surface. Where faces do not quite meet, the mesh then
//! has the shared vertex in place of a corner, which drags the whole triangle by up to the gap. A
//! *collar* of narrow triangles keeps that to the neighbourhood of the edge.
//!
//! ```text
//!   without   ●╌╌╌___                    with   ●
//!                    ‾‾‾╌╌╌___                   ╲
//!   the face  ○───────────────○                 ○─○─────────────○
//! ```

use nalgebra::{Point3, Vector2, Vector3};

use super::block::Block;
use super::criteria::NEEDLE;
use super::triangulation::{Triangulation, is_anticlockwise};
use super::window::{Sample, blend};
use crate::Uv;

/// The width of a collar, in gaps. It must be several, or a gap along the surface would turn the
/// collar's triangles over.
const COLLAR_GAPS: f64 = 8.0;
/// Where there is no room for it, a collar is halved this often before it is left out.
const COLLAR_HALVINGS: u8 = 2;
/// How far to one side a new node may go, as a share of the edge that it is put on.
const SIDESTEPS: [f64; 5] = [0.0, 1e-6, -1e-6, 1e-3, -1e-3];

impl Block<'_> {
    /// Where the mesh will have a node, relative to the decomposition's origin.
    fn position(&self, node: u32, positions: &[Point3<f64>]) -> Vector3<f64> {
        match self.mesh.shared.get(node as usize) {
            Some(&vertex) => positions[vertex as usize] - self.window.patches.origin,
            None => self.mesh.nodes[node as usize].point,
        }
    }

    /// Moves the triangles back from each shared vertex that is more than `absorbed` above or below
    /// the surface, and fills the room with a collar.
    pub fn add_collar(&mut self, positions: &[Point3<f64>], absorbed: f64) {
        let (mesh, rim) = (&self.mesh, self.mesh.rim());
        let mut steps = self.collar_steps(&rim, positions, absorbed);
        let inset = |steps: &[Option<Step>], node: u32| {
            let uv = mesh.nodes[node as usize].uv;
            let step = steps.get(node as usize).copied().flatten();
            step.map_or(uv, |step| (Vector2::from(uv) + step.offset).into())
        };

        // Each round narrows or drops some of the collar, until no triangle is turned over.
        loop {
            let triangles = mesh.origins.as_chunks::<3>().0.iter();
            let turned =
                triangles.filter(|nodes| !is_anticlockwise(nodes.map(|n| inset(&steps, n))));
            let twisted = rim.iter().filter(|&&[a, b]| {
                let [outer_a, outer_b] = [a, b].map(|node| mesh.nodes[node as usize].uv);
                let [inner_a, inner_b] = [a, b].map(|node| inset(&steps, node));
                inner_b != outer_b && !is_anticlockwise([outer_a, outer_b, inner_b])
                    || inner_a != outer_a && !is_anticlockwise([outer_a, inner_b, inner_a])
            });
            let nodes = turned.flatten().chain(twisted.flatten()).map(|&node| node as usize);
            let mut cramped: Vec<_> =
                nodes.filter(|&k| matches!(steps.get(k), Some(Some(_)))).collect();
            if cramped.is_empty() {
                break;
            }
            cramped.sort_unstable();
            cramped.dedup();
            cramped.into_iter().for_each(|node| steps[node] = steps[node].and_then(Step::halved));
        }

        let (mut nodes, mut inner) = (mesh.nodes.clone(), Vec::from_iter(0..steps.len() as u32));
        for node in (0..steps.len()).filter(|&node| steps[node].is_some()) {
            inner[node] = nodes.len() as u32;
            nodes.push(self.window.sample(inset(&steps, node as u32)));
        }
        let inner = |node: u32| inner.get(node as usize).copied().unwrap_or(node);
        let mut origins: Vec<u32> = mesh.origins.iter().map(|&node| inner(node)).collect();
        let collar = rim.iter().flat_map(|&[a, b]| [[a, b, inner(b)], [a, inner(b), inner(a)]]);
        origins.extend(collar.filter(|&[a, b, c]| b != c && a != c).flatten());
        self.mesh = Triangulation::new(nodes, mesh.shared.clone(), origins);
        self.mesh.open(&rim);
    }

    /// For each node of the rim, the step to the inner side of the collar if it is to have one.
    fn collar_steps(
        &self,
        rim: &[[u32; 2]],
        positions: &[Point3<f64>],
        absorbed: f64,
    ) -> Vec<Option<Step>> {
        let mut neighbours = vec![Vec::new(); self.mesh.shared.len()];
        rim.iter().for_each(|&[from, to]| neighbours[to as usize].push(from as usize));
        rim.iter().for_each(|&[from, to]| neighbours[from as usize].push(to as usize));
        let step = |(node, neighbours): (usize, Vec<usize>)| {
            // Where loops touch, or along a pole, there is no one way inward.
            let [before, after] = neighbours[..] else { return None };
            let (own, shared) = (&self.mesh.nodes[node], &self.mesh.shared);
            let gap = self.position(node as u32, positions) - own.point;
            let on_pole = shared[before] == shared[node] || shared[after] == shared[node];
            if on_pole || gap.dot(&own.normal).abs() <= absorbed {
                return None;
            }
            let [before, after] = [before, after].map(|node| self.mesh.nodes[node].uv);
            let offset = self.inward(before, own, after)? * COLLAR_GAPS * gap.norm();
            Some(Step { offset, halvings: 0 })
        };
        neighbours.into_iter().enumerate().map(step).collect()
    }

    /// The change of (u, v) that leads about a unit length into the block from a node of its rim.
    fn inward(&self, before: Uv, node: &Sample, after: Uv) -> Option<Vector2<f64>> {
        let speeds = Vector2::from(self.window.partials(node.uv).map(|partial| partial.norm()));
        let left_of = |from: Uv, to: Uv| {
            let heading = (Vector2::from(to) - Vector2::from(from)).component_mul(&speeds);
            Vector2::new(-heading.y, heading.x).try_normalize(0.0)
        };
        let bisector =
            (left_of(before, node.uv)? + left_of(node.uv, after)?).try_normalize(NEEDLE)?;
        Some(bisector.component_div(&speeds)).filter(|step| step.iter().all(|x| x.is_finite()))
    }

    /// Puts a node of the surface into each triangle that the shared vertices leave with no area,
    /// as on a face that is thinner than its gaps. Says whether there were any.
    pub fn restore_areas(&mut self, positions: &[Point3<f64>]) -> bool {
        let (count, patches) = (self.mesh.triangle_count(), self.window.patches);
        for triangle in 0..count {
            let halves = [0, 1, 2].map(|k| 3 * triangle + k);
            let points = halves.map(|half| self.position(self.mesh.origins[half], positions));
            if patches.has_area(points) || self.mesh.is_collapsed(triangle) {
                continue;
            }
            // The edge between two corners that coincide, or else the one that passes the third.
            let lengths = Vector3::from_fn(|k, _| (points[(k + 1) % 3] - points[k]).norm());
            let k = if lengths.min() == 0.0 { lengths.imin() } else { lengths.imax() };
            let [a, b, c] = [0, 1, 2].map(|n| self.mesh.origin(halves[(k + n) % 3]).uv);
            let twin = self.mesh.twin(halves[k]);
            let centre = blend(blend(a, b, 0.5), c, if twin.is_some() { 0.0 } else { 1.0 / 3.0 });
            let [from, to] = if a == b { [a, c] } else { [a, b] };
            let aside = SIDESTEPS.into_iter().map(|share| {
                let uv =
                    [centre[0] + share * (from[1] - to[1]), centre[1] + share * (to[0] - from[0])];
                self.window.sample(uv)
            });
            let far = points[(k + 2) % 3];
            let mut nodes = aside.filter(|node| patches.has_area([points[k], far, node.point]));
            match (nodes.next(), twin) {
                (Some(node), Some(twin)) => _ = self.mesh.split_edge(halves[k], twin, node),
                (Some(node), None) => _ = self.mesh.split_triangle(halves[k], node),
                (None, _) => {}
            }
        }
        self.mesh.triangle_count() > count
    }
}

/// The way from a node of the rim to the inner side of the collar.
#[derive(Clone, Copy)]
struct Step {
    offset: Vector2<f64>,
    halvings: u8,
}

impl Step {
    fn halved(self) -> Option<Self> {
        (self.halvings < COLLAR_HALVINGS)
            .then(|| Self { offset: self.offset / 2.0, halvings: self.halvings + 1 })
    }
}
