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

use batten_mesh::Mesh;
use batten_surfaces::{Face, Shell, Side};
use rayon::prelude::*;

use self::criteria::Criteria;
use self::patchwork::Patchwork;
use self::plan::{Layout, Plan};
use self::refine::{Allowance, Failure, Refiner};
use self::seams::{Border, Seams, block_side};
use self::triangulation::Triangulation;
use self::trimmed::Seeds;
use self::window::{Window, blend};
use crate::error::collect_in_order;
use crate::options::check_count;
use crate::shells::mesh_each;
use crate::smooth::Smooth;
use crate::stations::Lines;
use crate::{Result, Shells, TessellationError, Tolerance};

/// The share of the tolerance first set aside for gaps between faces and for rounding.
const GAP_SHARE: f64 = 1e-3;
/// The part of that share which goes to leaving out hairline spans and calling faces flat.
const SLACK_SHARE: f64 = 2e-4;
/// Rounding in a bound or a vertex, relative to the largest coordinate.
const ROUNDING: f64 = 16.0 * f64::EPSILON;
/// Rounds of splitting repeated edges. Each leaves them half as long, so two or three suffice.
const MOST_ROUNDS: usize = 32;

/// Meshes shells with triangles, normals and UVs, to a tolerance.
///
/// The distance is a bound, proven for each triangle from the control net, and holds both ways.
/// Shared edges are divided once, so a closed shell gives a closed, outward, manifold mesh. Creases
/// are kept and a pole is one vertex. The result does not depend on the number of threads. Time and
/// memory are linear in the triangles, whose number grows as one over the distance.
pub fn tessellate(shape: &impl Shells, tolerance: Tolerance) -> Result<Mesh> {
    tolerance.validate()?;
    mesh_each(shape, tolerance.max_triangles, |shell| match mesh_shell(shell, tolerance, true) {
        // A flat face with a winding outline may need the inner points that any other face gets.
        Err(TessellationError::Degenerate { .. }) => mesh_shell(shell, tolerance, false),
        result => result,
    })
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

struct Block<'a> {
    face: usize,
    window: Window<'a>,
    mesh: Triangulation,
}

fn mesh_shell(shell: &Shell, tolerance: Tolerance, seek_flat: bool) -> Result<Mesh> {
    let smooth = Smooth::new(shell)?;
    let distance = tolerance.max_distance().unwrap_or(f64::INFINITY);
    let criteria = Criteria { distance, angle: tolerance.max_angle() };
    let rounding = ROUNDING
        * shell.control_bounds().iter().fold(0.0, |most, corner| corner.coords.amax().max(most));
    check_gap(distance, rounding)?;

    let faces =
        collect_in_order(smooth.shell.faces().par_iter().enumerate().map(|(index, face)| {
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

    let (seams, criteria) = divide_seams(&smooth, &sheets, criteria, rounding)?;
    let allowance =
        Allowance((tolerance.max_triangles.saturating_sub((0.5 * planned) as usize)).into());
    let refine = |block: &mut Block| {
        let (criteria, _) = criteria.shared(sheets[block.face].sliver_share);
        Refiner::new(&mut block.mesh, &block.window, criteria).run(&allowance).map_err(|failure| {
            match failure {
                Failure::Degenerate(uv) => smooth.degenerate(block.face, uv),
                Failure::TooManyTriangles => TessellationError::TooManyTriangles {
                    needed: tolerance.max_triangles as f64,
                    limit: tolerance.max_triangles,
                },
            }
        })
    };
    let triangulate = |face: usize, k: usize| {
        let sheet = &sheets[face];
        let lines = match (&seams.borders[face], &sheet.seeds) {
            (Border::Lines(lines), _) => lines,
            (Border::Outline(outline), seeds) => {
                let blocks =
                    seeds.as_ref().and_then(|seeds| trimmed::blocks(face, sheet, outline, seeds));
                return blocks.ok_or(outline.start());
            }
        };
        let place = [k % (sheet.lines[0].len() - 1), k / (sheet.lines[0].len() - 1)];
        let (window, sides) =
            (sheet.window(place), Side::ALL.map(|side| block_side(lines, sheet, place, side)));
        let mesh = rows::triangulate(&window, &sheet.plans[k], sides, criteria)?;
        Ok(vec![Block { face, window, mesh }])
    };
    let tasks: Vec<_> = (sheets.iter().enumerate())
        .flat_map(|(face, sheet)| {
            (0..if sheet.seeds.is_some() { 1 } else { sheet.plans.len() }).map(move |k| (face, k))
        })
        .collect();
    let blocks = collect_in_order(tasks.par_iter().with_max_len(1 + tasks.len() / 256).map(
        |&(face, k)| {
            let mut blocks = triangulate(face, k).map_err(|uv| smooth.degenerate(face, uv))?;
            collect_in_order(blocks.par_iter_mut().map(refine))?;
            Ok(blocks)
        },
    ))?;
    let mut blocks: Vec<Block> = blocks.into_iter().flatten().collect();

    for round in 1.. {
        let meshes: Vec<_> = blocks.iter().map(|block| &block.mesh).collect();
        let repeated = twins::repeated_edges(&meshes, seams.positions.len());
        let Some(first) = repeated.iter().position(|halves| !halves.is_empty()) else { break };
        if round > MOST_ROUNDS {
            return Err(smooth
                .degenerate(blocks[first].face, blocks[first].mesh.origin(repeated[first][0]).uv));
        }
        for (block, halves) in
            blocks.iter_mut().zip(repeated).filter(|(_, halves)| !halves.is_empty())
        {
            block.split(&halves);
            refine(block)?;
        }
    }
    assemble::assemble(&smooth, seams.positions, blocks)
}

impl Block<'_> {
    /// Splits inner edges, but for any that an earlier split has renumbered.
    fn split(&mut self, halves: &[usize]) {
        let mut changed = vec![false; self.mesh.triangle_count() + 2 * halves.len()];
        for &half in halves {
            if let Some(twin) = self.mesh.twin(half).filter(|_| !changed[half / 3]) {
                let middle = blend(self.mesh.origin(half).uv, self.mesh.origin(twin).uv, 0.5);
                self.mesh
                    .split_edge(half, twin, self.window.sample(middle))
                    .iter()
                    .for_each(|&t| changed[t] = true);
            }
        }
    }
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
) -> Result<(Seams, Criteria)> {
    let mut share = GAP_SHARE;
    loop {
        let criteria = Criteria { distance: asked.distance * (1.0 - share), ..asked };
        let seams = Seams::new(smooth, sheets, criteria)?;
        let gap = seams.gap + rounding;
        if gap <= (share - SLACK_SHARE) * asked.distance {
            return Ok((seams, criteria));
        }
        check_gap(asked.distance, gap)?;
        share = SLACK_SHARE + 1.25 * gap / asked.distance;
    }
}
