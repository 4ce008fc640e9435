//! A cage's limit surface as a shell of B-spline faces.
//!
//! [`layout`] gives the quads that carry the surface, and [`caps`] what stands in for it at the
//! irregular vertices. [`blocks`] merges quads into rectangles, [`faces`] finds the surface of
//! each, and [`shell`] joins them.

mod axis;
mod blocks;
mod caps;
mod faces;
mod jump;
mod layout;
mod shell;

use batten_curves::Bounds;
use batten_curves::rounding::GATHERED_ROUNDING;
use batten_mesh::{Mesh, Part};
use batten_surfaces::{Model, ModelPart, NurbsSurface, Shell};
use rayon::prelude::*;

use crate::Subdivision;
use crate::error::{Result, require};
use blocks::Cover;
use layout::Layout;

/// Sides are the same curve but for rounding, which stays far below this share of the cage's size.
const RESOLUTION: f64 = 1e-9;

/// The result of [`cage_to_nurbs`]: the surfaces, and how good they are.
#[derive(Clone, Debug)]
pub struct LimitModel {
    model: Model,
    max_distance: f64,
    max_normal_jump: f64,
}

impl LimitModel {
    /// A part for each connected piece of the cage, with the name and colour that most of the
    /// piece's faces have. A cavity is in the shell of the piece round it.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// Gives up the model.
    pub fn into_model(self) -> Model {
        self.model
    }

    /// The largest distance between a face and the limit surface at equal parameters, which
    /// bounds their distance both ways. It is 0 if the cage has no irregular vertex.
    ///
    /// It rests on control points, except in the last sixteenth of the last span before an
    /// irregular vertex, where it rests on samples.
    pub fn max_distance(&self) -> f64 {
        self.max_distance
    }

    /// The largest angle found between the normals of two faces along a smooth edge, in radians.
    ///
    /// The last span before a sharp corner is left out: the limit surface has no normal there.
    pub fn max_normal_jump(&self) -> f64 {
        self.max_normal_jump
    }
}

/// Converts a cage to B-spline faces within `tolerance` of its limit surface: bicubic ones for
/// Catmull–Clark, biquadratic ones for Doo–Sabin with classic weights. The level in `options` is
/// ignored.
///
/// The faces are exact except close to irregular vertices, and are joined as the cage's are, so
/// a closed cage gives closed shells. Quads are merged into rectangles that have irregular vertices
/// at their corners only, and another polygon gives a face for each corner. For Doo–Sabin the
/// polygons are those of the dual, one for each vertex. Time and size are linear in the cage, and
/// grow with the square of the tolerance's logarithm.
pub fn cage_to_nurbs(cage: &Mesh, options: Subdivision, tolerance: f64) -> Result<LimitModel> {
    require(tolerance > 0.0, "tolerance", tolerance, "positive")?;
    let layout = Layout::new(cage, &options)?;
    let (size, progress) = (layout.size, &options.progress);
    require(size > 0.0 && size.is_finite(), "cage's size", size, "positive and finite")?;
    let bodies = &layout.bodies;
    let quads: usize = bodies.iter().map(|body| body.quads.len()).sum();
    progress.announce(layout.quads.vertices().len() + quads);

    let corners = caps::corners(&layout, tolerance, progress)?;
    let mut cover = Cover::new(&layout, &corners);
    let blocks: Vec<Vec<_>> = bodies
        .iter()
        .map(|body| body.quads.iter().filter_map(|&quad| cover.block_at(quad)).collect())
        .collect();
    let surface = |&block: &blocks::Block| {
        let surface = faces::block_surface(&layout, &corners, block, progress)?;
        progress.advance(block.width * block.height)?;
        Ok(surface)
    };
    let surfaces = blocks.par_iter().map(|blocks| blocks.par_iter().map(surface).collect());
    let surfaces: Vec<Vec<NurbsSurface>> = surfaces.collect::<Result<_>>()?;

    let faces = blocks.iter().flatten().copied().zip(surfaces.iter().flatten());
    let max_normal_jump = jump::max_normal_jump(&layout, &corners, faces);
    let max_distance = corners.iter().map(|corner| corner.distance).fold(0.0, f64::max);
    let resolution = RESOLUTION * size + GATHERED_ROUNDING * layout.centre.norm();
    let mut parts = Vec::new();
    for ((body, blocks), surfaces) in bodies.iter().zip(&blocks).zip(surfaces) {
        progress.check()?;
        let shells = by_body(shell::shell(&layout.quads, blocks, surfaces, resolution)?)?;
        parts.extend(shells.into_iter().map(|shell| model_part(body.part.as_ref(), shell)));
    }
    Ok(LimitModel { model: Model::new(parts), max_distance, max_normal_jump })
}

/// A shell for each solid with its cavities. A mesh only suggested which pieces those are, and the
/// exact surfaces have the last word.
fn by_body(shell: Shell) -> Result<Vec<Shell>> {
    let bodies = shell.bodies();
    if bodies.len() == 1 {
        return Ok(vec![shell]);
    }
    let faces = bodies.iter().map(|body| [body.outer(), &body.cavities().concat()].concat());
    faces.map(|faces| Ok(shell.subset(&faces)?)).collect()
}

/// A tolerance for [`cage_to_nurbs`] that suits a cage: 1/10,000 of its diagonal, rounded down to a
/// power of ten.
pub fn default_nurbs_tolerance(cage: &Mesh) -> f64 {
    const SHARE: f64 = 1e-4;
    let size = Bounds::of(cage.positions()).diagonal();
    10_f64.powf((SHARE * size).log10().floor()).max(f64::MIN_POSITIVE)
}

fn model_part(source: Option<&Part>, shell: Shell) -> ModelPart {
    let part = ModelPart::new(source.map_or("", Part::name), shell);
    match source.and_then(|source| source.material()?.colour()) {
        Some(colour) => part.with_colour([colour.r, colour.g, colour.b].map(f64::from)),
        None => part,
    }
}
