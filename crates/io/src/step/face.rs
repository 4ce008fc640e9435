//! A face made ready to write: its surface, its loops, and the pcurves of its edges.

use batten_curves::NurbsCurve;
use batten_surfaces::{AnalyticSurface, Shell};

use super::edges::Edges;
use super::{planar, revolved};
use crate::brep::OutwardFace;
use crate::error::Result;
use crate::spline::Spline;
use crate::up::Up;

pub(super) struct StepFace {
    pub carrier: Carrier,
    /// The outer loop first. Poles are left out, as STEP has no edges without length.
    pub loops: Vec<Vec<OrientedEdge>>,
    pub colour: Option<[f64; 3]>,
    /// The widest gap found between the surface and the edges, as they are written.
    pub gap: f64,
}

pub(super) enum Carrier {
    /// Its normal points out of the solid if it has the `same_sense`.
    Analytic {
        surface: AnalyticSurface,
        same_sense: bool,
    },
    Spline(Spline),
}

pub(super) struct OrientedEdge {
    /// One of the pieces in [`Edges`].
    pub edge: usize,
    pub forward: bool,
    /// The edge in the surface's parameters. On an analytic surface only a seam needs one.
    pub pcurve: Option<Spline>,
}

/// One use of a shell's edge by a face on an analytic surface.
#[derive(Clone)]
pub(super) struct Step {
    pub edge: usize,
    pub forward: bool,
    pub pcurve: Option<NurbsCurve<2>>,
}

/// A face on the analytic surface that it lies on.
pub(super) struct AnalyticFace {
    pub surface: AnalyticSurface,
    pub same_sense: bool,
    pub loops: Vec<Vec<Step>>,
}

impl StepFace {
    pub fn new(shell: &Shell, edges: &Edges, face: usize, up: Up) -> Result<Self> {
        let face = OutwardFace::new(shell, face, false);
        let analytic = face.face().analytic().and_then(|surface| match surface {
            AnalyticSurface::Plane { placement } => planar::face(&face, placement),
            _ => revolved::face(&face, edges, surface),
        });
        match analytic {
            Some(analytic) => Ok(Self::on_analytic(&face, edges, analytic)),
            None => Self::on_spline(&face, edges, up),
        }
    }

    fn on_analytic(face: &OutwardFace, edges: &Edges, analytic: AnalyticFace) -> Self {
        let AnalyticFace { surface, same_sense, loops } = analytic;
        let curves = loops.iter().flatten().map(|step| face.shell.edges()[step.edge].curve());
        let points = curves.flat_map(|curve| probes(curve).map(|t| curve.point(t)));
        let gap = points.map(|point| surface.distance(&point)).fold(0.0, f64::max);
        let oriented = |Step { edge, forward, pcurve }| {
            edges.walk(edge, forward).map(move |edge| OrientedEdge {
                edge,
                forward,
                pcurve: pcurve.as_ref().map(Spline::pcurve),
            })
        };
        let loops = loops.into_iter().map(|walk| walk.into_iter().flat_map(oriented).collect());
        let (carrier, colour) = (Carrier::Analytic { surface, same_sense }, face.face().colour());
        Self { carrier, loops: loops.collect(), colour, gap }
    }

    fn on_spline(face: &OutwardFace, edges: &Edges, up: Up) -> Result<Self> {
        let (surface, mut loops, mut gap) = (face.surface(), Vec::new(), 0.0);
        for walk in &face.loops {
            let mut steps = Vec::new();
            for step in walk {
                let Some(edge) = step.edge() else { continue };
                let whole = face.pcurve_in_step(step, edges.analytic(edge))?;
                // Along a side that is in step with its edge, the shell has measured this gap.
                let is_measured = face.face().loops().is_empty()
                    && whole.points().len() == 2
                    && edges.analytic(edge).is_none();
                if is_measured {
                    gap = face.shell.edges()[edge].gap().max(gap);
                }
                for edge in edges.walk(edge, step.forward) {
                    let piece = &edges.pieces[edge];
                    let pcurve = match (piece.analytic, piece.curve.domain()) {
                        (Some(_), _) => whole.clone(),
                        (None, (from, to)) => whole.segment(from, to)?,
                    };
                    let distance = |t: f64| {
                        let at = pcurve.point(t);
                        (surface.point(at.x, at.y) - piece.point(t)).norm()
                    };
                    if !is_measured {
                        let along_edge = piece.analytic.is_none().then(|| probes(&piece.curve));
                        let places = probes(&pcurve).chain(along_edge.into_iter().flatten());
                        gap = places.map(distance).fold(gap, f64::max);
                    }
                    let pcurve = Some(Spline::pcurve(&pcurve));
                    steps.push(OrientedEdge { edge, forward: step.forward, pcurve });
                }
            }
            loops.extend((!steps.is_empty()).then_some(steps));
        }
        let carrier = Carrier::Spline(Spline::surface(&surface, up)?);
        Ok(Self { carrier, loops, colour: face.face().colour(), gap })
    }
}

/// Enough parameters in each span to find a gap.
fn probes<const D: usize>(curve: &NurbsCurve<D>) -> impl Iterator<Item = f64> + use<D> {
    curve.knots().steps(curve.degree() + 2).into_iter()
}
