//! The Catmull–Clark limit surface at any parameters.

use batten_mesh::{FaceId, Faces, Mesh};
use nalgebra::{Point3, Vector3};

use crate::adaptive::{Basis, ControlMesh, Evaluator, quadrant};
use crate::error::{Result, SubdivisionError, exists, require};
use crate::level::Level;
use crate::refine::coordinates;
use crate::{Boundary, Scheme, Subdivision};

/// The Catmull–Clark limit surface of a cage, creases included, at any parameters.
///
/// The faces around the point are subdivided until it lies on a bicubic patch. Close to an
/// extraordinary vertex or a semi-sharp crease that takes more steps.
#[derive(Clone, Debug)]
pub struct LimitSurface {
    faces: Faces,
    /// A quad for each corner of the cage.
    quads: ControlMesh,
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
        let (level, points) = (Level::of_cage(cage, &options)?, coordinates(cage.positions()));
        let quads = ControlMesh::split(Basis::Cubic, &level, &points, Vector3::zeros())?;
        Ok(Self { faces: level.into_polygons(), quads })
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
        u: f64,
        v: f64,
    ) -> Result<LimitPoint> {
        exists("corner", corner, self.sides(face, u, v)?)?;
        let mut evaluator = Evaluator::new(&self.quads);
        let place = evaluator.locate(FaceId::new(self.faces.range(face).start + corner), u, v)?;
        Ok(LimitPoint { position: place.position().into(), normal: place.normal() })
    }

    fn sides(&self, face: usize, u: f64, v: f64) -> Result<usize> {
        exists("face", face, self.faces.len())?;
        require((0.0..=1.0).contains(&u), "parameter u", u, "from 0 to 1")?;
        require((0.0..=1.0).contains(&v), "parameter v", v, "from 0 to 1")?;
        Ok(self.faces.range(face).len())
    }
}
