//! Divides the sides of the blocks, each once: the shell's edges, and the lines inside faces.

use std::ops::Range;

use batten_mesh::Progress;
use batten_surfaces::{Coedge, Side};
use nalgebra::Point3;
use rayon::prelude::*;

use super::divide::{Divider, Line};
use super::face_plan::FacePlan;
use super::line_use::LineUse;
use super::trimmed;
use crate::Result;
use crate::error::collect_in_order;
use crate::marks::{self, Gap, Mark};
use crate::smooth::Smooth;
use crate::trim::{Outline, untangle};

/// The marks along every line of every face. Marks are only ever added, so a face whose lines have
/// gained none can keep its triangles.
pub(super) struct Wireframe {
    pub positions: Vec<Point3<f64>>,
    /// The marks of the shell's edges, and after them those of the lines inside whole faces.
    pub lines: Vec<Vec<Mark>>,
    /// For each face: which of the `lines` are inside it, its border, and its widest gap.
    inner: Vec<Range<usize>>,
    pub borders: Vec<Border>,
    pub gaps: Vec<Gap>,
    /// For each face, how far its loops reach through each other.
    pub overlaps: Vec<Gap>,
    /// How often it has been divided.
    rounds: usize,
}

pub(super) enum Border {
    /// By the parameter that runs along the line, and by line.
    Lines([Vec<Vec<Mark>>; 2]),
    /// With its partitions built.
    Outline(Box<Outline>),
}

/// The faces that use each edge.
type Uses<'a> = [Vec<(usize, &'a Coedge)>];

impl Wireframe {
    /// Marks the lines only where they meet each other.
    pub fn new(smooth: &Smooth, face_plans: &[FacePlan]) -> Result<Self> {
        let values: Vec<_> = face_plans.iter().map(|face_plan| face_plan.lines.clone()).collect();
        let (mut lines, mut positions) = marks::mark_edges(&smooth.shell, &values)?;
        let mut inner = Vec::new();
        for (face, face_plan) in face_plans.iter().enumerate() {
            let first = lines.len();
            if face_plan.plans.len() > 1 && face_plan.seeds.is_none() {
                let sides = side_marks(smooth, face, face_plan, &lines)?;
                lines.extend(mark_inner_lines(face_plan, &sides, &mut positions));
            }
            inner.push(first..lines.len());
        }
        let borders = face_plans.iter().map(|_| Border::Lines(Default::default())).collect();
        let gaps =
            (0..face_plans.len()).map(|face| pole_gap(smooth, face)).collect::<Result<_>>()?;
        let overlaps = vec![Gap::default(); face_plans.len()];
        Ok(Self { positions, lines, inner, borders, gaps, overlaps, rounds: 0 })
    }

    /// An outline that is built again gets new vertices for its partitions.
    pub fn has_unused_positions(&self) -> bool {
        self.rounds > 1
    }

