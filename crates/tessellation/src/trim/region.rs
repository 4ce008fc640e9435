//! The constrained Delaunay triangulation of a polygon with holes.

use spade::handles::{FixedDirectedEdgeHandle, FixedVertexHandle};
use spade::{
    ConstrainedDelaunayTriangulation, Point2, PositionInTriangulation, Triangulation,
    mitigate_underflow,
};

use crate::Uv;

/// Maps the domain to a plane in which a good triangle's edges are about 1 long.
#[derive(Clone, Copy)]
pub(super) struct Metric {
    pub origin: Uv,
    pub scale: [f64; 2],
}

impl Metric {
    fn map(&self, uv: Uv) -> Point2<f64> {
        let [x, y] = [0, 1].map(|k| (uv[k] - self.origin[k]) * self.scale[k]);
        mitigate_underflow(Point2::new(x, y))
    }
}

/// Why an outline bounds no region. A segment is known by the node that it leaves.
pub(super) enum Tangle {
    Crossings(Vec<[usize; 2]>),
    /// Nodes coincide, or a loop is inside out or on the wrong side of another.
    Elsewhere,
}

pub(super) struct Region {
    mesh: ConstrainedDelaunayTriangulation<Point2<f64>>,
    metric: Metric,
    /// For each of the mesh's faces.
    inside: Vec<bool>,
}

impl Region {
    /// The first `next.len()` places are the outline's nodes, each joined to its `next` with the
    /// region on the left. `partitions` are further edges to keep.
    pub fn new(
        metric: Metric,
        places: &[Uv],
        next: &[usize],
        partitions: &[[usize; 2]],
    ) -> Result<Self, Tangle> {
        let segments = || next.iter().enumerate().map(|(from, &to)| [from, to]);
        if segments().any(|[from, to]| from == to) {
            return Err(Tangle::Elsewhere);
        }
        let mut refused = Vec::new();
        let mesh = ConstrainedDelaunayTriangulation::<Point2<f64>>::try_bulk_load_cdt(
            places.iter().map(|&uv| metric.map(uv)).collect(),
            segments().chain(partitions.iter().copied()).collect(),
            |ends| refused.push(ends),
        );
        let mesh = mesh
            .ok()
            .filter(|mesh| mesh.num_vertices() == places.len())
            .ok_or(Tangle::Elsewhere)?;
        let mut region = Self { inside: vec![false; mesh.num_all_faces()], mesh, metric };
        if !refused.is_empty() {
            return Err(region.crossings(&refused, next));
        }
        let rim: Option<Vec<_>> = segments().map(|ends| region.edge(ends)).collect();
        rim.and_then(|rim| region.fill(&rim)).ok_or(Tangle::Elsewhere)?;
        Ok(region)
    }

    fn edge(&self, ends: [usize; 2]) -> Option<FixedDirectedEdgeHandle> {
        let [from, to] = ends.map(FixedVertexHandle::from_index);
        Some(self.mesh.get_edge_from_neighbors(from, to)?.fix())
    }

    fn crossings(&self, refused: &[[usize; 2]], next: &[usize]) -> Tangle {
        let segment = |[a, b]: [usize; 2]| {
            [[a, b], [b, a]]
                .into_iter()
                .find(|&[from, to]| next.get(from) == Some(&to))
                .map(|ends| ends[0])
        };
        let pairs = refused.iter().flat_map(|&ends| {
            let [from, to] = ends.map(FixedVertexHandle::from_index);
            self.mesh.get_conflicting_edges_between_vertices(from, to).filter_map(move |other| {
                Some([segment(ends)?, segment(other.vertices().map(|vertex| vertex.index()))?])
            })
        });
        let pairs: Vec<_> = pairs.collect();
        if pairs.is_empty() { Tangle::Elsewhere } else { Tangle::Crossings(pairs) }
    }

    /// Floods from the left of the rim. Fails if the flood escapes, or reaches the rim's right.
    fn fill(&mut self, rim: &[FixedDirectedEdgeHandle]) -> Option<()> {
        let mut on_rim = vec![false; self.mesh.num_directed_edges()];
        rim.iter().for_each(|edge| on_rim[edge.index()] = true);
        let mut pending = rim.to_vec();
        while let Some(edge) = pending.pop() {
            let face = self.mesh.directed_edge(edge).face().as_inner()?;
            if !std::mem::replace(&mut self.inside[face.index()], true) {
                for side in face.adjacent_edges().map(|side| side.fix()) {
                    if on_rim[side.rev().index()] {
                        return None;
                    }
                    if !on_rim[side.index()] {
                        pending.push(side.rev());
                    }
                }
            }
        }
        Some(())
    }

    /// Whether a place is inside, and on no node or kept edge.
    pub fn contains(&self, uv: Uv) -> bool {
        match self.mesh.locate(self.metric.map(uv)) {
            PositionInTriangulation::OnFace(face) => self.inside[face.index()],
            PositionInTriangulation::OnEdge(edge) => {
                let edge = self.mesh.directed_edge(edge);
                !edge.is_constraint_edge() && self.inside[edge.face().index()]
            }
            _ => false,
        }
    }

    /// Whether no kept edge comes within `distance` of a place, in the metric.
    pub fn is_clear(&self, uv: Uv, distance: f64) -> bool {
        use spade::FloatTriangulation;
        let mut near = self.mesh.get_edges_in_circle(self.metric.map(uv), distance * distance);
        !near.any(|edge| edge.is_constraint_edge())
    }

    /// The triangles inside, anticlockwise.
    pub fn triangles(&self) -> impl Iterator<Item = [usize; 3]> {
        let inside = self.mesh.inner_faces().filter(|face| self.inside[face.index()]);
        inside.map(|face| face.vertices().map(|vertex| vertex.index()))
    }
}
