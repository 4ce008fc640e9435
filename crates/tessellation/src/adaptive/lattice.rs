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
//!
//! Where a face is a thin strip, or a parameter all but halts, equal cells of the domain are
//! slivers in space, and those would fold in their turn. So nothing is halved that is *narrow*.

use std::cmp::Reverse;

use batten_curves::Bounds;
use hashbrown::HashSet;
use nalgebra::{Point2, Vector2};

use super::face_plan::FacePlan;
use super::triangulation::Triangulation;
use super::trimmed::{Seeds, delaunay, region};
use super::window::{Window, blend};
use crate::Uv;
use crate::trim::{CLEARANCE, Metric};

/// The cells for a triangle are at most this share of its extent.
const CELL_SHARE: f64 = 0.6;
/// The last level, whose triangles have a millionth of the error of the first.
const DEEPEST: u8 = 10;
/// A segment of a border may be this many cells long.
const LONGEST_SEGMENT: f64 = 1.01;
/// What is narrow at level 0, in tolerances. It halves at each level, while the error is quartered.
const NARROW: f64 = 8.0;
/// Nothing is narrow if its normal turns by an angle of this cosine, 5°, in a quarter of its width.
const UNTURNED: f64 = 0.996;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Cell {
    level: u8,
    index: [u64; 2],
}

pub(super) struct Lattice<'a> {
    window: Window<'a>,
    domain: Bounds<2>,
    /// The length that is narrow at level 0.
    narrow: f64,
    /// The cells of level 0 that span the domain, each way.
    counts: [u64; 2],
    /// A parameter along which the face is straight, so that cells are not halved.
    straight: Option<usize>,
    cells: HashSet<Cell>,
    /// For each level, the box of its cells, grown by one cell.
    reaches: [Bounds<2>; DEEPEST as usize + 1],
    deepest: u8,
}

