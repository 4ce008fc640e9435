//! The curves of edges.

use batten_curves::NurbsCurve;
use batten_surfaces::kernel::BasisCurve;
use nalgebra::Point3;

use super::space::Space;
use super::syntax::{Entity, Fields, Id};
use crate::error::Result;

/// An edge, whose curve runs from its first vertex to its second.
pub(super) struct Edge {
    pub vertices: [(Id, Point3<f64>); 2],
    pub curve: NurbsCurve<3>,
}

impl Space<'_> {
    pub fn edge(&self, edge: &Entity) -> Result<Edge> {
        let (curve, same_sense) = self.under(edge)?;
        let mut fields = edge.fields("EDGE", 1);
        let mut vertex = || -> Result<_> {
            let vertex = fields.entity()?.of_kind("VERTEX_POINT")?;
            Ok((vertex.id(), self.point(&vertex.fields("VERTEX_POINT", 1).entity()?)?))
        };
        let vertices @ [(_, start), (_, end)] = [vertex()?, vertex()?];
        let curve = match curve {
            Some(curve) => curve.between(start, end, same_sense),
            None => NurbsCurve::line(start, end).map_err(Into::into),
        };
        Ok(Edge { vertices, curve: curve.map_err(|error| edge.locate(error))? })
    }

    /// The curve that an edge is part of, unless that is left out, and whether it runs the edge's way.
    fn under(&self, edge: &Entity) -> Result<(Option<BasisCurve>, bool)> {
        match edge.kind() {
            "EDGE_CURVE" => {
                let mut fields = edge.fields("EDGE_CURVE", 3);
                let curve = fields.optional(Fields::entity)?.map(|curve| self.curve(&curve));
                Ok((curve.transpose()?, fields.flag()?))
            }
            "SUBEDGE" => self.under(&edge.fields("SUBEDGE", 3).entity()?),
            _ => Err(edge.unknown("edge")),
        }
    }
}
