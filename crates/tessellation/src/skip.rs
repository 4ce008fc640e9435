//! Going on without the faces that cannot be meshed.

use batten_surfaces::Shell;

use crate::slab::Output;
use crate::{Result, TessellationError, WarningKind};

/// Runs `mesh` on a shell, and again without each face that it refuses. Every such face gets a
/// warning. If no face is left, the mesh is empty.
pub(crate) fn without_bad_faces(
    shell: &Shell,
    output: &mut Output,
    mesh: impl Fn(&Shell, &mut Output) -> Result<()>,
) -> Result<()> {
    let mut kept: Vec<usize> = (0..shell.faces().len()).collect();
    let mut result = mesh(shell, output);
    while let Err(TessellationError::Degenerate { face, u, v }) = result {
        let face = kept.remove(face);
        // A slab that has gone cannot be taken back.
        if output.begun {
            return Err(TessellationError::Degenerate { face, u, v });
        }
        let point = shell.faces()[face].surface().point(u, v);
        output.warnings.push((WarningKind::SkippedFace { face }, point));
        if kept.is_empty() {
            return output.whole(Default::default());
        }
        result = mesh(&shell.subset(&kept)?, output);
    }
    result
}
