//! The B-spline through points.
//!
//! Each point gets a parameter, knots are placed among the parameters, and one banded system gives
//! the control points (Piegl and Tiller, *The NURBS Book*, section 9.2). Their knots, running means
//! of the parameters, always give a solvable system, but a cluster of points drags them away from
//! the long steps beside it, and the curve swings there. Knots at the parameters do not move so: a
//! cubic is then de Boor's not-a-knot spline (*A Practical Guide to Splines*, chapter IV).

use nalgebra::{Point, SVector};

use super::collocation::Collocation;
use super::simple::stray_crossing;
use super::swing::{Swing, is_uneven, long_steps};
use crate::banded::LeastSquares;
use crate::error::{CurveError, Result, check_count, check_enough, check_points};
use crate::knots::check_degree;
use crate::parameters::Samples;
use crate::{KnotVector, NurbsCurve, Parameters};

/// Averaged knots are given up if the curve swings by more than this share of a step,
const NOTABLE_SWING: f64 = 0.02;
/// and knots at the parameters leave less than this share of that.
const WORTHWHILE: f64 = 0.5;
/// They are also given up if that undoes a crossing, which is sought among this many points at most.
const MOST_UNCROSSED: usize = 2000;

/// Where the inner knots of an open interpolating B-spline lie.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum KnotPlacement {
    /// Each is the mean of as many consecutive parameters as the degree.
    Averaged,
    /// At the parameters, or for an even degree halfway between them. This suits uneven steps.
    AtParameters,
}

/// Options of [`NurbsCurve::interpolate`]. The default is an open curve with chord-length
/// parameters: a cubic, or a parabola if there are only three points and tangents.
#[derive(Clone, Debug, PartialEq)]
pub struct Interpolation<const D: usize> {
    degree: Option<usize>,
    pub(super) parameters: Parameters,
    pub(super) closed: bool,
    tangents: [Option<SVector<f64, D>>; 2],
    knots: Option<KnotVector>,
    placement: Option<KnotPlacement>,
}

impl<const D: usize> Default for Interpolation<D> {
    fn default() -> Self {
        Self {
            degree: None,
            parameters: Parameters::Chord,
            closed: false,
            tangents: [None; 2],
            knots: None,
            placement: None,
        }
    }
}

impl<const D: usize> Interpolation<D> {
    /// An open curve of this degree, with chord-length parameters.
    pub fn degree(degree: usize) -> Self {
        Self { degree: Some(degree), ..Self::default() }
    }

    /// An open cubic with chord-length parameters.
    pub fn cubic() -> Self {
        Self::degree(3)
    }

    /// An open curve on these knots, with one control point for each point and tangent.
    pub fn knots(knots: KnotVector) -> Self {
        let degree = knots.degree();
        Self { knots: Some(knots), ..Self::degree(degree) }
    }

    /// Sets how parameters are given to the points.
    pub fn with_parameters(self, parameters: Parameters) -> Self {
        Self { parameters, ..self }
    }

    /// Sets where the knots of an open curve lie. Unless this is set they are averaged, or at the
    /// parameters if that cures a swing or a crossing; with given parameters they are always averaged.
    pub fn with_knot_placement(self, placement: KnotPlacement) -> Self {
        Self { placement: Some(placement), ..self }
    }

    /// Returns to the first point, as smoothly there as anywhere. That point may be repeated last.
    pub fn with_closed(self, closed: bool) -> Self {
        Self { closed, ..self }
    }

    /// Sets the first derivative at the start. On [0, 1], a natural size for it is the curve's length.
    pub fn with_start_tangent(self, tangent: SVector<f64, D>) -> Self {
        Self { tangents: [Some(tangent), self.tangents[1]], ..self }
    }

    /// Sets the first derivative at the end.
    pub fn with_end_tangent(self, tangent: SVector<f64, D>) -> Self {
        Self { tangents: [self.tangents[0], Some(tangent)], ..self }
    }
}

impl<const D: usize> NurbsCurve<D> {
    /// The B-spline through the points, on [0, 1] unless parameters are given, in linear time.
    ///
    /// An open curve needs more distinct points and tangents than its degree. A closed one needs
    /// three distinct points, and is periodic, with its knots at the parameters.
    pub fn interpolate(points: &[Point<f64, D>], options: Interpolation<D>) -> Result<Self> {
        options.through(&options.parameters.normalised(points, options.closed)?)
    }
}

impl<const D: usize> Interpolation<D> {
    pub(super) fn through(&self, samples: &Samples<D>) -> Result<NurbsCurve<D>> {
        self.degree.map_or(Ok(()), check_degree)?;
        if samples.has_repeats() {
            return self.through(&samples.without_repeats());
        }
        match (self.closed, self.tangents, &self.knots) {
            (false, ..) => self.open(samples),
            (true, [None, None], None) => closed(samples, self.degree.unwrap_or(3)),
            _ => Err(CurveError::Undefined("a closed curve takes neither end tangents nor knots")),
        }
    }

