//! The C² cubic spline, solved for its tangents.

use nalgebra::{Point, Point1, SVector};

use crate::banded::Elimination;
use crate::error::{CurveError, Result, check_enough};
use crate::{KnotVector, NurbsCurve, Parameters};

/// Marching from two tangents is refused once errors have grown by this factor: 11 even steps.
const MAX_GROWTH: f64 = 1e6;

/// The condition at one end of a [`CubicSpline`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum SplineEnd<const D: usize> {
    /// This first derivative.
    Clamped(SVector<f64, D>),
    /// This second derivative.
    SecondDerivative(SVector<f64, D>),
    /// No second derivative, like a batten's free end.
    #[default]
    Natural,
    /// The slope of the parabola through the last three points.
    Bessel,
    /// The last piece is a parabola.
    Quadratic,
    /// The last two pieces are one cubic.
    NotAKnot,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Ends<const D: usize> {
    Each(SplineEnd<D>, SplineEnd<D>),
    /// The derivatives at the end are those at the start times this sign.
    Cyclic(f64),
    FirstTwo(SVector<f64, D>, SVector<f64, D>),
}

/// Options of [`NurbsCurve::cubic_spline`]. Parameters are by chord length unless set.
#[derive(Clone, Debug, PartialEq)]
pub struct CubicSpline<const D: usize> {
    ends: Ends<D>,
    closed: bool,
    parameters: Parameters,
}

impl<const D: usize> CubicSpline<D> {
    fn with(ends: Ends<D>) -> Self {
        Self { ends, closed: false, parameters: Parameters::Chord }
    }

    /// A condition for each end.
    pub fn new(start: SplineEnd<D>, end: SplineEnd<D>) -> Self {
        Self::with(Ends::Each(start, end))
    }

    /// Both ends [`SplineEnd::Natural`].
    pub fn natural() -> Self {
        Self::new(SplineEnd::Natural, SplineEnd::Natural)
    }

    /// Equal first and second derivatives at both ends, wherever those lie.
    pub fn cyclic() -> Self {
        Self::with(Ends::Cyclic(1.0))
    }

    /// Cyclic, and back to the first point, which may be repeated last.
    pub fn closed() -> Self {
        Self { closed: true, ..Self::cyclic() }
    }

    /// Opposite first and second derivatives at the two ends.
    pub fn anticyclic() -> Self {
        Self::with(Ends::Cyclic(-1.0))
    }

    /// The derivatives at the first two points. Errors grow about 3.7 times at each further point,
    /// so more than about a dozen points are refused.
    pub fn first_tangents(first: SVector<f64, D>, second: SVector<f64, D>) -> Self {
        Self::with(Ends::FirstTwo(first, second))
    }

    /// Sets how parameters are given to the points.
    pub fn with_parameters(self, parameters: Parameters) -> Self {
        Self { parameters, ..self }
    }
}

/// The step of each piece, and its chord divided by that step.
struct Pieces<const D: usize> {
    h: Vec<f64>,
    slope: Vec<SVector<f64, D>>,
}

/// `near` × the end tangent + `next` × its neighbour = `value`.
struct Condition<const D: usize> {
    near: f64,
    next: f64,
    value: SVector<f64, D>,
}

impl<const D: usize> Condition<D> {
    fn tangent(value: SVector<f64, D>) -> Self {
        Self { near: 1.0, next: 0.0, value }
    }
}

impl<const D: usize> Pieces<D> {
    /// `inward` is 1 at the start and -1 at the end.
    fn condition(&self, end: SplineEnd<D>, inward: f64) -> Condition<D> {
        let last = self.h.len() - 1;
        let (i, j) = if inward > 0.0 { (0, last.min(1)) } else { (last, last.saturating_sub(1)) };
        let (h, k, d, e) = (self.h[i], self.h[j], self.slope[i], self.slope[j]);
        let (near, next, value) = match end {
            SplineEnd::Clamped(tangent) => (1.0, 0.0, tangent),
            SplineEnd::SecondDerivative(second) => {
                (2.0, 1.0, d * 3.0 - second * (0.5 * inward * h))
            }
            SplineEnd::Natural => (2.0, 1.0, d * 3.0),
            SplineEnd::Bessel => (1.0, 0.0, d + (d - e) * (h / (h + k))),
            SplineEnd::NotAKnot if i != j => {
                (k, h + k, (d * (k * (3.0 * h + 2.0 * k)) + e * (h * h)) / (h + k))
            }
            SplineEnd::Quadratic | SplineEnd::NotAKnot => (1.0, 1.0, d * 2.0),
        };
        Condition { near, next, value }
    }

    /// The equation that makes the second derivative continuous at inner point `i`.
    fn joint(&self, i: usize) -> ([f64; 3], SVector<f64, D>) {
        let (h, k) = (self.h[i - 1], self.h[i]);
        ([k, 2.0 * (h + k), h], (self.slope[i - 1] * k + self.slope[i] * h) * 3.0)
    }

    fn solve(&self, start: Condition<D>, end: Condition<D>) -> Result<Vec<SVector<f64, D>>> {
        let n = self.h.len();
        let mut system = Elimination::new(n + 1, 3);
        system.push(0, &mut [start.near, start.next], start.value)?;
        for i in 1..n {
            let (mut row, value) = self.joint(i);
            system.push(i - 1, &mut row, value)?;
        }
        system.push(n - 1, &mut [end.next, end.near], end.value)?;
        Ok(system.solve())
    }

