//! Tessellation on a fixed parameter grid.

mod cells;
mod trimmed;

use batten_mesh::{Mesh, Progress};
use batten_surfaces::{Direction, Shell, Side};
use nalgebra::{Point3, Vector3};
use rayon::prelude::*;

use self::cells::{Cells, Corner, FaceGrid, cells};
use self::trimmed::Patch;
use crate::error::collect_in_order;
use crate::marks::{self, Lines, Mark};
use crate::slab::{Output, batches, localise};
use crate::smooth::Smooth;
use crate::trim::{Outline, untangle};
use crate::vertices::{SharedVertices, Wedge};
use crate::{Grid, Result, TessellationError};

/// With this many points a side, a surface that closes on itself has three cells round.
const SOUND_ON_ANY_SURFACE: usize = 4;

/// A face with all but its inner points. A trimmed face has a patch, and no rim or inner lines.
struct Frame {
    face: usize,
    lines: Lines,
    rim: [Vec<(Mark, Wedge)>; 4],
    patch: Option<Patch>,
}

impl Frame {
    fn inner_count(&self) -> usize {
        self.lines.iter().map(|values| values.len() - 2).product()
    }

    fn shared_vertices(&mut self) -> impl Iterator<Item = &mut u32> {
        let nodes =
            self.patch.iter_mut().flat_map(|patch| &mut patch.nodes).map(|node| &mut node.0);
        self.rim.iter_mut().flatten().map(|(mark, _)| &mut mark.vertex).chain(nodes)
    }
}

pub(crate) fn mesh_shell(shell: &Shell, grid: Grid, output: &mut Output) -> Result<()> {
    let (smooth, progress) = (Smooth::new(shell)?, output.progress);
    let Some(slab_size) = output.slab_size(grid.triangles(shell.faces().len())) else {
        let (frames, positions) = frames(&smooth, grid)?;
        let doubtful =
            grid.points < SOUND_ON_ANY_SURFACE || frames.iter().any(|frame| frame.patch.is_some());
        let mesh = fill(&smooth, frames, positions, grid, (progress, Output::UNITS))?;
        if doubtful && !is_sound(&mesh, &smooth.shell) {
            return Err(TessellationError::GridTooCoarse(grid.points));
        }
        return output.whole(mesh);
    };

    let rows = (slab_size / (2 * grid.points) as f64).ceil().max(1.0) as usize;
    let smooth = smooth.banded(|smooth, face| {
        let [_, vs] = even_lines(smooth, face, grid.points);
        vs[..vs.len() - 1].iter().step_by(rows).skip(1).copied().collect()
    })?;
    let (frames, positions) = frames(&smooth, grid)?;
    let sizes =
        frames.iter().map(|frame| 2.0 * (frame.lines[0].len() * frame.lines[1].len()) as f64);
    let (batches, mut frames) = (batches(sizes, slab_size), frames.into_iter());
    for (index, batch) in batches.iter().enumerate() {
        let mut frames: Vec<Frame> = frames.by_ref().take(batch.len()).collect();
        let (numbers, positions) =
            localise(frames.iter_mut().flat_map(Frame::shared_vertices), &positions);
        let units = Output::units(index, batches.len());
        output.slab(fill(&smooth, frames, positions, grid, (progress, units))?, numbers)?;
    }
    Ok(())
}

/// The frames of all faces, and the positions of their vertices.
fn frames(smooth: &Smooth, grid: Grid) -> Result<(Vec<Frame>, Vec<Point3<f64>>)> {
    let even = |face: usize| even_lines(smooth, face, grid.points);
    let mut lines: Vec<Lines> = (0..smooth.origins.len()).map(even).collect();
    let trimmed_faces = smooth.trimmed_faces();
    for &face in &trimmed_faces {
        for (values, creases) in lines[face].iter_mut().zip(smooth.creases(face)) {
            values.splice(1..values.len() - 1, creases);
        }
    }
    let (mut edges, mut positions) = marks::mark_edges(&smooth.shell, &lines)?;
    trimmed::mark_trims(smooth, grid.points, &mut edges, &mut positions)?;
    let outline = |face: usize, edges: &[Vec<Mark>]| {
        Outline::new(&smooth.shell, face, &lines[face], edges, [(grid.points - 1) as f64; 2])
    };
    let outlines =
        untangle(smooth, &trimmed_faces, (&mut edges, &mut positions), outline, |_, _, _| Ok(()))?;

    let mut frames = collect_in_order(lines.into_par_iter().enumerate().map(|(face, lines)| {
        Ok(Frame { face, rim: rim(smooth, face, &lines, &edges)?, lines, patch: None })
    }))?;
    for (face, outline) in trimmed_faces.into_iter().zip(outlines) {
        let Frame { lines, patch, .. } = &mut frames[face];
        *patch = Some(trimmed::patch(smooth, face, outline, [lines, &even(face)], &mut positions)?);
        lines.iter_mut().for_each(|values| _ = values.drain(1..values.len() - 1));
    }
    Ok((frames, positions))
}

