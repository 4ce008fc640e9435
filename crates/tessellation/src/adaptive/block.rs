//! Meshing the blocks, once their sides are divided.

use batten_surfaces::Side;
use nalgebra::{Point3, Vector2, Vector3};
use rayon::prelude::*;

use super::criteria::{NEEDLE, faces_against};
use super::draft::Draft;
use super::duplicates::{Sides, Suspects, repeated_edges};
use super::face_plan::Task;
use super::refine::{Allowance, Failure, Refiner};
use super::triangulation::Triangulation;
use super::window::{Window, blend};
use super::wireframe::{Border, block_side};
use super::{righting, rows, trimmed};
use crate::error::collect_in_order;
use crate::{Result, TessellationError, Uv};

/// Rounds of splitting repeated edges. Each leaves them half as long, so two or three suffice.
const MOST_ROUNDS: usize = 32;
/// Times that triangles which gaps have flattened are given area, since refining may undo that.
const RESTORATIONS: usize = 4;
/// Times that slivers are righted and the block refined again, and the passes over them each time.
const RIGHTINGS: usize = 4;
const PASSES: usize = 6;

/// A block whose triangles may yet change.
pub(super) struct Block<'a> {
    pub face: usize,
    pub window: Window<'a>,
    pub mesh: Triangulation,
    /// Whether refining has left triangles that lean.
    leans: bool,
    /// Whether its nodes were placed for the triangles' shapes, which refining would only spoil.
    is_shaped: bool,
    /// Set to its plan's index while a large trimmed face's block has only the nodes of its rim.
    pub unfilled: Option<[usize; 2]>,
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
    /// The triangles that face against the surface.
    pub inverted: Vec<usize>,
    /// The edges that no other tile may repeat.
    sides: Sides,
}

impl Tile<'_> {
    pub fn triangle_count(&self) -> usize {
        self.corners.len() / 3
    }

    /// A point at which a triangle faces against the surface.
    pub fn fold(&self) -> Option<Point3<f64>> {
        let place = self.places[self.corners[3 * self.inverted.first()?] as usize];
        Some(self.window.patches.origin + self.window.sample(place).point)
    }

    /// Whether one of the triangles has this place of the domain.
    pub fn covers(&self, uv: Uv) -> bool {
        self.corners.as_chunks::<3>().0.iter().any(|corners| {
            let [a, b, c] =
                corners.map(|k| Vector2::from(self.places[k as usize]) - Vector2::from(uv));
            a.perp(&b) >= 0.0 && b.perp(&c) >= 0.0 && c.perp(&a) >= 0.0
        })
    }
}

impl<'a> Block<'a> {
    pub fn new(face: usize, window: Window<'a>, mesh: Triangulation) -> Self {
        Self { face, window, mesh, leans: false, is_shaped: false, unfilled: None }
    }

    fn is_inverted(&self, triangle: usize) -> bool {
        let corners = self.mesh.samples(triangle);
        let [a, b, c] = corners.map(|corner| corner.point);
        let normal = (b - a).cross(&(c - a)).try_normalize(0.0);
        normal.is_some_and(|normal| faces_against(&self.window, normal, corners))
            && self.mesh.is_anticlockwise(triangle, self.window.widths(), NEEDLE)
    }

    /// The triangles that face against the surface.
    fn inverted(&self) -> Vec<usize> {
        let all = 0..if self.leans { self.mesh.triangle_count() } else { 0 };
        all.filter(|&k| !self.mesh.is_collapsed(k) && self.is_inverted(k)).collect()
    }

    /// A copy in which slivers have been righted, unless none can be. It is yet to be refined.
    fn righted(&self, mut inverted: Vec<usize>) -> Option<Self> {
        let (window, mesh) = (self.window.clone(), self.mesh.clone());
        let mut copy = Self { window, mesh, is_shaped: true, ..*self };
        for pass in 0..PASSES {
            inverted.retain(|&k| {
                copy.is_inverted(k) && righting::improve(&mut copy.mesh, &copy.window, k)
            });
            if inverted.is_empty() {
                return (pass > 0).then_some(copy);
            }
            inverted = copy.inverted();
        }
        Some(copy)
    }