    /// Divides the lines of some faces until they pass. Returns those faces and all others whose
    /// edges have gained marks, in order.
    pub fn divide(
        &mut self,
        smooth: &Smooth,
        face_plans: &[FacePlan],
        mut faces: Vec<usize>,
        progress: &Progress,
    ) -> Result<Vec<usize>> {
        let (shell, uses) = (&*smooth.shell, smooth.shell.edge_uses());
        let counts: Vec<usize> = self.lines[..uses.len()].iter().map(Vec::len).collect();
        let coedges = faces.iter().flat_map(|&face| &shell.boundaries()[face]);
        let mut indices: Vec<usize> = coedges.filter_map(Coedge::edge).collect();
        indices.sort_unstable();
        indices.dedup();
        let edges = indices.par_iter().with_min_len(64);
        let mut lines =
            collect_in_order(edges.map(|&edge| {
                edge_line(smooth, face_plans, &uses[edge], self.lines[edge].clone())
            }))?;
        for &face in &faces {
            let face_plan = &face_plans[face];
            for (index, (along, line)) in self.inner[face].clone().zip(inner_lines(face_plan)) {
                let fixed = face_plan.lines[1 - along][line];
                let users = LineUse::inside(face, face_plan, along, fixed);
                lines.push(Line { users, marks: std::mem::take(&mut self.lines[index]) });
                indices.push(index);
            }
        }
        let divider = Divider { smooth, progress, keeps_passing_runs: self.rounds > 0 };
        self.rounds += 1;
        let divided = divider.divide_all(&lines, &mut self.positions, &mut self.gaps)?;
        indices.into_iter().zip(divided).for_each(|(index, marks)| self.lines[index] = marks);

        // Untangling an outline adds marks to its edges too, and so may draw in more faces.
        let with_neighbours = |faces: &[usize], lines: &[Vec<Mark>]| {
            let grown = (0..counts.len()).filter(|&edge| lines[edge].len() > counts[edge]);
            let users = grown.flat_map(|edge| &uses[edge]).map(|&(face, _)| face);
            let mut faces: Vec<usize> = faces.iter().copied().chain(users).collect();
            faces.sort_unstable();
            faces.dedup();
            faces
        };
        faces = with_neighbours(&faces, &self.lines);
        let divider = Divider { keeps_passing_runs: true, ..divider };
        let outlines = loop {
            let outlines = self.outlines(&divider, face_plans, &uses, &faces)?;
            let count = faces.len();
            faces = with_neighbours(&faces, &self.lines);
            if faces.len() == count {
                break outlines;
            }
        };
        self.add_partitions(&divider, face_plans, outlines)?;
        self.gather_whole_borders(smooth, face_plans, &faces)?;
        Ok(faces)
    }

    /// The untangled outlines of those `faces` that are trimmed.
    fn outlines(
        &mut self,
        divider: &Divider,
        face_plans: &[FacePlan],
        uses: &Uses,
        faces: &[usize],
    ) -> Result<Vec<(usize, Outline)>> {
        let smooth = divider.smooth;
        let trimmed: Vec<_> =
            faces.iter().copied().filter(|&face| smooth.is_trimmed(face)).collect();
        let outline = |face: usize, edges: &[Vec<Mark>]| {
            let FacePlan { lines, seeds, .. } = &face_plans[face];
            let steps = seeds.as_ref().map_or([1.0; 2], |seeds| seeds.steps);
            Outline::new(&smooth.shell, face, lines, edges, steps)
        };
        let outlines = untangle(
            smooth,
            &trimmed,
            (&mut self.lines, &mut self.positions),
            outline,
            |edge, marks, positions| {
                let line = edge_line(smooth, face_plans, &uses[edge], std::mem::take(marks))?;
                *marks = divider.divide_all(&[line], positions, &mut self.gaps)?.remove(0);
                Ok(())
            },
        )?;
        Ok(trimmed.into_iter().zip(outlines).collect())
    }

    fn add_partitions(
        &mut self,
        divider: &Divider,
        face_plans: &[FacePlan],
        mut outlines: Vec<(usize, Outline)>,
    ) -> Result<()> {
        let (smooth, positions) = (divider.smooth, &mut self.positions);
        let (mut partitions, mut lines) = (Vec::new(), Vec::new());
        for (index, (face, outline)) in outlines.iter_mut().enumerate() {
            let found =
                trimmed::partitions(smooth, (*face, &face_plans[*face]), outline, positions)?;
            for (partition, line) in found {
                partitions.push((index, partition));
                lines.push(line);
            }
        }
        let afresh = Divider { keeps_passing_runs: false, ..*divider };
        let divided = afresh.divide_all(&lines, positions, &mut self.gaps)?;
        for ((index, partition), marks) in partitions.into_iter().zip(divided) {
            outlines[index].1.add_partition(&partition, &marks[1..marks.len() - 1]);
        }
        let gaps = outlines.par_iter().map(|(face, outline)| {
            (outline.gap(smooth.surface(*face), positions), outline.overlap(smooth.surface(*face)))
        });
        let gaps: Vec<_> = gaps.collect();
        for ((face, outline), (gap, overlap)) in outlines.into_iter().zip(gaps) {
            self.gaps[face].widen(gap);
            self.overlaps[face] = overlap;
            self.borders[face] = Border::Outline(Box::new(outline));
        }
        Ok(())
    }

