//! Building from the faces of other shells, for operations that change only some of them.

use super::ShellBuilder;
use crate::Shell;
use crate::shell::Draft;

impl ShellBuilder {
    /// One for faces that are known to face the right way, which it does not turn.
    #[doc(hidden)]
    pub fn oriented(resolution: f64) -> Self {
        let builder = Self::from(Draft { resolution, ..Draft::default() });
        Self { is_oriented: true, ..builder.with_resolution(resolution) }
    }

    /// Makes an edge [new](crate::EdgeKind::New).
    #[doc(hidden)]
    pub fn mark_new(&mut self, edge: usize) {
        self.draft.edges[edge].is_new = true;
    }

    /// Adds a face of a shell as it is. `edge` and `vertex` give this builder's numbers for that
    /// shell's, and the edges must have the same curves.
    #[doc(hidden)]
    pub fn adopt(
        &mut self,
        shell: &Shell,
        face: usize,
        flipped: bool,
        edge: impl Fn(usize) -> usize,
        vertex: impl Fn(usize) -> usize,
    ) {
        let (mut boundary, mut face) = (shell.boundaries[face].clone(), shell.faces[face].clone());
        for coedge in &mut boundary {
            if let Some(old) = coedge.edge {
                self.draft.edges[edge(old)].gap = shell.edges[old].gap;
            }
            (coedge.edge, coedge.vertices) = (coedge.edge.map(&edge), coedge.vertices.map(&vertex));
        }
        face.reversed ^= flipped;
        self.draft.face(face, boundary);
    }
}
