//! Cutting all sections of a loft wherever one of them has a corner.

use std::f64::consts::TAU;

use batten_curves::{Bounds, KnotVector, NurbsCurve};
use nalgebra::Point3;

use super::align::Rib;
use crate::SurfaceError;
use crate::modelling::profile::{polygon, resolution, smooth_pieces};
use crate::ruled::proportional_weights;

/// Corners of two sections within this share of the way round are joined, not cut apart.
const SAME_CORNER: f64 = 0.005;
/// Knots that agree to this share of the domain come from the same construction.
const SAME_KNOT: f64 = 1e-10;

/// For each face of the loft, the smooth piece that it takes from each rib.
pub(super) fn cut(ribs: &[Rib]) -> Result<Vec<Vec<NurbsCurve<3>>>, SurfaceError> {
    let pieces = ribs.iter().map(|rib| smooth_pieces(&rib.curve, &[], |_| false));
    let pieces = pieces.collect::<Result<Vec<_>, _>>()?;
    if pieces.iter().any(Vec::is_empty) {
        return Err(SurfaceError::Unresolved);
    }
    // Sections drawn alike, such as polylines of as many points, correspond by their parameters.
    let by_parameter = ribs.iter().all(|rib| same_knots(&rib.curve, &ribs[0].curve));
    let mut joints: Vec<_> = pieces.iter().map(|pieces| shares(pieces, by_parameter)).collect();
    let common = unite(&mut joints);

    let mut strips = vec![Vec::new(); common.len() - 1];
    for (pieces, joints) in pieces.iter().zip(&joints) {
        for (piece, range) in pieces.iter().zip(joints.windows(2)) {
            let [first, last] = [0, 1].map(|k| common.partition_point(|&share| share < range[k]));
            let inner =
                common[first + 1..last].iter().map(|at| (at - range[0]) / (range[1] - range[0]));
            let (from, to) = piece.domain();
            let cuts = if by_parameter || last == first + 1 {
                inner.map(|share| from + (to - from) * share).collect()
            } else {
                let length = piece.length();
                piece
                    .parameters_at_lengths(&inner.map(|share| share * length).collect::<Vec<_>>())?
            };
            let stops =
                [vec![from], cuts.into_iter().map(|t| on_knot(piece, t)).collect(), vec![to]]
                    .concat();
            for (strip, pair) in strips[first..].iter_mut().zip(stops.windows(2)) {
                strip.push(piece.segment(pair[0], pair[1])?);
            }
        }
    }
    for strip in &mut strips {
        let first = &strip[0];
        if !strip
            .iter()
            .all(|piece| same_knots(piece, first) && proportional_weights(piece, first, false))
        {
            strip
                .iter_mut()
                .for_each(|piece| *piece = standard_arc(piece).unwrap_or(piece.clone()));
        }
        unite_knots(strip)?;
    }
    Ok(strips)
}

/// Puts the pieces on [0, 1], and makes one of the knots that differ by rounding. Scaled or moved
/// copies of a section would otherwise each add a sliver of a span beside every knot.
fn unite_knots(pieces: &mut [NurbsCurve<3>]) -> Result<(), SurfaceError> {
    let mut known = Vec::new();
    for piece in pieces {
        *piece = piece.with_domain(0.0, 1.0)?;
        let breaks = piece.knots().breaks();
        if breaks.windows(2).any(|pair| pair[1].0 - pair[0].0 <= 2.0 * SAME_KNOT) {
            continue;
        }
        let knots = piece.knots().knots().iter().map(|&t| adopt(&mut known, t, SAME_KNOT));
        let (knots, points) =
            (KnotVector::new(piece.degree(), knots.collect())?, piece.points().to_vec());
        *piece = match piece.weights() {
            Some(weights) => NurbsCurve::rational(knots, points, weights.to_vec()),
            None => NurbsCurve::new(knots, points),
        }?;
    }
    Ok(())
}