    fn gather_whole_borders(
        &mut self,
        smooth: &Smooth,
        face_plans: &[FacePlan],
        faces: &[usize],
    ) -> Result<()> {
        let whole = faces.par_iter().with_min_len(16).filter(|&&face| !smooth.is_trimmed(face));
        let borders = collect_in_order(whole.map(|&face| {
            let face_plan = &face_plans[face];
            let [bottom, right, top, left] = side_marks(smooth, face, face_plan, &self.lines)?;
            let mut inner = self.lines[self.inner[face].clone()].iter().cloned();
            let lines = [(bottom, top, 1), (left, right, 0)].map(|(low, high, across)| {
                let between = inner.by_ref().take(face_plan.lines[across].len() - 2);
                std::iter::once(low).chain(between).chain([high]).collect()
            });
            Ok((face, Border::Lines(lines)))
        }))?;
        borders.into_iter().for_each(|(face, border)| self.borders[face] = border);
        Ok(())
    }
}

fn edge_line<'a>(
    smooth: &'a Smooth,
    face_plans: &'a [FacePlan<'a>],
    uses: &[(usize, &'a Coedge)],
    marks: Vec<Mark>,
) -> Result<Line<'a>> {
    let shell = &*smooth.shell;
    let users =
        uses.iter().map(|&(face, coedge)| LineUse::on_edge(shell, face, &face_plans[face], coedge));
    Ok(Line { users: users.collect::<Result<_>>()?, marks })
}

fn side_marks(
    smooth: &Smooth,
    face: usize,
    FacePlan { lines, .. }: &FacePlan,
    edges: &[Vec<Mark>],
) -> Result<[Vec<Mark>; 4]> {
    marks::sides(&smooth.shell, face, lines, edges)
        .ok_or_else(|| smooth.degenerate(face, [lines[0][0], lines[1][0]]))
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

/// The lines inside a face, those along u first: the parameter that runs along each, and its
/// index among the values of the other.
fn inner_lines(face_plan: &FacePlan) -> impl Iterator<Item = (usize, usize)> + use<> {
    let counts = face_plan.lines.each_ref().map(Vec::len);
    (0..2).flat_map(move |along| (1..counts[1 - along] - 1).map(move |line| (along, line)))
}

/// Marks the lines inside a face where they cross each other.
fn mark_inner_lines(
    face_plan: &FacePlan,
    sides: &[Vec<Mark>; 4],
    positions: &mut Vec<Point3<f64>>,
) -> Vec<Vec<Mark>> {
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
    let strides = [1, us.len()];
    let lines = inner_lines(face_plan).map(|(along, line)| {
        let vertex = |k: usize| crossings[k * strides[along] + line * strides[1 - along]];
        let values = face_plan.lines[along].iter().enumerate();
        values.map(|(k, &at)| Mark { at, vertex: vertex(k) }).collect()
    });
    lines.collect()
}

/// The farthest that a side which counts as a pole can be from the pole's vertex.
fn pole_gap(smooth: &Smooth, face: usize) -> Result<Gap> {
    let mut gap = Gap::default();
    for pole in smooth.shell.boundaries()[face].iter().filter(|coedge| coedge.edge().is_none()) {
        let side = smooth.surface(face).curve_along(&smooth.shell.pcurve(face, pole)?)?;
        let vertex = smooth.shell.vertices()[pole.vertices()[0]];
        side.points().iter().for_each(|&point| gap.widen(Gap::between(vertex, point)));
    }
    Ok(gap)
}
