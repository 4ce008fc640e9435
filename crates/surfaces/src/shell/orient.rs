//! Turning faces to agree with their neighbours, and away from the material.

use super::Shell;
use super::bodies::Pieces;

impl Shell {
    /// Turns each connected group of faces to agree with its first; then each closed one outward,
    /// or inward if it is a cavity.
    pub(super) fn orient(&mut self) {
        let mut turned = vec![false; self.faces.len()];
        let groups = self.connected_faces(|[(face, along), (other, other_along)]| {
            let reversed = self.faces[face].reversed ^ turned[face];
            let wanted = reversed ^ (along.follows_edge() == other_along.follows_edge());
            turned[other] = wanted != self.faces[other].reversed;
        });
        self.faces.iter_mut().zip(turned).for_each(|(face, turned)| face.reversed ^= turned);

        let mut pieces = Pieces::new(self, groups);
        let holders = self.holders(&pieces, |_| true);
        for (piece, holders) in pieces.all.iter_mut().zip(holders) {
            if piece.closed && piece.inward != (holders.len() % 2 == 1) {
                piece.inward ^= true;
                piece.faces.iter().for_each(|&face| self.faces[face].reversed ^= true);
            }
        }
        self.derived.pieces.get_or_init(|| pieces);
    }
}
