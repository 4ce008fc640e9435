//! The choices that decide what is shown.

use std::collections::{BTreeMap, BTreeSet};

use batten_subdivision::Scheme;

/// What is drawn over the surfaces.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Overlay {
    /// The edges of the mesh.
    Wireframe,
    /// Control nets, control polygons, and the cage of a subdivision.
    Net,
    /// Outward normals, at a spread of the vertices.
    Normals,
    /// The edges that have only one face.
    Borders,
}

/// How the surfaces are coloured.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shading {
    /// In their own colours, if they have any.
    #[default]
    Plain,
    /// Red where the outside bulges, and blue where it is hollow.
    MeanCurvature,
    /// Red at domes and bowls, and blue at saddles.
    GaussianCurvature,
    /// The reflection of a striped room. Stripes break at a crease, and kink where curvature jumps.
    Zebra,
}

/// How the mesh is made.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Meshing {
    /// `None` for one that suits the model's size.
    pub tolerance: Option<f64>,
    pub scheme: Scheme,
    pub levels: u32,
    pub limit: bool,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Look {
    pub overlays: BTreeSet<Overlay>,
    pub shading: Shading,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Settings {
    /// The script parameters that have been moved from their defaults, as `--set` gives them.
    pub parameters: BTreeMap<String, String>,
    pub meshing: Meshing,
    pub look: Look,
}
