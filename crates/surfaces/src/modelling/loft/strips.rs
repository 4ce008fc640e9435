//! The sections of one face of a loft, as curves on common knots that meet the rails together.
//!
//! From rail to rail the sections advance at unlike speeds. If those jumped at a rail, by unlike
//! factors, the skin would have a crease there although every section is smooth. So the pieces are
//! joined as they are only if the factors agree, or if all the tangents there are parallel.
//! Otherwise each section is reparametrised with a continuous speed, and fitted.

use std::f64::consts::{FRAC_PI_2, TAU};

use batten_curves::{Bounds, KnotVector, NurbsCurve};
use batten_mesh::Progress;
use nalgebra::{Point3, Vector3};

use super::contour::{Contour, SAME_POSITION};
use super::joints::is_straight;
use super::rails::Rail;
use crate::SurfaceError;
use crate::fit::{Stations, fit_curves, monotone_map, preimage};
use crate::modelling::profile::{polygon, resolution};
use crate::ruled::common_denominator;

/// Knots that agree to this share of the domain come from the same construction.
pub(super) const SAME_KNOT: f64 = 1e-9;
/// Directions, and ratios of speeds, that agree to this leave no crease.
const NO_CREASE: f64 = 1e-7;
/// Parts of each span at whose ends a piece's own parameter is compared with the positions.
const PROBES: usize = 3;

/// The part of a loft between two edges, or all the way round.
pub(super) struct Strip<'a> {
    pub contours: &'a [Contour],
    pub rails: &'a [Rail],
}

impl Strip<'_> {
    /// Whether it goes round and meets itself smoothly.
    fn is_periodic(&self) -> bool {
        !self.rails[0].is_edge
    }

    /// The value of u at each rail.
    fn parameters(&self) -> Vec<f64> {
        let (from, to) = (self.rails[0].mean(), self.rails[self.rails.len() - 1].mean());
        self.rails.iter().map(|rail| (rail.mean() - from) / (to - from)).collect()
    }

    /// The sections as they are drawn, unless that would match other points or leave a crease.
    pub fn exact(&self) -> Result<Option<Vec<NurbsCurve<3>>>, SurfaceError> {
        let mut pieces = vec![Vec::new(); self.contours.len()];
        for (rails, range) in self.rails.windows(2).zip(self.parameters().windows(2)) {
            let Some(found) = self.pieces(&rails[0], &rails[1])? else { return Ok(None) };
            for (pieces, piece) in pieces.iter_mut().zip(found) {
                pieces.push(piece.with_domain(range[0], range[1])?);
            }
        }
        let joined = pieces
            .iter()
            .zip(self.contours)
            .map(|(own, c)| NurbsCurve::join(own, 2.0 * resolution(&c.curve)));
        let curves = joined.collect::<Result<Vec<_>, _>>()?;
        Ok((!leave_crease(&curves, self.is_periodic())).then_some(curves))
    }

    /// The pieces between two rails, with the same knots and weights, if they keep in step.
    fn pieces(&self, from: &Rail, to: &Rail) -> Result<Option<Vec<NurbsCurve<3>>>, SurfaceError> {
        let (mut sections, mut pieces, mut free_form) = (Vec::new(), Vec::new(), None);
        for (k, contour) in self.contours.iter().enumerate() {
            if to.at[k] - from.at[k] > SAME_POSITION {
                let piece = contour.piece(from.at[k], to.at[k])?;
                let plain = redrawn(&piece);
                free_form = free_form.or(plain.is_none().then_some(pieces.len()));
                sections.push(k);
                pieces.push(plain.unwrap_or(piece));
            }
        }
        // Lines and arcs have one symmetric parametrisation each, which serves among themselves.
        if let Some(leader) = free_form {
            let (contour, start) = (&self.contours[sections[leader]], from.at[sections[leader]]);
            let (width, (first, last)) = (to.at[sections[leader]] - start, pieces[leader].domain());
            let probes = pieces[leader].knots().steps(PROBES);
            for &t in &probes[1..probes.len() - 1] {
                let share = (contour.position(t) - start).rem_euclid(1.0) / width;
                let in_step = |(&k, piece): (&usize, &NurbsCurve<3>)| {
                    let (contour, (a, b)) = (&self.contours[k], piece.domain());
                    let wanted = contour.point(from.at[k] + (to.at[k] - from.at[k]) * share);
                    let own = piece.point(a + (b - a) * (t - first) / (last - first));
                    (own - wanted).norm() <= resolution(&contour.curve)
                };
                if !sections.iter().zip(&pieces).all(in_step) {
                    return Ok(None);
                }
            }
        }
        if pieces.is_empty() {
            return Err(SurfaceError::Unresolved);
        }
        unite_knots(&mut pieces)?;
        let pieces = common_denominator(&pieces)?;
        let all =
            self.contours.iter().enumerate().map(|(k, contour)| match sections.binary_search(&k) {
                Ok(place) => Ok(pieces[place].clone()),
                Err(_) => pieces[0].mapped(|_| contour.point(from.at[k])),
            });
        Ok(Some(all.collect::<Result<_, _>>()?))
    }

    /// The sections, fitted to their accuracy; then the curves of any `more` points that follow
    /// from one point of each section.
    pub fn fitted(
        &self,
        progress: &Progress,
        more: impl Fn(&[Point3<f64>]) -> Vec<Point3<f64>> + Sync,
    ) -> Result<Vec<NurbsCurve<3>>, SurfaceError> {
        let parameters = self.parameters();
        let mut joints: Vec<_> = parameters.iter().map(|&u| (u, 1)).collect();
        let mut maps = Vec::new();
        for (k, contour) in self.contours.iter().enumerate() {
            let positions: Vec<f64> = self.rails.iter().map(|rail| rail.at[k]).collect();
            let map = monotone_map(&parameters, &positions, self.is_periodic())?;
            let own = contour.joints_between(positions[0], positions[positions.len() - 1]);
            joints.extend(own.map(|(at, joint)| (preimage(&map, at), joint.order_by_length())));
            maps.push(map);
        }
        let bounds = Bounds::of(self.contours.iter().flat_map(|contour| contour.curve.points()));
        fit_curves(Stations::jointed(joints), bounds.accuracy(), |u| {
            progress.check()?;
            let sections = self.contours.iter().zip(&maps);
            let mut points: Vec<_> = sections.map(|(c, map)| c.point(map.point(u).x)).collect();
            points.extend(more(&points));
            Ok((1.0, points))
        })
    }
}

