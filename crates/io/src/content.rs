//! What a file holds.

use std::borrow::Cow;
use std::path::PathBuf;
use std::sync::Arc;

use batten_curves::NurbsCurve;
use batten_mesh::Mesh;
use batten_surfaces::{Model, Shell};
use batten_tessellation::TessellationWarning;
use nalgebra::Point3;

use crate::error::{FileError, Result, Warnings, malformed};
use crate::scene::Scene;
use crate::spool::SpooledMesh;

/// What a file holds, or is to hold: any mix of a mesh, surfaces, curves and polylines.
///
/// It converts from each of those, owned or borrowed, so [`write`](crate::write) takes them all.
#[derive(Clone, Debug, Default)]
pub struct Content<'a> {
    pub(crate) mesh: Option<Cow<'a, Mesh>>,
    /// The mesh again, with each shape once, if it was made from instances or groups.
    pub(crate) scene: Option<Arc<Scene>>,
    pub(crate) spool: Option<Arc<SpooledMesh>>,
    pub(crate) model: Option<Cow<'a, Model>>,
    pub(crate) curves: Cow<'a, [NurbsCurve<3>]>,
    pub(crate) polylines: Cow<'a, [Polyline]>,
    pub(crate) file_units: Vec<String>,
    pub(crate) warnings: Warnings,
    pub(crate) material_files: Vec<PathBuf>,
    pub(crate) tolerance: Option<f64>,
    pub(crate) tessellation_warnings: Vec<TessellationWarning>,
}

impl Content<'_> {
    /// The polygons, or a point cloud.
    pub fn mesh(&self) -> Option<&Mesh> {
        self.mesh.as_deref()
    }

    /// The tessellation, if it was too large for memory. See
    /// [`WriteOptions::with_spool`](crate::WriteOptions::with_spool).
    pub fn spooled_mesh(&self) -> Option<&SpooledMesh> {
        self.spool.as_deref()
    }

    /// The surfaces, sewn into one shell for each named part.
    pub fn model(&self) -> Option<&Model> {
        self.model.as_deref()
    }

    /// The exact curves.
    pub fn curves(&self) -> &[NurbsCurve<3>] {
        &self.curves
    }

    /// The chains of straight segments.
    pub fn polylines(&self) -> &[Polyline] {
        &self.polylines
    }

    /// The units of length that a CAD file gave its shapes in, before they were
    /// [converted](crate::ReadOptions::with_units): each a symbol such as `in`, or else a size such
    /// as `0.0254 mm`. Other formats have none.
    pub fn file_units(&self) -> &[String] {
        &self.file_units
    }

    /// What the reader passed over or mended, each said once.
    pub fn warnings(&self) -> &[String] {
        &self.warnings.0
    }

    /// The material files that the file names, whether or not they could be read.
    pub fn material_files(&self) -> &[PathBuf] {
        &self.material_files
    }

    /// The distance within which [`tessellated`](Self::tessellated) made the mesh and polylines
    /// follow the surfaces and curves, if it went by distance.
    pub fn tolerance(&self) -> Option<f64> {
        self.tolerance
    }

    /// Where the mesh that [`tessellated`](Self::tessellated) made falls short.
    pub fn tessellation_warnings(&self) -> &[TessellationWarning] {
        &self.tessellation_warnings
    }

    /// Gives up the mesh.
    pub fn into_mesh(self) -> Option<Mesh> {
        self.mesh.map(Cow::into_owned)
    }

    /// Gives up the surfaces.
    pub fn into_model(self) -> Option<Model> {
        self.model.map(Cow::into_owned)
    }

    /// Replaces the mesh.
    pub fn with_mesh(self, mesh: Mesh) -> Self {
        let (mesh, tessellation_warnings) = (Some(Cow::Owned(mesh)), Vec::new());
        Self { mesh, scene: None, spool: None, tolerance: None, tessellation_warnings, ..self }
    }

    /// Replaces the surfaces.
    pub fn with_model(self, model: Model) -> Self {
        Self { model: Some(Cow::Owned(model)), ..self }
    }

    /// Replaces the curves.
    pub fn with_curves(self, curves: Vec<NurbsCurve<3>>) -> Self {
        Self { curves: curves.into(), ..self }
    }

    /// Replaces the polylines.
    pub fn with_polylines(self, polylines: Vec<Polyline>) -> Self {
        Self { polylines: polylines.into(), ..self }
    }

    /// The same without the parts that have no faces, which is what a Boolean may leave.
    pub(crate) fn without_empty_parts(mut self, warnings: &mut Warnings) -> Result<Self> {
        let parts = self.model().map_or(&[][..], Model::parts);
        if parts.iter().any(|part| part.prototype().is_empty()) {
            let kept: Vec<_> =
                parts.iter().filter(|part| !part.prototype().is_empty()).cloned().collect();
            self.model = (!kept.is_empty()).then(|| Cow::Owned(Model::new(kept)));
            if self.model.is_none() && self.mesh.is_none() && !self.has_lines() {
                return Err(FileError::unsupported(
                    "the shape is empty, as when a Boolean leaves nothing",
                ));
            }
            warnings.add("left out a shape that is empty");
        }
        Ok(self)
    }

    /// Whether there are curves or polylines.
    pub(crate) fn has_lines(&self) -> bool {
        !self.curves.is_empty() || !self.polylines.is_empty()
    }
}

