//! Fitting to a tolerance: add knots where the error is, then try to do with fewer, better spread.
//!
//! Knots are placed by fractional point index, at least one apart, so no span is starved of points.
//! If the result crosses itself, the points round the crossing get a tighter tolerance.

use super::approximate::at_index;
use super::simple::stray_crossing;
use super::{Interpolation, Problem};
use crate::Bounds;
use crate::error::{Result, check_enough};
use crate::parameters::Samples;
use crate::{KnotVector, NurbsCurve};

/// How often the knots are spread anew before a smaller count is given up.
const SPREADS: usize = 6;

/// The search for fewer knots stops when its solves have handled this many points in all.
const BUDGET: usize = 2_000_000;

/// How often the tolerance is tightened round a crossing,
const TIGHTENINGS: usize = 8;
/// and by what factor.
const TIGHTER: f64 = 3.0;

struct Search<'a, const D: usize> {
    problem: Problem<'a, D>,
    samples: &'a Samples<'a, D>,
    /// The parameters of the distinct points.
    sites: Vec<f64>,
    degree: usize,
    tolerance: f64,
    /// For each point, the factor by which its distance counts.
    strictness: Vec<f64>,
}

#[derive(Clone)]
struct Trial<const D: usize> {
    /// The ends of the spans, as indices of sites.
    breaks: Vec<f64>,
    /// The greatest distance in each span.
    errors: Vec<f64>,
    curve: NurbsCurve<D>,
    parameters: Vec<f64>,
}

/// The curve, and each point's parameter on it.
pub(super) fn fit<const D: usize>(
    problem: Problem<D>,
    samples: &Samples<D>,
    degree: usize,
    tolerance: f64,
) -> Result<(NurbsCurve<D>, Vec<f64>)> {
    let sites: Vec<_> = samples.distinct().into_iter().map(|i| samples.parameters[i]).collect();
    let (closed, steps) = (problem.closed, sites.len() - 1);
    check_enough(
        "distinct points",
        if closed { 3 } else { degree + 1 },
        sites.len() - usize::from(closed),
    )?;
    // Weak enough to move the curve by only a small share of the tolerance.
    let damping = 1e-3 * (tolerance / Bounds::of(problem.points.iter()).diagonal()).min(1e-2);
    let (problem, strictness) = (Problem { damping, ..problem }, vec![1.0; samples.points.len()]);
    let mut search = Search { problem, samples, sites, degree, tolerance, strictness };
    let spans = if closed { 3 } else { 1 };
    let start: Vec<_> = (0..=spans).map(|i| (i * steps / spans) as f64).collect();
    for _ in 0..=TIGHTENINGS {
        let Some(trial) = search.grow(start.clone()) else { break };
        let trial = search.shrink(trial);
        match stray_crossing(&trial.curve, &samples.points) {
            Some(crossing) => crossing.into_iter().for_each(|t| search.tighten(&trial, t)),
            None => return Ok((trial.curve, trial.parameters)),
        }
    }
    let through = Interpolation::degree(degree).with_closed(closed).through(samples)?;
    Ok((through, samples.parameters.clone()))
}

