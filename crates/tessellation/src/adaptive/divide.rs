//! Places the points along one line, as finely as every block beside it needs.

use batten_curves::rounding::ROUNDING;
use batten_mesh::Progress;
use hashbrown::HashMap;
use nalgebra::Point3;
use rayon::prelude::*;
use smallvec::{SmallVec, smallvec};

use super::criteria::Criteria;
use super::density::Density;
use super::line_use::{LineUse, Station};
use super::window::Window;
use crate::marks::{Gap, Mark};
use crate::smooth::Smooth;
use crate::{Result, Uv};

/// Times that a run is divided afresh, by the errors found, before failing segments are halved.
const REDIVISIONS: usize = 3;
/// What is added to an estimate of the segments needed, and the most that one estimate is trusted.
const SPARE: f64 = 1.02;
const MOST_GROWTH: f64 = 4.0;

/// A line, with its marks so far.
pub(super) struct Line<'a> {
    pub users: Vec<LineUse<'a>>,
    pub marks: Vec<Mark>,
}

#[derive(Clone, Copy)]
pub(super) struct Divider<'a> {
    pub smooth: &'a Smooth<'a>,
    pub progress: &'a Progress,
    /// Set once the lines have as many marks as the blocks' plans ask for.
    pub keeps_passing_runs: bool,
}

impl Divider<'_> {
    /// Adds marks between those of each line. Returns them all, and widens each face's gap to
    /// what is found at them.
    pub fn divide_all(
        &self,
        lines: &[Line],
        positions: &mut Vec<Point3<f64>>,
        gaps: &mut [Gap],
    ) -> Result<Vec<Vec<Mark>>> {
        let key =
            |run: &[Mark]| (run[0].vertex.min(run[1].vertex), run[0].vertex.max(run[1].vertex));
        let runs: Vec<_> = lines
            .iter()
            .flat_map(|line| line.marks.windows(2).map(move |run| (line, run)))
            .collect();
        let mut counts = HashMap::with_capacity(runs.len());
        runs.iter().for_each(|(_, run)| *counts.entry(key(run)).or_insert(0u32) += 1);
        let divided = runs.par_iter().map(|&(line, run)| {
            self.progress.check()?;
            // No two edges of the mesh may join the same two vertices.
            let repeated = counts[&key(run)] > 1;
            let least = if run[0].vertex == run[1].vertex { 3 } else { 1 + usize::from(repeated) };
            self.divide(&line.users, [run[0], run[1]], least, positions)
        });
        let mut divided = divided.collect::<Vec<_>>().into_iter();

        let mut all = Vec::new();
        for line in lines {
            let mut marks = Vec::with_capacity(line.marks.len());
            marks.push(line.marks[0]);
            for (&end, run) in line.marks[1..].iter().zip(divided.by_ref()) {
                let Run { points, gaps: found } = run?;
                marks.reserve(points.len() + 1);
                for (at, point) in points {
                    marks.push(Mark { at, vertex: positions.len() as u32 });
                    positions.push(point);
                }
                marks.push(end);
                line.users.iter().zip(found).for_each(|(user, gap)| gaps[user.face].widen(gap));
            }
            all.push(marks);
        }
        Ok(all)
    }

    /// Divides the run between two marks as the blocks ask, and more finely where that fails.
    fn divide(
        &self,
        users: &[LineUse],
        ends: [Mark; 2],
        least: usize,
        positions: &[Point3<f64>],
    ) -> Result<Run> {
        let [from, to] = ends.map(|mark| mark.at);
        let windows: PerUse<Window> = users.iter().map(|user| user.window(from, to)).collect();
        let each = || users.iter().zip(&windows);
        let sample = |t: f64| -> Stop {
            (t, each().map(|(user, window)| user.station(window, t)).collect())
        };
        if least == 1 && users.iter().all(LineUse::is_straight) {
            return Ok(Run::of(&[sample(from), sample(to)], &windows, ends, positions));
        }
        let excess = |a: &Stop, b: &Stop| {
            let each = each().zip(a.1.iter().zip(&b.1));
            each.filter_map(|((user, window), (a, b))| user.excess(window, [a, b])).reduce(f64::max)
        };
        let stops = if self.keeps_passing_runs && least == 1 {
            vec![sample(from), sample(to)]
        } else {
            let bent = each().filter(|(user, _)| !user.is_straight());
            let densities: PerUse<_> =
                bent.map(|(user, window)| user.density(window, from, to)).collect();
            match spread(Density::envelope(&densities, from, to), least, sample, excess) {
                Ok(stops) => return Ok(Run::of(&stops, &windows, ends, positions)),
                Err(stops) => stops,
            }
        };
        let stops = halve_failures(stops, sample, excess)
            .map_err(|stations| self.smooth.degenerate(users[0].face, stations[0].sample.uv))?;
        Ok(Run::of(&stops, &windows, ends, positions))
    }
}

