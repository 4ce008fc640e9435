//! Divides the sides of the blocks, each once: the shell's edges, and the lines inside faces.

use batten_mesh::Progress;
use batten_surfaces::Side;
use nalgebra::Point3;
use rayon::prelude::*;

use super::criteria::Criteria;
use super::divide::{Divider, Line};
use super::line_use::LineUse;
use super::{FacePlan, trimmed};
use crate::Result;
use crate::error::collect_in_order;
use crate::marks::{self, Mark};
use crate::smooth::Smooth;
use crate::trim::{Outline, untangle};

/// The marks along every line of every face.
pub(super) struct Wireframe {
    pub positions: Vec<Point3<f64>>,
    /// One for each face.
    pub borders: Vec<Border>,
    /// The farthest that a shared vertex lies from a face that uses it.
    pub gap: f64,
}

pub(super) enum Border {
    /// By the parameter that runs along the line, and by line.
    Lines([Vec<Vec<Mark>>; 2]),
    /// With its partitions built.
    Outline(Box<Outline>),
}

impl Wireframe {
    pub fn new(
        smooth: &Smooth,
        face_plans: &[FacePlan],
        criteria: Criteria,
        progress: &Progress,
    ) -> Result<Self> {
        let shell = &*smooth.shell;
        let values: Vec<_> = face_plans.iter().map(|face_plan| face_plan.lines.clone()).collect();
        let (edges, mut positions) = marks::mark_edges(shell, &values)?;
        let side_marks = |face: usize, edges: &[Vec<Mark>]| {
            marks::sides(shell, face, &values[face], edges)
                .ok_or_else(|| smooth.degenerate(face, [values[face][0][0], values[face][1][0]]))
        };
        let uses = shell.edge_uses();
        let edge_line = |edge: usize, marks: &[Mark]| -> Result<Line> {
            let users = uses[edge]
                .iter()
                .map(|&(face, coedge)| LineUse::on_edge(shell, face, &face_plans[face], coedge));
            Ok(Line { users: users.collect::<Result<_>>()?, marks: marks.to_vec() })
        };

        let lines = edges.iter().enumerate().map(|(edge, marks)| edge_line(edge, marks));
        let mut lines = lines.collect::<Result<Vec<_>>>()?;
        for (face, face_plan) in face_plans.iter().enumerate() {
            if face_plan.plans.len() > 1 && face_plan.seeds.is_none() {
                lines.extend(inner_lines(
                    face,
                    face_plan,
                    &side_marks(face, &edges)?,
                    &mut positions,
                ));
            }
        }
        let divider = Divider { smooth, criteria, progress };
        let (mut divided, mut gap) = divider.divide_all(&lines, &mut positions)?;
        let mut inner = divided.split_off(edges.len()).into_iter();

        let outline = |face: usize, edges: &[Vec<Mark>]| {
            let steps = face_plans[face].seeds.as_ref().map_or([1.0; 2], |seeds| seeds.steps);
            Outline::new(shell, face, &values[face], edges, steps)
        };
        let trimmed = smooth.trimmed_faces();
        let mut outlines = untangle(
            smooth,
            &trimmed,
            (&mut divided, &mut positions),
            outline,
            |edge, marks, positions| {
                let (mut again, widest) =
                    divider.divide_all(&[edge_line(edge, marks)?], positions)?;
                (*marks, gap) = (again.remove(0), gap.max(widest));
                Ok(())
            },
        )?;
        for (&face, outline) in trimmed.iter().zip(&mut outlines) {
            let found = trimmed::partitions(
                smooth,
                (face, &face_plans[face]),
                outline,
                criteria,
                &mut positions,
            )?;
            let (partitions, lines): (Vec<_>, Vec<_>) = found.into_iter().unzip();
            for (partition, marks) in
                partitions.iter().zip(divider.divide_all(&lines, &mut positions)?.0)
            {
                outline.add_partition(partition, &marks[1..marks.len() - 1]);
            }
            gap = gap.max(outline.gap(smooth.surface(face), &positions));
        }

        let whole = (0..face_plans.len()).into_par_iter().with_min_len(16);
        let sides = collect_in_order(whole.map(|face| {
            (!smooth.is_trimmed(face)).then(|| side_marks(face, &divided)).transpose()
        }))?;
        let mut outlines = outlines.into_iter();
        let borders = face_plans.iter().zip(sides).filter_map(|(face_plan, sides)| {
            let Some([bottom, right, top, left]) = sides else {
                return outlines.next().map(Box::new).map(Border::Outline);
            };
            Some(Border::Lines([(bottom, top, 1), (left, right, 0)].map(|(low, high, across)| {
                let between = inner.by_ref().take(face_plan.lines[across].len() - 2);
                std::iter::once(low).chain(between).chain([high]).collect()
            })))
        });
        Ok(Self { gap: gap.max(pole_gap(smooth)?), positions, borders: borders.collect() })
    }
}

/// The marks on one side of a block, rising, from those of its face's lines.
pub(super) fn block_side<'a>(
    lines: &'a [Vec<Vec<Mark>>; 2],
    face_plan: &FacePlan,
    block: [usize; 2],
    side: Side,
) -> &'a [Mark] {
    let k = side.along() as usize;
    let marks = &lines[k][block[1 - k] + usize::from(side.is_high())];
    marks::between(marks, face_plan.lines[k][block[k]], face_plan.lines[k][block[k] + 1])
}

/// The lines inside a face, those along u first, marked where they cross each other.
fn inner_lines<'a>(
    face: usize,
    face_plan: &'a FacePlan<'a>,
    sides: &[Vec<Mark>; 4],
    positions: &mut Vec<Point3<f64>>,
) -> Vec<Line<'a>> {
    let [us, vs] = &face_plan.lines;
    let mut crossings = Vec::new();
    for (j, &v) in vs.iter().enumerate() {
        for (i, &u) in us.iter().enumerate() {
            let on_side =
                [(j == 0, u), (i == us.len() - 1, v), (j == vs.len() - 1, u), (i == 0, v)];
            crossings.push(match sides.iter().zip(on_side).find(|(_, (on, _))| *on) {
                Some((marks, (_, at))) => marks::between(marks, at, at)[0].vertex,
                None => {
                    positions.push(face_plan.patches.surface.point(u, v));
                    positions.len() as u32 - 1
                }
            });
        }
    }
    let (crossings, strides) = (&crossings, [1, us.len()]);
    let lines = [0, 1].into_iter().flat_map(|along| {
        (1..face_plan.lines[1 - along].len() - 1).map(move |line| {
            let vertex = |k: usize| crossings[k * strides[along] + line * strides[1 - along]];
            let marks = face_plan.lines[along]
                .iter()
                .enumerate()
                .map(|(k, &at)| Mark { at, vertex: vertex(k) });
            let users = LineUse::inside(face, face_plan, along, face_plan.lines[1 - along][line]);
            Line { users, marks: marks.collect() }
        })
    });
    lines.collect()
}

/// The farthest that a side which counts as a pole can be from the pole's vertex.
fn pole_gap(smooth: &Smooth) -> Result<f64> {
    let mut gap = 0.0f64;
    for (face, boundary) in smooth.shell.boundaries().iter().enumerate() {
        for pole in boundary.iter().filter(|coedge| coedge.edge().is_none()) {
            let side = smooth.surface(face).curve_along(&smooth.shell.pcurve(face, pole)?)?;
            let vertex = smooth.shell.vertices()[pole.vertices()[0]];
            gap = side.points().iter().map(|point| (point - vertex).norm()).fold(gap, f64::max);
        }
    }
    Ok(gap)
}
