use std::fmt;
use std::sync::OnceLock;

use nalgebra::Point;
use rayon::prelude::*;

use super::simple::stray_crossing;
use super::swing::{Swing, is_uneven, long_steps};
use crate::control::noise;
use crate::error::Result;
use crate::measure::Projector;
use crate::{
    Approximation, Bezier, Bounds, Cardinal, CoonsEnds, CubicSpline, Interpolation,
    KochanekBartels, Lagrange, NurbsCurve, Parameters,
};

/// A curve is warned of if it swings by this share of a step among uneven steps,
const UNEVEN_SWING: f64 = 0.1;
/// or by this share among even ones, where a zigzag alone gives a quarter.
const EVEN_SWING: f64 = 0.5;

/// A way from a list of points to a curve: any of the families, with its options.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Method<const D: usize> {
    /// See [`NurbsCurve::interpolate`].
    Interpolation(Interpolation<D>),
    /// See [`NurbsCurve::approximate`].
    Approximation(Approximation),
    /// See [`NurbsCurve::cubic_spline`].
    CubicSpline(CubicSpline<D>),
    /// See [`NurbsCurve::cardinal`].
    Cardinal(Cardinal<D>),
    /// See [`NurbsCurve::kochanek_bartels`].
    KochanekBartels(KochanekBartels),
    /// See [`NurbsCurve::coons`].
    Coons(CoonsEnds),
    /// One polynomial through all the points; see [`Lagrange`].
    Lagrange(Parameters),
    /// The Bézier curve that has the points as its control polygon.
    Bezier,
}

impl<const D: usize> Method<D> {
    /// Makes the curve, and measures how far the points are from it.
    pub fn fit(self, points: &[Point<f64, D>]) -> Result<Fit<D>> {
        let passes = matches!(self, Self::CubicSpline(_));
        let curve = match self {
            Self::Approximation(options) => return NurbsCurve::approximate(points, options),
            Self::Interpolation(options) => {
                let samples = options.parameters.normalised(points, options.closed)?;
                let curve = options.through(&samples)?;
                return Ok(Fit::measure(curve, points, &samples.parameters));
            }
            Self::CubicSpline(options) => NurbsCurve::cubic_spline(points, options)?,
            Self::Cardinal(options) => NurbsCurve::cardinal(points, options)?,
            Self::KochanekBartels(options) => NurbsCurve::kochanek_bartels(points, options)?,
            Self::Coons(ends) => NurbsCurve::coons(points, ends)?,
            Self::Lagrange(parameters) => Lagrange::new(points, parameters)?.to_nurbs()?,
            Self::Bezier => Bezier::new(points)?.into(),
        };
        // Most of these families meet the points at their knots.
        let mut guesses: Vec<_> = curve.knots().breaks().into_iter().map(|(t, _)| t).collect();
        let at_knots = passes && guesses.len() >= points.len();
        guesses.resize(points.len(), curve.domain().1);
        let fit = Fit::measure(curve, points, &guesses);
        Ok(if at_knots { fit } else { Fit { parameters: Vec::new(), ..fit } })
    }
}

/// A curve made from points, with the distances from those points to their closest points on it.
#[derive(Clone, Debug, PartialEq)]
pub struct Fit<const D: usize> {
    curve: NurbsCurve<D>,
    max_error: f64,
    mean_error: f64,
    /// Where the curve passes each point; none if its family does not say, or swings by design.
    parameters: Vec<f64>,
}

/// What is wrong with a curve between its points. It prints as a sentence that names the cure.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum FitWarning<const D: usize> {
    /// It swings out from the course that the points set.
    #[non_exhaustive]
    Swing {
        /// A point near the place.
        point: Point<f64, D>,
        /// How far, roughly.
        distance: f64,
    },
    /// It crosses itself, though the polygon of its points does not.
    #[non_exhaustive]
    Crossing {
        /// The place.
        point: Point<f64, D>,
    },
}

