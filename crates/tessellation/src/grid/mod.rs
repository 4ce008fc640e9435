//! Tessellation on a fixed parameter grid.

mod trimmed;

use batten_mesh::{Faces, Mesh, zeroed};
use batten_surfaces::{Direction, Shell, Side};
use nalgebra::Vector3;
use rayon::prelude::*;

use crate::options::check_count;
use crate::shells::mesh_each;
use crate::smooth::{Chart, Smooth};
use crate::stations::{self, Lines, Mark};
use crate::trim::{Outline, untangle};
use crate::vertices::{SharedVertices, Wedge, take};
use crate::{Grid, Result, Shells, TessellationError};

/// With this many points a side, a surface that closes on itself has three cells round.
const SOUND_ON_ANY_SURFACE: usize = 4;

/// Meshes every surface on an even grid of its parameters, with normals and UVs.
///
/// There are no cracks: where neighbours put different points on an edge, both get them all. A pole
/// is one vertex. The grid line nearest to a crease moves onto it, and the lines between creases
/// stay evenly spaced. A trimmed face gets triangles between its outline and the grid's points
/// that lie well inside it. No distance is promised.
pub fn tessellate_grid(shape: &impl Shells, grid: Grid) -> Result<Mesh> {
    if grid.points < 2 {
        return Err(TessellationError::GridTooCoarse(grid.points));
    }
    let surfaces: usize = shape.named_shells().iter().map(|(_, shell)| shell.faces().len()).sum();
    check_count(2.0 * ((grid.points - 1) as f64).powi(2) * surfaces as f64, grid.max_triangles)?;
    mesh_each(shape, grid.max_triangles, |shell| mesh_shell(shell, grid))
}

/// A corner of a cell: its vertex and its wedge.
type Corner = [u32; 2];

/// One face's grid. Its inner vertices are numbered row by row from `first_inner`.
struct Sheet {
    chart: Chart,
    lines: Lines,
    first_inner: usize,
    /// The parameter and corner of each point on the four sides.
    sides: [Vec<(f64, Corner)>; 4],
    /// A trimmed face has these triangles instead, and no lines inside.
    trimmed: Option<Vec<Corner>>,
}

fn mesh_shell(shell: &Shell, grid: Grid) -> Result<Mesh> {
    let smooth = Smooth::new(shell)?;
    let faces = 0..smooth.origins.len();
    let even: Vec<Lines> =
        faces.clone().map(|face| even_lines(&smooth, face, grid.points)).collect();
    let (mut lines, trimmed_faces) = (even.clone(), smooth.trimmed_faces());
    for &face in &trimmed_faces {
        for (values, creases) in lines[face].iter_mut().zip(smooth.creases(face)) {
            values.splice(1..values.len() - 1, creases);
        }
    }
    let (mut edges, mut positions) = stations::mark_edges(&smooth.shell, &lines)?;
    trimmed::mark_trims(&smooth, grid.points, &mut edges, &mut positions)?;
    let outline = |face: usize, edges: &[Vec<Mark>]| {
        Outline::new(&smooth.shell, face, &lines[face], edges, [(grid.points - 1) as f64; 2])
    };
    let outlines =
        untangle(&smooth, &trimmed_faces, (&mut edges, &mut positions), outline, |_, _, _| Ok(()))?;
    let mut patches = Vec::new();
    for (&face, outline) in trimmed_faces.iter().zip(outlines) {
        patches.push(trimmed::patch(
            &smooth,
            face,
            outline,
            [&lines[face], &even[face]],
            &mut positions,
        )?);
        lines[face].iter_mut().for_each(|values| _ = values.drain(1..values.len() - 1));
    }
    let mut patches = patches.into_iter();
    let rims: Vec<_> =
        faces.into_par_iter().map(|face| rim(&smooth, face, &lines[face], &edges)).collect();

    let inner_count = |[us, vs]: &Lines| (us.len() - 2) * (vs.len() - 2);
    let mut shared = SharedVertices::new(positions, lines.iter().map(inner_count).sum());
    let (mut sheets, mut first_inner) = (Vec::new(), shared.len());
    for (face, (lines, rim)) in lines.into_iter().zip(rims).enumerate() {
        let sides = rim?.map(|side| {
            let corners = side.into_iter();
            corners
                .map(|(Mark { at, vertex }, wedge)| (at, [vertex, shared.add(vertex, wedge)]))
                .collect()
        });
        let trimmed = smooth.is_trimmed(face).then(|| patches.next()).flatten().map(|patch| {
            let nodes =
                patch.nodes.into_iter().map(|(vertex, wedge)| [vertex, shared.add(vertex, wedge)]);
            let nodes: Vec<Corner> = nodes.collect();
            patch.corners.into_iter().map(|node| nodes[node]).collect()
        });
        let count = inner_count(&lines);
        sheets.push(Sheet { chart: smooth.chart(face), lines, first_inner, sides, trimmed });
        first_inner += count;
    }

    let mut arrays = shared.into_arrays();
    let mut inner = arrays.inner();
    let grids: Vec<_> = (sheets.par_iter().enumerate())
        .map(|(face, sheet)| smooth.surface(face).grid(inner_values(&sheet.lines[0])))
        .collect();
    let mut rows = Vec::new();
    for (face, Sheet { lines: [us, vs], .. }) in sheets.iter().enumerate() {
        rows.extend(inner_values(vs).iter().map(|&v| (face, v, inner.take(us.len() - 2))));
    }
    rows.into_par_iter().for_each(|(face, v, out)| {
        let (chart, us) = (sheets[face].chart, inner_values(&sheets[face].lines[0]));
        grids[face].row(
            v,
            #[inline(always)]
            |i, point, normal| {
                out.positions[i] = point;
                out.normals[i] = chart.outward(normal.unwrap_or_else(Vector3::z));
                out.textures[i] = chart.texture([us[i], v]);
            },
        );
    });

    let (faces, wedges) = cells(&sheets, grid.quads)?;
    let mesh = arrays.into_mesh(faces, wedges)?;
    if (grid.points < SOUND_ON_ANY_SURFACE || !trimmed_faces.is_empty())
        && !is_sound(&mesh, &smooth.shell)
    {
        return Err(TessellationError::GridTooCoarse(grid.points));
    }
    Ok(mesh)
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
    let sides = stations::sides(&smooth.shell, face, lines, edges)
        .ok_or_else(|| smooth.degenerate(face, [lines[0][0], lines[1][0]]))?;
    for ((side, marks), out) in Side::ALL.into_iter().zip(sides).zip(&mut rim) {
        let place = |at: f64| stations::place(side.along() as usize, at, side.level(surface));
        out.extend(marks.into_iter().map(|mark| {
            let [u, v] = place(mark.at);
            let normal = chart.outward(surface.normal(u, v).unwrap_or_else(Vector3::z));
            (mark, Wedge { face: chart.origin, normal, texture: chart.texture([u, v]) })
        }));
    }
    Ok(rim)
}

