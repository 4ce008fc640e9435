//! The B-spline near points, by least squares (Piegl and Tiller, *The NURBS Book*, section 9.4).

use nalgebra::Point;

use super::interpolate::{default_degree, running_means};
use super::{Fit, Problem, adaptive};
use crate::error::{CurveError, Result, check_enough, check_positive, check_value, check_weights};
use crate::knots::check_degree;
use crate::parameters::Samples;
use crate::{KnotVector, NurbsCurve, Parameters};

const MAX_CORRECTIONS: usize = 1000;

/// A control polygon this many times longer than need be shows an ill-conditioned system.
const WILD: f64 = 1.2;

#[derive(Clone, Debug, PartialEq)]
enum Goal {
    Count(usize),
    Tolerance(f64),
    Knots(KnotVector),
}

/// Options of [`NurbsCurve::approximate`]. The default is an open cubic with chord-length
/// parameters, or a parabola for three points or control points.
#[derive(Clone, Debug, PartialEq)]
pub struct Approximation {
    goal: Goal,
    degree: Option<usize>,
    parameters: Parameters,
    closed: bool,
    weights: Option<Vec<f64>>,
    corrections: usize,
    smoothing: f64,
}

impl Approximation {
    fn new(goal: Goal, degree: Option<usize>) -> Self {
        Self {
            goal,
            degree,
            parameters: Parameters::Chord,
            closed: false,
            weights: None,
            corrections: 0,
            smoothing: 0.0,
        }
    }

    /// Least squares with this many control points, not counting those that a closed curve repeats.
    pub fn control_points(count: usize) -> Self {
        Self::new(Goal::Count(count), None)
    }

    /// Few control points, chosen so that no point is farther than `tolerance` from the curve.
    /// Where that would let the curve cross itself, as at a thin tail, it keeps closer.
    pub fn tolerance(tolerance: f64) -> Self {
        Self::new(Goal::Tolerance(tolerance), None)
    }

    /// Least squares on these clamped knots, whose domain must be that of the parameters.
    pub fn knots(knots: KnotVector) -> Self {
        let degree = knots.degree();
        Self::new(Goal::Knots(knots), Some(degree))
    }

    /// Sets the degree.
    pub fn with_degree(self, degree: usize) -> Self {
        Self { degree: Some(degree), ..self }
    }

    /// Sets how parameters are first given to the points.
    pub fn with_parameters(self, parameters: Parameters) -> Self {
        Self { parameters, ..self }
    }

    /// Makes the curve periodic. The first point may be repeated last.
    pub fn with_closed(self, closed: bool) -> Self {
        Self { closed, ..self }
    }

    /// Multiplies each point's squared distance by a positive weight.
    pub fn with_weights(self, weights: Vec<f64>) -> Self {
        Self { weights: Some(weights), ..self }
    }

    /// Moves each parameter to its point's foot on the curve and solves again, up to 1000 times.
    /// A fit to a tolerance does this by itself.
    pub fn with_corrections(self, corrections: usize) -> Self {
        Self { corrections, ..self }
    }

    /// Adds `smoothing` times the integral of the squared second derivative, over a domain of
    /// length 1, to the sum of squared distances. Useful values start near 1e-9.
    pub fn with_smoothing(self, smoothing: f64) -> Self {
        Self { smoothing, ..self }
    }

    fn check(&self, points: usize) -> Result<()> {
        self.degree.map_or(Ok(()), check_degree)?;
        check_value(
            "smoothing",
            "from 0 to 1e12",
            self.smoothing,
            (0.0..=1e12).contains(&self.smoothing),
        )?;
        if self.smoothing > 0.0
            && (self.degree == Some(1) || matches!(self.goal, Goal::Tolerance(_)))
        {
            return Err(CurveError::Undefined(
                "smoothing needs a number of control points and a degree of 2 or more",
            ));
        }
        if self.corrections > MAX_CORRECTIONS {
            return Err(CurveError::Limit { what: "corrections", limit: MAX_CORRECTIONS });
        }
        self.weights.as_ref().map_or(Ok(()), |weights| check_weights(weights, points))
    }

