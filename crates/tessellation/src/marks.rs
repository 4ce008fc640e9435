//! The points at which the faces' parameter lines reach a shared edge, made once for all of them.

use batten_curves::NurbsCurve;
use batten_surfaces::{Coedge, Shell, Side};
use nalgebra::{Point2, Point3};
use rayon::prelude::*;

use crate::error::collect_in_order;
use crate::{Result, Uv};

/// A pcurve's control point within this share of the domain from an inner line is meant to be on it.
const MEANT_ON_LINE: f64 = 1e-7;
/// The share of their mean spacing that is put between marks which have changed places.
const LEAST_APART: f64 = 1e-4;

/// For one face, the rising u and v values of its lines, from side to side.
pub(crate) type Lines = [Vec<f64>; 2];

/// A mesh vertex at a parameter along an edge or along a line of a face.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mark {
    pub at: f64,
    pub vertex: u32,
}

/// How far a shared vertex is from a face that uses it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Gap {
    pub width: f64,
    /// The vertex.
    pub point: Point3<f64>,
}

impl Gap {
    pub fn between(vertex: Point3<f64>, on_face: Point3<f64>) -> Self {
        Self { width: (vertex - on_face).norm(), point: vertex }
    }

    /// Becomes the wider of the two.
    pub fn widen(&mut self, other: Self) {
        if other.width > self.width {
            *self = other;
        }
    }
}

/// The point `at` on a line that runs along parameter `along`, where the other is `fixed`.
pub(crate) fn place(along: usize, at: f64, fixed: f64) -> Uv {
    if along == 0 { [at, fixed] } else { [fixed, at] }
}

/// The values that lie strictly inside a range.
fn inside(values: &[f64], (from, to): (f64, f64)) -> &[f64] {
    &values[values.partition_point(|&s| s <= from)..values.partition_point(|&s| s < to)]
}

/// A coedge's pcurve, moved onto the inner lines that it all but follows or ends on. It would
/// otherwise weave across them, and cut off cells too thin to mesh.
pub(crate) fn pcurve(
    shell: &Shell,
    face: usize,
    coedge: &Coedge,
    lines: &Lines,
) -> Result<NurbsCurve<2>> {
    let pcurve = shell.pcurve(face, coedge)?;
    let snapped = |point: &Point2<f64>| {
        Point2::from([0, 1].map(|k| {
            let (values, at) = (&lines[k], point[k]);
            let reach = MEANT_ON_LINE * (values[values.len() - 1] - values[0]);
            let inner = &values[1..values.len() - 1];
            let line = inner.get(inner.partition_point(|&line| line < at - reach));
            line.copied().filter(|&line| line <= at + reach).unwrap_or(at)
        }))
    };
    if pcurve.points().iter().all(|point| snapped(point) == *point) {
        return Ok(pcurve);
    }
    Ok(pcurve.mapped(snapped).map_err(batten_surfaces::SurfaceError::from)?)
}

/// Where a pcurve meets the inner line on which parameter `axis` has `value`.
pub(crate) struct Crossing {
    pub at: f64,
    pub axis: usize,
    pub value: f64,
}

/// The crossings of a pcurve, rising in its parameter.
pub(crate) fn crossings(pcurve: &NurbsCurve<2>, lines: &Lines) -> Vec<Crossing> {
    let mut found = Vec::new();
    for (axis, values) in lines.iter().enumerate() {
        let inner = &values[1..values.len() - 1];
        found.extend(pcurve.crossings(axis, inner).into_iter().map(|at| {
            let reached = pcurve.point(at)[axis];
            let nearer = inner.windows(2).take_while(|pair| pair[0].midpoint(pair[1]) < reached);
            Crossing { at, axis, value: inner[nearer.count()] }
        }));
    }
    found.sort_by(|a, b| a.at.total_cmp(&b.at));
    found
}

/// The marks of each edge, and the positions of their vertices.
type Marked = (Vec<Vec<Mark>>, Vec<Point3<f64>>);

