use nalgebra::Point;

pub(crate) type Result<T> = std::result::Result<T, CurveError>;

/// Why a curve could not be made, edited or measured. Indices count from 0.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its fields")]
pub enum CurveError {
    /// The degree is 0 or above [`MAX_DEGREE`](crate::MAX_DEGREE).
    #[error("the degree must be from 1 to {}, not {degree}", crate::MAX_DEGREE)]
    Degree { degree: usize },
    /// A list is too short.
    #[error("at least {needed} {what} are needed, but there are {found}")]
    TooFew { what: &'static str, needed: usize, found: usize },
    /// A list does not have the length that the other arguments imply.
    #[error("expected {expected} {what}, but there are {found}")]
    Count { what: &'static str, expected: usize, found: usize },
    /// An item is NaN, infinite, or so large that lengths and areas overflow.
    #[error("{what} {index} is not finite, or is too large to compute with")]
    NotFinite { what: &'static str, index: usize },
    /// Knots decrease, or parameters fail to increase.
    #[error("{what} {index} ({value}) is out of order: it follows {previous}")]
    Order { what: &'static str, index: usize, value: f64, previous: f64 },
    /// A knot is repeated too often.
    #[error("the knot {knot} would occur {count} times, but the degree allows {allowed}")]
    Multiplicity { knot: f64, count: usize, allowed: usize },
    /// A range of parameters is empty, backwards or not finite.
    #[error("the parameter range from {start} to {end} is empty or not finite")]
    EmptyDomain { start: f64, end: f64 },
    /// A parameter is outside the curve's domain.
    #[error("the parameter {t} is outside the domain from {start} to {end}")]
    OutsideDomain { t: f64, start: f64, end: f64 },
    /// A weight is not a positive number.
    #[error("weight {index} must be positive and finite, not {weight}")]
    Weight { index: usize, weight: f64 },
    /// The curve jumps at a knot of full multiplicity.
    #[error("the curve has a gap of {gap} at the knot {knot}")]
    Discontinuous { knot: f64, gap: f64 },
    /// A curve does not start where the one before it ends.
    #[error("curve {index} starts {gap} away from the end of the one before")]
    Gap { index: usize, gap: f64 },
    /// A number is outside its range.
    #[error("{what} must be {expected}, not {value}")]
    Value { what: &'static str, expected: &'static str, value: f64 },
    /// The geometry, or the mix of options, defines no curve.
    #[error("{0}")]
    Undefined(&'static str),
    /// A field of [`FitSettings`](crate::FitSettings) does not go with the others.
    #[error("{name} needs {needs}")]
    Setting { name: &'static str, needs: &'static str },
    /// The work asked for is past a stated limit.
    #[error("this needs more than {limit} {what}")]
    Limit { what: &'static str, limit: usize },
    /// The result would be farther from its source than was allowed.
    #[error("the tolerance {tolerance:e} cannot be met: the error would be {error:.3e}")]
    Tolerance { tolerance: f64, error: f64 },
    /// It cannot be told which side of some curves is enclosed.
    #[error(
        "the curves all but coincide near ({x:.6}, {y:.6}); make them meet there exactly, or part them"
    )]
    #[non_exhaustive]
    Tangled {
        /// The place's x.
        x: f64,
        /// Its y.
        y: f64,
    },
    /// The sides of a corner are too short for an arc, or are not in one plane.
    #[error("corner {corner} has no room for a radius of {radius}")]
    #[non_exhaustive]
    NoRoom {
        /// Which corner, counted from 0 along the curve.
        corner: usize,
        /// The radius.
        radius: f64,
    },
}

/// Fourth powers of lengths, which curvature needs, must not overflow.
const MAX_COORDINATE: f64 = 1e75;

pub(crate) fn check_points<const D: usize>(
    what: &'static str,
    points: &[Point<f64, D>],
) -> Result<()> {
    match points.iter().position(|p| !p.iter().all(|x| x.abs() <= MAX_COORDINATE)) {
        Some(index) => Err(CurveError::NotFinite { what, index }),
        None => Ok(()),
    }
}

pub(crate) fn check_weights(weights: &[f64], points: usize) -> Result<()> {
    check_count("weights", points, weights.len())?;
    match weights.iter().position(|w| !(w.is_normal() && *w > 0.0)) {
        Some(index) => Err(CurveError::Weight { index, weight: weights[index] }),
        None => Ok(()),
    }
}

pub(crate) fn check_count(what: &'static str, expected: usize, found: usize) -> Result<()> {
    if expected == found { Ok(()) } else { Err(CurveError::Count { what, expected, found }) }
}

pub(crate) fn check_enough(what: &'static str, needed: usize, found: usize) -> Result<()> {
    if found >= needed { Ok(()) } else { Err(CurveError::TooFew { what, needed, found }) }
}

pub(crate) fn check_positive(what: &'static str, value: f64) -> Result<()> {
    check_value(what, "positive and finite", value, value > 0.0)
}

/// Passes a finite `value` for which `holds` is true.
pub(crate) fn check_value(
    what: &'static str,
    expected: &'static str,
    value: f64,
    holds: bool,
) -> Result<()> {
    if holds && value.is_finite() {
        Ok(())
    } else {
        Err(CurveError::Value { what, expected, value })
    }
}

pub(crate) fn check_range(start: f64, end: f64) -> Result<()> {
    if start < end && (end - start).is_finite() {
        Ok(())
    } else {
        Err(CurveError::EmptyDomain { start, end })
    }
}