/// Whether a skin through curves with the same knots and weights has a crease at one of the knots.
fn leave_crease(curves: &[NurbsCurve<3>], periodic: bool) -> bool {
    let (degree, knots, last) =
        (curves[0].degree(), curves[0].knots().knots(), curves[0].points().len() - 1);
    let inner = (1..last).filter(|&i| knots[i + 1] == knots[i + degree]).map(|i| [i, i]);
    let noise = Bounds::of(curves.iter().flat_map(NurbsCurve::points)).rounding();
    inner.chain(periodic.then_some([last, 0])).any(|[i, j]| {
        let legs: Vec<[Vector3<f64>; 2]> = (curves.iter().map(NurbsCurve::points))
            .map(|points| [points[i] - points[i - 1], points[j + 1] - points[j]])
            .filter(|legs| legs.iter().all(|leg| leg.norm() > noise))
            .collect();
        let shortest = legs.iter().flatten().map(Vector3::norm).fold(f64::INFINITY, f64::min);
        let slack = NO_CREASE + noise / shortest;
        let ratio = |[before, after]: &[Vector3<f64>; 2]| after.norm() / before.norm();
        let in_proportion =
            legs.iter().all(|own| (ratio(own) / ratio(&legs[0]) - 1.0).abs() <= slack);
        let parallel =
            |own: &[Vector3<f64>; 2]| (own[0].normalize() - legs[0][0].normalize()).norm() <= slack;
        !in_proportion && !legs.iter().all(parallel)
    })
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

pub(super) fn same_knots(a: &NurbsCurve<3>, b: &NurbsCurve<3>) -> bool {
    let shares = |curve: &NurbsCurve<3>| {
        let (from, to) = curve.domain();
        curve.knots().knots().iter().map(|t| (t - from) / (to - from)).collect::<Vec<_>>()
    };
    let (a, b) = (shares(a), shares(b));
    a.len() == b.len() && a.iter().zip(b).all(|(a, b)| (a - b).abs() <= SAME_KNOT)
}

/// If `curve` is a line or a circular arc, the same in equal spans. Arcs cut from circles at unlike
/// places then keep in step, and their loft is a true cone.
pub(super) fn redrawn(curve: &NurbsCurve<3>) -> Option<NurbsCurve<3>> {
    if is_straight(curve) {
        return NurbsCurve::line(curve.start(), curve.end()).ok();
    }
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
    // An arc has a span for each right angle or part of one, and rounding must not add one.
    let right = FRAC_PI_2 * (angle / FRAC_PI_2).round();
    let angle = if (angle - right).abs() * x.norm() <= tolerance { right } else { angle };
    NurbsCurve::elliptical_arc(centre, x, y, 0.0, angle).ok()
}
