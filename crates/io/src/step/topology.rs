//! Vertices, edges, faces and shells.

use batten_surfaces::Shell;
use rayon::prelude::*;

use super::edges::{Edges, Piece};
use super::face::{Carrier, StepFace};
use super::file::{File, Id, List, add, logical};
use crate::error::{Result, malformed};
use crate::print::Real;
use crate::spline::Spline;

/// Writes shells, and keeps track of how well they fit together.
pub(super) struct Topology {
    /// The context of all curves in parameter planes.
    plane_context: Id,
    /// The widest gap so far between a vertex, an edge and a face.
    pub gap: f64,
}

/// One face's use of an edge.
#[derive(Clone, Copy)]
struct Use<'a> {
    surface: Id,
    forward: bool,
    pcurve: Option<&'a Spline>,
    face: usize,
    /// The place among the uses of all edges, in the order of the faces.
    place: usize,
}

impl Topology {
    pub fn new(file: &mut File) -> Result<Self> {
        let plane_context = add!(
            file,
            "(GEOMETRIC_REPRESENTATION_CONTEXT(2)PARAMETRIC_REPRESENTATION_CONTEXT()\n\
             REPRESENTATION_CONTEXT('','parameter plane'))"
        )?;
        Ok(Self { plane_context, gap: 0.0 })
    }

    /// Writes a connected shell, and adds those of its faces that have a colour to `painted`.
    pub fn shell(
        &mut self,
        file: &mut File,
        shell: &Shell,
        painted: &mut Vec<(Id, [f64; 3])>,
    ) -> Result<Id> {
        let (edges, up) = (Edges::new(shell)?, file.up);
        let faces = (0..shell.faces().len()).into_par_iter();
        let faces = faces.map(|face| StepFace::new(shell, &edges, face, up));
        let mut faces = faces.collect::<Result<Vec<_>>>()?;
        faces.retain(|face| !face.loops.is_empty());
        if faces.is_empty() {
            malformed!("a face has shrunk to a point");
        }
        self.gap = faces.iter().map(|face| face.gap).fold(self.gap, f64::max);

        let splines = faces.iter().filter_map(|face| match &face.carrier {
            Carrier::Spline(spline) => Some(spline),
            Carrier::Analytic { .. } => None,
        });
        let mut splines = file.surfaces(&splines.collect::<Vec<_>>())?.into_iter();
        let surfaces = faces.iter().filter_map(|face| match &face.carrier {
            Carrier::Analytic { surface, .. } => Some(file.analytic_surface(surface)),
            Carrier::Spline(_) => splines.next().map(Ok),
        });
        let surfaces = surfaces.collect::<Result<Vec<_>, _>>()?;
        let mut edges = self.edges(file, &edges, &faces, &surfaces)?.into_iter();
        // Each product has its own coordinates.
        file.shared_points = Default::default();

        let mut written = Vec::new();
        for (face, surface) in faces.iter().zip(surfaces) {
            let mut bounds = Vec::new();
            for walk in &face.loops {
                let steps: Vec<_> = edges.by_ref().take(walk.len()).collect();
                let walk = add!(file, "EDGE_LOOP('',{})", List(&steps))?;
                let kind = if bounds.is_empty() { "FACE_OUTER_BOUND" } else { "FACE_BOUND" };
                bounds.push(add!(file, "{kind}('',{walk},.T.)")?);
            }
            let sense =
                logical(!matches!(face.carrier, Carrier::Analytic { same_sense: false, .. }));
            let id = add!(file, "ADVANCED_FACE('',{},{surface},{sense})", List(&bounds))?;
            painted.extend(face.colour.map(|colour| (id, colour)));
            written.push(id);
        }
        let kind = if shell.is_closed() { "CLOSED_SHELL" } else { "OPEN_SHELL" };
        Ok(add!(file, "{kind}('',{})", List(&written))?)
    }

