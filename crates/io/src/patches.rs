//! Bézier patch lists, in their three dialects. All begin with the number of patches.
//!
//! - `.bpt`: each patch has a line with its two degrees (in some files, its points per side),
//!   then its points.
//! - `.bez`: sixteen points for each patch, and no line between.
//! - Newell's: a line of sixteen indices for each patch, the number of points, then the points.

use std::iter::Peekable;
use std::ops::Range;

use batten_surfaces::{Face, NurbsSurface};
use nalgebra::Point3;
use rayon::prelude::*;

use crate::error::{FileError, Result, malformed};
use crate::parsed::{Parsed, SurfacePart};
use crate::read_options::{Budget, ReadOptions};
use crate::text::{self, Piece, count, number, whole};
use crate::up::Up;

const BICUBIC_SIDE: usize = 4;
const BICUBIC_POINTS: usize = BICUBIC_SIDE * BICUBIC_SIDE;

/// A line's number, and the values on it.
type Line<'a> = (usize, &'a [f64]);

/// The values of a piece of the file.
#[derive(Default)]
struct Values {
    values: Vec<f64>,
    /// Each line's number, and where its values lie.
    lines: Vec<(usize, Range<usize>)>,
}

/// A control net as the file lists it, row after row.
struct Net {
    line: usize,
    rows: usize,
    points: Vec<Point3<f64>>,
}

/// A table of points too may begin with a count, but of its rows.
pub(crate) fn resembles(text: &str) -> bool {
    let mut lines = text::lines(text).map(|(_, line)| line);
    let (Some(Ok(claimed)), Some(second)) = (lines.next().map(count), lines.next()) else {
        return false;
    };
    fields(second).all(|field| number(field).is_ok())
        && match fields(second).count() {
            2 => lines.next().is_some_and(|third| fields(third).count() > 2),
            3 => claimed != 1 + lines.count() || claimed == 1,
            _ => true,
        }
}

pub(crate) fn parse(text: &str, options: &ReadOptions, parsed: &mut Parsed) -> Result<()> {
    let pieces = Piece { text, first_line: 1 }.split(|_| true);
    let pieces = text::parse_pieces(&pieces, &options.progress, |_, piece| Values::parse(piece))?;
    let mut lines = pieces.iter().flat_map(Values::lines).peekable();
    let claimed = lone_count(lines.next(), "the number of patches")?;
    let mut budget = Budget::new(options);
    let nets = match lines.peek().map(|(_, values)| values.len()) {
        Some(2) => nets_with_degrees(lines, claimed, options.up, &mut budget)?,
        Some(BICUBIC_POINTS) => indexed_nets(lines, options.up, &mut budget)?,
        _ => bicubic_nets(lines, options.up, &mut budget)?,
    };
    drop(pieces);
    if nets.is_empty() {
        return Err(FileError::malformed("the file ends before its first patch").at_line(1));
    }
    if nets.len() != claimed {
        let found = nets.len();
        parsed.warnings.add(format!("the file claims {claimed} patches but holds {found}"));
    }
    let faces: Vec<_> = nets.into_par_iter().map(Net::into_face).collect();
    let faces = faces.into_iter().collect::<Result<_>>()?;
    parsed.surfaces.push(SurfacePart { faces, ..SurfacePart::default() });
    Ok(())
}

impl Values {
    fn parse(piece: Piece) -> Result<Self> {
        let mut parsed = Self::default();
        for (line, text) in piece.lines() {
            let start = parsed.values.len();
            for field in fields(text) {
                parsed.values.push(number(field).map_err(|error| error.at_line(line))?);
            }
            parsed.lines.push((line, start..parsed.values.len()));
        }
        Ok(parsed)
    }

    fn lines(&self) -> impl Iterator<Item = Line<'_>> {
        self.lines.iter().map(|(line, range)| (*line, &self.values[range.clone()]))
    }
}

impl Net {
    /// The points of a row run along u, which makes the teapot's patches face outward.
    fn into_face(self) -> Result<Face> {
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
    if points.len() != claimed {
        let message = format!("the file claims {claimed} points but holds {}", points.len());
        return Err(FileError::malformed(message).at_line(place));
    }
    let point = |value| match whole(value)?.checked_sub(1).and_then(|index| points.get(index)) {
        Some(&point) => Ok(point),
        None => malformed!("there is no point {value}: they run from 1 to {claimed}"),
    };
    let mut net = |(line, values): Line| {
        let points = values.iter().copied().map(point).collect::<Result<Vec<_>>>()?;
        if points.len() != BICUBIC_POINTS {
            malformed!("a patch needs 16 indices, but this has {}", points.len());
        }
        budget.spend(BICUBIC_SIDE - 1, BICUBIC_POINTS)?;
        Ok(Net { line, rows: BICUBIC_SIDE, points })
    };
    patches.into_iter().map(|patch| net(patch).map_err(|error| error.at_line(patch.0))).collect()
}

/// Commas part fields only where they cannot be decimal commas: `1,2,3` and `1, 2, 3`.
fn fields(line: &str) -> impl Iterator<Item = &str> {
    let spaced = text::Words(line).nth(1).is_some();
    let words = text::Words(line).flat_map(move |word| word.split(move |c| c == ',' && !spaced));
    words.map(|word| word.trim_matches(',')).filter(|word| !word.is_empty())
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
