//! Interpolation by one polynomial.

use nalgebra::{Point, SVector};

use crate::banded::LeastSquares;
use crate::error::{CurveError, Result, check_enough, check_points};
use crate::parameters::check_increasing;
use crate::{Interpolation, KnotVector, MAX_DEGREE, NurbsCurve, Parameters};

/// Finding the barycentric weights takes quadratic time.
const MAX_NODES: usize = 1000;

/// The one polynomial through some points, in barycentric form.
///
/// With more than about ten evenly spaced points it swings widely near its ends.
#[derive(Clone, Debug, PartialEq)]
pub struct Lagrange<const D: usize> {
    nodes: Vec<f64>,
    points: Vec<Point<f64, D>>,
    weights: Vec<f64>,
}

impl<const D: usize> Lagrange<D> {
    /// The polynomial through at most 1000 points, on [0, 1] unless parameters are given.
    pub fn new(points: &[Point<f64, D>], parameters: Parameters) -> Result<Self> {
        if points.len() > MAX_NODES {
            return Err(CurveError::Limit { what: "points in one polynomial", limit: MAX_NODES });
        }
        let samples = parameters.normalised(points, false)?;
        let samples = samples.without_repeats();
        let nodes = &samples.parameters;
        // Summed as logarithms, since the products overflow.
        let log = |a: &f64| nodes.iter().filter(|&b| b != a).map(|b| (a - b).abs().ln()).sum();
        let logs: Vec<f64> = nodes.iter().map(log).collect();
        let least = logs.iter().copied().fold(f64::INFINITY, f64::min);
        let weights = logs
            .iter()
            .zip([1.0, -1.0].iter().cycle())
            .map(|(log, sign)| sign * (least - log).exp());
        Ok(Self {
            weights: weights.collect(),
            points: samples.points.to_vec(),
            nodes: samples.parameters,
        })
    }

    /// The point at `t`, in time linear in the number of points.
    pub fn point(&self, t: f64) -> Point<f64, D> {
        let (mut sum, mut total) = (SVector::zeros(), 0.0);
        for ((node, point), weight) in self.nodes.iter().zip(&self.points).zip(&self.weights) {
            let share = weight / (t - node);
            if !share.is_finite() {
                return *point;
            }
            sum += (point - self.points[0]) * share;
            total += share;
        }
        self.points[0] + sum / total
    }

    /// The same polynomial as a single Bézier span, if its degree is at most [`MAX_DEGREE`].
    pub fn to_nurbs(&self) -> Result<NurbsCurve<D>> {
        if self.points.len() > MAX_DEGREE + 1 {
            return Err(CurveError::Limit {
                what: "points in one polynomial",
                limit: MAX_DEGREE + 1,
            });
        }
        let options = Interpolation::degree(self.points.len() - 1);
        NurbsCurve::interpolate(
            &self.points,
            options.with_parameters(Parameters::Given(self.nodes.clone())),
        )
    }
}

impl<const D: usize> NurbsCurve<D> {
    /// The polynomial of least degree that has, at each of two or more increasing parameters, the
    /// position and as many derivatives as are listed there.
    pub fn hermite(nodes: &[(f64, Vec<SVector<f64, D>>)]) -> Result<Self> {
        check_enough("parameters", 2, nodes.len())?;
        check_increasing(&nodes.iter().map(|node| node.0).collect::<Vec<_>>())?;
        nodes
            .iter()
            .try_for_each(|node| check_enough("values at each parameter", 1, node.1.len()))?;
        let values: Vec<Point<f64, D>> =
            nodes.iter().flat_map(|node| &node.1).map(|&v| v.into()).collect();
        check_points("value", &values)?;
        let (count, domain) = (values.len(), (nodes[0].0, nodes[nodes.len() - 1].0));
        let knots = KnotVector::clamped_on(count - 1, domain, [])?;
        let (mut system, mut rows) =
            (LeastSquares::new(count, count, false), vec![0.0; count * count]);
        for (t, values) in nodes {
            knots.basis(count - 1, *t, values.len() - 1, &mut rows);
            for (row, value) in rows.chunks_mut(count).zip(values) {
                let size: f64 = row.iter().map(|entry| entry.abs()).sum();
                row.iter_mut().for_each(|entry| *entry /= size);
                system.push(0, row, value / size);
            }
        }
        let ill =
            CurveError::Undefined("the parameters are too many or too close for one polynomial");
        Self::new(knots, system.solve().map_err(|_| ill)?.into_iter().map(Point::from).collect())
    }
}
