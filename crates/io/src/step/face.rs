//! A face made ready to write: its surface, its loops, and the traces of its edges.

use batten_surfaces::Shell;

use super::edges::Edges;
use super::planar::PlanarFace;
use super::trace;
use crate::brep::OutwardFace;
use crate::error::Result;
use crate::spline::Spline;
use crate::up::Up;

pub(super) struct StepFace {
    pub carrier: Carrier,
    /// The outer loop first. Poles are left out, as STEP has no edges without length.
    pub loops: Vec<Vec<OrientedEdge>>,
    /// The widest gap found between the surface and the edges.
    pub gap: f64,
}

pub(super) enum Carrier {
    Plane { origin: [f64; 3], normal: [f64; 3] },
    Spline(Spline),
}

pub(super) struct OrientedEdge {
    /// One of the pieces in [`Edges`].
    pub edge: usize,
    pub forward: bool,
    /// The edge in the surface's parameters. A plane needs none.
    pub trace: Option<Spline>,
}

impl StepFace {
    pub fn new(shell: &Shell, edges: &Edges, face: usize, up: Up) -> Result<Self> {
        let face = OutwardFace::new(shell, face, false)?;
        if let Some(PlanarFace { origin, normal, loops }) = PlanarFace::new(shell, &face) {
            let curves = loops.iter().flatten().map(|step| shell.edges()[step.0].curve());
            let heights =
                curves.flat_map(|curve| curve.points()).map(|p| (p - origin).dot(&normal));
            let gap = heights.map(f64::abs).fold(0.0, f64::max);
            let oriented = |(edge, forward)| {
                edges.walk(edge, forward).map(move |edge| OrientedEdge {
                    edge,
                    forward,
                    trace: None,
                })
            };
            let loops = loops.into_iter().map(|walk| walk.into_iter().flat_map(oriented).collect());
            let (origin, normal) = (up.point_to_file(&origin), up.vector_to_file(&normal));
            return Ok(Self {
                carrier: Carrier::Plane { origin, normal },
                loops: loops.collect(),
                gap,
            });
        }
        let (mut loops, mut widest) = (Vec::new(), 0.0);
        for walk in face.loops {
            let mut steps = Vec::new();
            for step in &walk {
                let Some(edge) = step.edge() else { continue };
                let curve = shell.edges()[edge].curve();
                let (trace, gap) = trace::along_edge(shell, &face.surface, curve, step)?;
                widest = gap.max(widest);
                for edge in edges.walk(edge, step.forward) {
                    let (from, to) = edges.pieces[edge].curve.domain();
                    let trace = Some(Spline::trace(&trace.segment(from, to)?));
                    steps.push(OrientedEdge { edge, forward: step.forward, trace });
                }
            }
            loops.extend((!steps.is_empty()).then_some(steps));
        }
        Ok(Self {
            carrier: Carrier::Spline(Spline::surface(&face.surface, up)?),
            loops,
            gap: widest,
        })
    }
}
