//! Cubic Hermite (Ferguson) segments and splines.

use nalgebra::{Point, SVector};

use crate::error::{CurveError, Result, check_count, check_enough};
use crate::parameters::check_increasing;
use crate::{Bezier, KnotVector, NurbsCurve};

impl<const D: usize> Bezier<D> {
    /// The Ferguson cubic: from `start` to `end` over [0, 1], with these derivatives there.
    pub fn ferguson(
        start: Point<f64, D>,
        end: Point<f64, D>,
        leaving: SVector<f64, D>,
        arriving: SVector<f64, D>,
    ) -> Result<Self> {
        Self::new(&[start, start + leaving / 3.0, end - arriving / 3.0, end])
    }

    /// The arguments of [`ferguson`](Self::ferguson) that give this polynomial of degree 3 or less.
    #[expect(clippy::type_complexity)]
    pub fn to_ferguson(
        &self,
    ) -> Result<(Point<f64, D>, Point<f64, D>, SVector<f64, D>, SVector<f64, D>)> {
        let [a, b, c, d] = self.cubic_points()?;
        Ok((a, d, (b - a) * 3.0, (d - c) * 3.0))
    }

    pub(super) fn cubic_points(&self) -> Result<[Point<f64, D>; 4]> {
        if self.degree() > 3 || self.is_rational() {
            return Err(CurveError::Undefined("only a polynomial of degree 3 or less is a cubic"));
        }
        let cubic = self.elevated(3 - self.degree())?;
        Ok(std::array::from_fn(|i| cubic.controls[i].point))
    }
}

impl<const D: usize> NurbsCurve<D> {
    /// The C¹ cubic Hermite spline that has these points and derivatives at increasing `parameters`.
    pub fn ferguson(
        parameters: &[f64],
        points: &[Point<f64, D>],
        tangents: &[SVector<f64, D>],
    ) -> Result<Self> {
        check_enough("points", 2, points.len())?;
        check_count("parameters", points.len(), parameters.len())?;
        check_count("tangents", points.len(), tangents.len())?;
        check_increasing(parameters)?;
        let last = points.len() - 1;
        let inner = (0..last).flat_map(|i| {
            let third = (parameters[i + 1] - parameters[i]) / 3.0;
            [points[i] + tangents[i] * third, points[i + 1] - tangents[i + 1] * third]
        });
        let doubled = parameters[1..last].iter().flat_map(|&t| [t; 2]);
        let knots = KnotVector::clamped_on(3, (parameters[0], parameters[last]), doubled)?;
        Self::new(knots, [points[0]].into_iter().chain(inner).chain([points[last]]).collect())
    }
}
