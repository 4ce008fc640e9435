//! The chordal error of a pcurve.
//!
//! Between a pcurve and its chord is a region that the mesh has too much or too little of. The
//! distance from the chord is convex, so on each Bézier piece it is at most the same blend of the
//! control points' distances. Bounds on the surface's speed turn it into a length.

use std::ops::{Add, Mul};

use batten_curves::NurbsCurve;
use batten_surfaces::Face;
use nalgebra::{Point2, Vector3};
use smallvec::SmallVec;

use super::criteria::Criteria;
use super::decomposition::{Homogeneous, project};
use super::window::Window;
use crate::Uv;

/// The share of the distance that goes to chords. A plane has no other error.
const SHARE_ON_PLANE: f64 = 0.98;
const SHARE_ON_CURVED: f64 = 0.25;

/// The share of the distance that a face sets aside for the chords of its pcurves.
pub(super) fn share(face: &Face) -> f64 {
    if face.loops().iter().flat_map(|ring| ring.curves()).all(is_line) {
        0.0
    } else if face.surface().plane_axes().is_some() {
        SHARE_ON_PLANE
    } else {
        SHARE_ON_CURVED
    }
}

pub(super) fn is_line(curve: &NurbsCurve<2>) -> bool {
    curve.points().len() == 2
}

/// Control points (x, y) with their weights.
type Hull = SmallVec<[(Point2<f64>, f64); 12]>;

/// About how many chords a pcurve in Bézier form needs between two parameters, for their error to
/// meet `criteria`. If it is at most 1, one chord is proven to.
pub(super) fn chords_needed(
    window: &Window,
    pcurve: &NurbsCurve<2>,
    range: [f64; 2],
    criteria: Criteria,
) -> f64 {
    let (from, to) = (range[0].min(range[1]), range[0].max(range[1]));
    if is_line(pcurve) || from >= to {
        return 0.0;
    }
    // The bound is exact for a conic. Halving makes it close for a curve with an inflection.
    let (mut hull, middle) =
        (Hull::new(), if pcurve.degree() > 2 { from.midpoint(to) } else { to });
    add_pieces(&mut hull, pcurve, from, middle);
    add_pieces(&mut hull, pcurve, middle, to);
    let Some((&(start, _), &(end, _))) = hull.first().zip(hull.last()) else { return 0.0 };

    let axes = window.patches.plane_axes.unwrap_or_else(|| {
        let corner = |pick: fn(&Point2<f64>, &Point2<f64>) -> Point2<f64>| {
            hull.iter().fold(start, |a, b| pick(&a, &b.0)).into()
        };
        // a + b is at most √2 √(a² + b²).
        let [u, v] = window
            .speeds(corner(Point2::inf), corner(Point2::sup))
            .map(|speed| speed * std::f64::consts::SQRT_2);
        [Vector3::x() * u, Vector3::y() * v]
    });
    let offset = |p: Point2<f64>| axes[0] * (p.x - start.x) + axes[1] * (p.y - start.y);
    let chord = offset(end);
    let scale = chord.norm_squared().max(f64::MIN_POSITIVE).recip();
    let stray = |p: Vector3<f64>| (p - chord * (p.dot(&chord) * scale).clamp(0.0, 1.0)).norm();
    let pieces = hull.chunks_exact(pcurve.degree() + 1);
    let width = pieces.map(|piece| greatest_blend(piece, |p| stray(offset(p)))).fold(0.0, f64::max);

    let by_distance = (width / criteria.distance).sqrt();
    by_distance.max(width / criteria.sag_for_angle(chord.norm(), window))
}

/// Adds the control points of the Bézier pieces between two parameters.
fn add_pieces(hull: &mut Hull, pcurve: &NurbsCurve<2>, from: f64, to: f64) {
    let (knots, degree) = (pcurve.knots().knots(), pcurve.degree());
    let spans = pcurve.knots().span(from)..pcurve.points().len();
    for span in spans.take_while(|&span| knots[span] < to && from < to) {
        let (low, high, origin) = (knots[span], knots[span + 1], pcurve.points()[span]);
        if low < high {
            let control = |i: usize| (pcurve.points()[i] - origin).push(1.0) * pcurve.weight(i);
            let mut net: SmallVec<[Vector3<f64>; 8]> =
                (span - degree..span + 1).map(control).collect();
            let range = [from, to].map(|t| ((t - low) / (high - low)).clamp(0.0, 1.0));
            restrict(&mut net, 1, degree + 1, range);
            hull.extend(net.iter().map(|h| (origin + h.xy() / h.z, h.z)));
        }
    }
}

