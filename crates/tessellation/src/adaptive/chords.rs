//! The chordal error of a pcurve.
//!
//! Between a pcurve and its chord is a region that the mesh has too much or too little of. It
//! lies in the hull of the curve's control points. Bounds on the surface's speed turn the hull's
//! distance from the chord into a length.

use batten_curves::NurbsCurve;
use batten_surfaces::Face;
use nalgebra::{Point2, Vector3};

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

fn is_line(curve: &NurbsCurve<2>) -> bool {
    curve.points().len() == 2
}

/// About how many chords the pcurve needs between two parameters, for their error to meet
/// `criteria`. If it is at most 1, one chord is proven to.
pub(super) fn chords_needed(
    window: &Window,
    pcurve: &NurbsCurve<2>,
    range: [f64; 2],
    criteria: Criteria,
) -> f64 {
    let (from, to) = (range[0].min(range[1]), range[0].max(range[1]));
    let Some(part) = pcurve.segment(from, to).ok().filter(|_| !is_line(pcurve)) else { return 0.0 };
    // More knots draw the hull in, by the square of their number.
    let knots = [1, 2, 3, 4, 5].map(|k| from + (to - from) * f64::from(k) / 6.0);
    let part = part.refined(&knots).unwrap_or(part);
    let hull = part.points();

    let axes = window.patches.surface.plane_axes().unwrap_or_else(|| {
        let corner = |pick: fn(&Point2<f64>, &Point2<f64>) -> Point2<f64>| {
            hull.iter().fold(hull[0], |a, b| pick(&a, b)).into()
        };
        // a + b is at most √2 √(a² + b²).
        let [u, v] = window
            .speeds(corner(Point2::inf), corner(Point2::sup))
            .map(|speed| speed * std::f64::consts::SQRT_2);
        [Vector3::x() * u, Vector3::y() * v]
    });
    let offset = |p: &Point2<f64>| axes[0] * (p.x - hull[0].x) + axes[1] * (p.y - hull[0].y);
    let chord = offset(&hull[hull.len() - 1]);
    let scale = chord.norm_squared().max(f64::MIN_POSITIVE).recip();
    let stray = |p: Vector3<f64>| (p - chord * (p.dot(&chord) * scale).clamp(0.0, 1.0)).norm();
    let width = hull.iter().map(offset).map(stray).fold(0.0, f64::max);

    let by_distance = (width / criteria.distance).sqrt();
    by_distance.max(width / criteria.sag_for_angle(chord.norm(), window))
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
            let points = restricted(net.to_vec(), orders, ranges);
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

/// The net of the part of a Bézier patch over two ranges of [0, 1], by de Casteljau's algorithm.
fn restricted(
    mut net: Vec<Homogeneous>,
    orders: [usize; 2],
    ranges: [[f64; 2]; 2],
) -> Vec<Homogeneous> {
    let strides = [1, orders[0]];
    for (k, [from, to]) in ranges.into_iter().enumerate() {
        let start = if to > 0.0 { from / to } else { 0.0 };
        for row in 0..orders[1 - k] {
            let at = |i: usize| row * strides[1 - k] + i * strides[k];
            for i in (1..orders[k]).flat_map(|level| (level..orders[k]).rev()) {
                net[at(i)] = net[at(i - 1)].lerp(&net[at(i)], to);
            }
            for i in (1..orders[k]).flat_map(|level| 0..orders[k] - level) {
                net[at(i)] = net[at(i)].lerp(&net[at(i + 1)], start);
            }
        }
    }
    net
}
