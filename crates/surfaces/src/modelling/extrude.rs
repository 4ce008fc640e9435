//! Moving a profile along a straight line.

use batten_curves::{KnotVector, NurbsCurve};
use nalgebra::{Affine3, Matrix3, Point2, Point3, Vector3};
use rayon::prelude::*;

use super::profile::{check_broadside, is_clockwise, resolution, smooth_pieces};
use super::walls::Walls;
use crate::axis::across;
use crate::check::unit;
use crate::transform::affine;
use crate::{Direction, NurbsSurface, Profile, Shell, SurfaceError, Transform};

/// What `profile` covers as it moves by `offset`, exactly: the walls of a curve, or the solid of a
/// planar face.
///
/// In each wall u runs along the profile and v along the offset. Walls face away from what the
/// curve encloses, whichever way it runs.
pub fn extrude(profile: &impl Profile, offset: Vector3<f64>) -> Result<Shell, SurfaceError> {
    unit("the length of an extrusion", offset)?;
    let outline = profile.outline()?;
    let walls = outline.curves.par_iter().with_min_len(16).map(|curve| walls(curve, offset));
    let walls = walls.collect::<Vec<_>>().into_iter();
    let ends = [Affine3::identity(), affine(Matrix3::identity(), offset)];
    outline.shell(walls.collect::<Result<_, _>>()?, ends.map(Some))
}

fn walls(curve: &NurbsCurve<3>, offset: Vector3<f64>) -> Result<Walls, SurfaceError> {
    if offset.norm() <= resolution(curve) {
        return Err(SurfaceError::Unresolved);
    }
    let (direction, origin) = (offset.normalize(), curve.start());
    let axes = across(&direction);
    let view = |point: &Point3<f64>| Point2::from(axes.map(|axis| (point - origin).dot(&axis)));
    check_broadside(curve, view)?;
    let curve = if is_clockwise(curve, &direction) { &curve.reversed() } else { curve };
    let wall = |piece: NurbsCurve<3>| {
        if piece.domain() != curve.domain() {
            check_broadside(&piece, view)?;
        }
        let moved = piece.translated(offset)?;
        NurbsSurface::from_rows(Direction::U, &[piece, moved], KnotVector::bezier(1)?)
    };
    let surfaces = smooth_pieces(curve, &[], |_| false)?.into_iter().map(wall);
    Ok(Walls::of_one_leg(surfaces.collect::<Result<_, _>>()?, Direction::U))
}