impl<'a> Lattice<'a> {
    /// One with no cells yet.
    pub fn new(face_plan: &FacePlan<'a>) -> Self {
        let (lines, steps) = (&face_plan.lines, Seeds::new(face_plan).steps);
        let straight = face_plan.patches.ruling.filter(|&k| steps[k] < lines[k].len() as f64);
        let corners = [[lines[0][0], lines[1][0]], lines.each_ref().map(|at| at[at.len() - 1])];
        let FacePlan { patches, limits, .. } = face_plan;
        Self {
            window: Window::new(patches, corners[0], corners[1]),
            narrow: NARROW * limits.on_surface().distance.min(patches.size / NARROW.powi(2)),
            domain: corners.map(Point2::from).into(),
            counts: [0, 1].map(|k| if straight == Some(k) { 1 } else { steps[k].ceil() as u64 }),
            straight,
            cells: HashSet::new(),
            reaches: [Bounds::empty(); _],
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

    /// Whether some bounds span more than so many `cells` of a level, in a direction in which they
    /// are neither straight nor narrow.
    fn spans(&self, bounds: Bounds<2>, cells: f64, level: u8) -> bool {
        (0..2).any(|k| {
            self.straight != Some(k)
                && bounds.size()[k] > cells * self.cell_size(level)[k]
                && !self.is_narrow(bounds.centre(), Vector2::ith(k, bounds.size()[k] / 2.0), level)
        })
    }

    /// Whether the surface is narrow on either side of a place, as far as `reach`.
    fn is_narrow(&self, place: Point2<f64>, reach: Vector2<f64>, level: u8) -> bool {
        let at = |share: f64| {
            let place = (place + reach * share).sup(&self.domain.low).inf(&self.domain.high);
            self.window.sample(place.into())
        };
        let (middle, narrow) = (at(0.0), self.narrow_at(level));
        [-1.0, 1.0].into_iter().any(|share| (at(share).point - middle.point).norm() < narrow)
            && [-0.5, 0.5].into_iter().all(|share| at(share).normal.dot(&middle.normal) > UNTURNED)
    }

    /// The levels that may have a cell within one cell of a place.
    fn levels_near(&self, place: Point2<f64>) -> impl DoubleEndedIterator<Item = u8> {
        (0..self.deepest + 1)
            .filter(move |&level| self.reaches[usize::from(level)].contains(&place))
    }

    /// The level of the finest cell at a place.
    fn level_at(&self, place: Point2<f64>) -> Option<u8> {
        self.levels_near(place)
            .rev()
            .find(|&level| self.cells.contains(&self.cell_at(level, place)))
    }

    /// The new cells that would halve a triangle with these bounds, and those round it. There are
    /// none once the last level is reached.
    pub fn cells_to_halve(&self, bounds: Bounds<2>) -> Vec<Cell> {
        let fitting = (0..DEEPEST).find(|&k| self.spans(bounds, CELL_SHARE.recip(), k));
        let next = self.level_at(bounds.centre()).map_or(DEEPEST, |level| level + 1);
        let first = fitting.unwrap_or(DEEPEST).min(next);
        let new_at = |level: u8| {
            let [low, high] = [-1.0, 1.0].map(|sign| {
                let reach = Vector2::from([0, 1].map(|k| self.reach(bounds, k, sign, level)));
                self.cell_at(level, bounds.centre() + reach).index
            });
            let indices = (low[0]..=high[0]).flat_map(|i| (low[1]..=high[1]).map(move |j| [i, j]));
            let cells = indices.map(|index| Cell { level, index });
            cells.filter(|cell| !self.cells.contains(cell)).collect::<Vec<_>>()
        };
        (first..=DEEPEST.min(first + 1)).map(new_at).find(|new| !new.is_empty()).unwrap_or_default()
    }

    /// How far from their centre the cells for some bounds go, one way along parameter `k`: a cell
    /// past the bounds, and on across anything narrow, so that both sides of a strip are divided.
    fn reach(&self, bounds: Bounds<2>, k: usize, sign: f64, level: u8) -> f64 {
        let point = |place: Point2<f64>| self.window.sample(place.into()).point;
        let mut reach = sign * (bounds.size()[k] / 2.0 + self.cell_size(level)[k]);
        loop {
            let place = bounds.centre() + Vector2::ith(k, reach);
            let is_narrow =
                || (point(place) - point(bounds.centre())).norm() < self.narrow_at(level);
            if !(self.domain.contains(&place) && is_narrow()) {
                return reach;
            }
            reach *= 2.0;
        }
    }

    fn narrow_at(&self, level: u8) -> f64 {
        self.narrow / f64::from(1 << level)
    }

    pub fn insert(&mut self, cell: Cell) {
        let (size, reach) =
            (self.cell_size(cell.level), &mut self.reaches[usize::from(cell.level)]);
        let low =
            self.domain.low + size.component_mul(&Vector2::from(cell.index.map(|k| k as f64)));
        *reach = reach.union([low - size, low + size * 2.0].into());
        self.cells.insert(cell);
        self.deepest = self.deepest.max(cell.level);
    }

    /// Whether a segment of a border is longer than the cells beside it.
    pub fn is_too_long(&self, a: Uv, b: Uv) -> bool {
        let levels =
            [0.0, 0.25, 0.5, 0.75, 1.0].map(|share| self.level_at(blend(a, b, share).into()));
        let bounds = Bounds::of(&[a.into(), b.into()]);
        levels.into_iter().flatten().max().is_some_and(|it| self.spans(bounds, LONGEST_SEGMENT, it))
    }

    /// Whether a place is within half a cell of any.
    fn is_near(&self, place: Uv) -> bool {
        self.levels_near(place.into()).any(|level| {
            [[-0.5, -0.5], [0.5, -0.5], [-0.5, 0.5], [0.5, 0.5]].into_iter().any(|shares| {
                let offset = self.cell_size(level).component_mul(&Vector2::from(shares));
                self.cells.contains(&self.cell_at(level, Point2::from(place) + offset))
            })
        })
    }

    /// The corners of the cells that lie in some bounds, each with the finest level that has it,
    /// but for those that would halve something narrow.
    fn corners_in(&self, bounds: Bounds<2>) -> Vec<(Uv, u8)> {
        let (finest, size) = (self.counts_at(self.deepest), self.cell_size(self.deepest));
        let place =
            |index: [u64; 2]| [0, 1].map(|k| self.domain.low[k] + size[k] * index[k] as f64);
        let corners = self.cells.iter().flat_map(|&Cell { level, index }| {
            let strides = [0, 1].map(|k| finest[k] / self.counts_at(level)[k]);
            [[0, 0], [1, 0], [0, 1], [1, 1]]
                .map(|step| ([0, 1].map(|k| (index[k] + step[k]) * strides[k]), level))
        });
        let mut corners: Vec<_> =
            corners.filter(|&(index, _)| bounds.contains(&place(index).into())).collect();
        corners.sort_unstable_by_key(|&(index, level)| (index, Reverse(level)));
        corners.dedup_by_key(|&mut (index, _)| index);
        // Each corner halves the largest aligned run of cells that it is the middle of.
        corners.retain(|&(index, level)| {
            (0..2).all(|k| {
                let reach = Vector2::ith(k, size[k] * (index[k] & index[k].wrapping_neg()) as f64);
                !self.is_narrow(place(index).into(), reach, level)
            })
        });
        corners.into_iter().map(|(index, level)| (place(index), level)).collect()
    }

    /// The metric of a block, in which the finest cells are unit squares. A block that is a narrow
    /// strip is as narrow there, or any node inside it would draw long fans of triangles.
    fn metric(&self, block: Bounds<2>) -> Metric {
        let speeds = self.window.partials(block.centre().into()).map(|partial| partial.norm());
        let square = self.cell_size(self.deepest).map(f64::recip);
        let scale = [0, 1].map(|k| {
            let is_strip =
                self.is_narrow(block.centre(), Vector2::ith(k, block.size()[k] / 2.0), 0);
            let true_to_shape = square[1 - k] * speeds[k] / speeds[1 - k];
            if is_strip { square[k].min(true_to_shape) } else { square[k] }
        });
        Metric::new(self.domain.corners().map(Into::into), scale)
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

        let bounds = places.iter().map(|&uv| Point2::from(uv)).collect();
        let metric = self.metric(bounds);
        let empty = region(metric, &places, &rim)?;
        let corners = self.corners_in(bounds);
        let corners = corners.into_iter().filter(|&(uv, level)| {
            let cell = f64::from(1 << (self.deepest - level));
            empty.contains(uv) && empty.is_clear(uv, CLEARANCE * cell)
        });
        let kept = mesh.nodes[mesh.shared.len()..].iter().map(|node| node.uv);
        let is_in_narrows = |uv: Uv| {
            (0..2).any(|k| self.is_narrow(uv.into(), Vector2::ith(k, self.cell_size(0)[k]), 0))
        };
        let kept = kept
            .filter(|&uv| !self.is_near(uv) && !is_in_narrows(uv) && empty.is_clear(uv, CLEARANCE));
        places.extend(corners.map(|(uv, _)| uv).chain(kept));

        delaunay(window, metric, places, shared, &rim)
    }
}
