//! The constrained Delaunay triangulation of a polygon with holes.
//!
//! Its loops may touch at a point that they share, and a segment may be walked both ways.

use batten_curves::Bounds;
use spade::handles::{FixedDirectedEdgeHandle, FixedVertexHandle};
use spade::{
    ConstrainedDelaunayTriangulation, Point2, PositionInTriangulation, Triangulation,
    mitigate_underflow,
};

use crate::Uv;

/// Inner points keep this many steps from the outline and the partitions.
pub(crate) const CLEARANCE: f64 = 0.4;

/// Maps the domain to a plane in which a good triangle's edges are about 1 long.
///
/// Holes and grids have many points on one circle, and Delaunay's test then takes twenty times as
/// long in exact arithmetic. A slight shear parts them. Coordinates first lose their last bits, so
/// that it is exact, and points on a parameter line stay in line.
#[derive(Clone, Copy)]
pub(crate) struct Metric {
    origin: Uv,
    pub scale: [f64; 2],
    /// Adding this to a coordinate rounds those bits off.
    rounder: f64,
}

impl Metric {
    const SHEAR: f64 = 1.0 / 64.0;

    /// For a domain with these lowest and highest corners.
    pub fn new([origin, far]: [Uv; 2], scale: [f64; 2]) -> Self {
        let [x, y] = [0, 1].map(|k| (far[k] - origin[k]) * scale[k]);
        Self { origin, scale, rounder: 2.0 * x.max(y) / Self::SHEAR }
    }

    #[inline]
    pub fn map(&self, uv: Uv) -> Point2<f64> {
        let at = |k: usize| (uv[k] - self.origin[k]) * self.scale[k] + self.rounder - self.rounder;
        mitigate_underflow(Point2::new(at(0) + Self::SHEAR * at(1), at(1)))
    }
}

/// Why an outline bounds no region.
pub(crate) enum Tangle {
    /// Pairs of segments that cross or touch.
    Crossings(Vec<[usize; 2]>),
    /// A loop is inside out, or on the wrong side of another.
    Elsewhere,
}

pub(crate) struct Region {
    mesh: ConstrainedDelaunayTriangulation<Point2<f64>>,
    metric: Metric,
    /// For each of the mesh's faces.
    inside: Vec<bool>,
    /// The segments of the rim that have the region on their right too.
    pub slits: Vec<[usize; 2]>,
}

impl Region {
    /// The segments of the `rim` join two `places` each, with the region on their left, and
    /// `partitions` are further edges to keep. A tangle names segments by their index in the rim.
    pub fn new(
        metric: Metric,
        places: &[Uv],
        rim: &[[usize; 2]],
        partitions: &[[usize; 2]],
    ) -> Result<Self, Tangle> {
        let mut refused = Vec::new();
        let mesh = ConstrainedDelaunayTriangulation::<Point2<f64>>::try_bulk_load_cdt(
            places.iter().map(|&uv| metric.map(uv)).collect(),
            [rim, partitions].concat(),
            |ends| refused.push(ends),
        );
        let mesh = mesh
            .ok()
            .filter(|mesh| mesh.num_vertices() == places.len())
            .ok_or(Tangle::Elsewhere)?;
        let mut region =
            Self { inside: vec![false; mesh.num_all_faces()], mesh, metric, slits: Vec::new() };
        let edges: Option<Vec<_>> = rim.iter().map(|&ends| region.edge(ends)).collect();
        let Some(edges) = edges.filter(|_| refused.is_empty()) else {
            return Err(region.crossings(rim));
        };
        region.fill(&edges).ok_or(Tangle::Elsewhere)?;
        let is_slit = |edge: &FixedDirectedEdgeHandle| {
            region.inside[region.mesh.directed_edge(edge.rev()).face().index()]
        };
        region.slits = rim
            .iter()
            .zip(&edges)
            .filter(|(_, edge)| is_slit(edge))
            .map(|(&ends, _)| ends)
            .collect();
        Ok(region)
    }