    /// Its sides are yet to be set.
    fn finish(&self) -> Tile<'a> {
        let kept = (0..self.mesh.triangle_count()).filter(|&k| !self.mesh.is_collapsed(k));
        let mut inverted = Vec::new();
        if self.leans {
            let numbered = kept.clone().enumerate();
            inverted.extend(numbered.filter(|&(_, k)| self.is_inverted(k)).map(|(index, _)| index));
        }
        let mesh = &self.mesh;
        let mut corners = Vec::with_capacity(mesh.origins.len());
        for triangle in kept {
            corners.extend_from_slice(&mesh.origins[3 * triangle..][..3]);
        }
        let rim = mesh.shared.iter().zip(&mesh.nodes).map(|(&vertex, node)| (vertex, node.normal));
        Tile {
            face: self.face,
            window: self.window.clone(),
            places: mesh.nodes.iter().map(|node| node.uv).collect(),
            rim: rim.collect(),
            corners,
            inverted,
            sides: Sides::new(),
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

/// What the tasks so far leave to [`Mesher::settle`].
#[derive(Default)]
pub(super) struct Unsettled<'a> {
    doubtful: Vec<Doubtful<'a>>,
    sides: Sides,
}

/// A tile that may repeat an edge. So few do that its block is not kept, but made again if need be.
struct Doubtful<'a> {
    tile: Tile<'a>,
    suspects: Suspects,
    /// Its task, and which of that one's blocks it is.
    source: (Task, usize),
    block: Option<Box<Block<'a>>>,
}

impl<'a> Doubtful<'a> {
    fn settled(self) -> Tile<'a> {
        Tile { sides: self.suspects.into_sides(), ..self.tile }
    }
}

impl<'a> Unsettled<'a> {
    /// For new blocks that join these tiles.
    pub fn beside<'t>(tiles: impl Iterator<Item = &'t Tile<'a>>) -> Self
    where
        'a: 't,
    {
        Self { sides: tiles.flat_map(|tile| &tile.sides).copied().collect(), ..Self::default() }
    }
}

pub(super) struct Mesher<'d, 'a> {
    pub draft: &'d Draft<'a>,
    pub allowance: Allowance,
}