/// Evaluates the inner points, which is worth `units` of progress, and joins them all into faces.
fn fill(
    smooth: &Smooth,
    mut frames: Vec<Frame>,
    positions: Vec<Point3<f64>>,
    grid: Grid,
    (progress, units): (&Progress, usize),
) -> Result<Mesh> {
    let of_frames: Vec<_> = frames.iter().map(|frame| frame.face).collect();
    let surfaces: Vec<_> = of_frames.iter().map(|&face| smooth.surface(face)).collect();
    let wedges = frames.iter_mut().map(|frame| frame.shared_vertices().count()).sum();
    let inner = frames.iter().map(Frame::inner_count).sum();
    let mut shared = SharedVertices::new(&positions, inner, wedges);
    let (mut face_grids, mut first_inner) = (Vec::new(), shared.len());
    for frame in frames {
        let count = frame.inner_count();
        let mut corner = |vertex: u32, wedge: Wedge| [vertex, shared.add(vertex, wedge)];
        let sides = frame.rim.map(|side| {
            side.into_iter().map(|(mark, wedge)| (mark.at, corner(mark.vertex, wedge))).collect()
        });
        let trimmed = frame.patch.map(|patch| {
            let nodes: Vec<Corner> =
                patch.nodes.into_iter().map(|(vertex, wedge)| corner(vertex, wedge)).collect();
            patch.corners.into_iter().map(|node| nodes[node]).collect()
        });
        face_grids.push(FaceGrid {
            chart: smooth.chart(frame.face),
            lines: frame.lines,
            first_inner,
            sides,
            trimmed,
        });
        first_inner += count;
    }

    let mut arrays = shared.into_arrays();
    let mut inner = arrays.inner();
    let grids: Vec<_> = (face_grids.par_iter().zip(surfaces))
        .map(|(grid, surface)| surface.grid(inner_values(&grid.lines[0])))
        .collect();
    let mut rows = Vec::new();
    for (face, FaceGrid { lines: [us, vs], .. }) in face_grids.iter().enumerate() {
        rows.extend(inner_values(vs).iter().map(|&v| (face, v, inner.take(us.len() - 2))));
    }
    let share = units / rows.len().max(1);
    let rest = units - share * rows.len();
    rows.into_par_iter().try_for_each(|(face, v, out)| {
        let (chart, us) = (face_grids[face].chart, inner_values(&face_grids[face].lines[0]));
        grids[face].row(
            v,
            #[inline(always)]
            |i, point, normal| {
                out.positions[i] = point;
                out.normals[i] = chart.outward(normal.unwrap_or_else(Vector3::z));
                out.textures[i] = chart.texture([us[i], v]);
            },
        );
        progress.advance(share)
    })?;

    let Cells { faces, wedges, counts } = cells(&face_grids, grid.quads)?;
    progress.advance(rest)?;
    smooth.painted(arrays.into_mesh(faces, wedges)?, of_frames.into_iter().zip(counts))
}

fn is_sound(mesh: &Mesh, shell: &Shell) -> bool {
    let report = mesh.check();
    !mesh.faces().is_empty()
        && report.is_closed() == shell.is_closed()
        && report.non_manifold_edges().is_empty()
        && report.degenerate_faces().is_empty()
}

fn inner_values(values: &[f64]) -> &[f64] {
    &values[1..values.len() - 1]
}

/// The face's share of the lines of the surface that it was cut from.
fn even_lines(smooth: &Smooth, face: usize, points: usize) -> Lines {
    Direction::BOTH.map(|direction| {
        let (from, to) = smooth.surface(face).domain(direction);
        let (low, high) = smooth.chart(face).domains[direction as usize];
        let index = |t: f64| ((t - low) / (high - low) * (points - 1) as f64).round() as usize;
        let steps = (index(to) - index(from)).max(1);
        (0..steps).map(|k| from + (to - from) * k as f64 / steps as f64).chain([to]).collect()
    })
}

/// The marks round a face, each with the face's wedge there.
fn rim(
    smooth: &Smooth,
    face: usize,
    lines: &Lines,
    edges: &[Vec<Mark>],
) -> Result<[Vec<(Mark, Wedge)>; 4]> {
    let (surface, chart) = (smooth.surface(face), smooth.chart(face));
    let mut rim: [Vec<_>; 4] = Default::default();
    if smooth.is_trimmed(face) {
        return Ok(rim);
    }
    let sides = marks::sides(&smooth.shell, face, lines, edges)
        .ok_or_else(|| smooth.degenerate(face, [lines[0][0], lines[1][0]]))?;
    for ((side, marks), out) in Side::ALL.into_iter().zip(sides).zip(&mut rim) {
        let place = |at: f64| marks::place(side.along() as usize, at, side.level(surface));
        out.extend(marks.into_iter().map(|mark| {
            let [u, v] = place(mark.at);
            let normal = chart.outward(surface.normal(u, v).unwrap_or_else(Vector3::z));
            (mark, Wedge { face: chart.origin, normal, texture: chart.texture([u, v]) })
        }));
    }
    Ok(rim)
}
