use nalgebra::{Point, SVector};

use super::collocation::Collocation;
use crate::banded::LeastSquares;
use crate::error::{CurveError, Result, check_count, check_enough, check_points};
use crate::knots::check_degree;
use crate::parameters::Samples;
use crate::{KnotVector, NurbsCurve, Parameters};

/// Options of [`NurbsCurve::interpolate`].
#[derive(Clone, Debug, PartialEq)]
pub struct Interpolation<const D: usize> {
    degree: usize,
    pub(super) parameters: Parameters,
    pub(super) closed: bool,
    tangents: [Option<SVector<f64, D>>; 2],
    knots: Option<KnotVector>,
}

impl<const D: usize> Interpolation<D> {
    /// An open curve of this degree, with chord-length parameters.
    pub fn degree(degree: usize) -> Self {
        Self {
            degree,
            parameters: Parameters::Chord,
            closed: false,
            tangents: [None; 2],
            knots: None,
        }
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
    /// An open curve needs more distinct points and tangents than its degree; its knots are running
    /// means of the parameters. A closed one needs three distinct points, and is periodic.
    pub fn interpolate(points: &[Point<f64, D>], options: Interpolation<D>) -> Result<Self> {
        options.through(&options.parameters.normalised(points, options.closed)?)
    }
}

impl<const D: usize> Interpolation<D> {
    pub(super) fn through(&self, samples: &Samples<D>) -> Result<NurbsCurve<D>> {
        check_degree(self.degree)?;
        if samples.has_repeats() {
            return self.through(&samples.without_repeats());
        }
        match (self.closed, self.tangents, &self.knots) {
            (false, ..) => self.open(samples),
            (true, [None, None], None) => closed(samples, self.degree),
            _ => Err(CurveError::Undefined("a closed curve takes neither end tangents nor knots")),
        }
    }

    fn open(&self, samples: &Samples<D>) -> Result<NurbsCurve<D>> {
        let (p, t, points) = (self.degree, &samples.parameters, &samples.points);
        let ((start, end), [leaving, arriving]) = (samples.domain(), self.tangents);
        let tangents: Vec<Point<f64, D>> =
            self.tangents.iter().flatten().map(|&v| v.into()).collect();
        check_points("tangent", &tangents)?;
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
                KnotVector::clamped_on(p, (start, end), running_means(inner, p))?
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
