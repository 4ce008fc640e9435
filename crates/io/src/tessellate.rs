//! Turns a file's exact geometry into polygons and polylines.

use std::borrow::Cow;

use batten_curves::Bounds;
use batten_tessellation::{TessellationWarning, Tessellator, Tolerance};

use crate::content::{Content, Polyline};
use crate::error::{FileError, Result, Warnings};
use crate::scene;
use crate::spool::{self, Tessellation};
use crate::write_options::WriteOptions;

impl Content<'_> {
    /// The same content with its surfaces as a mesh and its curves as polylines, by the tolerance
    /// or grid of `options`. Curves go by distance alone; given none, they take the default.
    pub fn tessellated(mut self, options: &WriteOptions) -> Result<Self> {
        if !self.curves.is_empty() {
            let distance = options.tolerance.and_then(|tolerance| tolerance.max_distance());
            let distance = distance.or_else(|| self.default_tolerance().max_distance());
            let distance =
                distance.ok_or_else(|| FileError::unsupported("curves need a distance"))?;
            for curve in self.curves.iter() {
                let mut points = curve.flatten(distance)?.into_points();
                let closed = curve.is_closed() && points.len() > 2;
                points.truncate(points.len() - usize::from(closed));
                self.polylines.to_mut().push(Polyline::new(points, closed));
            }
            self.tolerance = Some(distance);
        }
        let meshed = self.with_surfaces_tessellated(options, &mut Warnings::default())?;
        Ok(Self { curves: Cow::default(), ..meshed })
    }

    /// Also adds the tessellator's warnings to `warnings`, in words.
    pub(crate) fn with_surfaces_tessellated(
        mut self,
        options: &WriteOptions,
        warnings: &mut Warnings,
    ) -> Result<Self> {
        self = self.without_empty_parts(warnings)?;
        let Some(model) = self.model() else { return Ok(self) };
        let (tessellator, tolerance) = match options.grid {
            Some(grid) => (Tessellator::from(grid), None),
            None => {
                let tolerance = options.tolerance.unwrap_or_else(|| self.default_tolerance());
                (tolerance.into(), tolerance.max_distance())
            }
        };
        let tessellator = tessellator.with_progress(options.progress.clone());
        let tessellator = tessellator.with_skip_bad_faces(options.skip_bad_faces);
        let (made, tessellation_warnings) = match (self.mesh(), &options.spool) {
            (None, Some((folder, in_memory))) if !options.split_seams => {
                match spool::tessellate(&tessellator, model, folder, *in_memory)? {
                    (Tessellation::Memory(mesh), found) => ((*mesh).into(), found),
                    (Tessellation::Spool(spool), found) => {
                        (Content { spool: Some(spool), ..Content::default() }, found)
                    }
                }
            }
            (polygons, _) => {
                let (mesh, scene, found) = scene::tessellate(&tessellator, model, polygons)?;
                (Content { scene: scene.map(Into::into), ..mesh.into() }, found)
            }
        };
        warnings.0.extend(TessellationWarning::messages(&tessellation_warnings, model));
        let Content { mesh, scene, spool, .. } = made;
        Ok(Self { mesh, scene, spool, model: None, tolerance, tessellation_warnings, ..self })
    }

    /// The tolerance at which the surfaces and curves look smooth, from their size.
    pub fn default_tolerance(&self) -> Tolerance {
        let parts = self.model().map_or(&[][..], |model| model.parts());
        let corners = parts.iter().flat_map(|part| part.control_bounds().corners());
        let points = corners.chain(self.curves.iter().flat_map(|curve| curve.points()).copied());
        let diagonal = points.collect::<Bounds<3>>().diagonal();
        // What has no size looks the same at any tolerance.
        Tolerance::for_size(if diagonal > 0.0 { diagonal } else { 1.0 })
    }
}