/// At least `least` segments by a density, which is corrected by the errors found. The error has
/// the last attempt, of which some segments fail.
fn spread(
    mut density: Density,
    least: usize,
    sample: impl Fn(f64) -> Stop,
    excess: impl Fn(&Stop, &Stop) -> Option<f64>,
) -> std::result::Result<Vec<Stop>, Vec<Stop>> {
    let (from, to, mut round) = (density.0[0].0, density.0[density.0.len() - 1].0, 0);
    loop {
        let inner = density.divide(density.count().max(least));
        let stops: Vec<_> = [from].into_iter().chain(inner).chain([to]).map(&sample).collect();
        let excesses: Vec<_> = stops.windows(2).map(|pair| excess(&pair[0], &pair[1])).collect();
        round += 1;
        if excesses.iter().all(Option::is_none) {
            return Ok(stops);
        }
        if round > REDIVISIONS {
            return Err(stops);
        }
        let ends: Vec<f64> = stops.iter().map(|stop| stop.0).collect();
        let needs = excesses
            .iter()
            .map(|excess| excess.map_or(1.0, |x| (x * SPARE).clamp(SPARE, MOST_GROWTH)));
        let rates = needs.zip(ends.windows(2)).map(|(need, t)| need / (t[1] - t[0]));
        density = Density::from_rates(&ends, rates);
    }
}

/// Something for each use of a line, of which there are mostly two.
type PerUse<T> = SmallVec<[T; 2]>;

/// A parameter of a line, and what is found there.
type Stop<T = PerUse<Station>> = (f64, T);

/// The parameters of a side that is a pole, with as many more as it needs to pass as a border.
pub(super) fn divide_pole(
    window: &Window,
    criteria: Criteria,
    parameters: Vec<f64>,
    place: impl Fn(f64) -> Uv,
) -> std::result::Result<Vec<f64>, Uv> {
    let stop = |at: f64| (at, window.sample(place(at)));
    let stops = parameters.into_iter().map(stop).collect();
    let stops = halve_failures(stops, stop, |a, b| criteria.border_excess(window, &a.1, &b.1));
    Ok(stops.map_err(|sample| sample.uv)?.into_iter().map(|(at, _)| at).collect())
}

/// Halves segments until all pass, or says where the parameter ran out of digits.
fn halve_failures<T>(
    mut ahead: Vec<Stop<T>>,
    sample: impl Fn(f64) -> Stop<T>,
    excess: impl Fn(&Stop<T>, &Stop<T>) -> Option<f64>,
) -> std::result::Result<Vec<Stop<T>>, T> {
    ahead.reverse();
    let mut stops = Vec::new();
    while let Some(next) = ahead.pop() {
        match stops.last() {
            Some(last @ (t, _)) if excess(last, &next).is_some() => {
                let middle: f64 = 0.5 * (t + next.0);
                if middle <= *t || middle >= next.0 {
                    return Err(next.1);
                }
                ahead.extend([next, sample(middle)]);
            }
            _ => stops.push(next),
        }
    }
    Ok(stops)
}

/// The new points between two marks, and the widest gap there for each user of the line.
struct Run {
    points: Vec<(f64, Point3<f64>)>,
    gaps: PerUse<Gap>,
}

impl Run {
    /// The new points are those of the line's first user.
    fn of(stops: &[Stop], windows: &[Window], ends: [Mark; 2], positions: &[Point3<f64>]) -> Self {
        let world =
            |k: usize, stations: &[Station]| windows[k].patches.origin + stations[k].sample.point;
        let inner = &stops[1..stops.len() - 1];
        let mut points: Vec<_> =
            inner.iter().map(|(t, stations)| (*t, world(0, stations))).collect();
        let [first, last] = ends.map(|mark| positions[mark.vertex as usize]);
        let vertices = [first].into_iter().chain(points.iter().map(|point| point.1)).chain([last]);
        let mut gaps: PerUse<_> = smallvec![Gap::default(); windows.len()];
        for (vertex, (_, stations)) in vertices.zip(stops) {
            for (k, gap) in gaps.iter_mut().enumerate() {
                gap.widen(Gap::between(vertex, world(k, stations)));
            }
        }
        // An edge may rest at either end, for a span that its faces have as a pole.
        let is_at = |point: Point3<f64>, end: Point3<f64>| {
            (point - end).amax() <= ROUNDING * end.coords.amax()
        };
        points.retain(|&(_, point)| !is_at(point, first) && !is_at(point, last));
        Self { points, gaps }
    }
}
