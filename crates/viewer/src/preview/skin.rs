//! A mesh as triangles whose vertices each have one normal, one colour and one curvature.

use std::collections::HashMap;
use std::sync::Arc;

use batten_mesh::{Attribute, Colour, Mesh, MeshError};
use nalgebra::{Matrix3, Point3, Vector2, Vector3};

use super::camera::Ball;

/// In a mesh without normals, faces whose normals are closer than this cosine are shaded as one.
const SMOOTH: f64 = 0.77;

/// Normals that round alike to this many steps are one, so that a smooth seam does not show.
const NORMAL_STEPS: f64 = 4096.0;

#[derive(Default)]
pub struct Skin {
    /// In the local coordinates of the model's ball.
    pub positions: Vec<Vector3<f64>>,
    pub normals: Vec<Vector3<f64>>,
    pub colours: Vec<Option<Colour>>,
    pub triangles: Vec<[u32; 3]>,
}

impl Skin {
    pub fn new(mesh: &Mesh, ball: Ball) -> Result<Self, MeshError> {
        let positions: Vec<_> = mesh.positions().iter().map(|point| ball.local(point)).collect();
        let normals = mesh.normals().cloned().unwrap_or_else(|| smooth_normals(mesh, &positions));
        let mesh = mesh.clone().with_normals(normals)?.triangulated()?;
        let faces = mesh.faces();
        let mut paints = vec![None; faces.len()];
        for (index, part) in mesh.parts().iter().enumerate() {
            let colour = part.material().and_then(|material| material.colour());
            paints[part.faces()].fill(colour.map(|colour| (index, colour)));
        }

        let (mut skin, mut known) = (Self::default(), HashMap::new());
        for (face, paint) in paints.into_iter().enumerate() {
            let triangle = [0, 1, 2].map(|k| {
                let corner = 3 * face + k;
                let vertex = faces.corners()[corner] as usize;
                let normal = mesh.normals().map(|normals| at_corner(normals, &mesh, corner).1);
                let normal = normal.and_then(|normal| normal.try_normalize(0.0));
                let normal = normal.or_else(|| mesh.face_normal(face)).unwrap_or(Vector3::z());
                let colour =
                    mesh.colours().map(|colours| at_corner(colours, &mesh, corner)).or(paint);
                let key = (
                    vertex,
                    normal.map(|x| (x * NORMAL_STEPS).round() as i16),
                    colour.map(|c| c.0),
                );
                *known.entry(key).or_insert_with(|| {
                    skin.positions.push(positions[vertex]);
                    skin.normals.push(normal);
                    skin.colours.push(colour.map(|(_, colour)| colour));
                    skin.positions.len() as u32 - 1
                })
            });
            skin.triangles.push(triangle);
        }
        Ok(skin)
    }

    /// The mean and the Gaussian curvature at each vertex, from how the normals turn across the
    /// triangles round it. They are estimates, which converge as the triangles shrink.
    pub fn curvatures(&self) -> Vec<[f64; 2]> {
        // The normal equations for the three entries of the shape operator in each tangent plane.
        let mut sums = vec![(Matrix3::zeros(), Vector3::zeros()); self.positions.len()];
        for triangle in &self.triangles {
            for (from, to) in [(0, 1), (1, 2), (2, 0), (1, 0), (2, 1), (0, 2)] {
                let (from, to) = (triangle[from] as usize, triangle[to] as usize);
                let [u, v] = tangents(self.normals[from]);
                let in_plane = |w: Vector3<f64>| Vector2::new(w.dot(&u), w.dot(&v));
                let step = in_plane(self.positions[to] - self.positions[from]);
                let Some(along) = step.try_normalize(0.0) else { continue };
                let turn = in_plane(self.normals[to]) / step.norm();
                let (matrix, right) = &mut sums[from];
                for (row, value) in
                    [([along.x, along.y, 0.0], turn.x), ([0.0, along.x, along.y], turn.y)]
                {
                    // The error of a difference grows with its step, so short edges count for more.
                    let (row, value) = (Vector3::from(row) / step.norm(), value / step.norm());
                    *matrix += row * row.transpose();
                    *right += row * value;
                }
            }
        }
        let solve = |(matrix, right): (Matrix3<f64>, Vector3<f64>)| {
            /// Keeps the direction across a lone sliver, of which nothing is known, at no curvature.
            const DAMPING: f64 = 1e-10;
            let inverse = (matrix + Matrix3::identity() * DAMPING * matrix.trace())
                .try_inverse()
                .unwrap_or_default();
            let [uu, uv, vv]: [f64; 3] = (inverse * right).into();
            [uu.midpoint(vv), uu * vv - uv * uv]
        };
        sums.into_iter().map(solve).collect()
    }
}

/// A corner's value, and its index.
fn at_corner<T: Copy>(attribute: &Attribute<T>, mesh: &Mesh, corner: usize) -> (usize, T) {
    let index = attribute.corner_indices(mesh.faces())[corner] as usize;
    (index, attribute.values()[index])
}

fn tangents(normal: Vector3<f64>) -> [Vector3<f64>; 2] {
    let u = normal.cross(&Vector3::ith(normal.iamin(), 1.0)).normalize();
    [u, normal.cross(&u)]
}

/// Groups the faces at each vertex by their normals, and gives each group its mean, weighted as
/// Max does so that it is exact on a sphere.
fn smooth_normals(mesh: &Mesh, positions: &[Vector3<f64>]) -> Attribute<Vector3<f64>> {
    /// A group's first normal, its weighted sum, and the vertex's group before it.
    type Group = (Vector3<f64>, Vector3<f64>, Option<usize>);
    let (mut groups, mut latest) = (Vec::<Group>::new(), vec![None; positions.len()]);
    let mut indices = Vec::with_capacity(mesh.faces().corners().len());
    for face in mesh.faces().iter() {
        let point = |k: usize| Point3::from(positions[face[k % face.len()] as usize]);
        let fan = (2..face.len()).map(|k| (point(k - 1) - point(0)).cross(&(point(k) - point(0))));
        let normal = fan.sum::<Vector3<f64>>().try_normalize(0.0).unwrap_or_default();
        for (k, &vertex) in face.iter().enumerate() {
            let latest = &mut latest[vertex as usize];
            let mut known = std::iter::successors(*latest, |&group: &usize| groups[group].2);
            let group = known.find(|&g| groups[g].0.dot(&normal) > SMOOTH || groups[g].0 == normal);
            let group = group.unwrap_or_else(|| {
                groups.push((normal, Vector3::zeros(), latest.replace(groups.len())));
                groups.len() - 1
            });
            let (a, b) = (point(k + 1) - point(k), point(k + face.len() - 1) - point(k));
            let weight = a.cross(&b).norm() / (a.norm_squared() * b.norm_squared());
            if weight.is_finite() {
                groups[group].1 += normal * weight;
            }
            indices.push(group as u32);
        }
    }
    let normals = groups.into_iter().map(|(first, sum, _)| sum.try_normalize(0.0).unwrap_or(first));
    Attribute::per_corner(normals.collect(), Arc::new(indices))
}
