//! Tessellation to a tolerance.
//!
//! 1. `plan` cuts each face into blocks and sizes their rows from sampled curvature.
//! 2. `seams` divides every side of a block once, for all the blocks that share it.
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
mod criteria;
mod curvature;
mod density;
mod divide;
mod flat;
mod patchwork;
mod plan;
mod refine;
mod remainder;
mod rows;
mod ruled;
mod seams;
mod sliver;
mod track;
mod triangulation;
mod trimmed;
mod twins;
mod window;

use batten_mesh::Progress;
use batten_surfaces::{Face, Shell};
use rayon::prelude::*;

use self::block::{Mesher, Task, Tile, Unsettled};
use self::criteria::Criteria;
use self::patchwork::Patchwork;
use self::plan::{Layout, Plan};
use self::refine::Allowance;
use self::seams::Seams;
use self::trimmed::Seeds;
use self::window::Window;
use crate::error::collect_in_order;
use crate::options::check_count;
use crate::slab::{Output, batches, localise};
use crate::smooth::Smooth;
use crate::stations::Lines;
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
struct Sheet<'a> {
    patchwork: &'a Patchwork<'a>,
    lines: Lines,
    /// One for each block, u varying fastest.
    plans: Vec<Plan<'a>>,
    /// Set if the face is trimmed.
    seeds: Option<Seeds>,
    /// The share of the distance that is set aside for the chords of trim curves.
    sliver_share: f64,
}

impl<'a> Sheet<'a> {
    fn new(face: &Face, patchwork: &'a Patchwork<'a>, layout: &'a Layout) -> Self {
        let [columns, rows] = layout.block_counts();
        let plans =
            (0..columns * rows).into_par_iter().map(|k| layout.plan([k % columns, k / columns]));
        let sliver_share = sliver::share(face);
        Self { patchwork, lines: layout.lines(), plans: plans.collect(), seeds: None, sliver_share }
    }

    fn window(&self, [i, j]: [usize; 2]) -> Window<'a> {
        let [us, vs] = &self.lines;
        Window::new(self.patchwork, [us[i], vs[j]], [us[i + 1], vs[j + 1]])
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
                (smooth.is_trimmed(index), criteria.shared(sliver::share(face)));
            // Only on a plane is the outline of a flat, trimmed face known to stay straight.
            let seek_flat = seek_flat && (!trimmed || face.surface().plane_axes().is_some());
            let mut patchwork = Patchwork::new(face.surface(), SLACK_SHARE * distance, seek_flat)?;
            if trimmed {
                patchwork.add_kinks(smooth.creases(index));
            }
            Ok((face, Layout::new(&patchwork, smooth.poles(index)?, trimmed, criteria), patchwork))
        }))?;
    let mut sheets: Vec<Sheet> = faces
        .par_iter()
        .map(|(face, layout, patchwork)| Sheet::new(face, patchwork, layout))
        .collect();
    let planned: f64 =
        sheets.iter().flat_map(|sheet| &sheet.plans).map(|plan| plan.triangles).sum();
    // The estimate runs high on tiny blocks, and the true count is checked at the end.
    check_count(0.5 * planned, tolerance.max_triangles)?;

    sheets.par_iter_mut().enumerate().filter(|&(face, _)| smooth.is_trimmed(face)).for_each(
        |(_, sheet)| {
            sheet.seeds = Some(Seeds::new(sheet));
        },
    );

    let (seams, criteria) = divide_seams(&smooth, &sheets, criteria, rounding, progress)?;
    let allowance = Allowance::new(tolerance.max_triangles, (0.5 * planned) as usize);
    let mesher =
        Mesher { smooth: &smooth, sheets: &sheets, seams: &seams, criteria, allowance, progress };
    let (mut tasks, mut unsettled) = (tasks(&sheets), Unsettled::default());
    let Some(slab_size) = output.slab_size(planned) else {
        let mut tiles = mesher.mesh(&tasks, |k| Output::units(k, tasks.len()), &mut unsettled)?;
        tiles.extend(mesher.settle(unsettled)?);
        tiles.sort_by_key(|tile| tile.face);
        return output.whole(assemble::assemble(&smooth, seams.positions.clone(), tiles)?);
    };

    // Flat faces go first, so that if one fails, the shell can still begin again.
    tasks.sort_by_key(|task| sheets[task.face].patchwork.flat.is_none());
    let mut emit = |mut tiles: Vec<Tile>| {
        if tiles.is_empty() {
            return Ok(());
        }
        let uses = tiles.iter_mut().flat_map(|tile| &mut tile.rim).map(|(vertex, _)| vertex);
        let (numbers, positions) = localise(uses, &seams.positions);
        output.slab(assemble::assemble(&smooth, positions, tiles)?, numbers)
    };
    for batch in batches(tasks.iter().map(|task| task.triangles), slab_size) {
        let units = |k: usize| Output::units(batch.start + k, tasks.len());
        emit(mesher.mesh(&tasks[batch.clone()], units, &mut unsettled)?)?;
    }
    emit(mesher.settle(unsettled)?)
}

fn tasks(sheets: &[Sheet]) -> Vec<Task> {
    let mut tasks = Vec::new();
    for (face, sheet) in sheets.iter().enumerate() {
        let sizes = sheet.plans.iter().map(|plan| plan.triangles);
        if sheet.seeds.is_some() {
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

/// Divides the seams, and takes from the distance what the gaps at their vertices use up.
fn divide_seams(
    smooth: &Smooth,
    sheets: &[Sheet],
    asked: Criteria,
    rounding: f64,
    progress: &Progress,
) -> Result<(Seams, Criteria)> {
    let mut share = GAP_SHARE;
    loop {
        let criteria = Criteria { distance: asked.distance * (1.0 - share), ..asked };
        let seams = Seams::new(smooth, sheets, criteria, progress)?;
        let gap = seams.gap + rounding;
        if gap <= (share - SLACK_SHARE) * asked.distance {
            return Ok((seams, criteria));
        }
        check_gap(asked.distance, gap)?;
        share = SLACK_SHARE + 1.25 * gap / asked.distance;
    }
}
