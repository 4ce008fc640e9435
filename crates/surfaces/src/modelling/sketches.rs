//! Outlines about the origin, and flat faces from curves.

use std::f64::consts::TAU;

use batten_curves::{Bounds, FillRule, NurbsCurve, Region};
use nalgebra::{Point2, Point3, Vector3};

use crate::check::{check_positive, check_value};
use crate::trim::Plane;
use crate::{Face, Placement, Shell, SurfaceError};

/// More sides than this cannot be told from a circle.
const MOST_SIDES: usize = 10_000;
/// Drawings leave gaps of up to this share of their size between curves that are meant to meet.
const DRAWN_GAP: f64 = 1e-5;

/// A rectangle in the xy plane, anticlockwise about the origin. Its corners have a `radius`, which
/// may be 0.
pub fn rectangle(width: f64, height: f64, radius: f64) -> Result<NurbsCurve<3>, SurfaceError> {
    check_positive("the width", width)?;
    check_positive("the height", height)?;
    let fits = (0.0..=width.min(height) / 2.0).contains(&radius);
    check_value("the radius", "from 0 to half the shorter side", radius, fits)?;
    let corners = [[1.0, -1.0], [1.0, 1.0], [-1.0, 1.0], [-1.0, -1.0], [1.0, -1.0]];
    let sharp =
        NurbsCurve::polyline(&corners.map(|[x, y]| Point3::new(x * width, y * height, 0.0) / 2.0))?;
    Ok(if radius > 0.0 { sharp.rounded(radius)? } else { sharp })
}

/// A regular polygon in the xy plane, anticlockwise about the origin from a corner at `radius`
/// along x.
pub fn polygon(sides: usize, radius: f64) -> Result<NurbsCurve<3>, SurfaceError> {
    check_value(
        "the number of sides",
        "from 3 to 10,000",
        sides as f64,
        (3..=MOST_SIDES).contains(&sides),
    )?;
    check_positive("the radius", radius)?;
    let angles = (0..=sides).map(|k| TAU * (k % sides) as f64 / sides as f64);
    Ok(NurbsCurve::polyline(&Vec::from_iter(
        angles.map(|it| Point3::new(it.cos(), it.sin(), 0.0) * radius),
    ))?)
}

/// A slot along x with round ends, anticlockwise about the origin. Its `length` is from tip to tip.
pub fn slot(length: f64, radius: f64) -> Result<NurbsCurve<3>, SurfaceError> {
    check_positive("the radius", radius)?;
    check_value("the length", "at least twice the radius", length, length >= 2.0 * radius)?;
    rectangle(length, 2.0 * radius, radius)
}

/// A curve pressed flat onto a plane, along its normal, exactly.
pub fn onto_plane(
    curve: &NurbsCurve<3>,
    origin: Point3<f64>,
    normal: Vector3<f64>,
) -> Result<NurbsCurve<3>, SurfaceError> {
    let normal = Placement::new(origin, normal, Vector3::x())?.z();
    Ok(curve.mapped(|point| point - normal * (point - origin).dot(&normal))?)
}

/// The flat faces that some curves in one plane enclose. A curve inside another is a hole, whichever
/// way it runs. Open curves are first joined end to end, and must all close.
pub fn regions(curves: &[NurbsCurve<3>]) -> Result<Vec<Face>, SurfaceError> {
    let size = Bounds::of(curves.iter().flat_map(NurbsCurve::points)).diagonal();
    let loops = NurbsCurve::chained(curves, DRAWN_GAP * size)?;
    if let Some(open) = loops.iter().find(|curve| !curve.is_closed()) {
        return Err(SurfaceError::LooseEnd { point: open.end() });
    }
    // A level plane faces up, however the curves run.
    let Some(plane) = loops.iter().find_map(|it| Plane::spanning(std::slice::from_ref(it))) else {
        return Ok(Vec::new());
    };
    let plane = *plane.analytic().placement();
    let plane = Placement::new(
        plane.origin(),
        plane.z() * plane.z()[plane.z().iamax()].signum(),
        plane.x(),
    )?;
    faces_in(&plane, &Region::enclosed(&in_plane(&plane, &loops)?, FillRule::EvenOdd)?)
}

/// All that is within `distance` of some faces of one plane; or if it is negative, all that is at
/// least so far inside them. It gives every piece, and none if nothing is left. Lines and arcs stay
/// exact, and other curves keep an estimated `tolerance`.
pub fn offset_regions(
    faces: &[Face],
    distance: f64,
    tolerance: f64,
) -> Result<Vec<Face>, SurfaceError> {
    let (mut plane, mut loops) = (None, Vec::new());
    for face in faces {
        let sheet = Shell::sew([face.clone()])?;
        let mut own = Vec::new();
        for walk in sheet.loops(0) {
            let steps = walk
                .iter()
                .filter_map(|it| Some((sheet.edges()[it.edge()?].curve(), it.follows_edge())));
            let curves: Vec<_> = steps
                .map(|(curve, follows)| if follows { curve.clone() } else { curve.reversed() })
                .collect();
            own.extend(NurbsCurve::chained(&curves, 2.0 * sheet.tolerance())?);
        }
        let facing =
            *Plane::spanning(&own[..1]).ok_or(SurfaceError::EmptyLoop)?.analytic().placement();
        let outward = if face.is_reversed() { -facing.z() } else { facing.z() };
        let plane: &Placement =
            plane.get_or_insert(Placement::new(facing.origin(), outward, facing.x())?);
        let is_turned = facing.z().dot(&plane.z()) < 0.0;
        loops.extend(own.into_iter().map(|it| if is_turned { it.reversed() } else { it }));
    }
    let Some(plane) = plane else { return Ok(Vec::new()) };
    let united = Region::enclosed(&in_plane(&plane, &loops)?, FillRule::NonZero)?;
    faces_in(&plane, &Region::offset(&united, distance, tolerance)?)
}

fn in_plane(
    plane: &Placement,
    curves: &[NurbsCurve<3>],
) -> Result<Vec<NurbsCurve<2>>, SurfaceError> {
    let tolerance = Bounds::of(curves.iter().flat_map(NurbsCurve::points)).resolution();
    let flat = |(index, curve): (usize, &NurbsCurve<3>)| match curve
        .points()
        .iter()
        .map(|it| plane.coordinates(it).z.abs())
        .fold(0.0, f64::max)
    {
        distance if distance > tolerance => Err(SurfaceError::NotPlanar { index, distance }),
        _ => Ok(curve.mapped(|it| Point2::from(plane.coordinates(it).xy()))?),
    };
    curves.iter().enumerate().map(flat).collect()
}

fn faces_in(plane: &Placement, regions: &[Region]) -> Result<Vec<Face>, SurfaceError> {
    regions.iter().map(|region| Face::of_region(region, plane)).collect()
}

impl Face {
    /// A region as a face in the xy plane of a frame, facing along its z.
    pub fn of_region(region: &Region, plane: &Placement) -> Result<Self, SurfaceError> {
        let loops = region.loops().map(|curve| curve.mapped(|it| plane.point(it.x, it.y, 0.0)));
        let loops = loops.collect::<Result<Vec<_>, _>>()?;
        Self::planar(&loops[0], &loops[1..])
    }
}
