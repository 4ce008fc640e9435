use batten_mesh::{Faces, Mesh};
use nalgebra::{Point3, Vector3};

use crate::error::{Result, SubdivisionError, exists, require};
use crate::level::{Level, NONE};
use crate::limit::{limit_normals, limit_values};
use crate::refine::coordinates;
use crate::schemes::Step;
use crate::{Boundary, Scheme, Subdivision};

type Vector = Vector3<f64>;

/// Halvings after which a face is flat to rounding, since its bend falls fourfold with each.
const MAX_DEPTH: usize = 28;

/// The Catmull–Clark limit surface of a cage, creases included, at any parameters.
///
/// The faces around the point are subdivided until it lies on a bicubic patch. Close to a crease,
/// a border or an extraordinary vertex that takes more steps.
#[derive(Clone, Debug)]
pub struct LimitSurface {
    options: Subdivision,
    cage: Patch,
}

/// A point of a [`LimitSurface`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct LimitPoint {
    /// The position.
    pub position: Point3<f64>,
    /// The unit normal; on a crease, that of the face asked for.
    pub normal: Vector3<f64>,
}

impl LimitSurface {
    /// The surface of `cage`, with `boundary` as the rule for its borders.
    pub fn new(cage: &Mesh, boundary: Boundary) -> Result<Self> {
        let options = Subdivision::new(Scheme::CatmullClark, 0).with_boundary(boundary);
        let cage =
            Patch { level: Level::of_cage(cage, &options)?, points: coordinates(cage.positions()) };
        Ok(Self { options, cage })
    }

    /// The point of a quad, whose corners in order are at (0, 0), (1, 0), (1, 1) and (0, 1).
    pub fn evaluate(&self, face: usize, u: f64, v: f64) -> Result<LimitPoint> {
        match self.sides(face, u, v)? {
            4 => {
                let (corner, u, v) = quadrant(u, v);
                self.evaluate_corner(face, corner, u, v)
            }
            sides => Err(SubdivisionError::NotAQuad { face, sides }),
        }
    }

    /// The point of any polygon, in the square that has (0, 0) at one of its corners, (1, 0) at the
    /// middle of the side that starts there, and (1, 1) at its centre.
    pub fn evaluate_corner(
        &self,
        face: usize,
        corner: usize,
        mut u: f64,
        mut v: f64,
    ) -> Result<LimitPoint> {
        exists("corner", corner, self.sides(face, u, v)?)?;
        // Each patch has its own origin, so that tiny faces keep the digits of their normals.
        let mut origin = Point3::origin();
        let (mut patch, mut face) = (self.cage.child(face, &self.options, &mut origin)?, corner);
        for _ in 0..MAX_DEPTH {
            if let Some(grid) = patch.regular_grid(face) {
                let [(along, d_along), (up, d_up)] = [u, v].map(cubic_basis);
                let sum = |a: [f64; 4], b: [f64; 4]| {
                    (0..16).map(|i| grid[i] * (a[i % 4] * b[i / 4])).sum::<Vector>()
                };
                if let Some(normal) = sum(d_along, up).cross(&sum(along, d_up)).try_normalize(0.0) {
                    return Ok(LimitPoint { position: origin + sum(along, up), normal });
                }
            }
            patch = patch.child(face, &self.options, &mut origin)?;
            (face, u, v) = quadrant(u, v);
        }
        let Patch { level, points } = &patch;
        let (limit, normals) = (
            limit_values(level, &self.options, points),
            limit_normals(level, &self.options, points),
        );
        let weights = [(1.0 - u) * (1.0 - v), u * (1.0 - v), u * v, (1.0 - u) * v];
        let blend = |values: &[Vector], indices: &[u32]| {
            indices[4 * face..]
                .iter()
                .zip(weights)
                .map(|(&i, w)| values[i as usize] * w)
                .sum::<Vector>()
        };
        let normal = blend(normals.values(), normals.corner_indices(&level.faces)).normalize();
        Ok(LimitPoint { position: origin + blend(&limit, level.faces.corners()), normal })
    }

