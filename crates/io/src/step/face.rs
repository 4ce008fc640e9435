//! A face made ready to write: its surface, its loops, and the traces of its edges.

use batten_curves::NurbsCurve;
use batten_surfaces::{NurbsSurface, Shell};

use super::planar::PlanarFace;
use crate::Up;
use crate::brep::{EdgeUse, OutwardFace};
use crate::error::Result;
use crate::spline::Spline;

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
    pub edge: usize,
    pub forward: bool,
    /// The edge in the surface's parameters, with the edge's own direction and parameter.
    pub trace: Option<Spline>,
}

impl StepFace {
    pub fn new(shell: &Shell, face: usize, up: Up) -> Result<Self> {
        let face = OutwardFace::new(shell, face)?;
        if let Some(PlanarFace { origin, normal, loops }) = PlanarFace::new(shell, &face) {
            let edges = loops.iter().flatten().map(|step| shell.edges()[step.0].curve());
            let heights = edges.flat_map(|edge| edge.points()).map(|p| (p - origin).dot(&normal));
            let gap = heights.map(f64::abs).fold(0.0, f64::max);
            let oriented = |(edge, forward)| OrientedEdge { edge, forward, trace: None };
            let loops = loops.into_iter().map(|walk| walk.into_iter().map(oriented).collect());
            let (origin, normal) = (up.point_to_file(&origin), up.vector_to_file(&normal));
            return Ok(Self {
                carrier: Carrier::Plane { origin, normal },
                loops: loops.collect(),
                gap,
            });
        }
        let (mut loops, mut widest) = (Vec::new(), 0.0);
        for walk in face.loops {
            let mut edges = Vec::new();
            for EdgeUse { edge, forward, trace } in walk {
                let Some(edge) = edge else { continue };
                let curve = shell.edges()[edge].curve();
                let (from, to) = curve.domain();
                let trace = if forward { trace } else { trace.reversed() }.with_domain(from, to)?;
                let gap = gap(&face.surface, &trace, curve);
                // A trace that runs at another pace than its edge is left for the reader to find.
                let trace = (gap <= shell.tolerance()).then(|| Spline::trace(&trace));
                widest = if trace.is_some() { gap.max(widest) } else { widest };
                edges.push(OrientedEdge { edge, forward, trace });
            }
            loops.extend((!edges.is_empty()).then_some(edges));
        }
        Ok(Self {
            carrier: Carrier::Spline(Spline::surface(&face.surface, up)?),
            loops,
            gap: widest,
        })
    }
}

/// The widest sampled distance between an edge and the image of its trace, at equal parameters.
fn gap(surface: &NurbsSurface, trace: &NurbsCurve<2>, edge: &NurbsCurve<3>) -> f64 {
    let distance = |t: f64| {
        let uv = trace.point(t);
        (surface.point(uv.x, uv.y) - edge.point(t)).norm()
    };
    samples(edge, edge.degree() + 2).map(distance).fold(0.0, f64::max)
}

/// The parameters that divide each span into equal steps.
pub(super) fn samples(curve: &NurbsCurve<3>, steps: usize) -> impl Iterator<Item = f64> {
    let breaks = curve.knots().breaks();
    let inner = (0..steps * (breaks.len() - 1)).map(move |i| {
        let (from, to) = (breaks[i / steps].0, breaks[i / steps + 1].0);
        from + (to - from) * (i % steps) as f64 / steps as f64
    });
    inner.chain([curve.domain().1])
}
