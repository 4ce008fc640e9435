//! The parameters of a series of rows.

use batten_curves::{Approximation, Bounds, CurveError, KnotPlacement, NurbsCurve, Parameters};
use batten_mesh::Progress;
use nalgebra::Point3;
use rayon::prelude::*;

use crate::SurfaceError;

/// What the caller asks of one direction of a surface through rows or curves.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Spacing {
    pub degree: usize,
    pub closed: bool,
    pub parameters: Option<Parameters>,
    pub knots: Option<KnotPlacement>,
}

impl Spacing {
    pub fn new(degree: usize) -> Self {
        Self { degree, closed: false, parameters: None, knots: None }
    }

    /// The parameter of each of `rows`, which are called `what`; if closed, one more for the return.
    pub fn assign(
        &self,
        what: &'static str,
        rows: &[Vec<Point3<f64>>],
    ) -> Result<Vec<f64>, SurfaceError> {
        let (needed, found) = (2 + usize::from(self.closed), rows.len());
        if found < needed {
            return Err(CurveError::TooFew { what, needed, found }.into());
        }
        let count = found + usize::from(self.closed);
        let resolution = Bounds::of(rows.iter().flatten()).resolution();
        let mut parameters = vec![0.0];
        for index in 1..count {
            let distance = mean_distance(&rows[index - 1], &rows[index % found]);
            if distance <= resolution {
                return Err(SurfaceError::Repeated { what, indices: [index - 1, index % found] });
            }
            let step = match self.parameters {
                None | Some(Parameters::Chord) => distance,
                Some(Parameters::Centripetal) => distance.sqrt(),
                _ => 1.0,
            };
            parameters.push(parameters[index - 1] + step);
        }
        match &self.parameters {
            Some(Parameters::Given(given)) if given.len() == count => Ok(given.clone()),
            Some(Parameters::Given(given)) => {
                Err(CurveError::Count { what: "parameters", expected: count, found: given.len() }
                    .into())
            }
            _ => Ok(parameters.iter().map(|t| t / parameters[count - 1]).collect()),
        }
    }

    /// Drops the last of closed `rows` if it is the first again.
    pub fn drop_repeat(&self, rows: &mut Vec<Vec<Point3<f64>>>) {
        if let (true, [first, .., last]) = (self.closed, &rows[..])
            && mean_distance(first, last) <= Bounds::of(rows.iter().flatten()).resolution()
        {
            rows.pop();
        }
    }

    fn degree_for(&self, points: usize) -> usize {
        if self.closed { self.degree } else { self.degree.min(points.max(2) - 1) }
    }

    /// `points`, with the first again if closed.
    fn round(&self, points: &[Point3<f64>]) -> Vec<Point3<f64>> {
        [points, &points[..usize::from(self.closed)]].concat()
    }

    /// Curves of `count` control points on common knots, each near one of `rows`.
    pub(super) fn approximate(
        &self,
        rows: &[Vec<Point3<f64>>],
        parameters: &[f64],
        count: usize,
        progress: &Progress,
    ) -> Result<Vec<NurbsCurve<3>>, SurfaceError> {
        progress.announce(rows.len());
        let fit = |row: &Vec<Point3<f64>>, options: &Approximation| -> Result<_, SurfaceError> {
            progress.advance(1)?;
            let options = options.clone().with_parameters(Parameters::Given(parameters.to_vec()));
            Ok(NurbsCurve::approximate(&self.round(row), options)?.into_curve().clamped())
        };
        let mut options = Approximation::control_points(count)
            .with_degree(self.degree_for(count))
            .with_closed(self.closed);
        if !self.closed {
            // An open fit chooses its knots by its points, so one row chooses for all.
            options = Approximation::knots(fit(&rows[rows.len() / 2], &options)?.knots().clone());
        }
        let curves: Vec<_> = rows.par_iter().map(|row| fit(row, &options)).collect();
        curves.into_iter().collect()
    }
}

pub(super) fn mean_distance(a: &[Point3<f64>], b: &[Point3<f64>]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).norm()).sum::<f64>() / a.len() as f64
}
