use std::iter::successors;

use crate::edges::{EdgeTable, NONE, next_corner, run_alike};
use crate::error::{MeshError, Result};
use crate::{Faces, Mesh};

macro_rules! id {
    ($name:ident, $doc:literal) => {
        #[doc = $doc]
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(u32);

        impl $name {
            /// The position in the arrays of the [`Mesh`].
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}
id!(VertexId, "A vertex of a [`HalfEdgeMesh`].");
id!(FaceId, "A face of a [`HalfEdgeMesh`].");
id!(HalfEdgeId, "One side of a face of a [`HalfEdgeMesh`], numbered as the corner it starts from.");

/// The connectivity of an oriented manifold mesh, perhaps with borders and unused vertices.
///
/// Positions stay in the [`Mesh`], under the same indices. A half-edge on a border has no twin.
#[derive(Clone, Debug)]
pub struct HalfEdgeMesh {
    faces: Faces,
    twins: Vec<u32>,
    /// One half-edge out of each vertex: on a border, the one with no twin.
    outgoing: Vec<u32>,
}

impl HalfEdgeMesh {
    /// Connects a mesh's faces, or names the edge or vertex that prevents it.
    pub fn new(mesh: &Mesh) -> Result<Self> {
        let (faces, count) = (mesh.faces().clone(), mesh.positions().len());
        if let Some((face, vertex)) =
            faces.iter().enumerate().find_map(|(i, face)| Some((i, repeated(face)?)))
        {
            return Err(MeshError::RepeatedVertex { face, vertex });
        }
        let mut twins = vec![NONE; faces.corners().len()];
        for (edge, sides) in EdgeTable::new(&faces, count).iter() {
            match *sides {
                [_] => {}
                [a, b] if run_alike(&faces, a, b) => return Err(MeshError::FlippedEdge { edge }),
                [a, b] => {
                    (twins[a.corner as usize], twins[b.corner as usize]) = (b.corner, a.corner)
                }
                _ => return Err(MeshError::NonManifoldEdge { edge, faces: sides.len() }),
            }
        }
        let (mut outgoing, mut corners_at) = (vec![NONE; count], vec![0; count]);
        for (corner, &vertex) in faces.corners().iter().enumerate() {
            corners_at[vertex as usize] += 1;
            if outgoing[vertex as usize] == NONE || twins[corner] == NONE {
                outgoing[vertex as usize] = corner as u32;
            }
        }
        let mesh = Self { faces, twins, outgoing };
        match mesh.vertices().find(|&v| mesh.outgoing(v).count() != corners_at[v.index()]) {
            Some(VertexId(vertex)) => Err(MeshError::NonManifoldVertex { vertex }),
            None => Ok(mesh),
        }
    }

    /// All vertices.
    pub fn vertices(&self) -> impl ExactSizeIterator<Item = VertexId> + use<> {
        (0..self.outgoing.len() as u32).map(VertexId)
    }

    /// All faces.
    pub fn faces(&self) -> impl ExactSizeIterator<Item = FaceId> + use<> {
        (0..self.faces.len() as u32).map(FaceId)
    }

    /// All half-edges.
    pub fn half_edges(&self) -> impl ExactSizeIterator<Item = HalfEdgeId> + use<> {
        (0..self.twins.len() as u32).map(HalfEdgeId)
    }

    /// The vertex at which a half-edge starts.
    pub fn origin(&self, h: HalfEdgeId) -> VertexId {
        VertexId(self.faces.corners()[h.index()])
    }

    /// The vertex at which a half-edge ends.
    pub fn target(&self, h: HalfEdgeId) -> VertexId {
        self.origin(self.next(h))
    }

    /// The face on the left of a half-edge.
    pub fn face(&self, h: HalfEdgeId) -> FaceId {
        FaceId(self.faces.face_of(h.index()) as u32)
    }

    /// The following side of the same face.
    pub fn next(&self, h: HalfEdgeId) -> HalfEdgeId {
        HalfEdgeId(next_corner(&self.faces, h.0))
    }

    /// The preceding side of the same face.
    pub fn previous(&self, h: HalfEdgeId) -> HalfEdgeId {
        let range = self.faces.range(self.face(h).index());
        HalfEdgeId(if h.index() == range.start { range.end as u32 } else { h.0 } - 1)
    }

    /// The same edge seen from the face on its other side, or `None` on a border.
    pub fn twin(&self, h: HalfEdgeId) -> Option<HalfEdgeId> {
        present(self.twins[h.index()])
    }

    /// The sides of a face, in order.
    pub fn sides(&self, face: FaceId) -> impl ExactSizeIterator<Item = HalfEdgeId> + use<> {
        self.faces.range(face.index()).map(|corner| HalfEdgeId(corner as u32))
    }

    /// The half-edges out of a vertex, one for each face, anticlockwise and from the border if any.
    pub fn outgoing(&self, vertex: VertexId) -> impl Iterator<Item = HalfEdgeId> {
        let first = present(self.outgoing[vertex.index()]);
        successors(first, move |&h| self.twin(self.previous(h)).filter(|&h| Some(h) != first))
    }

    /// The vertices one edge away, anticlockwise.
    pub fn neighbours(&self, vertex: VertexId) -> impl Iterator<Item = VertexId> {
        let last = self.outgoing(vertex).last().filter(|_| self.is_on_border(vertex));
        self.outgoing(vertex)
            .map(|h| self.target(h))
            .chain(last.map(|h| self.origin(self.previous(h))))
    }

    /// Whether a border passes through a vertex.
    pub fn is_on_border(&self, vertex: VertexId) -> bool {
        present(self.outgoing[vertex.index()]).is_some_and(|h| self.twin(h).is_none())
    }

    /// The half-edges of each border loop, in order, with the surface on their left.
    pub fn borders(&self) -> Vec<Vec<HalfEdgeId>> {
        let mut seen = vec![false; self.twins.len()];
        let onward = |&h: &HalfEdgeId| present(self.outgoing[self.target(h).index()]);
        let loops = self.half_edges().filter(|&h| self.twin(h).is_none()).map(|first| {
            let unseen = |h: &HalfEdgeId| !std::mem::replace(&mut seen[h.index()], true);
            successors(Some(first), onward).take_while(unseen).collect::<Vec<_>>()
        });
        loops.filter(|border| !border.is_empty()).collect()
    }

    /// Verifies the rules on which the circulators rely.
    pub fn check_invariants(&self) -> Result<()> {
        let broken =
            |h: HalfEdgeId, rule| Err(MeshError::BrokenInvariant { half_edge: h.index(), rule });
        let mut reached = vec![false; self.twins.len()];
        for h in self.half_edges() {
            if self
                .twin(h)
                .is_some_and(|t| self.twin(t) != Some(h) || self.origin(t) != self.target(h))
            {
                return broken(h, "twins are mutual and opposite");
            }
        }
        for vertex in self.vertices() {
            self.outgoing(vertex).for_each(|h| reached[h.index()] = self.origin(h) == vertex);
        }
        match self.half_edges().find(|h| !reached[h.index()]) {
            Some(h) => broken(h, "circling a vertex reaches every half-edge out of it"),
            None => Ok(()),
        }
    }
}

fn present(index: u32) -> Option<HalfEdgeId> {
    (index != NONE).then_some(HalfEdgeId(index))
}

/// A vertex that a face uses twice.
pub(crate) fn repeated(face: &[u32]) -> Option<u32> {
    /// Up to this many corners, comparing all pairs is quicker than sorting.
    const FEW: usize = 16;
    if face.len() <= FEW {
        return (1..face.len()).find(|&i| face[..i].contains(&face[i])).map(|i| face[i]);
    }
    let mut sorted = face.to_vec();
    sorted.sort_unstable();
    sorted.windows(2).find(|pair| pair[0] == pair[1]).map(|pair| pair[0])
}
