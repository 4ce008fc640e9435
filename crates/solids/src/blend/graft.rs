//! The sheet of blends in place of what it covers.

use batten_surfaces::Shell;
use batten_tessellation::self_intersections;
use nalgebra::Point3;

use super::Blend;
use crate::SolidError;
use crate::boolean::{Kept, Operands};
use crate::error::{Result, unresolved};
use crate::imprint::{Drawn, Imprint, Region};
use crate::section::intersections;

const NO_ROOM: &str = "a blend leaves its faces";

impl Blend<'_, '_> {
    pub fn grafted(&self, sheet: &Shell) -> Result<Shell> {
        let anywhere = || self.no_room(self.chosen()[0], self.middle(self.chosen()[0]));
        if let Some(crossing) = self_intersections(sheet).map_err(|_| anywhere())?.first() {
            return Err(self.no_room(self.nearest(crossing.point()), crossing.point()));
        }
        let operands = Operands::new(self.supports.shell, &[sheet])?;
        let result = operands.imprinted(Drawn::Border, self.progress, |imprint| {
            let regions = imprint.all_regions(imprint.shell.faces().len())?;
            let (solid, blends) =
                regions.split_at(regions.partition_point(|it| it.face < operands.boundary));
            let kept = self.uncovered(imprint, solid, blends)?;
            let kept: Vec<_> = kept
                .into_iter()
                .chain(blends)
                .map(|region| Kept { region, is_flipped: false })
                .collect();
            let result = imprint.assemble(&kept, true)?;

            // A blend may also break into a hole or a wall that its border does not touch.
            let faces = kept.iter().map(|kept| kept.region.face);
            let apart: Vec<usize> = faces
                .filter(|&it| it < operands.boundary && imprint.on_face[it].is_empty())
                .collect();
            if !apart.is_empty()
                && let Some(curve) =
                    intersections(sheet, &imprint.shell.subset(&apart)?, self.progress)?.first()
            {
                return Err(SolidError::Touches { point: curve.start() });
            }
            Ok(result)
        });
        result.map_err(|error| match error {
            SolidError::Unresolved { point, .. } | SolidError::Touches { point } => {
                self.no_room(self.nearest(point), point)
            }
            other => other,
        })
    }

    /// The regions of the solid that no blend covers.
    fn uncovered<'r>(
        &self,
        imprint: &Imprint,
        solid: &'r [Region],
        blends: &[Region],
    ) -> Result<Vec<&'r Region>> {
        // For each piece, whether a covered region walks it backward, and forward.
        let mut is_covered = vec![[false; 2]; imprint.pieces.len()];
        blends
            .iter()
            .flat_map(Region::steps)
            .for_each(|step| is_covered[step.piece][usize::from(step.forward)] = true);
        let is_loose = |&piece: &usize| {
            is_covered[piece][0] != is_covered[piece][1] && !imprint.pieces[piece].is_shared
        };
        if let Some(piece) = (0..is_covered.len()).find(is_loose) {
            return Err(unresolved(NO_ROOM, imprint.pieces[piece].point(0.5)));
        }
        let mut is_flank = vec![false; self.skins.len()];
        for edge in self.chosen() {
            imprint.parts[edge].iter().for_each(|part| is_covered[part.piece] = [true; 2]);
            self.rails[edge]
                .flanks
                .iter()
                .for_each(|flank| is_flank[self.skins[flank.face]] = true);
        }
        let mut kept = Vec::new();
        for group in imprint.groups(solid) {
            let regions = || group.iter().map(|&index| &solid[index]);
            if !regions()
                .flat_map(Region::steps)
                .any(|step| is_covered[step.piece][usize::from(step.forward)])
            {
                kept.extend(regions());
            } else if let Some(lost) = regions()
                .find(|it| !is_flank[self.skins[it.face]] && imprint.on_face[it.face].is_empty())
            {
                // A hole or a boss that lies wholly under a blend would vanish unseen.
                return Err(unresolved(NO_ROOM, imprint.near(lost.face)));
            }
        }
        kept.sort_by_key(|region| region.face);
        Ok(kept)
    }

    /// The chosen edge that is nearest to a point.
    fn nearest(&self, point: Point3<f64>) -> usize {
        let distance = |&edge: &usize| {
            self.rails[edge].guide.closest_point(point).map_or(f64::MAX, |it| it.distance())
        };
        self.chosen().into_iter().min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0)
    }
}
