//! NURBS for as much of a swept or offset surface as a face needs.

use batten_curves::{Bounds, KnotVector, NurbsCurve};
use nalgebra::{Point, Point3, Vector3};

use super::BasisCurve;
use super::sheets::piece_beside_axis;
use crate::axis::PARALLEL;
use crate::fit::{Stations, fit_surface_within};
use crate::{Axis, Direction, NurbsSurface, SurfaceError, Transform};

/// A surface without end is cut off this share of a face's extent beyond the face.
const MARGIN: f64 = 0.05;
/// What has no exact NURBS is fitted within this share of its size.
pub(super) const FITTED: f64 = 1e-7;
/// The same for an offset that cannot be fitted so closely, as its normal jumps a little at a knot.
const LOOSELY_FITTED: f64 = 1e-5;
/// An offset may have about this many times the control points of its basis. One that needs more
/// follows a normal that jumps, and a small file must not cause endless work.
const OFFSET_GROWTH: usize = 64;
/// Steps along a curve at which to look where it lies.
pub(super) const PROBES: usize = 16;

const ENDLESS: SurfaceError = SurfaceError::Undefined("a surface without end needs a boundary");

/// Points along each of the curves.
pub(super) fn probes<'a, const D: usize>(
    curves: &'a [&NurbsCurve<D>],
) -> impl Iterator<Item = Point<f64, D>> + 'a {
    curves.iter().flat_map(|curve| {
        let (from, to) = curve.domain();
        (0..=PROBES)
            .map(move |k| curve.point((from + (to - from) * k as f64 / PROBES as f64).min(to)))
    })
}

/// The least and greatest of the values, each with a margin.
fn extent(values: impl IntoIterator<Item = f64>) -> Result<[f64; 2], SurfaceError> {
    let extremes =
        values.into_iter().map(|x| [x, x]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]);
    let [low, high] = extremes.ok_or(ENDLESS)?;
    Ok([low - MARGIN * (high - low), high + MARGIN * (high - low)])
}

/// The part of `profile(u) + v step` for `v` from one value to another.
pub(super) fn extruded(
    profile: &NurbsCurve<3>,
    step: &Vector3<f64>,
    [from, to]: [f64; 2],
) -> Result<NurbsSurface, SurfaceError> {
    let rows = [profile.translated(step * from)?, profile.translated(step * to)?];
    NurbsSurface::from_rows(Direction::U, &rows, KnotVector::bezier(1)?)
}

/// Enough of an extrusion to hold the boundary.
pub(super) fn extrusion(
    profile: &BasisCurve,
    step: &Vector3<f64>,
    boundary: &[&NurbsCurve<3>],
) -> Result<NurbsSurface, SurfaceError> {
    let profile = match profile.whole()? {
        Some(whole) => whole,
        None => {
            // The boundary is slid along the extrusion into a plane that the profile lies in.
            let normal = match profile {
                BasisCurve::Parabola { placement, .. }
                | BasisCurve::Hyperbola { placement, .. } => placement.z(),
                _ => {
                    let along = profile.point(1.0) - profile.point(0.0);
                    along.cross(step).cross(&along)
                }
            };
            let origin = profile.point(0.0);
            let slid = |p: Point3<f64>| p - step * ((p - origin).dot(&normal) / step.dot(&normal));
            let parameters = probes(boundary).map(|point| profile.parameter(&slid(point)));
            profile.segment(extent(parameters.collect::<Result<Vec<_>, _>>()?)?, true)?
        }
    };
    let level = |point: &Point3<f64>| (point - profile.start()).dot(step) / step.norm_squared();
    let [low, high] = extent(boundary.iter().flat_map(|curve| curve.points()).map(level))?;
    let [least, most] = extent(profile.points().iter().map(level))?;
    extruded(&profile, step, [low - most, high - least])
}