impl Sheet {
    fn cell_counts(&self) -> [usize; 2] {
        [self.lines[0].len() - 1, self.lines[1].len() - 1]
    }

    fn inner_vertex(&self, i: usize, j: usize) -> u32 {
        (self.first_inner + (j - 1) * (self.lines[0].len() - 2) + i - 1) as u32
    }

    /// The points of a side from line `from` to line `to`, both included.
    fn stretch(&self, side: Side, from: usize, to: usize) -> &[(f64, Corner)] {
        let (points, lines) = (&self.sides[side as usize], &self.lines[side.along() as usize]);
        &points[points.partition_point(|p| p.0 < lines[from])
            ..points.partition_point(|p| p.0 <= lines[to])]
    }

    fn corner(&self, i: usize, j: usize) -> Corner {
        let [columns, rows] = self.cell_counts();
        match (i, j) {
            (_, 0) => self.stretch(Side::Bottom, i, i)[0].1,
            (0, _) => self.stretch(Side::Left, j, j)[0].1,
            _ if j == rows => self.stretch(Side::Top, i, i)[0].1,
            _ if i == columns => self.stretch(Side::Right, j, j)[0].1,
            _ => [self.inner_vertex(i, j); 2],
        }
    }

    /// The faces of the cells that touch a side, as corners and the number of them in each face.
    fn rim_faces(&self, quads: bool) -> (Vec<Corner>, Vec<u32>) {
        let [columns, rows] = self.cell_counts();
        let (mut corners, mut sizes) = (Vec::new(), Vec::new());
        let mut add = |mut face: Vec<Corner>| {
            // Corners at a pole are one vertex.
            face.dedup_by_key(|corner| corner[0]);
            if face[0][0] == face[face.len() - 1][0] {
                face.pop();
            }
            if face.len() >= 3 {
                if self.chart.reversed {
                    face.reverse();
                }
                sizes.push(face.len() as u32);
                corners.extend(face);
            }
        };
        if let Some(triangles) = &self.trimmed {
            triangles.chunks(3).map(<[_]>::to_vec).for_each(add);
            return (corners, sizes);
        }
        for j in 0..rows {
            let step = if j == 0 || j == rows - 1 { 1 } else { (columns - 1).max(1) };
            (0..columns).step_by(step).flat_map(|i| self.rim_cell(i, j, quads)).for_each(&mut add);
        }
        (corners, sizes)
    }

