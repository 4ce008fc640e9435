//! Edits that keep the shape. The new knots never depend on the control points, so a surface can
//! apply an edit row by row.

use std::iter::repeat_n;

use crate::error::{CurveError, Result, check_range};
use crate::knots::check_degree;
use crate::{KnotVector, NurbsCurve};

/// Knots of different curves this close on [0, 1] differ by rounding only.
const SAME_KNOT: f64 = 1e-14;

impl<const D: usize> NurbsCurve<D> {
    /// The same points in the opposite order, on the same domain.
    pub fn reversed(&self) -> Self {
        Self::from_controls(self.knots().reversed(), self.controls().rev(), self.is_rational())
    }

    /// The same curve with its parameter scaled to run from `a` to `b`.
    pub fn with_domain(&self, a: f64, b: f64) -> Result<Self> {
        Ok(Self::from_controls(
            self.knots().with_domain(a, b)?,
            self.controls(),
            self.is_rational(),
        ))
    }

    /// The same curve with clamped knots, so that its ends are control points.
    pub fn clamped(&self) -> Self {
        let (start, end) = self.domain();
        self.segment(start, end).expect("a valid domain is a valid range")
    }

    /// The part from `a` to `b`, clamped, with its parameters unchanged.
    pub fn segment(&self, a: f64, b: f64) -> Result<Self> {
        self.knots().check_inside(a)?;
        self.knots().check_inside(b)?;
        check_range(a, b)?;
        if (a, b) == self.domain() && self.knots().is_clamped() {
            return Ok(self.clone());
        }
        // A cut that misses a knot by rounding would leave a span of noise, so it is made there.
        let (from, to) = self.knots().without_hairlines(a, b);
        let inner = self.knots().between(from, to).iter().copied();
        let part = self.onto(KnotVector::clamped_on(self.degree(), (from, to), inner.clone())?);
        if (from, to) == (a, b) {
            return Ok(part);
        }
        let knots = KnotVector::clamped_on(self.degree(), (a, b), inner)?;
        Ok(Self::from_controls(knots, part.controls(), self.is_rational()))
    }

    /// The parts before and after `t`, which must not be an end.
    pub fn split(&self, t: f64) -> Result<(Self, Self)> {
        let (start, end) = self.domain();
        Ok((self.segment(start, t)?, self.segment(t, end)?))
    }

    /// The curve over clamped knots that include its own, by the Oslo algorithm.
    pub(crate) fn onto(&self, knots: KnotVector) -> Self {
        let controls = (knots.knots().windows(self.degree() + 2))
            .map(|t| self.blossom(self.knots().span(t[0]), |i| t[i + 1]));
        Self::from_controls(knots.clone(), controls, self.is_rational())
    }

    /// Inserts the knot `t` a number of times. It may then occur at most `degree` times.
    pub fn insert_knot(&self, t: f64, times: usize) -> Result<Self> {
        self.check_room(t, times)?;
        self.refined(&vec![t; times])
    }

    fn check_room(&self, knot: f64, times: usize) -> Result<()> {
        self.knots().check_inside(knot)?;
        let count = self.knots().multiplicity(knot).saturating_add(times);
        if times > 0 && count > self.degree() {
            return Err(CurveError::Multiplicity { knot, count, allowed: self.degree() });
        }
        Ok(())
    }

