//! Scalar polynomials in Bernstein form on [0, 1], for finding every root of a measure.

use std::ops::{Add, Mul, Sub};

use nalgebra::Point;
use smallvec::{SmallVec, smallvec};

use crate::Bezier;

/// Roots are found to this width of [0, 1].
const WIDTH: f64 = 1e-15;

#[derive(Clone)]
pub(crate) struct Polynomial(SmallVec<[f64; 12]>);

fn binomials(n: usize) -> impl Iterator<Item = f64> {
    (0..=n).scan(1.0, move |next, i| {
        Some(std::mem::replace(next, *next * (n - i) as f64 / (i + 1) as f64))
    })
}

impl Polynomial {
    pub fn derivative(&self) -> Self {
        match self.0.len() - 1 {
            0 => Self(smallvec![0.0]),
            n => Self(self.0.windows(2).map(|c| n as f64 * (c[1] - c[0])).collect()),
        }
    }

    /// The parts before and after `t`.
    fn split(&self, t: f64) -> (Self, Self) {
        let (mut before, mut after) = (self.clone(), self.clone());
        let row = after.0.as_mut_slice();
        for level in 1..row.len() {
            (0..row.len() - level).for_each(|i| row[i] += t * (row[i + 1] - row[i]));
            before.0[level] = row[0];
        }
        (before, after)
    }

    /// Every place where the sign changes, ascending, and perhaps some where it only touches zero.
    pub fn roots(&self) -> Vec<f64> {
        let mut roots = Vec::new();
        self.isolate(0.0, 1.0, &mut roots);
        roots
    }

    /// A polynomial has no more roots than its coefficients have changes of sign.
    fn isolate(&self, a: f64, b: f64, roots: &mut Vec<f64>) {
        let c = &self.0;
        let changes = c.windows(2).filter(|c| (c[0] < 0.0) != (c[1] < 0.0)).count();
        if changes == 1 && c[0] != 0.0 && c[c.len() - 1] != 0.0 {
            roots.push(a + (b - a) * self.only_root());
        } else if changes > 0 && b - a <= WIDTH {
            roots.push(a.midpoint(b));
        } else if changes > 0 {
            let (before, after) = self.split(0.5);
            before.isolate(a, a.midpoint(b), roots);
            after.isolate(a.midpoint(b), b, roots);
        }
    }

    fn only_root(&self) -> f64 {
        let n = self.0.len() - 1;
        let sign = self.0[n].signum();
        solve(0.0, 1.0, self.0[0] / (self.0[0] - self.0[n]), |t| {
            let mut row = self.0.clone();
            let row = row.as_mut_slice();
            for level in 1..n {
                (0..=n - level).for_each(|i| row[i] += t * (row[i + 1] - row[i]));
            }
            let step = sign * (row[1] - row[0]);
            (sign * row[0] + t * step, n as f64 * step)
        })
    }
}

/// The root of a function that rises through zero between `low` and `high`, given its value and
/// slope: Newton's method, with bisection when that leaves the bracket.
pub(crate) fn solve(mut low: f64, mut high: f64, mut t: f64, f: impl Fn(f64) -> (f64, f64)) -> f64 {
    let width = WIDTH * low.abs().max(high.abs());
    for _ in 0..f64::MANTISSA_DIGITS {
        let (value, slope) = f(t);
        if value.abs() <= width * slope.abs() || high - low <= width {
            break;
        }
        *(if value < 0.0 { &mut low } else { &mut high }) = t;
        t = Some(t - value / slope).filter(|&t| low < t && t < high).unwrap_or(low.midpoint(high));
    }
    t
}

impl Mul for &Polynomial {
    type Output = Polynomial;

    fn mul(self, other: Self) -> Polynomial {
        let scaled = |p: &Polynomial| {
            Polynomial(p.0.iter().zip(binomials(p.0.len() - 1)).map(|(c, b)| c * b).collect())
        };
        let (a, b) = (scaled(self).0, scaled(other).0);
        let degree = a.len() + b.len() - 2;
        let mut product = Polynomial(smallvec![0.0; degree + 1]);
        for (i, a) in a.iter().enumerate() {
            product.0[i..].iter_mut().zip(&b).for_each(|(c, b)| *c += a * b);
        }
        product.0.iter_mut().zip(binomials(degree)).for_each(|(c, b)| *c /= b);
        product
    }
}

/// For equal degrees.
impl Add for Polynomial {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0.iter().zip(other.0).map(|(a, b)| a + b).collect())
    }
}

/// For equal degrees.
impl Sub for Polynomial {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0.iter().zip(other.0).map(|(a, b)| a - b).collect())
    }
}

impl<const D: usize> Bezier<D> {
    /// One coordinate, measured from `origin`, times the weight.
    pub(crate) fn numerator(&self, axis: usize, origin: &Point<f64, D>) -> Polynomial {
        Polynomial(
            self.controls.iter().map(|c| (c.point[axis] - origin[axis]) * c.weight).collect(),
        )
    }

    /// One coordinate of the derivative, times a positive factor that all coordinates share.
    pub(crate) fn heading(&self, axis: usize) -> Polynomial {
        let x = self.numerator(axis, &self.start());
        if !self.is_rational() {
            return x.derivative();
        }
        let weight = Polynomial(self.controls.iter().map(|c| c.weight).collect());
        &x.derivative() * &weight - &x * &weight.derivative()
    }

    /// The parameters of the roots of `polynomial`, taken over this piece's domain.
    pub(crate) fn roots(&self, polynomial: &Polynomial) -> impl Iterator<Item = f64> + use<D> {
        let (a, b) = self.domain;
        polynomial.roots().into_iter().map(move |s| (a + s * (b - a)).min(b))
    }
}
