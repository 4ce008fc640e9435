//! B-splines, and splines whose pieces are given as cubic polynomials.

use batten_curves::{KnotVector, NurbsCurve};
use batten_surfaces::{Direction, NurbsSurface};
use nalgebra::{Affine3, Point3, Vector3};

use super::curves::Curve;
use super::entity::{Entity, Fields};
use crate::cad::MendedKnots;
use crate::error::Result;

/// The end of a stated range that is within this share of the domain of its end is that end.
const SAME_END: f64 = 1e-6;

pub(super) fn curve(entity: &Entity, fields: &mut Fields, map: &Affine3<f64>) -> Result<Curve> {
    let (count, degree) = (fields.count()?.saturating_add(1), fields.count()?);
    entity.file.reading.spend(degree, count)?;
    fields.skip(4);
    let along =
        MendedKnots::new(degree, fields.repeat(count + degree + 1, Fields::number)?, count)?;
    let (weights, points) =
        (fields.repeat(count, Fields::number)?, fields.repeat(count, Fields::point)?);
    let mut points: Vec<_> = along.kept.iter().map(|&i| map * points[i]).collect();
    along.close_tears(&mut points, 1);
    let curve = match unequal(along.kept.iter().map(|&i| weights[i])) {
        Some(weights) => NurbsCurve::rational(along.knots, points, weights)?,
        None => NurbsCurve::new(along.knots, points)?,
    };
    Ok(Curve { range: part_of(curve.domain(), fields.numbers()?), ..Curve::whole(curve) })
}

/// The surface, and the ranges of its parameters that are meant.
pub(super) fn surface(
    entity: &Entity,
    fields: &mut Fields,
    map: &Affine3<f64>,
) -> Result<(NurbsSurface, [[f64; 2]; 2])> {
    let [in_u, in_v] = [fields.count()?, fields.count()?].map(|last| last.saturating_add(1));
    let (degrees, count) = ([fields.count()?, fields.count()?], in_u.saturating_mul(in_v));
    entity.file.reading.spend(degrees[0].max(degrees[1]), count)?;
    fields.skip(5);
    let u =
        MendedKnots::new(degrees[0], fields.repeat(in_u + degrees[0] + 1, Fields::number)?, in_u)?;
    let v =
        MendedKnots::new(degrees[1], fields.repeat(in_v + degrees[1] + 1, Fields::number)?, in_v)?;
    let (weights, points) =
        (fields.repeat(count, Fields::number)?, fields.repeat(count, Fields::point)?);
    let places = || v.kept.iter().flat_map(|&j| u.kept.iter().map(move |&i| i + j * in_u));
    let mut points: Vec<_> = places().map(|k| map * points[k]).collect();
    u.close_tears(&mut points, 1);
    v.close_tears(&mut points, u.kept.len());
    let surface = match unequal(places().map(|k| weights[k])) {
        Some(weights) => NurbsSurface::rational(u.knots, v.knots, points, weights)?,
        None => NurbsSurface::new(u.knots, v.knots, points)?,
    };
    let stated = [fields.numbers()?, fields.numbers()?];
    let ranges = Direction::BOTH.map(|way| part_of(surface.domain(way), stated[way as usize]));
    Ok((surface, ranges))
}

/// Every spline has weights in a file, even one that is not rational.
fn unequal(weights: impl Iterator<Item = f64>) -> Option<Vec<f64>> {
    Some(weights.collect::<Vec<_>>()).filter(|all| all.iter().any(|&weight| weight != all[0]))
}

/// What a stated range has of a domain, or all of it if it has nothing.
fn part_of((first, last): (f64, f64), [from, to]: [f64; 2]) -> [f64; 2] {
    let slack = SAME_END * (last - first);
    let part = [
        if from > first + slack { from } else { first },
        if to < last - slack { to } else { last },
    ];
    if part[0] + slack < part[1] { part } else { [first, last] }
}

pub(super) fn polynomial_curve(
    entity: &Entity,
    fields: &mut Fields,
    map: &Affine3<f64>,
) -> Result<Curve> {
    fields.skip(3);
    let count = fields.count()?;
    entity.file.reading.spend(3, count.saturating_mul(3))?;
    let breaks = fields.repeat(count + 1, Fields::number)?;
    let mut points = vec![Point3::origin(); 3 * count + 1];
    let pieces = fields.repeat(count, |fields| coefficients::<4>(fields))?;
    for (k, powers) in pieces.into_iter().enumerate() {
        let controls =
            bezier(powers, breaks[k + 1] - breaks[k]).map(|control| map * Point3::from(control));
        points[3 * k..][..4].copy_from_slice(&controls);
    }
    Ok(Curve::whole(NurbsCurve::new(bezier_knots(&breaks)?, points)?))
}

pub(super) fn polynomial_surface(
    entity: &Entity,
    fields: &mut Fields,
    map: &Affine3<f64>,
) -> Result<NurbsSurface> {
    fields.skip(2);
    let [in_u, in_v] = [fields.count()?, fields.count()?];
    let [width, height] = [in_u, in_v].map(|count| count.saturating_mul(3).saturating_add(1));
    entity.file.reading.spend(3, width.saturating_mul(height))?;
    let (us, vs) =
        (fields.repeat(in_u + 1, Fields::number)?, fields.repeat(in_v + 1, Fields::number)?);
    // Each row of patches is followed by one that means nothing.
    let row = |fields: &mut Fields| {
        let patches = fields.repeat(in_v, |fields| coefficients::<16>(fields));
        fields.skip(3 * 16);
        patches
    };
    let rows = fields.repeat(in_u, row)?;
    let mut points = vec![Point3::origin(); width * height];
    for (i, j) in (0..in_u).flat_map(|i| (0..in_v).map(move |j| (i, j))) {
        let (powers, _) = rows[i][j].as_chunks::<4>();
        let along_u = [0, 1, 2, 3].map(|power| bezier(powers[power], us[i + 1] - us[i]));
        for a in 0..4 {
            for (b, control) in
                bezier(along_u.map(|row| row[a]), vs[j + 1] - vs[j]).into_iter().enumerate()
            {
                points[3 * i + a + (3 * j + b) * width] = map * Point3::from(control);
            }
        }
    }
    Ok(NurbsSurface::new(bezier_knots(&us)?, bezier_knots(&vs)?, points)?)
}

/// The file has all those of x, then those of y, and then those of z.
fn coefficients<const N: usize>(fields: &mut Fields) -> Result<[Vector3<f64>; N]> {
    let [x, y, z] = [fields.numbers::<N>()?, fields.numbers()?, fields.numbers()?];
    Ok(std::array::from_fn(|k| Vector3::new(x[k], y[k], z[k])))
}

/// The control points of a + b s + c s² + d s³, for s from 0 to `length`.
fn bezier([a, b, c, d]: [Vector3<f64>; 4], length: f64) -> [Vector3<f64>; 4] {
    let [b, c, d] = [b * length, c * length.powi(2), d * length.powi(3)];
    [a, a + b / 3.0, a + (2.0 * b + c) / 3.0, a + b + c + d]
}

fn bezier_knots(breaks: &[f64]) -> Result<KnotVector> {
    let inner = breaks.iter().flat_map(|&knot| [knot; 3]);
    let knots = breaks.first().copied().into_iter().chain(inner).chain(breaks.last().copied());
    Ok(KnotVector::new(3, knots.collect())?)
}
