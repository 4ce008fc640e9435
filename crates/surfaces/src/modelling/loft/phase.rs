//! How far round one closed section lies from another, from their Fourier series.
//!
//! The first harmonic of a section is the ellipse that fits it best (Kuhl and Giardina, "Elliptic
//! Fourier features of a closed contour", 1982). The shift that brings two such ellipses nearest
//! each other has a closed form, which turns and mirrors with the sections. The harmonics of the
//! distance from the centre tell whether one section is the other turned, as in a twisted vase.

use std::f64::consts::TAU;

use nalgebra::{Complex, Vector3};

use super::contour::{Contour, SAME_POSITION};
use crate::axis::carried;

/// The most lobes that are told apart.
const HARMONICS: usize = 32;
/// The longest step of quadrature: a quarter of the shortest wave.
const STEP: f64 = 0.25 / HARMONICS as f64;
/// A section has lobes if the square of its radius varies by this share, after stretching.
const LEAST_LOBES: f64 = 0.03;
/// Lobes match if their correlation is this high,
const LEAST_CORRELATION: f64 = 0.95;
/// within this share of a turn from the shift of least twist.
const MOST_TWIST: f64 = 0.125;
/// Places on each side of that shift at which the correlation is sampled.
const SAMPLES: i32 = 64;
/// Steps of Newton's method from the sample nearest a peak.
const NEWTON_STEPS: usize = 6;

pub(super) struct Spectrum {
    normal: Option<Vector3<f64>>,
    /// The first harmonic: its half-axes at the positions 0 and ¼.
    ellipse: [Vector3<f64>; 2],
    /// The harmonics of the squared radius, with a norm of 1, if it has lobes.
    lobes: Option<Vec<Complex<f64>>>,
}

fn wave(turns: f64) -> Complex<f64> {
    let (sin, cos) = (TAU * turns).sin_cos();
    Complex::new(cos, sin)
}

impl Spectrum {
    pub fn new(contour: &Contour) -> Self {
        let (nodes, origin) = (contour.nodes(STEP), contour.curve.start());
        let centre: Vector3<f64> =
            nodes.iter().map(|(_, point, weight)| (point - origin) * *weight).sum();
        let (mut ellipse, mut harmonics) =
            ([Vector3::zeros(); 2], [Complex::new(0.0, 0.0); HARMONICS + 1]);
        for &(position, point, weight) in &nodes {
            let (spoke, turn) = (point - origin - centre, wave(position));
            ellipse[0] += spoke * (weight * turn.re);
            ellipse[1] += spoke * (weight * turn.im);
            let mut term = Complex::new(weight * (contour.stretch * spoke).norm_squared(), 0.0);
            for harmonic in &mut harmonics {
                *harmonic += term;
                term *= turn;
            }
        }
        let norm = harmonics[1..].iter().map(Complex::norm_sqr).sum::<f64>().sqrt();
        let lobes = (norm > LEAST_LOBES * harmonics[0].re)
            .then(|| harmonics[1..].iter().map(|harmonic| harmonic / norm).collect());
        Self { normal: contour.normal, ellipse, lobes }
    }

    /// What to add to a position on this section to get the nearest one on `next`, on the whole.
    pub fn shift_to(&self, next: &Self) -> f64 {
        let laid = |axis| carried(&axis, &self.normal?, &next.normal?);
        let ([a, b], [c, d]) = (self.ellipse.map(|axis| laid(axis).unwrap_or(axis)), next.ellipse);
        (a.dot(&d) - b.dot(&c)).atan2(a.dot(&c) + b.dot(&d)) / TAU
    }

    /// The shift nearest to `shift` that takes lobes to lobes, unless two are as near.
    pub fn lobe_shift_to(&self, next: &Self, shift: f64) -> Option<f64> {
        let (ours, theirs) = (self.lobes.as_ref()?, next.lobes.as_ref()?);
        // The correlation, or one of its derivatives.
        let correlation = |shift: f64, order: i32| {
            let terms = (1..).zip(ours.iter().zip(theirs)).map(|(n, (a, b))| {
                let rate = Complex::new(0.0, TAU * f64::from(n));
                (a * b.conj() * wave(f64::from(n) * shift) * rate.powi(order)).re
            });
            terms.sum::<f64>()
        };
        let step = MOST_TWIST / f64::from(SAMPLES);
        let samples: Vec<_> = (-SAMPLES - 1..=SAMPLES + 1)
            .map(|k| shift + step * f64::from(k))
            .map(|at| (at, correlation(at, 0)))
            .collect();
        let climb = |at: f64, _| at - (correlation(at, 1) / correlation(at, 2)).clamp(-step, step);
        let mut peaks: Vec<f64> = (samples.windows(3))
            .filter(|run| run[1].1 > run[0].1 && run[1].1 >= run[2].1)
            .map(|run| (0..NEWTON_STEPS).fold(run[1].0, climb))
            .filter(|&peak| correlation(peak, 0) >= LEAST_CORRELATION)
            .collect();
        let twist = |peak: f64| (peak - shift).abs();
        peaks.sort_by(|&a, &b| twist(a).total_cmp(&twist(b)));
        match peaks[..] {
            [a, b, ..] if twist(b) - twist(a) <= SAME_POSITION => None,
            _ => peaks.first().copied(),
        }
    }
}
