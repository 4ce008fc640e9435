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
    /// A curve of a trim loop does not end where the next starts.
    #[error("the loop is open: curve {curve} ends {gap:.3e} from the start of the next")]
    #[non_exhaustive]
    OpenLoop {
        /// The curve, counted from 0.
        curve: usize,
        /// The distance between the ends.
        gap: f64,
    },
    /// A loop encloses nothing.
    #[error("the loop encloses no area")]
    EmptyLoop,
    /// A trim loop leaves its surface.
    #[error("{} reaches {parameter} = {value}, outside the surface's {from} to {to}", loop_name(*index))]
    #[non_exhaustive]
    LoopOutside {
        /// The loop: 0 is the outer one, and the holes follow.
        index: usize,
        /// `u` or `v`.
        parameter: char,
        /// Its value there.
        value: f64,
        /// The start of its domain.
        from: f64,
        /// The end of its domain.
        to: f64,
    },
    /// Two loops of a face, or two parts of one, cross or touch.
    #[error(
        "{} crosses or touches {} at (u, v) = ({u:.6}, {v:.6})",
        loop_name(loops[1]),
        if loops[0] == loops[1] { "itself".into() } else { loop_name(loops[0]) }
    )]
    #[non_exhaustive]
    LoopsCross {
        /// The loops: 0 is the outer one, and the holes follow.
        loops: [usize; 2],
        /// The first parameter of the place.
        u: f64,
        /// The second parameter of the place.
        v: f64,
    },
    /// A hole is not in what is left of the face.
    #[error("{} lies outside the outer loop, or inside another hole", loop_name(*index))]
    #[non_exhaustive]
    StrayHole {
        /// The hole, counted from 1.
        index: usize,
    },
    /// A loop of a planar face leaves the plane of the outer one.
    #[error("{} leaves the face's plane by {distance:.3e}", loop_name(*index))]
    #[non_exhaustive]
    NotPlanar {
        /// The loop: 0 is the outer one, and the holes follow.
        index: usize,
        /// How far its control points are from the plane.
        distance: f64,
    },
    /// No border of a shell can take a flat cap.
    #[error(
        "none of the {borders} open border(s) can be capped: each is bent, or rims a flat sheet"
    )]
    #[non_exhaustive]
    NoPlanarBorder {
        /// The borders found.
        borders: usize,
    },
    /// A sewing tolerance is negative or not finite.
    #[error("the sewing tolerance must be a finite length, not {0}")]
    Tolerance(f64),
    /// A shell was asked of nothing.
    #[error("a shell needs at least one face")]
    NoFaces,
}

fn loop_name(index: usize) -> String {
    if index == 0 { "the outer loop".into() } else { format!("hole {index}") }
}
