use nalgebra::Point;

use crate::error::{Result, check_count, check_enough, check_value};
use crate::{KnotVector, NurbsCurve, Parameters};

/// Tension, continuity and bias at one point, each usually from −1 to 1. All zero is Catmull–Rom.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Tcb {
    tension: f64,
    continuity: f64,
    bias: f64,
}

impl Tcb {
    /// A continuity of −1 gives the polyline, as in animation tools. Some textbooks have the
    /// opposite sign.
    pub fn new(tension: f64, continuity: f64, bias: f64) -> Self {
        Self { tension, continuity, bias }
    }
}

/// Options of [`NurbsCurve::kochanek_bartels`].
#[derive(Clone, Debug, PartialEq)]
pub struct KochanekBartels {
    shapes: Vec<Tcb>,
    closed: bool,
}

impl KochanekBartels {
    /// The same shape at every point.
    pub fn new(shape: Tcb) -> Self {
        Self::per_point(vec![shape])
    }

    /// One shape for each point.
    pub fn per_point(shapes: Vec<Tcb>) -> Self {
        Self { shapes, closed: false }
    }

    /// Returns to the first point, which may be repeated last.
    pub fn with_closed(self, closed: bool) -> Self {
        Self { closed, ..self }
    }
}

impl<const D: usize> NurbsCurve<D> {
    /// The Kochanek–Bartels spline, which meets point `i` at the parameter `i`. An open end takes
    /// its one chord for the missing one.
    pub fn kochanek_bartels(points: &[Point<f64, D>], options: KochanekBartels) -> Result<Self> {
        let KochanekBartels { shapes, closed } = options;
        if shapes.len() != 1 {
            check_count("shapes", points.len(), shapes.len())?;
        }
        for value in shapes.iter().flat_map(|s| [s.tension, s.continuity, s.bias]) {
            check_value("tension, continuity and bias", "finite", value, true)?;
        }
        let samples = Parameters::Uniform.assign(points, closed)?;
        let (points, n) = (&samples.points, samples.points.len() - 1);
        if closed {
            check_enough("distinct points", 3, n)?;
        }
        // A third of the tangent that leaves point i (side 1) or reaches it (side -1).
        let handle = |i: usize, side: f64| {
            let i = if closed { i % n } else { i };
            let (before, after) =
                if closed { ((i + n - 1) % n, i) } else { (i.saturating_sub(1), i.min(n - 1)) };
            let Tcb { tension, continuity, bias } = shapes[i.min(shapes.len() - 1)];
            let a =
                (points[before + 1] - points[before]) * ((1.0 + bias) * (1.0 + side * continuity));
            let b =
                (points[after + 1] - points[after]) * ((1.0 - bias) * (1.0 - side * continuity));
            (a + b) * ((1.0 - tension) / 6.0)
        };
        let piece = |i: usize| {
            [points[i] + handle(i, 1.0), points[i + 1] - handle(i + 1, -1.0), points[i + 1]]
        };
        let knots =
            KnotVector::clamped_on(3, samples.domain(), (1..n).flat_map(|i| [i as f64; 3]))?;
        Self::new(knots, [points[0]].into_iter().chain((0..n).flat_map(piece)).collect())
    }
}
