//! The ruled surface between two curves.

use batten_curves::{Bounds, KnotVector, NurbsCurve, compatible};
use nalgebra::{Point3, Vector4};

use crate::evaluate::binomial;
use crate::fit::{Stations, fit_curves};
use crate::{Direction, NurbsSurface, SurfaceError};

/// The surface (1 − u) a(v) + u b(v) on the unit square, exactly.
///
/// The curves may differ in degree, knots, domain and weights. Unlike weights are brought to a
/// common denominator, which adds the two degrees.
pub fn ruled(a: &NurbsCurve<3>, b: &NurbsCurve<3>) -> Result<NurbsSurface, SurfaceError> {
    let sides = common_denominator(&[a.clone(), b.clone()])?;
    NurbsSurface::from_rows(Direction::V, &sides, KnotVector::clamped(1, 2)?)
}

/// The curves on [0, 1] with the same knots and the same weights, point for point unchanged.
///
/// Two denominators are multiplied. More would raise the degree without bound, so the curves are
/// then fitted to their [`Bounds::accuracy`].
pub(crate) fn common_denominator(
    curves: &[NurbsCurve<3>],
) -> Result<Vec<NurbsCurve<3>>, SurfaceError> {
    let curves = compatible(curves)?;
    let like_first = |curve: &NurbsCurve<3>| proportional_weights(curve, &curves[0], false);
    let curves = match curves.iter().find(|curve| !like_first(curve)) {
        None => curves,
        Some(other)
            if curves.iter().all(|c| like_first(c) || proportional_weights(c, other, false)) =>
        {
            let multiplied =
                |c| times_denominator(c, if like_first(c) { other } else { &curves[0] });
            curves.iter().map(multiplied).collect::<Result<_, _>>()?
        }
        Some(_) => {
            let tolerance = Bounds::of(curves.iter().flat_map(NurbsCurve::points)).accuracy();
            let points = |t| Ok((1.0, curves.iter().map(|curve| curve.point(t)).collect()));
            fit_curves(Stations::like(curves[0].knots(), 0), tolerance, points)?
        }
    };
    let reweighted = |curve: &NurbsCurve<3>| {
        let mut points = curve.points().iter();
        curves[0].mapped(|same| *points.next().unwrap_or(same))
    };
    Ok(curves.iter().map(reweighted).collect::<Result<_, _>>()?)
}

/// Weights or knots that agree to this share differ only by rounding.
pub(crate) const SAME_RATIO: f64 = 1e-13;

/// Whether two curves with as many points have the same denominator but for a factor, reading
/// `b` backwards if asked.
pub(crate) fn proportional_weights(a: &NurbsCurve<3>, b: &NurbsCurve<3>, backwards: bool) -> bool {
    let last = a.points().len() - 1;
    let ratio = |i: usize| a.weight(i) / b.weight(if backwards { last - i } else { i });
    (1..=last).all(|i| (ratio(i) / ratio(0) - 1.0).abs() <= SAME_RATIO)
}

/// `curve` with numerator and denominator multiplied by the denominator of `other`, which has
/// the same knots: a product of Bernstein polynomials on each span.
fn times_denominator(
    curve: &NurbsCurve<3>,
    other: &NurbsCurve<3>,
) -> Result<NurbsCurve<3>, SurfaceError> {
    let (curve, other) = (curve.bezier_form()?, other.bezier_form()?);
    let (p, origin) = (curve.degree(), curve.points()[0]);
    let breaks = curve.knots().breaks();
    let mut knots = vec![breaks[0].0; 2 * p + 1];
    let mut net: Vec<Vector4<f64>> = Vec::new();
    for pair in breaks.windows(2) {
        let first = curve.knots().span(pair[0].0) - p;
        for k in usize::from(!net.is_empty())..=2 * p {
            let terms = (k.saturating_sub(p)..=k.min(p)).map(|i| {
                let share = binomial(p, i) * binomial(p, k - i) / binomial(2 * p, k);
                let weight = share * curve.weight(first + i) * other.weight(first + k - i);
                (curve.points()[first + i] - origin).push(1.0) * weight
            });
            net.push(terms.sum());
        }
        knots.extend(std::iter::repeat_n(pair[1].0, 2 * p));
    }
    knots.push(breaks[breaks.len() - 1].0);
    let (points, weights): (Vec<Point3<f64>>, _) =
        net.iter().map(|h| (origin + h.xyz() / h.w, h.w)).unzip();
    Ok(NurbsCurve::rational(KnotVector::new(2 * p, knots)?, points, weights)?)
}
