//! Where a mesh runs into itself.

mod triangles;

use batten_curves::{Bounds, BoxTree};
use nalgebra::Point3;
use rayon::prelude::*;

use self::triangles::Triangle;
use crate::Mesh;

/// The triangles of one task, and the tasks between two looks at how much has been found.
const TASK: usize = 512;
const ROUND: usize = 16;

/// Two faces that run into each other, and a place where they do.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SelfIntersection {
    faces: [usize; 2],
    point: Point3<f64>,
}

impl SelfIntersection {
    /// The faces may come in either order.
    pub fn new([a, b]: [usize; 2], point: Point3<f64>) -> Self {
        Self { faces: [a.min(b), a.max(b)], point }
    }

    /// The two faces, the lower first.
    pub fn faces(&self) -> [usize; 2] {
        self.faces
    }

    /// A point that both faces have, to within rounding.
    pub fn point(&self) -> Point3<f64> {
        self.point
    }
}

impl Mesh {
    /// The most pairs that [`self_intersections`](Self::self_intersections) lists.
    pub const MAX_SELF_INTERSECTIONS: usize = 100_000;

    /// The pairs of faces that cross, overlap or touch, in order. The test is exact.
    ///
    /// Faces may share corners and edges, by index or by position: such neighbours count only if
    /// they have some other point in common too. A polygon is tested as its
    /// [triangles](Self::triangulated), and a triangle with no area is passed over. Time is
    /// O(n log n), plus the number of pairs of triangles whose boxes overlap.
    ///
    /// ```
    /// # use batten_mesh::{Faces, Mesh};
    /// let floor = [[0.0, 0.0, 0.0], [4.0, 0.0, 0.0], [0.0, 4.0, 0.0]];
    /// let spike = [[1.0, 1.0, -1.0], [1.0, 1.0, 1.0], [2.0, 1.0, 1.0]];
    /// let positions = floor.into_iter().chain(spike).map(Into::into).collect();
    /// let mesh = Mesh::new(positions, Faces::uniform(3, (0..6).collect())?)?;
    /// let found = mesh.self_intersections();
    /// assert_eq!((found[0].faces(), found[0].point().z), ([0, 1], 0.0));
    /// # Ok::<(), batten_mesh::MeshError>(())
    /// ```
    pub fn self_intersections(&self) -> Vec<SelfIntersection> {
        let search = Search::new(self);
        let (count, mut found) = (search.triangles.len(), Vec::new());
        for start in (0..count).step_by(TASK * ROUND) {
            let tasks = (start..count.min(start + TASK * ROUND)).into_par_iter().step_by(TASK);
            found.par_extend(tasks.flat_map_iter(|first| {
                let triangles = first..count.min(first + TASK);
                triangles.flat_map(|k| search.after(k)).take(Self::MAX_SELF_INTERSECTIONS)
            }));
            found.sort_by_key(SelfIntersection::faces);
            found.dedup_by_key(|pair| pair.faces);
            if found.len() >= Self::MAX_SELF_INTERSECTIONS {
                found.truncate(Self::MAX_SELF_INTERSECTIONS);
                break;
            }
        }
        found
    }
}

/// A mesh's triangles that have area, each with its face, and the tree of their boxes.
struct Search {
    triangles: Vec<(usize, Triangle)>,
    tree: BoxTree<3>,
    /// The power of two that the coordinates are divided by, so that no determinant overflows.
    unit: f64,
}

impl Search {
    fn new(mesh: &Mesh) -> Self {
        let reach = Bounds::of(&mesh.positions).reach().max(f64::MIN_POSITIVE);
        let unit = reach.log2().floor().min(f64::from(f64::MAX_EXP - 1)).exp2();
        let corners = mesh.triangle_corners();
        let sides = mesh.faces.iter().map(<[u32]>::len).enumerate();
        let faces: Vec<_> = sides.flat_map(|(face, n)| std::iter::repeat_n(face, n - 2)).collect();
        let triangles = faces.into_par_iter().zip(corners.par_chunks_exact(3));
        let triangles: Vec<_> = triangles
            .filter_map(|(face, corners)| {
                let points = [0, 1, 2].map(|k| mesh.positions[corners[k] as usize] / unit);
                Some((face, Triangle::new(points)?))
            })
            .collect();
        let tree = BoxTree::new(triangles.iter().map(|(_, triangle)| triangle.bounds()));
        Self { triangles, tree, unit }
    }

    /// Where a triangle meets those of later faces.
    fn after(&self, index: usize) -> impl Iterator<Item = SelfIntersection> {
        let (face, triangle) = &self.triangles[index];
        let later = self.tree.overlapping(triangle.bounds()).filter(move |&other| other > index);
        let others = later.map(|other| &self.triangles[other]).filter(|other| other.0 != *face);
        others.filter_map(|(other_face, other)| {
            Some(SelfIntersection::new([*face, *other_face], triangle.meets(other)? * self.unit))
        })
    }
}
