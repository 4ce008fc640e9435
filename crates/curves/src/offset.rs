//! Parallel curves in the plane.

use nalgebra::Vector2;

use crate::control::noise;
use crate::error::{CurveError, Result, check_positive, check_value};
use crate::measure::{left, turn};
use crate::{Bezier, NurbsCurve};

const MAX_PIECES: usize = 200_000;

/// Each piece is compared with the true offset at this many steps.
const PROBES: usize = 16;

/// The share of the tolerance that probes may use; the rest covers what lies between them.
pub(crate) const PROBED_SHARE: f64 = 0.9;

impl NurbsCurve<2> {
    /// The curve at `distance` to the left (to the right if negative), within an estimated `tolerance`.
    ///
    /// Corners are bridged by arcs. Nothing is trimmed: the result loops inside a corner and where
    /// the curve bends tighter than the distance. A cusp inside a span is an error.
    pub fn offset(&self, distance: f64, tolerance: f64) -> Result<Self> {
        check_value("the distance", "finite", distance, true)?;
        check_positive("the tolerance", tolerance)?;
        let noise = noise(self.points());
        let mut pending: Vec<_> = self
            .beziers()
            .into_iter()
            .rev()
            .filter(|piece| piece.leaving(noise).is_some())
            .collect();
        let (mut parts, mut arriving) = (Vec::new(), None);
        let first = pending.last().and_then(|piece| piece.leaving(noise));
        let bridge = |at, from: Option<Vector2<f64>>, to: Option<Vector2<f64>>| {
            let (from, angle) = (from?.normalize(), turn(from?, to?));
            let is_gap = (angle * distance).abs() > (1.0 - PROBED_SHARE) * tolerance;
            is_gap.then(|| {
                Self::elliptical_arc(at, left(from) * distance, -from * distance, 0.0, angle)
            })
        };
        while let Some(piece) = pending.pop() {
            let (cubic, error) = offset_piece(&piece, distance)?;
            if error > PROBED_SHARE * tolerance {
                let (before, after) = piece
                    .halves()
                    .filter(|_| tolerance > noise)
                    .ok_or(CurveError::Tolerance { tolerance, error })?;
                pending.extend([after, before]);
                continue;
            }
            parts.extend(bridge(piece.start(), arriving, piece.leaving(noise)).transpose()?);
            parts.push(cubic);
            arriving = piece.arriving(noise).or(arriving);
            if parts.len() > MAX_PIECES {
                return Err(CurveError::Limit {
                    what: "pieces; use a larger tolerance",
                    limit: MAX_PIECES,
                });
            }
        }
        if !self.is_closed() {
            return Self::join(&parts, tolerance);
        }
        parts.extend(bridge(self.end(), arriving, first).transpose()?);
        let joined = Self::join(&parts, tolerance)?;
        let mut controls: Vec<_> = joined.controls().collect();
        controls[joined.points().len() - 1].point = joined.start();
        Ok(Self::from_controls(joined.knots().clone(), controls, joined.is_rational()))
    }
}

/// The cubic with the offset's end points and derivatives, and its greatest probed error.
fn offset_piece(piece: &Bezier<2>, distance: f64) -> Result<(NurbsCurve<2>, f64)> {
    let curve = NurbsCurve::from(Bezier { domain: (0.0, 1.0), ..piece.clone() });
    let point = |t| {
        Ok(curve.point(t)
            + curve.normal(t).ok_or(CurveError::Undefined("a curve has no offset at a cusp"))?
                * distance)
    };
    let velocity =
        |t| curve.derivative(t) * (1.0 - distance * curve.signed_curvature(t).unwrap_or(0.0));
    let cubic = Bezier::ferguson(point(0.0)?, point(1.0)?, velocity(0.0), velocity(1.0))?;
    let error = (1..PROBES)
        .map(|i| i as f64 / PROBES as f64)
        .try_fold(0.0, |most: f64, t| Ok(most.max((cubic.point(t) - point(t)?).norm())))?;
    Ok((cubic.into(), error))
}
