//! A sharper bound for two triangles that fill a rectangle of a ruled surface.
//!
//! There the surface is a blend of two curves, its directrices, so it is no farther from the
//! bilinear patch of the corners than they are from their chords. The general bound would charge a
//! cone for its taper.

use nalgebra::Vector3;

use super::bulge::Bulge;
use super::criteria::NEEDLE;
use super::remainder::Remainder;
use super::window::{Sample, Window};

/// A bound on the distance, both ways, between the surface and a triangle with its neighbour across
/// the edge from `quad[0]` to `quad[2]`. `None` unless the two fill a ruled rectangle.
pub(super) fn rectangle_bound(window: &Window, mut quad: [&Sample; 4], limit: f64) -> Option<f64> {
    let k = window.patches.ruling?;
    if quad[0].uv[k] != quad[1].uv[k] {
        quad.rotate_left(1);
    }
    let [a, b, c, d] = quad;
    let is_rectangle = [(a, b, k), (c, d, k), (b, c, 1 - k), (d, a, 1 - k)]
        .iter()
        .all(|&(p, q, k)| p.uv[k] == q.uv[k]);
    let (low, high) = ([0, 1].map(|k| a.uv[k].min(c.uv[k])), [0, 1].map(|k| a.uv[k].max(c.uv[k])));
    if !is_rectangle || window.spans_over(low, high)[k].len() > 1 {
        return None;
    }

    // Seen along the normal, a convex quad's bilinear patch and its triangles cover the same region.
    let area = (c.point - a.point).cross(&(d.point - b.point));
    let turn = |k: usize| {
        (quad[(k + 1) % 4].point - quad[k].point).cross(&(quad[(k + 3) % 4].point - quad[k].point))
    };
    if (0..4).any(|k| turn(k).dot(&area) < -NEEDLE * area.norm_squared()) {
        return None;
    }
    let twist = (a.point - b.point + c.point - d.point).dot(&area.try_normalize(0.0)?).abs() / 4.0;

    // The directrices have the same weights, and must slide along their chords alike.
    let directrices =
        [(a, b), (d, c)].map(|(from, to)| (from, to, Bulge::new(window, from, to, None)));
    let chords =
        directrices.map(|(from, to, bulge)| (to.point - from.point, bulge.control() - from.point));
    let squares: f64 = chords.iter().map(|(chord, _)| chord.norm_squared()).sum();
    let along = (chords.iter().map(|(chord, control)| chord.dot(control)).sum::<f64>() / squares)
        .clamp(0.0, 1.0);
    let mut worst = 0.0f64;
    for ((from, to, bulge), (chord, control)) in directrices.into_iter().zip(chords) {
        let residual: Vector3<f64> = control - chord * along;
        let sag = residual.norm() * bulge.standard_weight / (1.0 + bulge.standard_weight);
        if bulge.weight <= 0.0 || sag.is_nan() || sag > limit {
            return None;
        }
        let (line, end) = ([from, to, to], to.homogeneous());
        let remainder =
            Remainder::new(window, line, bulge.weight.min(from.weight).min(to.weight), sag);
        worst = worst.max(
            sag + remainder.measured_bound(window, line, [&bulge.middle, &end, &bulge.middle]),
        );
    }
    Some(worst + twist)
}