/// Points joined in order by straight segments.
#[derive(Clone, Debug, PartialEq)]
pub struct Polyline {
    points: Vec<Point3<f64>>,
    closed: bool,
}

impl Polyline {
    /// A last point that repeats the first is dropped, and closes the polyline.
    pub fn new(mut points: Vec<Point3<f64>>, closed: bool) -> Self {
        let repeats = points.len() > 2 && points.first() == points.last();
        points.truncate(points.len() - usize::from(repeats));
        Self { points, closed: closed || repeats }
    }

    /// The points; a closed polyline does not repeat its first.
    pub fn points(&self) -> &[Point3<f64>] {
        &self.points
    }

    /// The points in the order in which the segments pass them: a closed polyline's first comes again
    /// at the end.
    pub fn path(&self) -> impl Iterator<Item = Point3<f64>> + Clone {
        self.points.iter().chain(self.points.first().filter(|_| self.closed)).copied()
    }

    /// Whether a segment joins the last point to the first.
    pub fn is_closed(&self) -> bool {
        self.closed
    }

    /// The total length of the segments.
    pub fn length(&self) -> f64 {
        self.path().zip(self.path().skip(1)).map(|(a, b)| (b - a).norm()).sum()
    }

    pub(crate) fn segment_count(&self) -> usize {
        self.points.len().saturating_sub(usize::from(!self.closed))
    }
}

/// Refuses points that a file's polyline cannot be made of.
pub(crate) fn check_polyline(points: &[Point3<f64>]) -> Result<()> {
    if points.len() < 2 || !points.iter().all(|point| point.iter().all(|x| x.is_finite())) {
        malformed!("a polyline needs at least 2 points, all finite");
    }
    Ok(())
}

/// Implements `From<$source>` for `Content`, filling one field.
macro_rules! content_from {
    ($(<$($d:ident)?> $value:ident: $source:ty => $field:ident: $filling:expr;)*) => {$(
        impl<'a $(, const $d: usize)?> From<$source> for Content<'a> {
            fn from($value: $source) -> Self {
                Self { $field: $filling, ..Self::default() }
            }
        }
    )*};
}

content_from! {
    <> mesh: Mesh => mesh: Some(Cow::Owned(mesh));
    <> mesh: &'a Mesh => mesh: Some(Cow::Borrowed(mesh));
    <> model: Model => model: Some(Cow::Owned(model));
    <> model: &'a Model => model: Some(Cow::Borrowed(model));
    <> shell: Shell => model: Some(Cow::Owned(shell.into()));
    <> shell: &'a Shell => model: Some(Cow::Owned(shell.clone().into()));
    <D> curve: NurbsCurve<D> => curves: vec![curve.to_3d()].into();
    <D> curve: &'a NurbsCurve<D> => curves: vec![curve.to_3d()].into();
    <D> curves: Vec<NurbsCurve<D>> => curves: curves.iter().map(NurbsCurve::to_3d).collect();
    <D> curves: &'a [NurbsCurve<D>] => curves: curves.iter().map(NurbsCurve::to_3d).collect();
    <> polyline: Polyline => polylines: vec![polyline].into();
    <> polyline: &'a Polyline => polylines: std::slice::from_ref(polyline).into();
}

impl<'a> From<&'a Content<'_>> for Content<'a> {
    fn from(content: &'a Content<'_>) -> Self {
        Self {
            mesh: content.mesh().map(Cow::Borrowed),
            scene: content.scene.clone(),
            spool: content.spool.clone(),
            model: content.model().map(Cow::Borrowed),
            curves: content.curves().into(),
            polylines: content.polylines().into(),
            file_units: content.file_units.clone(),
            warnings: content.warnings.clone(),
            material_files: content.material_files.clone(),
            tolerance: content.tolerance,
            tessellation_warnings: content.tessellation_warnings.clone(),
        }
    }
}
