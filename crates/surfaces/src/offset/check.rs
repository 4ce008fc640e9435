//! Whether an offset is what was meant.

use std::ops::Range;

use nalgebra::Point3;
use rayon::prelude::*;

use super::graph::{Graph, refusal};
use crate::{Direction, Shell, SurfaceError};

/// Samples along an edge, and along each parameter of a face.
const ALONG_EDGE: usize = 12;
const ACROSS_FACE: usize = 9;
/// The share of the thickness by which the offset may be too near, besides the gaps.
const TOO_NEAR: f64 = 1e-3;

impl Graph<'_, '_> {
    /// The result must be closed, and those of its `faces` that are the offset must keep their
    /// distance from all of the shell that has moved by the wall's thickness.
    pub fn check(&self, result: &Shell, faces: Range<usize>) -> Result<(), SurfaceError> {
        let wide = result
            .edges()
            .iter()
            .find(|edge| edge.gap() > 2.0 * self.widest_gap)
            .map(|it| it.vertices()[0]);
        let wide =
            wide.or(result.vertex_gaps().iter().position(|&gap| gap > 2.0 * self.widest_gap));
        if let Some(vertex) = wide.or((!result.is_closed()).then_some(0)) {
            return Err(refusal("its faces do not meet", result.vertices()[vertex]));
        }
        let thickness = self.heights.iter().fold(0.0, |most, height| height.abs().max(most));
        let moved: Vec<usize> =
            (0..self.heights.len()).filter(|&it| self.heights[it].abs() == thickness).collect();
        let walls = self.supports.shell.subset(&moved)?;
        let least = thickness * (1.0 - TOO_NEAR) - 2.0 * (result.tolerance() + self.accuracy);
        let samples: Vec<_> =
            faces.into_par_iter().flat_map_iter(|face| samples(result, face)).collect();
        let is_near = |point: &&Point3<f64>| {
            self.progress.check().is_ok()
                && walls.closest_point(**point).is_ok_and(|it| it.distance() < least)
        };
        let near = samples.par_iter().find_first(is_near);
        self.progress.check()?;
        near.map_or(Ok(()), |&point| Err(refusal("it runs into itself", point)))
    }
}

fn samples(shell: &Shell, index: usize) -> Vec<Point3<f64>> {
    let spread = |(from, to): (f64, f64), count: usize| {
        (0..count).map(move |k| from + (to - from) * (k as f64 + 0.5) / count as f64)
    };
    let face = &shell.faces()[index];
    let [us, vs] = Direction::BOTH.map(|way| spread(face.surface().domain(way), ACROSS_FACE));
    let places = us.flat_map(|u| vs.clone().map(move |v| (u, v)));
    let inner =
        places.filter(|&(u, v)| face.contains(u, v)).map(|(u, v)| face.surface().point(u, v));
    let coedges =
        shell.boundaries()[index].iter().filter(|it| it.follows_edge() != face.is_reversed());
    let curves = coedges.filter_map(|coedge| Some(shell.edges()[coedge.edge()?].curve()));
    let border = curves.flat_map(|curve| {
        spread(curve.domain(), ALONG_EDGE).map(|t| curve.point(t)).chain([curve.start()])
    });
    inner.chain(border).collect()
}
