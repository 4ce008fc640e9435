//! A solid less its own inset.

use batten_mesh::Progress;
use batten_surfaces::kernel::{check_wall, inset};
use batten_surfaces::{Modeller, Shell};
use batten_tessellation::self_intersections;

use crate::boolean::combine;
use crate::error::{Result, check_request, unresolved};
use crate::{Operation, SolidError};

/// Faces that are all but tangent have offsets that part by up to this share of the thickness.
const TANGENT_STEP: f64 = 1e-4;
/// An inset whose edges have gaps may not lie cleanly in the open faces. It then reaches through
/// them by this share of the thickness.
const LIFT: f64 = 0.05;

pub(crate) fn hollow(
    solid: &Shell,
    thickness: f64,
    open_faces: &[usize],
    progress: &Progress,
) -> Result<Shell> {
    check_request(solid, ("thickness", thickness), ("face", solid.faces().len()), open_faces)?;
    let tolerance = solid.tolerance().max(thickness * TANGENT_STEP);
    check_wall(solid, thickness, tolerance)?;
    let mut is_open = vec![false; solid.faces().len()];
    open_faces.iter().for_each(|&face| is_open[face] = true);
    let closed: Vec<usize> = (0..is_open.len()).filter(|&face| !is_open[face]).collect();
    if closed.is_empty() {
        return Err(SolidError::Undefined("all the faces are open, so no wall is left"));
    }
    let wall = if open_faces.is_empty() || has_smooth_rim(solid, &is_open) {
        let modeller = Modeller::new().with_progress(progress.clone());
        modeller.thicken(&solid.subset(&closed)?, -thickness, tolerance)?
    } else {
        let less_inset = |lift: f64| {
            let height = |face: usize| if is_open[face] { lift * thickness } else { -thickness };
            combine(
                Operation::Difference,
                &[solid, &inset(solid, &height, tolerance, progress)?],
                progress,
            )
        };
        less_inset(0.0).or_else(|error| match error {
            SolidError::Touches { .. } | SolidError::Unresolved { .. } => less_inset(LIFT),
            _ => Err(error),
        })?
    };
    let crossings = self_intersections(&wall)
        .map_err(|_| unresolved("the wall cannot be checked", wall.vertices()[0]))?;
    match crossings.first() {
        Some(crossing) => Err(SolidError::WallCrosses { point: crossing.point() }),
        None => Ok(wall),
    }
}

/// Whether an open face goes on smoothly from a closed one, so that the wall cannot end on it.
fn has_smooth_rim(solid: &Shell, is_open: &[bool]) -> bool {
    let mut is_sharp = vec![false; solid.edges().len()];
    solid.select_edges(|_, _| true).into_iter().for_each(|edge| is_sharp[edge] = true);
    solid
        .edge_uses()
        .iter()
        .zip(is_sharp)
        .any(|(uses, is_sharp)| !is_sharp && is_open[uses[0].0] != is_open[uses[1].0])
}
