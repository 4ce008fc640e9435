//! Parallel curves in the plane.

use nalgebra::{Point2, Vector2};

use crate::arrangement::{Arrangement, FINENESS, Stretch};
use crate::control::noise;
use crate::error::{CurveError, Result, check_positive, check_value};
use crate::measure::{left, turn};
use crate::region::offset_loops;
use crate::{Bezier, Bounds, FillRule, NurbsCurve, Region};

const MAX_PIECES: usize = 200_000;

/// Each piece is compared with the true offset at this many steps.
const PROBES: usize = 16;

/// The share of the tolerance that probes may use; the rest covers what lies between them.
pub(crate) const PROBED_SHARE: f64 = 0.9;

/// A span is an arc if it is within this share of one.
const CIRCULAR: f64 = 1e-9;

/// An offset with its loops.
pub(crate) struct Untrimmed {
    pub curve: NurbsCurve<2>,
    /// The ranges of it that run backwards, in a corner or a tight bend.
    backwards: Vec<(f64, f64)>,
}

impl NurbsCurve<2> {
    /// The curve at `distance` to the left (to the right if negative). Lines and arcs stay exact, and
    /// other curves keep an estimated `tolerance`.
    ///
    /// The outside of a corner is bridged by an arc. The loops that would form inside a corner or a
    /// tight bend are trimmed. It is an error if nothing is left, or if a closed curve falls into
    /// several, which [`Region::offset`] gives. A cusp inside a span is an error too.
    pub fn offset(&self, distance: f64, tolerance: f64) -> Result<Self> {
        const NOTHING: CurveError =
            CurveError::Undefined("the offset leaves nothing; make the distance smaller");
        let untrimmed = self.untrimmed_offset(distance, tolerance)?.ok_or(NOTHING)?;
        if !self.is_closed() || !self.is_simple()? {
            return untrimmed.trimmed()?.ok_or(NOTHING);
        }
        let is_clockwise = self.area() < 0.0;
        let turned = |curve: &Self| if is_clockwise { curve.reversed() } else { curve.clone() };
        match &offset_loops(
            &[turned(self)],
            if is_clockwise { distance } else { -distance },
            tolerance,
        )?[..]
        {
            [] => Err(NOTHING),
            [only] => Ok(turned(only)),
            _ => Err(CurveError::Undefined(
                "the offset falls into several curves; offset the region, which gives them all",
            )),
        }
    }

    /// Whether a closed curve goes once round one area.
    fn is_simple(&self) -> Result<bool> {
        let regions = Region::enclosed(std::slice::from_ref(self), FillRule::EvenOdd)?;
        Ok(matches!(&regions[..], [only] if only.holes().is_empty()))
    }

    /// `None` if it is a point.
    pub(crate) fn untrimmed_offset(
        &self,
        distance: f64,
        tolerance: f64,
    ) -> Result<Option<Untrimmed>> {
        check_value("the distance", "finite", distance, true)?;
        check_positive("the tolerance", tolerance)?;
        let noise = noise(self.points());
        let mut pending: Vec<_> = self
            .beziers()
            .into_iter()
            .rev()
            .filter(|piece| piece.leaving(noise).is_some())
            .collect();
        // Each with whether it runs backwards.
        let (mut parts, mut arriving) = (Vec::new(), None);
        let first = pending.last().and_then(|piece| piece.leaving(noise));
        let bridge = |at, from: Option<Vector2<f64>>, to: Option<Vector2<f64>>| {
            let (from, angle) = (from?.normalize(), turn(from?, to?));
            let is_gap = (angle * distance).abs() > (1.0 - PROBED_SHARE) * tolerance;
            let arc =
                || Self::elliptical_arc(at, left(from) * distance, -from * distance, 0.0, angle);
            is_gap.then(|| arc().map(|arc| (arc, angle * distance > 0.0)))
        };
        let least = Bounds::of(self.points()).accuracy();
        while let Some(piece) = pending.pop() {
            let (moved, error) = offset_piece(&piece, distance)?;
            if error > PROBED_SHARE * tolerance {
                let (before, after) = piece
                    .halves()
                    .filter(|_| tolerance > noise)
                    .ok_or(CurveError::Tolerance { tolerance, error })?;
                pending.extend([after, before]);
                continue;
            }
            parts.extend(bridge(piece.start(), arriving, piece.leaving(noise)).transpose()?);
            let is_backwards =
                (moved.end() - moved.start()).dot(&(piece.end() - piece.start())) < 0.0;
            parts.extend(
                (Bounds::of(moved.points()).diagonal() > least).then_some((moved, is_backwards)),
            );
            arriving = piece.arriving(noise).or(arriving);
            if parts.len() > MAX_PIECES {
                return Err(CurveError::Limit {
                    what: "pieces; use a larger tolerance",
                    limit: MAX_PIECES,
                });
            }
        }
        if self.is_closed() {
            parts.extend(bridge(self.end(), arriving, first).transpose()?);
        }
        if parts.is_empty() {
            return Ok(None);
        }
        let (mut end, mut backwards) = (0.0, Vec::new());
        for (part, is_backwards) in &parts {
            let start = end;
            end += part.domain().1 - part.domain().0;
            backwards.extend(is_backwards.then_some((start, end)));
        }
        let joined = Self::join(&Vec::from_iter(parts.into_iter().map(|it| it.0)), tolerance)?;
        Ok(Some(Untrimmed {
            curve: if self.is_closed() { joined.shut() } else { joined },
            backwards,
        }))
    }
}

