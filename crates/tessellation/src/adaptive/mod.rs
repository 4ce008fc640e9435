//! Tessellation to a tolerance.
//!
//! 1. `plan` cuts each face into blocks and sizes their rows from sampled curvature.
//! 2. `wireframe` divides every side of a block once, for all the blocks that share it.
//! 3. `rows` triangulates each block on its own, and `trimmed` each trimmed face.
//! 4. `refine` holds every triangle to the `criteria`, and mends those that fail.
//! 5. `twins` keeps a coarse mesh manifold, and `assemble` writes it out.
//!
//! The tolerance rests on `criteria` alone, which adds the bounds of `bulge` and `remainder`,
//! and along trim curves on `sliver`.

mod assemble;
mod block;
mod bounds;
mod bulge;
mod chords;
mod criteria;
mod curvature;
mod decomposition;
mod density;
mod divide;
mod duplicates;
mod flat;
mod line_use;
mod plan;
mod refine;
mod remainder;
mod rows;
mod ruled;
mod triangulation;
mod trimmed;
mod window;
mod wireframe;

use batten_mesh::Progress;
use batten_surfaces::{Face, Shell};
use rayon::prelude::*;

use self::block::{Mesher, Task, Tile, Unsettled};
use self::criteria::Criteria;
use self::decomposition::BezierDecomposition;
use self::plan::{Layout, Plan};
use self::refine::Allowance;
use self::trimmed::Seeds;
use self::window::Window;
use self::wireframe::Wireframe;
use crate::error::collect_in_order;
use crate::marks::Lines;
use crate::options::check_count;
use crate::slab::{Output, batches, localise};
use crate::smooth::Smooth;
use crate::{Result, TessellationError, Tolerance};

/// The share of the tolerance first set aside for gaps between faces and for rounding.
const GAP_SHARE: f64 = 1e-3;
/// The part of that share which goes to leaving out hairline spans and calling faces flat.
const SLACK_SHARE: f64 = 2e-4;
/// Rounding in a bound or a vertex, relative to the largest coordinate.
const ROUNDING: f64 = 16.0 * f64::EPSILON;

pub(crate) fn mesh_shell(shell: &Shell, tolerance: Tolerance, output: &mut Output) -> Result<()> {
    match try_shell(shell, tolerance, true, output) {
        // A flat face with a winding outline may need the inner points that any other face gets.
        Err(TessellationError::Degenerate { .. }) if !output.begun => {
            try_shell(shell, tolerance, false, output)
        }
        result => result,
    }
}

/// A face, cut into blocks.
struct FacePlan<'a> {
    patches: &'a BezierDecomposition<'a>,
    lines: Lines,
    /// One for each block, u varying fastest.
    plans: Vec<Plan<'a>>,
    /// Set if the face is trimmed.
    seeds: Option<Seeds>,
    /// The share of the distance that is set aside for the chords of trim curves.
    chord_share: f64,
}

impl<'a> FacePlan<'a> {
    fn new(face: &Face, patches: &'a BezierDecomposition<'a>, layout: &'a Layout) -> Self {
        let [columns, rows] = layout.block_counts();
        let plans =
            (0..columns * rows).into_par_iter().map(|k| layout.plan([k % columns, k / columns]));
        let chord_share = chords::share(face);
        Self { patches, lines: layout.lines(), plans: plans.collect(), seeds: None, chord_share }
    }

    fn window(&self, [i, j]: [usize; 2]) -> Window<'a> {
        let [us, vs] = &self.lines;
        Window::new(self.patches, [us[i], vs[j]], [us[i + 1], vs[j + 1]])
    }

    fn plan(&self, [i, j]: [usize; 2]) -> &Plan<'a> {
        &self.plans[j * (self.lines[0].len() - 1) + i]
    }
}