    /// Writes the edges, and returns the oriented edges of all the faces' loops in a row.
    fn edges(
        &mut self,
        file: &mut File,
        edges: &Edges,
        faces: &[StepFace],
        surfaces: &[Id],
    ) -> Result<Vec<Id>> {
        let mut uses = vec![Vec::new(); edges.pieces.len()];
        let steps = faces
            .iter()
            .enumerate()
            .flat_map(|(index, face)| face.loops.iter().flatten().map(move |step| (index, step)));
        for (place, (face, step)) in steps.enumerate() {
            let (surface, forward, pcurve) = (surfaces[face], step.forward, step.pcurve.as_ref());
            uses[step.edge].push(Use { surface, forward, pcurve, face, place });
        }

        let (mut vertices, mut oriented) = (vec![None; edges.vertices.len()], Vec::new());
        for (edge, mut uses) in edges.pieces.iter().zip(uses).filter(|(_, uses)| !uses.is_empty()) {
            let curve = &*edge.curve;
            let mut ends = Vec::new();
            for (vertex, end) in edge.vertices.into_iter().zip([curve.start(), curve.end()]) {
                let point = edges.vertices[vertex];
                self.gap = self.gap.max((point - end).norm());
                if vertices[vertex].is_none() {
                    let point = file.point(&point)?;
                    vertices[vertex] = Some(add!(file, "VERTEX_POINT('',{point})")?);
                }
                ends.extend(vertices[vertex]);
            }
            // An edge joins two faces that agree on the outside. Any others get one each.
            uses.sort_by_key(|user| !user.forward);
            let joins = matches!(uses[..], [a, b] if a.forward != b.forward);
            for uses in uses.chunks(if joins { 2 } else { 1 }) {
                let curve = self.edge_curve(file, edge, uses)?;
                let edge = add!(file, "EDGE_CURVE('',{},{},{curve},.T.)", ends[0], ends[1])?;
                for user in uses {
                    let sense = logical(user.forward);
                    oriented
                        .push((user.place, add!(file, "ORIENTED_EDGE('',*,*,{edge},{sense})")?));
                }
            }
        }
        oriented.sort_unstable_by_key(|(place, _)| *place);
        Ok(oriented.into_iter().map(|(_, edge)| edge).collect())
    }

    /// Pcurves spare a reader from projecting the edge, which is unsure at seams and poles.
    fn edge_curve(&self, file: &mut File, edge: &Piece, uses: &[Use]) -> Result<Id> {
        let is_seam = matches!(uses, [a, b] if a.face == b.face);
        let pcurves: Vec<_> =
            uses.iter().filter_map(|user| Some((user.surface, user.pcurve?))).collect();
        let curve = match &edge.analytic {
            Some(analytic) if edge.falls_short => {
                let (whole, (from, to)) =
                    (file.analytic_curve(analytic)?, analytic.range(&edge.curve));
                let [from, to] = [from, to].map(Real);
                add!(
                    file,
                    "TRIMMED_CURVE('',{whole},(PARAMETER_VALUE({from})),(PARAMETER_VALUE({to})),.T.,.PARAMETER.)"
                )?
            }
            Some(analytic) => file.analytic_curve(analytic)?,
            None => file.curve(&Spline::curve(&edge.curve, file.up), 3)?,
        };
        if pcurves.is_empty() {
            return Ok(curve);
        }
        let mut written = Vec::new();
        for (surface, pcurve) in pcurves {
            let (pcurve, context) = (file.curve(pcurve, 2)?, self.plane_context);
            let pcurve = add!(file, "DEFINITIONAL_REPRESENTATION('',({pcurve}),{context})")?;
            written.push(add!(file, "PCURVE('',{surface},{pcurve})")?);
        }
        let kind = if is_seam { "SEAM_CURVE" } else { "SURFACE_CURVE" };
        Ok(add!(file, "{kind}('',{curve},{},.CURVE_3D.)", List(&written))?)
    }
}
