//! Exact circles, ellipses and other conics.

use std::f64::consts::{FRAC_PI_2, TAU};

use nalgebra::{Point, SVector};

use crate::control::coincidence;
use crate::error::{CurveError, Result, check_points, check_positive, check_value};
use crate::{Bezier, KnotVector, NurbsCurve};

/// Angles this close, in radians, differ by rounding only.
const SAME_ANGLE: f64 = 1e-12;

/// Sine and cosine, exact at multiples of a right angle.
fn sin_cos(angle: f64) -> (f64, f64) {
    let (sin, cos) = angle.sin_cos();
    if (sin * cos).abs() < 4.0 * f64::EPSILON { (sin.round(), cos.round()) } else { (sin, cos) }
}

impl<const D: usize> NurbsCurve<D> {
    /// The points `centre + x cos a + y sin a` as the angle `a` runs from `start` through `sweep`,
    /// which may be negative and is at most a full turn. The curve is quadratic, on [0, 1], with a
    /// span for each right angle or part of one.
    pub fn elliptical_arc(
        centre: Point<f64, D>,
        x: SVector<f64, D>,
        y: SVector<f64, D>,
        start: f64,
        sweep: f64,
    ) -> Result<Self> {
        check_value("the start angle", "finite", start, true)?;
        let fits = sweep != 0.0 && sweep.abs() <= TAU + SAME_ANGLE;
        check_value("the angle of an arc", "at most a full turn and not zero", sweep, fits)?;
        let spans = ((sweep.abs() - SAME_ANGLE) / FRAC_PI_2).ceil().max(1.0) as usize;
        let step = sweep / (2 * spans) as f64;
        let weights: Vec<_> =
            (0..=2 * spans).map(|i| if i % 2 == 0 { 1.0 } else { step.cos() }).collect();
        let on_arc = |i: usize| {
            let (sin, cos) = sin_cos(start + i as f64 * step);
            x * cos + y * sin
        };
        let control = |i: usize| match i % 2 {
            0 => centre + on_arc(i),
            _ => centre + (on_arc(i - 1) + on_arc(i + 1)) / (1.0 + sin_cos(2.0 * step).1),
        };
        let mut points: Vec<_> = (0..=2 * spans).map(control).collect();
        if sweep.abs() >= TAU - SAME_ANGLE {
            points[2 * spans] = points[0];
        }
        let inner = (1..spans).flat_map(|i| [i as f64 / spans as f64; 2]);
        Self::rational(KnotVector::clamped_on(2, (0.0, 1.0), inner)?, points, weights)
    }

    /// The whole ellipse with the half-axes `x` and `y`, from `centre + x` towards `centre + y`.
    pub fn ellipse(centre: Point<f64, D>, x: SVector<f64, D>, y: SVector<f64, D>) -> Result<Self> {
        Self::elliptical_arc(centre, x, y, 0.0, TAU)
    }

    /// A circular arc parallel to the xy plane, anticlockwise if `sweep` is positive.
    pub fn arc(centre: Point<f64, D>, radius: f64, start: f64, sweep: f64) -> Result<Self> {
        const { assert!(D >= 2, "an arc needs two dimensions") };
        check_positive("the radius", radius)?;
        let axis = |k| SVector::from_fn(|i, _| if i == k { radius } else { 0.0 });
        Self::elliptical_arc(centre, axis(0), axis(1), start, sweep)
    }

    /// A circle parallel to the xy plane, anticlockwise from the x direction.
    pub fn circle(centre: Point<f64, D>, radius: f64) -> Result<Self> {
        Self::arc(centre, radius, 0.0, TAU)
    }

    /// The circular arc from `a` through `b` to `c`.
    pub fn arc_through(a: Point<f64, D>, b: Point<f64, D>, c: Point<f64, D>) -> Result<Self> {
        check_points("point", &[a, b, c])?;
        let along = (c - a).normalize();
        let aside = (b - a) - along * (b - a).dot(&along);
        let (chord, height, least) = ((c - a).norm(), aside.norm(), coincidence(&[a, b, c]));
        if chord <= least || height <= least {
            return Err(CurveError::Undefined("no arc passes through three points on a line"));
        }
        // The path turns at `b` by half the arc's angle, as does the tangent at `a` from the chord.
        let half = (height * chord).atan2((b - a).dot(&(c - b)));
        let (radius, (sin, cos), up) = (chord / (2.0 * half.sin()), half.sin_cos(), aside / height);
        let (x, y) = ((up * cos - along * sin) * radius, (along * cos + up * sin) * radius);
        let arc = Self::elliptical_arc(a - x, x, y, 0.0, 2.0 * half)?;
        let mut controls: Vec<_> = arc.controls().collect();
        (controls[0].point, controls[arc.points().len() - 1].point) = (a, c);
        Ok(Self::from_controls(arc.knots().clone(), controls, true))
    }

    /// The conic arc from `start` to `end` whose end tangents meet at `apex`. A `weight` below 1
    /// gives an ellipse, 1 a parabola, and more a hyperbola.
    pub fn conic(
        start: Point<f64, D>,
        apex: Point<f64, D>,
        end: Point<f64, D>,
        weight: f64,
    ) -> Result<Self> {
        Bezier::rational(&[start, apex, end], &[1.0, weight, 1.0]).map(Self::from)
    }
}

impl<const D: usize> Bezier<D> {
    /// The same shape with weight `i` multiplied by `ratio` to the power `i`. On [0, 1], the new
    /// curve is at `s` where the old one is at `ratio s / ((ratio - 1) s + 1)`.
    pub fn reparametrised(&self, ratio: f64) -> Result<Self> {
        check_positive("the ratio", ratio)?;
        let weights: Vec<_> =
            self.controls.iter().zip(0..).map(|(c, i)| c.weight * ratio.powi(i)).collect();
        Ok(Self { domain: self.domain, ..Self::rational(&self.points(), &weights)? })
    }

    /// The same shape with both end weights 1.
    pub fn standardised(&self) -> Self {
        let n = self.degree();
        let (first, last) = (self.controls[0].weight, self.controls[n].weight);
        let mut standard = self.clone();
        for (i, control) in standard.controls.iter_mut().enumerate() {
            let share = i as f64 / n as f64;
            control.weight /= first.powf(1.0 - share) * last.powf(share);
        }
        standard
    }

    /// Whether this is a quadratic whose legs are equal and whose standard weight is the sine of
    /// half the angle between them, both to within the relative `tolerance`.
    pub fn is_circular_arc(&self, tolerance: f64) -> bool {
        let [a, apex, b] = self.standardised().controls[..] else { return false };
        let legs = [(apex.point - a.point).norm(), (b.point - apex.point).norm()];
        let sine = (b.point - a.point).norm() / (legs[0] + legs[1]);
        sine < 1.0
            && (legs[0] - legs[1]).abs() <= tolerance * legs[0]
            && (apex.weight - sine).abs() <= tolerance * sine
    }
}
