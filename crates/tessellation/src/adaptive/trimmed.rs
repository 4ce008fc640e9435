//! The first triangulation of a trimmed face: the points that its rows would have had, joined to
//! its outline by Delaunay's rule.
//!
//! That rule is slow and takes one thread. So a large face is first triangulated with no inner
//! points, which only finds the rim of each block. The blocks are then filled side by side, and
//! those that the outline does not cross get plain rows.

use batten_surfaces::Side;
use nalgebra::Point3;

use super::block::Block;
use super::divide::{Line, divide_pole};
use super::face_plan::FacePlan;
use super::line_use::LineUse;
use super::plan::Plan;
use super::rows;
use super::triangulation::Triangulation;
use super::window::{Window, blend};
use crate::marks::{Mark, place};
use crate::smooth::Smooth;
use crate::trim::{CLEARANCE, Metric, Outline, Partition, Region, cell_at};
use crate::{Result, Uv};

/// Where the rows of a face's blocks would put points, and about how many steps that is each way.
pub(super) struct Seeds {
    places: Vec<Uv>,
    pub steps: [f64; 2],
}

impl Seeds {
    /// A large face keeps no places.
    pub fn new(face_plan: &FacePlan) -> Self {
        let (mut places, mut steps) = (Vec::new(), [0.0; 2]);
        for plan in face_plan.plans.iter().filter(|_| !face_plan.patches.is_plane()) {
            let own = Self::of_block(plan);
            steps = [0, 1].map(|k| steps[k] + own.steps[k]);
            places.extend(own.places.into_iter().filter(|_| !face_plan.is_large));
        }
        let widths = face_plan.lines.each_ref().map(|lines| lines[lines.len() - 1] - lines[0]);
        let steps = match face_plan.patches.plane_axes {
            Some(axes) => [0, 1].map(|k| axes[k].norm() * widths[k] / face_plan.patches.size),
            None => [0, 1].map(|k| steps[k] / (face_plan.lines[1 - k].len() - 1) as f64),
        };
        Self { places, steps }
    }

    fn of_block(plan: &Plan) -> Self {
        let mut places = Vec::new();
        let rows = rows::inner_points(plan, &mut places);
        let side = plan.side([Side::Bottom, Side::Left][plan.along]).count() as f64;
        let in_row = (places.len() as f64 / rows.max(1) as f64).max(side);
        Self { places, steps: place(plan.along, in_row, (rows + 1) as f64) }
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

/// A block for each cell that the face reaches. Those of a large face are yet to be [`fill`]ed.
pub(super) fn blocks<'a>(
    face: usize,
    face_plan: &FacePlan<'a>,
    outline: &Outline,
) -> Option<Vec<Block<'a>>> {
    // Ears overlap other triangles, and leave a block no sound rim.
    let is_deferred = face_plan.is_large && !outline.has_ears();
    let cells = if face_plan.is_large && !is_deferred {
        let seeds = face_plan.plans.iter().flat_map(|plan| Seeds::of_block(plan).places);
        outline.cells(&seeds.collect::<Vec<_>>())
    } else {
        outline.cells(&face_plan.seeds.as_ref()?.places)
    };
    let blocks = cells?.into_iter().map(|cell| {
        let window = face_plan.window(cell.index);
        let nodes = cell.places.iter().map(|&uv| window.sample(uv)).collect();
        let mut mesh = Triangulation::new(nodes, cell.shared, cell.corners);
        mesh.open(&cell.slits);
        let mut block = Block::new(face, window, mesh);
        block.unfilled = is_deferred.then_some(cell.index);
        block
    });
    Some(blocks.collect())
}

/// Gives a block its inner points, if it is unfilled. Should that fail, refining adds them.
pub(super) fn fill(block: &mut Block, face_plan: &FacePlan) {
    let Some(index) = block.unfilled.take() else { return };
    let (window, plan) = (&block.window, face_plan.plan(index));
    let corners = [0, 1].map(|step| [0, 1].map(|k| face_plan.lines[k][index[k] + step]));
    let filled = match whole_sides(&block.mesh, corners) {
        Some(sides) => {
            let sides = sides.each_ref().map(Vec::as_slice);
            rows::triangulate(window, plan, sides, face_plan.limits.on_surface()).ok()
        }
        None => seeded(&block.mesh, window, corners, Seeds::of_block(plan)),
    };
    if let Some(filled) = filled {
        block.mesh = filled;
    }
}

/// The rising marks of each side, if a mesh with no inner nodes covers all the rectangle between
/// two corners, and has no pole or seam.
fn whole_sides(mesh: &Triangulation, corners: [Uv; 2]) -> Option<[Vec<Mark>; 4]> {
    let mut vertices = mesh.shared.clone();
    vertices.sort_unstable();
    vertices.dedup();
    let count = mesh.nodes.len();
    if vertices.len() < count || mesh.triangle_count() + 2 != count || mesh.rim().len() != count {
        return None;
    }
    let sides = Side::ALL.map(|side| {
        let k = side.along() as usize;
        let level = corners[usize::from(side.is_high())][1 - k];
        let own = mesh.nodes.iter().zip(&mesh.shared).filter(|(node, _)| node.uv[1 - k] == level);
        let mut marks: Vec<_> =
            own.map(|(node, &vertex)| Mark { at: node.uv[k], vertex }).collect();
        marks.sort_by(|a, b| a.at.total_cmp(&b.at));
        marks
    });
    let spans = |(marks, side): (&Vec<Mark>, Side)| {
        let ends = [marks.first(), marks.last()].map(|mark| Some(mark?.at));
        ends == corners.map(|corner| Some(corner[side.along() as usize]))
    };
    let is_all_on_sides = sides.iter().map(Vec::len).sum::<usize>() == count + 4;
    (is_all_on_sides && sides.iter().zip(Side::ALL).all(spans)).then_some(sides)
}

/// A mesh with no inner nodes again, with those `seeds` that lie well inside it.
fn seeded(
    mesh: &Triangulation,
    window: &Window,
    [low, high]: [Uv; 2],
    seeds: Seeds,
) -> Option<Triangulation> {
    let metric = Metric::new([low, high], [0, 1].map(|k| seeds.steps[k] / (high[k] - low[k])));
    let (mut places, rim) = (Vec::from_iter(mesh.nodes.iter().map(|node| node.uv)), mesh.rim());
    let empty = region(metric, &places, &rim)?;
    let is_inside = |&uv: &Uv| empty.contains(uv) && empty.is_clear(uv, CLEARANCE);
    places.extend(seeds.places.into_iter().filter(is_inside));
    delaunay(window, metric, places, mesh.shared.clone(), &rim)
}

/// What lies within a `rim`, whose segments join two `places` each.
pub(super) fn region(metric: Metric, places: &[Uv], rim: &[[u32; 2]]) -> Option<Region> {
    let segments: Vec<_> = rim.iter().map(|ends| ends.map(|node| node as usize)).collect();
    Region::new(metric, places, &segments, &[]).ok()
}

/// The triangles of that [`region`]. The first places have the `shared` vertices.
pub(super) fn delaunay(
    window: &Window,
    metric: Metric,
    places: Vec<Uv>,
    shared: Vec<u32>,
    rim: &[[u32; 2]],
) -> Option<Triangulation> {
    let triangles = region(metric, &places, rim)?.triangles();
    let origins = triangles.as_flattened().iter().map(|&node| node as u32).collect();
    let nodes = places.into_iter().map(|uv| window.sample(uv)).collect();
    let mut mesh = Triangulation::new(nodes, shared, origins);
    mesh.open(rim);
    Some(mesh)
}
