use std::collections::BTreeMap;

/// The sharpness of edges and vertices, for subdivision, with OpenSubdiv's meaning.
///
/// Sharpness `s` keeps an edge or a vertex sharp for `s` levels, after which it is smoothed;
/// [`Creases::SHARP`] or more keeps it sharp for ever.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Creases {
    edges: BTreeMap<[u32; 2], f64>,
    corners: BTreeMap<u32, f64>,
}

impl Creases {
    /// The sharpness from which a crease never softens.
    pub const SHARP: f64 = 10.0;

    /// Everything smooth.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the sharpness of the edge between two vertices, in either order.
    pub fn set_edge(&mut self, a: u32, b: u32, sharpness: f64) {
        self.edges.insert([a.min(b), a.max(b)], sharpness);
    }

    /// Sets the sharpness of a vertex.
    pub fn set_corner(&mut self, vertex: u32, sharpness: f64) {
        self.corners.insert(vertex, sharpness);
    }

    /// The sharpness of the edge between two vertices, 0 if none was set.
    pub fn edge(&self, a: u32, b: u32) -> f64 {
        self.edges.get(&[a.min(b), a.max(b)]).copied().unwrap_or(0.0)
    }

    /// The sharpness of a vertex, 0 if none was set.
    pub fn corner(&self, vertex: u32) -> f64 {
        self.corners.get(&vertex).copied().unwrap_or(0.0)
    }

    /// The edges with their sharpness, in order, lower vertex first.
    pub fn edges(&self) -> impl ExactSizeIterator<Item = ([u32; 2], f64)> {
        self.edges.iter().map(|(&edge, &sharpness)| (edge, sharpness))
    }

    /// The vertices with their sharpness, in order.
    pub fn corners(&self) -> impl ExactSizeIterator<Item = (u32, f64)> {
        self.corners.iter().map(|(&vertex, &sharpness)| (vertex, sharpness))
    }

    /// Whether no sharpness was set.
    pub fn is_empty(&self) -> bool {
        self.edges.is_empty() && self.corners.is_empty()
    }
}
