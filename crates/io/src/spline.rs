//! Curves and surfaces in the one form that all CAD formats accept.

use batten_curves::{KnotVector, NurbsCurve};
use batten_surfaces::{Direction, NurbsSurface};
use nalgebra::Point3;

use crate::content::{Content, Polyline};
use crate::error::{Result, malformed};
use crate::up::Up;

/// A curve or surface in a file's coordinates, with clamped knots and no inner knot repeated more
/// often than the degree.
pub(crate) struct Spline {
    /// One for a curve; u and v for a surface.
    pub bases: Vec<Basis>,
    /// The control points, u varying fastest.
    pub points: Vec<[f64; 3]>,
    /// Their weights, unless all are equal.
    pub weights: Option<Vec<f64>>,
}

/// The degree and knots in one direction.
pub(crate) struct Basis {
    pub degree: usize,
    pub knots: Vec<f64>,
}

impl Basis {
    pub fn point_count(&self) -> usize {
        self.knots.len() - self.degree - 1
    }

    pub fn domain(&self) -> [f64; 2] {
        [self.knots[0], self.knots[self.knots.len() - 1]]
    }

    /// The distinct knots with their multiplicities.
    pub fn breaks(&self) -> impl Iterator<Item = (f64, usize)> {
        self.knots.chunk_by(|a, b| a == b).map(|run| (run[0], run.len()))
    }
}

impl Spline {
    pub fn curve(curve: &NurbsCurve<3>, up: Up) -> Self {
        match curve.knots().is_clamped() {
            true => Self::new(&[curve.knots()], curve.points(), curve.weights(), up),
            false => Self::curve(&curve.clamped(), up),
        }
    }

    /// A curve in a surface's parameter plane, with 0 for z.
    pub fn pcurve(curve: &NurbsCurve<2>) -> Self {
        Self::curve(&curve.to_3d(), Up::Z)
    }

    pub fn surface(surface: &NurbsSurface, up: Up) -> Result<Self> {
        let knots = Direction::BOTH.map(|direction| surface.knots(direction));
        match Direction::BOTH.into_iter().find(|&d| !surface.knots(d).is_clamped()) {
            Some(direction) => {
                let (from, to) = surface.domain(direction);
                Self::surface(&surface.segment(direction, from, to)?, up)
            }
            None => Ok(Self::new(&knots, surface.points(), surface.weights(), up)),
        }
    }

    fn new(knots: &[&KnotVector], points: &[Point3<f64>], weights: Option<&[f64]>, up: Up) -> Self {
        let basis = |k: &&KnotVector| Basis { degree: k.degree(), knots: k.knots().to_vec() };
        let mut spline = Self {
            bases: knots.iter().map(basis).collect(),
            points: points.iter().map(|point| up.point_to_file(point)).collect(),
            weights: weights.filter(|w| w.iter().any(|&weight| weight != w[0])).map(Vec::from),
        };
        (0..knots.len()).for_each(|direction| spline.join_pieces(direction));
        spline
    }

    /// Where a knot occurs degree + 1 times, two rows of points coincide. This drops the second
    /// and scales the weights after it to match the first.
    fn join_pieces(&mut self, direction: usize) {
        let stride: usize = self.bases[..direction].iter().map(Basis::point_count).product();
        let Basis { degree, knots } = &mut self.bases[direction];
        let count = knots.len() - *degree - 1;
        let repeats: Vec<bool> =
            (0..count).map(|i| i > 0 && knots[i] == knots[i + *degree]).collect();
        if !repeats.contains(&true) {
            return;
        }
        let row = |index: usize| index / stride % count;
        if let Some(weights) = &mut self.weights {
            let mut scales = vec![1.0; count];
            for i in 1..count {
                let step = weights[(i - 1) * stride] / weights[i * stride];
                scales[i] = scales[i - 1] * if repeats[i] { step } else { 1.0 };
            }
            weights.iter_mut().enumerate().for_each(|(i, weight)| *weight *= scales[row(i)]);
            remove(weights, |i| repeats[row(i)]);
        }
        remove(&mut self.points, |i| repeats[row(i)]);
        remove(knots, |i| repeats.get(i) == Some(&true));
    }

    pub fn weight(&self, index: usize) -> f64 {
        self.weights.as_ref().map_or(1.0, |weights| weights[index])
    }

    /// Whether the first and last row across `direction` have the same points and weights.
    pub fn is_closed(&self, direction: usize) -> bool {
        let stride: usize = self.bases[..direction].iter().map(Basis::point_count).product();
        let block = stride * self.bases[direction].point_count();
        let control = |i: usize| (self.points[i], self.weight(i));
        let mut first_row = (0..self.points.len()).step_by(block).flat_map(|i| i..i + stride);
        first_row.all(|i| control(i) == control(i + block - stride))
    }
}

fn remove<T>(items: &mut Vec<T>, unwanted: impl Fn(usize) -> bool) {
    let mut indices = 0..;
    items.retain(|_| !indices.next().is_some_and(&unwanted));
}

/// The curves, then the polylines as curves of degree 1.
pub(crate) fn lines(content: &Content, up: Up) -> Result<Vec<Spline>> {
    let curves = content.curves().iter().map(|curve| Ok(Spline::curve(curve, up)));
    let polylines = content.polylines().iter().map(|line| Ok(Spline::curve(&as_curve(line)?, up)));
    curves.chain(polylines).collect()
}

fn as_curve(polyline: &Polyline) -> Result<NurbsCurve<3>> {
    let points = polyline.points().iter().cycle().take(polyline.segment_count() + 1);
    let mut points: Vec<_> = points.copied().collect();
    // A kernel cannot follow a curve that stands still.
    points.dedup();
    if points.len() < 2 {
        malformed!("a polyline needs at least 2 distinct points");
    }
    Ok(NurbsCurve::polyline(&points)?)
}