/// A bound on the rational Bernstein blend of a value, never negative, at each control point.
///
/// With the end weights made 1, the numerator lies below some parabola and the denominator above one.
fn greatest_blend(piece: &[(Point2<f64>, f64)], value: impl Fn(Point2<f64>) -> f64) -> f64 {
    let degree = piece.len() - 1;
    let ((first, mut unit), (last, end_weight)) = (piece[0], piece[degree]);
    let ratio = match degree {
        _ if end_weight == unit => 1.0,
        2 => (end_weight / unit).sqrt(),
        _ => (end_weight / unit).powf((degree as f64).recip()),
    };
    let (first, last) = (value(first), value(last));
    // The multiples of t (1 − t) that are added to the one and taken from the other.
    let (mut rise, mut dip, mut greatest) = (0.0f64, 0.0f64, first.max(last));
    for (i, &(point, weight)) in piece.iter().enumerate().take(degree).skip(1) {
        unit *= ratio;
        let (own, weight) = (value(point), weight / unit);
        let over_parabola = (degree * (degree - 1)) as f64 / (i * (degree - i)) as f64;
        let line = first + (last - first) * i as f64 / degree as f64;
        rise = rise.max((own * weight - line) * over_parabola);
        dip = dip.max((1.0 - weight) * over_parabola);
        greatest = greatest.max(own);
    }
    let peak = match (last - first).abs() {
        slope if slope < rise => first.midpoint(last) + (rise + slope * slope / rise) / 4.0,
        _ => first.max(last),
    };
    if dip < 4.0 { greatest.min(peak / (1.0 - dip / 4.0)) } else { greatest }
}

impl Window<'_> {
    /// Bounds on |Su| and |Sv| over a rectangle.
    fn speeds(&self, low: Uv, high: Uv) -> [f64; 2] {
        let (patches, [columns, rows]) = (self.patches, self.spans_over(low, high));
        let mut speeds = [0.0f64; 2];
        for span in rows.flat_map(|j| columns.clone().map(move |i| [i, j])) {
            let (net, orders) = (patches.net(span), patches.orders);
            let rates = [0, 1].map(|k| patches.inverse_widths[k][span[k]]);
            let ranges = [0, 1].map(|k| {
                [low[k], high[k]]
                    .map(|at| ((at - patches.knots[k][span[k]]) * rates[k]).clamp(0.0, 1.0))
            });
            let points = restricted(Net::from_slice(net), orders, ranges);
            let centre = project(&points[0]);
            let radius = points.iter().map(|h| (project(h) - centre).norm()).fold(0.0, f64::max);
            let least_weight = points.iter().map(|h| h.w).fold(f64::INFINITY, f64::min);
            for (k, stride) in [1, orders[0]].into_iter().enumerate() {
                let mut fewer = orders;
                fewer[k] -= 1;
                let starts =
                    (0..fewer[1]).flat_map(|j| (0..fewer[0]).map(move |i| j * orders[0] + i));
                let legs = restricted(
                    starts.map(|at| net[at + stride] - net[at]).collect(),
                    fewer,
                    ranges,
                );
                // The quotient rule, about a point of the patch.
                let longest =
                    legs.iter().map(|h| (h.xyz() - centre * h.w).norm() + radius * h.w.abs());
                let speed = longest.fold(0.0, f64::max) * fewer[k] as f64 * rates[k] / least_weight;
                speeds[k] = speeds[k].max(speed);
            }
        }
        speeds
    }
}

type Net = SmallVec<[Homogeneous; 16]>;

/// The net of the part of a Bézier patch over two ranges of [0, 1].
fn restricted(mut net: Net, orders: [usize; 2], ranges: [[f64; 2]; 2]) -> Net {
    let strides = [1, orders[0]];
    for k in 0..2 {
        for row in 0..orders[1 - k] {
            restrict(&mut net[row * strides[1 - k]..], strides[k], orders[k], ranges[k]);
        }
    }
    net
}

/// Cuts a Bézier curve, whose control points are `stride` apart, down to a range of [0, 1], by de
/// Casteljau's algorithm.
#[inline]
fn restrict<T>(net: &mut [T], stride: usize, order: usize, [from, to]: [f64; 2])
where
    T: Copy + Add<Output = T> + Mul<f64, Output = T>,
{
    let start = if to > 0.0 { from / to } else { 0.0 };
    for level in 1..order {
        for i in (level..order).rev() {
            net[i * stride] = net[(i - 1) * stride] * (1.0 - to) + net[i * stride] * to;
        }
    }
    for level in 1..order {
        for i in 0..order - level {
            net[i * stride] = net[i * stride] * (1.0 - start) + net[(i + 1) * stride] * start;
        }
    }
}

#[cfg(test)]
mod tests {
    use batten_curves::Bezier;
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]
        #[test]
        fn no_blend_passes_the_bound(net in prop::collection::vec((0.0..1.0f64, 0.2..3.0f64), 2..7)) {
            let piece: Vec<_> = net.iter().map(|&(value, weight)| (Point2::new(value, 0.0), weight)).collect();
            let (points, weights): (Vec<_>, Vec<_>) = piece.iter().copied().unzip();
            let (curve, bound) = (Bezier::rational(&points, &weights).unwrap(), greatest_blend(&piece, |p| p.x));
            prop_assert!((0..=100).all(|k| curve.point(f64::from(k) / 100.0).x <= bound + 1e-12));
        }
    }
}
