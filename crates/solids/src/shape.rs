//! The operations, for shells and for meshes.

use batten_curves::NurbsCurve;
use batten_mesh::{Mesh, Progress};
use batten_surfaces::{Modeller, Shell};
use nalgebra::{Point3, Vector3};

use crate::blend::{Profile, blend};
use crate::error::Result;
use crate::{SolidError, boolean, mesh, project};

/// What Booleans, cuts and sections take: a [`Shell`] or a [`Mesh`].
pub trait Shape: Sealed {}

impl Shape for Shell {}
impl Shape for Mesh {}

/// Seals [`Shape`].
pub trait Sealed: Sized {
    fn combine(operation: Operation, shapes: &[&Self], progress: &Progress) -> Result<Self>;
    fn cut(&self, origin: Point3<f64>, normal: Vector3<f64>, progress: &Progress) -> Result<Self>;
    fn section(
        &self,
        origin: Point3<f64>,
        normal: Vector3<f64>,
        progress: &Progress,
    ) -> Result<Vec<NurbsCurve<3>>>;
}

impl Sealed for Shell {
    fn combine(operation: Operation, shapes: &[&Self], progress: &Progress) -> Result<Self> {
        boolean::combine(operation, shapes, progress)
    }

    fn cut(&self, origin: Point3<f64>, normal: Vector3<f64>, progress: &Progress) -> Result<Self> {
        crate::split::cut(self, origin, normal, progress)
    }

    fn section(
        &self,
        origin: Point3<f64>,
        normal: Vector3<f64>,
        progress: &Progress,
    ) -> Result<Vec<NurbsCurve<3>>> {
        crate::section::section(self, origin, normal, progress)
    }
}

impl Sealed for Mesh {
    fn combine(operation: Operation, shapes: &[&Self], progress: &Progress) -> Result<Self> {
        mesh::combine(operation, shapes, progress)
    }

    fn cut(&self, origin: Point3<f64>, normal: Vector3<f64>, progress: &Progress) -> Result<Self> {
        mesh::cut(self, origin, normal, progress)
    }

    fn section(
        &self,
        origin: Point3<f64>,
        normal: Vector3<f64>,
        _: &Progress,
    ) -> Result<Vec<NurbsCurve<3>>> {
        mesh::section(self, origin, normal)
    }
}

/// All that is in any of the shapes.
///
/// They are solids, or sheets that lie in one plane, or closed meshes. The result may be in pieces
/// or hollow. That of shells is exact but for the curves in which free-form faces meet, which are
/// fitted to an estimated 1e-7 of the smaller shape's size. It has been checked, and is refused if it
/// would touch itself. Shapes that are apart from each other are worked on together, so many cost
/// about the sum of their local work.
pub fn union<'a, S: Shape + 'a>(shapes: impl IntoIterator<Item = &'a S>) -> Result<S> {
    Modeller::new().union(shapes)
}

/// What is in all the shapes, which may be nothing. See [`union`].
pub fn intersection<'a, S: Shape + 'a>(shapes: impl IntoIterator<Item = &'a S>) -> Result<S> {
    Modeller::new().intersection(shapes)
}

/// What is in `shape` and in none of the `tools`, which may be nothing. See [`union`].
pub fn difference<'a, S: Shape>(shape: &'a S, tools: impl IntoIterator<Item = &'a S>) -> Result<S> {
    Modeller::new().difference(shape, tools)
}

/// What lies behind a plane, capped if the shape is closed.
pub fn cut<S: Shape>(shape: &S, origin: Point3<f64>, normal: Vector3<f64>) -> Result<S> {
    Modeller::new().cut(shape, origin, normal)
}

/// The curves in which a plane meets a shape. Where they cross a solid, they run anticlockwise
/// round it as seen from the tip of `normal`. Lines and conics are exact.
pub fn section<S: Shape>(
    shape: &S,
    origin: Point3<f64>,
    normal: Vector3<f64>,
) -> Result<Vec<NurbsCurve<3>>> {
    Modeller::new().section(shape, origin, normal)
}

/// The curves in which two shells meet, each from one fork or border to the next, or closed. An area
/// that they share gives its outline, and a lone point nothing.
pub fn intersections(shell: &Shell, other: &Shell) -> Result<Vec<NurbsCurve<3>>> {
    Modeller::new().intersections(shell, other)
}

/// A curve put on a shell: wherever a line along `direction` through it meets the shell, front and
/// back; or with no direction, at the closest points.
pub fn projected(
    curve: &NurbsCurve<3>,
    shell: &Shell,
    direction: Option<Vector3<f64>>,
) -> Result<Vec<NurbsCurve<3>>> {
    Modeller::new().projected(curve, shell, direction)
}

/// The pieces into which `other` cuts a shell. A sheet gives sheets. A solid gives solids, first
/// those inside or behind `other`, which must then pass right through it.
pub fn split(shell: &Shell, other: &Shell) -> Result<Vec<Shell>> {
    Modeller::new().split(shell, other)
}

