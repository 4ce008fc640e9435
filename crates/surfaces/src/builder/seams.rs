//! Seams: cuts across a band of a closed surface, after which it lies flat in the chart.
//!
//! A seam follows one parameter line from the band's lower rim to its upper. Where holes are in the
//! way it goes from hole to hole, and each is opened into the outer loop. Several lines are tried,
//! and the one that needs the fewest new vertices is taken.
//!
//! ```text
//!     ───────●────────  upper rim           Walking: the lower rim, up the seam, round the near
//!            ┆                              side of the hole, on up, the upper rim, down, round
//!          ╭─●─╮                            the far side of the hole, and down.
//!          ╰─●─╯
//!            ┆
//!     ───────●────────  lower rim
//! ```

use std::f64::consts::TAU;

use nalgebra::{Point2, Vector2};

use super::layout::{Layout, Loop, Step, hull};
use super::project::with;
use crate::SurfaceError;

/// A vertex is on a line only within this share of the period, however near it is in space.
const ON_LINE: f64 = 1e-3;
/// A seam leaves an edge at no smaller angle than this, in radians.
const LEAST_ANGLE: f64 = 0.02;
/// The cost of cutting an edge, and of leaving a stub of it, in units of one seam edge.
const CUT_COST: usize = 4;
const STUB_COST: usize = 32;
/// A piece of an edge that is under this share of it is a stub.
const STUB: f64 = 0.02;
/// Lines through vertices that are tried, and further lines that are spread over the period.
const VERTEX_TRIES: usize = 16;
const SPREAD_TRIES: usize = 8;

/// Where a loop meets the line.
#[derive(Clone, Copy)]
struct Meeting {
    ring: usize,
    step: usize,
    /// The pcurve's parameter, unless it is at the step's start.
    inside: Option<f64>,
    height: f64,
    /// Whether the face lies along the line above it, and below it.
    opens: [bool; 2],
    cost: usize,
}

/// A part of the line that lies on the face, from below.
#[derive(Clone, Copy)]
struct Link {
    ends: [Meeting; 2],
    length: f64,
}

/// The directions of a band: it winds along `axis`, and up is to the left of that.
#[derive(Clone, Copy)]
struct Band {
    axis: usize,
    period: f64,
    /// The sign of the other coordinate's change on the way up.
    up: f64,
    /// About how far a unit of each coordinate is in space.
    speeds: Vector2<f64>,
}

impl Band {
    /// The angle in space from along to this direction.
    fn angle(&self, direction: Vector2<f64>) -> f64 {
        let scaled = direction.component_mul(&self.speeds);
        (self.up * scaled[1 - self.axis]).atan2(scaled[self.axis])
    }

    /// How far a coordinate is past the nearest copy of the line at `level`.
    fn past(&self, value: f64, level: f64) -> f64 {
        value - level - ((value - level) / self.period).round() * self.period
    }
}