    /// Inserts many knots, given in any order, in one pass of Boehm's algorithm.
    pub fn refined(&self, knots: &[f64]) -> Result<Self> {
        if knots.is_empty() {
            return Ok(self.clone());
        }
        let mut new = knots.to_vec();
        new.sort_by(f64::total_cmp);
        new.chunk_by(|a, b| a == b).try_for_each(|run| self.check_room(run[0], run.len()))?;

        let (p, old) = (self.degree(), self.knots().knots());
        let (mut knots, mut controls) = (Vec::new(), Vec::new());
        for (done, &t) in new.iter().enumerate() {
            // Copy only as far as this knot reaches, so that inserting moves few items.
            let span = self.knots().span(t);
            knots.extend_from_slice(&old[knots.len() - done..=span + p]);
            controls.extend((controls.len() - done..=span).map(|i| self.control(i)));
            let k = span + done;
            controls.push(controls[k]);
            for i in (k + 1 - p..=k).rev() {
                controls[i] =
                    controls[i - 1].mix(controls[i], (t - knots[i]) / (knots[i + p] - knots[i]));
            }
            knots.insert(k + 1, t);
        }
        knots.extend_from_slice(&old[knots.len() - new.len()..]);
        controls.extend(self.controls().skip(controls.len() - new.len()));
        Ok(Self::from_controls(KnotVector::new(p, knots)?, controls, self.is_rational()))
    }

    /// The same curve, clamped, with its degree raised `by` steps and its smoothness kept.
    pub fn elevated(&self, by: usize) -> Result<Self> {
        check_degree(self.degree().saturating_add(by))?;
        (0..by).try_fold(self.clamped(), |curve, _| curve.elevated_once())
    }

    /// The raised polar form is the mean of the old one with each argument left out in turn.
    fn elevated_once(&self) -> Result<Self> {
        let p = self.degree() + 1;
        let knots = self.knots().breaks().into_iter().flat_map(|(t, count)| repeat_n(t, count + 1));
        let knots = KnotVector::new(p, knots.collect())?;
        let control = |t: &[f64]| {
            let span = self.knots().span(t[0]);
            let without = |k| self.blossom(span, |i| t[if i + 1 < k { i + 1 } else { i + 2 }]);
            (2..=p).fold(without(1), |mean, k| mean.mix(without(k), 1.0 / k as f64))
        };
        let controls: Vec<_> = knots.knots().windows(p + 2).map(control).collect();
        Ok(Self::from_controls(knots, controls, self.is_rational()))
    }
}

/// The same shapes, clamped, with one degree and one knot vector on [0, 1].
pub fn compatible<const D: usize>(curves: &[NurbsCurve<D>]) -> Result<Vec<NurbsCurve<D>>> {
    let degree = curves.iter().map(NurbsCurve::degree).max().unwrap_or(1);
    let raise =
        |curve: &NurbsCurve<D>| curve.elevated(degree - curve.degree())?.with_domain(0.0, 1.0);
    let curves = curves.iter().map(raise).collect::<Result<Vec<_>>>()?;

    let mut breaks = Vec::new();
    for (owner, curve) in curves.iter().enumerate() {
        let inner = curve.knots().between(0.0, 1.0).chunk_by(|a, b| a == b);
        breaks.extend(inner.map(|run| (run[0], run.len(), owner)));
    }
    breaks.sort_by(|a, b| a.0.total_cmp(&b.0));

    // Knots that differ by rounding become one, unless they belong to the same curve.
    let mut common: Vec<(f64, usize)> = Vec::new();
    let mut own = vec![Vec::new(); curves.len()];
    for (t, count, owner) in breaks {
        match common.last_mut() {
            Some((knot, most)) if t - *knot <= SAME_KNOT && own[owner].last() != Some(knot) => {
                *most = count.max(*most)
            }
            _ => common.push((t, count)),
        }
        own[owner].extend(repeat_n(common[common.len() - 1].0, count));
    }
    let common = common.into_iter().flat_map(|(t, count)| repeat_n(t, count));
    let common = KnotVector::clamped_on(degree, (0.0, 1.0), common)?;
    let refine = |(curve, inner): (&NurbsCurve<D>, Vec<f64>)| {
        let knots = KnotVector::clamped_on(degree, (0.0, 1.0), inner)?;
        Ok(NurbsCurve::from_controls(knots, curve.controls(), curve.is_rational())
            .onto(common.clone()))
    };
    curves.iter().zip(own).map(refine).collect()
}
