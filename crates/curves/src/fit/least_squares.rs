//! One linear least-squares solve on fixed knots and parameters.

use nalgebra::Point;
use rayon::prelude::*;

use crate::banded::LeastSquares;
use crate::error::Result;
use crate::{KnotVector, NurbsCurve};

/// A closed problem has periodic knots. An open one has clamped knots and keeps its end points.
#[derive(Clone, Copy)]
pub(crate) struct Problem<'a, const D: usize> {
    pub points: &'a [Point<f64, D>],
    /// Points past the end of the list weigh 1.
    pub weights: &'a [f64],
    pub closed: bool,
    /// The factor of the integral of the squared second derivative, on a unit domain.
    pub smoothing: f64,
    /// The factor of each span's own squared bend, which settles spans that hold too few points.
    pub damping: f64,
}

impl<'a, const D: usize> Problem<'a, D> {
    pub fn plain(points: &'a [Point<f64, D>]) -> Self {
        Self { points, weights: &[], closed: false, smoothing: 0.0, damping: 0.0 }
    }

    pub fn solve(&self, knots: &KnotVector, parameters: &[f64]) -> Result<NurbsCurve<D>> {
        let (p, t, count) = (knots.degree(), knots.knots(), knots.point_count());
        let (origin, last) = (self.points[0], self.points[self.points.len() - 1]);
        let mut system =
            LeastSquares::new(count - if self.closed { p } else { 2 }, p + 1, self.closed);
        let mut push = |span: usize,
                        mut row: &mut [f64],
                        mut value: nalgebra::SVector<f64, D>,
                        weight: f64| {
            let mut first = span - p;
            if !self.closed {
                if span + 1 == count {
                    value -= (last - origin) * row[p];
                    row = &mut row[..p];
                }
                if first == 0 { row = &mut row[1..] } else { first -= 1 }
            }
            let scale = weight.sqrt();
            row.iter_mut().for_each(|entry| *entry *= scale);
            system.push(first, row, value * scale);
        };

        // The return to the first point of a closed list is not one more point.
        let mut order: Vec<_> = (0..self.points.len() - usize::from(self.closed)).collect();
        order.sort_by(|&a, &b| parameters[a].total_cmp(&parameters[b]));
        let mut order = order.into_iter().peekable();
        let (mut row, (start, end)) = (vec![0.0; 3 * (p + 1)], knots.domain());
        for span in knots.spans() {
            while let Some(i) =
                order.next_if(|&i| parameters[i] < t[span + 1] || t[span + 1] == end)
            {
                knots.basis(span, parameters[i], 0, &mut row);
                push(
                    span,
                    &mut row[..=p],
                    self.points[i] - origin,
                    self.weights.get(i).copied().unwrap_or(1.0),
                );
            }
            let step = t[span + 1] - t[span];
            let stiffness = self.smoothing * ((end - start) / step).powi(3) + self.damping;
            if stiffness > 0.0 && p > 1 {
                for (node, weight) in crate::quadrature::gauss(t[span], t[span + 1]) {
                    knots.basis(span, node, 2, &mut row);
                    let bend = &mut row[2 * (p + 1)..];
                    bend.iter_mut().for_each(|entry| *entry *= step * step);
                    push(span, bend, nalgebra::SVector::zeros(), stiffness * weight / step);
                }
            }
        }
        let free = system.solve()?.into_iter().map(|offset| origin + offset);
        if self.closed {
            NurbsCurve::wrapped(knots.clone(), &free.collect::<Vec<_>>())
        } else {
            NurbsCurve::new(knots.clone(), [origin].into_iter().chain(free).chain([last]).collect())
        }
    }

    /// Moves each parameter to the nearby foot of its point on `curve`; returns the distances.
    pub fn correct(&self, curve: &NurbsCurve<D>, parameters: &mut [f64]) -> Vec<f64> {
        let project = |(t, point): (&mut f64, &Point<f64, D>)| {
            let foot = curve.closest_from(point, *t);
            *t = foot.parameter();
            foot.distance()
        };
        parameters.par_iter_mut().zip(self.points).with_min_len(1024).map(project).collect()
    }
}
