//! What the polygon formats share.

use std::borrow::Cow;

use batten_mesh::{Attribute, Colour, Faces, Mesh, Part};
use nalgebra::{Point2, Vector3};

use crate::error::{Result, Warnings};

/// Faces from the number of corners of each, and all their corners in a row.
pub(crate) fn faces(sides: &[u32], corners: Vec<u32>) -> Result<Faces> {
    let first = sides.first().copied().unwrap_or(3);
    if sides.iter().all(|&sides| sides == first) {
        return Ok(Faces::uniform(first as usize, corners)?);
    }
    let ends = sides.iter().scan(0u32, |end, &sides| {
        *end = end.saturating_add(sides);
        Some(*end)
    });
    Ok(Faces::polygons([0].into_iter().chain(ends).collect(), corners)?)
}

/// The mesh with its polygons cut into triangles.
pub(crate) fn triangulated(mesh: &Mesh) -> Result<Cow<'_, Mesh>> {
    let is_done = mesh.faces().sides() == Some(3) || mesh.faces().is_empty();
    Ok(if is_done { Cow::Borrowed(mesh) } else { Cow::Owned(mesh.triangulated()?) })
}

/// All the faces as parts: the mesh's own, and nameless ones for the faces between them.
pub(crate) fn runs(mesh: &Mesh) -> Vec<Part> {
    let (mut runs, mut end) = (Vec::new(), 0);
    for part in mesh.parts() {
        runs.extend([Part::new("", end..part.faces().start), part.clone()]);
        end = part.faces().end;
    }
    runs.push(Part::new("", end..mesh.faces().len()));
    runs.retain(|run| !run.faces().is_empty());
    runs
}

/// Whether a file's normals can be kept. Programs write NaN for that of a face without area.
pub(crate) fn are_normals(normals: &[Vector3<f64>], warnings: &mut Warnings) -> bool {
    let are_finite = normals.iter().flatten().all(|x| x.is_finite());
    if !are_finite {
        warnings.add("passed over the normals, since some are not finite numbers");
    }
    are_finite
}

/// Puts the origin in place of UVs that are not finite.
pub(crate) fn mend_uvs(uvs: &mut [Point2<f64>], warnings: &mut Warnings) {
    for uv in uvs.iter_mut().filter(|uv| !uv.x.is_finite() || !uv.y.is_finite()) {
        *uv = Point2::origin();
        warnings.add("some UVs are not finite numbers; they became (0, 0)");
    }
}

/// A value on a corner.
pub(crate) trait Alike: Copy {
    /// The value of a vertex that no face uses.
    const UNUSED: Self;

    fn is_like(&self, other: &Self) -> bool;
}

impl Alike for Vector3<f64> {
    const UNUSED: Self = Self::new(0.0, 0.0, 1.0);

    fn is_like(&self, other: &Self) -> bool {
        // Patches whose points were printed to a few digits meet at angles that no eye can see.
        const INVISIBLE_ANGLE: f64 = 1e-3;
        (self - other).amax() <= INVISIBLE_ANGLE * self.amax()
    }
}

impl Alike for Point2<f64> {
    const UNUSED: Self = Self::new(0.0, 0.0);

    fn is_like(&self, other: &Self) -> bool {
        self == other
    }
}

impl Alike for Colour {
    const UNUSED: Self = Self::WHITE;

    fn is_like(&self, other: &Self) -> bool {
        self == other
    }
}

/// One value for each vertex, or `None` if the corners at some vertex differ.
pub(crate) fn per_vertex<'a, T: Alike>(
    attribute: &'a Attribute<T>,
    mesh: &Mesh,
) -> Option<Cow<'a, [T]>> {
    let values = attribute.values();
    let Some(indices) = attribute.indices() else { return Some(values.into()) };
    let mut chosen = vec![u32::MAX; mesh.positions().len()];
    for (&vertex, &index) in mesh.faces().corners().iter().zip(indices) {
        let chosen = &mut chosen[vertex as usize];
        if *chosen == u32::MAX {
            *chosen = index;
        } else if *chosen != index && !values[*chosen as usize].is_like(&values[index as usize]) {
            return None;
        }
    }
    Some(
        chosen
            .iter()
            .map(|&index| values.get(index as usize).copied().unwrap_or(T::UNUSED))
            .collect(),
    )
}
