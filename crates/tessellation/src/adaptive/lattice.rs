//! Finer points for the parts of a face where its triangles fold or cross.
//!
//! Both faults go if the triangles get smaller and keep their shape, since their error falls as the
//! square of their size. Splitting edges does not keep the shape. So the points there are replaced
//! by the corners of the cells of a quadtree, whose top level has about the spacing of the face's
//! rows, and are joined to the rest by Delaunay's rule.
//!
//! ```text
//!    ·     ·     ·     ·      ·     ·     ·     ·
//!       ·     ·     ·            ┌──┬──┬──┐  ·
//!    ·     ·  ✕  ·     ·  →   ·  ├──┼┬┼┬┼─┤     ·
//!       ·     ·     ·            └──┴┴┴┴┴─┘  ·
//! ```

use std::collections::BTreeSet;

use batten_curves::Bounds;
use nalgebra::{Point2, Vector2};

use super::face_plan::FacePlan;
use super::triangulation::Triangulation;
use super::trimmed::Seeds;
use super::window::{Window, blend};
use crate::Uv;
use crate::trim::{CLEARANCE, Metric, Region};

/// The cells for a triangle are at most this share of its extent.
const CELL_SHARE: f64 = 0.6;
/// The last level, whose triangles have a millionth of the error of the first.
const DEEPEST: u8 = 10;
/// A segment of a border may be this many cells long.
const LONGEST_SEGMENT: f64 = 1.01;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Cell {
    level: u8,
    index: [u64; 2],
}

pub(super) struct Lattice {
    domain: Bounds<2>,
    /// The cells of level 0 that span the domain, each way.
    counts: [u64; 2],
    /// A parameter along which the face is straight, so that cells are not halved.
    straight: Option<usize>,
    cells: BTreeSet<Cell>,
    deepest: u8,
}

impl Lattice {
    /// One with no cells yet.
    pub fn new(face_plan: &FacePlan) -> Self {
        let (lines, steps) = (&face_plan.lines, Seeds::new(face_plan).steps);
        let straight = face_plan.patches.ruling.filter(|&k| steps[k] < lines[k].len() as f64);
        let corners = [[lines[0][0], lines[1][0]], lines.each_ref().map(|at| at[at.len() - 1])];
        Self {
            domain: corners.map(Point2::from).into(),
            counts: [0, 1].map(|k| if straight == Some(k) { 1 } else { steps[k].ceil() as u64 }),
            straight,
            cells: BTreeSet::new(),
            deepest: 0,
        }
    }

    fn counts_at(&self, level: u8) -> [u64; 2] {
        [0, 1].map(|k| if self.straight == Some(k) { 1 } else { self.counts[k].max(1) << level })
    }

    fn cell_size(&self, level: u8) -> Vector2<f64> {
        self.domain
            .size()
            .component_div(&Vector2::from(self.counts_at(level).map(|count| count as f64)))
    }

    /// The cell at a place, or the nearest one.
    fn cell_at(&self, level: u8, place: Point2<f64>) -> Cell {
        let cells = (place - self.domain.low).component_div(&self.cell_size(level));
        Cell { level, index: [0, 1].map(|k| (cells[k] as u64).min(self.counts_at(level)[k] - 1)) }
    }

    /// How many cells of a level an offset spans, in the directions in which they are halved.
    fn span(&self, level: u8, offset: Vector2<f64>) -> f64 {
        let cells = offset.component_div(&self.cell_size(level));
        (0..2).filter(|&k| self.straight != Some(k)).map(|k| cells[k].abs()).fold(0.0, f64::max)
    }

    /// The level of the finest cell at a place.
    fn level_at(&self, place: Point2<f64>) -> Option<u8> {
        (0..=self.deepest).rev().find(|&level| self.cells.contains(&self.cell_at(level, place)))
    }

    /// The new cells that would halve a triangle with these bounds, and those round it. There are
    /// none once the last level is reached.
    pub fn cells_to_halve(&self, bounds: Bounds<2>) -> Vec<Cell> {
        let fitting = (0..DEEPEST).find(|&k| CELL_SHARE * self.span(k, bounds.size()) >= 1.0);
        let next = self.level_at(bounds.centre()).map_or(DEEPEST, |level| level + 1);
        let first = fitting.unwrap_or(DEEPEST).min(next);
        let new_at = |level: u8| {
            let margin = self.cell_size(level);
            let [low, high] =
                [bounds.low - margin, bounds.high + margin].map(|at| self.cell_at(level, at).index);
            let indices = (low[0]..=high[0]).flat_map(|i| (low[1]..=high[1]).map(move |j| [i, j]));
            let cells = indices.map(|index| Cell { level, index });
            cells.filter(|cell| !self.cells.contains(cell)).collect::<Vec<_>>()
        };
        (first..=DEEPEST.min(first + 1)).map(new_at).find(|new| !new.is_empty()).unwrap_or_default()
    }