/// The nearest of the rising `known` values if it is within `reach`; otherwise `value` joins them.
fn adopt(known: &mut Vec<f64>, value: f64, reach: f64) -> f64 {
    let place = known.partition_point(|&other| other < value);
    let neighbours = known[place.saturating_sub(1)..].iter().take(2).copied();
    let nearest = neighbours.min_by(|a, b| (a - value).abs().total_cmp(&(b - value).abs()));
    nearest.filter(|nearest| (nearest - value).abs() <= reach).unwrap_or_else(|| {
        known.insert(place, value);
        value
    })
}

fn same_knots(a: &NurbsCurve<3>, b: &NurbsCurve<3>) -> bool {
    let shares = |curve: &NurbsCurve<3>| {
        let (from, to) = curve.domain();
        curve.knots().knots().iter().map(|t| (t - from) / (to - from)).collect::<Vec<_>>()
    };
    let (a, b) = (shares(a), shares(b));
    a.len() == b.len() && a.iter().zip(b).all(|(a, b)| (a - b).abs() <= SAME_KNOT)
}

/// `t`, or the knot that it misses by rounding.
fn on_knot(curve: &NurbsCurve<3>, t: f64) -> f64 {
    let ((from, to), span) = (curve.domain(), curve.knots().span(t));
    let mut ends = curve.knots().knots()[span..span + 2].iter().copied();
    ends.find(|knot| (knot - t).abs() <= SAME_KNOT * (to - from)).unwrap_or(t)
}

/// Where the pieces meet, as shares of the whole from 0 to 1.
fn shares(pieces: &[NurbsCurve<3>], by_parameter: bool) -> Vec<f64> {
    let mut sums = vec![0.0];
    for piece in pieces {
        let size = if by_parameter { piece.domain().1 - piece.domain().0 } else { piece.length() };
        sums.push(sums[sums.len() - 1] + size);
    }
    sums.iter().map(|sum| sum / sums[pieces.len()]).collect()
}

/// Moves the joints that correspond to the same share, and returns all distinct shares, rising.
fn unite(joints: &mut [Vec<f64>]) -> Vec<f64> {
    let mut cornered: Vec<&mut Vec<f64>> = joints.iter_mut().filter(|own| own.len() > 2).collect();
    if let Some(count) = cornered.first().map(|own| own.len())
        && cornered.iter().all(|own| own.len() == count)
    {
        let mean =
            |k: usize| cornered.iter().map(|own| own[k]).sum::<f64>() / cornered.len() as f64;
        let common: Vec<f64> = (0..count).map(mean).collect();
        cornered.iter_mut().for_each(|own| own.clone_from(&common));
        return common;
    }
    let mut common = vec![0.0, 1.0];
    for own in cornered {
        for k in 1..own.len() - 1 {
            let reach = SAME_CORNER.min((own[k] - own[k - 1]).min(own[k + 1] - own[k]) / 4.0);
            own[k] = adopt(&mut common, own[k], reach);
        }
    }
    common
}

/// If `curve` is a circular arc, the same arc in equal spans. Arcs cut from circles at unlike
/// places then keep pace with each other, and their loft is a true cone.
pub(super) fn standard_arc(curve: &NurbsCurve<3>) -> Option<NurbsCurve<3>> {
    curve.weights()?;
    let ((from, to), start) = (curve.domain(), curve.start());
    let [b, c] = [1.0, 2.0].map(|third| curve.point(from + (to - from) * third / 3.0) - start);
    let normal = b.cross(&c);
    let x = normal.cross(&(c * b.norm_squared() - b * c.norm_squared()))
        / (2.0 * normal.norm_squared());
    let (centre, normal) = (start - x, normal.normalize());
    let (y, tolerance) = (normal.cross(&x), Bounds::of(curve.points()).accuracy());
    let on_circle = |point: &Point3<f64>| {
        let spoke = point - centre;
        (spoke.norm() - x.norm()).abs() <= tolerance && spoke.dot(&normal).abs() <= tolerance
    };
    if !polygon(curve).iter().all(on_circle) {
        return None;
    }
    let (last, closed) = (curve.end() - centre, (curve.end() - start).norm() <= resolution(curve));
    let angle = if closed { TAU } else { last.dot(&y).atan2(last.dot(&x)).rem_euclid(TAU) };
    NurbsCurve::elliptical_arc(centre, x, y, 0.0, angle).ok()
}
