//! Tests of the curves crate. Decimal values were computed with SciPy and SymPy.

macro_rules! point {
    ($($x:expr),*) => { nalgebra::Point::<f64, _>::from([$($x),*]) };
}

macro_rules! vector {
    ($($x:expr),*) => { point![$($x),*].coords };
}

mod basics;
mod fitting;
mod measures;
mod properties;
mod regions;
mod splines;
mod swings;

use batten_curves::{Bezier, NurbsCurve};
use nalgebra::{Point, SVector};

fn points<const D: usize>(coordinates: &[[impl Into<f64> + Copy; D]]) -> Vec<Point<f64, D>> {
    coordinates.iter().map(|p| p.map(Into::into).into()).collect()
}

fn bezier<const D: usize>(coordinates: &[[i32; D]]) -> NurbsCurve<D> {
    Bezier::new(&points(coordinates)).unwrap().into()
}

/// Even parameters over the domain, ends included.
fn across<const D: usize>(
    curve: &NurbsCurve<D>,
    steps: usize,
) -> impl Iterator<Item = f64> + use<D> {
    let (a, b) = curve.domain();
    (0..=steps).map(move |i| a + (b - a) * i as f64 / steps as f64)
}

#[track_caller]
fn near<const D: usize>(found: impl Into<[f64; D]>, expected: impl Into<[f64; D]>, tolerance: f64) {
    let (found, expected) = (found.into(), expected.into());
    let error = (SVector::from(found) - SVector::from(expected)).norm();
    assert!(error <= tolerance, "found {found:?}, expected {expected:?}");
}
