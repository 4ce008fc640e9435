//! What the command line, scripts and the preview call each choice.

use crate::{Boundary, PolylineScheme, Scheme, Weights};

/// A choice that people make by name.
///
/// ```
/// use batten_subdivision::{Named, Scheme};
///
/// assert_eq!(Scheme::from_name("Catmull_Clark"), Some(Scheme::CatmullClark));
/// assert_eq!(Scheme::NAMES[0].name, "doo-sabin");
/// ```
pub trait Named: Copy + 'static {
    /// What is being chosen, for a message such as "there is no boundary rule `x`".
    const KIND: &'static str;
    /// Every choice, the default first.
    const NAMES: &'static [Name<Self>];

    /// The choice with this name or alias, in any case and with `_` or a space for `-`.
    fn from_name(name: &str) -> Option<Self> {
        let plain = name.to_lowercase().replace(['_', ' '], "-");
        let answers = |known: &&Name<Self>| known.name == plain || known.aliases.contains(&&*plain);
        Self::NAMES.iter().find(answers).map(|known| known.value)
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

const fn name<T>(value: T, name: &'static str, summary: &'static str) -> Name<T> {
    Name { value, name, aliases: &[], summary }
}

impl Named for Scheme {
    const KIND: &'static str = "scheme";
    const NAMES: &'static [Name<Self>] = &[
        name(Self::DooSabin, "doo-sabin", "Any polygons; cuts corners"),
        name(Self::CatmullClark, "catmull-clark", "Any polygons; makes quads; honours creases"),
        name(Self::Loop, "loop", "Triangles; honours creases"),
        name(Self::Sqrt3, "sqrt3", "Triangles; triples them"),
        name(Self::Butterfly, "butterfly", "Triangles; passes through the vertices"),
        name(Self::Kobbelt, "kobbelt", "Any polygons; makes quads; passes through the vertices"),
    ];
}

impl Named for PolylineScheme {
    const KIND: &'static str = "scheme for polylines";
    const NAMES: &'static [Name<Self>] = &[
        name(Self::FOUR_POINT, "four-point", "Polylines; passes through the points"),
        name(Self::CHAIKIN, "chaikin", "Polylines; cuts corners"),
        name(Self::CUBIC, "lane-riesenfeld", "Polylines; tends to a B-spline of any degree"),
    ];
}

impl Named for Boundary {
    const KIND: &'static str = "boundary rule";
    const NAMES: &'static [Name<Self>] = &[
        Name {
            aliases: &["keep"],
            ..name(Self::EdgeOnly, "edge-only", "Keep the border, as a smooth curve")
        },
        name(
            Self::EdgeAndCorner,
            "edge-and-corner",
            "Keep its corners too (not doo-sabin or sqrt3)",
        ),
        name(Self::Drop, "drop", "Let the mesh shrink from its border (doo-sabin)"),
    ];
}

impl Named for Weights {
    const KIND: &'static str = "kind of weights";
    const NAMES: &'static [Name<Self>] = &[
        name(Self::Classic, "classic", "Doo and Sabin's cosine weights"),
        name(Self::Centroid, "centroid", "Halfway to the centroid of the face"),
    ];
}