/// Enough of a profile for its revolution to hold the boundary. One without end is cut by height,
/// or if it has two points at each height then also by distance from the axis.
pub(super) fn profile_for(
    profile: &BasisCurve,
    axis: Axis,
    boundary: &[&NurbsCurve<3>],
) -> Result<NurbsCurve<3>, SurfaceError> {
    if let Some(whole) = profile.whole()? {
        return piece_beside_axis(whole, axis, boundary);
    }
    let meridian = |point: Point3<f64>| {
        let (height, outward) = axis.resolve(&point);
        (height, outward.norm())
    };
    let mut parameters = Vec::new();
    for (height, radius) in probes(boundary).map(meridian) {
        let level = axis.origin() + axis.direction() * height;
        parameters.push(match profile {
            BasisCurve::Parabola { placement, .. } | BasisCurve::Hyperbola { placement, .. } => {
                // The point is turned into the profile's plane, on the side where the profile is.
                let side = placement.z().cross(&axis.direction());
                let side = side * side.dot(&axis.resolve(&profile.point(1.0)).1).signum();
                profile.parameter(&(level + side * radius))?
            }
            _ => {
                let (origin, step) = (profile.point(0.0), profile.point(1.0) - profile.point(0.0));
                (level - origin).dot(&axis.direction()) / step.dot(&axis.direction())
            }
        });
    }
    // A profile whose vertex is on the axis makes a cap, which the boundary does not reach.
    let (vertex, size) = (profile.point(0.0), (profile.point(1.0) - profile.point(0.0)).norm());
    let [low, high] = extent(parameters)?;
    let is_cap = meridian(vertex).1 <= PARALLEL * size;
    profile.segment([if is_cap { 0.0 } else { low }, high], true)
}

/// The part of a surface between two values of one parameter, as a [`BasisCurve::Trimmed`] is.
pub(super) fn strip(
    surface: &NurbsSurface,
    direction: Direction,
    ends: [f64; 2],
    forward: bool,
) -> Result<NurbsSurface, SurfaceError> {
    let (first, last) = surface.domain(direction);
    let [from, to] = ends.map(|t| surface.knots(direction).snapped(t.clamp(first, last)));
    if !forward {
        return strip(surface, direction, [to, from], true)?.reversed(direction);
    } else if from < to {
        return surface.segment(direction, from, to);
    }
    let gap = Bounds::of(surface.points()).resolution();
    let across_seam = |row: NurbsCurve<3>| {
        let pieces = [(from, last), (first, to)].into_iter().filter(|(a, b)| a < b);
        NurbsCurve::join(
            &pieces.map(|(a, b)| row.segment(a, b)).collect::<Result<Vec<_>, _>>()?,
            gap,
        )
    };
    let rows = surface.rows(direction)?.into_iter().map(across_seam);
    let across = surface.knots(direction.other()).clone();
    NurbsSurface::from_rows(direction, &rows.collect::<Result<Vec<_>, _>>()?, across)
}

/// The surface at `distance` along the normal, parameter for parameter. It may fold where no face
/// uses it, so that is not looked for.
pub(super) fn offset(surface: &NurbsSurface, distance: f64) -> Result<NurbsSurface, SurfaceError> {
    let bounds = Bounds::of(surface.points()).grown(distance.abs());
    let denominator = surface.denominator()?;
    let most_points = OFFSET_GROWTH * (surface.points().len() + OFFSET_GROWTH);
    let fit = |share: f64| {
        let stations = Direction::BOTH.map(|direction| Stations::like(surface.knots(direction), 1));
        fit_surface_within(
            most_points,
            stations,
            share * bounds.diagonal() + bounds.accuracy(),
            |u, v| {
                let point = surface.point(u, v);
                let normal = surface.normal(u, v).ok_or(SurfaceError::NoNormal { point })?;
                let weight = denominator.as_ref().map_or(1.0, |weights| weights.point(u, v).x);
                Ok((weight, point + normal * distance))
            },
        )
    };
    fit(FITTED).or_else(|_: SurfaceError| fit(LOOSELY_FITTED))
}