    fn rim_cell(&self, i: usize, j: usize, quads: bool) -> Vec<Vec<Corner>> {
        let [columns, rows] = self.cell_counts();
        let quad = [(i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1)].map(|(i, j)| self.corner(i, j));
        let on_side = [j == 0, i == columns - 1, j == rows - 1, i == 0];
        // Each side's path from its corner to the next, through the points that neighbours added.
        let paths = Side::ALL.map(|side| {
            let k = side as usize;
            let from = if side.along() == Direction::U { i } else { j };
            let mut path = vec![quad[k], quad[(k + 1) % 4]];
            if on_side[k] {
                path = self.stretch(side, from, from + 1).iter().map(|point| point.1).collect();
                if matches!(side, Side::Top | Side::Left) {
                    path.reverse();
                }
            }
            path
        });
        if quads {
            return vec![paths.iter().flat_map(|path| &path[..path.len() - 1]).copied().collect()];
        }
        // A diagonal between two points of the rim could be another face's diagonal too.
        let first = usize::from(on_side[0] && on_side[1] || on_side[2] && on_side[3]);
        let mut triangles = Vec::new();
        for k in [first, first + 2] {
            let (before, after) = (&paths[k], &paths[(k + 1) % 4]);
            let (last_before, first_after) = (before[before.len() - 2], after[1]);
            triangles.extend(
                before[..before.len() - 1]
                    .windows(2)
                    .map(|p| vec![p[0], p[1], after[after.len() - 1]]),
            );
            triangles.push(vec![last_before, after[0], first_after]);
            triangles.extend(after[1..].windows(2).map(|p| vec![last_before, p[0], p[1]]));
        }
        triangles
    }

    /// Writes the faces of the cells of row `j` that touch no side.
    fn inner_row(&self, j: usize, quads: bool, out: &mut [u32]) {
        let (first, above) = (self.inner_vertex(1, j), self.lines[0].len() as u32 - 2);
        let [a, b, c, d] =
            if self.chart.reversed { [0, above, above + 1, 1] } else { [0, 1, above + 1, above] };
        fn repeat<const N: usize>(pattern: [u32; N], first: u32, out: &mut [u32]) {
            for (cell, vertex) in out.as_chunks_mut().0.iter_mut().zip(first..) {
                *cell = pattern.map(|offset| vertex + offset);
            }
        }
        if quads {
            repeat([a, b, c, d], first, out)
        } else {
            repeat([a, b, c, a, c, d], first, out)
        }
    }
}

/// All faces, sheet by sheet with the rim first, and the wedge at each of their corners.
fn cells(sheets: &[Sheet], quads: bool) -> Result<(Faces, Vec<u32>)> {
    let (sides, per_cell) = if quads { (4, 4) } else { (3, 6) };
    let rims: Vec<_> = sheets.par_iter().map(|sheet| sheet.rim_faces(quads)).collect();
    let inner = |sheet: &Sheet| sheet.cell_counts().map(|count| count.saturating_sub(2));
    let inner_corners = |sheet: &Sheet| inner(sheet).iter().product::<usize>() * per_cell;
    let total =
        sheets.iter().zip(&rims).map(|(sheet, rim)| rim.0.len() + inner_corners(sheet)).sum();

    let (mut vertices, mut wedges) = (zeroed::<u32>(total), zeroed::<u32>(total));
    let mut rest = [&mut vertices[..], &mut wedges[..]];
    let mut tasks = Vec::new();
    for (sheet, (rim, _)) in sheets.iter().zip(&rims) {
        for (k, rest) in rest.iter_mut().enumerate() {
            take(rest, rim.len()).iter_mut().zip(rim).for_each(|(out, corner)| *out = corner[k]);
            let [columns, rows] = inner(sheet);
            tasks.extend((1..=rows).map(|j| (sheet, j, take(rest, columns * per_cell))));
        }
    }
    tasks.into_par_iter().for_each(|(sheet, j, out)| sheet.inner_row(j, quads, out));

    if rims.iter().flat_map(|rim| &rim.1).all(|&size| size == sides) {
        return Ok((Faces::uniform(sides as usize, vertices)?, wedges));
    }
    let sizes = sheets.iter().zip(&rims).flat_map(|(sheet, (_, sizes))| {
        sizes
            .iter()
            .copied()
            .chain(std::iter::repeat_n(sides, inner_corners(sheet) / sides as usize))
    });
    let ends = sizes.scan(0, |end, size| {
        *end += size;
        Some(*end)
    });
    Ok((Faces::polygons(std::iter::once(0).chain(ends).collect(), vertices)?, wedges))
}