    fn edge(&self, ends: [usize; 2]) -> Option<FixedDirectedEdgeHandle> {
        let [from, to] = ends.map(FixedVertexHandle::from_index);
        Some(self.mesh.get_edge_from_neighbors(from, to)?.fix())
    }

    /// What is in the way of the segments that did not become edges.
    fn crossings(&self, rim: &[[usize; 2]]) -> Tangle {
        let mut leaving = vec![Vec::new(); self.mesh.num_vertices()];
        rim.iter().enumerate().for_each(|(segment, ends)| leaving[ends[0]].push(segment));
        let segment_of = |[a, b]: [usize; 2]| {
            let mut candidates = leaving[a].iter().chain(&leaving[b]).copied();
            candidates.find(|&segment| rim[segment] == [a, b] || rim[segment] == [b, a])
        };
        let mut pairs = Vec::new();
        for (segment, &ends) in rim.iter().enumerate().filter(|(_, e)| self.edge(**e).is_none()) {
            let [from, to] = ends.map(FixedVertexHandle::from_index);
            let line = spade::LineIntersectionIterator::new_from_handles(&self.mesh, from, to);
            let others = line.filter_map(|met| match met {
                spade::Intersection::EdgeIntersection(edge) => {
                    segment_of(edge.vertices().map(|vertex| vertex.index()))
                }
                spade::Intersection::VertexIntersection(on) if !ends.contains(&on.index()) => {
                    leaving[on.index()].first().copied()
                }
                _ => None,
            });
            pairs.extend(others.map(|other| [segment, other]));
        }
        if pairs.is_empty() { Tangle::Elsewhere } else { Tangle::Crossings(pairs) }
    }

    /// Floods from the left of the rim. Fails if the flood escapes, or reaches the rim's right.
    fn fill(&mut self, rim: &[FixedDirectedEdgeHandle]) -> Option<()> {
        let mut on_rim = vec![false; self.mesh.num_directed_edges()];
        if rim.iter().any(|edge| std::mem::replace(&mut on_rim[edge.index()], true)) {
            return None;
        }
        let mut pending = rim.to_vec();
        while let Some(edge) = pending.pop() {
            let face = self.mesh.directed_edge(edge).face().as_inner()?;
            if !std::mem::replace(&mut self.inside[face.index()], true) {
                for side in face.adjacent_edges().map(|side| side.fix()) {
                    match [side, side.rev()].map(|edge| on_rim[edge.index()]) {
                        [true, _] => {}
                        [false, true] => return None,
                        [false, false] => pending.push(side.rev()),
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

    /// The triangles inside, anticlockwise. They follow a Z-order curve, so that those which are
    /// near each other in the list are near each other in the plane.
    pub fn triangles(&self) -> Vec<[usize; 3]> {
        let place = |point: Point2<f64>| nalgebra::Point2::new(point.x, point.y);
        let bounds: Bounds<2> = self.mesh.vertices().map(|it| place(it.position())).collect();
        let scale = f64::from(u16::MAX) / bounds.size().max();
        let inside = self.mesh.inner_faces().filter(|face| self.inside[face.index()]);
        let keyed = inside.map(|face| {
            let cell = (place(face.center()) - bounds.low) * scale;
            (z_order(cell.x as u16, cell.y as u16), face.vertices().map(|vertex| vertex.index()))
        });
        let mut keyed: Vec<_> = keyed.collect();
        keyed.sort_unstable();
        keyed.into_iter().map(|(_, triangle)| triangle).collect()
    }
}

/// The place of a square along the Z-order curve, which fills a quadtree a quarter at a time.
#[inline]
pub(crate) fn z_order(column: u16, row: u16) -> u32 {
    spread_bits(column) << 1 | spread_bits(row)
}

/// Puts a zero bit before each bit.
#[inline]
fn spread_bits(number: u16) -> u32 {
    let steps = [(8, 0x00ff_00ff), (4, 0x0f0f_0f0f), (2, 0x3333_3333), (1, 0x5555_5555)];
    steps.into_iter().fold(number.into(), |bits: u32, (shift, mask)| (bits | bits << shift) & mask)
}
