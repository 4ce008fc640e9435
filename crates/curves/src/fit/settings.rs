//! From loose settings, as a command line has them, to a [`Method`].

use std::fmt;

use nalgebra::SVector;

use crate::error::{CurveError, Result};
use crate::{
    Approximation, Cardinal, CardinalEnds, CoonsEnds, CubicSpline, Interpolation, KnotPlacement,
    KochanekBartels, Method, Named, Parameters, SplineEnd, Tcb,
};

/// The ends of a cubic spline that are set together.
const CYCLIC: &str = "cyclic";
const ANTICYCLIC: &str = "anticyclic";

/// A [`Method`] without its options.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Family {
    /// [`Method::Interpolation`], or [`Method::Approximation`] if it is given a goal.
    #[default]
    BSpline,
    /// [`Method::CubicSpline`].
    CubicSpline,
    /// [`Method::Cardinal`].
    CatmullRom,
    /// [`Method::KochanekBartels`].
    KochanekBartels,
    /// [`Method::Coons`].
    Coons,
    /// [`Method::Lagrange`].
    Lagrange,
    /// [`Method::Bezier`].
    Bezier,
}

impl Family {
    /// The names of the ends that it takes, the default first.
    pub fn ends(self) -> Vec<&'static str> {
        fn names<T: Named>() -> Vec<&'static str> {
            T::NAMES.iter().map(|known| known.name).collect()
        }
        match self {
            Self::CubicSpline => [names::<SplineEnd<1>>(), vec![CYCLIC, ANTICYCLIC]].concat(),
            Self::CatmullRom => names::<CardinalEnds<1>>(),
            Self::Coons => names::<CoonsEnds>(),
            _ => Vec::new(),
        }
    }

    /// Whether its curves can return smoothly to their first point.
    pub fn can_close(self) -> bool {
        !matches!(self, Self::Lagrange | Self::Bezier)
    }

    /// Whether the steps from point to point can be chosen.
    pub fn takes_parameters(self) -> bool {
        !matches!(self, Self::KochanekBartels | Self::Coons | Self::Bezier)
    }

    /// Whether the derivatives at the ends of an open curve can be given.
    pub fn takes_tangents(self) -> bool {
        matches!(self, Self::BSpline | Self::CubicSpline | Self::CatmullRom)
    }
}

impl fmt::Display for Family {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::BSpline => "B-spline",
            Self::CubicSpline => "Cubic spline",
            Self::CatmullRom => "Catmull–Rom",
            Self::KochanekBartels => "Kochanek–Bartels",
            Self::Coons => "Coons cubic",
            Self::Lagrange => "Lagrange",
            Self::Bezier => "Bézier",
        })
    }
}

/// The options of all the families, each of which keeps its default unless it is set.
///
/// ```
/// use batten_curves::{Family, FitSettings, Method};
///
/// let mut settings = FitSettings::<2>::default();
/// settings.tension = Some(0.5);
/// assert!(settings.method().is_err()); // a B-spline has none
/// settings.family = Family::CatmullRom;
/// assert!(matches!(settings.method(), Ok(Method::Cardinal(_))));
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct FitSettings<const D: usize> {
    /// The kind of curve.
    pub family: Family,
    /// The degree of a B-spline.
    pub degree: Option<usize>,
    /// See [`Approximation::control_points`].
    pub control_points: Option<usize>,
    /// See [`Approximation::tolerance`].
    pub tolerance: Option<f64>,
    /// The step from each point to the next.
    pub parameters: Option<Parameters>,
    /// See [`Interpolation::with_knot_placement`].
    pub knots: Option<KnotPlacement>,
    /// Whether the curve returns smoothly to the first point.
    pub closed: bool,
    /// See [`Approximation::with_corrections`].
    pub corrections: Option<usize>,
    /// See [`Approximation::with_smoothing`].
    pub smoothing: Option<f64>,
    /// One of [`Family::ends`]. A cubic spline also takes one for each end.
    pub ends: Vec<String>,
    /// The derivative at the start.
    pub start_tangent: Option<SVector<f64, D>>,
    /// The derivative at the end.
    pub end_tangent: Option<SVector<f64, D>>,
    /// See [`Cardinal::new`] and [`Tcb::new`].
    pub tension: Option<f64>,
    /// See [`Tcb::new`].
    pub continuity: Option<f64>,
    /// See [`Tcb::new`].
    pub bias: Option<f64>,
}

/// Hands a setting, if there is one, to a builder's method.
fn apply<B, T>(to: B, setting: Option<T>, with: impl Fn(B, T) -> B) -> B {
    setting.into_iter().fold(to, with)
}

impl<const D: usize> FitSettings<D> {
    /// The method, or [`CurveError::Setting`] if it would have to ignore a setting.
    pub fn method(&self) -> Result<Method<D>> {
        self.refuse_unused()?;
        let [tension, continuity, bias] =
            [self.tension, self.continuity, self.bias].map(Option::unwrap_or_default);
        let parameters = self.parameters.clone();
        let wrong_ends = |needs| CurveError::Setting { name: "ends", needs };
        Ok(match self.family {
            Family::BSpline => self.bspline(),
            Family::CubicSpline => {
                let spline = self.cubic_spline().ok_or(wrong_ends(
                    "one or two of natural, bessel, quadratic and not-a-knot for cubic-spline, \
                     or else cyclic or anticyclic with no tangents",
                ))?;
                Method::CubicSpline(apply(spline, parameters, CubicSpline::with_parameters))
            }
            Family::CatmullRom => {
                let ends = self.cardinal_ends().ok_or(wrong_ends(
                    "natural, doubled or free for catmull-rom, or else both tangents",
                ))?;
                let spline = Cardinal::new(tension).with_ends(ends);
                Method::Cardinal(apply(spline, parameters, Cardinal::with_parameters))
            }
            Family::KochanekBartels => Method::KochanekBartels(
                KochanekBartels::new(Tcb::new(tension, continuity, bias)).with_closed(self.closed),
            ),
            Family::Coons => Method::Coons(
                self.coons_ends()
                    .ok_or(wrong_ends("open, closed, tripled or substitute for coons"))?,
            ),
            Family::Lagrange => Method::Lagrange(parameters.unwrap_or_default()),
            Family::Bezier => Method::Bezier,
        })
    }