    /// Solves on knots that give each span an equal share of the points.
    fn with_count<const D: usize>(
        &self,
        problem: &Problem<D>,
        samples: &Samples<D>,
        (p, count): (usize, usize),
    ) -> Result<NurbsCurve<D>> {
        let t: Vec<_> = samples.distinct().into_iter().map(|i| samples.parameters[i]).collect();
        check_enough("control points", if self.closed { 3 } else { p + 1 }, count)?;
        check_enough("distinct points", count, t.len() - usize::from(self.closed))?;
        let at =
            |step: usize, steps: usize| at_index(&t, (step * (t.len() - 1)) as f64 / steps as f64);
        let solve = |knots: Result<KnotVector>| problem.solve(&knots?, &samples.parameters);
        if self.closed {
            let period: Vec<_> = (0..=count).map(|j| at(j, count)).collect();
            let damping = if count * 2 > t.len() { f64::EPSILON } else { 0.0 };
            return Problem { damping, ..*problem }
                .solve(&KnotVector::periodic(p, &period)?, &samples.parameters);
        }
        // Piegl and Tiller's knots.
        let inner =
            (1..count - p).map(|j| at_index(&t, (j * t.len()) as f64 / (count - p) as f64 - 1.0));
        let usual = solve(KnotVector::clamped_on(p, samples.domain(), inner));
        if count * 2 <= t.len() && usual.is_ok() {
            return usual;
        }
        // They fail as the count nears the number of points; those of interpolation do not.
        let spread: Vec<_> = (1..count - 1).map(|j| at(j, count - 1)).collect();
        let safe = solve(KnotVector::clamped_on(p, samples.domain(), running_means(&spread, p)));
        let length = |curve: &NurbsCurve<D>| -> f64 {
            curve.points().windows(2).map(|p| (p[1] - p[0]).norm()).sum()
        };
        match (usual, safe) {
            (Ok(usual), Ok(safe)) if count == t.len() || length(&usual) > WILD * length(&safe) => {
                Ok(safe)
            }
            (usual, safe) => usual.or(safe),
        }
    }
}

/// Linear interpolation in a list, at a fractional index.
pub(super) fn at_index(values: &[f64], index: f64) -> f64 {
    let i = index as usize;
    values.get(i + 1).map_or(values[values.len() - 1], |next| {
        values[i] + (index - i as f64) * (next - values[i])
    })
}

impl<const D: usize> NurbsCurve<D> {
    /// The B-spline nearest the points in the least-squares sense, with its distances from them.
    ///
    /// An open curve keeps the first and last point. Each solve takes time linear in the points.
    pub fn approximate(points: &[Point<f64, D>], options: Approximation) -> Result<Fit<D>> {
        options.check(points.len())?;
        let Approximation { closed, smoothing, .. } = options;
        let samples = options.parameters.normalised(points, closed)?;
        let degree = options.degree.unwrap_or_else(|| match options.goal {
            _ if closed => 3,
            Goal::Count(count) => default_degree(count),
            _ => default_degree(samples.distinct().len()),
        });
        let weights = options.weights.as_deref().unwrap_or_default();
        let problem = Problem { points: &samples.points, weights, closed, smoothing, damping: 0.0 };
        let mut curve = match &options.goal {
            Goal::Tolerance(tolerance) => {
                check_positive("the tolerance", *tolerance)?;
                let (curve, parameters) = adaptive::fit(problem, &samples, degree, *tolerance)?;
                let fit = Fit::measure(curve, points, &parameters);
                if fit.max_error() > *tolerance {
                    return Err(CurveError::Tolerance {
                        tolerance: *tolerance,
                        error: fit.max_error(),
                    });
                }
                return Ok(fit);
            }
            Goal::Count(count) => options.with_count(&problem, &samples, (degree, *count))?,
            Goal::Knots(knots)
                if closed
                    || !knots.is_clamped()
                    || knots.domain() != samples.domain()
                    || knots.degree() != degree =>
            {
                return Err(CurveError::Undefined(
                    "given knots must be clamped, of the degree and domain of an open curve",
                ));
            }
            Goal::Knots(knots) => problem.solve(knots, &samples.parameters)?,
        };
        let mut parameters = samples.parameters.clone();
        for _ in 0..options.corrections {
            let mut moved = parameters.clone();
            problem.correct(&curve, &mut moved);
            // Moved parameters may leave a span empty; the last curve then stands.
            let Ok(better) = problem.solve(curve.knots(), &moved) else { break };
            (curve, parameters) = (better, moved);
        }
        Ok(Fit::measure(curve, points, &parameters))
    }
}
