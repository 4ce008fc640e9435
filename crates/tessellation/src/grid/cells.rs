//! The faces between a grid's points.

use batten_mesh::{Faces, zeroed};
use batten_surfaces::{Direction, Side};
use rayon::prelude::*;

use crate::Result;
use crate::marks::Lines;
use crate::smooth::Chart;
use crate::vertices::take;

/// A corner of a cell: its vertex and its wedge.
pub(super) type Corner = [u32; 2];

/// One face's grid. Its inner vertices are numbered row by row from `first_inner`.
pub(super) struct FaceGrid {
    pub chart: Chart,
    pub lines: Lines,
    pub first_inner: usize,
    /// The parameter and corner of each point on the four sides.
    pub sides: [Vec<(f64, Corner)>; 4],
    /// A trimmed face has these triangles instead, and no lines inside.
    pub trimmed: Option<Vec<Corner>>,
}

impl FaceGrid {
    fn cell_counts(&self) -> [usize; 2] {
        [self.lines[0].len() - 1, self.lines[1].len() - 1]
    }

    fn inner_vertex(&self, i: usize, j: usize) -> u32 {
        (self.first_inner + (j - 1) * (self.lines[0].len() - 2) + i - 1) as u32
    }

    /// The points of a side from line `from` to line `to`, both included.
    fn side_points(&self, side: Side, from: usize, to: usize) -> &[(f64, Corner)] {
        let (points, lines) = (&self.sides[side as usize], &self.lines[side.along() as usize]);
        &points[points.partition_point(|p| p.0 < lines[from])
            ..points.partition_point(|p| p.0 <= lines[to])]
    }

    fn corner(&self, i: usize, j: usize) -> Corner {
        let [columns, rows] = self.cell_counts();
        match (i, j) {
            (_, 0) => self.side_points(Side::Bottom, i, i)[0].1,
            (0, _) => self.side_points(Side::Left, j, j)[0].1,
            _ if j == rows => self.side_points(Side::Top, i, i)[0].1,
            _ if i == columns => self.side_points(Side::Right, j, j)[0].1,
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
                path = self.side_points(side, from, from + 1).iter().map(|point| point.1).collect();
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

/// All faces, grid by grid with the rim first, and the wedge at each of their corners.
pub(super) fn cells(face_grids: &[FaceGrid], quads: bool) -> Result<Cells> {
    let (sides, per_cell) = if quads { (4, 4) } else { (3, 6) };
    let rims: Vec<_> = face_grids.par_iter().map(|grid| grid.rim_faces(quads)).collect();
    let inner = |grid: &FaceGrid| grid.cell_counts().map(|count| count.saturating_sub(2));
    let inner_corners = |grid: &FaceGrid| inner(grid).iter().product::<usize>() * per_cell;
    let total =
        face_grids.iter().zip(&rims).map(|(grid, rim)| rim.0.len() + inner_corners(grid)).sum();

    let (mut vertices, mut wedges) = (zeroed::<u32>(total), zeroed::<u32>(total));
    let mut rest = [&mut vertices[..], &mut wedges[..]];
    let mut tasks = Vec::new();
    for (grid, (rim, _)) in face_grids.iter().zip(&rims) {
        for (k, rest) in rest.iter_mut().enumerate() {
            take(rest, rim.len()).iter_mut().zip(rim).for_each(|(out, corner)| *out = corner[k]);
            let [columns, rows] = inner(grid);
            tasks.extend((1..=rows).map(|j| (grid, j, take(rest, columns * per_cell))));
        }
    }
    tasks.into_par_iter().for_each(|(grid, j, out)| grid.inner_row(j, quads, out));

    let count =
        |(grid, rim): (_, &(_, Vec<u32>))| rim.1.len() + inner_corners(grid) / sides as usize;
    let counts = face_grids.iter().zip(&rims).map(count).collect();
    if rims.iter().flat_map(|rim| &rim.1).all(|&size| size == sides) {
        return Ok(Cells { faces: Faces::uniform(sides as usize, vertices)?, wedges, counts });
    }
    let sizes = face_grids.iter().zip(&rims).flat_map(|(grid, (_, sizes))| {
        sizes
            .iter()
            .copied()
            .chain(std::iter::repeat_n(sides, inner_corners(grid) / sides as usize))
    });
    let ends = sizes.scan(0, |end, size| {
        *end += size;
        Some(*end)
    });
    Ok(Cells {
        faces: Faces::polygons(std::iter::once(0).chain(ends).collect(), vertices)?,
        wedges,
        counts,
    })
}

pub(super) struct Cells {
    pub faces: Faces,
    /// One for each corner.
    pub wedges: Vec<u32>,
    /// How many of the faces each grid has.
    pub counts: Vec<usize>,
}
