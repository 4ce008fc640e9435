//! The first triangulation of a trimmed face: the points that its rows would have had, joined to
//! its outline by Delaunay's rule.

use batten_surfaces::Side;
use nalgebra::Point3;

use super::block::Block;
use super::divide::{Line, divide_pole};
use super::face_plan::FacePlan;
use super::line_use::LineUse;
use super::rows;
use super::triangulation::Triangulation;
use super::window::blend;
use crate::marks::{Mark, place};
use crate::smooth::Smooth;
use crate::trim::{Outline, Partition, cell_at};
use crate::{Result, Uv};

/// Where the rows of a face's blocks would put points, and about how many steps that is each way.
pub(super) struct Seeds {
    places: Vec<Uv>,
    pub steps: [f64; 2],
}

impl Seeds {
    pub fn new(face_plan: &FacePlan) -> Self {
        let (mut places, mut steps) = (Vec::new(), [0.0; 2]);
        for plan in face_plan.plans.iter().filter(|_| !face_plan.patches.is_plane()) {
            let before = places.len();
            let rows = rows::inner_points(plan, &mut places);
            let sides = [Side::Bottom, Side::Left].map(|side| plan.side(side).count() as f64);
            let in_row =
                ((places.len() - before) as f64 / rows.max(1) as f64).max(sides[plan.along]);
            steps[plan.along] += in_row;
            steps[1 - plan.along] += (rows + 1) as f64;
        }
        let widths = face_plan.lines.each_ref().map(|lines| lines[lines.len() - 1] - lines[0]);
        let steps = match face_plan.patches.plane_axes {
            Some(axes) => [0, 1].map(|k| axes[k].norm() * widths[k] / face_plan.patches.size),
            None => [0, 1].map(|k| steps[k] / (face_plan.lines[1 - k].len() - 1) as f64),
        };
        Self { places, steps }
    }
}

/// Gives the outline's poles their nodes, and finds its partitions with the lines that divide them.
pub(super) fn partitions<'a>(
    smooth: &Smooth,
    (face, face_plan): (usize, &'a FacePlan<'a>),
    outline: &mut Outline,
    positions: &mut Vec<Point3<f64>>,
) -> Result<Vec<(Partition, Line<'a>)>> {
    outline.spread_poles(|a, b| {
        along_pole(face_plan, a, b).map_err(|uv| smooth.degenerate(face, uv))
    })?;
    let mut vertex_at = |[u, v]: Uv| {
        positions.push(face_plan.patches.surface.point(u, v));
        positions.len() as u32 - 1
    };
    let partitions = outline
        .partitions(&mut vertex_at)
        .ok_or_else(|| smooth.degenerate(face, outline.start()))?;
    let lines = partitions.into_iter().map(|partition| {
        // Undivided, a partition might join the same two vertices as an edge.
        let at = partition.ends[0].at.midpoint(partition.ends[1].at);
        let middle = Mark { at, vertex: vertex_at(place(partition.along, at, partition.fixed)) };
        let users = LineUse::inside(face, face_plan, partition.along, partition.fixed);
        let marks = vec![partition.ends[0], middle, partition.ends[1]];
        (partition, Line { users, marks })
    });
    Ok(lines.collect())
}

/// The places between two of a pole: opposite the points of the row beside it, and as many more
/// as it needs to pass as a border.
fn along_pole(face_plan: &FacePlan, a: Uv, b: Uv) -> std::result::Result<Vec<Uv>, Uv> {
    let cell = cell_at(&face_plan.lines, blend(a, b, 0.5), [a[1] - b[1], b[0] - a[0]]);
    let (window, plan) = (face_plan.window(cell), face_plan.plan(cell));
    let mut shares = vec![0.0, 1.0];
    if a[1 - plan.along] == b[1 - plan.along] {
        let (mut points, k) = (Vec::new(), plan.along);
        rows::inner_points(plan, &mut points);
        let off = |uv: &Uv| (uv[1 - k] - a[1 - k]).abs();
        let nearest = points.iter().map(off).fold(f64::INFINITY, f64::min);
        let beside =
            points.iter().filter(|uv| off(uv) == nearest).map(|uv| (uv[k] - a[k]) / (b[k] - a[k]));
        shares.extend(beside.filter(|&share| 0.0 < share && share < 1.0));
        shares.sort_by(f64::total_cmp);
    }
    let criteria = face_plan.limits.on_surface();
    let stops = divide_pole(&window, criteria, shares, |share| blend(a, b, share))?;
    Ok(stops[1..stops.len() - 1].iter().map(|&share| blend(a, b, share)).collect())
}

/// A block for each cell that the face reaches.
pub(super) fn blocks<'a>(
    face: usize,
    face_plan: &FacePlan<'a>,
    outline: &Outline,
) -> Option<Vec<Block<'a>>> {
    let blocks = outline.cells(&face_plan.seeds.as_ref()?.places)?.into_iter().map(|cell| {
        let window = face_plan.window(cell.index);
        let nodes = cell.places.iter().map(|&uv| window.sample(uv)).collect();
        let mut mesh = Triangulation::new(nodes, cell.shared, cell.corners);
        mesh.open(&cell.slits);
        Block::new(face, window, mesh)
    });
    Some(blocks.collect())
}
