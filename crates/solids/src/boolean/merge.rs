//! Which pieces and vertices of a skin part nothing from anything, and so are left out.

use batten_curves::NurbsCurve;
use batten_surfaces::AnalyticCurve;
use batten_surfaces::kernel::DisjointSets;

use super::skin::Skin;
use crate::error::Result;
use batten_surfaces::kernel::FacePair;

/// Pieces go on from each other if their unit tangents differ by less than this.
const STRAIGHT_ON: f64 = 1e-4;
/// Places on one surface are the same if they are within this share of its domain.
const SAME_PLACE: f64 = 1e-3;

/// An edge of the result.
pub(super) struct Chain {
    /// The curve, if it is of several pieces.
    pub curve: Option<NurbsCurve<3>>,
    /// Its pieces in order, each with whether it runs the chain's way.
    pub pieces: Vec<(usize, bool)>,
    pub ends: [usize; 2],
}

/// The faces and edges that are left.
pub(super) struct Merged {
    /// The regions of each face, and its loops of halves.
    pub faces: Vec<(Vec<usize>, Vec<Vec<usize>>)>,
    /// Whether each face is just as it was in its operand.
    pub is_whole: Vec<bool>,
    pub chains: Vec<Chain>,
}

impl Skin<'_, '_> {
    /// Unless `fully`, only what was drawn within one face is left out.
    pub fn merged(&self, fully: bool) -> Result<Merged> {
        let (imprint, count) = (self.imprint, self.halves.len());
        let is_changed: Vec<bool> =
            (0..imprint.inner.len()).map(|face| imprint.is_changed(face)).collect();
        let mut is_gone = vec![false; count];
        let mut sets = DisjointSets::new(self.kept.len());
        for half in 0..count {
            let Some(twin) = self.halves[half].twin.filter(|&twin| half < twin) else { continue };
            let is_within =
                self.halves[half].step.is_inner && self.face_of(half) == self.face_of(twin);
            if is_within || fully && self.parts_nothing([half, twin], &is_changed) {
                (is_gone[half], is_gone[twin]) = (true, true);
                sets.unite(self.halves[half].region, self.halves[twin].region);
            }
        }
        let sets = sets.into_sets();
        let mut faces = vec![(Vec::new(), Vec::new()); sets.len()];
        (0..sets.len()).for_each(|region| faces[sets[region]].0.push(region));
        let mut is_seen = is_gone.clone();
        for first in 0..count {
            let onward = |&half: &usize| {
                let round = |&half: &usize| Some(self.halves[self.halves[half].twin?].next);
                std::iter::successors(Some(self.halves[half].next), round).find(|&it| !is_gone[it])
            };
            let round =
                std::iter::successors(Some(first), |half| onward(half).filter(|_| !is_gone[*half]));
            let walk: Vec<usize> = match is_seen[first] {
                true => continue,
                false => {
                    round.take_while(|&half| !std::mem::replace(&mut is_seen[half], true)).collect()
                }
            };
            faces[sets[self.halves[first].region]].1.push(walk);
        }
        faces.retain(|(regions, _)| !regions.is_empty());

        let is_whole = |(regions, _): &(Vec<usize>, _)| matches!(regions[..], [only] if !is_changed[self.kept[only].region.face]);
        let is_whole: Vec<bool> = faces.iter().map(is_whole).collect();
        let mut is_free = vec![fully; imprint.vertices.len()];
        for ((regions, loops), &is_whole) in faces.iter().zip(&is_whole) {
            if is_whole || imprint.face(self.kept[regions[0]].region.face).analytic().is_none() {
                loops.iter().flatten().for_each(|&half| is_free[self.start(half)] = false);
            }
        }
        Ok(Merged { chains: self.chains(&is_gone, is_free)?, faces, is_whole })
    }

    /// Whether two halves are of one surface, which is alike on both sides.
    fn parts_nothing(&self, halves: [usize; 2], is_changed: &[bool]) -> bool {
        let (imprint, faces) = (self.imprint, halves.map(|half| self.face_of(half)));
        let piece = &imprint.pieces[self.halves[halves[0]].step.piece];
        let [a, b] = faces.map(|face| &imprint.shell.faces()[face]);
        let is_seam = faces[0] == faces[1];
        if !(if is_seam { is_changed[faces[0]] } else { piece.is_shared })
            || a.colour() != b.colour()
        {
            return false;
        }
        let indexed = faces.map(|face| imprint.face(face));
        let is_flipped = halves.map(|half| self.kept[self.halves[half].region].is_flipped);
        if indexed[0].analytic().is_some() {
            let normal = |k: usize| indexed[k].find_foot(&piece.point(0.5), piece.tolerance).normal;
            return is_seam
                || FacePair::new(indexed, imprint.tolerance).are_on_one_surface()
                    && (normal(0).dot(&normal(1)) > 0.0) == (is_flipped[0] == is_flipped[1]);
        }
        // A spline keeps its seams, since it need not be smooth across them.
        let [first, second] =
            halves.map(|half| batten_curves::Bounds::of(self.halves[half].step.pcurve.points()));
        let [low, high] = [first.low - second.low, first.high - second.high];
        let apart = (low + high).abs() / 2.0;
        let widths = batten_surfaces::Direction::BOTH
            .map(|way| a.surface().domain(way))
            .map(|(from, to)| to - from);
        !is_seam
            && a.surface() == b.surface()
            && (a.is_reversed() == b.is_reversed()) == (is_flipped[0] == is_flipped[1])
            && (0..2).all(|k| apart[k] <= SAME_PLACE * widths[k] + first.size()[k] / 4.0)
    }

