//! The spline space of one direction of a fit, and how it grows.

use std::iter::repeat_n;

use batten_curves::{Interpolation, KnotVector, NurbsCurve, Parameters};
use nalgebra::Point4;

use crate::SurfaceError;

/// Quintics gain 64 times in accuracy when a span is halved, so tight tolerances stay cheap.
const DEGREE: usize = 5;
/// A span this share of the domain long is not halved: what it misses is a jump.
const NARROWEST: f64 = 1e-11;
/// Joints this near each other share a knot: the curvature of a shorter span is lost in rounding.
const SAME_JOINT: f64 = 1e-6;
/// Probes are shifted by this share of their step, so that a wave cannot hide between them all.
const SKEW: f64 = 0.034_441_853_748_633;

/// Knots, at whose Greville points a function is interpolated.
#[derive(Clone)]
pub(crate) struct Stations {
    degree: usize,
    /// Distinct knots with their multiplicities, both ends included.
    breaks: Vec<(f64, usize)>,
    periodic: bool,
    /// While the space is still that of a source: the orders of smoothness that the function lacks.
    roughness: Option<usize>,
    /// The least number of probes across the domain.
    probes: usize,
}

/// A parameter at which a function is sampled.
#[derive(Clone, Copy)]
pub(super) struct Sample {
    pub t: f64,
    /// Whether the fit passes through the function here, or is only compared with it.
    pub is_node: bool,
}

impl Stations {
    /// Equal spans, as smooth as can be; if `periodic`, across the ends too.
    pub fn even((from, to): (f64, f64), spans: usize, periodic: bool) -> Self {
        let inner = (0..spans).map(|k| from + (to - from) * k as f64 / spans as f64);
        let breaks = inner.chain([to]).map(|t| (t, 1)).collect();
        Self { degree: DEGREE, breaks, periodic, roughness: None, probes: 0 }
    }

    /// For a function made from a spline on `knots` and its first `roughness` derivatives. The
    /// spline's own space is kept if it is exact, as for offsets of lines and arcs.
    pub fn like(knots: &KnotVector, roughness: usize) -> Self {
        let (degree, (from, to), mut breaks) = (knots.degree(), knots.domain(), knots.breaks());
        // Knots too close to interpolate between act as one repeated knot.
        breaks.dedup_by(|next, kept| {
            let same = next.0 - kept.0 < NARROWEST * (to - from);
            kept.1 += if same { next.1 } else { 0 };
            same
        });
        let last = breaks.len() - 1;
        breaks[last].0 = to;
        Self { degree, breaks, periodic: false, roughness: Some(roughness), probes: 0 }
    }

    /// For a function on [0, 1] that has only so many continuous derivatives at each of `joints`.
    pub fn jointed(mut joints: Vec<(f64, usize)>) -> Self {
        joints.retain(|&(t, _)| SAME_JOINT < t && t < 1.0 - SAME_JOINT);
        joints.sort_by(|a, b| a.0.total_cmp(&b.0));
        joints.dedup_by(|next, kept| {
            let same = next.0 - kept.0 < SAME_JOINT;
            *kept = if same && next.1 < kept.1 { *next } else { *kept };
            same
        });
        let inner = joints.into_iter().map(|(t, order)| (t, DEGREE.saturating_sub(order).max(1)));
        let breaks = [(0.0, 1)].into_iter().chain(inner).chain([(1.0, 1)]).collect();
        Self { degree: DEGREE, breaks, periodic: false, roughness: None, probes: 0 }
    }

    /// Probes the function at `probes` places at least, however few the spans are.
    pub fn with_probes(self, probes: usize) -> Self {
        Self { probes, ..self }
    }

    /// Whether this is still the space of the source, which is kept only if it is exact.
    pub(super) fn is_borrowed(&self) -> bool {
        self.roughness.is_some()
    }

    fn domain(&self) -> (f64, f64) {
        (self.breaks[0].0, self.breaks[self.breaks.len() - 1].0)
    }

    fn knots(&self) -> Vec<f64> {
        let ((from, to), p) = (self.domain(), self.degree);
        let inner = self.breaks[1..self.breaks.len() - 1].iter();
        let inner = inner.flat_map(|&(t, count)| repeat_n(t, count.min(p)));
        repeat_n(from, p + 1).chain(inner).chain(repeat_n(to, p + 1)).collect()
    }

    pub(super) fn nodes(&self) -> Vec<f64> {
        if self.periodic {
            return self.breaks.iter().map(|&(t, _)| t).collect();
        }
        let knots = self.knots();
        let mean =
            |run: &[f64]| run[0] + run.iter().map(|t| t - run[0]).sum::<f64>() / run.len() as f64;
        knots[1..knots.len() - 1].windows(self.degree).map(mean).collect()
    }

    /// The nodes, with two or more probes between each pair.
    pub(super) fn samples(&self) -> Vec<Sample> {
        let ((from, to), nodes) = (self.domain(), self.nodes());
        let mut samples = vec![Sample { t: from, is_node: true }];
        for pair in nodes.windows(2) {
            let width = pair[1] - pair[0];
            let steps = (width / (to - from) * self.probes as f64).ceil().max(3.0);
            let probes = (1..steps as usize).map(|k| pair[0] + width * (k as f64 + SKEW) / steps);
            samples.extend(probes.map(|t| Sample { t, is_node: false }));
            samples.push(Sample { t: pair[1], is_node: true });
        }
        samples
    }

    /// What takes values at the nodes to the clamped spline through them.
    pub(super) fn interpolator(
        &self,
    ) -> Result<impl Fn(Vec<Point4<f64>>) -> Result<NurbsCurve<4>, SurfaceError>, SurfaceError>
    {
        let options = if self.periodic {
            Interpolation::degree(self.degree).with_closed(true)
        } else {
            Interpolation::knots(KnotVector::new(self.degree, self.knots())?)
        };
        let (options, periodic) =
            (options.with_parameters(Parameters::Given(self.nodes())), self.periodic);
        Ok(move |mut values: Vec<Point4<f64>>| {
            if !periodic {
                return Ok(NurbsCurve::interpolate(&values, options.clone())?);
            }
            let last = values.len() - 1;
            values[last] = values[0];
            Ok(NurbsCurve::interpolate(&values, options.clone())?.clamped())
        })
    }

    /// Makes room at the parameters `missed`. False if there is none to be made.
    pub(super) fn refine(&mut self, missed: &[f64]) -> bool {
        if missed.is_empty() {
            return true;
        }
        if let Some(roughness) = self.roughness.take() {
            let raise = DEGREE.saturating_sub(self.degree);
            self.breaks.iter_mut().for_each(|(_, count)| *count += raise + roughness);
            self.degree += raise;
            return true;
        }
        let ((from, to), last) = (self.domain(), self.breaks.len() - 1);
        let span = |&t: &f64| self.breaks.partition_point(|knot| knot.0 <= t).clamp(1, last);
        let mut spans: Vec<usize> = missed.iter().map(span).collect();
        spans.sort_unstable();
        spans.dedup();
        let narrowest = NARROWEST * (to - from).max(from.abs()).max(to.abs());
        for span in spans {
            let (low, high) = (self.breaks[span - 1].0, self.breaks[span].0);
            if high - low < narrowest {
                return false;
            }
            self.breaks.push((low.midpoint(high), 1));
        }
        self.breaks.sort_by(|a, b| a.0.total_cmp(&b.0));
        true
    }
}
