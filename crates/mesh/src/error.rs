/// Why a mesh could not be built or changed. Indices count from zero.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages describe the fields")]
pub enum MeshError {
    /// A polygon needs three corners.
    #[error("face {face} has {sides} corners; a face needs at least 3")]
    TooFewCorners { face: usize, sides: usize },
    /// The corner array does not divide into the faces described.
    #[error("the face sizes do not add up to the {corners} corners given")]
    RaggedFaces { corners: usize },
    /// Indices are 32 bits wide.
    #[error("{count} {what} are more than a mesh can index ({})", u32::MAX - 1)]
    TooLarge { what: &'static str, count: usize },
    /// An index points past the end of its array.
    #[error("{user} {place} uses {what} {index}, but there are only {count}")]
    IndexOutOfRange {
        user: &'static str,
        place: usize,
        what: &'static str,
        index: u32,
        count: usize,
    },
    /// A value is NaN or infinite.
    #[error("{what} {index} is not finite")]
    NotFinite { what: &'static str, index: usize },
    /// An attribute does not have one entry for each vertex or corner.
    #[error("expected one {what} per {per}, {expected} in all, but found {found}")]
    AttributeLength { what: &'static str, per: &'static str, expected: usize, found: usize },
    /// Parts must be in order, apart, and within the faces.
    #[error("part {part} overlaps the part before it or runs past the {faces} faces")]
    PartOutOfRange { part: usize, faces: usize },
    /// A sharpness is negative or NaN.
    #[error("the sharpness at vertex {vertex} is {sharpness}; it must be 0 or more")]
    InvalidSharpness { vertex: u32, sharpness: f64 },
    /// A tolerance or an angle is negative or not finite.
    #[error("the {what} is {value}; it must be finite and 0 or more")]
    InvalidMeasure { what: &'static str, value: f64 },
    /// A face passes through one vertex twice.
    #[error("face {face} uses vertex {vertex} twice (counting from 0)")]
    RepeatedVertex { face: usize, vertex: u32 },
    /// More than two faces meet along an edge.
    #[error("the edge between vertices {} and {} (counting from 0) is non-manifold: {faces} faces share it", .edge[0], .edge[1])]
    NonManifoldEdge { edge: [u32; 2], faces: usize },
    /// The faces around a vertex form more than one fan.
    #[error("vertex {vertex} (counting from 0) is non-manifold: separate fans of faces meet there")]
    NonManifoldVertex { vertex: u32 },
    /// Two faces run along their common edge in the same direction.
    #[error("the faces on the edge between vertices {} and {} (counting from 0) are wound against each other", .edge[0], .edge[1])]
    FlippedEdge { edge: [u32; 2] },
    /// A half-edge mesh breaks one of its own rules.
    #[error("half-edge {half_edge} breaks the rule that {rule}")]
    BrokenInvariant { half_edge: usize, rule: &'static str },
}

pub(crate) type Result<T> = std::result::Result<T, MeshError>;

/// Refuses counts that leave no room for `u32::MAX` as the mark of a missing index.
pub(crate) fn indexable(what: &'static str, count: usize) -> Result<()> {
    if count < u32::MAX as usize { Ok(()) } else { Err(MeshError::TooLarge { what, count }) }
}
