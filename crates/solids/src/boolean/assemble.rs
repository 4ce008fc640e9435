//! The shell of the regions that are kept, and the check that it is what was meant.

use batten_curves::BoxTree;
use batten_surfaces::{EdgeUse, FaceOutline, Shell, ShellBuilder, SurfaceError};
use rayon::prelude::*;

use super::merge::Merged;
use super::skin::{Kept, Skin};
use crate::SolidError;
use crate::error::{Result, unresolved};
use crate::imprint::Imprint;
use batten_surfaces::kernel::{IndexedFace, Place};

/// The widest gap of a result, in tolerances and in its operands' widest gaps.
const WIDEST_GAP: [f64; 2] = [300.0, 20.0];

impl Imprint<'_> {
    /// The shell of some regions, which must be closed if it `is_solid`.
    pub fn assemble(&self, kept: &[Kept], is_solid: bool) -> Result<Shell> {
        if kept.is_empty() {
            return Ok(Shell::empty());
        }
        let skin = Skin::new(self, kept, is_solid)?;
        // A face that has been merged may wind round its surface in a way that no seam suits.
        skin.shell(true, is_solid).or_else(|error| match error {
            SolidError::Cancelled(_) => Err(error),
            _ => skin.shell(false, is_solid),
        })
    }
}

impl Skin<'_, '_> {
    fn shell(&self, fully_merged: bool, is_solid: bool) -> Result<Shell> {
        let (imprint, merged) = (self.imprint, self.merged(fully_merged)?);
        let resolution = imprint.shell.resolution();
        let mut builder =
            ShellBuilder::oriented(resolution).with_progress(imprint.progress.clone());
        imprint.vertices.iter().for_each(|vertex| _ = builder.vertex(vertex.point));
        let mut is_new: Vec<bool> = imprint.pieces.iter().map(|piece| piece.is_shared).collect();
        for (edge, parts) in imprint.shell.edges().iter().zip(&imprint.parts) {
            parts.iter().for_each(|part| is_new[part.piece] |= edge.is_new());
        }
        // For each piece its edge, whether it runs that way, and whether it is the first of it.
        let mut edges = vec![(0, true, false); imprint.pieces.len()];
        for chain in &merged.chains {
            let curve = chain.curve.as_ref().unwrap_or(&imprint.pieces[chain.pieces[0].0].curve);
            let edge = builder.edge(curve.clone(), chain.ends);
            if chain.pieces.iter().all(|&(piece, _)| is_new[piece]) {
                builder.mark_new(edge);
            }
            for (k, &(piece, forward)) in chain.pieces.iter().enumerate() {
                edges[piece] = (edge, forward, k == 0);
            }
        }

        let (whole, rebuilt): (Vec<_>, Vec<_>) =
            (0..merged.faces.len()).partition(|&k| merged.is_whole[k]);
        let first_region = |face: usize| self.kept[merged.faces[face].0[0]];
        for Kept { region, is_flipped } in whole.iter().map(|&face| first_region(face)) {
            let edge = |edge: usize| edges[imprint.parts[edge][0].piece].0;
            builder.adopt(imprint.shell, region.face, is_flipped, edge, |it| imprint.merged[it]);
        }
        for &face in &rebuilt {
            builder.face(self.outline(&merged, face, &edges, fully_merged));
        }
        let place = |face: usize| imprint.near(first_region(face).region.face);
        let shell = builder.build().map_err(|error| match error {
            SurfaceError::Face { index, .. } => unresolved(
                "a face of the result cannot be made",
                place(rebuilt[index - whole.len()]),
            ),
            SurfaceError::Cancelled(cancelled) => cancelled.into(),
            _ => {
                unresolved("the result is not sound", place(rebuilt.first().copied().unwrap_or(0)))
            }
        })?;
        let samples = rebuilt.iter().map(|&face| first_region(face));
        self.check(&shell, is_solid, whole.len(), samples.collect()).map(|()| shell)
    }

    fn outline(
        &self,
        merged: &Merged,
        face: usize,
        edges: &[(usize, bool, bool)],
        fully_merged: bool,
    ) -> FaceOutline {
        let (regions, loops) = &merged.faces[face];
        let Kept { region, is_flipped } = self.kept[regions[0]];
        let original = &self.imprint.shell.faces()[region.face];
        let analytic = self.imprint.face(region.face).analytic().filter(|_| fully_merged);
        let (mut outline, faces_out) = match analytic {
            Some((&surface, faces_out)) => (FaceOutline::on(surface), faces_out),
            None => (FaceOutline::on(original.surface().clone()), !original.is_reversed()),
        };
        for walk in loops {
            outline = outline.with_loop(walk.iter().filter_map(|&half| {
                let step = &self.halves[half].step;
                let (edge, forward, is_first) = edges[step.piece];
                let edge = is_first.then(|| EdgeUse::new(edge, forward == step.forward))?;
                Some(if analytic.is_some() { edge } else { edge.with_pcurve(step.pcurve.clone()) })
            }));
        }
        let outline = if faces_out == is_flipped { outline.flipped() } else { outline };
        original.colour().into_iter().fold(outline, FaceOutline::with_colour)
    }

    /// The faces from `first_rebuilt` on must hold a point of each of the `samples`.
    fn check(
        &self,
        shell: &Shell,
        is_solid: bool,
        first_rebuilt: usize,
        samples: Vec<Kept>,
    ) -> Result<()> {
        let imprint = self.imprint;
        let anywhere =
            || samples.first().map_or(shell.vertices()[0], |it| imprint.near(it.region.face));
        if is_solid && !shell.is_closed() {
            let point = shell.openings().first().map_or_else(anywhere, |opening| opening.point());
            return Err(unresolved("the faces of the result do not close", point));
        }
        let allowed =
            (WIDEST_GAP[0] * imprint.tolerance).max(WIDEST_GAP[1] * imprint.shell.widest_gap());
        let wide_edge =
            shell.edges().iter().find(|edge| edge.gap() > allowed).map(|it| it.vertices()[0]);
        if let Some(vertex) =
            wide_edge.or(shell.vertex_gaps().iter().position(|&gap| gap > allowed))
        {
            return Err(unresolved(
                "the faces of the result leave a gap",
                shell.vertices()[vertex],
            ));
        }

        // On a closed surface the same loops bound two faces, and only a point tells which is meant.
        let rebuilt = first_rebuilt..shell.faces().len();
        let tree =
            BoxTree::new(rebuilt.map(|face| IndexedFace::bounds_of(shell, face).grown(allowed)));
        let missing = samples.par_iter().find_map_first(|Kept { region, .. }| {
            let original = &imprint.shell.faces()[region.face];
            original.surface().plane_axes().is_none().then_some(())?;
            let (point, _) = region.samples(original.surface()).next()?;
            let mut faces =
                tree.overlapping(point.into()).map(|k| IndexedFace::new(shell, first_rebuilt + k));
            let is_held = faces.any(|face| face.place(&point, None, allowed) != Place::Outside);
            (!is_held).then_some(point)
        });
        missing.map_or(Ok(()), |point| Err(unresolved("the result lacks a part of a face", point)))
    }
}
