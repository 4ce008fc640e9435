//! Round corners.

use nalgebra::{Matrix2, Point, SVector, Vector2};

use crate::error::{CurveError, Result, check_positive};
use crate::flatten::CORNER;
use crate::{Bounds, NurbsCurve};

const MOST_STEPS: usize = 30;

/// An arc, and the parameters at which it touches the runs before and after it.
type Fillet<const D: usize> = (NurbsCurve<D>, [f64; 2]);

impl<const D: usize> NurbsCurve<D> {
    /// The curve with an exact arc of this radius in place of each corner. A side may be used up,
    /// but a radius that needs more than that is an error. The two sides of a corner must lie in one
    /// plane.
    pub fn rounded(&self, radius: f64) -> Result<Self> {
        check_positive("the radius", radius)?;
        let (bounds, (start, end)) = (Bounds::of(self.points()), self.domain());
        let stops: Vec<f64> = std::iter::once(start).chain(self.corners()).chain([end]).collect();
        let mut runs =
            stops.windows(2).map(|it| self.segment(it[0], it[1])).collect::<Result<Vec<_>>>()?;
        let is_sharp = |a: &Self, b: &Self| {
            a.tangent(a.domain().1)
                .zip(b.tangent(b.domain().0))
                .is_some_and(|(a, b)| (a - b).norm() > CORNER)
        };
        if self.is_closed() && runs.len() > 1 && !is_sharp(self, self) {
            let last = runs.remove(runs.len() - 1);
            runs[0] = Self::join(&[last, runs[0].clone()], bounds.resolution())?;
        }
        let count = runs.len();
        let mut fillets = Vec::new();
        for k in 0..count {
            let (before, after) = (&runs[k], &runs[(k + 1) % count]);
            let is_corner = (k + 1 < count || self.is_closed()) && is_sharp(before, after);
            let too_large =
                CurveError::NoRoom { corner: k + usize::from(self.is_closed()), radius };
            fillets.push(
                is_corner
                    .then(|| fillet([before, after], radius, &bounds).ok_or(too_large))
                    .transpose()?,
            );
        }
        let mut parts = Vec::new();
        for (k, run) in runs.iter().enumerate() {
            let from =
                fillets[(k + count - 1) % count].as_ref().map_or(run.domain().0, |it| it.1[1]);
            let to = fillets[k].as_ref().map_or(run.domain().1, |it| it.1[0]);
            let is_used_up = [to, from.midpoint(to)]
                .iter()
                .all(|&t| (run.point(from) - run.point(t)).norm() <= bounds.resolution());
            if !is_used_up && from > to {
                return Err(CurveError::NoRoom { corner: k, radius });
            }
            parts.extend((!is_used_up).then(|| run.segment(from, to)).transpose()?);
            parts.extend(fillets[k].as_ref().map(|it| it.0.clone()));
        }
        let parts = parts
            .iter()
            .map(|part| part.with_domain(0.0, part.length()))
            .collect::<Result<Vec<_>>>()?;
        let joined = Self::join(&parts, 2.0 * bounds.resolution())?.with_domain(start, end)?;
        Ok(if self.is_closed() { joined.shut() } else { joined })
    }
}

/// The arc in the corner between two runs: Newton's method brings together the centres that each
/// of them would give it.
fn fillet<const D: usize>(
    runs: [&NurbsCurve<D>; 2],
    radius: f64,
    bounds: &Bounds<D>,
) -> Option<Fillet<D>> {
    let domains = runs.map(NurbsCurve::domain);
    let mut at = [domains[0].1, domains[1].0];
    let (x, leaving) = (runs[0].tangent(at[0])?, runs[1].tangent(at[1])?);
    let y = (leaving - x * leaving.dot(&x)).try_normalize(CORNER / 2.0)?;
    let inward = |way: SVector<f64, D>| y * way.dot(&x) - x * way.dot(&y);
    // The centre, and its rate.
    let centre = |k: usize, t: f64| -> Option<(Point<f64, D>, SVector<f64, D>)> {
        let (normal, bend) = (inward(runs[k].tangent(t)?), runs[k].curvature_vector(t)?);
        let rate = runs[k].tangent(t)?
            * runs[k].derivative(t).norm().max(bounds.resolution() / (domains[k].1 - domains[k].0));
        Some((runs[k].point(t) + normal * radius, rate * (1.0 - radius * bend.dot(&normal))))
    };
    let mut miss = f64::INFINITY;
    for _ in 0..MOST_STEPS {
        let ((a, rate_a), (b, rate_b)) = (centre(0, at[0])?, centre(1, at[1])?);
        miss = (b - a).norm();
        if miss <= bounds.rounding() {
            break;
        }
        let flat = |v: SVector<f64, D>| Vector2::new(v.dot(&x), v.dot(&y));
        let step =
            Matrix2::from_columns(&[flat(rate_a), -flat(rate_b)]).try_inverse()? * flat(b - a);
        at = [0, 1].map(|k| (at[k] + step[k]).clamp(domains[k].0, domains[k].1));
    }
    let [from, to] = [0, 1].map(|k| runs[k].tangent(at[k]).map(|it| it.dot(&y).atan2(it.dot(&x))));
    let arc = NurbsCurve::elliptical_arc(
        centre(0, at[0])?.0,
        -y * radius,
        x * radius,
        from?,
        (to? - from?).rem_euclid(std::f64::consts::TAU),
    );
    (miss <= bounds.resolution()).then_some((arc.ok()?, at))
}
