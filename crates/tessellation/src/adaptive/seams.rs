//! Divides the sides of the blocks, each once: the shell's edges, and the lines inside faces.

use batten_surfaces::{Coedge, Side};
use nalgebra::Point3;
use rayon::prelude::*;

use super::Sheet;
use super::criteria::Criteria;
use super::density::Density;
use super::window::{Sample, Window};
use crate::smooth::Smooth;
use crate::stations::{self, Mark};
use crate::{Result, Uv};

/// Times that a run is divided afresh, by the errors found, before failing segments are halved.
const REDIVISIONS: usize = 3;
/// What is added to an estimate of the segments needed, and the most that one estimate is trusted.
const SPARE: f64 = 1.02;
const MOST_GROWTH: f64 = 4.0;

/// The marks along every line of every face.
pub(super) struct Seams {
    pub positions: Vec<Point3<f64>>,
    /// By face, by the parameter that runs along the line, and by line.
    marks: Vec<[Vec<Vec<Mark>>; 2]>,
    /// The farthest that a shared vertex lies from a face that uses it.
    pub gap: f64,
}

/// A line as the blocks on one side of it see it.
struct Track<'a> {
    face: usize,
    /// Which side of its blocks the line is.
    side: Side,
    /// The other parameter's value.
    fixed: f64,
    /// Set on a side of the face, where the line has the edge's parameter.
    coedge: Option<&'a Coedge>,
}

/// A line, with its marks so far.
struct Line<'a> {
    tracks: Vec<Track<'a>>,
    marks: Vec<Mark>,
}

struct Divider<'a> {
    smooth: &'a Smooth<'a>,
    sheets: &'a [Sheet<'a>],
    criteria: Criteria,
}

pub(super) fn place(along: usize, at: f64, fixed: f64) -> Uv {
    if along == 0 { [at, fixed] } else { [fixed, at] }
}

impl Seams {
    pub fn new(smooth: &Smooth, sheets: &[Sheet], criteria: Criteria) -> Result<Self> {
        let shell = &*smooth.shell;
        let values: Vec<_> = sheets.iter().map(|sheet| sheet.lines.clone()).collect();
        let (edges, mut positions) = stations::mark_edges(shell, &values);
        let side_marks = |face: usize, edges: &[Vec<Mark>]| -> Result<[Vec<Mark>; 4]> {
            let sides =
                Side::ALL.map(|side| stations::side_marks(shell, face, side, &values[face], edges));
            let sound = |side: &Side| {
                stations::are_sound(&sides[*side as usize], &values[face][side.along() as usize])
            };
            let corner = [values[face][0][0], values[face][1][0]];
            if Side::ALL.iter().all(sound) {
                Ok(sides)
            } else {
                Err(smooth.degenerate(face, corner))
            }
        };

        let mut lines = Vec::new();
        for (uses, marks) in stations::uses(shell).into_iter().zip(&edges) {
            let tracks =
                uses.into_iter().map(|(face, coedge)| side_track(sheets, face, coedge)).collect();
            lines.push(Line { tracks, marks: marks.clone() });
        }
        for (face, sheet) in sheets.iter().enumerate().filter(|(_, sheet)| sheet.plans.len() > 1) {
            lines.extend(inner_lines(face, sheet, &side_marks(face, &edges)?, &mut positions));
        }

        let divider = Divider { smooth, sheets, criteria };
        let (mut divided, gap) = divider.divide_all(&lines, &mut positions)?;
        let mut inner = divided.split_off(edges.len()).into_iter();
        let sides: Vec<_> = (0..sheets.len())
            .into_par_iter()
            .with_min_len(16)
            .map(|face| side_marks(face, &divided))
            .collect();
        let mut marks = Vec::new();
        for (sheet, sides) in sheets.iter().zip(sides) {
            let [bottom, right, top, left] = sides?;
            marks.push([(bottom, top, 1), (left, right, 0)].map(|(low, high, across)| {
                let between = inner.by_ref().take(sheet.lines[across].len() - 2);
                std::iter::once(low).chain(between).chain([high]).collect()
            }));
        }
        Ok(Self { gap: gap.max(pole_gap(smooth)?), positions, marks })
    }

    /// The marks on one side of a block, rising.
    pub fn side(&self, face: usize, sheet: &Sheet, block: [usize; 2], side: Side) -> &[Mark] {
        let k = side.along() as usize;
        let marks = &self.marks[face][k][block[1 - k] + usize::from(side.is_high())];
        stations::between(marks, sheet.lines[k][block[k]], sheet.lines[k][block[k] + 1])
    }
}

fn side_track<'a>(sheets: &[Sheet], face: usize, coedge: &'a Coedge) -> Track<'a> {
    let along = coedge.side().along() as usize;
    let across = &sheets[face].lines[1 - along];
    let fixed = across[if coedge.side().is_high() { across.len() - 1 } else { 0 }];
    Track { face, side: coedge.side(), fixed, coedge: Some(coedge) }
}

