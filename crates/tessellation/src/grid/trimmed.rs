//! Trimmed faces on a grid: the grid's points that lie well inside, joined to the outline.

use nalgebra::{Point3, Vector2, Vector3};

use crate::marks::{Lines, Mark, place};
use crate::smooth::Smooth;
use crate::trim::Outline;
use crate::vertices::Wedge;
use crate::{Result, Uv};

/// Samples in each span of a trim curve, to measure it in cells.
const SAMPLES: usize = 8;

/// A trimmed face's triangles, anticlockwise in the domain.
#[derive(Default)]
pub(super) struct Patch {
    /// Each node's vertex, and the face's wedge there.
    pub nodes: Vec<(u32, Wedge)>,
    pub corners: Vec<usize>,
}

/// The cells of the grid to a unit of each parameter.
fn rates(smooth: &Smooth, face: usize, points: usize) -> [f64; 2] {
    smooth.chart(face).domains.map(|(low, high)| (points - 1) as f64 / (high - low))
}

/// The shares at which a length of this many cells is cut.
fn shares(cells: f64) -> impl Iterator<Item = f64> {
    let steps = cells.round().max(1.0);
    (1..steps as usize).map(move |k| k as f64 / steps)
}

/// Marks, about a cell apart, the edges that no whole face has marked.
pub(super) fn mark_trims(
    smooth: &Smooth,
    points: usize,
    edges: &mut [Vec<Mark>],
    positions: &mut Vec<Point3<f64>>,
) -> Result<()> {
    let shell = &*smooth.shell;
    for ((marks, uses), edge) in edges.iter_mut().zip(shell.edge_uses()).zip(shell.edges()) {
        if uses.iter().any(|(_, coedge)| coedge.side().is_some()) {
            continue;
        }
        let (face, coedge) = uses[0];
        let (pcurve, rates) = (shell.pcurve(face, coedge)?, rates(smooth, face, points));
        let samples = SAMPLES * pcurve.points().len();
        let mut divided = vec![marks[0]];
        for run in marks.windows(2) {
            let at = |share: f64| run[0].at + (run[1].at - run[0].at) * share;
            let place =
                |k: usize| pcurve.point(shell.own_parameter(coedge, at(k as f64 / samples as f64)));
            let cells = (0..samples)
                .map(|k| (place(k + 1) - place(k)).component_mul(&Vector2::from(rates)).norm());
            for at in shares(cells.sum()).map(at) {
                divided.push(Mark { at, vertex: positions.len() as u32 });
                positions.push(edge.curve().point(at));
            }
            divided.push(run[1]);
        }
        *marks = divided;
    }
    Ok(())
}

/// Meshes a face whose `creases` are the lines of its outline, with the points of `grid` as seeds.
pub(super) fn patch(
    smooth: &Smooth,
    face: usize,
    mut outline: Outline,
    [creases, grid]: [&Lines; 2],
    positions: &mut Vec<Point3<f64>>,
) -> Result<Patch> {
    let (surface, chart) = (smooth.surface(face), smooth.chart(face));
    let rates = rates(smooth, face, grid[0].len());
    outline.spread_poles(|a, b| {
        let cells = ((b[0] - a[0]) * rates[0]).hypot((b[1] - a[1]) * rates[1]);
        Ok(shares(cells).map(|share| [0, 1].map(|k| a[k] + (b[k] - a[k]) * share)).collect())
    })?;
    let mut vertex_at = |[u, v]: Uv| {
        positions.push(surface.point(u, v));
        positions.len() as u32 - 1
    };
    let tangled = |outline: &Outline| smooth.degenerate(face, outline.start());
    for partition in outline.partitions(&mut vertex_at).ok_or_else(|| tangled(&outline))? {
        let [from, to] = partition.ends.map(|end| end.at);
        let inner =
            shares((to - from) * rates[partition.along]).map(|share| from + (to - from) * share);
        let marks: Vec<_> = inner
            .map(|at| Mark { at, vertex: vertex_at(place(partition.along, at, partition.fixed)) })
            .collect();
        outline.add_partition(&partition, &marks);
    }

    let seeds: Vec<Uv> =
        grid[1].iter().flat_map(|&v| grid[0].iter().map(move |&u| [u, v])).collect();
    let mut patch = Patch::default();
    for cell in outline.cells(&seeds).ok_or_else(|| tangled(&outline))? {
        let middle =
            [0, 1].map(|k| creases[k][cell.index[k]].midpoint(creases[k][cell.index[k] + 1]));
        let first = patch.nodes.len();
        patch.nodes.extend(cell.places.iter().enumerate().map(|(k, &uv)| {
            let normal =
                chart.outward(surface.normal_towards(uv, middle).unwrap_or_else(Vector3::z));
            let vertex = cell.shared.get(k).copied().unwrap_or_else(|| vertex_at(uv));
            (vertex, Wedge { face: chart.origin, normal, texture: chart.texture(uv) })
        }));
        patch.corners.extend(cell.corners.iter().map(|&corner| first + corner as usize));
    }
    Ok(patch)
}