    fn sides(&self, face: usize, u: f64, v: f64) -> Result<usize> {
        exists("face", face, self.cage.level.faces.len())?;
        require((0.0..=1.0).contains(&u), "parameter u", u, "from 0 to 1")?;
        require((0.0..=1.0).contains(&v), "parameter v", v, "from 0 to 1")?;
        Ok(self.cage.level.faces.range(face).len())
    }
}

#[derive(Clone, Debug)]
struct Patch {
    level: Level,
    points: Vec<Vector>,
}

impl Patch {
    /// One step on the faces that touch `face`, whose own children come first.
    fn child(&self, face: usize, options: &Subdivision, origin: &mut Point3<f64>) -> Result<Self> {
        let level = &self.level;
        let touching = level.faces.face(face).iter().flat_map(|&v| level.around(v as usize));
        let mut faces: Vec<_> = touching.map(|h| level.face(h)).collect();
        faces.sort_unstable_by_key(|&other| (other != face, other));
        faces.dedup();
        let corners: Vec<_> = faces.iter().flat_map(|&face| level.faces.range(face)).collect();
        let key = |h| (level.face(h) != face, h);
        let local = |h| corners.binary_search_by_key(&key(h), |&c| key(c)).ok();
        let twins =
            corners.iter().map(|&h| level.twin(h).and_then(local).map_or(NONE, |t| t as u32));
        let mut offsets = vec![0];
        faces.iter().for_each(|&face| {
            offsets.push(offsets[offsets.len() - 1] + level.faces.range(face).len() as u32)
        });
        let shape = Faces::polygons(offsets, vec![0; corners.len()])?;
        let (part, sources) = level.rejoined(&shape, twins.collect(), &corners)?;
        let shift = self.points[level.origin(corners[0])];
        *origin += shift;
        let points: Vec<_> =
            sources.iter().map(|&h| self.points[level.origin(h)] - shift).collect();
        let step = Step::new(&part, options, 0);
        Ok(Self { points: step.values(&points), level: step.level()? })
    }

    /// The 4 × 4 B-spline points of a quad whose corners are smooth and of valence four.
    fn regular_grid(&self, face: usize) -> Option<[Vector; 16]> {
        /// For each corner, its place in the grid, and those of the far quad's other corners.
        const PLACES: [[usize; 4]; 4] =
            [[5, 4, 0, 1], [6, 2, 3, 7], [10, 11, 15, 14], [9, 13, 12, 8]];
        let level = &self.level;
        let mut grid = [Vector::zeros(); 16];
        for (h, places) in level.faces.range(face).zip(PLACES) {
            let v = level.origin(h);
            let is_smooth = level.corner_sharpness(v) == 0.0
                && level.around(v).all(|h| level.sharpness(h) == 0.0);
            let mut far = level
                .fan_from(Some(h))
                .nth(2)
                .filter(|_| is_smooth && level.around(v).count() == 4)?;
            for place in places {
                grid[place] = self.points[level.origin(far)];
                far = level.next(far);
            }
        }
        Some(grid)
    }
}

/// The corner of a quad nearest to (u, v), and the parameters in that corner's child.
fn quadrant(u: f64, v: f64) -> (usize, f64, f64) {
    match (u < 0.5, v < 0.5) {
        (true, true) => (0, 2.0 * u, 2.0 * v),
        (false, true) => (1, 2.0 * v, 2.0 - 2.0 * u),
        (false, false) => (2, 2.0 - 2.0 * u, 2.0 - 2.0 * v),
        (true, false) => (3, 2.0 - 2.0 * v, 2.0 * u),
    }
}

/// The uniform cubic B-splines and their derivatives.
fn cubic_basis(t: f64) -> ([f64; 4], [f64; 4]) {
    let s = 1.0 - t;
    let (inner, slope) =
        (|t: f64| 2.0 / 3.0 - t * t * (1.0 - t / 2.0), |t: f64| t * (1.5 * t - 2.0));
    (
        [s.powi(3) / 6.0, inner(t), inner(s), t.powi(3) / 6.0],
        [-s * s / 2.0, slope(t), -slope(s), t * t / 2.0],
    )
}