impl<const D: usize> Search<'_, D> {
    /// Asks more of the points in the span of `trial` that holds `t`, and of one beyond each end.
    fn tighten(&mut self, trial: &Trial<D>, t: f64) {
        let (knots, parameters) = (trial.curve.knots(), &self.samples.parameters);
        let [first, last] = [0, 1].map(|end| knots.knots()[knots.span(t) + end]);
        let first = parameters.partition_point(|&u| u < first).saturating_sub(1);
        let last = parameters.partition_point(|&u| u <= last).min(parameters.len() - 1);
        self.strictness[first..=last].iter_mut().for_each(|factor| *factor *= TIGHTER);
    }

    fn holds(&self, trial: &Trial<D>) -> bool {
        trial.errors.iter().all(|&error| error <= self.tolerance)
    }

    fn try_breaks(&self, breaks: Vec<f64>) -> Option<Trial<D>> {
        let t: Vec<_> = breaks.iter().map(|&index| at_index(&self.sites, index)).collect();
        let inner = &t[1..t.len() - 1];
        let knots = match self.problem.closed {
            true => KnotVector::periodic(self.degree, &t),
            false => {
                KnotVector::clamped_on(self.degree, self.samples.domain(), inner.iter().copied())
            }
        };
        let mut parameters = self.samples.parameters.clone();
        let curve = self.problem.solve(&knots.ok()?, &parameters).ok()?;
        let distances = self.problem.correct(&curve, &mut parameters);
        let mut errors = vec![0.0_f64; breaks.len() - 1];
        let distances = distances.into_iter().zip(&self.strictness).map(|(d, factor)| d * factor);
        for (distance, u) in distances.zip(&self.samples.parameters) {
            // A point on a knot counts for both its spans.
            for span in [inner.partition_point(|t| t < u), inner.partition_point(|t| t <= u)] {
                errors[span] = errors[span].max(distance);
            }
        }
        Some(Trial { breaks, errors, curve, parameters })
    }

    /// Splits the worst spans until the tolerance holds, or nothing short of interpolation will do.
    fn grow(&self, mut breaks: Vec<f64>) -> Option<Trial<D>> {
        loop {
            let spans = breaks.len() - 1;
            if spans + if self.problem.closed { 1 } else { self.degree } >= self.sites.len() {
                return None;
            }
            let trial = self.try_breaks(breaks)?;
            if self.holds(&trial) {
                return Some(trial);
            }
            let Trial { breaks: old, errors, .. } = trial;
            let mut worst: Vec<_> = (0..spans).filter(|&i| errors[i] > self.tolerance).collect();
            worst.sort_by(|&a, &b| errors[b].total_cmp(&errors[a]));
            // A span of one step cannot be split, but a neighbour that shares control points can.
            let middle = |i: usize| {
                let near = (0..=2 * self.degree).flat_map(|k| [i + k, i.wrapping_sub(k)]);
                let i = near.filter(|&i| i < spans).find(|&i| old[i + 1] - old[i] >= 2.0)?;
                Some(old[i].midpoint(old[i + 1]).floor())
            };
            breaks = worst.into_iter().filter_map(middle).take(1 + spans / 4).collect();
            if breaks.is_empty() {
                return None;
            }
            breaks.extend(old);
            breaks.sort_by(f64::total_cmp);
            breaks.dedup();
        }
    }

    fn shrink(&self, mut best: Trial<D>) -> Trial<D> {
        let least = if self.problem.closed { 3 } else { 1 };
        let mut solves = BUDGET / self.problem.points.len();
        let mut attempt = |breaks| {
            solves = solves.checked_sub(1)?;
            self.try_breaks(breaks)
        };
        let mut cut = best.errors.len().div_ceil(8);
        while cut > 0 && best.errors.len() >= least + cut {
            let spans = best.errors.len() - cut;
            let mut trial = best.clone();
            let mut fewer = (0..SPREADS).map_while(|_| {
                trial = attempt(self.spread(&trial, spans))?;
                Some(trial.clone())
            });
            match fewer.find(|trial| self.holds(trial)) {
                Some(trial) => best = trial,
                None => cut /= 2,
            }
        }
        // Then drop single knots, moving the two neighbours in to close the gap.
        let mut i = 1;
        while i + 1 < best.breaks.len() && best.errors.len() > least {
            let mut breaks = best.breaks.clone();
            let dropped = breaks.remove(i);
            for j in [i - 1, i].into_iter().filter(|&j| j > 0 && j + 2 < best.breaks.len()) {
                breaks[j] += (dropped - breaks[j]) / 3.0;
            }
            match attempt(breaks) {
                Some(trial) if self.holds(&trial) => best = trial,
                Some(_) => i += 1,
                None => break,
            }
        }
        best
    }

    /// Breaks that even out the error, which grows as a span's length to the power degree + 1.
    fn spread(&self, trial: &Trial<D>, spans: usize) -> Vec<f64> {
        // Half the full correction, with a floor, since each span's error also depends on its neighbours.
        let power = 0.5 / (self.degree + 1) as f64;
        let mut sums = vec![0.0];
        for error in &trial.errors {
            sums.push(sums[sums.len() - 1] + (error / self.tolerance).max(0.01).powf(power));
        }
        let (total, steps) = (sums[sums.len() - 1], (self.sites.len() - 1) as f64);
        let mut breaks = vec![0.0];
        for j in 1..spans {
            let share = total * j as f64 / spans as f64;
            let i = sums.partition_point(|&sum| sum <= share) - 1;
            let index =
                at_index(&trial.breaks, i as f64 + (share - sums[i]) / (sums[i + 1] - sums[i]));
            breaks.push(index.max(breaks[j - 1] + 1.0).min(steps - (spans - j) as f64));
        }
        breaks.push(steps);
        breaks
    }
}