    /// Whether the knots may follow from the points, and not from the parameters alone.
    fn chooses_knots(&self) -> bool {
        let given = matches!(self.parameters, Parameters::Given(_));
        !given && !self.closed && self.placement.is_none() && self.knots.is_none()
    }

    fn open(&self, samples: &Samples<D>) -> Result<NurbsCurve<D>> {
        let curve = self.solve(samples, self.placement.unwrap_or(KnotPlacement::Averaged))?;
        if !self.chooses_knots() {
            return Ok(curve);
        }
        let Samples { points, parameters } = samples;
        let crosses = |curve: &NurbsCurve<D>| {
            points.len() <= MOST_UNCROSSED && stray_crossing(curve, points).is_some()
        };
        let steps = long_steps(parameters);
        let swing = |curve: &NurbsCurve<D>| Swing::worst(curve, points, parameters, &steps).share;
        let averaged = if is_uneven(points, &steps) { swing(&curve) } else { 0.0 };
        let is_crossed = crosses(&curve);
        if (is_crossed || averaged > NOTABLE_SWING)
            && let Ok(other) = self.solve(samples, KnotPlacement::AtParameters)
            && match (is_crossed, crosses(&other)) {
                (true, false) => true,
                (false, true) => false,
                _ => swing(&other) < WORTHWHILE * averaged,
            }
        {
            return Ok(other);
        }
        Ok(curve)
    }

    fn solve(&self, samples: &Samples<D>, placement: KnotPlacement) -> Result<NurbsCurve<D>> {
        let (t, points) = (&samples.parameters, &samples.points);
        let ((start, end), [leaving, arriving]) = (samples.domain(), self.tangents);
        let tangents: Vec<Point<f64, D>> =
            self.tangents.iter().flatten().map(|&v| v.into()).collect();
        check_points("tangent", &tangents)?;
        let p = self.degree.unwrap_or(default_degree(points.len() + tangents.len()));
        if p == 1 && !tangents.is_empty() {
            return Err(CurveError::Undefined("end tangents need a degree of 2 or more"));
        }
        check_enough("distinct points", p + 1 - tangents.len(), points.len())?;
        let knots = match &self.knots {
            Some(knots) => knots.clone(),
            None => {
                // A tangent is a second condition at its end, so that parameter counts twice.
                let inner =
                    &t[usize::from(leaving.is_none())..t.len() - usize::from(arriving.is_none())];
                match placement {
                    KnotPlacement::Averaged => {
                        KnotVector::clamped_on(p, (start, end), running_means(inner, p))
                    }
                    KnotPlacement::AtParameters => {
                        let median = |run: &[f64]| run[(p - 1) / 2].midpoint(run[p / 2]);
                        KnotVector::clamped_on(p, (start, end), inner.windows(p).map(median))
                    }
                }?
            }
        };
        check_count("points and tangents", knots.point_count(), points.len() + tangents.len())?;
        knots.check_inside(start)?;
        knots.check_inside(end)?;

        let mut controls =
            Collocation { knots: &knots, samples, tangents: self.tangents }.solve()?;
        if knots.is_clamped() && knots.domain().1 == end {
            controls[knots.point_count() - 1] = points[points.len() - 1];
        }
        NurbsCurve::new(knots, controls)
    }
}

/// The degree of an open curve that has this many conditions to meet, if none is given.
pub(super) fn default_degree(conditions: usize) -> usize {
    if conditions == 3 { 2 } else { 3 }
}

pub(super) fn running_means(values: &[f64], width: usize) -> impl Iterator<Item = f64> {
    values.windows(width).map(move |window| window.iter().sum::<f64>() / width as f64)
}

fn closed<const D: usize>(samples: &Samples<D>, p: usize) -> Result<NurbsCurve<D>> {
    let (t, (start, end)) = (&samples.parameters, samples.domain());
    let count = t.len() - 1;
    check_enough("distinct points", 3, count)?;
    // At even degrees, knots at the points would make the system singular, so they go between.
    let period = match p % 2 {
        1 => t.clone(),
        _ => {
            std::iter::once(start - 0.5 * (end - t[count - 1])).chain(running_means(t, 2)).collect()
        }
    };
    let knots = KnotVector::periodic(p, &period)?;
    let (mut system, mut row) = (LeastSquares::new(count, p + 1, true), vec![0.0; p + 1]);
    let origin = samples.points[0];
    for (i, &t) in t[..count].iter().enumerate() {
        knots.basis(i + p, t, 0, &mut row);
        system.push(i, &row, samples.points[i] - origin);
    }
    let polygon: Vec<_> = system.solve()?.into_iter().map(|offset| origin + offset).collect();
    if p % 2 == 1 {
        return NurbsCurve::wrapped(knots, &polygon);
    }
    // Run on for one more span, so that the curve can start and end at the first point.
    let mut longer = knots.knots().to_vec();
    longer.push(longer[longer.len() - 1] + (longer[2 * p + 1] - longer[2 * p]));
    NurbsCurve::wrapped(KnotVector::new(p, longer)?, &polygon)?.segment(start, end)
}
