//! Affine maps of curves, surfaces, faces, shells and models.

use batten_curves::{Bounds, NurbsCurve};
use nalgebra::{Affine3, Matrix3, Vector3};

use crate::check::{check_finite, check_value};
use crate::shell::control_bounds;
use crate::{Axis, Direction, Face, Model, NurbsSurface, Shell, SurfaceError};

/// A map whose unit columns span less volume than this flattens space but for rounding.
const FLAT: f64 = 1e-12;

/// Shapes that can be moved, turned, scaled and mirrored, exactly. The outside stays outside.
pub trait Transform: Sized {
    /// The image under `map`, which must be finite and must not flatten space.
    fn transformed(&self, map: &Affine3<f64>) -> Result<Self, SurfaceError>;

    /// Moved by `offset`.
    fn translated(&self, offset: Vector3<f64>) -> Result<Self, SurfaceError> {
        self.transformed(&affine(Matrix3::identity(), offset))
    }

    /// Turned about `axis`.
    fn rotated(&self, axis: Axis, angle: f64) -> Result<Self, SurfaceError> {
        check_finite("the angle", angle)?;
        self.transformed(&axis.rotation(angle))
    }

    /// Scaled about the origin.
    fn scaled(&self, factor: f64) -> Result<Self, SurfaceError> {
        self.stretched(Vector3::repeat(factor))
    }

    /// Scaled about the origin by one factor for each of x, y and z.
    fn stretched(&self, factors: Vector3<f64>) -> Result<Self, SurfaceError> {
        for &factor in &factors {
            check_value("a scale factor", "finite and not zero", factor, factor != 0.0)?;
        }
        self.transformed(&affine(Matrix3::from_diagonal(&factors), Vector3::zeros()))
    }

    /// Mirrored in the plane across `axis` at its origin: `Axis::X` negates x.
    fn mirrored(&self, axis: Axis) -> Result<Self, SurfaceError> {
        self.transformed(&axis.reflection())
    }
}

pub(crate) fn affine(linear: Matrix3<f64>, offset: Vector3<f64>) -> Affine3<f64> {
    Affine3::from_matrix_unchecked(linear.to_homogeneous().append_translation(&offset))
}

fn linear_part(map: &Affine3<f64>) -> Matrix3<f64> {
    map.matrix().fixed_view::<3, 3>(0, 0).into_owned()
}

/// Whether a valid map turns left into right.
fn mirrors(map: &Affine3<f64>) -> Result<bool, SurfaceError> {
    map.matrix().iter().try_for_each(|&x| check_finite("each number of a transform", x))?;
    let [x, y, z] = [0, 1, 2].map(|k| linear_part(map).column(k).normalize());
    let volume = x.cross(&y).dot(&z);
    if volume.abs() > FLAT {
        Ok(volume < 0.0)
    } else {
        Err(SurfaceError::Undefined("the transform flattens the shape"))
    }
}

/// The image with the same parameters, whose normal a mirror turns inward.
fn image(surface: &NurbsSurface, map: &Affine3<f64>) -> Result<NurbsSurface, SurfaceError> {
    NurbsSurface::checked(
        Direction::BOTH.map(|direction| surface.knots(direction).clone()),
        surface.points().iter().map(|point| map * point).collect(),
        surface.weights().map(<[f64]>::to_vec),
    )
}

impl Transform for NurbsCurve<3> {
    fn transformed(&self, map: &Affine3<f64>) -> Result<Self, SurfaceError> {
        mirrors(map)?;
        Ok(self.mapped(|point| map * point)?)
    }
}

/// A mirror reverses u, so that the normal is the image of the normal.
impl Transform for NurbsSurface {
    fn transformed(&self, map: &Affine3<f64>) -> Result<Self, SurfaceError> {
        if mirrors(map)? { image(self, map)?.reversed(Direction::U) } else { image(self, map) }
    }
}

impl Transform for Face {
    fn transformed(&self, map: &Affine3<f64>) -> Result<Self, SurfaceError> {
        let mirrored = mirrors(map)?;
        let face = self.with_surface(image(self.surface(), map)?);
        Ok(if mirrored { face.flipped() } else { face })
    }
}

impl Transform for Shell {
    fn transformed(&self, map: &Affine3<f64>) -> Result<Self, SurfaceError> {
        let faces = self.faces().iter().map(|face| face.transformed(map));
        let faces = faces.collect::<Result<Vec<_>, _>>()?;
        // Gaps that needed a loose tolerance may grow with the map's greatest stretch. Otherwise
        // that would only blur what the map leaves thin.
        let loose = self.tolerance() > Bounds::from(self.control_bounds()).resolution();
        let stretches = linear_part(map).singular_values();
        let gap = self.tolerance() * if loose { stretches.max() } else { stretches.min() };
        let gap = gap.max(control_bounds(&faces).resolution());
        let shell = Self::sew_within(faces, gap)?;
        let collapsed = shell.edges().is_empty() && !self.edges().is_empty();
        if collapsed || shell.is_closed() != self.is_closed() {
            return Err(SurfaceError::Unresolved);
        }

        Ok(shell)
    }
}

impl Transform for Model {
    fn transformed(&self, map: &Affine3<f64>) -> Result<Self, SurfaceError> {
        let parts = self.parts().iter().map(|part| part.transformed(map));
        Ok(Self::new(parts.collect::<Result<_, _>>()?))
    }
}