    fn tangents(&self, ends: Ends<D>) -> Result<Vec<SVector<f64, D>>> {
        use SplineEnd::{Bessel, NotAKnot, Quadratic};
        let (start, end) = match (ends, self.h.len()) {
            (Ends::Cyclic(sign), _) => return self.cyclic(sign),
            (Ends::FirstTwo(first, second), _) => return self.march(first, second),
            // Both ends would state the same equation; the lowest degree settles it.
            (Ends::Each(NotAKnot | Quadratic, NotAKnot | Quadratic), 1)
            | (Ends::Each(NotAKnot, NotAKnot), 2) => (Bessel, Bessel),
            (Ends::Each(start, end), _) => (start, end),
        };
        self.solve(self.condition(start, 1.0), self.condition(end, -1.0))
    }

    /// The spline with no end tangents, plus the multiple of a unit one that matches the bends.
    fn cyclic(&self, sign: f64) -> Result<Vec<SVector<f64, D>>> {
        let n = self.h.len();
        let still =
            self.solve(Condition::tangent(SVector::zeros()), Condition::tangent(SVector::zeros()))?;
        let flat = Pieces::<1> { h: self.h.clone(), slope: vec![SVector::zeros(); n] };
        let unit =
            flat.solve(Condition::tangent([1.0].into()), Condition::tangent([sign].into()))?;
        let mismatch = self.bend(&still, n) * sign - self.bend(&still, 0);
        let tangent = mismatch / (flat.bend(&unit, 0) - flat.bend(&unit, n) * sign).x;
        Ok(still.iter().zip(unit).map(|(still, unit)| still + tangent * unit.x).collect())
    }

    fn march(
        &self,
        first: SVector<f64, D>,
        second: SVector<f64, D>,
    ) -> Result<Vec<SVector<f64, D>>> {
        let (mut tangents, mut error) = (vec![first, second], [0.0, 1.0]);
        for i in 1..self.h.len() {
            let ([a, b, c], value) = self.joint(i);
            tangents.push((value - tangents[i - 1] * a - tangents[i] * b) / c);
            error = [error[1], -(a * error[0] + b * error[1]) / c];
            if error[1].abs() > MAX_GROWTH {
                return Err(CurveError::Limit {
                    what: "points, past which a spline from its first two tangents blows up",
                    limit: i + 1,
                });
            }
        }
        Ok(tangents)
    }

    /// The second derivative at point `i`; at an inner point, from the longer piece.
    fn bend(&self, tangents: &[SVector<f64, D>], i: usize) -> SVector<f64, D> {
        if i == 0 || (i < self.h.len() && self.h[i] >= self.h[i - 1]) {
            (self.slope[i] * 6.0 - tangents[i] * 4.0 - tangents[i + 1] * 2.0) / self.h[i]
        } else {
            (tangents[i - 1] * 2.0 + tangents[i] * 4.0 - self.slope[i - 1] * 6.0) / self.h[i - 1]
        }
    }
}

impl<const D: usize> NurbsCurve<D> {
    /// The C² cubic spline with a knot at each point, in linear time.
    ///
    /// The parameter is not scaled: it starts at 0 and advances by 1, the chord or its square root.
    /// Derivatives in the end conditions are with respect to it.
    pub fn cubic_spline(points: &[Point<f64, D>], options: CubicSpline<D>) -> Result<Self> {
        let samples = options.parameters.assign(points, options.closed)?;
        let samples = samples.without_repeats();
        let (t, points, n) = (&samples.parameters, &samples.points, samples.points.len() - 1);
        if options.closed {
            check_enough("distinct points", 3, n)?;
        }
        let h: Vec<_> = t.windows(2).map(|t| t[1] - t[0]).collect();
        let pieces = Pieces {
            slope: points.windows(2).zip(&h).map(|(p, &h)| (p[1] - p[0]) / h).collect(),
            h,
        };
        let tangents = pieces.tangents(options.ends)?;
        // The polar form at three consecutive knots, from the derivatives at the middle one.
        let control = |i: usize| {
            let (before, after) = (t[i] - t[i.saturating_sub(1)], t[n.min(i + 1)] - t[i]);
            points[i] + tangents[i] * ((after - before) / 3.0)
                - pieces.bend(&tangents, i) * (before * after / 6.0)
        };
        let controls = [points[0]].into_iter().chain((0..=n).map(control)).chain([points[n]]);
        Self::new(
            KnotVector::clamped_on(3, samples.domain(), t[1..n].iter().copied())?,
            controls.collect(),
        )
    }
}

impl NurbsCurve<1> {
    /// The C² cubic spline y(x), for increasing `x`, which replaces the options' parameters.
    pub fn cubic_function(x: &[f64], y: &[f64], options: CubicSpline<1>) -> Result<Self> {
        let points: Vec<_> = y.iter().map(|&y| Point1::new(y)).collect();
        Self::cubic_spline(&points, options.with_parameters(Parameters::Given(x.to_vec())))
    }
}
