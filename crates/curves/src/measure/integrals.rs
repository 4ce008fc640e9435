//! Length, area and total curvature.

use nalgebra::{Point2, Vector2};

use super::turn;
use crate::control::{Control, noise};
use crate::error::{CurveError, Result, check_enough, check_value};
use crate::polynomial::solve;
use crate::quadrature::integrate;
use crate::{Bezier, NurbsCurve};

/// The relative error aimed at in an integral.
const ACCURACY: f64 = 1e-13;

/// How often an interval may be halved. Only cusps and extreme weights go this deep.
const DEPTH: usize = 40;

const MAX_POINTS: usize = 10_000_000;

/// A piece on [0, 1], where parameters keep all their digits, with the length of its control polygon.
struct Piece<const D: usize> {
    curve: NurbsCurve<D>,
    domain: (f64, f64),
    size: f64,
}

impl<const D: usize> Piece<D> {
    fn length(&self, s: f64) -> f64 {
        integrate(&|s| self.curve.derivative(s).norm(), (0.0, s), ACCURACY * self.size, DEPTH)
    }
}

/// The same in pieces with weights even enough that no stretch of curve can hide between the nodes.
fn tamed<const D: usize>(mut pending: Vec<Bezier<D>>) -> Vec<Piece<D>> {
    const UNEVEN: f64 = 16.0;
    let mut pieces = Vec::new();
    pending.reverse();
    while let Some(bezier) = pending.pop() {
        let is_even =
            |c: &[Control<D>]| (UNEVEN.recip()..=UNEVEN).contains(&(c[0].weight / c[1].weight));
        let uneven = !bezier.controls.windows(2).all(is_even);
        if let Some((before, after)) = uneven.then(|| bezier.halves()).flatten() {
            pending.extend([after, before]);
            continue;
        }
        let size = bezier.controls.windows(2).map(|c| (c[1].point - c[0].point).norm()).sum();
        pieces.push(Piece {
            domain: bezier.domain,
            size,
            curve: Bezier { domain: (0.0, 1.0), ..bezier }.into(),
        });
    }
    pieces
}

impl Bezier<2> {
    /// The signed area between the curve and its chord, where that has a closed form.
    fn sliver(&self) -> Option<f64> {
        /// The formula loses its digits as an ellipse nears a parabola.
        const HEAVIEST: f64 = 0.99;
        let offset = |control: Control<2>| control.point - self.start();
        match self.controls[..] {
            [_, _] => Some(0.0),
            [a, b, c] => {
                // The arc is an affine image of a circle's, of twice this angle.
                let cosine = b.weight / (a.weight.sqrt() * c.weight.sqrt());
                let (angle, sine) = (cosine.acos(), (1.0 - cosine * cosine).sqrt());
                let share = (angle - sine * cosine) * cosine / sine.powi(3);
                (cosine <= HEAVIEST).then(|| 0.5 * share * offset(b).perp(&offset(c)))
            }
            [_, b, c, d] if !self.is_rational() => {
                let [b, c, d] = [b, c, d].map(offset);
                Some(0.15 * (b.perp(&(c + d)) + 2.0 * c.perp(&d)))
            }
            _ => None,
        }
    }
}

impl<const D: usize> NurbsCurve<D> {
    /// The arc length, by adaptive quadrature, to an estimated twelve digits.
    pub fn length(&self) -> f64 {
        tamed(self.beziers()).iter().map(|piece| piece.length(1.0)).sum()
    }

    /// The parameters at these distances along the curve, which are clamped to its length.
    pub fn parameters_at_lengths(&self, lengths: &[f64]) -> Result<Vec<f64>> {
        lengths.iter().try_for_each(|&length| check_value("a length", "finite", length, true))?;
        let pieces = tamed(self.beziers());
        let mut sums = vec![0.0];
        pieces.iter().for_each(|piece| sums.push(sums[sums.len() - 1] + piece.length(1.0)));
        let parameter = |&length: &f64| match sums.partition_point(|&sum| sum < length) {
            0 => self.domain().0,
            i if i > pieces.len() => self.domain().1,
            i => {
                let (piece, rest) = (&pieces[i - 1], length - sums[i - 1]);
                let excess = |s| (piece.length(s) - rest, piece.curve.derivative(s).norm());
                let s = solve(0.0, 1.0, rest / (sums[i] - sums[i - 1]), excess);
                (piece.domain.0 + s * (piece.domain.1 - piece.domain.0)).min(piece.domain.1)
            }
        };
        Ok(lengths.iter().map(parameter).collect())
    }

    /// The parameters of `count` points at equal distances along the curve, both ends included.
    /// The limit is ten million.
    pub fn equally_spaced(&self, count: usize) -> Result<Vec<f64>> {
        check_enough("points", 2, count)?;
        if count > MAX_POINTS {
            return Err(CurveError::Limit { what: "points", limit: MAX_POINTS });
        }
        let step = self.length() / (count - 1) as f64;
        let mut parameters = self
            .parameters_at_lengths(&(0..count - 1).map(|i| i as f64 * step).collect::<Vec<_>>())?;
        parameters.push(self.domain().1);
        Ok(parameters)
    }
}

impl NurbsCurve<2> {
    /// The area enclosed, positive anticlockwise. An open curve is closed by its chord.
    pub fn area(&self) -> f64 {
        let origin = self.start();
        // The triangle to each chord, then the sliver over it, which keeps its digits anywhere.
        let to_chord =
            |start: Point2<f64>, end: Point2<f64>| 0.5 * (start - origin).perp(&(end - start));
        let by_quadrature = |piece: &Piece<2>| {
            let start = piece.curve.start();
            let local =
                piece.curve.mapped(|p| (p - start).into()).unwrap_or_else(|_| piece.curve.clone());
            let rate = |s| {
                let [position, velocity] = local.jet(s);
                position.perp(&velocity)
            };
            to_chord(start, piece.curve.end())
                + 0.5 * integrate(&rate, (0.0, 1.0), ACCURACY * piece.size * piece.size, DEPTH)
        };
        let of_span = |piece: Bezier<2>| match piece.sliver() {
            Some(sliver) => to_chord(piece.start(), piece.end()) + sliver,
            None => tamed(vec![piece]).iter().map(by_quadrature).sum(),
        };
        self.knots().spans().map(|span| of_span(self.bezier(span))).sum()
    }

    /// The signed angle through which the tangent turns, with corners and a closed curve's seam.
    pub fn total_curvature(&self) -> f64 {
        let noise = noise(self.points());
        let mut directions: Vec<Vector2<f64>> = Vec::new();
        for piece in self.beziers() {
            // Between these the tangent stays in one quadrant, so no turn can be misread.
            let mut cuts: Vec<_> = (0..2)
                .flat_map(|axis| piece.roots(&piece.heading(axis)))
                .chain([piece.domain.0, piece.domain.1])
                .collect();
            cuts.sort_by(f64::total_cmp);
            directions.extend(piece.leaving(noise));
            directions.extend(
                cuts.windows(2)
                    .map(|t| piece.point(t[1]) - piece.point(t[0]))
                    .filter(|chord| chord.norm() > noise),
            );
            directions.extend(piece.arriving(noise));
        }
        directions.extend(directions.first().copied().filter(|_| self.is_closed()));
        directions.windows(2).map(|pair| turn(pair[0], pair[1])).sum()
    }
}
