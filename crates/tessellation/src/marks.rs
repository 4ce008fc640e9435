//! The points at which the faces' parameter lines reach a shared edge, made once for all of them.

use batten_curves::NurbsCurve;
use batten_surfaces::{Shell, Side};
use nalgebra::Point3;
use rayon::prelude::*;

use crate::error::collect_in_order;
use crate::{Result, Uv};

/// For one face, the rising u and v values of its lines, from side to side.
pub(crate) type Lines = [Vec<f64>; 2];

/// A mesh vertex at a parameter along an edge or along a line of a face.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mark {
    pub at: f64,
    pub vertex: u32,
}

/// The point `at` on a line that runs along parameter `along`, where the other is `fixed`.
pub(crate) fn place(along: usize, at: f64, fixed: f64) -> Uv {
    if along == 0 { [at, fixed] } else { [fixed, at] }
}

/// The values that lie strictly inside a range.
fn inside(values: &[f64], (from, to): (f64, f64)) -> &[f64] {
    &values[values.partition_point(|&s| s <= from)..values.partition_point(|&s| s < to)]
}

/// Where a trim curve meets the inner line on which parameter `axis` has `value`.
pub(crate) struct Crossing {
    pub at: f64,
    pub axis: usize,
    pub value: f64,
}

/// The crossings of a trim curve, rising in its parameter.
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
                for crossing in crossings(&shell.pcurve(face, coedge)?, &lines[face]) {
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
                    || !users.contains(&user) && (point - last.1).norm() <= shell.tolerance()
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

/// The marks from one line's value to another's, both included.
pub(crate) fn between(marks: &[Mark], from: f64, to: f64) -> &[Mark] {
    &marks
        [marks.partition_point(|mark| mark.at < from)..marks.partition_point(|mark| mark.at <= to)]
}
