//! Affine maps of curves, surfaces, faces and shells.

use batten_curves::NurbsCurve;
use nalgebra::{Affine3, Matrix3, Point3, Vector3};

use crate::check::{check_finite, check_value};
use crate::shell::{Draft, control_bounds};
use crate::{Axis, Direction, Edge, Face, NurbsSurface, Shell, SurfaceError};

/// A map whose unit columns span less volume than this flattens space but for rounding.
const FLAT: f64 = 1e-12;
/// A map that stretches all lengths alike to this share keeps angles, but for rounding.
const UNIFORM: f64 = 1e-12;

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

/// The factor by which a map scales all lengths, if it keeps angles.
pub(crate) fn uniform_scale(map: &Affine3<f64>) -> Option<f64> {
    let squares = linear_part(map).tr_mul(&linear_part(map));
    let mean = squares.trace() / 3.0;
    ((squares - Matrix3::identity() * mean).amax() <= UNIFORM * mean).then(|| mean.sqrt())
}

/// Whether a map only turns and moves.
pub(crate) fn is_rigid(map: &Affine3<f64>) -> bool {
    matches!(mirrors(map), Ok(false))
        && uniform_scale(map).is_some_and(|scale| (scale - 1.0).abs() <= UNIFORM)
}

pub(crate) fn rigid_inverse(map: &Affine3<f64>) -> Affine3<f64> {
    let back = linear_part(map).transpose();
    affine(back, -back * (map * Point3::origin()).coords)
}

/// A bound on the factor by which a map stretches any length.
fn greatest_stretch(map: &Affine3<f64>) -> f64 {
    let squares = linear_part(map).tr_mul(&linear_part(map));
    squares.column_iter().map(|column| column.abs().sum()).fold(0.0, f64::max).sqrt()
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
        let (mirrored, image) = (mirrors(map)?, self.mapped(|point| map * point)?);
        if mirrored { image.reversed(Direction::U) } else { Ok(image) }
    }
}

impl Transform for Face {
    fn transformed(&self, map: &Affine3<f64>) -> Result<Self, SurfaceError> {
        let mirrored = mirrors(map)?;
        let face = self.with_surface(self.surface.mapped(|point| map * point)?);
        let face = face.lying_on(self.known_analytic().and_then(|known| known.mapped(map)));
        Ok(if mirrored { face.flipped() } else { face })
    }
}

/// The topology is kept, and gaps stretch with the rest. It is an error if a face becomes too thin
/// to resolve.
impl Transform for Shell {
    fn transformed(&self, map: &Affine3<f64>) -> Result<Self, SurfaceError> {
        let image = self.image(map)?;
        // A turn changes the box, and with it the resolution, by less than a factor of two.
        let is_lost = |(face, new): (&Face, &Face)| {
            !new.surface.has_area(image.resolution() / 2.0)
                && face.surface.has_area(self.resolution())
        };
        if self.faces.iter().zip(&image.faces).any(is_lost) {
            return Err(SurfaceError::Unresolved);
        }
        Ok(image)
    }
}

impl Shell {
    pub(crate) fn image(&self, map: &Affine3<f64>) -> Result<Self, SurfaceError> {
        if self.is_empty() {
            return mirrors(map).map(|_| Self::empty());
        }
        let faces = self.faces.iter().map(|face| face.transformed(map));
        let faces = faces.collect::<Result<Vec<_>, _>>()?;
        let (old, new) = (control_bounds(&self.faces), control_bounds(&faces));
        let fineness = (self.resolution() / old.resolution()).min(1.0);
        let resolution = (fineness * new.resolution()).max(new.accuracy());

        let (mut boundaries, stretch) = (self.boundaries.clone(), greatest_stretch(map));
        for own in
            boundaries.iter_mut().flatten().filter_map(|coedge| coedge.own_curve.as_deref_mut())
        {
            *own = own.mapped(|point| map * point)?;
        }
        let edges = self.edges.iter().map(|edge| {
            Ok(Edge {
                curve: edge.curve.mapped(|point| map * point)?,
                gap: stretch * edge.gap,
                ..*edge
            })
        });
        let edges = edges.collect::<Result<_, SurfaceError>>()?;
        let vertices = self.vertices.iter().map(|point| map * point).collect();
        Draft { faces, boundaries, edges, vertices, resolution }.finish_oriented()
    }
}
