//! Edges cut at the shared vertices, and the pieces of them that lie on the other operand.

use std::borrow::Cow;
use std::collections::HashMap;

use batten_curves::Projector;
use rayon::prelude::*;

use super::vertices::Cut;
use super::{Imprint, Inner, Part, Piece};
use crate::error::Result;
use batten_surfaces::kernel::Place;

/// The shares of a piece at which it is compared with another or with a face.
const PROBES: [f64; 3] = [0.47, 0.19, 0.83];

impl<'a> Imprint<'a> {
    /// Fills `pieces` and `parts`.
    pub(super) fn cut_edges(&mut self, mut cuts: Vec<Cut>) -> Result<()> {
        cuts.sort_by_key(|cut| (cut.edge, cut.vertex));
        cuts.dedup_by_key(|cut| (cut.edge, cut.vertex));
        cuts.sort_by(|a, b| a.edge.cmp(&b.edge).then(a.at.total_cmp(&b.at)));
        // The first operand's pieces between each two shared vertices.
        let (mut between, mut rest) = (HashMap::<[usize; 2], Vec<usize>>::new(), &cuts[..]);
        for edge in 0..self.wires.len() {
            let (wire, own);
            (wire, (own, rest)) =
                (&self.wires[edge], rest.split_at(rest.partition_point(|cut| cut.edge == edge)));
            let ((start, end), ends) = (wire.curve.domain(), wire.ends.map(|end| self.merged[end]));
            let inner = own
                .iter()
                .filter(|cut| !ends.contains(&cut.vertex) && start < cut.at && cut.at < end);
            let mut stops = vec![(start, ends[0])];
            stops.extend(inner.map(|cut| (cut.at, cut.vertex)).chain([(end, ends[1])]));
            stops.dedup_by_key(|stop| stop.0);

            let mut parts = Vec::new();
            for pair in stops.windows(2) {
                let (range, ends) = ((pair[0].0, pair[1].0), [pair[0].1, pair[1].1]);
                let curve = match stops.len() {
                    2 => Cow::Borrowed(wire.curve),
                    _ => Cow::Owned(wire.curve.segment(range.0, range.1)?),
                };
                let piece = Piece { curve, ends, tolerance: wire.tolerance, is_shared: false };
                if self.has_collapsed(&piece) {
                    continue;
                }
                let key = [ends[0].min(ends[1]), ends[0].max(ends[1])];
                let mut firsts = between.get(&key).into_iter().flatten().filter(|_| wire.side == 1);
                match firsts
                    .find_map(|&first| Some((first, runs_along(&piece, &self.pieces[first])?)))
                {
                    Some((first, forward)) => {
                        let kept = &mut self.pieces[first];
                        (kept.is_shared, kept.tolerance) =
                            (true, kept.tolerance.max(piece.tolerance));
                        parts.push(Part { range, piece: first, forward });
                    }
                    None => {
                        if wire.side == 0 && ends.iter().all(|&end| self.vertices[end].is_shared) {
                            between.entry(key).or_default().push(self.pieces.len());
                        }
                        parts.push(Part { range, piece: self.pieces.len(), forward: true });
                        self.pieces.push(piece);
                    }
                }
            }
            self.parts.push(parts);
        }
        Ok(())
    }

    /// Whether both its ends, and all between, have become one vertex.
    fn has_collapsed(&self, piece: &Piece) -> bool {
        let vertex = &self.vertices[piece.ends[0]];
        let is_at =
            |share: f64| (piece.point(share) - vertex.point).norm() <= 2.0 * vertex.tolerance;
        piece.ends[0] == piece.ends[1] && vertex.is_shared && PROBES.into_iter().all(is_at)
    }

    /// Draws on each face the pieces that lie within it, of the edges that may.
    pub(super) fn draw_edges(&mut self, overlaps: &[(usize, usize)]) {
        let found = overlaps.par_iter().flat_map_iter(|&(edge, face)| {
            let pieces = self.parts[edge].iter().map(move |part| (face, part.piece));
            pieces.filter(|&(face, piece)| self.lies_within(&self.pieces[piece], face))
        });
        for (face, index) in found.collect::<Vec<_>>() {
            let piece = &mut self.pieces[index];
            piece.is_shared = true;
            piece.ends.into_iter().for_each(|end| self.vertices[end].is_shared = true);
            self.inner[face].push(Inner { piece: index, is_left_inside: None });
        }
    }

    fn lies_within(&self, piece: &Piece, face: usize) -> bool {
        let (face, points) = (self.face(face), PROBES.map(|share| piece.point(share)));
        let place = |point| {
            let foot = face.find_foot(point, piece.tolerance);
            let is_on = (foot.point - point).norm() <= piece.tolerance;
            if is_on { face.place(point, Some(foot.at), piece.tolerance) } else { Place::Outside }
        };
        let mut is_inside = false;
        // A piece that both have as an edge is on the border.
        !piece.is_shared
            && points.iter().map(place).all(|place| {
                is_inside |= place == Place::Inside;
                place != Place::Outside
            })
            && is_inside
    }
}

/// If two pieces with the same ends are one curve, whether they run the same way.
fn runs_along(piece: &Piece, other: &Piece) -> Option<bool> {
    let (projector, within) = (Projector::new(&other.curve), piece.tolerance + other.tolerance);
    let [middle, early, late] =
        PROBES.map(|share| projector.closest_within(&piece.point(share), within));
    middle.and(Some(early?.parameter() < late?.parameter()))
}
