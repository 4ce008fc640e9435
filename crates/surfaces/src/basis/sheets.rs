//! A profile that crosses its axis makes a sheet on each side, with a pole between them. A face is
//! on one of those.

use batten_curves::{Bounds, NurbsCurve, Projector};
use nalgebra::{Point2, Point3};

use super::parts::{PROBES, probes};
use crate::trim::distinct;
use crate::{Axis, SurfaceError};

/// A profile meets its axis if it comes within this share of its size.
const ON_AXIS: f64 = 1e-4;
/// Pieces fit a boundary alike if their distances differ by this share of the profile's size.
const ALIKE: f64 = 1e-3;

/// The piece of the profile whose sheet the boundary is on.
///
/// The halves of a symmetric profile make the same sheet, but with opposite normals. Then it is the
/// one along which an edge runs, or else the one in which the profile starts.
pub(super) fn piece_beside_axis(
    profile: NurbsCurve<3>,
    axis: Axis,
    boundary: &[&NurbsCurve<3>],
) -> Result<NurbsCurve<3>, SurfaceError> {
    if boundary.is_empty() && !profile.is_closed() {
        return Ok(profile);
    }
    let mut pieces = pieces(&profile, axis)?;
    if pieces.len() < 2 {
        return Ok(pieces.pop().unwrap_or(profile));
    }
    let meridian = |point: Point3<f64>| {
        let (height, outward) = axis.resolve(&point);
        Point2::new(outward.norm(), height)
    };
    let miss = |piece: &NurbsCurve<3>| {
        let outline = piece.knots().steps(PROBES).into_iter().map(|t| meridian(piece.point(t)));
        let outline = NurbsCurve::polyline(&outline.collect::<Vec<_>>())?;
        let projector = Projector::new(&outline);
        let distances =
            probes(boundary).map(|point| projector.closest(&meridian(point)).distance());
        Ok(distances.fold(0.0, f64::max))
    };
    let misses = pieces.iter().map(miss).collect::<Result<Vec<_>, SurfaceError>>()?;
    let least = misses.iter().copied().fold(f64::INFINITY, f64::min);
    let (slack, mut misses) = (ALIKE * Bounds::of(profile.points()).diagonal(), misses.into_iter());
    pieces.retain(|_| misses.next().is_some_and(|miss| miss <= least + slack));

    let is_edge = |piece: &NurbsCurve<3>| {
        let projector = Projector::new(piece);
        let on_it = |point| projector.closest(&point).distance() <= slack;
        boundary.chunks(1).any(|edge| probes(edge).all(on_it))
    };
    let chosen = pieces.iter().position(is_edge).unwrap_or(0);
    Ok(pieces.into_iter().nth(chosen).unwrap_or(profile))
}

/// The pieces between the places where a profile meets the axis, from the one in which it starts.
fn pieces(profile: &NurbsCurve<3>, axis: Axis) -> Result<Vec<NurbsCurve<3>>, SurfaceError> {
    let outward = |point: &Point3<f64>| axis.resolve(point).1;
    let reach = ON_AXIS * Bounds::of(profile.points()).diagonal();
    let is_aside = |point: &Point3<f64>| outward(point).norm() > reach;
    let widest = profile.points().iter().map(outward).max_by(|a, b| a.norm().total_cmp(&b.norm()));
    let Some(side) = widest.and_then(|side| side.try_normalize(0.0)) else { return Ok(Vec::new()) };
    let flat = profile.mapped(|point| Point2::new(outward(point).dot(&side), 0.0))?;
    let stops = flat.crossings(0, &[0.0]).into_iter().filter(|&t| !is_aside(&profile.point(t)));

    let stops = distinct(stops.map(|t| profile.knots().snapped(t)).collect(), profile.domain());
    let pieces = stops.windows(2).map(|range| profile.segment(range[0], range[1]));
    let mut pieces = pieces.collect::<Result<Vec<_>, _>>()?;
    pieces.retain(|piece| piece.points().iter().any(is_aside));
    if pieces.len() > 1 && profile.is_closed() && is_aside(&profile.start()) {
        let across_start = [pieces.swap_remove(pieces.len() - 1), pieces[0].clone()];
        pieces[0] = NurbsCurve::join(&across_start, reach)?;
    }
    Ok(pieces)
}