/// The lines inside a face, those along u first, marked where they cross each other.
fn inner_lines<'a>(
    face: usize,
    sheet: &Sheet,
    sides: &[Vec<Mark>; 4],
    positions: &mut Vec<Point3<f64>>,
) -> Vec<Line<'a>> {
    let [us, vs] = &sheet.lines;
    let mut crossings = Vec::new();
    for (j, &v) in vs.iter().enumerate() {
        for (i, &u) in us.iter().enumerate() {
            let on_side =
                [(j == 0, u), (i == us.len() - 1, v), (j == vs.len() - 1, u), (i == 0, v)];
            crossings.push(match sides.iter().zip(on_side).find(|(_, (on, _))| *on) {
                Some((marks, (_, at))) => stations::between(marks, at, at)[0].vertex,
                None => {
                    positions.push(sheet.patchwork.surface.point(u, v));
                    positions.len() as u32 - 1
                }
            });
        }
    }
    let (crossings, strides) = (&crossings, [1, us.len()]);
    let lines = [0, 1].into_iter().flat_map(|along| {
        (1..sheet.lines[1 - along].len() - 1).map(move |line| {
            let vertex = |k: usize| crossings[k * strides[along] + line * strides[1 - along]];
            let marks = sheet.lines[along]
                .iter()
                .enumerate()
                .map(|(k, &at)| Mark { at, vertex: vertex(k) });
            let sides = Side::ALL.into_iter().filter(|side| side.along() as usize == along);
            let tracks = sides.map(|side| Track {
                face,
                side,
                fixed: sheet.lines[1 - along][line],
                coedge: None,
            });
            Line { tracks: tracks.collect(), marks: marks.collect() }
        })
    });
    lines.collect()
}

/// The farthest that a side which counts as a pole can be from the pole's vertex.
fn pole_gap(smooth: &Smooth) -> Result<f64> {
    let mut gap = 0.0f64;
    for (face, boundary) in smooth.shell.boundaries().iter().enumerate() {
        for pole in boundary.iter().filter(|coedge| coedge.edge().is_none()) {
            let (fixed, (from, to)) = (pole.side().along().other(), pole.range());
            let (low, high) = smooth.surface(face).domain(fixed);
            let side = smooth
                .surface(face)
                .iso_curve(fixed, if pole.side().is_high() { high } else { low })?;
            let side = side.segment(from, to).map_err(batten_surfaces::SurfaceError::from)?;
            let vertex = smooth.shell.vertices()[pole.vertices()[0]];
            gap = side.points().iter().map(|point| (point - vertex).norm()).fold(gap, f64::max);
        }
    }
    Ok(gap)
}