    fn refuse_unused(&self) -> Result<()> {
        use Family::*;
        let is = |families: &[Family]| families.contains(&self.family);
        let (counted, bounded) = (self.control_points.is_some(), self.tolerance.is_some());
        let through = !counted && !bounded;
        let open = through && !self.closed;

        // What a setting needs, and whether that is there.
        let bspline = ("the method bspline", is(&[BSpline]));
        let no_count =
            ("the method bspline, with no number of control points", bspline.1 && !counted);
        let count = ("a number of control points", counted);
        let interpolation = ("an open bspline through the points", bspline.1 && open);
        let steps = (
            "the method bspline, cubic-spline, catmull-rom or lagrange",
            self.family.takes_parameters(),
        );
        let spline = ("a spline, not one polynomial", self.family.can_close());
        let ends = (
            "an open curve of the method cubic-spline, catmull-rom or coons",
            open && !self.family.ends().is_empty(),
        );
        let tangents = (
            "an open bspline, cubic-spline or catmull-rom through the points",
            open && self.family.takes_tangents(),
        );
        let local =
            ("the method catmull-rom or kochanek-bartels", is(&[CatmullRom, KochanekBartels]));
        let keys = ("the method kochanek-bartels", is(&[KochanekBartels]));
        let rules = [
            ("degree", self.degree.is_some(), bspline),
            ("control_points", counted, bspline),
            ("tolerance", bounded, no_count),
            ("corrections", self.corrections.is_some(), count),
            ("smoothing", self.smoothing.is_some(), count),
            ("parameters", self.parameters.is_some(), steps),
            ("knots", self.knots.is_some(), interpolation),
            ("closed", self.closed, spline),
            ("ends", !self.ends.is_empty(), ends),
            ("start_tangent", self.start_tangent.is_some(), tangents),
            ("end_tangent", self.end_tangent.is_some(), tangents),
            ("tension", self.tension.is_some(), local),
            ("continuity", self.continuity.is_some(), keys),
            ("bias", self.bias.is_some(), keys),
        ];
        match rules.into_iter().find(|&(_, given, (_, used))| given && !used) {
            Some((name, _, (needs, _))) => Err(CurveError::Setting { name, needs }),
            None => Ok(()),
        }
    }

    fn bspline(&self) -> Method<D> {
        let parameters = self.parameters.clone();
        let count = self.control_points.map(Approximation::control_points);
        if let Some(how) = count.or(self.tolerance.map(Approximation::tolerance)) {
            let how = apply(how.with_closed(self.closed), self.degree, Approximation::with_degree);
            let how = apply(how, parameters, Approximation::with_parameters);
            let how = apply(how, self.corrections, Approximation::with_corrections);
            return Method::Approximation(apply(
                how,
                self.smoothing,
                Approximation::with_smoothing,
            ));
        }
        let how = self.degree.map_or_else(Interpolation::default, Interpolation::degree);
        let how = apply(how.with_closed(self.closed), parameters, Interpolation::with_parameters);
        let how = apply(how, self.knots, Interpolation::with_knot_placement);
        let how = apply(how, self.start_tangent, Interpolation::with_start_tangent);
        Method::Interpolation(apply(how, self.end_tangent, Interpolation::with_end_tangent))
    }

    fn cubic_spline(&self) -> Option<CubicSpline<D>> {
        let [first, last] = match (&self.ends[..], self.start_tangent.or(self.end_tangent)) {
            ([], _) if self.closed => return Some(CubicSpline::closed()),
            ([both], None) if both == CYCLIC => return Some(CubicSpline::cyclic()),
            ([both], None) if both == ANTICYCLIC => return Some(CubicSpline::anticyclic()),
            ([], _) => [SplineEnd::default(); 2],
            ([both], _) => [SplineEnd::from_name(both)?; 2],
            ([first, last], _) => [SplineEnd::from_name(first)?, SplineEnd::from_name(last)?],
            _ => return None,
        };
        Some(CubicSpline::new(
            self.start_tangent.map_or(first, SplineEnd::Clamped),
            self.end_tangent.map_or(last, SplineEnd::Clamped),
        ))
    }

    fn cardinal_ends(&self) -> Option<CardinalEnds<D>> {
        match (&self.ends[..], self.start_tangent, self.end_tangent) {
            ([], ..) if self.closed => Some(CardinalEnds::Closed),
            ([], Some(start), Some(end)) => Some(CardinalEnds::Clamped(start, end)),
            ([], None, None) => Some(CardinalEnds::default()),
            ([both], None, None) => CardinalEnds::from_name(both),
            _ => None,
        }
    }

    fn coons_ends(&self) -> Option<CoonsEnds> {
        match &self.ends[..] {
            [] if self.closed => Some(CoonsEnds::Closed),
            [] => Some(CoonsEnds::default()),
            [both] => CoonsEnds::from_name(both),
            _ => None,
        }
    }
}
