//! The banded system of open interpolation, solved in parallel.
//!
//! A point's pull on the control points dies away exponentially along the curve. So a long system
//! is cut into blocks, and each is solved by itself with a margin of rows on both sides. That is
//! checked, not assumed: unless neighbours agree where they meet, the system is solved whole.

use std::ops::Range;

use nalgebra::{Point, SVector};
use rayon::prelude::*;

use crate::KnotVector;
use crate::banded::Elimination;
use crate::control::noise;
use crate::error::Result;
use crate::knots::raise;
use crate::parameters::Samples;

/// Few enough for a block's working space to stay in the cache.
const BLOCK_ROWS: usize = 4096;
/// The margin for each degree. On even steps, a cubic's pull shrinks to 1e-27 across its margin.
const MARGIN_ROWS: usize = 16;

/// One row for each point, and one beside each end that has a tangent.
pub(super) struct Collocation<'a, const D: usize> {
    pub knots: &'a KnotVector,
    pub samples: &'a Samples<'a, D>,
    pub tangents: [Option<SVector<f64, D>>; 2],
}

impl<const D: usize> Collocation<'_, D> {
    /// The control points.
    pub fn solve(&self) -> Result<Vec<Point<f64, D>>> {
        let count = self.knots.point_count();
        let in_blocks = if count > 2 * BLOCK_ROWS { self.solve_in_blocks() } else { None };
        in_blocks.map_or_else(|| self.solve_rows(0..count), Ok)
    }

    fn solve_in_blocks(&self) -> Option<Vec<Point<f64, D>>> {
        let (count, p) = (self.knots.point_count(), self.knots.degree());
        let widened =
            |own: &Range<usize>, by| own.start.saturating_sub(by)..count.min(own.end + by);
        let mut controls: Vec<_> = rayon::iter::repeat_n(Point::origin(), count).collect();
        // Also gives what the block takes for its neighbours' control points that act on its rows.
        let solve_block = |(block, out): (usize, &mut [Point<f64, D>])| {
            let own = block * BLOCK_ROWS..block * BLOCK_ROWS + out.len();
            let (rows, near) = (widened(&own, p * MARGIN_ROWS), widened(&own, p));
            let solved = self.solve_rows(rows.clone()).ok()?;
            out.copy_from_slice(&solved[own.start - rows.start..][..own.len()]);
            let beyond = (near.start..own.start).chain(own.end..near.end);
            Some(beyond.map(|i| (i, solved[i - rows.start])).collect::<Vec<_>>())
        };
        let blocks = controls.par_chunks_mut(BLOCK_ROWS).enumerate();
        let assumed: Vec<_> = blocks.map(solve_block).collect::<Option<_>>()?;
        let agrees = |&(i, point): &(usize, Point<f64, D>)| {
            let block_ends = [i.saturating_sub(BLOCK_ROWS), i, i + BLOCK_ROWS];
            (point - controls[i]).norm() <= noise(&block_ends.map(|row| self.point_near(row)))
        };
        assumed.iter().flatten().all(agrees).then_some(controls)
    }

    fn point_near(&self, row: usize) -> Point<f64, D> {
        self.samples.points[row.min(self.samples.points.len() - 1)]
    }

    fn solve_rows(&self, rows: Range<usize>) -> Result<Vec<Point<f64, D>>> {
        match self.knots.degree() {
            3 => self.eliminate(rows, &mut [0.0; 4]),
            p => self.eliminate(rows, &mut vec![0.0; p + 1]),
        }
    }

    /// Solves for the control points of `rows`, with all others put at a point near by. It is
    /// inlined, so that a row of constant length unrolls its loops.
    #[inline(always)]
    fn eliminate(&self, rows: Range<usize>, row: &mut [f64]) -> Result<Vec<Point<f64, D>>> {
        let Self { knots, samples: Samples { points, parameters }, tangents } = *self;
        let (p, all, count) = (row.len() - 1, knots.knots(), knots.point_count());
        let (origin, shift) = (self.point_near(rows.start), usize::from(tangents[0].is_some()));
        let inner_rows = 1 + shift..points.len() - 1 + shift;
        let mut system = Elimination::new(rows.len(), p + 1);
        let mut span =
            knots.span(parameters[rows.start.saturating_sub(shift).min(points.len() - 1)]);
        for i in rows.clone() {
            let value = if inner_rows.contains(&i) {
                let t = parameters[i - shift];
                while all[span + 1] <= t {
                    span += 1;
                }
                row[0] = 1.0;
                for degree in 1..p + 1 {
                    raise(&all[span + 1 - p..][..2 * p], degree, t, row);
                }
                points[i - shift] - origin
            } else {
                let end = usize::from(i >= inner_rows.start);
                let point = end * (points.len() - 1);
                let tangent = tangents[end].filter(|_| i != end * (count - 1));
                span = self.end_row(parameters[point], usize::from(tangent.is_some()), row);
                tangent.unwrap_or(points[point] - origin)
            };
            let outside = rows.start.saturating_sub(span - p).min(p + 1);
            if outside > 0 {
                row.rotate_left(outside);
                row[p + 1 - outside..].fill(0.0);
            }
            system.push((span - p).saturating_sub(rows.start), row, value)?;
        }
        Ok(system.solve().into_iter().map(|offset| origin + offset).collect())
    }

    /// Fills in the basis or its derivative at `t`, and returns the span.
    fn end_row(&self, t: f64, order: usize, row: &mut [f64]) -> usize {
        let (span, mut both) = (self.knots.span(t), vec![0.0; 2 * row.len()]);
        self.knots.basis(span, t, order, &mut both);
        row.copy_from_slice(&both[order * row.len()..][..row.len()]);
        span
    }
}
