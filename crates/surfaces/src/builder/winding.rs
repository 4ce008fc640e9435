//! Loops laid end to end in the chart, and how they wind round a closed surface.

use nalgebra::{Point2, Vector2};

use super::chart::Pole;
use super::joints::Joint;
use super::layout::{Layout, Loop, Step, hull, reverse};
use super::outline::EdgeUse;
use super::project::with;
use super::regions::area;
use crate::SurfaceError;

/// Edges that reach a pole within this share of a period of each other reach it the same way.
const SAME_WAY: f64 = 1e-4;
/// A step along a pole that is this share of its width long is rounding.
const HAIRLINE: f64 = 1e-9;
/// Parameter lines that are tried for a way round a torus between its holes.
const TRIES: usize = 64;

impl Layout<'_> {
    /// The loop with a step along each pole that it passes through, unrolled. `uses` are its edges.
    pub fn bridge_poles(&self, steps: Loop, uses: &[EdgeUse]) -> Result<Loop, SurfaceError> {
        let mut walk = Vec::with_capacity(steps.len() + 2);
        for (k, step) in steps.iter().enumerate() {
            let after = (k + 1) % steps.len();
            let (next, vertex) = (&steps[after], step.vertices[1]);
            walk.push(step.clone());
            let Some(pole) = self.pole_after(step) else {
                match self.joint(step, next) {
                    Joint::Tight => {}
                    Joint::Pinched => walk.push(self.bridge(step, next)?),
                    Joint::Torn => {
                        return Err(SurfaceError::Undefined(
                            "a loop passes from one part of the surface to another that touches it",
                        ));
                    }
                }
                continue;
            };
            let (from, along) = (step.end()[pole.along()], pole.along());
            let mut length = pole.sense() * (next.start()[along] - from);
            if let Some(period) = self.chart.periods[along] {
                let turns = length / period;
                let is_seam =
                    uses[k].edge == uses[after].edge && uses[k].forward != uses[after].forward;
                let is_given = uses[k].pcurve.is_some() && uses[after].pcurve.is_some();
                length -= period * (turns + SAME_WAY).floor();
                if length <= SAME_WAY * period && (is_seam || is_given && turns.round() == 1.0) {
                    length += period;
                }
            }
            let (low, high) = self.chart.limits[along];
            if length.abs() > HAIRLINE * (high - low) {
                let ends = [from, from + pole.sense() * length].map(|at| pole.place(at));
                walk.push(Step::line(None, [vertex; 2], ends, 1 - along)?);
            }
        }
        self.unroll(&mut walk)?;
        Ok(walk)
    }

    /// The pole at which a step ends.
    pub fn pole_after(&self, step: &Step) -> Option<Pole> {
        let end = self.chart.poles.first().map(|_| self.chart.point(step.end()))?;
        self.chart.pole_at(&end, Some(step.end()))
    }

    /// Moves each step by whole periods, to start where the one before ends.
    pub fn unroll(&self, walk: &mut Loop) -> Result<(), SurfaceError> {
        for k in 1..walk.len() {
            let offset = self.chart.whole_periods(walk[k - 1].end() - walk[k].start());
            walk[k].shift(offset)?;
        }
        Ok(())
    }

    /// The whole periods from an unrolled loop's start to its end.
    pub fn winding(&self, walk: &Loop) -> Vector2<f64> {
        self.chart.whole_periods(walk[walk.len() - 1].end() - walk[0].start())
    }

    /// The coordinate along which some loop winds.
    pub fn winding_axis(&self, loops: &[Loop]) -> Option<usize> {
        (0..2).find(|&axis| loops.iter().any(|walk| self.winding(walk)[axis] != 0.0))
    }

    /// Makes the loops that wind come in pairs, each with a band of the face between them. A pole
    /// stands in for a missing one, and a surface that has only holes is given a pair.
    pub fn pair_windings(&mut self, loops: &mut Vec<Loop>) -> Result<(), SurfaceError> {
        let Some(axis) = self.winding_axis(loops) else { return self.surround_holes(loops) };
        let mut rims: Vec<usize> =
            (0..loops.len()).filter(|&k| self.winding(&loops[k])[axis] != 0.0).collect();
        // A walk along the axis has the face on its left, which is called up.
        let up = if axis == 0 { 1.0 } else { -1.0 };
        rims.sort_by(|&a, &b| {
            let height = |k: usize| up * mean_level(&loops[k], axis);
            height(a).total_cmp(&height(b))
        });
        let opens_up = |walk: &Loop| self.winding(walk)[axis] > 0.0;
        if self.chart.periods[1 - axis].is_some() {
            // On a torus only the loops' own directions tell which band is meant.
            let rising = rims.iter().filter(|&&k| opens_up(&loops[k])).count();
            return if 2 * rising == rims.len() { Ok(()) } else { Err(SurfaceError::Unbounded) };
        }

        if self.chart.is_horn() && rims.len().is_multiple_of(2) && !opens_up(&loops[rims[0]]) {
            // The band goes through the centre, as one band to each pole.
            for pole in self.chart.poles.clone() {
                loops.push(self.pole_loop(&pole)?);
            }
            return Ok(());
        }

        let mut wanted = true;
        let mut closing = None;
        if rims.len() % 2 == 1 {
            let pole_of = |above: bool| {
                let poles = self.chart.poles.iter().copied();
                poles.into_iter().find(|pole| pole.along() == axis && (pole.sense() < 0.0) == above)
            };
            let above = opens_up(&loops[rims[rims.len() - 1]]);
            let pole = pole_of(above).or(pole_of(!above)).ok_or(SurfaceError::Unbounded)?;
            if let [only] = rims[..]
                && let Some(k) = loops[only]
                    .iter()
                    .position(|step| self.pole_after(step).is_some_and(|it| it.side == pole.side))
            {
                return self.unwind(&mut loops[only], k, &pole);
            }
            (wanted, closing) = (pole.sense() < 0.0, Some(pole));
        }
        for k in rims {
            if opens_up(&loops[k]) != wanted {
                reverse(&mut loops[k]);
            }
            wanted ^= true;
        }
        loops.extend(closing.map(|pole| self.pole_loop(&pole)).transpose()?);
        Ok(())
    }

    /// Closes a loop that winds round a pole which it also touches, after step `k`, by going back
    /// along that pole.
    fn unwind(&self, walk: &mut Loop, k: usize, pole: &Pole) -> Result<(), SurfaceError> {
        let (start, vertex) = (walk[k].end(), walk[k].vertices[1]);
        let mut end = start - self.winding(walk);
        if walk.get(k + 1).is_some_and(|step| step.edge.is_none()) {
            end += walk.remove(k + 1).end() - start;
        }
        let ends = [start, end].map(|at| pole.place(at[pole.along()]));
        walk.insert(k + 1, Step::line(None, [vertex; 2], ends, 1 - pole.along())?);
        self.unroll(walk)
    }

    fn pole_loop(&mut self, pole: &Pole) -> Result<Loop, SurfaceError> {
        let ((low, high), vertex) = (self.chart.limits[pole.along()], self.new_vertex(pole.point));
        let ends = if pole.sense() > 0.0 { [low, high] } else { [high, low] };
        Ok(vec![Step::line(None, [vertex; 2], ends.map(|at| pole.place(at)), 1 - pole.along())?])
    }

    /// On a sphere or a torus whose loops are all holes, adds two that wind round the rest.
    fn surround_holes(&mut self, loops: &mut Vec<Loop>) -> Result<(), SurfaceError> {
        let periodic = self.chart.periods.map(|period| period.is_some());
        let poles = self.chart.poles.iter().copied().filter(|pole| periodic[pole.along()]);
        let poles: Vec<_> = poles.collect();
        if !self.chart.is_closed() {
            return if loops.is_empty() { Err(SurfaceError::Unbounded) } else { Ok(()) };
        }
        let largest = loops.iter().map(area).max_by(|a, b| a.abs().total_cmp(&b.abs()));
        if largest.is_some_and(|area| area >= 0.0) {
            return Ok(());
        }
        for pole in &poles {
            loops.push(self.pole_loop(pole)?);
        }
        if !poles.is_empty() {
            return Ok(());
        }
        let clear = [0, 1].map(|axis| self.clear_level(loops, axis));
        let fixed = (0..2).rfind(|&k| clear[k].is_some()).ok_or(SurfaceError::Undefined(
            "the holes leave no way round the torus along a parameter line",
        ))?;
        let start = Point2::from([0, 1].map(|k| clear[k].unwrap_or(self.chart.limits[k].0)));
        let (low, high) = self.chart.limits[1 - fixed];
        let end = with(start, 1 - fixed, start[1 - fixed] + (high - low));
        let vertex = self.new_vertex(self.chart.point(start));
        let seam =
            Step::line(Some((self.new_edge([vertex; 2]), true)), [vertex; 2], [start, end], fixed)?;
        loops.extend([vec![seam.reversed()], vec![seam]]);
        Ok(())
    }

    /// A value of a periodic coordinate that no loop comes near.
    fn clear_level(&self, loops: &[Loop], axis: usize) -> Option<f64> {
        let ((low, high), hulls) =
            (self.chart.limits[axis], loops.iter().map(hull).collect::<Vec<_>>());
        let (period, step) = (high - low, (high - low) / TRIES as f64);
        (0..TRIES).map(|k| low + step * k as f64).find(|level| {
            let margin = step / 4.0;
            hulls.iter().all(|hull| {
                (level - hull.low[axis] + margin).rem_euclid(period)
                    > hull.size()[axis] + 2.0 * margin
            })
        })
    }
}

/// The mean of the other coordinate along a loop that winds along `axis`.
fn mean_level(walk: &Loop, axis: usize) -> f64 {
    let legs = walk.iter().flat_map(|step| step.pcurve.points().windows(2));
    let swept =
        legs.map(|leg| (leg[1][axis] - leg[0][axis]) * leg[0][1 - axis].midpoint(leg[1][1 - axis]));
    swept.sum::<f64>() / (walk[walk.len() - 1].end() - walk[0].start())[axis]
}
