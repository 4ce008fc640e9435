//! The settings of the spline families.

use batten_curves::{
    Cardinal, CardinalEnds, CoonsEnds, CubicSpline, KochanekBartels, Method, Parameters, SplineEnd,
    Tcb,
};
use nalgebra::Vector2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    Cubic,
    Cardinal,
    KochanekBartels,
    Coons,
    Lagrange,
    Bezier,
    FourPoint,
}

impl Family {
    pub const ALL: [(Self, &str); 7] = [
        (Self::Cubic, "Cubic spline"),
        (Self::Cardinal, "Catmull–Rom"),
        (Self::KochanekBartels, "Kochanek–Bartels"),
        (Self::Coons, "Coons cubic"),
        (Self::Lagrange, "Lagrange"),
        (Self::Bezier, "Bézier"),
        (Self::FourPoint, "Four-point"),
    ];

    /// The end conditions that the family offers; the first is the usual one.
    pub fn ends(self) -> &'static [(Ends, &'static str)] {
        const NATURAL: (Ends, &str) = (Ends::Natural, "Natural");
        const TANGENTS: (Ends, &str) = (Ends::Tangents, "Given tangents");
        const FREE: (Ends, &str) = (Ends::Free, "Free");
        match self {
            Self::Cubic => &[
                NATURAL,
                TANGENTS,
                (Ends::Bessel, "Bessel"),
                (Ends::Quadratic, "Quadratic"),
                (Ends::NotAKnot, "Not-a-knot"),
                (Ends::Cyclic, "Cyclic"),
                (Ends::Anticyclic, "Anticyclic"),
            ],
            Self::Cardinal => &[NATURAL, TANGENTS, (Ends::Repeated, "Doubled"), FREE],
            Self::Coons => &[FREE, (Ends::Repeated, "Tripled"), (Ends::Substitute, "Substitute")],
            _ => &[],
        }
    }

    pub fn can_close(self) -> bool {
        !matches!(self, Self::Lagrange | Self::Bezier)
    }

    pub fn takes_parameters(self) -> bool {
        matches!(self, Self::Cubic | Self::Cardinal | Self::Lagrange)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ends {
    Natural,
    Tangents,
    Bessel,
    Quadratic,
    NotAKnot,
    Cyclic,
    Anticyclic,
    Free,
    Repeated,
    Substitute,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Spline {
    pub family: Family,
    /// Ends that the family does not offer stand for its usual ones.
    pub ends: Ends,
    /// The derivatives at the start and the end, for [`Ends::Tangents`].
    pub tangents: [Vector2<f64>; 2],
    pub tension: f64,
    pub continuity: f64,
    pub bias: f64,
    /// The weight w of the four-point scheme.
    pub weight: f64,
    pub levels: u32,
}

impl Default for Spline {
    fn default() -> Self {
        Self {
            family: Family::Cubic,
            ends: Ends::Natural,
            tangents: [Vector2::x(); 2],
            tension: 0.0,
            continuity: 0.0,
            bias: 0.0,
            weight: 1.0 / 16.0,
            levels: 5,
        }
    }
}

impl Spline {
    /// The way to the curve, or `None` for subdivision, which has no formula.
    pub fn method(&self, parameters: Parameters, closed: bool) -> Option<Method<2>> {
        let [start, end] = self.tangents;
        Some(match self.family {
            Family::Cubic => {
                let both = |end: SplineEnd<2>| CubicSpline::new(end, end);
                let spline = match self.ends {
                    _ if closed => CubicSpline::closed(),
                    Ends::Tangents => {
                        CubicSpline::new(SplineEnd::Clamped(start), SplineEnd::Clamped(end))
                    }
                    Ends::Bessel => both(SplineEnd::Bessel),
                    Ends::Quadratic => both(SplineEnd::Quadratic),
                    Ends::NotAKnot => both(SplineEnd::NotAKnot),
                    Ends::Cyclic => CubicSpline::cyclic(),
                    Ends::Anticyclic => CubicSpline::anticyclic(),
                    _ => CubicSpline::natural(),
                };
                Method::CubicSpline(spline.with_parameters(parameters))
            }
            Family::Cardinal => {
                let ends = match self.ends {
                    _ if closed => CardinalEnds::Closed,
                    Ends::Tangents => CardinalEnds::Clamped(start, end),
                    Ends::Repeated => CardinalEnds::Doubled,
                    Ends::Free => CardinalEnds::Free,
                    _ => CardinalEnds::Natural,
                };
                let cardinal = Cardinal::new(self.tension).with_ends(ends);
                Method::Cardinal(cardinal.with_parameters(parameters))
            }
            Family::KochanekBartels => {
                let shape = Tcb::new(self.tension, self.continuity, self.bias);
                Method::KochanekBartels(KochanekBartels::new(shape).with_closed(closed))
            }
            Family::Coons => Method::Coons(match self.ends {
                _ if closed => CoonsEnds::Closed,
                Ends::Repeated => CoonsEnds::Tripled,
                Ends::Substitute => CoonsEnds::Substitute,
                _ => CoonsEnds::Open,
            }),
            Family::Lagrange => Method::Lagrange(parameters),
            Family::Bezier => Method::Bezier,
            Family::FourPoint => return None,
        })
    }
}
