//! New triangles with the attributes and parts of those that they were cut from.

use std::sync::Arc;

use batten_mesh::{Attribute, Colour, Faces, Mesh};
use nalgebra::{Point2, Point3, Vector3, Vector4};

use crate::error::Result;

/// Three vertices, and the triangle of the source that they lie in.
pub(super) type Fragment = ([u32; 3], usize);

/// The mesh of some fragments of a mesh of triangles.
pub(super) fn dressed(
    source: &Mesh,
    positions: Vec<Point3<f64>>,
    mut fragments: Vec<Fragment>,
) -> Result<Mesh> {
    fragments.sort_by_key(|fragment| fragment.1);
    let corners = fragments.iter().flat_map(|fragment| fragment.0).collect();
    let mut mesh = Mesh::new(positions, Faces::uniform(3, corners)?)?;
    let first_from = |face: usize| fragments.partition_point(|fragment| fragment.1 < face);
    let parts = source.parts().iter().map(|part| {
        part.clone().with_faces(first_from(part.faces().start)..first_from(part.faces().end))
    });
    let parts = parts.filter(|part| !part.faces().is_empty()).collect();

    let blender = Blender { source, mesh: &mesh, fragments: &fragments };
    let normals = source.normals().map(|normals| {
        blender.blend(normals, |[a, b, c], shares, is_turned| {
            let normal =
                (a * shares.x + b * shares.y + c * shares.z).try_normalize(0.0).unwrap_or(a);
            if is_turned { -normal } else { normal }
        })
    });
    let uvs = source.uvs().map(|uvs| {
        blender.blend(uvs, |[a, b, c]: [Point2<f64>; 3], shares, _| {
            a + (b - a) * shares.y + (c - a) * shares.z
        })
    });
    let colours = source.colours().map(|colours| {
        blender.blend(colours, |corners: [Colour; 3], shares, _| {
            let [a, b, c] = corners.map(|it| Vector4::new(it.r, it.g, it.b, it.a));
            let mix = a + (b - a) * shares.y as f32 + (c - a) * shares.z as f32;
            let [r, g, b, a] = mix.map(|channel| channel.clamp(0.0, 1.0)).into();
            Colour { r, g, b, a }
        })
    });
    mesh = normals.into_iter().try_fold(mesh, Mesh::with_normals)?;
    mesh = uvs.into_iter().try_fold(mesh, Mesh::with_uvs)?;
    mesh = colours.into_iter().try_fold(mesh, Mesh::with_colours)?;
    Ok(mesh.with_parts(parts)?)
}

struct Blender<'a> {
    source: &'a Mesh,
    mesh: &'a Mesh,
    fragments: &'a [Fragment],
}

impl Blender<'_> {
    /// `mix` is given the values at a source triangle's corners, their shares in a new corner, and
    /// whether the fragment faces the other way.
    fn blend<T: Copy + PartialEq>(
        &self,
        attribute: &Attribute<T>,
        mix: impl Fn([T; 3], Vector3<f64>, bool) -> T,
    ) -> Attribute<T> {
        let old_indices = attribute.corner_indices(self.source.faces());
        let (mut values, mut indices) = (Vec::new(), Vec::new());
        let mut at_vertex = vec![Vec::<u32>::new(); self.mesh.positions().len()];
        for &(vertices, face) in self.fragments {
            let corners = [0, 1, 2].map(|k| 3 * face + k);
            let old =
                corners.map(|k| self.source.positions()[self.source.faces().corners()[k] as usize]);
            let new = vertices.map(|vertex| self.mesh.positions()[vertex as usize]);
            let normal = area(old);
            for (vertex, point) in vertices.into_iter().zip(new) {
                let share = |k: usize| {
                    area([point, old[(k + 1) % 3], old[(k + 2) % 3]]).dot(&normal).max(0.0)
                };
                let shares = match old.iter().position(|corner| *corner == point) {
                    Some(corner) => Vector3::ith(corner, 1.0),
                    None => Vector3::from([0, 1, 2].map(share)).add_scalar(f64::MIN_POSITIVE),
                };
                let old_values = corners.map(|k| attribute.values()[old_indices[k] as usize]);
                let value = mix(old_values, shares / shares.sum(), area(new).dot(&normal) < 0.0);
                let known = &mut at_vertex[vertex as usize];
                indices.push(
                    known.iter().copied().find(|&k| values[k as usize] == value).unwrap_or_else(
                        || {
                            known.push(values.len() as u32);
                            values.push(value);
                            values.len() as u32 - 1
                        },
                    ),
                );
            }
        }
        Attribute::per_corner(values, Arc::new(indices))
    }
}

fn area([a, b, c]: [Point3<f64>; 3]) -> Vector3<f64> {
    (b - a).cross(&(c - a))
}
