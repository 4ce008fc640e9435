//! Which of the triangles that face against the surface are worth making finer.
//!
//! On a thin wire they go after a round or two. Where the surface itself folds, comes to a halt or
//! has a singular point, they only multiply. That cannot always be told beforehand, so each face's
//! count is watched.

use std::collections::BTreeMap;

use super::Spot;
use super::facet::Facet;
use crate::adaptive::draft::Draft;

/// A face is given up after this many rounds that bring its count to no new low, or this many in all.
const MOST_STALLS: usize = 4;
const MOST_ROUNDS: usize = 10;

/// How a face's count of such triangles has gone.
struct Record {
    first: usize,
    least: usize,
    stalls: usize,
    rounds: usize,
    is_given_up: bool,
}

#[derive(Default)]
pub(super) struct Folds {
    records: BTreeMap<usize, Record>,
}

impl Folds {
    /// The spots for this round, but for features that are narrower than `narrowest`.
    pub fn spots(&mut self, draft: &Draft, narrowest: f64) -> Vec<Spot> {
        let mut spots = Vec::new();
        for tiles in draft.tiles.chunk_by(|a, b| a.face == b.face) {
            let inverted = tiles.iter().flat_map(|it| it.inverted.iter().map(move |&k| (it, k)));
            let count = inverted.clone().count();
            if count > 0 && self.goes_on(tiles[0].face, count) {
                let facets = inverted.map(|(tile, triangle)| Facet::new(draft, tile, triangle));
                let curable =
                    facets.filter(|it| it.is_wider_than(narrowest) && !it.turns_within(narrowest));
                spots.extend(curable.map(|facet| facet.spot()));
            }
        }
        spots
    }

    fn goes_on(&mut self, face: usize, count: usize) -> bool {
        let new =
            Record { first: count, least: usize::MAX, stalls: 0, rounds: 0, is_given_up: false };
        let record = self.records.entry(face).or_insert(new);
        record.stalls += usize::from(count >= record.least);
        (record.least, record.rounds) = (record.least.min(count), record.rounds + 1);
        !record.is_given_up && record.stalls < MOST_STALLS && record.rounds <= MOST_ROUNDS
    }

    /// Gives up the faces that refining has left with more such triangles than at first, and
    /// returns them.
    pub fn give_up_worsened(&mut self, draft: &Draft) -> Vec<usize> {
        let worsened = draft.tiles.chunk_by(|a, b| a.face == b.face).filter_map(|tiles| {
            let (face, count) = (tiles[0].face, tiles.iter().map(|it| it.inverted.len()).sum());
            let record = self.records.get_mut(&face)?;
            let is_worse = !record.is_given_up
                && record.first < count
                && draft.face_plans[face].lattice.is_some();
            record.is_given_up |= is_worse;
            is_worse.then_some(face)
        });
        worsened.collect()
    }
}
