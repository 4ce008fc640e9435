//! From the lines of a patch list to its control nets, in each dialect.

use std::iter::Peekable;

use batten_surfaces::{Face, NurbsSurface};
use nalgebra::Point3;

use crate::error::{FileError, Result, malformed};
use crate::read_options::{Budget, ReadOptions};
use crate::text::whole;
use crate::up::Up;

const BICUBIC_SIDE: usize = 4;
pub(super) const BICUBIC_POINTS: usize = BICUBIC_SIDE * BICUBIC_SIDE;

/// A line's number, and the values on it.
pub(super) type Line<'a> = (usize, &'a [f64]);

/// A control net as the file lists it, row after row.
pub(super) struct Net {
    line: usize,
    rows: usize,
    points: Vec<Point3<f64>>,
}

/// The number of patches that a list claims, and the nets that it holds. Its second line tells the
/// dialect.
pub(super) fn counted<'a>(
    lines: impl Iterator<Item = Line<'a>>,
    options: &ReadOptions,
) -> Result<(usize, Vec<Net>)> {
    let (mut lines, up, budget) = (lines.peekable(), options.up, &mut Budget::new(options));
    let claimed = lone_count(lines.next(), "the number of patches")?;
    let nets = match lines.peek().map(|(_, values)| values.len()) {
        Some(2) => nets_with_degrees(lines, claimed, up, budget)?,
        Some(BICUBIC_POINTS) => indexed_nets(lines, up, budget)?,
        _ => bicubic_nets(lines, up, budget)?,
    };
    Ok((claimed, nets))
}

/// As [`counted`], for a list that has both counts, then the points, then the indices.
pub(super) fn points_first<'a>(
    mut lines: impl Iterator<Item = Line<'a>>,
    options: &ReadOptions,
) -> Result<(usize, Vec<Net>)> {
    let Some((line, &[count, claimed])) = lines.next() else {
        malformed!("expected the numbers of points and of patches after `BEZ`");
    };
    let (count, claimed) = (whole(count)?, whole(claimed)?);
    let mut points = Vec::new();
    while points.len() < count
        && let Some(row) = lines.next()
    {
        push_points(row, options.up, &mut points)?;
    }
    check_count(&points, count, line)?;
    let patches: Vec<Line> = lines.collect();
    Ok((claimed, nets_of_indices(&patches, &points, &mut Budget::new(options))?))
}

impl Net {
    /// The points of a row run along u, which makes the teapot's patches face outward.
    pub fn into_face(self) -> Result<Face> {
        let surface = NurbsSurface::bezier(self.points.len() / self.rows, self.points);
        surface.map(Face::new).map_err(|error| FileError::from(error).at_line(self.line))
    }
}

fn nets_with_degrees<'a>(
    mut lines: Peekable<impl Iterator<Item = Line<'a>>>,
    claimed: usize,
    up: Up,
    budget: &mut Budget,
) -> Result<Vec<Net>> {
    let mut nets = Vec::new();
    // 1 where the file gives degrees, 0 where it gives points per side. The first patch decides.
    let mut extra = None;
    while let Some((line, header)) = lines.next() {
        let mut points = Vec::new();
        while let Some(row) = lines.next_if(|(_, values)| values.len() != 2) {
            push_points(row, up, &mut points)?;
        }
        // A first patch that is cut off must not pass for a smaller one.
        let may_be_cut = lines.peek().is_none() && claimed > 1;
        let mut rows = || {
            let (m, n, found) = (whole(header[0])?, whole(header[1])?, points.len());
            let needed = |extra| m.saturating_add(extra).saturating_mul(n.saturating_add(extra));
            let extra = *extra.get_or_insert(usize::from(needed(0) != found || may_be_cut));
            if needed(extra) != found {
                malformed!("a `{m} {n}` patch needs {} points, but {found} follow", needed(extra));
            }
            if m.min(n) + extra < 2 {
                malformed!("a patch needs at least two points on each side");
            }
            budget.spend(m.max(n) + extra - 1, found)?;
            Ok(m + extra)
        };
        nets.push(Net { line, rows: rows().map_err(|error| error.at_line(line))?, points });
    }
    Ok(nets)
}

