//! Steps in a mesh of nothing but quads, where they need no look-up.

use batten_mesh::{FaceId, HalfEdgeId};

/// One of a quad's four sides.
#[inline(always)]
pub(crate) fn side(quad: FaceId, side: usize) -> HalfEdgeId {
    HalfEdgeId::new(4 * quad.index() + side)
}

/// The half-edge that comes `steps` after `h` in its quad.
#[inline(always)]
pub(crate) fn turned(h: HalfEdgeId, steps: usize) -> HalfEdgeId {
    HalfEdgeId::new(h.index() & !3 | (h.index() + steps) & 3)
}

/// The far side of the quad.
#[inline(always)]
pub(crate) fn opposite(h: HalfEdgeId) -> HalfEdgeId {
    HalfEdgeId::new(h.index() ^ 2)
}

/// The quad of the next level that lies at the origin of `h`.
#[inline(always)]
pub(crate) fn child_quad(h: HalfEdgeId) -> FaceId {
    FaceId::new(h.index())
}
