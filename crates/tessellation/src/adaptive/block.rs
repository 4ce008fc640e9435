//! Meshing the blocks, once their sides are divided.

use batten_mesh::Progress;
use batten_surfaces::Side;
use nalgebra::Vector3;
use rayon::prelude::*;

use super::criteria::Criteria;
use super::duplicates::{self, Sides};
use super::refine::{Allowance, Failure, Refiner};
use super::triangulation::Triangulation;
use super::window::{Window, blend};
use super::wireframe::{Border, Wireframe, block_side};
use super::{FacePlan, rows, trimmed};
use crate::error::collect_in_order;
use crate::smooth::Smooth;
use crate::{Result, TessellationError, Uv};

/// Rounds of splitting repeated edges. Each leaves them half as long, so two or three suffice.
const MOST_ROUNDS: usize = 32;

/// A block whose triangles may yet change.
pub(super) struct Block<'a> {
    pub face: usize,
    pub window: Window<'a>,
    pub mesh: Triangulation,
}

/// A finished block. Evaluating its inner points again is as quick as keeping them, and far smaller.
pub(super) struct Tile<'a> {
    pub face: usize,
    pub window: Window<'a>,
    /// Those on its sides come first.
    pub places: Vec<Uv>,
    /// The mesh vertex and the normal at each of those first places.
    pub rim: Vec<(u32, Vector3<f64>)>,
    /// Three places for each triangle.
    pub corners: Vec<u32>,
}

impl<'a> Block<'a> {
    fn finish(self) -> Tile<'a> {
        let Self { face, window, mesh } = self;
        let mut corners = Vec::with_capacity(mesh.origins.len());
        for triangle in (0..mesh.triangle_count()).filter(|&triangle| !mesh.is_collapsed(triangle))
        {
            corners.extend_from_slice(&mesh.origins[3 * triangle..][..3]);
        }
        let rim = mesh.shared.iter().zip(&mesh.nodes).map(|(&vertex, node)| (vertex, node.normal));
        Tile {
            face,
            window,
            places: mesh.nodes.iter().map(|node| node.uv).collect(),
            rim: rim.collect(),
            corners,
        }
    }

    /// Splits inner edges, but for any that an earlier split has renumbered.
    fn split(&mut self, halves: &[usize]) {
        let mut changed = vec![false; self.mesh.triangle_count() + 2 * halves.len()];
        for &half in halves {
            if let Some(twin) = self.mesh.twin(half).filter(|_| !changed[half / 3]) {
                let middle = blend(self.mesh.origin(half).uv, self.mesh.origin(twin).uv, 0.5);
                let triangles = self.mesh.split_edge(half, twin, self.window.sample(middle));
                triangles.iter().for_each(|&triangle| changed[triangle] = true);
            }
        }
    }
}

/// One block of a whole face, or all of a trimmed one.
pub(super) struct Task {
    pub face: usize,
    pub block: usize,
    /// An estimate of the count.
    pub triangles: f64,
}

/// What the tasks so far leave to [`Mesher::settle`].
#[derive(Default)]
pub(super) struct Unsettled<'a> {
    blocks: Vec<Block<'a>>,
    sides: Sides,
}

pub(super) struct Mesher<'a> {
    pub smooth: &'a Smooth<'a>,
    pub face_plans: &'a [FacePlan<'a>],
    pub wireframe: &'a Wireframe,
    pub criteria: Criteria,
    pub allowance: Allowance,
    pub progress: &'a Progress,
}

impl<'a> Mesher<'a> {
    /// Meshes some tasks, each worth `units` of progress. Blocks that may repeat an edge of the
    /// mesh are left `unsettled`.
    pub fn mesh(
        &self,
        tasks: &[Task],
        units: impl Fn(usize) -> usize + Sync,
        unsettled: &mut Unsettled<'a>,
    ) -> Result<Vec<Tile<'a>>> {
        let each = tasks.par_iter().enumerate().with_max_len(1 + tasks.len() / 256);
        let results = collect_in_order(each.map(|(index, task)| {
            self.progress.check()?;
            let blocks =
                self.triangulate(task).map_err(|uv| self.smooth.degenerate(task.face, uv))?;
            let results = collect_in_order(blocks.into_par_iter().map(|mut block| {
                self.refine(&mut block)?;
                Ok(match duplicates::settled_sides(&block.mesh) {
                    Some(sides) => Ok((block.finish(), sides)),
                    None => Err(block),
                })
            }))?;
            self.progress.advance(units(index))?;
            Ok(results)
        }))?;
        let mut tiles = Vec::new();
        for result in results.into_iter().flatten() {
            match result {
                Ok((tile, sides)) => {
                    tiles.push(tile);
                    unsettled.sides.extend(sides);
                }
                Err(block) => unsettled.blocks.push(block),
            }
        }
        Ok(tiles)
    }

    /// Splits edges until none is repeated.
    pub fn settle(&self, Unsettled { mut blocks, sides }: Unsettled<'a>) -> Result<Vec<Tile<'a>>> {
        for round in 1.. {
            let meshes: Vec<_> = blocks.iter().map(|block| &block.mesh).collect();
            let repeated =
                duplicates::repeated_edges(&meshes, &sides, self.wireframe.positions.len());
            let Some(first) = repeated.iter().position(|halves| !halves.is_empty()) else { break };
            if round > MOST_ROUNDS {
                let Block { face, mesh, .. } = &blocks[first];
                return Err(self.smooth.degenerate(*face, mesh.origin(repeated[first][0]).uv));
            }
            let flawed =
                blocks.par_iter_mut().zip(repeated).filter(|(_, halves)| !halves.is_empty());
            collect_in_order(flawed.map(|(block, halves)| {
                block.split(&halves);
                self.refine(block)
            }))?;
        }
        Ok(blocks.into_par_iter().map(Block::finish).collect())
    }

    fn triangulate(
        &self,
        &Task { face, block, .. }: &Task,
    ) -> std::result::Result<Vec<Block<'a>>, Uv> {
        let face_plan = &self.face_plans[face];
        let lines = match &self.wireframe.borders[face] {
            Border::Lines(lines) => lines,
            Border::Outline(outline) => {
                return trimmed::blocks(face, face_plan, outline).ok_or(outline.start());
            }
        };
        let place =
            [block % (face_plan.lines[0].len() - 1), block / (face_plan.lines[0].len() - 1)];
        let (window, sides) = (
            face_plan.window(place),
            Side::ALL.map(|side| block_side(lines, face_plan, place, side)),
        );
        let mesh = rows::triangulate(&window, &face_plan.plans[block], sides, self.criteria)?;
        Ok(vec![Block { face, window, mesh }])
    }

    fn refine(&self, block: &mut Block) -> Result<()> {
        let (criteria, _) = self.criteria.shared(self.face_plans[block.face].chord_share);
        let refiner = Refiner::new(&mut block.mesh, &block.window, criteria);
        refiner.run(&self.allowance).map_err(|failure| match failure {
            Failure::Degenerate(uv) => self.smooth.degenerate(block.face, uv),
            Failure::TooManyTriangles => {
                let limit = self.allowance.limit;
                TessellationError::TooManyTriangles { needed: limit as f64, limit }
            }
        })
    }
}
