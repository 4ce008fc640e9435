//! Which side of the other operand each region is on.
//!
//! Regions that are joined by an edge which is not on the other operand are on the same side, so
//! they are judged together. Where two faces cross, their normals tell. Only a group that has no
//! such curve needs a point to be tested.

use batten_surfaces::kernel::DisjointSets;
use nalgebra::Point3;
use rayon::prelude::*;

use crate::error::{Result, in_order, unresolved};
use crate::imprint::{Imprint, Region};
use batten_surfaces::kernel::Place;

/// Where a region is, as seen from the other operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Inside,
    Outside,
    /// On one of its faces, facing the same way.
    Along,
    /// On one of its faces, facing the other way.
    Against,
}

impl Side {
    fn of(is_inside: bool) -> Self {
        if is_inside { Self::Inside } else { Self::Outside }
    }
}

/// Whether a point is inside the operand with this number, unless it is too near to tell.
pub(crate) type Encloses<'a> = &'a (dyn Fn(usize, Point3<f64>) -> Option<bool> + Sync);

impl Imprint<'_> {
    /// The regions of all the faces, in order.
    pub fn all_regions(&self, faces: usize) -> Result<Vec<Region>> {
        let of_face = |face: usize| {
            self.progress.check().map_err(Into::into).and_then(|()| self.regions(face))
        };
        Ok(in_order((0..faces).into_par_iter().map(of_face))?.into_iter().flatten().collect())
    }

    /// The regions that can be reached from each other without crossing the other operand.
    pub fn groups(&self, regions: &[Region]) -> Vec<Vec<usize>> {
        let (mut sets, mut users) =
            (DisjointSets::new(regions.len()), vec![None; self.pieces.len()]);
        for (index, region) in regions.iter().enumerate() {
            for step in region.steps().filter(|step| !self.pieces[step.piece].is_shared) {
                sets.unite(index, *users[step.piece].get_or_insert(index));
            }
        }
        let (sets, mut order) = (sets.into_sets(), Vec::from_iter(0..regions.len()));
        order.sort_by_key(|&region| sets[region]);
        order.chunk_by(|&a, &b| sets[a] == sets[b]).map(<[usize]>::to_vec).collect()
    }

    pub fn classify(&self, regions: &[Region], encloses: Encloses) -> Result<Vec<Side>> {
        let groups = self.groups(regions);
        let judged = in_order(groups.par_iter().map(|group| {
            self.progress.check()?;
            let members = || group.iter().map(|&index| &regions[index]);
            let mut told =
                members().flat_map(Region::steps).filter(|step| step.is_inside.is_some());
            let Some(first) = told.next() else {
                let side = members().find_map(|region| self.test(region, encloses));
                let place = || self.near(regions[group[0]].face);
                return side
                    .ok_or_else(|| unresolved("a sliver of a face is on neither side", place()));
            };
            match told.find(|step| step.is_inside != first.is_inside) {
                Some(step) => Err(unresolved(
                    "the curve in which the shapes meet does not close",
                    self.loose_end().unwrap_or(self.pieces[step.piece].point(0.5)),
                )),
                None => Ok(Side::of(first.is_inside == Some(true))),
            }
        }))?;
        let mut sides = vec![Side::Outside; regions.len()];
        for (group, side) in groups.into_iter().zip(judged) {
            group.into_iter().for_each(|region| sides[region] = side);
        }
        Ok(sides)
    }

    /// A vertex at which just one shared piece ends.
    fn loose_end(&self) -> Option<Point3<f64>> {
        let mut counts = vec![0; self.vertices.len()];
        let ends = self.pieces.iter().filter(|piece| piece.is_shared).flat_map(|piece| piece.ends);
        ends.for_each(|end| counts[end] += 1);
        counts.iter().position(|&count| count == 1).map(|vertex| self.vertices[vertex].point)
    }

    fn test(&self, region: &Region, encloses: Encloses) -> Option<Side> {
        let (own, margin) = (self.face(region.face), 2.0 * self.tolerance);
        region.samples(self.shell.faces()[region.face].surface()).find_map(|(point, _)| {
            for other in self.coincident[region.face].iter().map(|&face| self.face(face)) {
                if !other.may_hold(&point, margin) {
                    continue;
                }
                let foot = other.find_foot(&point, margin);
                let is_on = (foot.point - point).norm() <= margin;
                match is_on.then(|| other.place(&point, Some(foot.at), margin)) {
                    Some(Place::Inside) => {
                        let agree = own.find_foot(&point, margin).normal.dot(&foot.normal) > 0.0;
                        return Some(if agree { Side::Along } else { Side::Against });
                    }
                    Some(Place::Border) => return None,
                    _ => {}
                }
            }
            encloses(1 - self.side_of(region.face), point).map(Side::of)
        })
    }
}
