//! What the command line, scripts and the preview call each choice.

use batten_curves::{Name, Named};

use crate::{Boundary, PolylineScheme, Scheme, Weights};

impl Named for Scheme {
    const KIND: &'static str = "scheme";
    const NAMES: &'static [Name<Self>] = &[
        Name::new(Self::DooSabin, "doo-sabin", "Any polygons; cuts corners"),
        Name::new(
            Self::CatmullClark,
            "catmull-clark",
            "Any polygons; makes quads; honours creases",
        ),
        Name::new(Self::Loop, "loop", "Triangles; honours creases"),
        Name::new(Self::Sqrt3, "sqrt3", "Triangles; triples them"),
        Name::new(Self::Butterfly, "butterfly", "Triangles; passes through the vertices"),
        Name::new(
            Self::Kobbelt,
            "kobbelt",
            "Any polygons; makes quads; passes through the vertices",
        ),
    ];
}

impl Named for PolylineScheme {
    const KIND: &'static str = "scheme for polylines";
    const NAMES: &'static [Name<Self>] = &[
        Name::new(Self::FOUR_POINT, "four-point", "Polylines; passes through the points"),
        Name::new(Self::CHAIKIN, "chaikin", "Polylines; cuts corners"),
        Name::new(Self::CUBIC, "lane-riesenfeld", "Polylines; tends to a B-spline of any degree"),
    ];
}

impl Named for Boundary {
    const KIND: &'static str = "boundary rule";
    const NAMES: &'static [Name<Self>] = &[
        Name::new(Self::EdgeOnly, "edge-only", "Keep the border, as a smooth curve")
            .with_aliases(&["keep"]),
        Name::new(
            Self::EdgeAndCorner,
            "edge-and-corner",
            "Keep its corners too (not doo-sabin or sqrt3)",
        ),
        Name::new(Self::Drop, "drop", "Let the mesh shrink from its border (doo-sabin)"),
    ];
}

impl Named for Weights {
    const KIND: &'static str = "kind of weights";
    const NAMES: &'static [Name<Self>] = &[
        Name::new(Self::Classic, "classic", "Doo and Sabin's cosine weights"),
        Name::new(Self::Centroid, "centroid", "Halfway to the centroid of the face"),
    ];
}
