//! Divides the sides of the blocks, each once: the shell's edges, and the lines inside faces.

use batten_surfaces::{Coedge, Side};
use nalgebra::Point3;
use rayon::prelude::*;

use super::Sheet;
use super::criteria::Criteria;
use super::divide::{Divider, Line, Track};
use crate::Result;
use crate::smooth::Smooth;
use crate::stations::{self, Mark};

/// The marks along every line of every face.
pub(super) struct Seams {
    pub positions: Vec<Point3<f64>>,
    /// By face, by the parameter that runs along the line, and by line.
    marks: Vec<[Vec<Vec<Mark>>; 2]>,
    /// The farthest that a shared vertex lies from a face that uses it.
    pub gap: f64,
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
    let fixed = coedge.side().level(sheets[face].patchwork.surface);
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
            let (surface, (from, to)) = (smooth.surface(face), pole.range());
            let side =
                surface.iso_curve(pole.side().along().other(), pole.side().level(surface))?;
            let side = side.segment(from, to).map_err(batten_surfaces::SurfaceError::from)?;
            let vertex = smooth.shell.vertices()[pole.vertices()[0]];
            gap = side.points().iter().map(|point| (point - vertex).norm()).fold(gap, f64::max);
        }
    }
    Ok(gap)
}