    pub fn insert(&mut self, cell: Cell) {
        self.cells.insert(cell);
        self.deepest = self.deepest.max(cell.level);
    }

    /// Whether a segment of a border is longer than the cells beside it.
    pub fn is_too_long(&self, a: Uv, b: Uv) -> bool {
        let levels = [0.25, 0.5, 0.75].map(|share| self.level_at(blend(a, b, share).into()));
        let offset = Vector2::from(b) - Vector2::from(a);
        levels.into_iter().flatten().any(|level| self.span(level, offset) > LONGEST_SEGMENT)
    }

    /// Whether a place is within half a cell of any.
    fn is_near(&self, place: Uv) -> bool {
        (0..=self.deepest).any(|level| {
            [[-0.5, -0.5], [0.5, -0.5], [-0.5, 0.5], [0.5, 0.5]].into_iter().any(|shares| {
                let offset = self.cell_size(level).component_mul(&Vector2::from(shares));
                self.cells.contains(&self.cell_at(level, Point2::from(place) + offset))
            })
        })
    }

    /// The corners of the cells that lie in some bounds, each with the finest level that has it.
    fn corners_in(&self, bounds: Bounds<2>) -> Vec<(Uv, u8)> {
        let (finest, size) = (self.counts_at(self.deepest), self.cell_size(self.deepest));
        let place =
            |index: [u64; 2]| [0, 1].map(|k| self.domain.low[k] + size[k] * index[k] as f64);
        let corners = self.cells.iter().rev().flat_map(|&Cell { level, index }| {
            let strides = [0, 1].map(|k| finest[k] / self.counts_at(level)[k]);
            [[0, 0], [1, 0], [0, 1], [1, 1]]
                .map(|step| ([0, 1].map(|k| (index[k] + step[k]) * strides[k]), level))
        });
        let mut corners: Vec<_> =
            corners.filter(|&(index, _)| bounds.contains(&place(index).into())).collect();
        corners.sort_by_key(|&(index, _)| index);
        corners.dedup_by_key(|&mut (index, _)| index);
        corners.into_iter().map(|(index, level)| (place(index), level)).collect()
    }

    /// A block's first triangulation again, with the corners of the cells in place of the inner
    /// nodes near them. `None` if no cell is near the block, or its outline has ears.
    pub fn reseeded(&self, mesh: &Triangulation, window: &Window) -> Option<Triangulation> {
        if !mesh.nodes.iter().any(|node| self.is_near(node.uv)) {
            return None;
        }
        let (mut places, mut shared) = (Vec::new(), mesh.shared.clone());
        places.extend(mesh.nodes[..shared.len()].iter().map(|node| node.uv));
        // The wireframe has divided the rim to suit the cells, but not along poles.
        let (mut pending, mut rim) = (mesh.rim(), Vec::new());
        while let Some(ends) = pending.pop() {
            let [from, to] = ends.map(|node| node as usize);
            if shared[from] == shared[to] && self.is_too_long(places[from], places[to]) {
                let middle = places.len() as u32;
                places.push(blend(places[from], places[to], 0.5));
                shared.push(shared[from]);
                pending.extend([[ends[0], middle], [middle, ends[1]]]);
            } else {
                rim.push(ends);
            }
        }

        let scale = self.cell_size(self.deepest).map(f64::recip).into();
        let metric = Metric { origin: self.domain.low.into(), scale };
        let segments: Vec<_> = rim.iter().map(|ends| ends.map(|node| node as usize)).collect();
        let empty = Region::new(metric, &places, &segments, &[]).ok()?;
        let corners = self.corners_in(places.iter().map(|&uv| Point2::from(uv)).collect());
        let corners = corners.into_iter().filter(|&(uv, level)| {
            let cell = f64::from(1 << (self.deepest - level));
            empty.contains(uv) && empty.is_clear(uv, CLEARANCE * cell)
        });
        let kept = mesh.nodes[mesh.shared.len()..].iter().map(|node| node.uv);
        places.extend(corners.map(|(uv, _)| uv).chain(kept.filter(|&uv| !self.is_near(uv))));

        let triangles = Region::new(metric, &places, &segments, &[]).ok()?.triangles();
        let origins = triangles.as_flattened().iter().map(|&node| node as u32).collect();
        let nodes = places.into_iter().map(|uv| window.sample(uv)).collect();
        let mut mesh = Triangulation::new(nodes, shared, origins);
        mesh.open(&rim);
        Some(mesh)
    }
}
