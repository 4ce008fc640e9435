//! What the polygon formats share.

use std::borrow::Cow;

use batten_mesh::{Attribute, Colour, Faces, Mesh, Part};
use nalgebra::{Point2, Vector3};

use crate::error::Result;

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

/// Real channels run to 1, except in files where they run to 255.
pub(crate) fn scale_to_one(colours: &mut [Colour]) {
    if colours.iter().any(|c| c.r.max(c.g).max(c.b) >= 2.0) {
        let scaled = |x: f32| if x > 1.0 { x / 255.0 } else { x };
        for c in colours {
            *c = Colour::rgba(c.r / 255.0, c.g / 255.0, c.b / 255.0, scaled(c.a));
        }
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