impl Untrimmed {
    /// Without the loops that hold a part that runs backwards. Where such a part is in no loop, the
    /// curve has ended too soon for one, and its longest stretch that runs forwards is left.
    fn trimmed(&self) -> Result<Option<NurbsCurve<2>>> {
        if self.backwards.is_empty() {
            return Ok(Some(self.curve.clone()));
        }
        let graph = Arrangement::new(std::slice::from_ref(&self.curve), FINENESS[0])?;
        let is_backwards = |it: &Stretch| {
            self.backwards.iter().any(|&(from, to)| (from..to).contains(&it.at(0.5)))
        };
        let mut walk: Vec<Stretch> = Vec::new();
        for (index, &stretch) in graph.stretches.iter().enumerate() {
            walk.push(stretch);
            let start = walk.iter().rposition(|it| it.nodes[0] == stretch.nodes[1]);
            let is_all = start == Some(0) && index + 1 == graph.stretches.len();
            if let Some(start) = start.filter(|&it| !is_all && walk[it..].iter().any(is_backwards))
            {
                walk.truncate(start);
            }
        }
        let length = |run: &[Stretch]| {
            run.iter().map(|it| (graph.point(it, 1.0) - graph.point(it, 0.0)).norm()).sum::<f64>()
        };
        let longest = walk
            .split(is_backwards)
            .filter(|it| !it.is_empty())
            .max_by(|a, b| length(a).total_cmp(&length(b)));
        longest.map(|run| graph.joined(run)).transpose()
    }
}

/// The exact offset of a line or an arc, or else the cubic with the offset's end points and
/// derivatives; and its greatest probed error.
fn offset_piece(piece: &Bezier<2>, distance: f64) -> Result<(NurbsCurve<2>, f64)> {
    let curve = NurbsCurve::from(Bezier { domain: (0.0, 1.0), ..piece.clone() });
    let point = |t| {
        Ok(curve.point(t)
            + curve.normal(t).ok_or(CurveError::Undefined("a curve has no offset at a cusp"))?
                * distance)
    };
    let bend = curve.signed_curvature(0.5).unwrap_or(0.0);
    let (middle, moved): (Point2<f64>, Point2<f64>) = (curve.point(0.5), point(0.5)?);
    if piece.flatness() <= noise(curve.points()) || piece.is_circular_arc(CIRCULAR) {
        let scale = if piece.degree() == 1 { 1.0 } else { 1.0 - distance * bend };
        return Ok((curve.mapped(|it| moved + (it - middle) * scale)?, 0.0));
    }
    let velocity =
        |t| curve.derivative(t) * (1.0 - distance * curve.signed_curvature(t).unwrap_or(0.0));
    let cubic = Bezier::ferguson(point(0.0)?, point(1.0)?, velocity(0.0), velocity(1.0))?;
    let error = (1..PROBES)
        .map(|i| i as f64 / PROBES as f64)
        .try_fold(0.0, |most: f64, t| Ok(most.max((cubic.point(t) - point(t)?).norm())))?;
    Ok((cubic.into(), error))
}
