//! The blocks' surfaces as a shell, joined as their quads are.
//!
//! The shell has a vertex wherever any block has a corner, and an edge for each run of quads' sides
//! between two of those. Both faces at an edge see the same run, so no geometry is compared.
//!
//! ```text
//!   ●───┬───●───┬───●
//!   │   │   │   │   │     The long block's top is two edges,
//!   ●───┴───●───┴───●     since the two above it have a corner there.
//!   │   │   │   │   │
//!   ●───┴───┴───┴───●
//! ```

use std::collections::HashMap;

use batten_curves::NurbsCurve;
use batten_mesh::{HalfEdgeId, VertexId};
use batten_surfaces::{
    EdgeUse, FaceOutline, NurbsSurface, Shell, ShellBuilder, Side, SurfaceError,
};
use nalgebra::Point2;

use super::blocks::Block;
use crate::level::Level;

/// The shell of `blocks`, each with its surface. It tells points apart down to `resolution`.
pub(super) fn shell(
    quads: &Level,
    blocks: &[Block],
    surfaces: Vec<NurbsSurface>,
    resolution: f64,
) -> Result<Shell, SurfaceError> {
    let outlines: Vec<_> = blocks.iter().map(|block| block.sides(quads)).collect();
    let mut joining = Joining {
        quads,
        builder: ShellBuilder::new().with_resolution(resolution),
        vertices: HashMap::new(),
        unmatched: HashMap::new(),
    };
    for ((block, sides), surface) in blocks.iter().zip(&outlines).zip(&surfaces) {
        for (side, half_edges) in Side::ALL.into_iter().zip(sides) {
            let corner = block.place(side, 0);
            let vertex = joining.vertices.entry(quads.origin(half_edges[0]));
            vertex.or_insert_with(|| joining.builder.vertex(surface.point(corner.x, corner.y)));
        }
    }
    for ((&block, sides), surface) in blocks.iter().zip(&outlines).zip(surfaces) {
        joining.add_face(block, sides, surface)?;
    }
    joining.builder.build()
}

struct Joining<'a> {
    quads: &'a Level,
    builder: ShellBuilder,
    /// The builder's number for each corner of a block.
    vertices: HashMap<VertexId, usize>,
    /// The edges that one face has used: by the half-edge with which the other face's run starts,
    /// the edge's number and whether that run follows its curve.
    unmatched: HashMap<HalfEdgeId, (usize, bool)>,
}

impl Joining<'_> {
    fn add_face(
        &mut self,
        block: Block,
        sides: &[Vec<HalfEdgeId>; 4],
        surface: NurbsSurface,
    ) -> Result<(), SurfaceError> {
        let (quads, mut walk) = (self.quads, Vec::new());
        for (side, half_edges) in Side::ALL.into_iter().zip(sides) {
            let is_inner = |_: &_, &h: &HalfEdgeId| !self.vertices.contains_key(&quads.origin(h));
            let mut walked = 0;
            for run in half_edges.chunk_by(is_inner).collect::<Vec<_>>() {
                let ends = [walked, walked + run.len()].map(|steps| block.place(side, steps));
                let (edge, forward) = match self.unmatched.remove(&run[0]) {
                    Some(known) => known,
                    None => self.add_edge(&surface, side, run, ends)?,
                };
                walk.push(
                    EdgeUse::new(edge, forward).with_pcurve(NurbsCurve::line(ends[0], ends[1])?),
                );
                walked += run.len();
            }
        }
        self.builder.face(FaceOutline::on(surface).with_loop(walk));
        Ok(())
    }

    /// Adds the part of a side between two places as an edge. Returns its number, and whether the
    /// run follows its curve.
    fn add_edge(
        &mut self,
        surface: &NurbsSurface,
        side: Side,
        run: &[HalfEdgeId],
        ends: [Point2<f64>; 2],
    ) -> Result<(usize, bool), SurfaceError> {
        let ([from, to], last) = (ends.map(|end| end[side.along() as usize]), run[run.len() - 1]);
        let [start, end] =
            [self.quads.origin(run[0]), self.quads.target(last)].map(|v| self.vertices[&v]);
        let (forward, range) = (from < to, (from.min(to), from.max(to)));
        let whole = surface.iso_curve(side.along().other(), side.level(surface))?;
        let curve =
            if whole.domain() == range { whole } else { whole.segment(range.0, range.1)? };
        let edge = self.builder.edge(curve, if forward { [start, end] } else { [end, start] });
        self.unmatched.extend(self.quads.twin(last).map(|twin| (twin, (edge, !forward))));
        Ok((edge, forward))
    }
}
