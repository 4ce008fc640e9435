//! How well the finished faces agree in their normals.

use batten_mesh::HalfEdgeId;
use batten_surfaces::{NurbsSurface, Side};
use rayon::prelude::*;

use super::axis::dyadic_breaks;
use super::blocks::Block;
use super::caps::Corner;
use super::layout::Layout;

/// Where each span of an edge is probed.
const PROBES: [f64; 4] = [0.1, 0.3, 0.6, 0.9];

/// A quad's side on the outline of a face.
#[derive(Clone, Copy)]
struct Rim<'a> {
    surface: &'a NurbsSurface,
    /// The face's parameters at the two ends.
    ends: [[f64; 2]; 2],
}

/// The largest angle between the normals of two faces along an edge that is not infinitely sharp.
pub(super) fn max_normal_jump<'a>(
    layout: &Layout,
    corners: &[Corner],
    faces: impl Iterator<Item = (Block, &'a NurbsSurface)>,
) -> f64 {
    let mut rims = vec![None; layout.quads.half_edges().len()];
    for (block, surface) in faces {
        for (side, half_edges) in Side::ALL.into_iter().zip(block.sides(&layout.quads)) {
            for (step, h) in half_edges.into_iter().enumerate() {
                let ends = [step, step + 1].map(|steps| block.place(side, steps).into());
                rims[h] = Some(Rim { surface, ends });
            }
        }
    }
    // Each half-edge probes the half of the edge at its origin.
    let jump = |h: HalfEdgeId| {
        let twin = layout.quads.twin(h).filter(|_| !layout.quads.is_infinitely_sharp(h))?;
        let (near, far, corner) = (rims[h]?, rims[twin]?, &corners[h]);
        let normal = |Rim { surface, ends: [a, b] }, t: f64| {
            surface.normal(a[0] + (b[0] - a[0]) * t, a[1] + (b[1] - a[1]) * t)
        };
        let breaks = dyadic_breaks(corner.halvings.max(1), 1);
        let spans = breaks.windows(2).skip(usize::from(corner.is_pointed));
        let probes = spans.flat_map(|span| PROBES.map(|k| span[0] + (span[1] - span[0]) * k));
        let pairs = probes.filter_map(|t| normal(near, t).zip(normal(far, 1.0 - t)));
        pairs.map(|(m, n)| m.cross(&n).norm().atan2(m.dot(&n))).reduce(f64::max)
    };
    (0..rims.len()).into_par_iter().map(HalfEdgeId::new).filter_map(jump).reduce(|| 0.0, f64::max)
}