/// Marks each edge at its ends and wherever a line of a face reaches it. Returns the marks, and
/// the positions of their vertices, of which the shell's own come first.
pub(crate) fn mark_edges(shell: &Shell, lines: &[Lines]) -> Result<Marked> {
    let uses = shell.edge_uses();
    let points = shell.edges().par_iter().zip(&uses).with_min_len(16).map(|(edge, uses)| {
        let (curve, (start, end)) = (edge.curve(), edge.curve().domain());
        let mut wanted: Vec<(f64, usize)> = Vec::new();
        for (user, &(face, coedge)) in uses.iter().enumerate() {
            let Some(side) = coedge.side() else {
                // A touch gives two crossings at one point, so each has a user of its own.
                let pcurve = pcurve(shell, face, coedge, &lines[face])?;
                for crossing in crossings(&pcurve, &lines[face]) {
                    let user = uses.len() + wanted.len();
                    wanted.push((shell.edge_parameter(coedge, crossing.at), user));
                }
                continue;
            };
            let (along, (from, to)) = (&lines[face][side.along() as usize], coedge.range());
            let ends = [from, to].into_iter().filter(|s| along.contains(s));
            let values = inside(along, coedge.range()).iter().copied().chain(ends);
            wanted.extend(values.map(|s| (shell.edge_parameter(coedge, s), user)));
        }
        // The ends, on behalf of nobody, in case no face has a line there.
        wanted.extend([(start, usize::MAX), (end, usize::MAX)]);
        wanted.sort_by(|a, b| a.0.total_cmp(&b.0));

        // Lines of different faces that reach the same point share it; lines of one face never do.
        let (mut points, mut users) = (Vec::<(f64, Point3<f64>)>::new(), Vec::new());
        for (t, user) in wanted {
            let point = curve.point(t);
            let shared = points.last().is_some_and(|last| {
                last.0 == t
                    || !users.contains(&user) && (point - last.1).norm() <= shell.resolution()
            });
            if !shared {
                points.push((t, point));
                users.clear();
            }
            users.push(user);
        }
        Ok(points)
    });
    let points = collect_in_order(points)?;

    let mut positions = shell.vertices().to_vec();
    let marks = shell.edges().iter().zip(points).map(|(edge, points)| {
        let ([first, last], (start, end)) = (edge.vertices(), edge.curve().domain());
        let mut marks = vec![Mark { at: start, vertex: first as u32 }];
        for &(at, point) in points.iter().take(points.len() - 1).skip(1) {
            marks.push(Mark { at, vertex: positions.len() as u32 });
            positions.push(point);
        }
        marks.push(Mark { at: end, vertex: last as u32 });
        marks
    });
    Ok((marks.collect(), positions))
}

/// The marks of the edges along each side of a whole face, rising in the face's own parameter. Each
/// of its `lines` has a mark at exactly its value. `None` if a side is too degenerate for that.
pub(crate) fn sides(
    shell: &Shell,
    face: usize,
    lines: &Lines,
    edges: &[Vec<Mark>],
) -> Option<[Vec<Mark>; 4]> {
    let sides = Side::ALL.map(|side| side_marks(shell, face, side, lines, edges));
    let sound = |side: &Side| {
        let (marks, values) = (&sides[*side as usize], &lines[side.along() as usize]);
        marks.windows(2).all(|pair| pair[0].at < pair[1].at)
            && values.iter().all(|&value| between(marks, value, value).len() == 1)
    };
    Side::ALL.iter().all(sound).then_some(sides)
}

fn side_marks(
    shell: &Shell,
    face: usize,
    side: Side,
    lines: &Lines,
    edges: &[Vec<Mark>],
) -> Vec<Mark> {
    let mut marks: Vec<Mark> = Vec::new();
    for coedge in shell.boundaries()[face].iter().filter(|coedge| coedge.side() == Some(side)) {
        let ((from, to), [first, last]) =
            (coedge.range(), coedge.vertices().map(|vertex| vertex as u32));
        if marks.is_empty() {
            marks.push(Mark { at: from, vertex: first });
        }
        let start = marks.len();
        match coedge.edge().map(|edge| &edges[edge]) {
            None => marks.extend(
                inside(&lines[side.along() as usize], (from, to))
                    .iter()
                    .map(|&at| Mark { at, vertex: first }),
            ),
            Some(on_edge) => {
                let inner = on_edge[1..on_edge.len() - 1].iter();
                marks.extend(
                    inner.map(|mark| Mark { at: shell.own_parameter(coedge, mark.at), ..*mark }),
                );
                if !coedge.is_forward() {
                    marks[start..].reverse();
                }
                // Across a gap, marks that are close together may have changed places.
                let own = marks[start..].iter().map(|mark| mark.at);
                if ![from].into_iter().chain(own).chain([to]).is_sorted_by(|a, b| a < b) {
                    part(&mut marks[start..], (from, to));
                }
            }
        }
        marks.push(Mark { at: to, vertex: last });
    }
    let mut next = 0;
    for &value in &lines[side.along() as usize] {
        while next + 1 < marks.len()
            && (marks[next + 1].at - value).abs() < (marks[next].at - value).abs()
        {
            next += 1;
        }
        if let Some(mark) = marks.get_mut(next) {
            mark.at = value;
        }
        next += 1;
    }
    marks
}

/// Makes some marks rise strictly inside a range, and moves them as little as that takes.
fn part(marks: &mut [Mark], (from, to): (f64, f64)) {
    let step = LEAST_APART * (to - from) / (marks.len() + 1) as f64;
    let (mut below, mut above) = (from, to);
    for mark in marks.iter_mut() {
        mark.at = mark.at.max(below + step);
        below = mark.at;
    }
    for mark in marks.iter_mut().rev() {
        mark.at = mark.at.min(above - step);
        above = mark.at;
    }
}

/// The marks from one line's value to another's, both included.
pub(crate) fn between(marks: &[Mark], from: f64, to: f64) -> &[Mark] {
    &marks
        [marks.partition_point(|mark| mark.at < from)..marks.partition_point(|mark| mark.at <= to)]
}
