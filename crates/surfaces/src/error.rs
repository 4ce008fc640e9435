use batten_curves::CurveError;
use nalgebra::Point3;

use crate::Direction;

/// Why a surface or a shell could not be made.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SurfaceError {
    /// A knot vector or a curve is at fault.
    #[error(transparent)]
    Curve(#[from] CurveError),
    /// The caller cancelled the work.
    #[error(transparent)]
    Cancelled(#[from] batten_mesh::Cancelled),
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
    /// A number is outside its range.
    #[error("{what} must be {expected}, not {value}")]
    #[non_exhaustive]
    Value {
        /// What the number stands for.
        what: &'static str,
        /// Its range.
        expected: &'static str,
        /// The number.
        value: f64,
    },
    /// The geometry, or the mix of options, defines no shape.
    #[error("{0}")]
    Undefined(&'static str),
    /// A part of the result is too thin to tell its two sides apart.
    #[error("the shape has parts thinner than a millionth of its size, or that touch")]
    Unresolved,
    /// A profile moves along itself, and so covers no area or covers it twice.
    #[error(
        "the profile moves edge on from {}: it must lie across its motion, so for a revolution about z draw it in the xz plane",
        place(point)
    )]
    #[non_exhaustive]
    EdgeOn {
        /// The place.
        point: Point3<f64>,
    },
    /// A profile passes through the axis of its revolution.
    #[error("the profile crosses the axis at {}", place(point))]
    #[non_exhaustive]
    CrossesAxis {
        /// The place.
        point: Point3<f64>,
    },
    /// A section does not suit the rest of its loft.
    #[error("section {index} {problem}")]
    #[non_exhaustive]
    Section {
        /// The section, counted from 0.
        index: usize,
        /// What is wrong with it.
        problem: &'static str,
    },
    /// A guide of a loft does not pass through a section.
    #[error("guide {guide} misses section {section} by {gap:.3e}, at {}", place(point))]
    #[non_exhaustive]
    GuideMisses {
        /// The guide, counted from 0.
        guide: usize,
        /// The section, counted from 0.
        section: usize,
        /// The distance between them.
        gap: f64,
        /// The section's nearest point.
        point: Point3<f64>,
    },
    /// A guide does not suit its loft.
    #[error("guide {index} {problem}")]
    #[non_exhaustive]
    Guide {
        /// The guide, counted from 0.
        index: usize,
        /// What is wrong with it.
        problem: &'static str,
    },
    /// Neighbouring sections, rows or columns are the same.
    #[error("{what} {} and {} coincide", indices[0], indices[1])]
    #[non_exhaustive]
    Repeated {
        /// What they are.
        what: &'static str,
        /// The two, counted from 0.
        indices: [usize; 2],
    },
    /// The points of a grid do not fill a rectangle.
    #[error("row {index} has {found} points, but the first has {expected}")]
    #[non_exhaustive]
    RowLength {
        /// The row, counted from 0.
        index: usize,
        /// Points in the first row.
        expected: usize,
        /// Points in this one.
        found: usize,
    },
    /// A swept profile reaches the centre of a bend.
    #[error("the profile is too large for the bend of radius {radius:.4e} at {}", place(point))]
    #[non_exhaustive]
    TightBend {
        /// The place.
        point: Point3<f64>,
        /// The path's radius of curvature there.
        radius: f64,
    },
    /// The mitres of a swept profile would run into each other.
    #[error(
        "the path turns too sharply near {} to mitre this profile; round the corner or lengthen its legs",
        place(point)
    )]
    #[non_exhaustive]
    TightCorner {
        /// The place.
        point: Point3<f64>,
    },
    /// The frame of a sweep does not exist, or flips over.
    #[error(
        "the frame is lost near {}, where the path {cause}; use the rotation-minimising frame",
        place(point)
    )]
    #[non_exhaustive]
    NoFrame {
        /// The place.
        point: Point3<f64>,
        /// What the path does there.
        cause: &'static str,
    },
    /// A swept profile does not meet itself at a corner, or where its path closes.
    #[error(
        "the profile does not meet itself at {}: its twist, scale or frame differs on the two sides",
        place(point)
    )]
    #[non_exhaustive]
    Mismatch {
        /// The place.
        point: Point3<f64>,
    },
    /// Two curves of a network do not cross once.
    #[error("curve {} along u and curve {} along v {problem}", curves[0], curves[1])]
    #[non_exhaustive]
    Network {
        /// The curve along u and the one along v, counted from 0.
        curves: [usize; 2],
        /// What is wrong with them.
        problem: &'static str,
    },
    /// A curve of a network does not meet the other family in the order that the rest do.
    #[error(
        "curve {index} along {direction:?} meets the other curves out of order, or two at one point"
    )]
    #[non_exhaustive]
    Tangled {
        /// Its family.
        direction: Direction,
        /// The curve, counted from 0.
        index: usize,
    },
    /// A function gave NaN, infinity or a point too far out to compute with.
    #[error("the function gives no finite point at (u, v) = ({u}, {v})")]
    #[non_exhaustive]
    Function {
        /// The first parameter.
        u: f64,
        /// The second parameter.
        v: f64,
    },
    /// A tolerance is lost in the rounding of the coordinates.
    #[error(
        "the tolerance {tolerance:e} is too fine for a shape of this size and place; the least is {least:.1e}"
    )]
    #[non_exhaustive]
    TooFine {
        /// The tolerance asked for.
        tolerance: f64,
        /// The least that can be met.
        least: f64,
    },
    /// A fit did not reach its tolerance.
    #[error(
        "the tolerance {tolerance:e} is missed by {error:.3e} at {}: the shape jumps there, or needs more than {limit} control points",
        place(point)
    )]
    #[non_exhaustive]
    Unfitted {
        /// The tolerance asked for.
        tolerance: f64,
        /// The largest error left.
        error: f64,
        /// The place.
        point: Point3<f64>,
        /// The most control points allowed.
        limit: usize,
    },
    /// A face to be thickened has a crease within its trims.
    #[error("the normal jumps by {:.3}° at {}, within a trimmed face; split the surface there before it is trimmed", angle.to_degrees(), place(point))]
    #[non_exhaustive]
    Crease {
        /// The place.
        point: Point3<f64>,
        /// The jump, in radians.
        angle: f64,
    },
    /// An offset would fold over.
    #[error(
        "the wall is thicker than the radius of curvature, which is {radius:.4e} at {}",
        place(point)
    )]
    #[non_exhaustive]
    TooThick {
        /// The place.
        point: Point3<f64>,
        /// The radius of curvature there.
        radius: f64,
    },
    /// Curves that are to enclose something do not close.
    #[error(
        "the curves do not close: one ends at {}, where no other goes on, or several do",
        place(point)
    )]
    #[non_exhaustive]
    LooseEnd {
        /// The place.
        point: Point3<f64>,
    },
    /// No smooth sheet follows some sides.
    #[error(
        "no smooth sheet follows the sides near {}; allow a larger tolerance, or fill in several parts",
        place(point)
    )]
    #[non_exhaustive]
    NoFill {
        /// Where it misses most.
        point: Point3<f64>,
    },
    /// The other side of a wall cannot be made.
    #[error(
        "the wall's other side cannot be made, as {problem} near {}; make the wall thinner",
        place(point)
    )]
    #[non_exhaustive]
    NoOffset {
        /// What stands in the way.
        problem: &'static str,
        /// The place.
        point: Point3<f64>,
    },
    /// A surface has no area at a place where its normal is needed.
    #[error("the surface has no normal at {}", place(point))]
    #[non_exhaustive]
    NoNormal {
        /// The place.
        point: Point3<f64>,
    },
    /// The volume of an open shell was asked for.
    #[error("the shell is open, so it has no volume; cap or thicken it first")]
    NotClosed,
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
        "{} crosses or touches {} at {}",
        loop_name(loops[1]),
        if loops[0] == loops[1] { "itself".into() } else { loop_name(loops[0]) },
        point.as_ref().map_or(format!("(u, v) = ({u:.6}, {v:.6})"), place)
    )]
    #[non_exhaustive]
    LoopsCross {
        /// The loops: 0 is the outer one, and the holes follow.
        loops: [usize; 2],
        /// The first parameter of the place.
        u: f64,
        /// The second parameter of the place.
        v: f64,
        /// The place in space, if the loops were given there.
        point: Option<Point3<f64>>,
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
    /// One face of a builder could not be made.
    #[error("face {index}: {cause}")]
    #[non_exhaustive]
    Face {
        /// The face, counted from 0.
        index: usize,
        /// Why not.
        cause: Box<SurfaceError>,
    },
    /// A builder was given the number of a vertex or an edge that it does not have.
    #[error("there is no {what} {index}, as there are only {count}")]
    #[non_exhaustive]
    Index {
        /// `vertex` or `edge`.
        what: &'static str,
        /// The number.
        index: usize,
        /// How many there are.
        count: usize,
    },
    /// The edges of a loop do not join up.
    #[error("a loop is open: none of its edges goes on from {}", place(point))]
    #[non_exhaustive]
    OpenWalk {
        /// The vertex at which it stops.
        point: Point3<f64>,
    },
    /// An edge is too far from its face's surface for that to be a gap.
    #[error("an edge is {distance:.3e} from the surface at {}", place(point))]
    #[non_exhaustive]
    EdgeOffSurface {
        /// The point of the edge.
        point: Point3<f64>,
        /// Its distance.
        distance: f64,
    },
    /// The loops of a face leave it endless, or do not agree on which side it is.
    #[error("the loops do not bound a part of the surface")]
    Unbounded,
    /// The curve in which two surfaces meet could not be followed.
    #[error("two surfaces meet too closely to follow at {}", place(point))]
    Untraceable {
        /// Where it was lost.
        point: Point3<f64>,
    },
    /// A shell breaks one of its invariants, which is a fault in Batten.
    #[error("face {face} of the shell is unsound: {problem}")]
    #[non_exhaustive]
    Invariant {
        /// The face, counted from 0.
        face: usize,
        /// The invariant.
        problem: &'static str,
    },
}

fn loop_name(index: usize) -> String {
    if index == 0 { "the outer loop".into() } else { format!("hole {index}") }
}

/// A point with the digits of single precision, which are enough to find it.
pub fn place(point: &Point3<f64>) -> String {
    let unit = f64::from(f32::EPSILON) * point.coords.amax();
    let [x, y, z] =
        [point.x, point.y, point.z].map(|c| if c.abs() <= unit { 0.0 } else { c as f32 });
    format!("({x}, {y}, {z})")
}
