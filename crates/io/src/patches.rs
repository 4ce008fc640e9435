//! Bézier patch lists, in their three dialects. All begin with the number of patches.
//!
//! - `.bpt`: each patch has a line with its two degrees (in some files, its points per side),
//!   then its points.
//! - `.bez`: sixteen points for each patch, and no line between.
//! - Newell's: a line of sixteen indices for each patch, the number of points, then the points.

use std::iter::Peekable;

use batten_surfaces::{Face, NurbsSurface};
use nalgebra::Point3;
use rayon::prelude::*;

use crate::error::{Result, malformed};
use crate::read::{Budget, Parsed, SurfacePart};
use crate::text::{self, count, number};
use crate::{FileError, ReadOptions, Up};

const BICUBIC_SIDE: usize = 4;
const BICUBIC_POINTS: usize = BICUBIC_SIDE * BICUBIC_SIDE;

type Line<'a> = (usize, &'a str);

/// A control net as the file lists it, row after row.
struct Net {
    line: usize,
    rows: usize,
    points: Vec<Point3<f64>>,
}

pub(crate) fn resembles(text: &str) -> bool {
    let mut lines = text::lines(text).map(|(_, line)| line);
    lines.next().is_some_and(|line| count(line).is_ok())
        && lines.next().is_some_and(|line| fields(line).all(|field| number(field).is_ok()))
}

pub(crate) fn parse(text: &str, options: &ReadOptions, parsed: &mut Parsed) -> Result<()> {
    let mut lines = text::lines(text).peekable();
    let claimed = lone_count(lines.next(), "the number of patches")?;
    let mut budget = Budget::new(options);
    let nets = match lines.peek().map(|(_, line)| fields(line).count()) {
        Some(2) => nets_with_degrees(lines, options.up, &mut budget)?,
        Some(BICUBIC_POINTS) => indexed_nets(lines, options.up, &mut budget)?,
        _ => bicubic_nets(lines, options.up, &mut budget)?,
    };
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

impl Net {
    /// The points of a row run along u, which makes the teapot's patches face outward.
    fn into_face(self) -> Result<Face> {
        let surface = NurbsSurface::bezier(self.points.len() / self.rows, self.points);
        surface.map(Face::new).map_err(|error| FileError::from(error).at_line(self.line))
    }
}

fn nets_with_degrees<'a>(
    mut lines: Peekable<impl Iterator<Item = Line<'a>>>,
    up: Up,
    budget: &mut Budget,
) -> Result<Vec<Net>> {
    let mut nets = Vec::new();
    // 1 where the file gives degrees, 0 where it gives points per side. The first patch decides.
    let mut extra = None;
    while let Some((line, header)) = lines.next() {
        let mut points = Vec::new();
        while let Some(row) = lines.next_if(|(_, line)| fields(line).count() != 2) {
            push_points(row, up, &mut points)?;
        }
        let mut rows = || {
            let sizes = fields(header).map(count).collect::<Result<Vec<_>>>()?;
            let (m, n, found) = (sizes[0], sizes[1], points.len());
            let needed = |extra| m.saturating_add(extra).saturating_mul(n.saturating_add(extra));
            let extra = *extra.get_or_insert(usize::from(needed(0) != found));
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
    for (line, text) in lines {
        push_points((line, text), up, &mut points)?;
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
        std::iter::from_fn(|| lines.next_if(|(_, line)| fields(line).count() > 1)).collect();
    let count_line = lines.next();
    let place = count_line.or(patches.last().copied()).map_or(1, |(line, _)| line);
    let claimed = lone_count(count_line, "the number of points").map_err(|e| e.at_line(place))?;
    let mut points = Vec::new();
    lines.try_for_each(|line| push_points(line, up, &mut points))?;
    if points.len() != claimed {
        let message = format!("the file claims {claimed} points but holds {}", points.len());
        return Err(FileError::malformed(message).at_line(place));
    }
    let point = |field| match count(field)?.checked_sub(1).and_then(|index| points.get(index)) {
        Some(&point) => Ok(point),
        None => malformed!("there is no point {field}: they run from 1 to {claimed}"),
    };
    let mut net = |(line, text)| {
        let points = fields(text).map(point).collect::<Result<Vec<_>>>()?;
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
    let Some((line, text)) = line else { malformed!("the file ends where {what} should be") };
    count(text).map_err(|_| {
        FileError::malformed(format!("expected {what}, found {}", text::quoted(text))).at_line(line)
    })
}

fn push_points((line, text): Line, up: Up, points: &mut Vec<Point3<f64>>) -> Result<()> {
    let (mut point, mut found) = ([0.0; 3], 0);
    for field in fields(text) {
        point[found % 3] = number(field).map_err(|error| error.at_line(line))?;
        found += 1;
        if found % 3 == 0 {
            points.push(up.to_memory(point));
        }
    }
    if found % 3 != 0 {
        let message = format!("points have three coordinates, but the line has {found} numbers");
        return Err(FileError::malformed(message).at_line(line));
    }
    Ok(())
}