impl Layout<'_> {
    /// Joins the loops that wind. If edges must be cut first, returns where.
    pub fn insert_seams(
        &mut self,
        loops: &mut Vec<Loop>,
    ) -> Result<Vec<(usize, f64)>, SurfaceError> {
        while let Some(axis) = self.winding_axis(loops) {
            let lower = loops.iter().position(|walk| self.winding(walk)[axis] > 0.0);
            let (lower, band) = (lower.ok_or(SurfaceError::Unbounded)?, self.band(loops, axis));
            let mut best: Option<(usize, f64, Vec<Link>)> = None;
            for level in self.levels(loops, lower, band) {
                let Some((cost, path)) = self.path(loops, lower, band, level) else { continue };
                let is_free = cost == path.len();
                if best.as_ref().is_none_or(|best| is_free || cost < best.0) {
                    best = Some((cost, level, path));
                }
                if is_free {
                    break;
                }
            }
            let (_, level, path) =
                best.ok_or(SurfaceError::Undefined("no seam can be laid across the face"))?;
            let ends = path.iter().flat_map(|link| link.ends);
            let cuts: Vec<_> = ends
                .filter_map(|end| self.cut_for(&loops[end.ring][end.step], end.inside?))
                .collect();
            if !cuts.is_empty() {
                return Ok(cuts);
            }
            self.splice(loops, path, band, level)?;
        }
        Ok(Vec::new())
    }

    fn band(&self, loops: &[Loop], axis: usize) -> Band {
        let (low, high) = self.chart.limits[axis];
        let whole: batten_curves::Bounds<2> = loops.iter().map(hull).collect();
        let speed = |k: usize| {
            let width = self.chart.periods[k].unwrap_or(whole.size()[k]);
            let step = Vector2::ith(k, ON_LINE * width);
            (self.chart.point(whole.centre() + step) - self.chart.point(whole.centre())).norm()
                / step[k]
        };
        let speeds =
            Vector2::new(speed(0), speed(1)).map(|speed| if speed > 0.0 { speed } else { 1.0 });
        Band { axis, period: high - low, up: if axis == 0 { 1.0 } else { -1.0 }, speeds }
    }

    /// The lines to try: the surface's own seam, lines through vertices, and some others.
    fn levels(&self, loops: &[Loop], lower: usize, band: Band) -> Vec<f64> {
        let is_rim = |ring: usize| self.winding(&loops[ring])[band.axis] != 0.0;
        let starts = |ring: usize| loops[ring].iter().filter(|step| step.edge.is_some());
        let facing: Vec<f64> = (0..loops.len())
            .filter(|&ring| ring != lower && is_rim(ring))
            .flat_map(|ring| starts(ring).map(|step| step.start()[band.axis]))
            .collect();
        // Vertices that face each other come first. Then the newest, which may be cuts made for this.
        let mut vertices = Vec::new();
        for (ring, step) in
            (0..loops.len()).flat_map(|ring| starts(ring).map(move |step| (ring, step)))
        {
            let level = step.start()[band.axis];
            let faces = |&other: &f64| band.past(other, level).abs() <= ON_LINE * band.period;
            vertices.push((ring == lower && facing.iter().any(faces), step.vertices[0], level));
        }
        vertices.sort_by_key(|&(faces, vertex, _)| std::cmp::Reverse((faces, vertex)));
        vertices.truncate(VERTEX_TRIES);
        let (own, _) = self.chart.limits[band.axis];
        let on_rim = starts(lower).take(VERTEX_TRIES / 4).map(|step| step.start()[band.axis]);
        let spread =
            (1..=SPREAD_TRIES).map(|k| own + band.period * (k as f64 * 5.0_f64.sqrt()).fract());
        [own]
            .into_iter()
            .chain(vertices.into_iter().map(|vertex| vertex.2))
            .chain(on_rim)
            .chain(spread)
            .collect()
    }

    /// The cheapest links along one line from the `lower` rim to an upper one, and their cost.
    fn path(
        &self,
        loops: &[Loop],
        lower: usize,
        band: Band,
        level: f64,
    ) -> Option<(usize, Vec<Link>)> {
        let links = self.links(loops, band, level);
        let mut reached: Vec<Option<(usize, Option<Link>)>> = vec![None; loops.len()];
        reached[lower] = Some((0, None));
        // On a torus the links may pass the end of the period, and so come out of order once.
        for link in links.iter().chain(&links) {
            let [from, to] = link.ends;
            if let Some((cost, _)) = reached[from.ring] {
                let cost = cost + 1 + from.cost + to.cost;
                if reached[to.ring].is_none_or(|(known, _)| cost < known) {
                    reached[to.ring] = Some((cost, Some(*link)));
                }
            }
        }
        let uppers = (0..loops.len()).filter(|&ring| self.winding(&loops[ring])[band.axis] < 0.0);
        let (cost, last) = uppers.filter_map(|ring| reached[ring]).min_by_key(|(cost, _)| *cost)?;
        let mut path: Vec<Link> =
            std::iter::successors(last, |link| reached[link.ends[0].ring]?.1).collect();
        path.reverse();
        Some((cost, path))
    }

    fn links(&self, loops: &[Loop], band: Band, level: f64) -> Vec<Link> {
        let around = self.chart.periods[1 - band.axis];
        let mut meetings = Vec::new();
        for (ring, walk) in loops.iter().enumerate() {
            (0..walk.len())
                .for_each(|step| self.meet(walk, [ring, step], band, level, &mut meetings));
        }
        if let Some(period) = around {
            meetings
                .iter_mut()
                .for_each(|meeting| meeting.height = meeting.height.rem_euclid(period));
            let again = meetings.iter().map(|&m| Meeting { height: m.height + period, ..m });
            meetings.extend(again.collect::<Vec<_>>());
        }
        meetings.sort_by(|a, b| a.height.total_cmp(&b.height));
        let same = self.draft.resolution / band.speeds[1 - band.axis];
        let places: Vec<_> = meetings.chunk_by(|a, b| b.height - a.height <= same).collect();
        let link = |pair: &[&[Meeting]]| {
            let from = *pair[0].iter().find(|meeting| meeting.opens == [true, false])?;
            let to = *pair[1].iter().find(|meeting| meeting.opens == [false, true])?;
            Some(Link { ends: [from, to], length: to.height - from.height })
        };
        places.windows(2).filter_map(link).collect()
    }

    /// Adds the places at which one step, with its start but not its end, meets the line.
    fn meet(
        &self,
        walk: &Loop,
        [ring, index]: [usize; 2],
        band: Band,
        level: f64,
        found: &mut Vec<Meeting>,
    ) {
        let (step, axis) = (&walk[index], band.axis);
        let is_on_line = |at: Point2<f64>, slack: f64| {
            let past = band.past(at[axis], level);
            let beside = with(at, axis, at[axis] - past);
            past.abs() <= ON_LINE * band.period
                && (self.chart.point(at) - self.chart.point(beside)).norm() <= slack
        };
        let meeting =
            |at: Point2<f64>, inside, arriving: Vector2<f64>, leaving: Vector2<f64>, cost| {
                // The face fills the angle from the way on, anticlockwise, to the way back.
                let from_leaving = |angle: f64| (angle - band.angle(leaving)).rem_euclid(TAU);
                let width = from_leaving(band.angle(-arriving));
                let opens = [TAU / 4.0, -TAU / 4.0]
                    .map(|way| (LEAST_ANGLE..width - LEAST_ANGLE).contains(&from_leaving(way)));
                Meeting { ring, step: index, inside, height: band.up * at[1 - axis], opens, cost }
            };
        let heading = |step: &Step, s: f64| step.pcurve.tangent(s).unwrap_or_default();
        let (from, to) = step.pcurve.domain();
        let (before, after) =
            (&walk[(index + walk.len() - 1) % walk.len()], &walk[(index + 1) % walk.len()]);
        let ends_on_line = [step.start(), after.start()].map(|at| is_on_line(at, self.slack()));
        if ends_on_line[0] {
            let arriving = heading(before, before.pcurve.domain().1);
            found.push(meeting(step.start(), None, arriving, heading(step, from), 0));
        }
        if step.fixed == Some(axis) {
            return;
        }

        let bounds = batten_curves::Bounds::of(step.pcurve.points());
        let [first, last] = bounds.corners().map(|corner| (corner[axis] - level) / band.period);
        let copies =
            (first.ceil() as i64..=last.floor() as i64).map(|k| level + k as f64 * band.period);
        for s in step.pcurve.crossings(axis, &copies.collect::<Vec<_>>()) {
            // A vertex on the line stands for a crossing if the step stays on the line between them.
            let is_vertex = [from, to].into_iter().zip(ends_on_line).any(|(end, on_line)| {
                on_line
                    && [0.3, 0.5].iter().all(|share| {
                        is_on_line(step.pcurve.point(s + (end - s) * share), 2.0 * self.slack())
                    })
            });
            if !is_vertex {
                let is_stub = (s - from).min(to - s) < STUB * (to - from);
                let cost = step.edge.map_or(0, |_| if is_stub { STUB_COST } else { CUT_COST });
                let mut meeting = meeting(
                    step.pcurve.point(s),
                    Some(s),
                    heading(step, s),
                    heading(step, s),
                    cost,
                );
                if step.edge.is_some_and(|(edge, _)| edge >= self.draft.edges.len()) {
                    meeting.opens = [false; 2];
                }
                found.push(meeting);
            }
        }
    }

    /// Where a step's edge must be cut for a vertex at this parameter of its pcurve.
    fn cut_for(&self, step: &Step, s: f64) -> Option<(usize, f64)> {
        let (edge, _) = step.edge?;
        let foot =
            self.draft.edges[edge].curve.closest_point(self.chart.point(step.pcurve.point(s)));
        Some((edge, foot.ok()?.parameter()))
    }

    /// Makes one loop of those that a path passes.
    fn splice(
        &mut self,
        loops: &mut Vec<Loop>,
        path: Vec<Link>,
        band: Band,
        level: f64,
    ) -> Result<(), SurfaceError> {
        // From the top down: `upper` is all that lies above a link, starting where that arrives.
        let top = path[path.len() - 1].ends[1];
        let mut upper = opened(&mut loops[top.ring], top)?;
        for (k, link) in path.iter().enumerate().rev() {
            let exit = link.ends[0];
            let mut walk = opened(&mut loops[exit.ring], exit)?;
            let (at, vertices) = (walk[0].start(), [walk[0].vertices[0], upper[0].vertices[0]]);
            let start = with(at, band.axis, at[band.axis] - band.past(at[band.axis], level));
            let end = with(start, 1 - band.axis, start[1 - band.axis] + band.up * link.length);
            let seam = Step::line(
                Some((self.new_edge(vertices), true)),
                vertices,
                [start, end],
                band.axis,
            )?;
            let (count, down) = (walk.len(), seam.reversed());
            walk.push(seam);
            walk.append(&mut upper);
            walk.push(down);
            if let Some(below) = k.checked_sub(1) {
                walk.rotate_left((path[below].ends[1].step + count - exit.step) % count);
            }
            upper = walk;
        }
        self.unroll(&mut upper)?;
        loops.retain(|walk| !walk.is_empty());
        loops.push(upper);
        Ok(())
    }
}

/// Takes a loop, and starts it at a meeting. Only a pole is met between vertices.
fn opened(walk: &mut Loop, meeting: Meeting) -> Result<Loop, SurfaceError> {
    let mut walk = std::mem::take(walk);
    walk.rotate_left(meeting.step);
    if let Some(s) = meeting.inside {
        let (first, at) = (walk[0].clone(), walk[0].pcurve.point(s));
        let part = |start, end| {
            Ok::<_, SurfaceError>(Step {
                pcurve: batten_curves::NurbsCurve::line(start, end)?,
                ..first.clone()
            })
        };
        if let [only] = &mut walk[..] {
            *only = part(at, at + (first.end() - first.start()))?;
        } else {
            walk[0] = part(at, first.end())?;
            walk.push(part(first.start(), at)?);
        }
    }
    Ok(walk)
}
