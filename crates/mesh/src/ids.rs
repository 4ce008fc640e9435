//! The indices of a half-edge mesh, each kind with a type of its own.

use std::ops::{Index, IndexMut};

macro_rules! id {
    ($name:ident, $doc:literal) => {
        #[doc = $doc]
        ///
        /// It indexes any slice or `Vec` that has a value for each of its kind.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub(crate) u32);

        impl $name {
            /// The one at this position in the arrays of the [`Mesh`](crate::Mesh).
            #[inline(always)]
            pub fn new(index: usize) -> Self {
                debug_assert!(u32::try_from(index).is_ok());
                Self(index as u32)
            }

            /// The position in the arrays of the [`Mesh`](crate::Mesh).
            #[inline(always)]
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl From<$name> for u32 {
            #[inline(always)]
            fn from(id: $name) -> Self {
                id.0
            }
        }

        indexes!($name, [T]);
        indexes!($name, Vec<T>);
    };
}

macro_rules! indexes {
    ($name:ident, $array:ty) => {
        impl<T> Index<$name> for $array {
            type Output = T;

            #[inline(always)]
            fn index(&self, id: $name) -> &T {
                &self[id.index()]
            }
        }

        impl<T> IndexMut<$name> for $array {
            #[inline(always)]
            fn index_mut(&mut self, id: $name) -> &mut T {
                &mut self[id.index()]
            }
        }
    };
}

id!(VertexId, "A vertex of a [`HalfEdgeMesh`](crate::HalfEdgeMesh).");
id!(FaceId, "A face of a [`HalfEdgeMesh`](crate::HalfEdgeMesh).");
id!(
    HalfEdgeId,
    "One side of a face of a [`HalfEdgeMesh`](crate::HalfEdgeMesh), numbered as the corner it starts from."
);