impl<'a> Mesher<'_, 'a> {
    /// Meshes some tasks, each worth `units` of progress. Blocks that may repeat an edge of the
    /// mesh are left `unsettled`.
    pub fn mesh(
        &self,
        tasks: &[Task],
        units: impl Fn(usize) -> usize + Sync,
        unsettled: &mut Unsettled<'a>,
    ) -> Result<Vec<Tile<'a>>> {
        // One at a time, since two slow faces often come together, as a plate's two sides do.
        let each = tasks.par_iter().enumerate().with_max_len(1);
        let results = collect_in_order(each.map(|(index, task)| {
            self.draft.progress.check()?;
            let blocks = self.triangulate(task)?.into_par_iter().enumerate();
            let results = collect_in_order(blocks.map(|(place, block)| {
                let block = self.completed(block)?;
                let (tile, suspects) = (block.finish(), Suspects::of(&block.mesh));
                Ok(Doubtful { tile, suspects, source: (*task, place), block: None })
            }))?;
            self.draft.progress.advance(units(index))?;
            Ok(results)
        }))?;
        let mut tiles = Vec::new();
        for result in results.into_iter().flatten() {
            if result.suspects.are_settled() {
                let tile = result.settled();
                unsettled.sides.extend_from_slice(&tile.sides);
                tiles.push(tile);
            } else {
                unsettled.doubtful.push(result);
            }
        }
        Ok(tiles)
    }

    /// Splits edges until none is repeated.
    pub fn settle(
        &self,
        Unsettled { mut doubtful, sides }: Unsettled<'a>,
    ) -> Result<Vec<Tile<'a>>> {
        for round in 1.. {
            let suspects: Vec<_> = doubtful.iter().map(|it| &it.suspects).collect();
            let repeated = repeated_edges(&suspects, &sides);
            if repeated.iter().all(Vec::is_empty) {
                break;
            }
            let flawed =
                doubtful.par_iter_mut().zip(repeated).filter(|(_, halves)| !halves.is_empty());
            collect_in_order(flawed.map(|(doubtful, halves)| {
                let (task, place) = doubtful.source;
                let mut block = match doubtful.block.take() {
                    Some(block) => block,
                    None => self.completed(self.triangulate(&task)?.swap_remove(place))?.into(),
                };
                if round > MOST_ROUNDS {
                    return Err(self
                        .draft
                        .smooth
                        .degenerate(task.face, block.mesh.origin(halves[0]).uv));
                }
                block.split(&halves);
                self.refine(&mut block)?;
                self.right_slivers(&mut block);
                (doubtful.tile, doubtful.suspects) = (block.finish(), Suspects::of(&block.mesh));
                doubtful.block = Some(block);
                Ok(())
            }))?;
        }
        Ok(doubtful.into_iter().map(Doubtful::settled).collect())
    }

    /// A block whose triangles all pass.
    fn completed(&self, mut block: Block<'a>) -> Result<Block<'a>> {
        let face_plan = &self.draft.face_plans[block.face];
        trimmed::fill(&mut block, face_plan);
        self.reseed(&mut block);
        self.add_collar(&mut block);
        self.refine(&mut block)?;
        self.right_slivers(&mut block);
        Ok(block)
    }

    fn triangulate(&self, &Task { face, block, .. }: &Task) -> Result<Vec<Block<'a>>> {
        let degenerate = |uv: Uv| self.draft.smooth.degenerate(face, uv);
        let face_plan = &self.draft.face_plans[face];
        let lines = match &self.draft.wireframe.borders[face] {
            Border::Lines(lines) => lines,
            Border::Outline(outline) => {
                return trimmed::blocks(face, face_plan, outline)
                    .ok_or_else(|| degenerate(outline.start()));
            }
        };
        let place =
            [block % (face_plan.lines[0].len() - 1), block / (face_plan.lines[0].len() - 1)];
        let (window, sides) = (
            face_plan.window(place),
            Side::ALL.map(|side| block_side(lines, face_plan, place, side)),
        );
        let mesh = rows::triangulate(
            &window,
            &face_plan.plans[block],
            sides,
            face_plan.limits.on_surface(),
        )
        .map_err(degenerate)?;
        Ok(vec![Block::new(face, window, mesh)])
    }

    fn reseed(&self, block: &mut Block) {
        let lattice = self.draft.face_plans[block.face].lattice.as_ref();
        if let Some(finer) = lattice.and_then(|it| it.reseeded(&block.mesh, &block.window)) {
            (block.mesh, block.is_shaped) = (finer, true);
        }
    }

    fn add_collar(&self, block: &mut Block) {
        let (wireframe, limits) =
            (&self.draft.wireframe, &self.draft.face_plans[block.face].limits);
        if limits.exceeded_by(wireframe.gaps[block.face].width) {
            block.add_collar(&wireframe.positions, limits.absorbed_gap());
        }
    }

    /// Keeps the best that righting gives, which is never worse than the block as it is.
    fn right_slivers(&self, block: &mut Block<'a>) {
        let (mut inverted, mut trial) = (block.inverted(), None::<Block>);
        let mut least = inverted.len();
        for _ in 0..RIGHTINGS {
            if inverted.is_empty() {
                return;
            }
            let righted = trial.as_ref().unwrap_or(block).righted(inverted);
            let Some(mut righted) = righted else { return };
            if self.refine(&mut righted).is_err() {
                return;
            }
            inverted = righted.inverted();
            if inverted.len() < least {
                (*block, least, trial) = (righted, inverted.len(), None);
            } else {
                trial = Some(righted);
            }
        }
    }

    fn refine(&self, block: &mut Block) -> Result<()> {
        let (wireframe, limits) =
            (&self.draft.wireframe, &self.draft.face_plans[block.face].limits);
        let has_gaps = wireframe.gaps[block.face].width > self.draft.bounds.accuracy()
            || matches!(&wireframe.borders[block.face], Border::Outline(o) if o.has_ears());
        for _ in 0..RESTORATIONS {
            let mut refiner =
                Refiner::new(&mut block.mesh, &block.window, limits.on_surface(), has_gaps);
            if block.is_shaped {
                refiner.give_up_righting();
            }
            block.leans = refiner.run(&self.allowance).map_err(|failure| match failure {
                Failure::Degenerate(uv) => self.draft.smooth.degenerate(block.face, uv),
                Failure::TooManyTriangles => {
                    let limit = self.allowance.limit;
                    TessellationError::TooManyTriangles { needed: limit as f64, limit }
                }
            })?;
            if !(has_gaps && block.restore_areas(&wireframe.positions)) {
                break;
            }
        }
        Ok(())
    }
}