impl<const D: usize> fmt::Display for FitWarning<D> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let place = |point: &Point<f64, D>| {
            point.iter().map(|&x| (x as f32).to_string()).collect::<Vec<_>>().join(", ")
        };
        match self {
            Self::Swing { point, distance } => write!(
                f,
                "the curve swings far from the points, by {} near ({})",
                *distance as f32,
                place(point)
            ),
            Self::Crossing { point } => {
                write!(f, "the curve crosses itself at ({}), but its points do not", place(point))
            }
        }?;
        write!(f, "; try centripetal parameters, a fit to a tolerance, or a lower degree")
    }
}

impl<const D: usize> Fit<D> {
    /// `guesses` are parameters near the points; they save time, and show where it swings.
    pub(super) fn measure(curve: NurbsCurve<D>, points: &[Point<f64, D>], guesses: &[f64]) -> Self {
        let (noise, projector) = (noise(curve.points()), OnceLock::new());
        let distance = |(point, &t): (&Point<f64, D>, &f64)| match (curve.point(t) - point).norm() {
            distance if distance <= noise => distance,
            distance => {
                projector.get_or_init(|| Projector::new(&curve)).distance_within(point, distance)
            }
        };
        let distances: Vec<_> =
            points.par_iter().zip(guesses).with_min_len(256).map(distance).collect();
        let max_error = distances.iter().copied().fold(0.0, f64::max);
        let mean_error = distances.iter().sum::<f64>() / points.len() as f64;
        Self { curve, max_error, mean_error, parameters: guesses[..points.len()].to_vec() }
    }

    /// What is wrong between `points`, which are those that were fitted. Crossings are sought
    /// among at most 20,000 points.
    pub fn warning(&self, points: &[Point<f64, D>]) -> Option<FitWarning<D>> {
        self.swing(points).or_else(|| self.escape(points)).or_else(|| {
            let [t, _] = stray_crossing(&self.curve, points)?;
            Some(FitWarning::Crossing { point: self.curve.point(t) })
        })
    }

    fn swing(&self, points: &[Point<f64, D>]) -> Option<FitWarning<D>> {
        if self.parameters.len() != points.len() {
            return None;
        }
        let mut steps = long_steps(&self.parameters);
        // The foot of a point at the seam of a closed curve may be at either end.
        let (start, end) = self.curve.domain();
        let is_return =
            |k: usize| self.parameters[k + 1] - self.parameters[k] > 0.5 * (end - start);
        steps.retain(|&k| !(self.curve.is_closed() && is_return(k)));
        let limit = if is_uneven(points, &steps) { UNEVEN_SWING } else { EVEN_SWING };
        let Swing { step, distance, share } =
            Swing::worst(&self.curve, points, &self.parameters, &steps);
        (share > limit && distance > self.max_error)
            .then(|| FitWarning::Swing { point: points[step], distance })
    }

    /// Whether the curve leaves the box of the points by more than that box's diagonal.
    fn escape(&self, points: &[Point<f64, D>]) -> Option<FitWarning<D>> {
        let bounds = Bounds::of(points);
        // The control polygon holds the curve, and is much quicker to look at.
        let point = *self.curve.points().iter().find(|p| bounds.distance(p) > bounds.diagonal())?;
        let (low, high) = self.curve.bounds();
        let distance = bounds.distance(&low).max(bounds.distance(&high));
        let point = point.sup(&bounds.low).inf(&bounds.high);
        (distance > bounds.diagonal()).then_some(FitWarning::Swing { point, distance })
    }

    /// The curve.
    pub fn curve(&self) -> &NurbsCurve<D> {
        &self.curve
    }

    /// The curve, without a copy.
    pub fn into_curve(self) -> NurbsCurve<D> {
        self.curve
    }

    /// The greatest distance from a point to the curve.
    pub fn max_error(&self) -> f64 {
        self.max_error
    }

    /// The mean distance from the points to the curve.
    pub fn mean_error(&self) -> f64 {
        self.mean_error
    }
}
