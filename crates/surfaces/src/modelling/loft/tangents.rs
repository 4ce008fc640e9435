//! How a loft leaves its first section and arrives at its last.

use batten_curves::NurbsCurve;
use nalgebra::{Point3, Vector3};

use crate::SurfaceError;
use crate::check::unit;

/// The slope at a tip, over that of a cone. With this a cubic is close to a quarter circle.
const NOSE: f64 = 1.65;

/// The direction of a loft at one of its ends. Two lofts that have the same at a section that they
/// share join smoothly there.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum LoftTangent {
    /// Along this vector, which points the way that the sections are listed. Its length does not
    /// matter. A tip is rounded off square to it.
    Direction(Vector3<f64>),
    /// Square to the plane of a closed section. A tip is rounded off parallel to its neighbour.
    Normal,
    /// As the ruled loft does between the end section and this one beyond it.
    Continuing(NurbsCurve<3>),
}

impl From<Vector3<f64>> for LoftTangent {
    fn from(direction: Vector3<f64>) -> Self {
        Self::Direction(direction)
    }
}

impl From<NurbsCurve<3>> for LoftTangent {
    fn from(beyond: NurbsCurve<3>) -> Self {
        Self::Continuing(beyond)
    }
}

/// A tangent as an affine function of matching points on the sections, which therefore holds for
/// their control points too.
pub(super) enum Steering {
    Constant(Vector3<f64>),
    /// A multiple of the difference between two rows, without its part along `axis`.
    Difference {
        from: usize,
        to: usize,
        factor: f64,
        axis: Vector3<f64>,
    },
}

/// One end of a loft, by the indices of its rows.
pub(super) struct End {
    pub own: usize,
    /// The row next to it within the loft.
    pub inner: usize,
    pub is_tip: bool,
    /// The normal of the section that is nearest to it, if that is closed.
    pub normal: Option<Vector3<f64>>,
}

impl Steering {
    /// `rows` are matching points on all the sections, tips and curves beyond the ends.
    pub fn new(
        tangent: &LoftTangent,
        end: &End,
        rows: &[Vec<Point3<f64>>],
    ) -> Result<Self, SurfaceError> {
        let chords = |from: usize, to: usize| rows[from].iter().zip(&rows[to]).map(|(a, b)| b - a);
        let distance = |from, to| {
            chords(from, to).map(|chord| chord.norm()).sum::<f64>() / rows[from].len() as f64
        };
        let (from, to) = (end.own.min(end.inner), end.own.max(end.inner));
        let direction = match tangent {
            LoftTangent::Direction(direction) => unit("the length of a tangent", *direction)?,
            LoftTangent::Normal => {
                let normal = end.normal.ok_or(SurfaceError::Undefined(
                    "only a closed section has a normal; give the tangent as a vector",
                ))?;
                normal * chords(from, to).sum::<Vector3<f64>>().dot(&normal).signum()
            }
            LoftTangent::Continuing(_) => {
                let beyond = 2 * end.own - end.inner;
                let (from, to) = (end.own.min(beyond), end.own.max(beyond));
                let factor = distance(from, to).recip();
                if !factor.is_finite() {
                    return Err(SurfaceError::Undefined(
                        "the section beyond an end must differ from it",
                    ));
                }
                return Ok(Self::Difference { from, to, factor, axis: Vector3::zeros() });
            }
        };
        if end.is_tip {
            return Ok(Self::Difference {
                from,
                to,
                factor: NOSE / distance(from, to),
                axis: direction,
            });
        }
        let advance = chords(from, to).sum::<Vector3<f64>>();
        if end.normal.is_some_and(|normal| normal.dot(&direction) * normal.dot(&advance) < 0.0) {
            return Err(SurfaceError::Undefined(
                "a tangent points backwards: it must point the way that the sections are listed",
            ));
        }
        Ok(Self::Constant(direction))
    }

    /// The derivative by distance for each column of `rows`.
    pub fn derivatives(&self, rows: &[Vec<Point3<f64>>]) -> Vec<Vector3<f64>> {
        match *self {
            Self::Constant(direction) => vec![direction; rows[0].len()],
            Self::Difference { from, to, factor, axis } => {
                let chords = rows[from].iter().zip(&rows[to]).map(|(a, b)| b - a);
                chords.map(|chord| (chord - axis * chord.dot(&axis)) * factor).collect()
            }
        }
    }
}
