//! What lasts while a CAD file is read: the options and the budget.

use std::sync::{Mutex, PoisonError};

use batten_curves::NurbsCurve;
use batten_surfaces::FaceOutline;
use batten_surfaces::kernel::BasisSurface;

use super::Notes;
use crate::error::{Cause, FileError, Result};
use crate::read_options::{Budget, ReadOptions};

/// One reading of a file, which threads share.
pub(crate) struct Reading<'a> {
    pub options: &'a ReadOptions,
    budget: Mutex<Budget<'a>>,
}

impl<'a> Reading<'a> {
    pub fn new(options: &'a ReadOptions) -> Self {
        Self { options, budget: Mutex::new(Budget::new(options)) }
    }

    /// Holds a curve or surface to the limits, before it is made.
    pub fn spend(&self, degree: usize, control_points: usize) -> Result<()> {
        self.options.progress.check()?;
        self.budget.lock().unwrap_or_else(PoisonError::into_inner).spend(degree, control_points)
    }

    /// The start of a face, as [`BasisSurface::outline`] gives it. Each use of an edge counts towards
    /// the limits, as does a surface that is made for the face.
    pub fn outline(
        &self,
        surface: &BasisSurface,
        boundary: &[&NurbsCurve<3>],
        same_sense: bool,
    ) -> Result<FaceOutline> {
        self.spend(1, boundary.iter().map(|curve| curve.points().len()).sum())?;
        let outline = surface.outline(boundary, same_sense)?;
        let made = outline.spline().filter(|_| !matches!(surface, BasisSurface::Spline(_)));
        self.spend(1, made.map_or(0, |made| made.points().len()))?;
        Ok(outline)
    }

    /// Makes a warning of the error of a face or wire if bad faces are skipped, and else returns it.
    pub fn skip(&self, error: FileError, notes: &mut Notes) -> Result<()> {
        let ends_all = matches!(error.cause(), Cause::Cancelled(_) | Cause::PastLimit { .. });
        if ends_all || !self.options.skip_bad_faces {
            return Err(error);
        }
        notes.skipped.push(format!("{error}; it is left out"));
        Ok(())
    }
}
