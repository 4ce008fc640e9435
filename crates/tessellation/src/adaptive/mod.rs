//! Tessellation to a tolerance. The crate's own page teaches the method; these are its stages.
//!
//! | Stage | Modules |
//! |---|---|
//! | Evaluate a face and bound its derivatives | `decomposition`, `bounds`, `window`, `flat`, `cone` |
//! | Plan blocks and rows from sampled curvature | `curvature`, `density`, `plan`, `face_plan` |
//! | Divide each side of a block once | `wireframe`, `line_use`, `divide` |
//! | Triangulate each block | `rows`, `trimmed`, `gaps`, `triangulation` |
//! | Test each triangle, and flip or split those that fail | `limits`, `criteria`, `refine`, `righting` |
//! | Keep a coarse mesh manifold, and write it out | `duplicates`, `block`, `assemble`, `draft` |
//! | Mesh again, more finely, where triangles fold or cross | `mend`, `lattice` |
//!
//! The tolerance rests on `criteria` alone, which adds up the bounds of `bulge` and `remainder`,
//! or takes that of `ruled` or `cone`, and along pcurves on `chords`. All else only decides how
//! many triangles it takes to pass.

mod assemble;
mod block;
mod bounds;
mod bulge;
mod chords;
mod cone;
mod criteria;
mod curvature;
mod decomposition;
mod density;
mod divide;
mod draft;
mod duplicates;
mod face_plan;
mod flat;
mod gaps;
mod lattice;
mod limits;
mod line_use;
mod mend;
mod plan;
mod refine;
mod remainder;
mod righting;
mod rows;
mod ruled;
mod triangulation;
mod trimmed;
mod window;
mod wireframe;

use batten_curves::Bounds;
use batten_mesh::{Progress, SelfIntersection};
use batten_surfaces::Shell;
use rayon::prelude::*;

use self::criteria::Criteria;
use self::decomposition::BezierDecomposition;
use self::draft::Draft;
use self::face_plan::{FacePlan, planned};
use self::limits::{Limits, SLACK_SHARE, WIDEST_ABSORBED};
use self::mend::{Mender, Search};
use self::plan::{Layout, Rim};
use crate::error::collect_in_order;
use crate::slab::Output;
use crate::smooth::Smooth;
use crate::{Result, TessellationError, Tolerance};

pub(crate) fn mesh_shell(shell: &Shell, tolerance: Tolerance, output: &mut Output) -> Result<()> {
    let (progress, earlier_warnings) = (output.progress, output.warnings.len());
    let mut attempt = |seek_flat: bool| {
        let admitted = output.admitted;
        let result = with_draft(shell, tolerance, seek_flat, admitted, progress, |draft| {
            output.warnings.extend(draft.gap_warning());
            if let Some(slab_size) = output.slab_size(draft.planned) {
                return draft.into_slabs(slab_size, output);
            }
            let search = if shell.is_closed() { Search::OpposedWalls } else { Search::Nowhere };
            let mended = Mender::new(draft, tolerance, search).run()?;
            output.warnings.extend(mended.warnings());
            output.whole(mended.mesh)
        });
        output.warnings.truncate(earlier_warnings);
        (result, output.begun)
    };
    match attempt(true) {
        // A flat face with a winding outline may need the inner points that any other face gets.
        (Err(TessellationError::Degenerate { .. }), false) => attempt(false).0,
        (result, _) => result,
    }
}

/// See [`crate::self_intersections`].
pub(crate) fn self_intersections(shell: &Shell) -> Result<Vec<SelfIntersection>> {
    let tolerance = Tolerance::for_size(Bounds::from(shell.control_bounds()).diagonal());
    let attempt = |seek_flat: bool| {
        with_draft(shell, tolerance, seek_flat, f64::INFINITY, &Progress::new(), |draft| {
            Ok(Mender::new(draft, tolerance, Search::Everywhere).run()?.intersections)
        })
    };
    match attempt(true) {
        Err(TessellationError::Degenerate { .. }) => attempt(false),
        result => result,
    }
}

/// Plans the faces and divides the wireframe, and leaves the rest to `finish`.
fn with_draft<T>(
    shell: &Shell,
    tolerance: Tolerance,
    seek_flat: bool,
    admitted: f64,
    progress: &Progress,
    finish: impl FnOnce(Draft) -> Result<T>,
) -> Result<T> {
    let smooth = Smooth::new(shell)?;
    let distance = tolerance.max_distance().unwrap_or(f64::INFINITY);
    let asked = Criteria { distance, angle: tolerance.max_angle() };
    let bounds = Bounds::from(shell.control_bounds());
    if bounds.rounding() > WIDEST_ABSORBED * distance {
        return Err(TessellationError::FinerThanModel {
            tolerance: distance,
            gap: bounds.rounding(),
        });
    }

    let vertex_gaps = smooth.shell.vertex_gaps();
    let faces = smooth.shell.faces().par_iter().enumerate().map(|(index, face)| {
        progress.check()?;
        let (trimmed, mut limits) =
            (smooth.is_trimmed(index), Limits::new(asked, chords::share(face)));
        let gap = known_gap(&smooth.shell, index, vertex_gaps) + bounds.rounding();
        limits.allow_for(gap);
        let rim = match trimmed {
            false => Rim::Whole,
            true if limits.exceeded_by(gap) => Rim::Loose,
            true => Rim::Trimmed,
        };
        // Only on a plane is the outline of a flat, trimmed face known to stay straight.
        let seek_flat = seek_flat && (!trimmed || face.surface().plane_axes().is_some());
        let mut patches =
            BezierDecomposition::new(face.surface(), SLACK_SHARE * distance, seek_flat, trimmed)?;
        if trimmed {
            patches.add_kinks(smooth.creases(index));
        }
        Ok((patches, rim, limits))
    });
    let faces = collect_in_order(faces)?;
    let face_plans =
        collect_in_order(faces.par_iter().enumerate().map(|(index, (patches, rim, limits))| {
            progress.check()?;
            let layout = Layout::new(patches, smooth.poles(index)?, *rim, limits.on_surface());
            Ok(FacePlan::new(patches, &layout, *limits))
        }))?;
    if planned(&face_plans) > admitted {
        return Err(Output::NOT_ADMITTED);
    }
    finish(Draft::new(&smooth, bounds, face_plans, tolerance.max_triangles, progress)?)
}

/// The widest gap of a face's edges and vertices. Dividing the edges may find a wider one.
fn known_gap(shell: &Shell, face: usize, vertex_gaps: &[f64]) -> f64 {
    let gaps = shell.boundaries()[face].iter().flat_map(|coedge| {
        let of_edge = coedge.edge().map(|edge| shell.edges()[edge].gap());
        coedge.vertices().map(|vertex| vertex_gaps[vertex]).into_iter().chain(of_edge)
    });
    gaps.fold(0.0, f64::max)
}
