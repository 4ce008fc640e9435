use std::borrow::Cow;

use nalgebra::Point;

use crate::error::{CurveError, Result, check_count, check_enough, check_points, check_range};

/// Points whose parameters differ by less than this share of the whole range are repeats.
const REPEAT: f64 = 1e-13;

/// How far the parameter advances from each point to the next.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Parameters {
    /// By the same step.
    Uniform,
    /// By their distance. A repeated point counts once.
    #[default]
    Chord,
    /// By the square root of their distance, which overshoots less at sharp turns.
    Centripetal,
    /// To these increasing values: one for each point, and for a closed curve whose last point does
    /// not repeat the first, one more for the return.
    Given(Vec<f64>),
}

/// Points with parameters that never decrease. A closed list ends with its first point.
pub(crate) struct Samples<'a, const D: usize> {
    pub points: Cow<'a, [Point<f64, D>]>,
    pub parameters: Vec<f64>,
}

impl Parameters {
    /// Parameters from 0 in natural steps, unless they are given.
    pub(crate) fn assign<'a, const D: usize>(
        &self,
        points: &'a [Point<f64, D>],
        closed: bool,
    ) -> Result<Samples<'a, D>> {
        check_enough("points", 2, points.len())?;
        check_points("point", points)?;
        let mut points = Cow::Borrowed(points);
        if closed {
            let (first, repeats) = (points[0], repeats_start(&points));
            let points = points.to_mut();
            points.truncate(points.len() - usize::from(repeats));
            points.push(first);
        }
        let accumulate = |step: fn(f64) -> f64| {
            let (mut sum, mut last) = (0.0, points[0]);
            let advance = |point: &Point<f64, D>| {
                sum += step((point - last).norm());
                last = *point;
                sum
            };
            points.iter().map(advance).collect::<Vec<_>>()
        };
        let parameters = match self {
            Self::Uniform => (0..points.len()).map(|i| i as f64).collect(),
            Self::Chord => accumulate(|distance| distance),
            Self::Centripetal => accumulate(f64::sqrt),
            Self::Given(parameters) => {
                check_count("parameters", points.len(), parameters.len())?;
                check_increasing(parameters)?;
                parameters.clone()
            }
        };
        if points.iter().all(|point| *point == points[0])
            && parameters[0] == parameters[parameters.len() - 1]
        {
            return Err(CurveError::TooFew { what: "distinct points", needed: 2, found: 1 });
        }
        check_range(parameters[0], parameters[parameters.len() - 1])?;
        Ok(Samples { points, parameters })
    }

    /// Parameters on [0, 1], unless they are given.
    pub(crate) fn normalised<'a, const D: usize>(
        &self,
        points: &'a [Point<f64, D>],
        closed: bool,
    ) -> Result<Samples<'a, D>> {
        let mut samples = self.assign(points, closed)?;
        if !matches!(self, Self::Given(_)) {
            let total = samples.domain().1;
            samples.parameters.iter_mut().for_each(|t| *t /= total);
        }
        Ok(samples)
    }
}

/// Whether the last of several points is the first again.
pub(crate) fn repeats_start<const D: usize>(points: &[Point<f64, D>]) -> bool {
    matches!(points, [first, .., last] if (last - first).norm() <= crate::control::coincidence(points))
}

pub(crate) fn check_increasing(parameters: &[f64]) -> Result<()> {
    if let Some(index) = parameters.iter().position(|t| !t.is_finite()) {
        return Err(CurveError::NotFinite { what: "parameter", index });
    }
    match parameters.windows(2).position(|pair| pair[1] <= pair[0]) {
        Some(i) => Err(CurveError::Order {
            what: "parameter",
            index: i + 1,
            value: parameters[i + 1],
            previous: parameters[i],
        }),
        None => Ok(()),
    }
}

impl<const D: usize> Samples<'_, D> {
    pub fn domain(&self) -> (f64, f64) {
        (self.parameters[0], self.parameters[self.parameters.len() - 1])
    }

    /// The indices left when repeats are dropped. Both ends stay.
    pub fn distinct(&self) -> Vec<usize> {
        let (t, (start, end)) = (&self.parameters, self.domain());
        let mut kept: Vec<_> = (0..t.len()).collect();
        kept.dedup_by(|next, last| t[*next] - t[*last] <= REPEAT * (end - start));
        kept.pop();
        kept.push(t.len() - 1);
        kept
    }

    pub fn without_repeats(&self) -> Samples<'_, D> {
        let kept = self.distinct();
        Samples {
            points: kept.iter().map(|&i| self.points[i]).collect(),
            parameters: kept.iter().map(|&i| self.parameters[i]).collect(),
        }
    }

    pub fn has_repeats(&self) -> bool {
        let (start, end) = self.domain();
        self.parameters.windows(2).any(|t| t[1] - t[0] <= REPEAT * (end - start))
    }
}