impl Divider<'_> {
    /// Adds marks between those of each line. Returns them all, and the widest gap found.
    fn divide_all(
        &self,
        lines: &[Line],
        positions: &mut Vec<Point3<f64>>,
    ) -> Result<(Vec<Vec<Mark>>, f64)> {
        let key =
            |run: &[Mark]| (run[0].vertex.min(run[1].vertex), run[0].vertex.max(run[1].vertex));
        let runs: Vec<_> = lines
            .iter()
            .flat_map(|line| line.marks.windows(2).map(move |run| (line, run)))
            .collect();
        let mut keys: Vec<_> = runs.iter().map(|(_, run)| key(run)).collect();
        keys.sort_unstable();
        let divided = runs.par_iter().map(|&(line, run)| {
            // No two edges of the mesh may join the same two vertices.
            let twinned =
                keys.get(keys.partition_point(|other| *other < key(run)) + 1) == Some(&key(run));
            let least = if run[0].vertex == run[1].vertex { 3 } else { 1 + usize::from(twinned) };
            self.divide(&line.tracks, [run[0], run[1]], least, positions)
        });
        let mut divided = divided.collect::<Vec<_>>().into_iter();

        let (mut all, mut widest) = (Vec::new(), 0.0f64);
        for line in lines {
            let mut marks = vec![line.marks[0]];
            for (&end, run) in line.marks[1..].iter().zip(divided.by_ref()) {
                let Run { points, gap } = run?;
                for (at, point) in points {
                    marks.push(Mark { at, vertex: positions.len() as u32 });
                    positions.push(point);
                }
                marks.push(end);
                widest = widest.max(gap);
            }
            all.push(marks);
        }
        Ok((all, widest))
    }

    fn own_parameter(&self, track: &Track, t: f64) -> f64 {
        track.coedge.map_or(t, |coedge| self.smooth.shell.side_parameter(coedge, t))
    }

    /// What a track's block asks for between two of the line's parameters.
    fn density(&self, track: &Track, from: f64, to: f64) -> Density {
        let (sheet, k) = (&self.sheets[track.face], track.side.along() as usize);
        let middle = self.own_parameter(track, 0.5 * (from + to));
        let along =
            sheet.lines[k][1..sheet.lines[k].len() - 1].partition_point(|&value| value <= middle);
        let across = sheet.lines[1 - k].partition_point(|&value| value < track.fixed)
            - usize::from(track.side.is_high());
        let density =
            sheet.plan(if k == 0 { [along, across] } else { [across, along] }).side(track.side);
        let Some(coedge) = track.coedge else { return density };

        let (low, high) = coedge.range();
        let mut points = Density::envelope(&[&density], low, high).0;
        points
            .iter_mut()
            .for_each(|point| point.0 = self.smooth.shell.edge_parameter(coedge, point.0));
        if !coedge.is_forward() {
            let total = points[points.len() - 1].1;
            points = points.into_iter().rev().map(|(t, need)| (t, total - need)).collect();
        }
        Density(points)
    }

    /// Divides the run between two marks as the blocks ask, and more finely where that fails.
    fn divide(
        &self,
        tracks: &[Track],
        ends: [Mark; 2],
        least: usize,
        positions: &[Point3<f64>],
    ) -> Result<Run> {
        let [from, to] = ends.map(|mark| mark.at);
        let densities: Vec<Density> =
            tracks.iter().map(|track| self.density(track, from, to)).collect();
        let density = Density::envelope(&densities.iter().collect::<Vec<_>>(), from, to);
        let windows: Vec<Window> = (tracks.iter())
            .map(|track| {
                let [a, b] = [from, to].map(|t| self.own_parameter(track, t));
                // The bounds must be those that the block's own triangles will meet.
                let inside =
                    if track.side.is_high() { track.fixed.next_down() } else { track.fixed };
                let [low, high] =
                    [a.min(b), a.max(b)].map(|at| place(track.side.along() as usize, at, inside));
                Window::new(self.sheets[track.face].patchwork, low, high)
            })
            .collect();
        let sample = |t: f64| -> Stop {
            let each = tracks.iter().zip(&windows);
            (
                t,
                each.map(|(track, window)| {
                    window.sample(place(
                        track.side.along() as usize,
                        self.own_parameter(track, t),
                        track.fixed,
                    ))
                })
                .collect(),
            )
        };
        let excess = |a: &[Sample], b: &[Sample]| {
            (0..tracks.len())
                .filter_map(|k| self.criteria.border_excess(&windows[k], &a[k], &b[k]))
                .reduce(f64::max)
        };
        let world = |k: usize, samples: &[Sample]| windows[k].patchwork.origin + samples[k].point;
        let gap_at = |point: Point3<f64>, samples: &[Sample]| {
            (0..samples.len()).map(|k| (world(k, samples) - point).norm()).fold(0.0, f64::max)
        };

        let (mut density, mut round) = (density, 0);
        let stops = loop {
            let inner = density.divide(density.count().max(least));
            let stops: Vec<_> = [from].into_iter().chain(inner).chain([to]).map(sample).collect();
            let excesses: Vec<_> =
                stops.windows(2).map(|pair| excess(&pair[0].1, &pair[1].1)).collect();
            round += 1;
            if excesses.iter().all(Option::is_none) {
                break stops;
            }
            if round > REDIVISIONS {
                break halve_failures(stops, sample, excess)
                    .map_err(|uv| self.smooth.degenerate(tracks[0].face, uv))?;
            }
            let ends: Vec<f64> = stops.iter().map(|stop| stop.0).collect();
            let needs = excesses
                .iter()
                .map(|excess| excess.map_or(1.0, |x| (x * SPARE).clamp(SPARE, MOST_GROWTH)));
            density = Density::from_rates(
                &ends,
                needs.zip(ends.windows(2)).map(|(need, t)| need / (t[1] - t[0])),
            );
        };

        let inner = &stops[1..stops.len() - 1];
        let points: Vec<_> = inner.iter().map(|(t, samples)| (*t, world(0, samples))).collect();
        let [first, last] = ends.map(|mark| positions[mark.vertex as usize]);
        let vertices = [first].into_iter().chain(points.iter().map(|point| point.1)).chain([last]);
        let gap =
            vertices.zip(&stops).map(|(point, stop)| gap_at(point, &stop.1)).fold(0.0, f64::max);
        Ok(Run { points, gap })
    }
}

/// A parameter of a line, and each track's surface there.
type Stop = (f64, Vec<Sample>);

/// Halves segments until all pass, or says where the parameter ran out of digits.
pub(super) fn halve_failures(
    mut ahead: Vec<Stop>,
    sample: impl Fn(f64) -> Stop,
    excess: impl Fn(&[Sample], &[Sample]) -> Option<f64>,
) -> std::result::Result<Vec<Stop>, Uv> {
    ahead.reverse();
    let mut stops = Vec::new();
    while let Some(next) = ahead.pop() {
        match stops.last() {
            Some((t, last)) if excess(Vec::as_slice(last), &next.1).is_some() => {
                let middle: f64 = 0.5 * (t + next.0);
                if middle <= *t || middle >= next.0 {
                    return Err(next.1[0].uv);
                }
                ahead.extend([next, sample(middle)]);
            }
            _ => stops.push(next),
        }
    }
    Ok(stops)
}

/// The new points between two marks, and the farthest that any vertex there is from a face.
struct Run {
    points: Vec<(f64, Point3<f64>)>,
    gap: f64,
}