    /// The pieces that are left, strung together through those `free` vertices that have only two.
    fn chains(&self, is_gone: &[bool], mut is_free: Vec<bool>) -> Result<Vec<Chain>> {
        let (pieces, vertices) = (&self.imprint.pieces, &self.imprint.vertices);
        let (mut is_left, mut was_seam) = (vec![false; pieces.len()], vec![false; vertices.len()]);
        for (index, half) in self.halves.iter().enumerate() {
            is_left[half.step.piece] = !is_gone[index];
            was_seam[self.start(index)] |= is_gone[index];
        }
        // The pieces that leave each vertex, each with whether it runs away from there.
        let mut leaving = vec![Vec::new(); vertices.len()];
        for piece in (0..pieces.len()).filter(|&piece| is_left[piece]) {
            (0..2).for_each(|end| leaving[pieces[piece].ends[end]].push((piece, end == 0)));
        }
        let curve = |(piece, forward): (usize, bool)| match forward {
            true => pieces[piece].curve.clone().into_owned(),
            false => pieces[piece].curve.reversed(),
        };
        for (vertex, is_free) in is_free.iter_mut().enumerate() {
            *is_free &= (vertices[vertex].is_shared || was_seam[vertex])
                && matches!(leaving[vertex][..], [(a, away), b] if a != b.0
                    && goes_on([curve((a, !away)), curve(b)], self.imprint.tolerance));
        }

        // A closed chain starts where a seam did, so that the face's new seam needs no cut.
        let mut starts = Vec::from_iter((0..vertices.len()).filter(|&it| !leaving[it].is_empty()));
        starts.sort_by_key(|&vertex| (is_free[vertex], !was_seam[vertex]));
        let mut chains = Vec::new();
        for (start, &first) in
            starts.iter().flat_map(|&it| leaving[it].iter().map(move |first| (it, first)))
        {
            let (mut chain, mut step) =
                (Chain { curve: None, pieces: Vec::new(), ends: [start; 2] }, Some(first));
            while let Some((piece, forward)) =
                step.filter(|&(piece, _)| std::mem::take(&mut is_left[piece]))
            {
                chain.pieces.push((piece, forward));
                chain.ends[1] = pieces[piece].ends[usize::from(forward)];
                let onward = leaving[chain.ends[1]].iter().copied().find(|next| next.0 != piece);
                step = onward.filter(|_| is_free[chain.ends[1]]);
            }
            match chain.pieces[..] {
                [] => continue,
                [(piece, _)] => (chain.pieces[0].1, chain.ends) = (true, pieces[piece].ends),
                _ => {
                    let curves: Vec<_> = chain.pieces.iter().map(|&step| curve(step)).collect();
                    chain.curve = Some(joined(&curves)?);
                }
            }
            chains.push(chain);
        }
        Ok(chains)
    }
}

/// Whether two curves are parts of one: of one line or conic, or else smoothly of none.
fn goes_on(curves: [NurbsCurve<3>; 2], tolerance: f64) -> bool {
    let [first, second] = &curves;
    let tangents = first.tangent(first.domain().1).zip(second.tangent(second.domain().0));
    tangents.is_some_and(|(a, b)| (a - b).norm() <= STRAIGHT_ON)
        && NurbsCurve::join(&curves, tolerance).is_ok_and(|whole| {
            AnalyticCurve::of(&whole).is_some()
                || curves.iter().all(|it| AnalyticCurve::of(it).is_none())
        })
}

/// One curve of several that are known to meet, in its plainest form.
pub(crate) fn joined(curves: &[NurbsCurve<3>]) -> Result<NurbsCurve<3>> {
    let whole = NurbsCurve::join(curves, f64::MAX)?;
    Ok(match AnalyticCurve::of(&whole) {
        Some(analytic) => analytic.between(&whole.start(), &whole.end(), true)?,
        None => whole,
    })
}
