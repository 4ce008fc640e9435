use std::sync::OnceLock;

use nalgebra::Point;
use rayon::prelude::*;

use crate::control::noise;
use crate::error::Result;
use crate::measure::Projector;
use crate::{
    Approximation, Bezier, Cardinal, CoonsEnds, CubicSpline, Interpolation, KochanekBartels,
    Lagrange, NurbsCurve, Parameters,
};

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
        let curve = match self {
            Self::Approximation(options) => return NurbsCurve::approximate(points, options),
            Self::Interpolation(options) => {
                let samples = options.parameters.normalised(points, options.closed)?;
                return Ok(Fit::measure(options.through(&samples)?, points, &samples.parameters));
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
        guesses.resize(points.len(), curve.domain().1);
        Ok(Fit::measure(curve, points, &guesses))
    }
}

/// A curve made from points, with the distances from those points to their closest points on it.
#[derive(Clone, Debug, PartialEq)]
pub struct Fit<const D: usize> {
    curve: NurbsCurve<D>,
    max_error: f64,
    mean_error: f64,
}

impl<const D: usize> Fit<D> {
    /// `guesses` are parameters near the points; they only save time.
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
        Self { curve, max_error, mean_error: distances.iter().sum::<f64>() / points.len() as f64 }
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
