use batten_curves::Bounds;
use nalgebra::{Point3, Vector3};
use rayon::prelude::*;

use crate::Mesh;

/// Faces summed by one task. A fixed size makes sums the same for any number of threads.
const BLOCK: usize = 4096;

impl Mesh {
    /// The sum of the faces' areas. A warped polygon counts as the fan from its first corner.
    pub fn area(&self) -> f64 {
        self.sum_over_faces(|face| {
            // In a concave polygon, the triangles that face backwards cancel what others overreach.
            let normal = self.area_vector(face);
            let doubled = self.fan(face).map(|[a, b, c]| (b - a).cross(&(c - a)));
            doubled
                .map(|triangle| triangle.norm().copysign(triangle.dot(&normal)))
                .sum::<f64>()
                .abs()
                / 2.0
        })
    }

    /// The volume inside a closed mesh, positive if its faces look outward.
    ///
    /// A warped polygon counts as the fan from its first corner.
    pub fn volume(&self) -> f64 {
        // Measuring from the mesh itself keeps the digits of a model far from the origin.
        let Some(&first) = self.faces.corners().first() else { return 0.0 };
        self.volume_from(self.positions[first as usize])
    }

    /// The signed volume of the cone from `apex` to the faces. For the pieces of a closed mesh,
    /// these add up to its volume.
    pub fn volume_from(&self, apex: Point3<f64>) -> f64 {
        self.sum_over_faces(|face| {
            (self.positions[face[0] as usize] - apex).dot(&self.area_vector(face)) / 3.0
        })
    }

    /// The lowest and the highest corner of the box around the vertices, if there are any.
    pub fn bounds(&self) -> Option<[Point3<f64>; 2]> {
        let boxes = self.positions.par_chunks(BLOCK).map(Bounds::of);
        boxes.reduce_with(Bounds::union).map(|bounds| bounds.corners())
    }

    /// The unit normal of a face, or `None` if it has no area. Panics if there is no such face.
    pub fn face_normal(&self, face: usize) -> Option<Vector3<f64>> {
        self.area_vector(self.faces.face(face)).try_normalize(0.0)
    }

    /// A polygon's normal times its area; right for concave polygons too.
    pub(crate) fn area_vector(&self, face: &[u32]) -> Vector3<f64> {
        self.fan(face).map(|[a, b, c]| (b - a).cross(&(c - a))).sum::<Vector3<f64>>() / 2.0
    }

    /// A polygon as the triangles from its first corner.
    #[doc(hidden)]
    pub fn fan(&self, face: &[u32]) -> impl Iterator<Item = [Point3<f64>; 3]> {
        face[1..]
            .windows(2)
            .map(|pair| [face[0], pair[0], pair[1]].map(|v| self.positions[v as usize]))
    }

    fn sum_over_faces(&self, term: impl Fn(&[u32]) -> f64 + Sync) -> f64 {
        let terms = self.faces.par_iter().map(&term);
        let sums: Vec<f64> = terms.fold_chunks(BLOCK, || 0.0, |sum, x| sum + x).collect();
        sums.iter().fold(0.0, |sum, x| sum + x)
    }
}
