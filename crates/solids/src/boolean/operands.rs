//! Shapes made ready to be drawn on each other.

use std::borrow::Cow;

use batten_curves::Bounds;
use batten_mesh::Progress;
use batten_surfaces::{AnalyticSurface, Shell};
use rayon::prelude::*;

use crate::SolidError;
use crate::error::{Result, in_order};
use crate::imprint::{Drawn, Imprint};
use batten_surfaces::kernel::{IndexedFace, smooth_faces};

/// Points count as one within this share of the smaller shape's size.
const TOLERANCE: f64 = 1e-7;
/// What is as small as the tolerance may be seen in one place and missed in another. So work that
/// fails its check is tried again with the tolerance this many times as large.
const ATTEMPTS: [f64; 4] = [1.0, 8.0, 0.06, 60.0];

pub(crate) struct Operands<'a> {
    /// The shape, and the tools as one.
    pub shells: Vec<Cow<'a, Shell>>,
    /// Their faces, cut where they are not smooth or pass from one analytic surface to another.
    both: Shell,
    /// The first face of the tools.
    pub boundary: usize,
    tolerance: f64,
}

impl<'a> Operands<'a> {
    pub fn new(shape: &'a Shell, tools: &[&'a Shell]) -> Result<Self> {
        let all: Vec<&Shell> = std::iter::once(shape).chain(tools.iter().copied()).collect();
        let smooth = in_order(all.par_iter().map(|shell| Ok(smooth_faces(shell)?.0)))?;
        let both = Shell::side_by_side(&smooth.iter().map(|shell| &**shell).collect::<Vec<_>>())?;
        let bounds = all.iter().map(|shell| Bounds::from(shell.control_bounds()));
        let size = bounds.clone().map(|bounds| bounds.diagonal()).fold(f64::INFINITY, f64::min);
        let tolerance = TOLERANCE * size + 16.0 * bounds.collect::<Bounds<3>>().rounding();
        let tools = match tools {
            [] => None,
            [only] => Some(Cow::Borrowed(*only)),
            _ => Some(Cow::Owned(Shell::side_by_side(tools)?)),
        };
        let shells = std::iter::once(Cow::Borrowed(shape)).chain(tools).collect();
        Ok(Self { shells, both, boundary: smooth[0].faces().len(), tolerance })
    }

    /// What `finish` makes of their imprint.
    pub fn imprinted<T>(
        &self,
        drawn: Drawn,
        progress: &Progress,
        finish: impl Fn(&Imprint) -> Result<T>,
    ) -> Result<T> {
        let attempt = |factor: f64| {
            let tolerance = (factor * self.tolerance)
                .max(4.0 * Bounds::from(self.both.control_bounds()).rounding());
            finish(&Imprint::new(&self.both, self.boundary, drawn, tolerance, progress)?)
        };
        ATTEMPTS[1..].iter().fold(attempt(ATTEMPTS[0]), |result, &factor| match result {
            Err(first @ SolidError::Unresolved { .. }) => {
                attempt(factor).map_err(|error| match error {
                    SolidError::Cancelled(_) | SolidError::Touches { .. } => error,
                    _ => first,
                })
            }
            result => result,
        })
    }
}

/// Refuses a shape that has no inside, and says where.
pub(crate) fn check_closed(index: usize, shell: &Shell) -> Result<()> {
    if shell.is_closed() {
        return Ok(());
    }
    if let Some(widest) = shell.openings().into_iter().max_by(|a, b| a.gap().total_cmp(&b.gap())) {
        return Err(SolidError::Open { index, point: widest.point(), gap: widest.gap() });
    }
    let edge = shell.edge_uses().iter().position(|uses| uses.len() > 2);
    let problem = if edge.is_some() { "more than two faces meet" } else { "it has only one side" };
    Err(SolidError::Unsound {
        index,
        problem,
        point: shell.edges()[edge.unwrap_or(0)].curve().start(),
    })
}

/// The shapes turned to face one way, if they all lie in one plane.
pub(super) fn as_regions(shapes: &[&Shell]) -> Result<Option<Vec<Shell>>> {
    let Some(first) = shapes.iter().find(|shape| !shape.is_empty()).filter(|it| !it.is_closed())
    else {
        return Ok(None);
    };
    let first = IndexedFace::new(first, 0);
    let Some((plane @ AnalyticSurface::Plane { placement }, faces_out)) = first.analytic() else {
        return Ok(None);
    };
    let mut regions = Vec::new();
    for shape in shapes {
        let is_flat = |face: &batten_surfaces::Face| {
            face.surface().points().iter().all(|point| plane.distance(point) <= shape.tolerance())
        };
        if !shape.faces().iter().all(is_flat) {
            return Ok(None);
        }
        let is_turned = |face: usize| {
            let normal =
                IndexedFace::new(shape, face).find_foot(&placement.origin(), f64::INFINITY).normal;
            (normal.dot(&placement.z()) > 0.0) != faces_out
        };
        regions.push(shape.with_faces_flipped(is_turned));
    }
    Ok(Some(regions))
}