fn bicubic_nets<'a>(
    lines: impl Iterator<Item = Line<'a>>,
    up: Up,
    budget: &mut Budget,
) -> Result<Vec<Net>> {
    let (mut nets, mut points, mut last_line) = (Vec::new(), Vec::new(), 0);
    for (line, values) in lines {
        push_points((line, values), up, &mut points)?;
        let whole = points.len() - points.len() % BICUBIC_POINTS;
        for net in points[..whole].chunks(BICUBIC_POINTS) {
            budget.spend(BICUBIC_SIDE - 1, BICUBIC_POINTS).map_err(|error| error.at_line(line))?;
            nets.push(Net { line, rows: BICUBIC_SIDE, points: net.to_vec() });
        }
        points.drain(..whole);
        last_line = line;
    }
    if !points.is_empty() {
        let message = format!("the file ends after {} of a patch's 16 points", points.len());
        return Err(FileError::malformed(message).at_line(last_line));
    }
    Ok(nets)
}

fn indexed_nets<'a>(
    mut lines: Peekable<impl Iterator<Item = Line<'a>>>,
    up: Up,
    budget: &mut Budget,
) -> Result<Vec<Net>> {
    let patches: Vec<Line> =
        std::iter::from_fn(|| lines.next_if(|(_, values)| values.len() > 1)).collect();
    let count_line = lines.next();
    let place = count_line.or(patches.last().copied()).map_or(1, |(line, _)| line);
    let claimed = lone_count(count_line, "the number of points").map_err(|e| e.at_line(place))?;
    let mut points = Vec::new();
    lines.try_for_each(|line| push_points(line, up, &mut points))?;
    check_count(&points, claimed, place)?;
    nets_of_indices(&patches, &points, budget)
}

fn check_count(points: &[Point3<f64>], claimed: usize, line: usize) -> Result<()> {
    if points.len() != claimed {
        let message = format!("the file claims {claimed} points but holds {}", points.len());
        return Err(FileError::malformed(message).at_line(line));
    }
    Ok(())
}

/// The indices count from 1.
fn nets_of_indices(
    patches: &[Line],
    points: &[Point3<f64>],
    budget: &mut Budget,
) -> Result<Vec<Net>> {
    let point = |value| match whole(value)?.checked_sub(1).and_then(|index| points.get(index)) {
        Some(&point) => Ok(point),
        None => malformed!("there is no point {value}: they run from 1 to {}", points.len()),
    };
    let mut net = |(line, values): Line| {
        let points = values.iter().copied().map(point).collect::<Result<Vec<_>>>()?;
        if points.len() != BICUBIC_POINTS {
            malformed!("a patch needs 16 indices, but this has {}", points.len());
        }
        budget.spend(BICUBIC_SIDE - 1, BICUBIC_POINTS)?;
        Ok(Net { line, rows: BICUBIC_SIDE, points })
    };
    patches.iter().map(|&patch| net(patch).map_err(|error| error.at_line(patch.0))).collect()
}

fn lone_count(line: Option<Line>, what: &str) -> Result<usize> {
    let Some((line, values)) = line else { malformed!("the file ends where {what} should be") };
    let count = match *values {
        [value] => whole(value),
        _ => Err(FileError::malformed(format!("expected {what}, alone on its line"))),
    };
    count.map_err(|error| error.at_line(line))
}

fn push_points((line, values): Line, up: Up, points: &mut Vec<Point3<f64>>) -> Result<()> {
    let (triples, []) = values.as_chunks() else {
        let found = values.len();
        let message = format!("points have three coordinates, but the line has {found} numbers");
        return Err(FileError::malformed(message).at_line(line));
    };
    points.extend(triples.iter().map(|&triple| up.to_memory::<Point3<f64>>(triple)));
    Ok(())
}
