use nalgebra::{Point, SVector};

use crate::error::{Result, check_enough, check_value};
use crate::{NurbsCurve, Parameters};

/// How a [`Cardinal`] spline finds the neighbours that its end points lack.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum CardinalEnds<const D: usize> {
    /// The outer points only steer: the curve runs from the second point to the last but one.
    Free,
    /// Each end point is its own neighbour.
    Doubled,
    /// Phantom points give these derivatives at the start and the end.
    Clamped(SVector<f64, D>, SVector<f64, D>),
    /// Phantom points make the second derivative zero.
    #[default]
    Natural,
    /// The curve returns to the first point, which may be repeated last.
    Closed,
}

/// Options of [`NurbsCurve::cardinal`]. Parameters are uniform and ends natural unless set.
#[derive(Clone, Debug, PartialEq)]
pub struct Cardinal<const D: usize> {
    tension: f64,
    ends: CardinalEnds<D>,
    parameters: Parameters,
}

impl<const D: usize> Cardinal<D> {
    /// Tangents are Catmull–Rom's times 1 − `tension`.
    pub fn new(tension: f64) -> Self {
        Self { tension, ends: CardinalEnds::Natural, parameters: Parameters::Uniform }
    }

    /// Tension 0. With centripetal parameters no piece has a loop or a cusp.
    pub fn catmull_rom() -> Self {
        Self::new(0.0)
    }

    /// Sets the ends.
    pub fn with_ends(self, ends: CardinalEnds<D>) -> Self {
        Self { ends, ..self }
    }

    /// Sets how parameters are given to the points.
    pub fn with_parameters(self, parameters: Parameters) -> Self {
        Self { parameters, ..self }
    }
}

impl<const D: usize> NurbsCurve<D> {
    /// The C¹ cardinal spline through the points. Each tangent depends on its two neighbours only.
    /// The parameter starts at 0 at the first point and advances by 1, the chord or its square root.
    pub fn cardinal(points: &[Point<f64, D>], options: Cardinal<D>) -> Result<Self> {
        check_value("the tension", "finite", options.tension, true)?;
        let samples = options.parameters.assign(points, options.ends == CardinalEnds::Closed)?;
        let samples = samples.without_repeats();
        let (t, points, n) = (&samples.parameters, &samples.points, samples.points.len() - 1);
        let step = |i: usize| t[i + 1] - t[i];
        let slope = |i: usize| (points[i + 1] - points[i]) / step(i);
        let slack = 1.0 - options.tension;
        // The slope of the parabola through the point between pieces i and j and its neighbours.
        let tangent =
            |i, j| (slope(i) * step(j) + slope(j) * step(i)) * (slack / (step(i) + step(j)));
        let inner: Vec<_> = (1..n).map(|i| tangent(i - 1, i)).collect();
        let (first, last) = match options.ends {
            CardinalEnds::Free => {
                check_enough("distinct points", 4, n + 1)?;
                return Self::ferguson(&t[1..n], &points[1..n], &inner);
            }
            CardinalEnds::Doubled => (slope(0) * (0.5 * slack), slope(n - 1) * (0.5 * slack)),
            CardinalEnds::Clamped(first, last) => (first, last),
            CardinalEnds::Natural if n == 1 => (slope(0), slope(0)),
            CardinalEnds::Natural => {
                (slope(0) * 1.5 - inner[0] * 0.5, slope(n - 1) * 1.5 - inner[n - 2] * 0.5)
            }
            CardinalEnds::Closed => {
                check_enough("distinct points", 3, n)?;
                (tangent(n - 1, 0), tangent(n - 1, 0))
            }
        };
        Self::ferguson(t, points, &[&[first][..], &inner, &[last]].concat())
    }
}
