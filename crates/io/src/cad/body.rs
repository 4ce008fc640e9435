//! The faces of one solid or sheet on their way to a shell.

use batten_curves::NurbsCurve;
use batten_surfaces::{EdgeUse, FaceOutline, Shell, ShellBuilder, SurfaceError};

use super::{Notes, Reading};
use crate::error::{FileError, Place, Result};

/// What an error calls a face, and where it is in its file.
pub(crate) type FaceName = (String, Place);

/// A [`ShellBuilder`] that knows which entity of the file each face is.
pub(crate) struct Body<'a> {
    pub builder: ShellBuilder,
    reading: &'a Reading<'a>,
    entities: Vec<u64>,
}

impl<'a> Body<'a> {
    pub fn new(reading: &'a Reading<'a>) -> Self {
        let builder = ShellBuilder::new().with_progress(reading.options.progress.clone());
        Self { builder, reading, entities: Vec::new() }
    }

    pub fn face(&mut self, outline: FaceOutline, entity: u64) {
        self.builder.face(outline);
        self.entities.push(entity);
    }

    /// Edges of their own for curves that follow each other round a loop.
    pub fn chain(&mut self, curves: Vec<NurbsCurve<3>>) -> Vec<EdgeUse> {
        let corners: Vec<_> =
            curves.iter().map(|curve| self.builder.vertex(curve.start())).collect();
        let edge = |(i, curve)| {
            let ends = [corners[i], corners[(i + 1) % corners.len()]];
            EdgeUse::new(self.builder.edge(curve, ends), true)
        };
        curves.into_iter().enumerate().map(edge).collect()
    }

    /// The shell, unless it has no face that can be built.
    pub fn build(self, name: impl Fn(u64) -> FaceName, notes: &mut Notes) -> Result<Option<Shell>> {
        if self.entities.is_empty() {
            return Ok(None);
        }
        let (shell, faults) = self.builder.build_skipping().map_err(|error| match error {
            SurfaceError::Cancelled(cancelled) => cancelled.into(),
            error => FileError::from(error).at(name(self.entities[0]).1),
        })?;
        for (face, error) in faults {
            let (name, place) = name(self.entities[face]);
            self.reading.skip(FileError::from(error).at(place).in_face(name), notes)?;
        }
        Ok(shell)
    }
}
