//! The B-spline surface of a block, in whose parameters each quad is a unit square.

use batten_curves::rounding::GATHERED_ROUNDING;
use batten_mesh::{HalfEdgeId, Progress};
use batten_surfaces::NurbsSurface;
use nalgebra::Vector3;
use rayon::prelude::*;

use super::axis::{Axis, control_points, dyadic_breaks, surface};
use super::blocks::Block;
use super::caps::Corner;
use super::layout::Layout;
use crate::adaptive::Evaluator;
use crate::error::Result;
use crate::quads::{child_quad, turned};
use crate::sites::{Site, Sites, grid, quadrants};

type Vector = Vector3<f64>;

/// A knot that does less than this share of the cage's size is there for rounding alone.
const IDLE_KNOT: f64 = 1e-12;
/// All such knots together may do this much.
const IDLE_KNOTS: f64 = 100.0 * IDLE_KNOT;
/// Rows of samples that are worth handing to another thread.
const ROWS: usize = 64;

pub(super) fn block_surface(
    layout: &Layout,
    corners: &[Corner],
    block: Block,
    progress: &Progress,
) -> Result<NurbsSurface> {
    let source = Source { layout, corners, block, quads: block.quads(&layout.quads), progress };
    let axes_on = |breaks: [Vec<f64>; 2]| {
        breaks.map(|breaks| Axis::smooth(layout.quarters.basis.degree(), breaks))
    };
    let fit = |axes: &[Axis; 2], samples: &[Vector]| {
        let points = control_points(axes.each_ref(), samples);
        surface(axes.each_ref(), points.into_iter().map(|point| point + layout.centre))
    };
    let all = axes_on(source.candidate_breaks());
    let samples = source.samples(&all)?;
    // A knot between short spans can do little beside it and much farther off. So a surface with
    // fewer knots must prove itself; failing that the knots between quads stay, and then all.
    for spacing in [2.0, 1.0] {
        let needed = needed_breaks(&all, &samples, spacing, IDLE_KNOT * layout.size);
        if needed.iter().zip(&all).all(|(needed, axis)| needed == axis.breaks()) {
            break;
        }
        let fewer = axes_on(needed);
        let lean = fit(&fewer, &source.samples(&fewer)?)?;
        if passes_through(&lean, layout, &all, &samples) {
            return Ok(lean);
        }
    }
    fit(&all, &samples)
}

/// Whether a surface has the samples at every other site of `axes`, which leaves no span out.
fn passes_through(
    surface: &NurbsSurface,
    layout: &Layout,
    axes: &[Axis; 2],
    samples: &[Vector],
) -> bool {
    let allowed = IDLE_KNOTS * layout.size + GATHERED_ROUNDING * layout.centre.norm();
    let [us, vs] = axes.each_ref().map(Axis::sites);
    samples.par_chunks(us.len()).zip(vs).step_by(2).with_min_len(ROWS).all(|(row, &v)| {
        let miss =
            |(sample, &u): (&Vector, &f64)| surface.point(u, v).coords - layout.centre - sample;
        row.iter().zip(us).step_by(2).map(miss).all(|miss| miss.norm() <= allowed)
    })
}

/// The limit surface over a block, with the caps in their places.
struct Source<'a> {
    layout: &'a Layout,
    corners: &'a [Corner],
    block: Block,
    quads: Vec<HalfEdgeId>,
    progress: &'a Progress,
}

impl Source<'_> {
    /// In u and in v, parameters between which the source is sure to be one polynomial.
    fn candidate_breaks(&self) -> [Vec<f64>; 2] {
        let mut breaks = [Vec::new(), Vec::new()];
        for (place, &h) in self.quads.iter().enumerate() {
            let start = [place % self.block.width, place / self.block.width].map(|i| i as f64);
            for (side, corner) in
                [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]].iter().enumerate()
            {
                for step in dyadic_breaks(self.corners[turned(h, side)].halvings, 1) {
                    (0..2).for_each(|k| breaks[k].push(start[k] + (corner[k] - step).abs()));
                }
            }
        }
        breaks.map(|mut breaks| {
            breaks.sort_by(f64::total_cmp);
            breaks.dedup();
            breaks
        })
    }

    fn samples(&self, axes: &[Axis; 2]) -> Result<Vec<Vector>> {
        let [us, vs] = axes.each_ref().map(Axis::sites);
        let mut samples = vec![Vector::zeros(); us.len() * vs.len()];
        let rows = samples.par_chunks_mut(ROWS * us.len()).zip(vs.par_chunks(ROWS));
        rows.try_for_each(|(rows, vs)| -> Result<()> {
            self.progress.check()?;
            let (mut evaluator, [us, vs]) = (Evaluator::new(&self.layout.quarters), grid(us, vs));
            let (columns, Block { width, height, .. }) =
                (by_quad(&us, self.block.width), self.block);
            for (row, vs) in by_quad(&vs, height) {
                for (column, us) in &columns {
                    for (side, [us, vs]) in quadrants([us, &vs]) {
                        let quarter = turned(self.quads[row * width + column], side);
                        match &self.corners[quarter].cap {
                            Some(cap) => cap.sample([&us, &vs], rows),
                            None => evaluator.sample(child_quad(quarter), [&us, &vs], rows)?,
                        }
                    }
                }
            }
            Ok(())
        })?;
        Ok(samples)
    }
}

/// Each of `count` quads in a row that has some of the rising sites, with those in its own parameter.
fn by_quad(sites: &[Site], count: usize) -> Vec<(usize, Sites)> {
    let quad = |site: &Site| (site.at as usize).min(count - 1);
    let own = |site: &Site| Site { at: site.at - quad(site) as f64, ..*site };
    let runs = sites.chunk_by(|a, b| quad(a) == quad(b));
    runs.map(|run| (quad(&run[0]), run.iter().map(own).collect())).collect()
}

/// The breaks at multiples of `spacing`, and those across which the samples change polynomial.
fn needed_breaks(axes: &[Axis; 2], samples: &[Vector], spacing: f64, noise: f64) -> [Vec<f64>; 2] {
    let [width, height] = axes.each_ref().map(|axis| axis.sites().len());
    [(&axes[0], height, [1, width]), (&axes[1], width, [width, 1])].map(
        |(axis, lines, [along, across])| {
            let last = axis.breaks().len() - 1;
            let bends = |at| {
                let kink = axis.kink(at);
                (0..lines).any(|line| kink(&|site| samples[site * along + line * across]) > noise)
            };
            let all = axis.breaks().iter().enumerate();
            all.filter(|&(at, t)| t % spacing == 0.0 || at == last || bends(at))
                .map(|(_, &t)| t)
                .collect()
        },
    )
}