fn try_shell(
    shell: &Shell,
    tolerance: Tolerance,
    seek_flat: bool,
    output: &mut Output,
) -> Result<()> {
    let progress = output.progress;
    let smooth = Smooth::new(shell)?;
    let distance = tolerance.max_distance().unwrap_or(f64::INFINITY);
    let criteria = Criteria { distance, angle: tolerance.max_angle() };
    let rounding = ROUNDING
        * shell.control_bounds().iter().fold(0.0, |most, corner| corner.coords.amax().max(most));
    check_gap(distance, rounding)?;

    let faces =
        collect_in_order(smooth.shell.faces().par_iter().enumerate().map(|(index, face)| {
            progress.check()?;
            let (trimmed, (criteria, _)) =
                (smooth.is_trimmed(index), criteria.shared(chords::share(face)));
            // Only on a plane is the outline of a flat, trimmed face known to stay straight.
            let seek_flat = seek_flat && (!trimmed || face.surface().plane_axes().is_some());
            let mut patches =
                BezierDecomposition::new(face.surface(), SLACK_SHARE * distance, seek_flat)?;
            if trimmed {
                patches.add_kinks(smooth.creases(index));
            }
            Ok((face, Layout::new(&patches, smooth.poles(index)?, trimmed, criteria), patches))
        }))?;
    let mut face_plans: Vec<FacePlan> = faces
        .par_iter()
        .map(|(face, layout, patches)| FacePlan::new(face, patches, layout))
        .collect();
    let planned: f64 =
        face_plans.iter().flat_map(|face_plan| &face_plan.plans).map(|plan| plan.triangles).sum();
    // The estimate runs high on tiny blocks, and the true count is checked at the end.
    check_count(0.5 * planned, tolerance.max_triangles)?;

    face_plans.par_iter_mut().enumerate().filter(|&(face, _)| smooth.is_trimmed(face)).for_each(
        |(_, face_plan)| {
            face_plan.seeds = Some(Seeds::new(face_plan));
        },
    );

    let (wireframe, criteria) =
        divide_wireframe(&smooth, &face_plans, criteria, rounding, progress)?;
    let allowance = Allowance::new(tolerance.max_triangles, (0.5 * planned) as usize);
    let mesher = Mesher {
        smooth: &smooth,
        face_plans: &face_plans,
        wireframe: &wireframe,
        criteria,
        allowance,
        progress,
    };
    let (mut tasks, mut unsettled) = (tasks(&face_plans), Unsettled::default());
    let Some(slab_size) = output.slab_size(planned) else {
        let mut tiles = mesher.mesh(&tasks, |k| Output::units(k, tasks.len()), &mut unsettled)?;
        tiles.extend(mesher.settle(unsettled)?);
        tiles.sort_by_key(|tile| tile.face);
        return output.whole(assemble::assemble(&smooth, wireframe.positions.clone(), tiles)?);
    };

    // Flat faces go first, so that if one fails, the shell can still begin again.
    tasks.sort_by_key(|task| face_plans[task.face].patches.flat.is_none());
    let mut emit = |mut tiles: Vec<Tile>| {
        if tiles.is_empty() {
            return Ok(());
        }
        let uses = tiles.iter_mut().flat_map(|tile| &mut tile.rim).map(|(vertex, _)| vertex);
        let (numbers, positions) = localise(uses, &wireframe.positions);
        output.slab(assemble::assemble(&smooth, positions, tiles)?, numbers)
    };
    for batch in batches(tasks.iter().map(|task| task.triangles), slab_size) {
        let units = |k: usize| Output::units(batch.start + k, tasks.len());
        emit(mesher.mesh(&tasks[batch.clone()], units, &mut unsettled)?)?;
    }
    emit(mesher.settle(unsettled)?)
}

fn tasks(face_plans: &[FacePlan]) -> Vec<Task> {
    let mut tasks = Vec::new();
    for (face, face_plan) in face_plans.iter().enumerate() {
        let sizes = face_plan.plans.iter().map(|plan| plan.triangles);
        if face_plan.seeds.is_some() {
            tasks.push(Task { face, block: 0, triangles: sizes.sum() });
        } else {
            tasks.extend(sizes.enumerate().map(|(block, triangles)| Task {
                face,
                block,
                triangles,
            }));
        }
    }
    tasks
}

fn check_gap(tolerance: f64, gap: f64) -> Result<()> {
    if gap <= 0.5 * tolerance {
        Ok(())
    } else {
        Err(TessellationError::FinerThanModel { tolerance, gap })
    }
}

/// Divides the wireframe, and takes from the distance what the gaps at their vertices use up.
fn divide_wireframe(
    smooth: &Smooth,
    face_plans: &[FacePlan],
    asked: Criteria,
    rounding: f64,
    progress: &Progress,
) -> Result<(Wireframe, Criteria)> {
    let mut share = GAP_SHARE;
    loop {
        let criteria = Criteria { distance: asked.distance * (1.0 - share), ..asked };
        let wireframe = Wireframe::new(smooth, face_plans, criteria, progress)?;
        let gap = wireframe.gap + rounding;
        if gap <= (share - SLACK_SHARE) * asked.distance {
            return Ok((wireframe, criteria));
        }
        check_gap(asked.distance, gap)?;
        share = SLACK_SHARE + 1.25 * gap / asked.distance;
    }
}