/// The sheets into which a shell falls along curves that lie on it.
pub fn split_along(shell: &Shell, curves: &[NurbsCurve<3>]) -> Result<Vec<Shell>> {
    Modeller::new().split_along(shell, curves)
}

/// The solid with some of its edges rounded, and all that go on from those without a corner.
///
/// The fillet is what a ball covers as it rolls along both faces. It is an exact cylinder, torus or
/// sphere wherever it can be, and is otherwise fitted to an estimated 2e-8 of the solid's size, or
/// less closely where its faces are only nearly tangent to their neighbours. Two
/// fillets meet in a mitre, and three in a part of the ball. A face that is exactly used up
/// vanishes. A fillet that would run off its faces, or into another, is refused.
pub fn fillet(solid: &Shell, edges: &[usize], radius: f64) -> Result<Shell> {
    Modeller::new().fillet(solid, edges, radius)
}

/// The solid with some of its edges bevelled, from points on each face at `distance` from the edge.
/// Three chamfers meet in a triangle. Otherwise it is as [`fillet`].
pub fn chamfer(solid: &Shell, edges: &[usize], distance: f64) -> Result<Shell> {
    Modeller::new().chamfer(solid, edges, distance)
}

/// The solid with only a wall left inside its surface, and no wall behind some `open_faces`.
/// The inside is made as [`thicken`](batten_surfaces::thicken) makes it, to an estimated 5e-7 of
/// the solid's size.
pub fn hollow(solid: &Shell, thickness: f64, open_faces: &[usize]) -> Result<Shell> {
    Modeller::new().hollow(solid, thickness, open_faces)
}

/// This crate's operations on a [`Modeller`], which reports progress and can be cancelled.
pub trait SolidModeller: AsRef<Progress> {
    /// [`union`].
    fn union<'a, S: Shape + 'a>(&self, shapes: impl IntoIterator<Item = &'a S>) -> Result<S> {
        combine(Operation::Union, shapes.into_iter().collect(), self.as_ref())
    }

    /// [`intersection`].
    fn intersection<'a, S: Shape + 'a>(
        &self,
        shapes: impl IntoIterator<Item = &'a S>,
    ) -> Result<S> {
        combine(Operation::Intersection, shapes.into_iter().collect(), self.as_ref())
    }

    /// [`difference`].
    fn difference<'a, S: Shape>(
        &self,
        shape: &'a S,
        tools: impl IntoIterator<Item = &'a S>,
    ) -> Result<S> {
        combine(Operation::Difference, std::iter::once(shape).chain(tools).collect(), self.as_ref())
    }

    /// [`cut`].
    fn cut<S: Shape>(&self, shape: &S, origin: Point3<f64>, normal: Vector3<f64>) -> Result<S> {
        shape.cut(origin, normal, self.as_ref())
    }

    /// [`section`].
    fn section<S: Shape>(
        &self,
        shape: &S,
        origin: Point3<f64>,
        normal: Vector3<f64>,
    ) -> Result<Vec<NurbsCurve<3>>> {
        shape.section(origin, normal, self.as_ref())
    }

    /// [`intersections`].
    fn intersections(&self, shell: &Shell, other: &Shell) -> Result<Vec<NurbsCurve<3>>> {
        crate::section::intersections(shell, other, self.as_ref())
    }

    /// [`projected`].
    fn projected(
        &self,
        curve: &NurbsCurve<3>,
        shell: &Shell,
        direction: Option<Vector3<f64>>,
    ) -> Result<Vec<NurbsCurve<3>>> {
        project::projected(curve, shell, direction, self.as_ref())
    }

    /// [`fillet`].
    fn fillet(&self, solid: &Shell, edges: &[usize], radius: f64) -> Result<Shell> {
        blend(solid, edges, Profile::Round, radius, self.as_ref())
    }

    /// [`chamfer`].
    fn chamfer(&self, solid: &Shell, edges: &[usize], distance: f64) -> Result<Shell> {
        blend(solid, edges, Profile::Flat, distance, self.as_ref())
    }

    /// [`hollow`].
    fn hollow(&self, solid: &Shell, thickness: f64, open_faces: &[usize]) -> Result<Shell> {
        crate::hollow::hollow(solid, thickness, open_faces, self.as_ref())
    }

    /// [`split`].
    fn split(&self, shell: &Shell, other: &Shell) -> Result<Vec<Shell>> {
        crate::split::split(shell, other, self.as_ref())
    }

    /// [`split_along`].
    fn split_along(&self, shell: &Shell, curves: &[NurbsCurve<3>]) -> Result<Vec<Shell>> {
        crate::split::split_along(shell, curves, self.as_ref())
    }
}

impl SolidModeller for Modeller {}

fn combine<S: Shape>(operation: Operation, shapes: Vec<&S>, progress: &Progress) -> Result<S> {
    if shapes.is_empty() {
        return Err(SolidError::Undefined("there are no shapes to combine"));
    }
    S::combine(operation, &shapes, progress)
}

/// A Boolean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    Union,
    Difference,
    Intersection,
}
