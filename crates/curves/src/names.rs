//! What the command line, scripts and the preview call each choice.

use crate::{CardinalEnds, CoonsEnds, Family, KnotPlacement, Parameters, SplineEnd};

/// A choice that people make by name.
///
/// ```
/// use batten_curves::{Family, Named};
///
/// assert_eq!(Family::from_name("Catmull_Rom"), Some(Family::CatmullRom));
/// assert_eq!(Family::NAMES[0].name, "bspline");
/// ```
pub trait Named: Clone + 'static {
    /// What is being chosen, for a message such as "there is no boundary rule `x`".
    const KIND: &'static str;
    /// Every choice, the default first.
    const NAMES: &'static [Name<Self>];

    /// The choice with this name or alias, in any case and with `_` or a space for `-`.
    fn from_name(name: &str) -> Option<Self> {
        let plain = name.to_lowercase().replace(['_', ' '], "-");
        let answers = |known: &&Name<Self>| known.name == plain || known.aliases.contains(&&*plain);
        Self::NAMES.iter().find(answers).map(|known| known.value.clone())
    }
}

/// One of the [`NAMES`](Named::NAMES) of a choice.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Name<T> {
    /// What is chosen.
    pub value: T,
    /// In lower case, with hyphens.
    pub name: &'static str,
    /// Other names that are taken, but not offered.
    pub aliases: &'static [&'static str],
    /// A line of help.
    pub summary: &'static str,
}

impl<T> Name<T> {
    /// A name with no aliases.
    pub const fn new(value: T, name: &'static str, summary: &'static str) -> Self {
        Self { value, name, aliases: &[], summary }
    }

    /// Sets the other names that are taken.
    pub const fn with_aliases(mut self, aliases: &'static [&'static str]) -> Self {
        self.aliases = aliases;
        self
    }
}

impl Named for Family {
    const KIND: &'static str = "method";
    const NAMES: &'static [Name<Self>] = &[
        Name::new(Self::BSpline, "bspline", "A B-spline of any degree, through or near the points"),
        Name::new(Self::CubicSpline, "cubic-spline", "The C² cubic with a knot at each point"),
        Name::new(Self::CatmullRom, "catmull-rom", "A local C¹ cubic; cardinal with a tension")
            .with_aliases(&["cardinal"]),
        Name::new(
            Self::KochanekBartels,
            "kochanek-bartels",
            "A local cubic with tension, continuity and bias",
        ),
        Name::new(Self::Coons, "coons", "The uniform cubic B-spline that the points control"),
        Name::new(Self::Lagrange, "lagrange", "One polynomial through the points"),
        Name::new(Self::Bezier, "bezier", "One polynomial that the points control"),
    ];
}

impl Named for Parameters {
    const KIND: &'static str = "spacing";
    const NAMES: &'static [Name<Self>] = &[
        Name::new(Self::Chord, "chord", "The distance"),
        Name::new(Self::Centripetal, "centripetal", "Its square root, which overshoots less"),
        Name::new(Self::Uniform, "uniform", "The same for all"),
    ];
}

impl Named for KnotPlacement {
    const KIND: &'static str = "placement of knots";
    const NAMES: &'static [Name<Self>] = &[
        Name::new(Self::Averaged, "averaged", "At running means of the parameters"),
        Name::new(Self::AtParameters, "at-parameters", "At the points, which suits uneven steps"),
    ];
}

impl<const D: usize> Named for SplineEnd<D> {
    const KIND: &'static str = "end condition";
    const NAMES: &'static [Name<Self>] = &[
        Name::new(Self::Natural, "natural", "No second derivative"),
        Name::new(Self::Bessel, "bessel", "The slope of the parabola through three points"),
        Name::new(Self::Quadratic, "quadratic", "The last piece is a parabola"),
        Name::new(Self::NotAKnot, "not-a-knot", "The last two pieces are one cubic"),
    ];
}

impl<const D: usize> Named for CardinalEnds<D> {
    const KIND: &'static str = "kind of ends";
    const NAMES: &'static [Name<Self>] = &[
        Name::new(Self::Natural, "natural", "No second derivative"),
        Name::new(Self::Doubled, "doubled", "Each end point is its own neighbour"),
        Name::new(Self::Free, "free", "The outer points only steer"),
    ];
}

impl Named for CoonsEnds {
    const KIND: &'static str = "kind of ends";
    const NAMES: &'static [Name<Self>] = &[
        Name::new(Self::Open, "open", "Stop short of the ends").with_aliases(&["free"]),
        Name::new(Self::Closed, "closed", "The polygon is a loop"),
        Name::new(Self::Tripled, "tripled", "Reach the ends along a straight piece"),
        Name::new(Self::Substitute, "substitute", "Reach the ends along the end legs"),
    ];
}
