//! A pcurve on its edge's parameter. Kernels compare the two at equal parameters, and take any
//! difference for a gap.

use batten_curves::NurbsCurve;
use nalgebra::Point2;

use super::{Coedge, Pcurve, Shell};
use crate::trim::quintics;
use crate::{AnalyticCurve, SurfaceError};

/// The share of the resolution to which a pcurve is fitted.
const ACCURACY: f64 = 1e-3;
/// Halvings of a span. Each gains six bits.
const MOST_DEPTH: usize = 6;

impl Shell {
    /// The (u, v) curve of a face's coedge, with the direction and the parameter of its edge's
    /// curve; or, if `analytic` is the edge's [`analytic`](crate::Edge::analytic) curve, with that
    /// one's parameter over [`AnalyticCurve::range`]. A pole gives its [`pcurve`](Self::pcurve).
    ///
    /// # Panics
    /// If the face has no such coedge.
    #[doc(hidden)]
    pub fn pcurve_in_step(
        &self,
        face: usize,
        coedge: &Coedge,
        analytic: Option<&AnalyticCurve>,
    ) -> Result<NurbsCurve<2>, SurfaceError> {
        let walked = self.pcurve(face, coedge)?;
        let Some(edge) = coedge.edge.map(|edge| &self.edges[edge].curve) else { return Ok(walked) };
        let (face, (start, end)) = (&self.faces[face], edge.domain());
        if analytic.is_none() && coedge.own_curve.is_none() {
            let pcurve = if coedge.follows_edge() { walked } else { walked.reversed() };
            return Ok(pcurve.with_domain(start, end)?);
        }

        // The parametrisation may change abruptly at a knot of either curve.
        let own_knots = match coedge.pcurve {
            Pcurve::Side(side) => face.surface.knots(side.along()),
            Pcurve::Trim { .. } => walked.knots(),
        };
        let own_knots = own_knots.breaks().into_iter().map(|(s, _)| s);
        let inner = own_knots.filter(|&s| coedge.range.0 < s && s < coedge.range.1);
        let knots = edge.knots().breaks().into_iter().map(|(t, _)| t);
        let knots = knots.chain(inner.map(|s| self.edge_parameter(coedge, s)));
        let knots = crate::trim::distinct(knots.collect(), (start, end));
        let breaks = analytic.map_or(knots.clone(), |analytic| analytic.along(edge, &knots));

        let mut exact = |at: f64| {
            let k = breaks.partition_point(|&other| other <= at).clamp(1, breaks.len() - 1);
            let t = super::edge::map_range(
                at,
                (breaks[k - 1], breaks[k]),
                (knots[k - 1], knots[k]),
                true,
            );
            let t = match analytic {
                Some(analytic) if start < t && t < end => {
                    edge.closest_from(&analytic.point(at), t).parameter()
                }
                _ => t,
            };
            coedge.pcurve.place(face, self.own_parameter(coedge, t))
        };
        let image = |at: &Point2<f64>| face.surface.point(at.x, at.y);
        let close = |_, a: &Point2<f64>, b: &Point2<f64>| {
            (image(a) - image(b)).norm() <= ACCURACY * self.resolution
        };
        quintics(&breaks, MOST_DEPTH, &mut exact, &close)
    }
}
