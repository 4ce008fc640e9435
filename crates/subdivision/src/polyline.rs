//! Subdivision of polylines.
//!
//! The four-point scheme is from Dyn, Levin and Gregory, "A 4-point interpolatory subdivision scheme
//! for curve design" (1987). Doubling the points and then averaging once for each degree is from
//! Lane and Riesenfeld (1980); its quadratic case is Chaikin's corner cutting (1974).

use nalgebra::Point;

use crate::error::{Result, SubdivisionError, require};
use crate::level::Value;
use crate::size::MAX_LEVELS;

/// The most points that a subdivided polyline may have.
const MAX_POINTS: usize = 50_000_000;
const MAX_DEGREE: usize = 32;

/// A scheme for polylines.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum PolylineScheme {
    /// Keeps the points and puts (½ + w)(b + c) − w(a + d) between b and c, for a tension w from 0
    /// to ¼. An open end is continued by the cubic through its last four points.
    FourPoint {
        /// The weight w: 0 gives the polyline, and 1/16 reproduces cubics.
        tension: f64,
    },
    /// Tends to the uniform B-spline of a degree from 1 to 32. An open polyline is continued by its
    /// reflection in each end point, so the curve reaches both.
    LaneRiesenfeld {
        /// The degree of the limit curve.
        degree: usize,
    },
}

impl PolylineScheme {
    /// The four-point scheme with its usual tension.
    pub const FOUR_POINT: Self = Self::FourPoint { tension: 1.0 / 16.0 };
    /// Chaikin's corner cutting, which tends to the quadratic B-spline.
    pub const CHAIKIN: Self = Self::LaneRiesenfeld { degree: 2 };
    /// Lane–Riesenfeld with its usual degree, 3.
    pub(crate) const CUBIC: Self = Self::LaneRiesenfeld { degree: 3 };

    /// The scheme with another tension, or `None` if it has none.
    pub fn with_tension(self, tension: f64) -> Option<Self> {
        matches!(self, Self::FourPoint { .. }).then_some(Self::FourPoint { tension })
    }

    /// The scheme with another degree, or `None` if it has none to choose, as
    /// [`CHAIKIN`](Self::CHAIKIN) has not.
    pub fn with_degree(self, degree: usize) -> Option<Self> {
        let is_free = matches!(self, Self::LaneRiesenfeld { .. }) && self != Self::CHAIKIN;
        is_free.then_some(Self::LaneRiesenfeld { degree })
    }
}

impl Default for PolylineScheme {
    fn default() -> Self {
        Self::FOUR_POINT
    }
}

/// Subdivides a polyline; each level about doubles its points, up to 50 million.
///
/// A closed polyline does not repeat its first point. An open one keeps both its ends.
pub fn subdivide_polyline<const D: usize>(
    points: &[Point<f64, D>],
    closed: bool,
    scheme: PolylineScheme,
    levels: u32,
) -> Result<Vec<Point<f64, D>>> {
    let needed = if closed { 3 } else { 2 };
    if points.len() < needed {
        return Err(SubdivisionError::TooFewPoints { found: points.len(), needed });
    }
    if levels > MAX_LEVELS {
        return Err(SubdivisionError::TooManyLevels { levels, limit: MAX_LEVELS });
    }
    let gaps = (points.len() - usize::from(!closed)) as u128;
    if levels > 0 && gaps << levels > MAX_POINTS as u128 {
        let highest = (MAX_POINTS as u128 / gaps).checked_ilog2().unwrap_or(0);
        let (what, count) = ("segments", gaps << levels);
        return Err(SubdivisionError::TooLarge {
            level: levels,
            what,
            count,
            limit: MAX_POINTS,
            highest,
        });
    }
    let mut values = finite(points.iter().map(|point| point.coords).collect())?;
    match scheme {
        PolylineScheme::FourPoint { tension } => {
            require((0.0..=0.25).contains(&tension), "tension", tension, "from 0 to 0.25")?;
            (0..levels).for_each(|_| values = four_point(&values, closed, tension));
        }
        PolylineScheme::LaneRiesenfeld { degree } => {
            require((1..=MAX_DEGREE).contains(&degree), "degree", degree as f64, "from 1 to 32")?;
            values = lane_riesenfeld(values, closed, degree, levels);
        }
    }
    Ok(finite(values)?.into_iter().map(Point::from).collect())
}

fn finite<const D: usize>(values: Vec<Value<D>>) -> Result<Vec<Value<D>>> {
    match values.iter().position(|value| !value.iter().all(|x| x.is_finite())) {
        Some(index) => Err(SubdivisionError::NotFinite { index }),
        None => Ok(values),
    }
}

fn four_point<const D: usize>(old: &[Value<D>], closed: bool, tension: f64) -> Vec<Value<D>> {
    let n = old.len();
    let weights: &[f64] =
        [&[2.0, -1.0][..], &[3.0, -3.0, 1.0], &[4.0, -6.0, 4.0, -1.0]][n.min(4) - 2];
    let before: Value<D> = old.iter().zip(weights).map(|(point, &w)| point * w).sum();
    let after: Value<D> = old.iter().rev().zip(weights).map(|(point, &w)| point * w).sum();
    let mut new = Vec::with_capacity(2 * n);
    for i in 0..n {
        new.push(old[i]);
        if closed || i + 1 < n {
            let a = if closed || i > 0 { old[(i + n - 1) % n] } else { before };
            let d = if closed || i + 2 < n { old[(i + 2) % n] } else { after };
            new.push((old[i] + old[(i + 1) % n]) * (0.5 + tension) - (a + d) * tension);
        }
    }
    new
}

fn lane_riesenfeld<const D: usize>(
    old: Vec<Value<D>>,
    closed: bool,
    degree: usize,
    levels: u32,
) -> Vec<Value<D>> {
    if levels == 0 {
        return old;
    }
    let (first, last) = (old[0], old[old.len() - 1]);
    let gaps = (old.len() - usize::from(!closed)) as isize;
    let continued = |i: isize| {
        if closed {
            return old[i.rem_euclid(gaps) as usize];
        }
        let (turns, i) = (i.div_euclid(2 * gaps), i.rem_euclid(2 * gaps));
        let value =
            if i <= gaps { old[i as usize] } else { last * 2.0 - old[(2 * gaps - i) as usize] };
        value + (last - first) * (2 * turns) as f64
    };
    // Each step uses up some of the margin and doubles what is left, which is then cut back.
    let margin = degree as isize;
    let mut values: Vec<_> = (-margin..=gaps + margin).map(continued).collect();
    let mut start = -margin as f64;
    for level in 1..=levels {
        values = values.iter().flat_map(|&value| [value, value]).collect();
        for _ in 0..degree {
            (1..values.len()).for_each(|i| values[i - 1] = (values[i - 1] + values[i]) * 0.5);
            values.pop();
        }
        // `start` is the parameter of the first value, in steps of this level.
        start = 2.0 * start + (degree as f64 - 1.0) / 2.0;
        let spare =
            if level < levels { -start as usize - degree } else { (-start).ceil() as usize };
        values.truncate(values.len() - spare);
        values.drain(..spare);
        start += spare as f64;
    }
    let on_points = degree % 2 == 1;
    match (closed, on_points) {
        (true, _) => values.truncate((gaps as usize) << levels),
        (false, true) => {
            let end = values.len() - 1;
            (values[0], values[end]) = (first, last);
        }
        (false, false) => {
            values.insert(0, first);
            values.push(last);
        }
    }
    values
}
