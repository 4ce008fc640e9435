//! A shell's mesh in the making, of which any faces can be meshed again.

use batten_curves::Bounds;
use batten_mesh::{Mesh, Progress};
use nalgebra::Point3;
use rayon::prelude::*;

use super::assemble::{assemble, assemble_compactly};
use super::block::{Mesher, Tile, Unsettled};
use super::face_plan::{FacePlan, Task, planned};
use super::refine::Allowance;
use super::trimmed::Seeds;
use super::wireframe::Wireframe;
use crate::options::check_count;
use crate::slab::{Output, batches};
use crate::smooth::Smooth;
use crate::{Result, WarningKind};

/// The share of the planned triangles that is sure to be needed: the plan runs high on tiny blocks.
const SURELY_NEEDED: f64 = 0.5;

pub(super) struct Draft<'a> {
    pub smooth: &'a Smooth<'a>,
    /// The box of the shell.
    pub bounds: Bounds<3>,
    pub face_plans: Vec<FacePlan<'a>>,
    pub wireframe: Wireframe,
    /// In the order of their faces.
    pub tiles: Vec<Tile<'a>>,
    /// An estimate of the count of triangles.
    pub planned: f64,
    pub max_triangles: usize,
    pub progress: &'a Progress,
}

impl<'a> Draft<'a> {
    /// Divides the wireframe. There are no tiles yet.
    pub fn new(
        smooth: &'a Smooth<'a>,
        bounds: Bounds<3>,
        mut face_plans: Vec<FacePlan<'a>>,
        max_triangles: usize,
        progress: &'a Progress,
    ) -> Result<Self> {
        let planned = planned(&face_plans);
        check_count(SURELY_NEEDED * planned, max_triangles)?;
        face_plans.par_iter_mut().enumerate().for_each(|(face, face_plan)| {
            face_plan.seeds = smooth.is_trimmed(face).then(|| Seeds::new(face_plan));
        });
        let (wireframe, tiles) = (Wireframe::new(smooth, &face_plans)?, Vec::new());
        let mut draft =
            Self { smooth, bounds, face_plans, wireframe, tiles, planned, max_triangles, progress };
        draft.divide(draft.faces())?;
        Ok(draft)
    }

    pub fn faces(&self) -> Vec<usize> {
        (0..self.face_plans.len()).collect()
    }

    /// Divides the lines of some faces as their limits now ask, with allowance for the gaps that
    /// this finds. Returns those faces and all others whose borders have changed, in order.
    pub fn divide(&mut self, mut faces: Vec<usize>) -> Result<Vec<usize>> {
        let mut changed = Vec::new();
        while !faces.is_empty() {
            faces = self.wireframe.divide(self.smooth, &self.face_plans, faces, self.progress)?;
            changed.extend_from_slice(&faces);
            faces.retain(|&face| {
                let gap = self.wireframe.gaps[face].width + self.bounds.rounding();
                self.face_plans[face].limits.allow_for(gap)
            });
        }
        changed.sort_unstable();
        changed.dedup();
        Ok(changed)
    }

    /// The widest gap, unless all have been taken off the tolerance.
    pub fn gap_warning(&self) -> Option<(WarningKind, Point3<f64>)> {
        let Wireframe { gaps, overlaps, .. } = &self.wireframe;
        let gaps = gaps.iter().chain(overlaps).zip(self.face_plans.iter().cycle());
        let wide = gaps.filter(|(gap, face_plan)| face_plan.limits.exceeded_by(gap.width));
        let (gap, _) = wide.max_by(|a, b| a.0.width.total_cmp(&b.0.width))?;
        Some((WarningKind::Gap { width: gap.width }, gap.point))
    }

    fn tasks(&self, faces: &[usize]) -> Vec<Task> {
        faces.iter().flat_map(|&face| self.face_plans[face].tasks(face)).collect()
    }

    fn mesher(&self) -> Mesher<'_, 'a> {
        let allowance = Allowance::new(self.max_triangles, (SURELY_NEEDED * self.planned) as usize);
        Mesher { draft: self, allowance }
    }

    /// Gives some faces, which are in order, new tiles, and returns their count of triangles. On
    /// failure the old tiles stay. The first call is worth the shell's progress.
    pub fn mesh_faces(&mut self, faces: &[usize]) -> Result<usize> {
        let (tasks, is_first) = (self.tasks(faces), self.tiles.is_empty());
        let stays = |tile: &Tile| faces.binary_search(&tile.face).is_err();
        let others = self.tiles.iter().filter(|tile| stays(tile));
        let (mesher, mut unsettled) = (self.mesher(), Unsettled::beside(others.clone()));
        let units = |k: usize| if is_first { Output::units(k, tasks.len()) } else { 0 };
        let mut tiles = mesher.mesh(&tasks, units, &mut unsettled)?;
        tiles.extend(mesher.settle(unsettled)?);
        let count: usize = tiles.iter().map(Tile::triangle_count).sum();
        let total = count + others.map(Tile::triangle_count).sum::<usize>();
        check_count(total as f64, self.max_triangles)?;
        self.tiles.retain(stays);
        self.tiles.extend(tiles);
        self.tiles.sort_by_key(|tile| tile.face);
        Ok(count)
    }

    /// Divides the wireframe afresh and meshes every face, as [`Self::mesh_faces`] does.
    pub fn begin_again(&mut self) -> Result<usize> {
        let fresh = Wireframe::new(self.smooth, &self.face_plans)?;
        let (old, faces) = (std::mem::replace(&mut self.wireframe, fresh), self.faces());
        let count = self.divide(faces).and_then(|faces| self.mesh_faces(&faces));
        count.inspect_err(|_| self.wireframe = old)
    }

    pub fn triangle_count(&self) -> usize {
        self.tiles.iter().map(Tile::triangle_count).sum()
    }

    /// The tiles as one mesh, with their triangles in order.
    pub fn assemble(&self) -> Result<Mesh> {
        let positions = &self.wireframe.positions;
        if self.wireframe.has_unused_positions() {
            Ok(assemble_compactly(self.smooth, positions, &self.tiles)?.0)
        } else {
            assemble(self.smooth, positions, &self.tiles, |vertex| vertex)
        }
    }

    /// Meshes the shell a slab at a time. What has gone cannot be mended.
    pub fn into_slabs(self, slab_size: f64, output: &mut Output) -> Result<()> {
        let (mesher, mut unsettled) = (self.mesher(), Unsettled::default());
        let mut tasks = self.tasks(&self.faces());
        // Flat faces go first, so that if one fails, the shell can still begin again.
        tasks.sort_by_key(|task| self.face_plans[task.face].patches.flat.is_none());
        let mut has_folded = false;
        let mut emit = |tiles: Vec<Tile>| {
            if tiles.is_empty() {
                return Ok(());
            }
            if let Some(point) = tiles.iter().find_map(Tile::fold).filter(|_| !has_folded) {
                output.warnings.push((WarningKind::Fold, point));
                has_folded = true;
            }
            let (mesh, numbers) =
                assemble_compactly(self.smooth, &self.wireframe.positions, &tiles)?;
            output.slab(mesh, numbers)
        };
        for batch in batches(tasks.iter().map(|task| task.triangles), slab_size) {
            let units = |k: usize| Output::units(batch.start + k, tasks.len());
            emit(mesher.mesh(&tasks[batch.clone()], units, &mut unsettled)?)?;
        }
        emit(mesher.settle(unsettled)?)
    }
}
