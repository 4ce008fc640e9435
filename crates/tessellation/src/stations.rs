//! The points at which the faces' parameter lines reach a shared edge, made once for all of them.

use batten_surfaces::{Coedge, Shell, Side};
use nalgebra::Point3;
use rayon::prelude::*;

use crate::Uv;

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

/// The faces that border each edge, with their coedges.
pub(crate) fn uses(shell: &Shell) -> Vec<Vec<(usize, &Coedge)>> {
    let mut uses = vec![Vec::new(); shell.edges().len()];
    for (face, boundary) in shell.boundaries().iter().enumerate() {
        for coedge in boundary {
            if let Some(edge) = coedge.edge() {
                uses[edge].push((face, coedge));
            }
        }
    }
    uses
}

/// The values that lie strictly inside a coedge's range.
fn inside<'a>(lines: &'a Lines, coedge: &Coedge) -> &'a [f64] {
    let (values, (from, to)) = (&lines[coedge.side().along() as usize], coedge.range());
    &values[values.partition_point(|&s| s <= from)..values.partition_point(|&s| s < to)]
}

/// Marks each edge at its ends and wherever a line of a face reaches it. Returns the marks, and
/// the positions of their vertices, of which the shell's own come first.
pub(crate) fn mark_edges(shell: &Shell, lines: &[Lines]) -> (Vec<Vec<Mark>>, Vec<Point3<f64>>) {
    let uses = uses(shell);
    let stations = shell.edges().par_iter().zip(&uses).with_min_len(16).map(|(edge, uses)| {
        let (curve, (start, end)) = (edge.curve(), edge.curve().domain());
        let mut wanted: Vec<(f64, usize)> = Vec::new();
        for (user, &(face, coedge)) in uses.iter().enumerate() {
            let along = &lines[face][coedge.side().along() as usize];
            let (from, to) = coedge.range();
            let ends = [from, to].into_iter().filter(|s| along.contains(s));
            let values = inside(&lines[face], coedge).iter().copied().chain(ends);
            wanted.extend(values.map(|s| (shell.edge_parameter(coedge, s), user)));
        }
        // The ends, on behalf of nobody, in case no face has a line there.
        wanted.extend([(start, usize::MAX), (end, usize::MAX)]);
        wanted.sort_by(|a, b| a.0.total_cmp(&b.0));

        // Lines of different faces that reach the same point share it; lines of one face never do.
        let (mut stations, mut users) = (Vec::<(f64, Point3<f64>)>::new(), Vec::new());
        for (t, user) in wanted {
            let point = curve.point(t);
            let shared = stations.last().is_some_and(|last| {
                last.0 == t
                    || !users.contains(&user) && (point - last.1).norm() <= shell.tolerance()
            });
            if !shared {
                stations.push((t, point));
                users.clear();
            }
            users.push(user);
        }
        stations
    });
    let stations: Vec<_> = stations.collect();

    let mut positions = shell.vertices().to_vec();
    let marks = shell.edges().iter().zip(stations).map(|(edge, stations)| {
        let ([first, last], (start, end)) = (edge.vertices(), edge.curve().domain());
        let mut marks = vec![Mark { at: start, vertex: first as u32 }];
        for &(at, point) in stations.iter().take(stations.len() - 1).skip(1) {
            marks.push(Mark { at, vertex: positions.len() as u32 });
            positions.push(point);
        }
        marks.push(Mark { at: end, vertex: last as u32 });
        marks
    });
    (marks.collect(), positions)
}

/// The marks of the edges along one side of a face, rising in the face's own parameter. Each of
/// the face's `lines` has a mark at exactly its value.
pub(crate) fn side_marks(
    shell: &Shell,
    face: usize,
    side: Side,
    lines: &Lines,
    edges: &[Vec<Mark>],
) -> Vec<Mark> {
    let mut marks: Vec<Mark> = Vec::new();
    for coedge in shell.boundaries()[face].iter().filter(|coedge| coedge.side() == side) {
        let ((from, to), [first, last]) =
            (coedge.range(), coedge.vertices().map(|vertex| vertex as u32));
        if marks.is_empty() {
            marks.push(Mark { at: from, vertex: first });
        }
        let start = marks.len();
        match coedge.edge().map(|edge| &edges[edge]) {
            None => {
                marks.extend(inside(lines, coedge).iter().map(|&at| Mark { at, vertex: first }))
            }
            Some(on_edge) => {
                let inner = on_edge[1..on_edge.len() - 1].iter();
                marks.extend(
                    inner.map(|mark| Mark { at: shell.side_parameter(coedge, mark.at), ..*mark }),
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

/// Whether the marks rise and have one at each value, as they do unless the side is degenerate.
pub(crate) fn are_sound(marks: &[Mark], values: &[f64]) -> bool {
    marks.windows(2).all(|pair| pair[0].at < pair[1].at)
        && values.iter().all(|&value| between(marks, value, value).len() == 1)
}
