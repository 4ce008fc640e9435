use batten_curves::CurveError;

/// Why a surface or a shell could not be made.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SurfaceError {
    /// A knot vector or a curve is at fault.
    #[error(transparent)]
    Curve(#[from] CurveError),
    /// The control net does not fit the knots.
    #[error("the knots need {in_u} × {in_v} control points, but there are {found}")]
    #[non_exhaustive]
    PointCount {
        /// Points needed along u.
        in_u: usize,
        /// Points needed along v.
        in_v: usize,
        /// Points given.
        found: usize,
    },
    /// The points of a Bézier net do not fill a rectangle.
    #[error("{found} control points do not make two or more rows of {in_u}, at least 2 each")]
    #[non_exhaustive]
    BezierNet {
        /// Points in a row.
        in_u: usize,
        /// Points given.
        found: usize,
    },
    /// There is not one weight for each control point.
    #[error("there are {weights} weights for {points} control points")]
    #[non_exhaustive]
    WeightCount {
        /// Points given.
        points: usize,
        /// Weights given.
        weights: usize,
    },
    /// A control point is NaN, infinite, or so large that areas would overflow.
    #[error("control point {index} is not a finite point within 1e60 of the origin")]
    #[non_exhaustive]
    Point {
        /// Its place in the net.
        index: usize,
    },
    /// A weight is not positive, or is so extreme that products of weights would overflow.
    #[error("weight {index} is {value}, but weights must be positive, from 1e-30 to 1e30")]
    #[non_exhaustive]
    Weight {
        /// Its place in the net.
        index: usize,
        /// The weight.
        value: f64,
    },
    /// Two sides of a Coons patch do not meet.
    #[error("sides {} and {} leave a gap of {gap:.3e} at the corner {corner}", sides[0], sides[1])]
    #[non_exhaustive]
    CornerGap {
        /// The corner, as `(u, v)`.
        corner: &'static str,
        /// The two sides, counted from 0.
        sides: [usize; 2],
        /// The distance between their ends.
        gap: f64,
    },
    /// A sewing tolerance is negative or not finite.
    #[error("the sewing tolerance must be a finite length, not {0}")]
    Tolerance(f64),
    /// A shell was asked of nothing.
    #[error("a shell needs at least one face")]
    NoFaces,
}
