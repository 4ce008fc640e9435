//! Rectangles of quads, each of which becomes one face.

use std::collections::HashSet;
use std::iter::successors;

use batten_mesh::{FaceId, HalfEdgeId};
use batten_surfaces::Side;
use nalgebra::Point2;

use super::caps::Corner;
use super::layout::Layout;
use crate::level::Level;
use crate::quads::{opposite, side};

/// A rectangle of quads. A quad in it is named by its bottom side.
#[derive(Clone, Copy)]
pub(super) struct Block {
    /// The quad at the bottom left.
    first: HalfEdgeId,
    pub width: usize,
    pub height: usize,
}

impl Block {
    /// The quads, row by row from the bottom.
    pub fn quads(self, level: &Level) -> Vec<HalfEdgeId> {
        let starts = successors(Some(self.first), |&h| level.twin(opposite(h))).take(self.height);
        starts.flat_map(|first| Self { first, ..self }.bottom(level)).collect()
    }

    fn bottom(self, level: &Level) -> impl Iterator<Item = HalfEdgeId> {
        let right = |&h: &HalfEdgeId| level.twin(level.next(h)).map(|left| level.next(left));
        successors(Some(self.first), right).take(self.width)
    }

    /// The same quads, with the right side at the bottom.
    fn turned(self, level: &Level) -> Self {
        let last = self.bottom(level).last().unwrap_or(self.first);
        Self { first: level.next(last), width: self.height, height: self.width }
    }

    /// The half-edges of each side, anticlockwise from the bottom left.
    pub fn sides(mut self, level: &Level) -> [Vec<HalfEdgeId>; 4] {
        Side::ALL.map(|_| {
            let side = self.bottom(level).collect();
            self = self.turned(level);
            side
        })
    }

    /// The face's parameters after so many quads of an anticlockwise walk along a side.
    pub fn place(self, side: Side, steps: usize) -> Point2<f64> {
        let place = match side {
            Side::Bottom => [steps, 0],
            Side::Right => [self.width, steps],
            Side::Top => [self.width - steps, self.height],
            Side::Left => [0, self.height - steps],
        };
        place.map(|at| at as f64).into()
    }

    /// Whether the outline touches itself nowhere, except where opposite sides make a whole seam.
    /// A CAD kernel takes nothing else for the outline of a face.
    fn has_simple_outline(self, level: &Level) -> bool {
        let sides = self.sides(level);
        let is_seam = |side: usize| {
            let twins = sides[side].iter().map(|&h| level.twin(h));
            twins.eq(sides[side + 2].iter().rev().map(|&h| Some(h)))
        };
        let Self { width, height, .. } = self;
        let expected = match (is_seam(0), is_seam(1)) {
            (false, false) => 2 * width + 2 * height,
            (true, false) => width + 2 * height - 1,
            (false, true) => 2 * width + height - 1,
            (true, true) => width + height - 1,
        };
        let vertices: HashSet<_> = sides.iter().flatten().map(|&h| level.origin(h)).collect();
        vertices.len() == expected
    }
}

/// Covers a layout with blocks. Square tiles are merged greedily; other quads stay alone.
pub(super) struct Cover<'a> {
    layout: &'a Layout,
    corners: &'a [Corner],
    taken: Vec<bool>,
}

impl<'a> Cover<'a> {
    pub fn new(layout: &'a Layout, corners: &'a [Corner]) -> Self {
        Self { layout, corners, taken: vec![false; layout.quads.faces().len()] }
    }

    /// The largest block found around `quad`, unless that is in one already.
    pub fn block_at(&mut self, quad: FaceId) -> Option<Block> {
        let level = &self.layout.quads;
        if self.taken[quad] {
            return None;
        }
        if !self.layout.is_in_square_tile(quad) {
            return Some(Block { first: side(quad, 0), width: 1, height: 1 });
        }
        let mut block = Block { first: opposite(self.layout.hub(quad)), width: 2, height: 2 };
        self.take(block);
        let mut blocked_sides = 0;
        while blocked_sides < 4 {
            match self.extended(block) {
                Some(larger) => {
                    self.take(Block { height: 2, ..larger });
                    (block, blocked_sides) = (larger, 0);
                }
                None => blocked_sides += 1,
            }
            block = block.turned(level);
        }
        Some(block)
    }

    fn take(&mut self, block: Block) {
        let level = &self.layout.quads;
        block.quads(level).into_iter().for_each(|h| self.taken[level.face(h)] = true);
    }

    /// The block with one more row of tiles at the bottom.
    fn extended(&self, block: Block) -> Option<Block> {
        let level = &self.layout.quads;
        let below = |h| {
            let top = self.smooth_twin(h)?;
            (!self.taken[level.face(top)] && self.layout.is_in_square_tile(level.face(top)))
                .then_some(opposite(top))
        };
        let row: Vec<_> = block.bottom(level).map(|h| below(below(h)?)).collect::<Option<_>>()?;
        let joins_next = |&h: &HalfEdgeId| {
            let above = level.twin(opposite(h));
            [Some(h), above].iter().flatten().all(|&h| self.smooth_twin(level.next(h)).is_some())
        };
        let larger = Block { first: row[0], height: block.height + 2, ..block };
        (row[..row.len() - 1].iter().all(joins_next) && larger.has_simple_outline(level))
            .then_some(larger)
    }

    /// The twin of `h`, if the edge may lie inside a face: it is no crease, and no cap touches it.
    fn smooth_twin(&self, h: HalfEdgeId) -> Option<HalfEdgeId> {
        let level = &self.layout.quads;
        let is_exact = [h, level.next(h)].iter().all(|&end| self.corners[end].cap.is_none());
        level.twin(h).filter(|_| is_exact && level.sharpness(h) == 0.0)
    }
}
